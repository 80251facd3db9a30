import subprocess
import sys

import pytest

from hhc_planner import InputError
from jobs.commands import matrix
from jobs.messages.errors import Exit
from tests.roads.towns import block, place, project

PATIENTS = [place("P1", 500, 40), place("P2", 1000, 0)]


def run(folder, patients=PATIENTS, export=None, metres=False):
    block().write(folder / "town.osm")
    project(folder, 'roads.file = "town.osm"', patients)
    return matrix.run(folder / "config.toml", False, export and folder / export, metres)


def test_it_says_what_it_did(tmp_path, capsys):
    assert run(tmp_path) == Exit.DONE
    assert "0 reused, 3 recomputed" in capsys.readouterr().out
    assert run(tmp_path, [*PATIENTS, place("P3", 0, 500), place("P4", 0, -700)]) == Exit.ATTENTION
    said = capsys.readouterr().out
    for part in ("Homes: 4", "3 reused, 1 recomputed", "P1 (40 m)", "0 days old", "P4 is 700 m"):
        assert part in said


@pytest.mark.parametrize(("metres", "row"), [(False, "0,72,144,"), (True, "0,500,1000,")])
def test_export_leaves_an_unreachable_home_blank(tmp_path, metres, row):
    run(tmp_path, [*PATIENTS, place("P4", 0, -700)], "out/m.csv", metres)
    lines = (tmp_path / "out" / "m.csv").read_text().splitlines()
    assert [*lines[:2], lines[-1]] == ["id,centre,P1,P2,P4", f"centre,{row}", "P4,,,,"]


@pytest.mark.parametrize(
    ("export", "message"),
    [
        (None, "Add --export"),
        ("patients.csv", "own files"),
        ("plans/care-log.sqlite", "own files"),
        (".", "folder"),
    ],
)
def test_a_bad_export_is_refused(tmp_path, export, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, export=export, metres=True)


def test_a_huge_register_is_checked_but_not_squared(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(matrix, "MAX_PLACES", 2)
    assert run(tmp_path, [*PATIENTS, place("P4", 0, -700)]) == Exit.ATTENTION
    assert "P4 is 700 m" in capsys.readouterr().out
    assert not list((tmp_path / "cache").glob("matrix-*"))


@pytest.mark.long
def test_a_run_with_nothing_changed_imports_nothing_heavy(tmp_path):
    run(tmp_path)
    command = [sys.executable, "-X", "importtime", "-m", "jobs", "matrix"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "3 reused" in done.stdout
    assert "numpy" in imported
    assert not imported & {"scipy", "osmnx", "osmium", "pandas", "numba", "networkx"}
