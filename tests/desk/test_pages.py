import datetime as dt
import io
import json
import re
import threading

import openpyxl
import pytest

from hhc_planner import Progress
from jobs.commands import status
from jobs.config import load_config
from jobs.desk.context import BareContext
from jobs.desk.tasks import Task
from jobs.messages.catalogue import Message
from jobs.messages.console import listening
from jobs.messages.wording import Wording
from jobs.planning.solving import showing_progress
from jobs.storage.history import recording
from jobs.storage.publishing import output_lock
from tests.days.centre import MONDAY, stops
from tests.desk.client import DAY, agree, desk_for, words
from tests.exports.plans import MARKUP

TUESDAY = MONDAY + dt.timedelta(1)


def test_with_no_plan_the_first_page_shows_the_tables_and_plans_from_the_present(
    centre, open_desk, set_clock
):
    centre.add("bad", duration_min="soon")
    desk = open_desk()
    assert desk.request("GET", "/").headers["Location"] == DAY
    text = words(desk.page())
    assert "6 visits read" in text
    assert "patients.csv 8 duration_min Not planned" in text
    set_clock("10:00")
    assert desk.post("plan")["go"] == DAY
    assert min(stop["start"][11:16] for stop in stops(centre.published()).values()) >= "10:00"


def test_a_centre_that_begins_on_monday_has_not_missed_friday(centre, open_desk, set_clock):
    centre.settings += '[rules]\nworking_days = "Mon-Fri"\n'
    set_clock("15:00", days=-3)
    centre.plan()
    desk = open_desk()
    assert status.run(centre.write(), as_json=False) == 0
    assert "Today has no plan" not in desk.page()
    centre.plan(MONDAY - dt.timedelta(4))
    assert status.run(centre.write(), as_json=False) == 1
    assert "Today has no plan" in desk.page()


def test_a_day_is_being_planned_only_while_its_run_lives(centre, open_desk):
    desk, config = open_desk(), load_config(centre.write())
    idle = desk.version()
    with recording(config, MONDAY, "nightly"):
        with output_lock(config.output.dir):
            page = desk.page()
            assert "This day is being planned" in page
            assert 'id="plan"' not in page
            assert desk.version() != idle
            assert desk.version() in page
            assert "This day has no plan" in desk.page(f"/day/{TUESDAY}")
        # As after a run that was killed.
        assert "This day has no plan" in desk.page()
        assert desk.version() == idle


def test_the_roster_is_shown_with_its_days_off_and_vehicles(centre, open_desk):
    centre.caregivers[1] |= {"days_off": "Wed, 2031-02-03, 2031-03-07", "vehicle": "motorcycle"}
    row = r"C2 [^.]+ off every Wednesday, with no end; off on 2031-03-07\. [-\d, ]+ motorcycle"
    assert re.search(row, words(open_desk().page("/tables")))


def test_breaks_and_links_are_shown_as_they_were_read(centre, open_desk):
    centre.caregivers[0]["break_min"], centre.row("F")["after"] = "12:00-12:45", "E1"
    text = words(open_desk().page("/tables"))
    assert "a break of 45 min within 12:00–12:45" in text
    assert re.search(r"after visit นางเช้า1 \(E1\)\. [-\d, ]+ อินซูลิน", text)


@pytest.mark.long
def test_a_wait_for_the_compiler_is_explained_until_the_search_begins(centre):
    def progress_after(*reports):
        task = Task("Planning", lambda: may_end.wait() and {})
        with listening(task), showing_progress("") as report:
            for each in reports:
                report(each)
        return BareContext(desk, Wording("th")).progress("", task)["title"]

    desk, may_end = desk_for(centre.write()), threading.Event()
    compiling = Progress(0, 0, 0, 0, compiling=True)
    titles = progress_after(compiling), progress_after(compiling, Progress(0.1, 0, 0, 0))
    may_end.set()
    assert titles == (Message("day.compiling").in_language("th"), "Planning")


def test_tables_that_changed_or_cannot_be_read_are_shown_and_the_day_still_opens(desk, centre):
    assert "have changed" not in desk.page()
    centre.patients[4]["notes"] = "4 units"
    centre.write()
    assert "Your tables or settings have changed" in desk.page()
    assert "Changed: notes" in desk.post("preview/update")["html"]
    (centre.folder / "patients.csv").unlink()
    assert "Your tables have a problem" in desk.page()
    assert "patients.csv" in words(desk.page("/tables"))
    assert "patients.csv" in desk.post("preview/update")["error"]


def test_a_discharged_patient_is_listed_apart_from_the_warnings(centre, open_desk):
    centre.add("D", name="นายหาย", status="discharged")
    centre.patients[4]["frequency"] = "daily"
    centre.plan()
    desk = open_desk()
    assert re.search("1 Rows that the table marks as ended .* นายหาย", words(desk.page()))
    assert "Every working day" in desk.page("/patient?id=F")


def test_a_damaged_day_is_said_to_be_so_and_can_be_planned_again(desk, centre):
    folder = centre.folder / f"plans/{MONDAY}"
    (folder / "plan.gpkg").write_bytes(b"cut short")
    assert "นายคำ" in desk.page()
    (folder / "plan.json").write_text("{")
    assert "is damaged" in desk.page()
    desk.post("plan")
    assert len(stops(centre.published())) == 6


def test_a_patients_page_has_their_orders_and_what_became_of_their_visits(desk, set_clock):
    assert re.findall(
        r"patient\?id=(\w+)", desk.page("/patients?text=%E0%B8%9A%E0%B8%B1%E0%B8%A7")
    ) == ["F"]
    assert "Every working day 10:00–14:00 30 min อินซูลิน" in words(desk.page("/patient?id=F"))
    set_clock("09:00", days=1)
    assert "not confirmed" in desk.post("/patient?id=F")["html"]
    desk.post("preview/missed", visit="F", reason="ไม่อยู่บ้าน")
    assert "Missed ไม่อยู่บ้าน" in words(desk.post("/patient?id=F")["html"])


@pytest.mark.long
def test_the_week_stores_nothing_and_follows_the_tables(desk, centre):
    before = sorted(centre.folder.rglob("*"))
    assert "No caregiver" not in desk.post("/week")["html"]
    del centre.caregivers[0]["skills"]
    centre.write()
    assert "No caregiver" in desk.post("/week")["html"]
    assert sorted(centre.folder.rglob("*")) == before


def test_the_month_is_a_page_and_a_workbook(desk, set_clock):
    set_clock("09:00", days=1)
    desk.post("preview/missed", visit="F")
    assert "/month/2031-02-01" in desk.page("/month")
    assert "นางบัว" in desk.post("/month/2031-03-01")["html"]
    download = desk.request("GET", "/month/2031-03-01/workbook")
    header, *rows = openpyxl.load_workbook(io.BytesIO(download.content)).worksheets[0].values
    assert [row[0] for row in rows if row[header.index("Missed")]] == ["F"]


@pytest.mark.long
def test_an_overdue_visit_comes_first_and_can_be_cancelled(centre, open_desk, set_clock):
    centre.add("O", name="นายค้าง", date=str(MONDAY), skills="ไม่มีใคร")
    centre.plan()
    set_clock("22:00")
    centre.plan(TUESDAY)
    desk, day = open_desk(), f"/day/{TUESDAY}"
    assert re.search("Needs a decision 1 Overdue visits นายค้าง", words(desk.page(day)))
    assert "Overdue" in desk.post("/patient?id=O")["html"]
    agree(desk, "/visits/cancelled", chosen=f"{MONDAY} O")
    assert "Overdue" not in words(desk.page(day))


def test_in_thai_every_page_and_form_is_thai_and_users_text_stays_text(
    centre, open_desk, set_clock
):
    centre.settings += '[output]\nlanguage = "th"\n'
    centre.add("B", duration_min="?")
    centre.add("L", earliest="20:00", latest="21:00")
    centre.caregivers[1]["name"] = MARKUP
    desk = open_desk()
    seen = [desk.page()]
    desk.post("plan")
    set_clock("08:50")
    desk.change("preview/absent", caregiver="C2", since="start")
    seen += [desk.page(path) for path in (DAY, "/tables", "/patients", "/patient?id=M")]
    seen += [desk.page(path) for path in (f"{DAY}/sheets", "/caregivers", "/caregiver?id=C2")]
    seen += [desk.page(path) for path in ("/patient/place?id=M", "/day/2031-02-28")]
    forms = [f"/patient/form/{name}?patient=M" for name in ("away", "home", "ended", "extra")]
    forms += [f"/visits/form/{n}?chosen={MONDAY}+M" for n in ("another_day", "done", "cancelled")]
    forms += [f"{DAY}/form/orders?patient=M", f"/calendar/{MONDAY}"]
    seen += [json.loads(desk.request("GET", path).text)["html"] for path in forms]
    seen += [desk.send("/patient/away", {"patient": "M", "date": MONDAY})["html"]]
    seen += [desk.send("/patient/map?id=M")["html"]]
    seen += [desk.form(name, visit="M") for name in ("done", "missed", "move", "position", "add")]
    seen += [desk.form(name, caregiver="C2") for name in ("roster", "caregiver", "absent", "late")]
    seen += [desk.post(path)["html"] for path in ("preview/undo", "/patient?id=M", "/week")]
    seen += [desk.post("slots", patient="M", duration="20")["html"]]
    seen += [desk.post("preview/move", visit="W", to="C3")["error"]]
    seen += [json.loads(desk.request("GET", DAY, Cookie=None).text)["error"]]
    for html in seen:
        assert "<img" not in html
        text = words(html).replace(MARKUP, "").replace(str(centre.folder), "")
        assert re.findall(r"\b[a-z]{2,} [a-z]{2,}\b", text) == []
