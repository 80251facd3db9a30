"""`record`, and the file that keeps what it logs."""

import csv
import datetime as dt
import json
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

from hhc_planner import InputError
from hhc_planner._ledger.events import COMMAND, Outcome
from jobs.commands import record
from jobs.config import load_config
from jobs.messages.errors import JobError
from jobs.storage.archive import with_days_archived
from jobs.storage.care_log import read_log
from jobs.storage.layout import care_log_file, spare_log_file
from jobs.storage.plan_file import write_plan
from jobs.storage.plans import published_plan
from jobs.storage.stored_days import stored_days
from tests.days.centre import MONDAY, Centre, at, bookings, carers, codes, warning
from tests.support import run_cli

pytestmark = pytest.mark.usefixtures("without_exports")

TUESDAY = MONDAY + dt.timedelta(days=1)
WRITER = """
import datetime as dt, sys
from pathlib import Path
from hhc_planner._ledger.events import COMMAND, Outcome
from jobs.storage.care_log import read_log
from jobs.storage.publishing import output_lock
out, name, count = Path(sys.argv[1]), sys.argv[2], int(sys.argv[3])
for number in range(count):
    event = Outcome(visit_id=f"{name}{number}", patient_id="P", outcome="done")
    with output_lock(out):
        read_log(out).adding([(dt.date(2031, 3, 3), event)] * 2, COMMAND).save()
    print(event.visit_id, flush=True)
"""


@pytest.fixture
def centre(tmp_path, without_exports):
    centre = Centre(tmp_path, patients=4)
    centre.plan()
    centre.out = tmp_path / "plans"
    return centre


def logged(centre, day=MONDAY):
    events = read_log(centre.out).events(day)
    return [(e.visit_id, e.outcome) for _, e, *_ in events if isinstance(e, Outcome)]


def outcomes(centre, day=MONDAY):
    bookings = stored_days(load_config(centre.write())).state(day).bookings
    return {visit_id: each.why_not or each.state for visit_id, each in bookings.items()}


def from_file(centre, text):
    (centre.folder / "outcomes.csv").write_text(text, encoding="utf-8")
    record.run(centre.write(), None, None, file=centre.folder / "outcomes.csv")


def writer(centre, name, count):
    command = [sys.executable, "-c", WRITER, str(centre.out), name, str(count)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)


@pytest.mark.long
def test_the_commands_as_typed(centre):
    day = ("--date", MONDAY)
    centre.record("missed", "P1")
    result = run_cli("record", *day, "--cancelled", "P2", cwd=centre.folder)
    assert f"hhc-planner replan --date {MONDAY}" in result.stdout
    flags = ("--late", "C1=15", "--assign", "P1=C3", "--at", "P3=12:30", "--absent", "C2")
    centre.row("P3").update(earliest="12:00", latest="13:00")
    centre.write()
    result = run_cli("replan", *day, *flags, "--since", "07:00", cwd=centre.folder)
    assert result.returncode == 0, result.stderr
    after = centre.published()
    assert (carers(after)["P1"], bookings(after)["P3"][1], after["absent"]) == (
        "C3",
        "12:30",
        ["C2"],
    )
    assert "P2" not in carers(after)


def test_a_correction_and_an_undo_are_further_entries(centre):
    centre.record("missed", "P1")
    centre.record("missed", "P1")
    centre.record("done", "P1")
    assert outcomes(centre)["P1"] == "done"
    centre.undo()
    assert outcomes(centre)["P1"] == "missed"
    centre.undo()
    assert (outcomes(centre)["P1"], read_log(centre.out).last_entry) == ("planned", 4)
    with pytest.raises(InputError, match="no entry to take back"):
        centre.undo()


def test_a_visit_can_be_cancelled_before_its_day_is_planned(centre):
    centre.record("cancelled", "P1", day=TUESDAY)
    tuesday = centre.plan(TUESDAY)
    assert set(carers(tuesday)) == {"P2", "P3", "P4"}
    assert [(v["visit_id"], v["outcome"]) for v in tuesday["off_route"]] == [("P1", "cancelled")]


@pytest.mark.parametrize(
    ("report", "complaint"),
    [
        ({"visit": "p1"}, "Did you mean P1"),
        ({"visit": "P1", "by": "C9"}, "no caregiver C9"),
        ({"visit": "P1", "start": "10:00", "end": "09:00"}, "Swap the times"),
    ],
)
def test_a_bad_report_logs_nothing(centre, report, complaint):
    before = centre.files()
    with pytest.raises(InputError, match=complaint):
        centre.record("done", **report)
    assert centre.files() == before


def test_a_file_twice_is_as_once_even_across_a_replan(centre):
    text = f"date,patient_id,outcome,start,end\n{MONDAY},P1,missed,,\n{MONDAY},P2,done,9:00,9:30\n"
    from_file(centre, text)
    centre.keeps_to_the_plan = False
    centre.replan("08:00")
    from_file(centre, text)
    assert logged(centre) == [("P1", "missed"), ("P2", "done")]


def test_an_old_file_does_not_take_a_correction_back_and_says_so(centre, capsys):
    from_file(centre, text := f"date,visit_id,outcome\n{MONDAY},P1,missed\n")
    centre.record("done", "P1")
    from_file(centre, text)
    assert outcomes(centre)["P1"] == "done"
    assert f"record --date {MONDAY} --missed P1" in capsys.readouterr().err


def test_a_file_with_a_bad_row_logs_nothing_and_names_each(centre):
    rows = f"{MONDAY},P1,done\n{MONDAY},P9,done\n{MONDAY},P8,done\n"
    with pytest.raises(InputError, match=r"(?s)row 3: .*P9.*row 4: .*P8"):
        from_file(centre, "date,visit_id,outcome\n" + rows)
    assert logged(centre) == []


def test_the_export_keeps_text_as_text_and_reads_back(centre, tmp_path_factory):
    from_file(centre, f"date,visit_id,outcome,reason\n{MONDAY},P1,missed,=1+1 ไม่อยู่บ้าน\n")
    centre.record("done", "P2", "09:00", "09:40", by="C2")
    centre.record("cancelled", "P3")
    centre.undo()
    centre.keeps_to_the_plan = False
    centre.replan(absent=["C3"])
    record.run(centre.write(), None, None, export=centre.folder / "log.csv")
    text = (centre.folder / "log.csv").read_text(encoding="utf-8-sig")
    rows = list(csv.DictReader(text.splitlines()))
    assert [row["event"] for row in rows] == ["outcome"] * 3 + ["undo", "absent"]
    assert (rows[0]["reason"], rows[2]["undone"]) == ("'=1+1 ไม่อยู่บ้าน", "yes")
    other = Centre(tmp_path_factory.mktemp("other"), patients=4)
    from_file(other, text)
    read_back = [event for _, event, *_ in read_log(other.folder / "plans").events(MONDAY)]
    # That centre has no plan for the day, so its events say which due visits they are.
    read_back = [replace(event, order=None, due=None) for event in read_back]
    assert read_back == [event for _, event, *_ in read_log(centre.out).events(MONDAY)][:2]
    for own in ("patients.csv", "plans/care-log.SQLITE", f"plans/{MONDAY}/plan.json"):
        with pytest.raises(InputError, match="centre's own files"):
            record.run(centre.write(), None, None, export=centre.folder / own)


def test_a_caregiver_whose_id_is_a_fields_name_is_archived(centre):
    centre.plan()
    plan = published_plan(centre.out, MONDAY).model_copy(update={"colours": {"care": 1}})
    write_plan(plan, centre.out / str(MONDAY) / "plan.json")
    log = with_days_archived(read_log(centre.out), centre.out, TUESDAY).save()
    assert json.loads(log.archived_plan(MONDAY))["colours"] == {"care": 1}


def _flip_a_letter(path):
    path.write_bytes(path.read_bytes().replace(b"cancelled", b"cancelmed"))


def _drop_the_last_row(path):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DELETE FROM log WHERE number = 2")


DAMAGE = [
    _flip_a_letter,
    _drop_the_last_row,
    lambda path: path.unlink(),
    lambda path: path.write_bytes(b""),
    lambda path: path.write_bytes(path.read_bytes()[:5000]),
    lambda path: path.write_bytes(b"not a database" * 500),
]


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_log_is_restored_and_told_until_the_advice_is_followed(centre, damage):
    centre.record("cancelled", "P1")
    centre.record("cancelled", "P2")
    damage(care_log_file(centre.out))
    first = centre.replan()
    assert (set(carers(first)), "its spare was read" in warning(first, "care_log_damaged")) == (
        {"P3", "P4"},
        True,
    )
    (remains,) = centre.out.glob("care-log-damaged-*")
    assert str(remains) in warning(centre.replan(), "care_log_damaged")
    remains.unlink()
    spare_log_file(centre.out).unlink()
    last = centre.replan()
    assert (set(carers(last)), codes(last)) == ({"P3", "P4"}, [])
    assert spare_log_file(centre.out).exists()


def test_with_both_copies_damaged_only_a_new_day_is_planned(centre):
    centre.record("cancelled", "P1")
    centre.replan()
    files = (care_log_file(centre.out), spare_log_file(centre.out))
    for path in files:
        _flip_a_letter(path)
    for action in (centre.replan, lambda: centre.record("done", "P2")):
        with pytest.raises(JobError, match="from a backup"):
            action()
    assert "care_log_damaged" in codes(centre.plan(TUESDAY))
    for path in files:
        path.rename(centre.folder / path.name)
    assert "no longer has" in warning(centre.replan(), "care_log_damaged")


def test_a_log_from_a_newer_release_is_left_alone(centre):
    centre.record("done", "P1")
    with closing(sqlite3.connect(care_log_file(centre.out))) as database:
        database.execute("PRAGMA user_version = 99")
    before = centre.files()
    with pytest.raises(JobError, match="newer release"):
        centre.record("done", "P2")
    assert centre.files() == before


@pytest.mark.long
def test_two_writers_at_once_lose_nothing(centre):
    writers = [writer(centre, name, 15) for name in "ab"]
    told = [line for process in writers for line in process.communicate()[0].split()]
    assert sorted(visit for visit, _ in logged(centre)) == sorted(told * 2)
    assert (len(told), read_log(centre.out).warnings) == (30, [])


@pytest.mark.long
def test_a_killed_writer_loses_nothing_that_it_confirmed_and_leaves_no_half_entry(centre):
    told = []
    for count, name in enumerate("abc", start=1):
        with writer(centre, name, 10_000) as process:
            told += [process.stdout.readline().strip() for _ in range(3 * count)]
            process.kill()
            told += process.stdout.read().split()
    visits = [visit for visit, _ in logged(centre)]
    assert set(told) <= set(visits)
    assert {visits.count(visit) for visit in visits} == {2}
    assert read_log(centre.out).warnings == []


def test_a_full_disk_refuses_the_entry_and_keeps_the_rest(centre):
    resource = pytest.importorskip("resource", reason="this system cannot limit a file's size")
    centre.record("done", "P1")
    log = read_log(centre.out)
    event = Outcome(visit_id="P2", patient_id="P2", outcome="missed", reason="x" * 50_000)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, limits[1]))
    try:
        with pytest.raises(JobError, match=r"Nothing was logged.*free space"):
            log.adding([(MONDAY, event)], COMMAND).save()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    centre.record("done", "P3")
    assert (logged(centre), read_log(centre.out).warnings) == ([("P1", "done"), ("P3", "done")], [])


def test_what_was_asked_holds_although_the_plan_could_not_be_written(centre, monkeypatch):
    who = carers(centre.published())["P1"]
    with monkeypatch.context() as patch:
        patch.setattr("jobs.planning.draft.write_plan", lambda *_: open("/no/such/folder"))  # noqa: PTH123, SIM115
        with pytest.raises(JobError):
            centre.replan(absent=[who])
    assert who not in carers(centre.replan()).values()


@pytest.mark.parametrize("keep_days", ["keep_days = 1", ""])
def test_a_days_outcomes_outlive_its_folder_but_its_addresses_do_not(centre, keep_days):
    centre.settings = f"[rules]\ncontinuity_days = 0\n[output]\n{keep_days}"
    centre.row("P1")["address"] = "12/3 Soi Invented"
    centre.replan()
    centre.record("missed", "P2")
    later = MONDAY + dt.timedelta(days=9)
    with at("22:00", later - dt.timedelta(days=1)):
        centre.plan(later)
        assert (centre.out / str(MONDAY)).exists() != bool(keep_days)
        shutil.rmtree(centre.out / str(MONDAY), ignore_errors=True)
        centre.record("done", "P3")
        assert outcomes(centre) == {"P1": "assumed", "P2": "missed", "P3": "done", "P4": "assumed"}
    assert b"Invented" not in read_log(centre.out).archived_plan(MONDAY)


def test_an_unreadable_spare_stops_nothing_and_is_replaced(centre):
    centre.record("cancelled", "P1")
    spare_log_file(centre.out).unlink()
    spare_log_file(centre.out).mkdir()
    assert "spare" in warning(centre.plan(TUESDAY), "care_log_damaged")
    centre.record("done", "P2")
    care_log_file(centre.out).unlink()
    assert logged(centre) == [("P1", "cancelled"), ("P2", "done")]


def test_reading_the_log_does_not_drop_the_lock_of_a_write_in_the_same_process(centre):
    centre.record("done", "P1")
    try_to_write = "import sqlite3, sys; sqlite3.connect(sys.argv[1], 0).execute('BEGIN IMMEDIATE')"
    with closing(sqlite3.connect(care_log_file(centre.out))) as database:
        database.execute("BEGIN IMMEDIATE")
        assert logged(centre) == [("P1", "done")]
        command = [sys.executable, "-c", try_to_write, str(care_log_file(centre.out))]
        other = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "database is locked" in other.stderr
