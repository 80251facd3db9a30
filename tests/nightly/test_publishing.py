import datetime as dt
import errno
import itertools
import multiprocessing
import os
import shutil
import signal
import sys
import threading
from pathlib import Path

import pytest

from jobs.messages.errors import JobError
from jobs.storage.layout import revisions_folder, staging_folder
from jobs.storage.publishing import FileInUseError, FolderBusyError, disk, output_lock, publish
from tests.nightly.clinic import MON, TUE, contents

OLD = {"plan.json": b"old", "caregivers/C1.csv": b"old 1", "caregivers/C2.csv": b"old 2"}
NEW = {"plan.json": b"new", "caregivers/C1.csv": b"new 1"}
NOTES = {"notes.txt": b"mine"}

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")


def write_files(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def put(config, files, day=MON):
    with output_lock(config.output.dir):
        return publish(config, day, lambda folder: write_files(folder, files))


def visible(folder):
    return {name: data for name, data in contents(folder).items() if not name.startswith(".")}


def revisions(clinic, day=MON):
    shelf = (revisions_folder(clinic.out) / str(day)).glob("*")
    return [visible(folder) for folder in sorted(shelf, key=lambda path: int(path.name))]


@pytest.fixture(params=["exchange", "two renames"])
def atomic(request, monkeypatch):
    if request.param == "two renames":
        monkeypatch.setattr(disk, "exchange", lambda first, second: False)
    elif sys.platform == "win32":
        pytest.skip("Windows has no exchange")
    return request.param == "exchange"


def test_a_new_day_leaves_no_file_of_the_old_one(clinic, atomic):
    put(clinic.config, OLD)
    folder = put(clinic.config, NEW)
    assert folder == clinic.out / "2027-01-11"
    assert not folder.is_symlink()
    assert visible(folder) == NEW
    assert revisions(clinic) == [OLD]


def killed_at_step(step, action):
    """Run `action` in a process that gets SIGKILL before its nth call to the file system."""

    def main():
        steps = itertools.count()

        def hook(event, args):
            if event in ("open", "os.mkdir", "os.rename", "os.remove", "os.rmdir"):  # noqa: SIM102
                if next(steps) == step:
                    os.kill(os.getpid(), signal.SIGKILL)

        os.fsync = lambda descriptor: None  # slow, and a kill does not need it
        sys.addaudithook(hook)
        action()

    process = multiprocessing.get_context("fork").Process(target=main)
    process.start()
    process.join()
    assert process.exitcode in (0, -signal.SIGKILL)
    return process.exitcode != 0


@pytest.mark.long
@needs_fork
def test_kill_9_at_each_step_loses_no_plan(clinic, atomic, tmp_path):
    clinic.configure(output="keep_revisions = 1")
    config, before = clinic.config, tmp_path / "before"
    put(config, {"plan.json": b"oldest"})
    folder = put(config, OLD)
    write_files(folder, NOTES)
    clinic.out.rename(before)
    seen = []
    for step in itertools.count():
        shutil.rmtree(clinic.out, ignore_errors=True)
        shutil.copytree(before, clinic.out)
        killed = killed_at_step(step, lambda: put(config, NEW))
        at_once = visible(folder)
        assert at_once in (OLD | NOTES, NEW, NEW | NOTES) or (not atomic and not folder.exists())
        with output_lock(clinic.out, wait_s=0):
            assert not any(staging_folder(clinic.out).iterdir())
        is_new = at_once.get("plan.json") == b"new"
        assert visible(folder) == (NEW if is_new else OLD) | NOTES
        assert (OLD in revisions(clinic)) == is_new
        assert NEW not in revisions(clinic)
        seen.append(at_once.get("plan.json"))
        if not killed:
            break
    states = [state for state, _ in itertools.groupby(seen)]
    assert states == ([b"old", b"new"] if atomic else [b"old", None, b"new"])
    assert revisions(clinic) == [OLD]


@pytest.mark.skipif(sys.platform != "linux", reason="needs an atomic exchange")
def test_a_reader_never_finds_the_day_absent(clinic):
    config, done, seen = clinic.config, threading.Event(), set()
    plan_file = put(config, OLD) / "plan.json"

    def read():
        while not done.is_set():
            seen.add(plan_file.read_bytes() if plan_file.exists() else None)

    reader = threading.Thread(target=read)
    reader.start()
    for files in [NEW, OLD] * 4:
        put(config, files)
    done.set()
    reader.join()
    assert seen == {b"old", b"new"}


def test_a_full_disk_leaves_the_published_day(clinic):
    def fill_up(folder):
        write_files(folder, NEW)
        raise OSError(errno.ENOSPC, "No space left on device")

    folder = put(clinic.config, OLD)
    with output_lock(clinic.out), pytest.raises(JobError, match="No space left"):
        publish(clinic.config, MON, fill_up)
    assert visible(folder) == OLD
    assert not any(staging_folder(clinic.out).iterdir())


def hold_open(monkeypatch, folder, refusals):
    """Refuse to move a folder, as Windows does while a file in it is open."""
    rename, tries = Path.rename, itertools.count()

    def refuse(source, target):
        if source == folder and next(tries) < refusals:
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", refuse)
    monkeypatch.setattr(disk, "exchange", lambda first, second: False)
    monkeypatch.setattr(disk, "RETRY_PAUSES_S", (0, 0, 0))


def test_a_file_that_is_open_briefly_is_waited_for(clinic, monkeypatch):
    hold_open(monkeypatch, put(clinic.config, OLD), refusals=3)
    assert visible(put(clinic.config, NEW)) == NEW


def test_a_file_that_stays_open_costs_neither_plan(clinic, monkeypatch):
    folder = put(clinic.config, OLD)
    hold_open(monkeypatch, folder, refusals=8)
    for number in (1, 2):
        with pytest.raises(FileInUseError, match=rf"Excel, QGIS.*2027-01-11\.new-{number}"):
            put(clinic.config, NEW)
    assert visible(folder) == OLD
    assert [visible(kept) for kept in clinic.out.glob("*.new-*")] == [NEW]
    assert visible(put(clinic.config, NEW)) == NEW
    assert not any(clinic.out.glob("*.new-*"))


def test_a_users_files_are_never_deleted(clinic, atomic):
    clinic.configure(output="keep_revisions = 0")
    left_behind = {
        "caregivers/C1.csv": b"edited by hand",
        "caregivers/C2.pdf": b"a route that is no more",
        "plan.gpkg-wal": b"would corrupt the next plan.gpkg",
    }
    carried = NOTES | {"photos/door.jpg": b"jpg"}
    write_files(put(clinic.config, OLD), carried | left_behind)
    put(clinic.config, NEW)
    assert visible(put(clinic.config, NEW)) == NEW | carried
    assert revisions(clinic) == [left_behind]


def test_a_users_files_stay_in_sight_when_their_day_is_first_published(clinic, atomic):
    write_files(clinic.out / str(MON), NOTES)
    assert visible(put(clinic.config, NEW)) == NEW | NOTES
    assert revisions(clinic) == []


def test_a_folder_that_we_did_not_write_is_kept_whole(clinic, atomic):
    clinic.configure(output="keep_revisions = 0")
    write_files(clinic.out / str(MON), OLD)
    assert visible(put(clinic.config, NEW)) == NEW
    assert revisions(clinic) == [OLD]


def test_the_latest_revisions_are_kept(clinic):
    clinic.configure(output="keep_revisions = 2")
    for number in range(12):
        put(clinic.config, {"plan.json": b"%d" % number})
    assert revisions(clinic) == [{"plan.json": b"9"}, {"plan.json": b"10"}]


def test_old_days_go_only_when_asked_and_only_what_we_wrote(clinic):
    ago = {days: MON - dt.timedelta(days) for days in (5, 6, 7, 8)}
    with clinic.at(MON, "22:00"):
        for day in [*ago.values(), ago[6]]:
            put(clinic.config, OLD, day)
        put(clinic.config, NEW)
        assert len(clinic.days) == 5
        write_files(clinic.out / str(ago[7]), NOTES)
        copy = shutil.copytree(clinic.out / str(ago[8]), clinic.out / f"{ago[8]} - Copy")
        write_files(clinic.out / "2020-01-01", OLD)
        clinic.configure(output="keep_days = 2", rules="continuity_days = 5")
        put(clinic.config, NEW, TUE + dt.timedelta(100))
    assert clinic.days[:-1] == [dt.date(2020, 1, 1), ago[7], ago[5], MON]
    assert contents(clinic.out / str(ago[7])) == NOTES
    assert visible(copy) == visible(clinic.out / "2020-01-01") == OLD
    assert revisions(clinic, ago[6]) == []


@needs_fork
def test_the_lock_excludes_others_and_dies_with_its_process(clinic):
    context = multiprocessing.get_context("fork")
    held = context.Event()

    def hold():
        with output_lock(clinic.out), output_lock(clinic.out):
            held.set()
            signal.pause()

    holder = context.Process(target=hold, daemon=True)
    holder.start()
    assert held.wait(60)
    with pytest.raises(FolderBusyError, match="Another run"), output_lock(clinic.out, wait_s=0.1):
        pass
    holder.kill()
    holder.join()
    assert visible(put(clinic.config, NEW)) == NEW
