"""The centre that each release stored opens whole in this one, and can be planned on."""

import json
import shutil
from pathlib import Path

import pytest

from jobs.storage.plan_file import read_plan
from tests.released.store_centre import AFTERWARDS, at, report, run

HERE = Path(__file__).parent
RELEASES = sorted(path.stem for path in HERE.glob("*.txt"))
BACKUPS = sorted(HERE.glob("*/backup.zip"))


def leaves(value, path=()):
    """Each value with its place, so that a field which a later release adds is no difference."""
    if path[-1:] == ("details",):  # the exported log has an event's other fields in this cell
        return {(path, field) for field in value.split("; ") if field}
    if not isinstance(value, dict | list):
        return {(path, value)}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    length = {(path, len(value))} if isinstance(value, list) else set()
    return length | {leaf for key, item in items for leaf in leaves(item, (*path, key))}


def assert_is_reported_as_by(release):
    then = json.loads((HERE / release / "reported.json").read_bytes())
    assert leaves(then) - leaves(report(release)) == set()


@pytest.fixture(params=RELEASES)
def release(request, tmp_path, monkeypatch):
    """The current folder is a copy of the centre that this release stored."""
    monkeypatch.chdir(shutil.copytree(HERE / request.param, tmp_path / "centre"))
    return request.param


def test_the_tables_the_history_the_log_and_the_figures_are_as_they_were(release):
    assert_is_reported_as_by(release)


def test_every_value_of_every_plan_is_read(release):
    paths = list(Path("plans").rglob("plan.json"))
    assert len(paths) >= 3
    for path in paths:
        read = read_plan(path).model_dump(mode="json")
        assert leaves(json.loads(path.read_bytes())) - leaves(read) == set()


@pytest.mark.long_after_the_first
def test_the_log_is_added_to_and_the_next_day_is_planned(release):
    with at(AFTERWARDS):
        run("record --date 2031-03-05 --extra P1")
        run("plan")
    plan = read_plan(Path("plans/2031-03-05/plan.json"))
    assert {"P1", "P1-extra", "P3"} <= plan.stops().keys()
    # In the diary of 0.3.0, P2 is away that day.
    assert ("P2" in plan.stops()) == (release < "0.3.0")


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.parent.name)
def test_a_backup_is_restored_as_the_centre_that_it_was(backup, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(backup, "backup.zip")
    run("restore backup.zip centre")
    monkeypatch.chdir("centre")
    assert_is_reported_as_by(backup.parent.name)
