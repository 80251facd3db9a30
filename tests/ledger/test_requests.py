"""Each request of `record`, as typed, and what the plans and the month then say."""

import csv
import datetime as dt
import re

import pytest
from typer.testing import CliRunner

from hhc_planner import InputError, InvalidPlanError
from hhc_planner._ledger.events import DESK, Author, OneOffVisit, Outcome
from jobs.cli import app
from jobs.config import load_config
from jobs.delivered import delivered_care
from jobs.desk.shown_day import read_day
from jobs.planning.pipeline import replan_day, store_draft
from jobs.planning.recording import DatedRequest, record
from jobs.planning.requests import Report, Requests
from jobs.storage.care_log import read_log
from jobs.storage.stored_days import stored_days
from tests.days.centre import MONDAY, Centre, bookings, carers, codes, reasons, stops, warning


def day(number):
    return MONDAY + dt.timedelta(number)


class Clinic(Centre):
    """Days are counted from a Monday. The clock stands where the last call put it."""

    def __init__(self, folder, time_machine):
        super().__init__(folder, caregivers=2)
        self.keeps_to_the_plan, self._clock = False, time_machine
        self.settings = (
            '[solver]\niterations = 100\nworkers = 1\n[rules]\nworking_days = "Mon-Fri"\n'
        )
        self.travel_s = lambda one, other: 120 * (one != other)
        self.at(-1, "22:00")

    @property
    def config(self):
        return load_config(self.write())

    def at(self, number, time):
        moment = dt.datetime.fromisoformat(f"{day(number)}T{time}+07:00")
        self._clock.move_to(moment.timestamp(), tick=False)

    def night(self, number):
        self.at(number - 1, "22:00")
        return self.plan(day(number))

    def nights(self, first, last):
        """For each day that has any, the ids of its visits."""
        visits = {number: sorted(carers(self.night(number))) for number in range(first, last + 1)}
        return {number: ids for number, ids in visits.items() if ids}

    def type(self, number, flags, command="record"):
        words = [command, "--config", str(self.write()), "--date", str(day(number)), *flags.split()]
        result = CliRunner().invoke(app, words, catch_exceptions=False)
        assert result.exit_code in (0, 3), result.output
        return result.output

    def repair(self, number=0, flags=""):
        self.type(number, flags, "replan")
        return self.published(day(number))

    def figures(self, last, first=0):
        """By patient, the figures that are not zero."""
        totals = delivered_care(self.config, day(first), day(last)).patients
        return {t.patient_id: {k: v for k, v in [*t._asdict().items()][2:] if v} for t in totals}

    def insulin(self):
        cells = {"duration_min": 15, "on_closed_days": "yes"}
        self.caregivers[0]["on_closed_days"] = "yes"
        return (
            self.add("P", window="08:00-09:30", notes="12 units", **cells),
            self.add("P", window="15:00-16:00", notes="6 units", **cells),
        )


@pytest.fixture
def clinic(tmp_path, time_machine):
    return Clinic(tmp_path, time_machine)


def overdue(plan):
    return [
        (each["visit_id"], (dt.date.fromisoformat(each["due"]) - MONDAY).days)
        for each in plan["overdue"]
    ]


@pytest.mark.parametrize("is_confirmed", [True, False])
def test_what_is_past_keeps_its_instructions_and_nobody_is_told_of_it(clinic, is_confirmed):
    morning, evening = clinic.insulin()
    clinic.night(0)
    clinic.at(0, "10:00")
    if is_confirmed:
        clinic.type(0, "--done P-1")
    morning.update(notes="8 units", duration_min=20, address="new")
    evening["notes"] = "4 units"
    after = clinic.repair()
    assert {v: stop["notes"] for (v, _), stop in stops(after).items()} == {
        "P-1": "12 units",
        "P-2": "4 units",
    }
    assert [change["visit_id"] for change in after["changes"]] == ["P-2"]
    assert {stop["notes"] for stop in stops(clinic.night(1)).values()} == {"8 units", "4 units"}
    assert stored_days(clinic.config).state(MONDAY).bookings["P-1"].visit.notes == "12 units"


@pytest.mark.long
def test_every_attempt_stays_and_a_second_miss_counts(clinic):
    clinic.add("P", frequency="2/week", days="Mon Thu")
    clinic.night(0)
    for time, reason in (("11:00", "out"), ("11:01", "still-out")):
        clinic.at(0, time)
        assert "Logged 1" in clinic.type(0, f"--missed P --reason {reason}")
        assert bookings(clinic.repair())["P"][1] > time
    clinic.at(0, "12:00")
    clinic.type(0, "--done P")
    assert [each["reason"] for each in clinic.repair()["off_route"]] == ["out", "still-out"]
    attempts = stored_days(clinic.config).state(MONDAY).bookings["P"].attempts
    assert [(a.result, a.planned_s // 3600) for a in attempts[:2]] == [
        ("missed", 8),
        ("missed", 11),
    ]


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("cells", "flags", "start"),
    [
        ({}, "", "11:30"),
        ({"window": "08:00-11:40"}, "", "11:20"),
        ({}, "--at P=11:15", "11:15"),
    ],
)
def test_nobody_is_sent_straight_back_after_a_miss_unless_she_asks(clinic, cells, flags, start):
    clinic.add("P", **cells)
    clinic.night(0)
    clinic.at(0, "11:00")
    clinic.type(0, "--missed P")
    assert bookings(clinic.repair(0, flags))["P"][1] == start
    clinic.at(0, "11:02")
    assert bookings(clinic.repair())["P"][1] == start


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("cells", "later", "figures"),
    [
        ({"days": "Mon Thu"}, {1: ["P"], 3: ["P"]}, {"ordered": 2, "assumed": 2}),
        ({"date": MONDAY}, {1: ["P"]}, {"ordered": 1, "assumed": 1}),
        ({"days": "Mon Tue"}, {1: ["P"]}, {"ordered": 2, "assumed": 1, "not_made": 1}),
    ],
)
def test_a_miss_that_is_left_for_later_is_made_up_before_the_next(clinic, cells, later, figures):
    clinic.add("P", **cells)
    clinic.night(0)
    clinic.at(0, "11:00")
    clinic.type(0, "--missed P --retry later")
    after = clinic.repair()
    assert (carers(after), reasons(after), after["off_route"][0]["retry"]) == ({}, {}, "later")
    assert clinic.nights(1, 5) == later
    assert overdue(clinic.published(day(1))) == [("P", 0)]
    assert clinic.figures(4) == {"P": figures | {"missed": 1}}


def test_one_who_is_late_is_asked_about_and_the_advice_sends_someone_else(clinic):
    clinic.insulin()
    who = carers(clinic.night(0))["P-1"]
    clinic.at(0, "08:15")
    advice = warning(clinic.repair(0, f"--late {who}=120"), "late_visits_kept")
    assert "P-1 had begun" in advice
    after = clinic.repair(0, re.search(r"`replan (.+)`", advice)[1])
    other, start, outcome = bookings(after)["P-1"]
    assert (other != who, start, outcome, codes(after)) == (True, "08:17", "planned", [])


@pytest.mark.parametrize(
    ("end", "now", "state"), [("15:50", "17:00", "not_there"), ("10:45", "10:46", "planned")]
)
def test_the_desk_and_replan_agree_on_what_an_overrun_rules_out(clinic, end, now, state):
    clinic.caregivers.pop()
    for name in "ABC":
        clinic.add(name, priority=1, earliest={"A": "08:00", "B": "08:40", "C": "09:20"}[name])
    clinic.night(0)
    clinic.at(0, now)
    clinic.type(0, f"--done A --end {end}")
    shown = read_day(clinic.config, MONDAY).plan.stops()
    assert {v: stop.outcome for v, stop in shown.items()} == {"A": "done", "B": state, "C": state}
    after = clinic.repair()
    assert "assumed" not in {outcome for *_, outcome in bookings(after).values()}
    assert ("not_assumed" in codes(after)) == (state == "not_there")


def test_a_visit_that_is_under_way_holds_up_the_next_and_keeps_its_start(clinic):
    clinic.caregivers.pop()
    clinic.add("A", latest="08:10")
    clinic.add("B")
    clinic.night(0)
    clinic.at(0, "08:07")
    clinic.type(0, "--started A")
    clinic.at(0, "09:30")
    assert bookings(clinic.repair()) == {
        "A": ("C1", "08:07", "started"),
        "B": ("C1", "09:32", "planned"),
    }
    assert clinic.figures(0)["A"] == {"ordered": 1, "planned": 1}
    clinic.type(0, "--done A --end 09:29")
    clinic.type(0, "--done A --by C1")
    assert delivered_care(clinic.config, MONDAY, MONDAY).caregivers[0].care_min == 82


@pytest.mark.long
def test_an_extra_visit_has_the_rules_and_notes_of_its_order(clinic):
    clinic.caregivers.append({"caregiver_id": "C3"})
    clinic.add("P", visit_id="lift", days="Fri", staff=2, notes="allergic")
    clinic.add("P", visit_id="wash", days="Fri", excluded_caregivers="C1")
    clinic.type(0, "--extra lift")
    found = {key: stop["notes"] for key, stop in stops(clinic.night(0)).items()}
    assert found == {("lift-extra", "C2"): "allergic", ("lift-extra", "C3"): "allergic"}
    assert clinic.nights(1, 5) == {4: ["lift", "wash"]}
    assert clinic.figures(4) == {"P": {"ordered": 3, "assumed": 3}}


@pytest.mark.long
@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("cells", "later"),
    [
        ({"frequency": "1/month", "last_visit": day(-18)}, []),
        ({"frequency": "every 7 days", "last_visit": day(-4), "flex_days": 0}, [8]),
        ({"frequency": "1/week", "days": "Thu Fri"}, [10]),
        ({"days": "Thu"}, [10]),
        ({"date": day(3)}, []),
    ],
)
def test_an_extra_visit_can_take_the_place_of_the_next(clinic, cells, later):
    clinic.add("P", **cells)
    assert clinic.nights(0, 1) == {}
    clinic.at(1, "07:00")
    clinic.type(1, "--extra P --instead")
    assert list(carers(clinic.repair(1))) == ["P"]
    assert list(clinic.nights(2, 10)) == later
    assert clinic.figures(6) == {"P": {"ordered": 1, "assumed": 1}}


@pytest.mark.long
def test_a_monthly_visit_that_was_made_is_not_the_one_replaced(clinic):
    clinic.add("P", frequency="1/month", date=MONDAY)
    clinic.night(0)
    clinic.at(21, "07:00")
    clinic.type(21, "--extra P --instead")
    assert clinic.nights(21, 21) | clinic.nights(28, 33) | clinic.nights(49, 53) == {21: ["P"]}


@pytest.mark.long
def test_a_new_patients_first_visit_counts_for_the_row_that_is_typed_later(clinic):
    clinic.add("other", days="Fri")
    clinic.night(0)
    row = clinic.add("new", frequency="daily")
    clinic.patients.remove(row)
    clinic.at(0, "09:30")
    first = OneOffVisit(
        visit_id="first",
        patient_id="new",
        duration_s=1800,
        lat=row["lat"],
        lon=row["lon"],
        is_new_patient=True,
    )
    replan_day(clinic.config, MONDAY, None, Requests(reports=[first]))
    clinic.patients.append(row)
    assert list(carers(clinic.repair())) == ["first"]
    assert clinic.nights(1, 2) == {1: ["new"], 2: ["new"]}
    assert clinic.figures(1) == {"new": {"ordered": 2, "assumed": 2}}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    "how",
    ["--ended P --reason died", "--away P", {"death_date": MONDAY}, {"away": f"from {MONDAY}"}],
)
def test_a_death_or_a_stay_at_eleven_stops_all_of_a_patients_orders(clinic, how):
    morning, _ = clinic.insulin()
    clinic.night(0)
    clinic.at(0, "11:00")
    if isinstance(how, dict):
        morning.update(how)
    else:
        assert "P-1 began before 11:00" in clinic.type(0, how)
    after = clinic.repair()
    assert (list(carers(after)), reasons(after)) == (["P-1"], {})
    assert [code for code in codes(after) if code.startswith("patients_")]
    assert clinic.nights(1, 2) == {}
    assert clinic.figures(2) == {"P": {"ordered": 1, "assumed": 1}}


@pytest.mark.long
def test_a_stay_that_is_told_days_late_unmakes_what_was_assumed_and_nothing_is_owed_for_it(clinic):
    clinic.add("P", frequency="daily")
    clinic.nights(0, 2)
    clinic.at(2, "18:00")
    clinic.type(1, "--away P")
    assert clinic.nights(3, 3) == {}
    clinic.type(4, "--home P")
    assert (list(carers(friday := clinic.night(4))), overdue(friday)) == (["P"], [])
    assert clinic.figures(4) == {"P": {"ordered": 2, "assumed": 1, "planned": 1}}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("flags", ["--ended P", "--away P", f"--leave C1 --to {day(1)}"])
def test_undoing_what_was_dated_yesterday_gives_back_the_dose_of_this_morning(clinic, flags):
    clinic.add("P", window="08:30-15:00", caregiver="C1")
    clinic.nights(0, 1)
    clinic.at(1, "10:00")
    clinic.type(0, flags)
    assert not carers(clinic.repair(1))
    clinic.at(1, "10:30")
    clinic.type(0, "--undo")
    assert bookings(clinic.repair(1))["P"][1:] == ("08:30", "assumed")


def test_a_visit_between_two_stays_of_one_day_stays_made(clinic):
    clinic.add("P", window="09:00-10:00")
    clinic.type(-1, "--away P")
    clinic.type(0, "--home P --since 07:00")
    assert bookings(clinic.night(0))["P"][1] == "09:00"
    clinic.at(0, "11:00")
    clinic.type(0, "--away P")
    assert bookings(clinic.repair())["P"][1:] == ("09:00", "assumed")
    clinic.at(1, "07:00")
    assert clinic.figures(0) == {"P": {"ordered": 1, "assumed": 1}}


def test_a_patient_who_leaves_at_noon_is_seen_before_then(clinic):
    clinic.add("P", window="10:00-16:00")
    clinic.add("P", window="14:00-16:00", duration_min=10)
    clinic.type(0, f"--away P --since 12:00 --to {day(1)}")
    assert clinic.nights(0, 2) == {0: ["P-1"], 2: ["P-1", "P-2"]}
    assert bookings(clinic.published())["P-1"][1] <= "11:30"


@pytest.mark.long
def test_nothing_falls_due_while_a_row_is_on_hold(clinic):
    row = clinic.add("P", frequency="2/week", status="active")
    clinic.add("other", date=day(30))
    assert clinic.nights(0, 1) == {0: ["P"]}
    row["status"] = "in hospital"
    clinic.nights(2, 4)
    row["status"] = "active"
    assert overdue(clinic.night(7)) == []


def test_a_hold_on_one_row_is_asked_about_on_the_patients_other(clinic):
    morning, _ = clinic.insulin()
    morning["status"] = "in hospital"
    messages = [each["message"] for each in clinic.night(0)["warnings"]]
    assert any(re.search("row 3.*in hospital or on hold.*row 2", text) for text in messages)


def test_doses_on_days_without_a_plan_are_in_the_month_and_can_be_recorded(clinic):
    clinic.insulin()
    clinic.night(4)
    assert len(overdue(clinic.night(7))) == 4
    clinic.at(7, "07:00")
    assert clinic.figures(6) == {"P": {"ordered": 6, "assumed": 2, "not_made": 4}}
    clinic.type(5, "--done P-1 --done P-2")
    assert clinic.figures(6) == {"P": {"ordered": 6, "assumed": 2, "done": 2, "not_made": 2}}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("cells", "holiday", "days"),
    [
        ({"days": "Mon Wed Fri"}, 0, [1, 2, 4]),
        ({"days": "Mon Wed Fri"}, 2, [0, 3, 4]),
        ({"days": "Mon Wed Fri"}, 4, [0, 2, 3]),
        ({"date": day(4)}, 4, [3]),
    ],
)
def test_a_holidays_visit_goes_to_the_nearest_open_day(clinic, cells, holiday, days):
    clinic.settings += f"move_from_closed_days = true\nclosed_dates = [{day(holiday)}]\n"
    clinic.add("P", **cells)
    assert list(clinic.nights(0, 6)) == days
    assert not any(
        clinic.published(day(n))[key] for n in range(7) for key in ("unassigned", "overdue")
    )
    assert clinic.figures(6) == {"P": {"ordered": len(days), "assumed": len(days)}}


@pytest.mark.long
def test_a_visit_that_a_holiday_strands_can_be_assigned_or_moved(clinic):
    clinic.settings += f"closed_dates = [{MONDAY}]\n"
    clinic.caregivers[0]["on_closed_days"] = "yes"
    for name in "AB":
        clinic.add(name, days="Mon Wed")
    assert reasons(clinic.night(0)) == {"A": "closed_day", "B": "closed_day"}
    with pytest.raises(InputError, match="C2 is absent, off duty"):
        clinic.repair(0, "--assign A=C2")
    assert carers(clinic.repair(0, "--assign A=C1")) == {"A": "C1"}
    assert overdue(clinic.night(1)) == [("B", 0)]
    clinic.at(1, "07:00")
    clinic.type(0, f"--move B --to {day(1)}")
    assert (list(carers(tuesday := clinic.repair(1))), overdue(tuesday)) == (["B"], [])
    clinic.nights(2, 3)
    assert clinic.figures(2)["B"] == {"ordered": 2, "assumed": 2}


@pytest.mark.long
def test_a_moved_visit_joins_that_days_own_and_can_be_moved_again_or_cancelled(clinic):
    clinic.add("P", days="Mon Wed")
    assert "one more that day" in clinic.type(0, f"--move P --to {day(2)}")
    assert clinic.nights(0, 2) == {2: ["P", "P+2"]}
    clinic.type(0, f"--move P --to {day(3)}")
    assert (list(carers(clinic.repair(2))), list(carers(clinic.night(3)))) == (["P"], ["P"])
    clinic.type(0, "--cancelled P")
    assert carers(clinic.repair(3)) == {}
    clinic.type(0, "--undo")
    assert list(carers(clinic.repair(3))) == ["P"]
    clinic.at(4, "07:00")
    assert clinic.figures(3) == {"P": {"ordered": 2, "assumed": 2}}


def test_a_visit_that_is_put_off_over_the_months_end_is_owed_there_and_made_here(clinic):
    clinic.add("P", days="Mon")
    clinic.type(28, f"--move P --to {day(29)}")
    clinic.nights(28, 30)
    assert clinic.figures(28) == {"P": {"ordered": 1, "owed": 1}}
    assert clinic.figures(30, first=29) == {"P": {"owed_before": 1, "assumed": 1}}


def test_an_extra_visit_that_is_put_off_for_weeks_is_not_forgotten(clinic):
    clinic.add("P", days="Sun")
    clinic.type(0, "--extra P")
    clinic.type(0, f"--move P-extra --to {day(32)}")
    for number in (0, 7, 14, 21, 28):
        clinic.night(number)
    assert list(carers(clinic.night(32))) == ["P-extra"]


def test_a_visit_that_was_made_on_another_day_counts_once(clinic):
    clinic.add("P", days="Mon Thu")
    clinic.nights(0, 1)
    clinic.at(1, "18:00")
    clinic.type(0, f"--done P --on {day(1)} --by C2")
    assert clinic.figures(1) == {"P": {"ordered": 1, "done": 1}}
    assert [
        (d.caregiver_id, d.date)
        for d in delivered_care(clinic.config, MONDAY, day(1)).caregiver_days
    ] == [("C2", day(1))]
    clinic.type(0, "--undo")
    assert clinic.figures(1) == {"P": {"ordered": 1, "assumed": 1}}


@pytest.mark.long
def test_a_row_without_an_id_stays_its_order_through_edits(clinic):
    catheter = clinic.add("P", frequency="every 14 days", last_visit=day(-14), flex_days=0)
    clinic.add("P", days="Fri", duration_min=10)
    assert clinic.nights(0, 0) == {0: ["P-1"]}
    clinic.caregivers[0]["skills"] = "catheter"
    catheter.update(duration_min=45, skills="catheter")
    clinic.patients.reverse()
    assert clinic.nights(1, 4) == {4: ["P-2"]}
    assert overdue(clinic.published(day(1))) == []


@pytest.mark.long
def test_new_weekdays_add_no_visit_to_a_week_that_was_served(clinic):
    once = clinic.add("A", frequency="1/week", days="Mon")
    twice = clinic.add("B", frequency="2/week", days="Mon Wed")
    assert clinic.nights(0, 2) == {0: ["A", "B"], 2: ["B"]}
    once["days"], twice["days"] = "Thu", "Tue Thu"
    assert clinic.nights(3, 10) == {8: ["B"], 10: ["A", "B"]}
    assert clinic.figures(6)["A"] == {"ordered": 1, "assumed": 1}


@pytest.mark.long
@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("cells", "first", "last"),
    [
        ({"frequency": "1/month", "start_date": day(15), "end_date": day(42)}, 15, 21),
        ({"frequency": "1/week", "start_date": day(17), "end_date": day(22)}, 17, 18),
        ({"frequency": "monthly", "last_visit": day(-7), "away": f"{day(-2)}..{day(14)}"}, 17, 25),
    ],
)
def test_an_order_in_force_gets_a_visit_though_its_share_rounds_to_none(clinic, cells, first, last):
    clinic.add("P", **cells)
    (number,) = clinic.nights(14, 25)
    assert first <= number <= last


@pytest.mark.parametrize("why", ["cancelled", "not due", "no room"])
def test_doses_stay_apart_without_the_one_between_them(clinic, why):
    clinic.add("P", visit_id="a", duration_min=10)
    middle = clinic.add("P", visit_id="b", duration_min=10, after="a", gap_min=180)
    clinic.add("P", visit_id="c", duration_min=10, after="b", gap_min=180)
    if why == "cancelled":
        clinic.type(0, "--cancelled b")
    middle.update({"cancelled": {}, "not due": {"days": "Fri"}, "no room": {"skills": "x"}}[why])
    plan = clinic.night(0)
    assert {v: start for v, (_, start, _) in bookings(plan).items()} == {"a": "08:02", "c": "11:02"}
    assert reasons(plan) == ({"b": "no_skill"} if why == "no room" else {})


def test_a_visit_that_needs_another_is_neither_planned_nor_assumed_without_it(clinic):
    draw = clinic.add("P", visit_id="draw", skills="blood", latest="08:30")
    clinic.add("P", visit_id="dose", after="draw", gap_min=60, needs_after="yes")
    assert reasons(clinic.night(0)) == {"draw": "no_skill", "dose": "needs_after"}
    draw["skills"] = ""
    assert set(carers(clinic.night(1))) == {"draw", "dose"}
    clinic.at(1, "12:00")
    clinic.type(1, "--missed draw --retry later")
    assert not any(each.is_made for each in read_day(clinic.config, day(1)).visits.values())
    assert reasons(clinic.repair(1)) == {"dose": "needs_after"}


def test_the_checker_refuses_a_plan_without_a_needed_visit_unless_it_was_made(clinic, monkeypatch):
    clinic.add("P", visit_id="draw", skills="blood")
    clinic.add("P", visit_id="dose", after="draw", needs_after="yes")
    with monkeypatch.context() as faulty:
        faulty.setattr("jobs.planning.pipeline.links_without", lambda visits, *_: (visits, []))
        with pytest.raises(InvalidPlanError, match="dose is planned without visit draw"):
            clinic.night(0)
    clinic.night(0)
    clinic.at(0, "09:00")
    clinic.type(0, "--done draw")
    assert list(carers(clinic.repair())) == ["dose"]


@pytest.mark.long
def test_leave_takes_whole_days_or_the_same_hours_of_each(clinic):
    clinic.add("P", window="13:00-14:00", caregiver="C1")
    clinic.add("Q", window="08:00-09:00", caregiver="C1")
    clinic.type(0, "--leave C1")
    clinic.type(1, f"--leave C1 --to {day(2)} --hours 12:00-16:00")
    assert clinic.nights(0, 3) == {1: ["Q"], 2: ["Q"], 3: ["P", "Q"]}
    clinic.at(3, "18:00")
    clinic.type(3, "--leave C1 --hours 12:00-16:00")
    assert clinic.figures(3, first=3) == {
        "P": {"ordered": 1, "owed": 1, "missed": 1},
        "Q": {"ordered": 1, "assumed": 1},
    }


@pytest.mark.parametrize(
    ("hours", "shift", "algorithm"),
    [("08:00-12:00", ["12:00", "16:00"], "tabu"), ("12:00-16:00", ["08:00", "12:00"], "paper")],
)
def test_half_a_days_leave_shortens_the_shift_as_it_does_in_the_table(
    clinic, hours, shift, algorithm
):
    clinic.settings = clinic.settings.replace("[solver]", f'[solver]\nalgorithm = "{algorithm}"')
    clinic.caregivers[:] = [{"caregiver_id": "C1", "shift": "08:00-16:00", "break_min": 60}]
    clinic.caregivers[0]["days_off"] = f"{day(0)} {hours}"
    clinic.add("P")
    clinic.type(1, f"--leave C1 --hours {hours}")
    for plan in (clinic.night(0), clinic.night(1)):
        [route] = plan["routes"]
        assert [route[end][11:16] for end in ("shift_start", "shift_end")] == shift
        assert [step["kind"] for step in route["steps"]] == ["drive", "visit", "drive"]


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("number", "flags", "complaint"),
    [
        (365, "--done P", "has not come yet"),
        (2, "--missed P", "has not come yet"),
        (0, f"--done P --on {day(2)}", "has not come yet"),
        (1, f"--move P --to {day(3)}", "no visit that is due"),
        (2, f"--move P --to {MONDAY}", "has passed"),
        (0, f"--move P --to {day(3)}", "counts as made"),
        (2, f"--move P --to {day(7)}", "they are away"),
        (2, "--move P", "needs the day"),
        (1, "--away p", "Did you mean P"),
        (1, "--home P", "not recorded as away"),
        (3, f"--away P --to {day(2)}", "before it begins"),
        (1, "--leave C9", "no caregiver C9"),
        (1, "--leave C1 --hours 16:00-13:00", "24-hour"),
        (1, "--leave C1 --hours afternoon", "13:00-16:30"),
        (1, "--leave C1 --hours 9:5-12", "13:00-16:30"),
        (1, "--done P --retry later", "goes with --missed"),
        (1, "--file outcomes.csv --retry later", "goes with --missed"),
    ],
)
def test_a_request_that_cannot_be_met_says_why_and_logs_nothing(clinic, number, flags, complaint):
    clinic.add("P", days="Mon Wed")
    clinic.night(0)
    clinic.at(1, "09:00")
    clinic.type(0, "--done P")
    clinic.type(7, "--away P")
    before = clinic.files()
    with pytest.raises(InputError, match=complaint):
        clinic.type(number, flags)
    assert clinic.files() == before


@pytest.mark.parametrize("time", ["9:5", "9:", "9:030", "24:00"])
@pytest.mark.parametrize("flag", ["replan --now {}", "replan --at P={}", "record --start {}"])
def test_an_unclear_time_is_refused(flag, time):
    result = CliRunner().invoke(app, [*flag.format(time).split(), "--date", str(MONDAY)])
    assert "Write it as 09:30" in f"{result.output}{result.exception}"


@pytest.mark.parametrize("time", ["09:30", "9:30", "9.30", "9.3"])
def test_a_time_may_be_written_as_in_the_tables(clinic, time):
    clinic.add("P")
    clinic.night(0)
    assert clinic.repair(0, f"--now {time}")["now"][11:16] == "09:30"


def test_undoing_one_day_of_a_file_leaves_its_other_days(clinic):
    clinic.add("P")
    clinic.at(2, "09:00")
    (clinic.folder / "done.csv").write_text(
        f"date,visit_id,outcome\n{MONDAY},P,done\n{day(1)},P,done\n"
    )
    clinic.type(0, f"--file {clinic.folder / 'done.csv'}")
    clinic.type(1, "--undo")
    log = read_log(clinic.config.output.dir)
    assert [len(log.events(day(number))) for number in (0, 1)] == [1, 0]
    assert log.last_to_undo().days == {MONDAY}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    "first",
    [
        "--missed P --retry later",
        "--started P",
        "--missed P --reason =late",
        f"--move P --to {day(1)}",
        f"--done P --on {day(1)}",
        "--cancelled P",
    ],
)
def test_reading_the_logs_own_export_logs_nothing(clinic, first):
    clinic.add("P", days="Mon")
    clinic.night(0)
    clinic.at(*((1, "07:00:27") if "--on" in first else (0, "07:00:27")))
    clinic.type(0, first)
    clinic.type(0, "--done P")
    config, export = str(clinic.write()), str(clinic.folder / "log.csv")
    CliRunner().invoke(app, ["record", "--config", config, "--export", export])
    said = clinic.type(0, f"--file {export}")
    assert stored_days(clinic.config).state(MONDAY).bookings["P"].why_not != "missed"
    assert "Logged 0" in said


def test_a_file_that_is_read_again_does_not_log_its_start_again(clinic):
    clinic.add("P")
    clinic.night(0)
    file = clinic.folder / "outcomes.csv"
    file.write_text(f"date,visit_id,outcome\n{MONDAY},P,started\n{MONDAY},P,done\n")
    for time, said in (("09:00", "Logged 2"), ("10:00", "Logged 0")):
        clinic.at(0, time)
        assert said in clinic.type(0, f"--file {file}")


def test_each_entry_names_its_author_and_undo_passes_over_a_phones(clinic):
    clinic.add("P")
    clinic.add("Q")
    clinic.night(0)
    clinic.at(0, "12:00")
    record(clinic.config, [DatedRequest(MONDAY, Report(visit="P", outcome="cancelled"))], DESK)
    tap = [(MONDAY, Outcome(visit_id="Q", patient_id="Q", outcome="done"))]
    twice = [
        read_log(clinic.config.output.dir).adding(tap, Author("phone", "C1"), "t") for _ in "ab"
    ]
    assert [log.save().last_entry for log in twice] == [2, 2]
    assert "P: cancelled" in clinic.type(0, "--undo")
    with pytest.raises(InputError, match="no entry to take back"):
        clinic.type(0, "--undo")
    clinic.type(0, f"--export {clinic.folder / 'log.csv'}")
    with (clinic.folder / "log.csv").open(encoding="utf-8-sig") as file:
        assert [row["author"] for row in csv.DictReader(file)] == ["desk", "phone C1", "command"]


def test_a_miss_that_a_phone_reports_while_a_repair_is_stored_is_still_news(clinic, monkeypatch):
    clinic.add("P")
    clinic.night(0)
    clinic.at(0, "12:00")
    config = clinic.config
    draft = replan_day(config, MONDAY, None, Requests(absent=["C2"]), dry_run=True)
    monkeypatch.setattr("jobs.planning.pipeline.state_of", lambda *_: draft.day.made_from)
    tap = [(MONDAY, Outcome(visit_id="P", patient_id="P", outcome="missed"))]
    read_log(config.output.dir).adding(tap, Author("phone", "C1")).save()
    store_draft(draft)
    shown = read_day(config, MONDAY)
    assert (shown.visits["P"].why_not, shown.log_is_ahead) == ("missed", True)
