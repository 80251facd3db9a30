"""Each row in a sentence, and what an edit has changed, through `check` and `plan`."""

import datetime as dt
import json
import re

import pytest
import time_machine

from jobs.commands import check
from tests.days.centre import MONDAY, Centre
from tests.desk.client import words

EVENING = dt.datetime.fromisoformat("2031-03-02T21:00+07:00")  # before MONDAY, 3 March


@pytest.fixture
def clock():
    with time_machine.travel(EVENING) as traveller:
        yield lambda days: traveller.move_to(EVENING + dt.timedelta(days))


@pytest.fixture
def centre(tmp_path, clock):
    centre = Centre(tmp_path, caregivers=2)
    centre.settings = '[rules]\nworking_days = "Mon-Fri"\n[cache]\ndir = "cache"\n'
    centre.add("P1", name="มาลี", days="Mon Thu")
    centre.add("P2", frequency="2/week")
    return centre


@pytest.fixture
def checked(centre, capsys):
    def checked(as_json=True, **flags):
        capsys.readouterr()
        centre.exit = check.run(centre.write(), None, None, None, as_json, **flags)
        out = capsys.readouterr().out
        return json.loads(out) if as_json else out

    return checked


def warnings(report):
    return [each["message"] for each in report["problems"]]


@pytest.mark.parametrize(
    ("cells", "sentence", "days"),
    [
        (
            {"days_off": "พุธ"},
            "Works 08:00–16:00 on working days; off every Wednesday, with no end.",
            [3, 4, 6],
        ),
        (
            {"days_off": "1/1/74; Tue 4/3/74; 5/3/74 บ่าย"},
            "Works 08:00–16:00 on working days; off on 2031-03-04; off from 12:00 on 2031-03-05.",
            [3, 5, 6],
        ),
        (
            {"shift": "Mon Tue 8-12, 13-16", "busy": "Mon 8-9"},
            "Works 08:00–12:00 and 13:00–16:00 every Monday and Tuesday; "
            "busy 08:00–09:00 every Monday.",
            [3, 4, 10],
        ),
        (
            {"days": "Fri", "days_off": "every other Fri from 7/3/74", "busy": "last Fri 8-9"},
            "Works 08:00–16:00 every Friday; "
            "off all day on Friday every 2 weeks, from 2031-03-07, with no end "
            "(next on 2031-03-07); "
            "busy 08:00–09:00 on the last Friday of each month, with no end (next on 2031-03-28).",
            [14, 28],
        ),
    ],
)
def test_a_caregiver_in_a_sentence(centre, checked, cells, sentence, days):
    centre.caregivers[1] |= cells
    row = checked()["read_back"][-1]
    assert (row["id"], row["meaning"]) == ("C2", sentence)
    assert row["next_dates"][: len(days)] == [f"2031-03-{day:02}" for day in days]


def test_a_stay_away_in_one_row_shows_in_the_patients_others(centre, checked):
    centre.add("P1", date="2031-03-20", window="บ่าย", away="3-6 มี.ค. 74")
    weekly, _, dated = checked()["read_back"][:3]
    away = "away from 2031-03-03 to 2031-03-06"
    assert (
        weekly["meaning"] == f"Every Monday and Thursday; with no end; {away}; at any time; 30 min."
    )
    assert weekly["next_dates"][0] == "2031-03-10"
    assert dated["meaning"] == f"Once, on 2031-03-20; {away}; starting 13:00–16:00; 30 min."


def test_in_her_language(centre, checked):
    centre.settings += '[output]\nlanguage = "th"\n'
    centre.caregivers[0]["days_off"] = "Wed"
    assert "C1: ทำงาน 08:00–16:00 ทุกวันทำการ; หยุดทุกวันพุธ ไม่มีกำหนดสิ้นสุด" in checked(as_json=False)


def test_only_a_row_whose_meaning_changed_is_shown(centre, checked):
    assert checked()["changes"] == []
    centre.patients[0] |= {"days": "จันทร์ และ พฤหัส", "notes": "new", "name": "Malee"}
    assert checked()["changes"] == []
    centre.caregivers[1]["days_off"] = "Wed"
    (change,) = checked()["changes"]
    assert (change["id"], change["old"]) == ("C2", "Works 08:00–16:00 on working days.")
    assert "every Wednesday" in change["new"]
    assert "64, instead of 80" in change["effect"]
    assert re.findall(r"(?m)^[CP]\d", checked(as_json=False)) == ["C2"]
    assert len(re.findall(r"(?m)^[CP]\d", checked(as_json=False, every_row=True))) == 5


def test_tidying_away_what_is_past_is_no_change(centre, checked):
    centre.patients[0]["away"] = "1-5 Feb 2031"
    centre.caregivers[0]["days_off"] = "1 Feb 2031; every other Fri from 7 Feb 2031"
    checked()
    centre.patients[0]["away"] = ""
    centre.caregivers[0]["days_off"] = "every other Fri from 7 Feb 2031"
    assert checked()["changes"] == []


def test_deleting_a_row_does_not_change_the_one_that_takes_its_id(centre, checked):
    centre.add("P1", days="Fri")
    checked()
    del centre.patients[0]
    (change,) = checked()["changes"]
    assert (change["old"][:12], change["new"]) == ("Every Monday", None)


@pytest.mark.long
def test_a_change_waits_for_her_and_is_news_for_that_day(centre, checked, clock):
    centre.plan()
    centre.patients[0]["days"] = "Tue"
    centre.plan(MONDAY + dt.timedelta(1))
    centre.caregivers[0]["shift"] = "9-5"
    clock(3)
    assert [[change["id"] for change in checked()["changes"]] for _ in range(2)] == [
        ["P1", "C1"]
    ] * 2
    clock(4)
    assert checked()["changes"] == []


@pytest.mark.parametrize(
    ("table", "cells", "words"),
    [
        ("caregivers", {"days_off": "ทุกวัน"}, "C1 never works"),
        ("caregivers", {"days": "Sat Sun"}, "C1 never works"),
        ("caregivers", {"busy": "ทุกวัน 8-16"}, "or is always busy"),
        ("caregivers", {"days_off": "Mon-Wed"}, "The change to C1 has a large effect"),
        ("patients", {"away": "from 2031-03-01"}, "P1 gets no visit"),
        ("patients", {"days": "Sun"}, "P1 gets no visit"),
        ("patients", {"start_date": "2031-03-04", "end_date": "2031-03-05"}, "P1 gets no visit"),
        ("patients", {"days": "daily"}, "10, instead of 4"),
        ("patients", {"days": "Mon Wed Fri"}, None),
    ],
)
def test_a_large_effect_is_a_warning(centre, checked, table, cells, words):
    assert warnings(checked()) == []
    getattr(centre, table)[0] |= cells
    assert [words in each for each in warnings(checked())] == ([True] if words else [])


def test_what_has_simply_ended_is_no_warning(centre, checked):
    centre.patients[0]["end_date"] = centre.caregivers[0]["end_date"] = "2031-02-01"
    centre.add("P3", date="2031-02-03")
    assert warnings(checked()) == []


@pytest.mark.parametrize(
    "content",
    [
        "",
        "[]",
        '{"now": 1, "before": 2, "shown": 3}',
        '{"now": {"meanings": [{"visit_id": 1}], "rows": []}, "before": null, "shown": null}',
    ],
)
def test_a_damaged_memory_costs_only_the_comparison(centre, checked, content):
    checked()
    (memory,) = (centre.folder / "cache" / "read-back").iterdir()
    assert "มาลี" not in str(json.loads(memory.read_text()))
    memory.write_text(content)
    assert len(checked()["read_back"]) == 4


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("table", "cells"),
    [
        ("patients", {"away": "3-6 มี.ค."}),
        ("caregivers", {"busy": "Mon"}),
        ("caregivers", {"days_off": "3 Mar"}),
    ],
)
def test_an_absence_that_cannot_be_read_needs_a_decision(centre, checked, table, cells):
    getattr(centre, table)[0] |= cells
    plan = centre.plan()
    assert (centre.exit, [each["code"] for each in plan["warnings"]]) == (3, ["unread_absence"])
    assert "P1" in [stop["visit_id"] for route in plan["routes"] for stop in route["stops"]]
    report = words((centre.folder / "plans" / str(MONDAY) / "report.html").read_text("utf-8"))
    assert "Absences that could not be read" in report
    assert "every row was read" not in report
    checked()
    assert centre.exit == 3


def test_fixed_patterns_are_kept_from_night_to_night(centre, clock):
    """The second Monday has no plan at first, so only the stored orders say what was due."""
    centre.patients.clear()
    centre.add("FIRST", days="first Monday of the month")
    centre.add("ODD", days="every other Monday", start_date="2031-03-03")
    centre.add("EVEN", days="จันทร์เว้นจันทร์", start_date="2031-03-04")
    seen = []
    for day in (0, 7, 15):
        clock(day)
        plan = centre.plan(MONDAY + dt.timedelta(day))
        stops = sorted(stop["visit_id"] for route in plan["routes"] for stop in route["stops"])
        seen.append((stops, [(each["visit_id"], each["due"]) for each in plan["overdue"]]))
    assert seen == [(["FIRST", "ODD"], []), (["EVEN"], []), ([], [("ODD", "2031-03-17")])]
    assert [(o.get("weeks_of_month"), o.get("week_of")) for o in plan["orders"]] == [
        ([1], None),
        (None, "2031-03-03"),
        (None, "2031-03-10"),
    ]


def test_half_a_day_of_leave_holds_through_a_replan_with_overtime(centre):
    centre.settings = "[rules]\novertime_min = 120\n"
    centre.caregivers = [{"caregiver_id": "C1", "days_off": "3/3/74 บ่าย"}]
    centre.patients.clear()
    centre.add("EARLY", window="9-10")
    centre.add("LATE", window="12:15-13:00")
    for plan in (centre.plan(), centre.replan(now="08:10")):
        assert [each["visit_id"] for each in plan["unassigned"]] == ["LATE"]


@pytest.mark.long
def test_homes_come_from_the_export_that_the_config_names(centre, checked):
    export = centre.folder / "F43"
    export.mkdir()
    (export / "PERSON.txt").write_text("HOSPCODE|PID|HID|HN\n1|1|7|P1\n")
    centre.settings += '[inputs]\nhomes = "F43"\n'
    centre.patients[0] |= {"lat": "", "lon": ""}
    for lat in (18.791, 18.792):  # a new export is noticed, though the tables are the same
        (export / "HOME.txt").write_text(
            f"HOSPCODE|HID|HOUSE|LATITUDE|LONGITUDE\n1|7|12|{lat}|98.98\n"
        )
        stops = [stop for route in centre.plan()["routes"] for stop in route["stops"]]
        assert [(s["lat"], s["address"]) for s in stops if s["visit_id"] == "P1"] == [(lat, "12")]


def test_a_long_table_is_said_in_part_unless_all_is_asked_for(centre, checked):
    centre.patients += [centre.patients[0] | {"patient_id": f"Q{n}"} for n in range(201)]
    assert "3 more rows are not shown" in checked(as_json=False)
    assert "Q200 มาลี: Every Monday" in checked(as_json=False, every_row=True)
