"""From no centre to one that can be planned, and the other ways on from the start page."""

import json
import shutil
import sys
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlencode

import openpyxl
import pytest
from playwright.sync_api import expect

from geodata import write_schematic_city
from hhc_planner import read_caregivers, read_patients
from jobs.config import load_config
from jobs.config.editing import save_changes
from jobs.config.recent import recent_centres
from jobs.desk.server import serving
from jobs.desk.setup import workbook as workbook_step
from jobs.desk.state import Desk
from jobs.messages.wording import Wording
from jobs.planning.inputs import read_inputs
from jobs.starter.invented import CENTRE
from jobs.starter.workbook import template_workbook
from jobs.storage.backup import back_up, restore
from jobs.storage.plans import published_plan
from jobs.storage.publishing import published_days
from tests.desk.client import Client, started, words
from tests.desk.forms import submit
from tests.desk.register import HEADER, NAMES, POSITION, rows, write_register
from tests.exports.browser import chromium
from tests.nightly.clinic import Clinic, wait_until
from tests.roads import overpass
from tests.roads.towns import Town, place
from tests.support import USER_FOLDERS, run_cli

DESK = (sys.executable, "-m", "jobs", "desk", "--no-browser")
IDS = {"เลขแฟ้ม": "patient_id"}
MINUTES = {"inputs.default_duration_min": "30"}


@pytest.fixture(autouse=True)
def empty(tmp_path, monkeypatch):
    """The working folder, of a user who has never opened a centre."""
    for name in (*USER_FOLDERS, "HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "ว่าง").mkdir()
    monkeypatch.chdir(tmp_path / "ว่าง")
    return tmp_path / "ว่าง"


@pytest.fixture
def start():
    """Starts a desk with no config, as the shortcut does."""
    with ExitStack() as desks:
        yield lambda: Client(desks.enter_context(serving(Desk(None), 0)))


@pytest.fixture
def desk(start):
    """After the first step."""
    desk = start()
    assert create(desk) == {"go": "/"}
    return desk


def create(desk, **typed):
    return submit(desk, "/setup/new", {"centre.name": "ศูนย์", "centre.lat": POSITION} | typed)


def first_page(desk, **headers):
    return desk.request("GET", "/", **headers).headers["Location"]


def use(desk, path):
    return submit(desk, "/setup/workbook", {"inputs.patients": str(path)})


def config():
    return load_config(Path("config.toml"))


@pytest.mark.long
def test_from_an_empty_folder_and_a_thai_workbook_to_a_published_plan(empty, tmp_path):
    register, say = write_register(tmp_path / "ทะเบียน.xlsx"), Wording("th")
    write_schematic_city(tmp_path / "city.osm")
    before, requested, complaints = register.read_bytes(), [], []

    def press(code):
        with page.expect_navigation():
            page.get_by_role("button", name=say(code), exact=True).click()

    def browse_to(name):
        page.locator("[data-browse]").first.click()
        page.locator(".files").get_by_role("button", name=name).click()

    with started(*DESK, cwd=empty) as (_, desk), chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(600_000)  # the search may have to be compiled
        page.on("request", lambda request: requested.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.goto(desk.address)
        page.get_by_role("link", name="ไทย").click()
        page.get_by_role("link", name=say("setup.new")).click()
        page.get_by_label(say("settings.centre_name")).fill("รพ.สต. สมมติ")
        page.get_by_label(say("settings.centre_lat")).fill(POSITION)
        page.get_by_label(say("settings.roads_vehicle_motorcycle")).check()
        page.get_by_label(say("settings.rules_spread_work")).check()
        press("setup.next")
        browse_to(register.name)
        press("setup.use_own")

        expect(page.get_by_role("checkbox", checked=True)).to_have_value("ทะเบียน")
        expect(page.get_by_role("row", name="เลขแฟ้ม")).to_contain_text("00101")
        page.get_by_label("เลขแฟ้ม").select_option(label=say("setup.column_patient_id"))
        page.get_by_label(say("settings.inputs_default_duration_min")).fill("20")
        press("setup.next")
        expect(page.locator("#banner")).to_contain_text(say("setup.look_again"))
        page.get_by_label("รอบที่ไป").select_option(label=say("setup.column_frequency"))
        page.get_by_label("วันฟอกไต").select_option(label=say("setup.do_not_read"))
        press("setup.next")
        expect(page.locator(".all-clear")).to_have_text(say("desk.read_caregivers", count=2))
        press("setup.next")
        browse_to("city.osm")
        press("setup.use_map_file")
        page.get_by_label(say("settings.backup_dir")).fill(str(tmp_path / "usb"))
        press("setup.finish")

        expect(page.locator(".all-clear")).to_have_text(say("desk.no_problems"))
        if (next_day := page.locator(".invitation a")).count():  # today may be nearly over
            next_day.click()
        with page.expect_navigation():
            page.click("#plan")
        expect(page.locator(".route .visit").first).to_be_visible()

        # Advice leads to its setting.
        (empty / "plans" / ".hhc-planner" / "backups.json").write_text(
            json.dumps([{"path": "old.zip", "made": "2020-01-01T00:00Z", "is_nightly": True}])
        )
        page.reload()
        page.get_by_role("link", name="[backup] dir").click()
        expect(page.get_by_label(say("settings.backup_dir"))).to_be_focused()

    assert complaints == []
    assert [url for url in requested if not url.startswith(desk.origin)] == []
    (day,) = published_days(empty / "plans")
    plan = published_plan(empty / "plans", day)
    assert sorted(stop.name for route in plan.routes for stop in route.stops) == sorted(NAMES)
    assert [route.vehicle or config().roads.vehicle for route in plan.routes] == ["motorcycle"] * 2
    assert register.read_bytes() == before
    assert len(list((tmp_path / "usb").glob("*.zip"))) == 1


@pytest.mark.long
def test_she_can_stop_and_come_back_to_the_step_that_is_due(start, empty, tmp_path, monkeypatch):
    desk = start()
    assert first_page(desk, **{"Accept-Language": "th-TH,th;q=0.9"}) == "/setup?language=th"
    assert "latitude first" in create(desk, **{"centre.lat": "98.9, 18.7"})["error"]
    assert "The centre's name" in create(desk, **{"centre.name": ""})["error"]
    assert list(empty.iterdir()) == []
    create(desk)
    assert (config().rules.government_holidays, config().rules.carry_over) == ("TH", True)
    assert "already holds a centre" in create(desk, folder=str(empty))["error"]
    use(desk, write_register(tmp_path / "register.xlsx"))
    assert submit(desk, "/setup/centre", {"centre.name": "ใหม่"})["go"] == "/setup/workbook"
    monkeypatch.chdir(tmp_path)
    assert first_page(start()) == "/setup/patients"


def test_a_synced_folder_is_asked_about_and_then_warned_of(start, tmp_path):
    desk, folder = start(), tmp_path / "OneDrive" / "centre"
    assert "copied by OneDrive" in create(desk, folder=str(folder))["html"]
    assert not folder.exists()
    create(desk, folder=str(folder), anyway="yes")
    assert "copied to other computers by OneDrive" in words(desk.page("/settings"))


@pytest.mark.long
def test_her_answers_can_be_changed_and_do_not_outlive_their_file(desk, tmp_path):
    use(desk, write_register(tmp_path / "register.xlsx"))
    assert "Still needed: Patient's id (HN), Minutes" in words(desk.page("/setup/patients"))
    assert submit(desk, "/setup/patients")["go"] == "/setup/patients"
    twice = IDS | {"ลำดับ": "patient_id"}
    assert "Only one column" in submit(desk, "/setup/patients", MINUTES, twice)["error"]
    assert "at least one sheet" in submit(desk, "/setup/patients", {"sheet": []})["error"]
    submit(desk, "/setup/patients", MINUTES, IDS | {"วันฟอกไต": "days", "ช่วงเวลา": "-"})
    assert {(v.recurrence.weekdays, v.earliest_s) for v in read_inputs(config()).visits} == {
        (frozenset({1, 3}), 0)
    }
    submit(desk, "/setup/patients", {}, {"วันฟอกไต": "-", "รอบที่ไป": "days", "ช่วงเวลา": ""})
    assert config().inputs.patient_columns == {
        "patient_id": "เลขแฟ้ม",
        "days": "รอบที่ไป",
        "วันฟอกไต": "",
    }
    assert config().inputs.patients_sheet == ("ทะเบียน",)

    (tmp_path / "plain.csv").write_text("hn;lat;lon\n1;18.79;98.98\n")
    use(desk, tmp_path / "plain.csv")
    assert "1 visit read" in words(desk.page("/setup/patients"))
    desk.send("/setup/template/caregivers")
    assert "2 caregivers read" in words(desk.page("/setup/caregivers"))


@pytest.mark.long
def test_sheets_that_are_read_unasked_stay_unnamed_so_that_a_new_village_is_read(desk, tmp_path):
    villages = {
        "ปีก่อน": [],
        "ทะเบียน": [],
        "หมู่ 1": [HEADER, *rows(0, 2)],
        "หมู่ 2": [HEADER, *rows(2, 4)],
    }
    use(desk, write_register(path := tmp_path / "register.xlsx", **villages))
    ticked = urlencode({"sheet": ["หมู่ 1", "หมู่ 2"]}, doseq=True)
    submit(desk, f"/setup/patients?{ticked}", MINUTES, IDS)
    write_register(path, **villages, **{"หมู่ 3": [HEADER, *rows(4, 6)]})
    assert len(read_inputs(config()).visits) == 6


@pytest.mark.long
def test_a_table_with_no_known_header_and_one_with_ticks_can_be_explained(desk, tmp_path):
    header = ["แฟ้ม\nครอบครัว", "", "จ", "พ", "ศ"]
    sheet = [["ทะเบียน"], [*header[:2], "x1", "x2", "x3"], ["7", POSITION, "", "", ""]]
    use(desk, write_register(tmp_path / "a.xlsx", ปีก่อน=[], ทะเบียน=sheet))
    page = "/setup/patients?" + urlencode({"sheet": "ทะเบียน"})
    submit(desk, page, MINUTES, {header[0]: "patient_id", "(B)": "location"})
    assert [visit.lat for visit in read_inputs(config()).visits] == [CENTRE[0]]

    write_register(tmp_path / "a.xlsx", ปีก่อน=[], ทะเบียน=[header, ["7", POSITION, "✓", "", "✓"]])
    assert words(desk.page("/setup/patients")).count("Read with the columns beside it") == 3
    assert read_inputs(config()).visits[0].recurrence.weekdays == {0, 4}
    submit(desk, "/setup/patients", {"reads_days": []})
    assert config().inputs.patient_columns["day_columns"] == ""


@pytest.mark.long
def test_a_questionnaire_with_long_headers_can_be_explained(desk, tmp_path):
    questions = [f"{n}. {'ท่านได้รับการดูแลอย่างไร' * 8}" for n in range(60)]
    sheet = [[*HEADER, *questions], [*next(rows(0, 1)), *["ดี"] * 60]]
    use(desk, write_register(tmp_path / "a.xlsx", ปีก่อน=[], ทะเบียน=sheet))
    submit(desk, "/setup/patients", MINUTES, IDS | {questions[-1]: "notes"})
    assert [visit.notes for visit in read_inputs(config()).visits] == ["ดี"]


@pytest.mark.long
def test_a_table_with_no_positions_is_offered_the_43_file_export(desk, tmp_path):
    (export := tmp_path / "F43").mkdir()
    (export / "PERSON.txt").write_text("HOSPCODE|PID|HID|HN\n1|1|5|007\n")
    (export / "HOME.txt").write_text("HOSPCODE|HID|LATITUDE|LONGITUDE\n1|5|18.79|98.98\n")
    (tmp_path / "list.csv").write_text("hn,minutes\n007,30\n")
    use(desk, tmp_path / "list.csv")
    assert "Still needed: Position of the home." in words(desk.page("/setup/patients"))
    assert submit(desk, "/setup/patients", {"inputs.homes": export})["go"] == "/setup/caregivers"
    page = words(desk.page("/setup/patients"))
    assert ("1 visit read" in page, "Still needed" in page) == (True, False)
    restored = restore(back_up(Path("config.toml"), tmp_path / "usb"), tmp_path / "new")
    assert load_config(restored.config_path).inputs.homes == tmp_path / "new" / "F43"
    assert (tmp_path / "new" / "F43" / "HOME.txt").exists()


@pytest.mark.long
def test_the_template_is_read_at_once_and_never_overwritten(desk, empty, monkeypatch):
    monkeypatch.setattr(workbook_step, "_open_as_by_double_click", (opened := []).append)
    assert submit(desk, "/setup/workbook", to="/setup/template/both")["go"] == "/setup/patients"
    assert "4 rows are still the invented examples" in words(desk.page("/setup/patients"))
    desk.send("/setup/patients/open")
    assert opened == [empty / "ผู้ป่วยและเจ้าหน้าที่.xlsx"]
    opened[0].write_bytes(b"%PDF")
    assert '<p class="error">' in desk.page("/setup/patients")
    submit(desk, "/setup/workbook", to="/setup/template/both")
    assert opened[0].read_bytes() == b"%PDF"


@pytest.mark.parametrize("language", ["en", "th"])
def test_every_header_example_and_listed_value_of_the_template_is_understood(tmp_path, language):
    path = tmp_path / "template.xlsx"
    path.write_bytes(template_workbook(language, ["patients", "caregivers"], CENTRE))
    for read, count in ((read_patients, 4), (read_caregivers, 2)):
        table = read(path, centre=CENTRE)
        assert (len(table.records), table.findings) == (count, ())

    workbook = openpyxl.load_workbook(path)
    for sheet in workbook:
        lists = [rule for rule in sheet.data_validations.dataValidation if rule.type == "list"]
        assert len(lists) >= 5
        plain = [cell.value for cell in sheet[2]][: 4 if sheet is workbook.active else 2]
        for rule in lists:
            for value in rule.formula1.strip('"').split(","):
                sheet.append([f"R{sheet.max_row}", *plain[1:]])
                sheet.cell(sheet.max_row, min(r.min_col for r in rule.sqref.ranges), value)
    workbook.save(path)
    patients, caregivers = read_patients(path, centre=CENTRE), read_caregivers(path)
    assert (patients.rejected, caregivers.findings, len(patients.set_aside)) == ((), (), 4)
    (warning,) = (each for each in patients.findings if each.severity != "note")
    assert "until the status is changed" in warning.message  # a stay in hospital


def test_the_map_is_downloaded_and_a_wrong_one_is_not_saved(start, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    town, centre, far = Town(), place("centre", 0, 0), place("P", 0, 2000)
    town.way((-300, 0), (0, 0), (300, 0))
    create(desk := start(), **{"centre.lat": f"{centre.lat}, {centre.lon}"})
    (tmp_path / "p.csv").write_text(f"hn,lat,lon,minutes\nFAR,{far.lat},{far.lon},20\n")
    use(desk, tmp_path / "p.csv")
    (tmp_path / "cut.osm.pbf").write_bytes(b"half a download")
    answer = desk.send("/setup/map/file", {"roads.file": str(tmp_path / "cut.osm.pbf")})
    assert "not a whole OpenStreetMap file" in answer["error"]
    assert config().roads.file is None
    with overpass.serving(town) as server:
        submit(desk, "/settings", {"roads.overpass_url": f"{server.url}/api"})
        server.faults.append(overpass.status(403))
        assert "or use a file" in desk.send("/setup/map/download")["error"]
        answer = desk.send("/setup/map/download")
    assert answer["go"] == "/setup/backup"
    assert answer["notice"]["text"].startswith("The map is ready. FAR is 2")


def test_a_lost_centre_is_said_to_be_so_and_can_be_restored(start, tmp_path):
    clinic = Clinic(tmp_path / "clinic")
    desk, made = start(), back_up(clinic.config_path, tmp_path / "usb")
    assert "There is no" in desk.send("/setup/open", {"config": str(tmp_path)})["error"]
    desk.send("/setup/open", {"config": str(clinic.folder)})
    assert first_page(start()).startswith("/day/")

    clinic.write("config.toml", "[centre")
    assert "line 1" in words(start().page("/setup"))
    shutil.rmtree(clinic.folder)
    desk = start()
    assert first_page(desk).startswith("/setup")
    assert "no longer in" in words(desk.page("/setup"))
    listing = json.loads(desk.request("GET", f"/browse/backup?at={made.parent}").text)["html"]
    assert made.name in listing
    assert "is back as it was" in submit(desk, "/setup/restore", {"backup": made})["notice"]["text"]
    assert "Test centre" in words(start().page("/tables"))
    assert recent_centres()[0] == tmp_path / "hhc-centre" / "config.toml"


@pytest.mark.long
def test_the_demo_is_planned_but_not_remembered(start):
    desk = start()
    desk.page("/setup?language=th")
    assert desk.send("/setup/demo") == {"go": "/"}
    assert "นี่คือตัวอย่าง" in words(page := desk.page(first_page(desk)))
    assert 'class="route' in page
    assert first_page(start()).startswith("/setup")


@pytest.mark.long
def test_a_config_that_is_named_or_at_hand_is_used_as_it_always_was(empty, tmp_path):
    failed = run_cli("desk", "--no-browser", "--config", "config.toml", cwd=empty)
    assert (failed.returncode, "no such file" in failed.stderr) == (2, True)
    with started(*DESK, cwd=Clinic(tmp_path / "clinic").folder) as (_, desk):
        assert first_page(desk).startswith("/day/")
        assert desk.request("GET", "/setup").status == 404
    assert recent_centres() == []


@pytest.mark.long
def test_the_nightly_job_follows_the_centre_that_is_open(empty, tmp_path):
    clinics = [Clinic(tmp_path / name) for name in ("first", "second")]
    for clinic in clinics:
        clinic.plan_by_hand(clinic.config.today())
        save_changes(clinic.config_path, {("backup", "dir"): "usb"})
    with started(*DESK, cwd=empty) as (process, desk):
        for clinic in clinics:
            desk.send("/setup/open", {"config": clinic.config_path})
            wait_until(lambda clinic=clinic: "Backed up" in clinic.log, 50)
        assert ("Stopped" in clinics[0].log, "Stopped" in clinics[1].log) == (True, False)
        process.terminate()
        assert process.wait(60) == 0 or sys.platform == "win32"
