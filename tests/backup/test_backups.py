"""A centre goes into a zip and comes out the same, or else nothing is written."""

import datetime as dt
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from hhc_planner import InputError
from jobs.commands import backup as backup_command
from jobs.commands import restore as restore_command
from jobs.config import load_config
from jobs.config.editing import save_changes
from jobs.messages.errors import JobError
from jobs.storage.backup import back_up, back_up_nightly, contents, last_backup, making, restore
from jobs.storage.care_log import read_log
from jobs.storage.history import fingerprints
from jobs.storage.layout import care_log_file, spare_log_file
from jobs.storage.plans import published_plan
from jobs.storage.risks import risks
from tests.days.centre import MONDAY, at
from tests.nightly.clinic import contents as files_in

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture
def config_path(tmp_path):
    """A centre with a plan and a care log, at 10:00 on the day of that plan."""
    shutil.copytree(FIXTURES / "care-log-1", tmp_path / "ศูนย์")
    with at("10:00"):
        yield tmp_path / "ศูนย์" / "config.toml"


def state_of(config_path):
    config = load_config(config_path)
    log = read_log(config.output.dir)
    plan = published_plan(config.output.dir, MONDAY)
    assert plan
    assert log.last_entry
    return fingerprints(config), list(log.entries()), plan


def codes(config_path):
    return [risk.code for risk in risks(load_config(config_path), config_path)]


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["backup.json"])
    change(members, manifest)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"backup.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)


def test_the_commands_carry_a_centre_to_a_new_folder(config_path, tmp_path, capsys):
    backup_command.run(config_path, tmp_path / "usb")
    (made,) = (tmp_path / "usb").iterdir()
    assert made.name == "hhc-backup-Centre-2031-03-03-100000.zip"
    assert capsys.readouterr().out == f"{made}\n"
    restore_command.run(made, tmp_path / "new")
    assert state_of(tmp_path / "new" / "config.toml") == state_of(config_path)
    assert (tmp_path / "new" / "config.toml").read_bytes() == config_path.read_bytes()
    assert list((tmp_path / "new").glob("desk.*"))
    assert back_up(config_path, tmp_path / "usb") != made


def test_format_1_is_restored(config_path, tmp_path):
    restored = restore(FIXTURES / "backup-1" / "hhc-backup.zip", tmp_path / "new")
    assert restored.made.isoformat() == "2031-03-03T10:00:00+07:00"
    assert state_of(restored.config_path) == state_of(config_path)


def test_what_lay_elsewhere_comes_along_and_is_no_longer_used(config_path, tmp_path):
    expected, folder = state_of(config_path), config_path.parent
    for name, place in (("patients.csv", "a"), ("caregivers.csv", "b")):
        (tmp_path / place).mkdir()
        (folder / name).rename(tmp_path / place / "list.csv")
    (folder / "plans").rename(tmp_path / "out")
    changes = {
        ("inputs", "patients"): str(tmp_path / "a" / "list.csv"),
        ("inputs", "caregivers"): "../b/list.csv",
        ("travel", "matrix_file"): str(folder / "matrix.csv"),
        ("output", "dir"): str(tmp_path / "out"),
    }
    save_changes(config_path, changes)
    new = restore(back_up(config_path, tmp_path / "usb"), tmp_path / "new").config_path
    named = load_config(new).paths()
    assert all(named[key].is_relative_to(new.parent) for key in changes)
    assert state_of(new) == state_of(config_path)
    assert state_of(new)[1:] == expected[1:]

    assert codes(new) == []
    original = tmp_path / "a" / "list.csv"
    original.write_bytes(original.read_bytes() + b"\n")
    os.utime(original, (later := named["inputs", "patients"].stat().st_mtime + 60, later))
    assert codes(new) == ["backup.original_is_newer"]
    save_changes(new, {("inputs", "patients"): str(original)})
    assert codes(new) == []


def test_backups_the_cache_and_a_large_map_stay_out(config_path, tmp_path, monkeypatch, capsys):
    folder = config_path.parent
    monkeypatch.setattr(contents, "LARGEST_MAP_BYTES", 3)
    for name in (
        "plans/cache/map.npz",
        "plans/~$open.xlsx",
        "plans/my notes.txt",
        "big.osm",
        "plans/.hhc-planner/care-log.lock",
    ):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("text")
    save_changes(config_path, {("cache", "dir"): "plans/cache", ("roads", "file"): "big.osm"})
    back_up(config_path, folder / "plans")
    made = back_up(config_path, folder / "plans" / "backups")
    names = " ".join(zipfile.ZipFile(made).namelist())
    assert "my notes" in names
    assert [word for word in ("cache", "~$", ".zip", ".osm", "lock") if word in names] == []
    assert load_config(restore(made, tmp_path / "here").config_path).roads.file.exists()
    (folder / "big.osm").unlink()
    restore(made, tmp_path / "another computer")
    assert "big.osm is not in the backup" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="only an administrator may make links")
def test_a_day_that_was_moved_and_linked_is_backed_up(config_path, tmp_path):
    day = config_path.parent / "plans" / str(MONDAY)
    day.symlink_to(day.rename(tmp_path / "moved"))
    (day / "loop").symlink_to(day.parent)
    restored = restore(back_up(config_path, tmp_path / "usb"), tmp_path / "new")
    assert state_of(restored.config_path) == state_of(config_path)


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_a_database_in_use_is_copied_as_committed_and_stays_locked(config_path, tmp_path, journal):
    path = config_path.parent / "plans" / ".hhc-planner" / "another.sqlite"
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript(
            f"PRAGMA journal_mode = {journal}; CREATE TABLE t (x); INSERT INTO t VALUES (1);"
            "BEGIN IMMEDIATE; INSERT INTO t VALUES (2);"
        )
        made = back_up(config_path, tmp_path / "usb")
        write = "import sqlite3, sys; sqlite3.connect(sys.argv[1], 0).execute('BEGIN IMMEDIATE')"
        other = subprocess.run([sys.executable, "-c", write, path], capture_output=True)
        assert b"locked" in other.stderr
    restore(made, tmp_path / "new")
    with closing(sqlite3.connect(tmp_path / "new" / path.relative_to(config_path.parent))) as copy:
        assert copy.execute("SELECT x FROM t").fetchall() == [(1,)]


def test_a_damaged_log_is_saved_by_its_spare_and_a_lost_one_makes_no_backup(config_path, tmp_path):
    out_dir, expected = config_path.parent / "plans", state_of(config_path)
    spare_log_file(out_dir).parent.mkdir(exist_ok=True)
    shutil.copy(care_log_file(out_dir), spare_log_file(out_dir))
    care_log_file(out_dir).write_bytes(b"damaged" * 1000)
    made = back_up(config_path, tmp_path / "usb")
    assert state_of(restore(made, tmp_path / "new").config_path) == expected
    spare_log_file(out_dir).write_bytes(b"damaged" * 1000)
    with pytest.raises(JobError, match="care-log"):
        back_up(config_path, tmp_path / "usb")
    assert list((tmp_path / "usb").iterdir()) == [made]


def test_a_zip_that_does_not_read_back_is_no_backup(config_path, tmp_path, monkeypatch):
    def write_badly(draft, *more, write=making._write):
        write(draft, *more)
        with draft.open("r+b") as file:
            file.seek(70)
            file.write(b"\0" * 8)

    monkeypatch.setattr(making, "_write", write_badly)
    with pytest.raises(JobError, match="did not read back"):
        back_up(config_path, tmp_path / "usb")
    assert list((tmp_path / "usb").iterdir()) == []
    assert last_backup(config_path.parent / "plans") is None


def test_a_restore_goes_only_into_an_empty_folder(config_path, tmp_path):
    made = back_up(config_path, tmp_path / "usb")
    before = files_in(config_path.parent)
    for folder in (config_path.parent, config_path):
        with pytest.raises(InputError, match="mix two states"):
            restore(made, folder)
    assert files_in(config_path.parent) == before
    (tmp_path / "empty").mkdir()
    assert state_of(restore(made, tmp_path / "empty").config_path) == state_of(config_path)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda members, _: members.pop("plans/care-log.sqlite"), "damaged"),
        (lambda members, _: members.update({"patients.csv": b"other"}), "damaged"),
        (lambda _, manifest: manifest.update(format=2, files=None), "newer release"),
        (lambda _, manifest: manifest.update(format="1"), "damaged"),
        (
            lambda members, manifest: (
                members.update({"../out.csv": members["patients.csv"]}),
                manifest["files"].update({"../out.csv": manifest["files"]["patients.csv"]}),
            ),
            "damaged",
        ),
    ],
)
def test_a_changed_zip_restores_nothing(config_path, tmp_path, change, complaint):
    rewritten(made := back_up(config_path, tmp_path / "usb"), change)
    with pytest.raises(InputError, match=complaint):
        restore(made, tmp_path / "new")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["usb", "ศูนย์"]


@pytest.mark.long
def test_whichever_byte_is_damaged_a_restore_is_right_or_refused(config_path, tmp_path):
    made = back_up(config_path, tmp_path / "usb")
    sound, refused = made.read_bytes(), 0
    expected = files_in(restore(made, tmp_path / "sound").config_path.parent)
    for place in {*range(0, len(sound), len(sound) // 20), *range(len(sound) - 90, len(sound), 3)}:
        made.write_bytes(sound[:place] + bytes([sound[place] ^ 0xFF]) + sound[place + 1 :])
        try:
            found = files_in(restore(made, tmp_path / str(place)).config_path.parent)
        except InputError:
            refused += 1
            assert not (tmp_path / str(place)).exists()
        else:
            assert [n for n in expected if found[n] != expected[n] and "originals" not in n] == []
    assert refused > 20


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has such drives")
def test_a_backup_from_windows_opens_elsewhere(config_path, tmp_path, monkeypatch, capsys):
    def on_windows(*args, real=making.contents_of):
        found = real(*args)
        found.config_text += '[backup]\ndir = "E:/backups"\n'
        return found

    monkeypatch.setattr(making, "contents_of", on_windows)
    restored = restore(back_up(config_path, tmp_path / "usb"), tmp_path / "new")
    assert load_config(restored.config_path).backup.dir is None
    assert "no longer names E:/backups" in capsys.readouterr().err


@pytest.mark.long
def test_nightly_zips_are_thinned_and_no_others(config_path, tmp_path):
    usb, last = tmp_path / "usb", dt.datetime(2031, 3, 3, 15, tzinfo=dt.UTC)
    by_hand = back_up(config_path, usb)
    another_centres = Path(shutil.copy(by_hand, usb / "hhc-backup-Centre-2030-01-01-220000.zip"))
    for days_ago in (800, 799, 500, 70, 69, 40, 39, 22, 21, 20, *range(15, -1, -1)):
        back_up_nightly(config_path, usb, last - dt.timedelta(days_ago))
    kept = {path.stem[18:28] for path in set(usb.iterdir()) - {by_hand, another_centres}}
    assert by_hand.exists()
    assert another_centres.exists()
    assert kept == {
        *(str(last.date() - dt.timedelta(days)) for days in range(7)),
        *("2031-02-23", "2031-02-16", "2031-02-09"),  # Sundays
        *("2031-01-23", "2030-12-24", "2029-10-19", "2028-12-24"),  # the last of their months
    }


def test_a_week_without_a_backup_is_warned_of(config_path, tmp_path):
    def codes_after(days):
        with at("10:00", MONDAY + dt.timedelta(days)):
            return codes(config_path)

    assert (codes_after(6), codes_after(7)) == ([], ["backup.never"])
    with at("23:00", MONDAY + dt.timedelta(7)):
        back_up(config_path, tmp_path / "usb")
    shutil.rmtree(tmp_path / "usb")  # she takes the stick home
    assert (codes_after(13), codes_after(14)) == ([], ["backup.overdue"])


@pytest.mark.parametrize(
    ("name", "is_synced"),
    [
        ("OneDrive", True),
        ("OneDrive - กระทรวง", True),
        ("Dropbox (Personal)", True),
        ("GoogleDrive-nurse@example.org", True),
        ("ไดรฟ์ของฉัน", True),
        ("named by the environment", True),
        ("marked", True),
        ("Not OneDrive", False),
        ("Documents", False),
    ],
)
def test_a_synced_folder_is_warned_of(config_path, tmp_path, monkeypatch, name, is_synced):
    monkeypatch.setenv("OneDriveCommercial", str(tmp_path / "named by the environment"))
    (tmp_path / "marked" / ".stfolder").mkdir(parents=True)
    moved = shutil.copytree(config_path.parent, tmp_path / name / "clinic")
    assert codes(moved / "config.toml") == ["folders.synced"] * is_synced


@pytest.mark.parametrize(
    "name",
    [
        "plans/care-log-DESKTOP-2.sqlite",
        "plans/care-log (Mali's conflicted copy 2031-03-03).sqlite",
        "plans/.hhc-planner/care-log-spare-PC.sqlite",
        "care-log.sqlite",
    ],
)
def test_a_stray_log_is_warned_of(config_path, name):
    (config_path.parent / name).parent.mkdir(exist_ok=True)
    (config_path.parent / name).touch()
    assert codes(config_path) == ["folders.stray_log"]


KILLED_HALF_WAY = """
import os, jobs.cli, jobs.storage.backup.{0} as step
step.{1} = lambda *_: os._exit(9)
jobs.cli.main()
"""


@pytest.mark.long
def test_a_killed_backup_or_restore_leaves_nothing_that_passes_for_one(config_path, tmp_path):
    def killed(module, function, *args):
        script = KILLED_HALF_WAY.format(module, function)
        assert subprocess.run([sys.executable, "-c", script, *args]).returncode == 9

    killed("making", "_copy_database", "backup", tmp_path / "usb", "--config", config_path)
    assert list((tmp_path / "usb").glob("*.zip")) == []
    made = back_up(config_path, tmp_path / "usb")
    assert list((tmp_path / "usb").iterdir()) == [made]  # by its clock, the draft is years old
    killed("restoring", "_note_originals", "restore", made, tmp_path / "new")
    assert not (tmp_path / "new").exists()
    assert state_of(restore(made, tmp_path / "new").config_path) == state_of(config_path)
    assert list(tmp_path.glob(".restoring*")) == []
