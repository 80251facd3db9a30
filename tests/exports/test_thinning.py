"""Old days and earlier revisions share their streets. test_qgis.py opens them in QGIS."""

import itertools
import json
import shutil
from pathlib import Path

import pyogrio
import pytest

from jobs.desk.geometry import read_geometry
from jobs.storage.layout import revisions_folder, staging_folder
from jobs.storage.plans import earlier_revisions
from jobs.storage.publishing import restore_plan_file, revision_mark
from jobs.storage.publishing.manifest import remove_our_files
from jobs.storage.publishing.thinning import share_streets
from tests.exports.plans import awkward_plan
from tests.exports.thinned import ago, publish_days
from tests.nightly.clinic import contents

THINNED = {".manifest.json", "plan.gpkg", "plan.qgz", "report.html"}


def streets_in(path):
    return len(pyogrio.read_dataframe(path, layer="streets"))


def changed(before, folder):
    after = contents(folder)
    return {name for name in before | after if before.get(name) != after.get(name)}


@pytest.fixture
def drawn(browser):
    """What a report's map is drawn from."""
    page = browser.new_page(offline=True)
    errors = []
    page.on("pageerror", errors.append)

    def drawing(folder):
        page.goto((folder / "report.html").as_uri())
        assert errors == []
        return json.loads(page.locator("#drawing").text_content())

    yield drawing
    page.close()


def test_a_day_loses_only_its_own_streets_a_week_after_it(tmp_path):
    old, recent = publish_days(tmp_path, 8, 7)
    before, mark = {old: contents(old), recent: contents(recent)}, revision_mark(tmp_path, ago(8))
    publish_days(tmp_path, 0)
    assert (changed(before[old], old), changed(before[recent], recent)) == (THINNED, set())
    assert revision_mark(tmp_path, ago(8)) == mark
    assert [streets_in(day / "plan.gpkg") for day in (old, recent)] == [0, 26]
    assert len(pyogrio.read_dataframe(old / "plan.gpkg", layer="stops")) == 6
    legs, streets = read_geometry(old, "openstreetmap", mark)  # as the desk shows it
    assert (len(legs), len(streets)) == (3, 26)
    assert not any(staging_folder(tmp_path).iterdir())
    publish_days(tmp_path, -30, keep_days=1)
    assert not old.exists()


def test_each_street_is_kept_once_and_schematic_ones_apart(tmp_path):
    publish_days(tmp_path, 23, streets=slice(0, 10))
    publish_days(tmp_path, 22, streets=slice(5, 15))
    publish_days(tmp_path, 21, streets=slice(20, 23), roads="schematic")
    publish_days(tmp_path, 0)
    files = {path.stem: path for path in (tmp_path / "streets").glob("*.gpkg")}
    assert {name: streets_in(path) for name, path in files.items()} == {
        "openstreetmap": 15,
        "schematic": 3,
    }
    assert "OpenStreetMap" in str(pyogrio.read_info(files["openstreetmap"])["layer_metadata"])
    assert b"00123" not in b"".join(contents(tmp_path / "streets").values())  # a patient's id


@pytest.mark.long
def test_a_report_draws_the_same_wherever_its_revision_lies_and_does_without_streets(
    tmp_path, drawn
):
    [day] = publish_days(tmp_path / "plans", 0)
    whole = drawn(day)
    publish_days(tmp_path / "plans", 0)
    revision = revisions_folder(tmp_path / "plans") / day.name / "1"
    assert (len(whole["streets"]), streets_in(revision / "plan.gpkg")) == (26, 0)
    assert drawn(revision) == whole
    shutil.rmtree(day)
    assert drawn(shutil.copytree(revision, day)) == whole
    assert drawn(shutil.copytree(revision, tmp_path / "sent")) == whole | {"streets": []}


@pytest.mark.long
def test_an_old_revision_keeps_only_its_record_and_a_users_files(tmp_path):
    publish_days(tmp_path, 8, 8)
    shelf = revisions_folder(tmp_path) / str(ago(8))
    (shelf / "1" / "summary.csv").write_text("edited by hand")
    publish_days(tmp_path, 0)
    assert set(contents(shelf)) == {"1/.manifest.json", "1/.plan.json.gz", "1/summary.csv"}
    assert list(earlier_revisions(tmp_path, ago(8))) == [awkward_plan()]
    assert restore_plan_file(shelf / "1")


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("name", "thinned"),
    [
        ("plan.qgz", {".manifest.json", "report.html"}),
        ("mine.qgs", {".manifest.json", "report.html"}),
        ("report.html", THINNED - {"report.html"}),
        ("plan.gpkg-wal", set()),
    ],
)
def test_what_a_user_has_saved_or_has_open_is_left_alone(tmp_path, name, thinned):
    [day] = publish_days(tmp_path, 8)
    (day / name).write_text("mine")
    before = contents(day)
    publish_days(tmp_path, 0)
    assert changed(before, day) == thinned


def test_damaged_shared_streets_are_begun_anew(tmp_path):
    publish_days(tmp_path, 20, 8)
    sound = contents(tmp_path / "streets")
    for name, content in sound.items():
        (tmp_path / "streets" / name).write_bytes(content[: len(content) // 2])
    publish_days(tmp_path, 0)
    assert streets_in(tmp_path / "streets" / "openstreetmap.gpkg") == 26
    [script] = (tmp_path / "streets").glob("*.js")
    assert script.read_bytes() == sound[script.name]


@pytest.mark.long
def test_thinning_that_is_cut_short_at_any_step_is_finished_later(tmp_path, monkeypatch):
    [first] = publish_days(tmp_path / "first", 8)
    replace = Path.replace
    for last_step in itertools.count():
        out_dir, steps = tmp_path / str(last_step), itertools.count()
        day = shutil.copytree(first, out_dir / first.name)

        def fail_at_last_step(source, target, steps=steps, last_step=last_step):
            if next(steps) == last_step:
                raise PermissionError
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", fail_at_last_step)
        try:
            share_streets(day, out_dir, tmp_path)
        except PermissionError:
            half_done = shutil.copytree(day, out_dir / "half done")
        else:
            break
        remove_our_files(half_done)
        assert not half_done.exists()
        share_streets(day, out_dir, tmp_path)
        assert changed(contents(first), day) == THINNED
        assert streets_in(out_dir / "streets" / "openstreetmap.gpkg") == 26
    assert last_step == 7
