"""Each rule of an order, by example. Days are those of February 2027, whose 1st is a Monday."""

from dataclasses import replace
from itertools import pairwise, permutations

import pytest

from hhc_planner import Calendar, Caregiver, Link
from hhc_planner._care import Window
from hhc_planner._orders import Roster, obstacle_to
from tests.orders.diary import (
    OFFICE,
    Diary,
    earliest,
    edited,
    every,
    feb,
    latest,
    monthly,
    row,
    weekly,
)


def closed_on(*days):
    return replace(OFFICE, closed_dates=frozenset(map(feb, days)))


@pytest.mark.parametrize(
    ("visit", "soonest", "last"),
    [
        (row(weekly(1)), [1, 8], [5, 12]),
        (row(weekly(2)), [1, 3, 8, 10], [3, 5, 10, 12]),
        (row(weekly(3)), [1, 3, 5, 8, 10, 12], [1, 3, 5, 8, 10, 12]),
        (row(weekly(1), weekdays={1, 3}), [2, 9], [4, 11]),
        (row(weekly(3), start_date=feb(3), end_date=feb(9)), [3, 5, 8], [3, 5, 9]),
        (row(weekly(2), away=((feb(1), feb(10)),)), [11], [12]),
        (row(weekly(2), date=feb(4)), [4, 8, 10], [4, 10, 12]),
        (row(every(14), last_visit=feb(-11)), [1], [5]),
        (row(every(14), last_visit=feb(-11), flex_days=0), [3], [3]),
        (row(every(8), last_visit=feb(-1), flex_days=0), [5, 12], [5, 12]),  # due at weekends
        (row(every(14), last_visit=feb(-11), away=((feb(0), feb(9)),)), [10], [10]),
        (row(every(14), start_date=feb(3)), [3], [5]),
        (row(every(14)), [1], [12]),
        (row(monthly(), last_visit=feb(-23)), [4], [12]),
        (row(date=feb(3), flex_days=1), [2], [4]),
        (row(date=feb(6), flex_days=1), [5], [5]),
    ],
)
def test_the_days_that_an_order_may_have(visit, soonest, last):
    for choose, days in ((earliest, soonest), (latest, last)):
        diary = Diary(visit)
        assert diary.plan_through(1, 12, choose) == days
        assert not any(diary.listed.values())


def test_a_short_week_keeps_the_count_before_the_spacing():
    days = Diary(row(weekly(3)), calendar=closed_on(1)).plan_through(0, 7, latest)
    assert days == [2, 4, 5]


def test_a_friday_visit_is_not_followed_by_mondays():
    diary = Diary(row(weekly(1)))
    assert diary.plan_through(1, 7, latest) + diary.plan_through(8, 14, earliest) == [5, 9]


def test_the_days_of_the_nurse_with_the_skill_are_chosen():
    nurse = Caregiver(caregiver_id="N", skills=frozenset(["wound"]), weekdays=frozenset([1]))
    visit = replace(row(weekly(1)), skills=nurse.skills)
    diary = Diary(visit, caregivers=[nurse, Caregiver(caregiver_id="A")])
    assert diary.plan_through(1, 14, latest) == [2, 9]


@pytest.mark.parametrize(
    ("visit", "first", "days"),
    [
        (row(weekly(3)), 4, [4]),
        (row(weekly(1)), 5, []),
        (row(weekly(2), last_visit=feb(1)), 3, [3]),
        (row(weekly(1), last_visit=feb(1)), 2, []),
        (row(weekly(1), last_visit=feb(-2)), 5, [5]),
        (row(date=feb(1)), 3, []),
    ],
)
def test_a_first_run_owes_nothing_from_before(visit, first, days):
    diary = Diary(visit, carry_over=True)
    assert diary.plan_through(first, 7, earliest) == days
    assert diary.overdue(feb(8)) == []


@pytest.mark.parametrize(
    ("visit", "due"),
    [
        (row(every(14), last_visit=feb(-20)), feb(-6)),
        (row(monthly(), last_visit=feb(-80)), feb(-19)),
        (row(weekly(1), last_visit=feb(-20)), feb(-6)),
    ],
)
def test_an_old_last_visit_is_overdue_and_made_once(visit, due):
    diary = Diary(visit)
    assert diary.overdue(feb(1)) == [("V", due)]
    assert diary.plan_through(1, 7, latest) == [1]
    assert diary.overdue(feb(8)) == []


@pytest.mark.parametrize(
    "visit",
    [
        row(weekly(1)),
        row(monthly(), last_visit=feb(-30)),
        row(every(14), last_visit=feb(-13)),
        row(date=feb(1)),
        row(monthly(), date=feb(1)),
    ],
)
def test_a_miss_is_overdue_until_it_is_made(visit):
    diary = Diary(visit, carry_over=True)
    for day in (1, 2):
        assert diary.plan(feb(day), earliest if day == 1 else latest)
        diary.record(feb(day), "missed")
    assert diary.plan_through(3, 7, latest) == [3]
    assert diary.listed[feb(3)] == [("V", feb(1))]
    assert diary.overdue(feb(4)) == []


def test_without_carry_over_a_dated_miss_is_listed_until_cancelled():
    diary = Diary(row(date=feb(1)))
    diary.plan(feb(1))
    diary.record(feb(1), "missed")
    assert diary.plan_through(2, 40) == []
    assert diary.overdue(feb(41)) == [("V", feb(1))]
    diary.record(feb(1), "cancelled")
    assert diary.overdue(feb(41)) == []


def test_a_routine_miss_is_reported_once_even_if_recorded_late():
    diary = Diary(row(weekdays={0}))
    assert diary.plan_through(1, 2) == [1]
    diary.record(feb(1), "missed")
    assert diary.plan_through(3, 9) == [8]
    assert {day: listed for day, listed in diary.listed.items() if listed} == {
        feb(3): [("V", feb(1))]
    }


def test_a_lost_week_is_made_up_by_one_more_visit_a_week():
    diary = Diary(row(weekly(2)))
    diary.plan_through(1, 7)
    assert len(diary.overdue(feb(15))) == 2
    assert diary.plan_through(15, 35, latest) == [15, 17, 19, 22, 24, 26, 31, 33]


def test_a_long_time_without_plans_leaves_a_short_debt():
    diary = Diary(row(weekly(2)))
    diary.plan_through(1, 7)
    assert len(diary.overdue(feb(99))) == 4


def test_away_typed_afterwards_excuses_the_misses():
    diary = Diary(row(weekly(3)))
    for day in range(1, 6):
        if diary.plan(feb(day)):
            diary.record(feb(day), "missed")
    assert len(diary.overdue(feb(8))) == 3
    diary.rows = [edited(diary.rows[0], away=((feb(1), feb(7)),))]
    assert diary.overdue(feb(8)) == []


def test_a_row_added_or_changed_midweek_owes_its_share():
    diary = Diary(row(weekdays={6}, visit_id="other", start_date=feb(99)))
    diary.plan_through(1, 3)
    diary.rows.append(row(weekly(3)))
    assert diary.plan_through(4, 9, earliest) == [4, 8]
    diary.rows[1] = row(weekly(1))
    assert diary.plan_through(10, 14, earliest) == []
    assert diary.overdue(feb(15)) == []


@pytest.mark.parametrize("visit", [row(weekly(1)), row(every(14), last_visit=feb(-11))])
def test_a_later_day_that_is_published_counts(visit):
    diary = Diary(visit)
    diary.plan(feb(0))
    assert diary.plan(feb(4), earliest)
    assert diary.plan_through(1, 3, earliest) == []
    assert diary.plan(feb(4), latest) == []
    assert diary.plan(feb(5), latest)


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("has_records", [False, True])
@pytest.mark.parametrize("visits", [1, 2, 3])
def test_a_week_may_be_planned_in_any_order(visits, has_records):
    for days in list(permutations(range(1, 6)))[::5]:
        diary = Diary(row(weekly(visits)))
        diary.plan_through(-6, -2 if has_records else -9, earliest)
        diary.present = feb(0)
        made = sorted(day for day in days if diary.plan(feb(day), (earliest, latest)[days[1] % 2]))
        assert len(made) == visits, days
        assert all(b - a > 1 for a, b in pairwise(made)), days


def test_a_replan_keeps_what_was_chosen_unless_it_is_no_longer_wanted():
    diary = Diary(row(weekly(1)), row(weekly(1), "W"))
    diary.plan(feb(1), lambda outlook: diary.rows[:1])
    diary.rows.append(row(every(7), "late", last_visit=feb(-20)))
    assert diary.plan(feb(1), lambda outlook: outlook.published()) == diary.rows[::2]
    diary.rows[0] = edited(diary.rows[0], away=((feb(1), feb(2)),))
    assert diary.plan(feb(1), lambda outlook: outlook.published()) == diary.rows[2:]


def test_a_row_keeps_its_past_when_its_generated_id_shifts():
    def of_patient(visit_id, date):
        return replace(row(date=date, visit_id=visit_id), patient_id="P", _id_is_generated=True)

    diary = Diary(of_patient("P-1", feb(1)), of_patient("P-2", feb(2)))
    diary.plan_through(1, 2)
    diary.record(feb(2), "missed", diary.rows[1])
    diary.rows = [of_patient("P", feb(2))]
    assert diary.overdue(feb(3)) == [("P", feb(2))]


def test_the_visit_of_a_deleted_row_does_not_count_for_the_patients_other_order():
    generated = {"patient_id": "P", "_id_is_generated": True}
    catheter = replace(row(every(14), "P", last_visit=feb(-11)), **generated)
    insulin = replace(row(visit_id="P-1"), skills=frozenset(["injection"]), **generated)
    diary = Diary(catheter, insulin)
    diary.plan(feb(1), latest)
    diary.record(feb(1), "done", insulin)
    diary.rows = [catheter]
    diary.plan(feb(1), latest)
    assert diary.plan_through(2, 7, latest) == [5]


@pytest.mark.parametrize("first", [row(weekly(2)), row(weekly(1)), row(weekdays={3})])
def test_a_linked_visit_goes_on_its_partners_day(first):
    diary = Diary(first, replace(row(weekly(1), "then"), link=Link(after="V")))
    days = [
        {visit.visit_id for visit in diary.plan(feb(day))} for day in (*range(1, 6), *range(8, 13))
    ]
    assert [ids for ids in days if "then" in ids] == [{"V", "then"}] * 2


@pytest.mark.parametrize(
    ("visit", "calendar", "code"),
    [
        (row(weekly(3)), OFFICE, None),
        (row(every(2)), Calendar(), None),
        (row(weekly(6)), OFFICE, "too_few_open"),
        (row(weekly(3), weekdays={0, 3}), OFFICE, "too_few_days"),
        (row(weekly(3)), closed_on(2, 3, 4), "too_few_open"),
        (row(every(2)), OFFICE, "closed_between"),
        (row(every(3), weekdays={0}), OFFICE, "closed_too_long"),
        (row(every(7)), closed_on(*range(60)), "never_open"),
        (row(every(14), weekdays={5}), OFFICE, "no_day"),
        (replace(row(weekly(1)), staff=2), OFFICE, "never_staffed"),
        (replace(row(every(14)), caregiver="nobody"), OFFICE, "never_staffed"),
    ],
)
def test_an_order_that_cannot_be_met_has_its_reason(visit, calendar, code):
    diary = Diary(visit, calendar=calendar)
    [standing] = diary.outlook(feb(1)).standings
    obstacle = obstacle_to(standing, Roster(diary.caregivers, calendar))
    assert (obstacle and obstacle.code) == (code and f"orders.{code}")


@pytest.mark.parametrize(
    ("needs", "can_staff"),
    [
        ({"staff": 2, "skills": frozenset("a")}, True),
        ({"staff": 2, "skills": frozenset("ab")}, False),  # one of the two must have them all
        ({"staff": 2, "duration_s": 7200}, False),  # their shifts share only an hour
        ({"windows": (Window(0, 3600), Window(14 * 3600, 15 * 3600))}, True),
        ({"windows": (Window(0, 3600), Window(20 * 3600, 21 * 3600))}, False),
    ],
)
def test_a_day_is_staffed_only_by_the_rules_that_a_plan_must_keep(needs, can_staff):
    early = Caregiver(caregiver_id="A", skills=frozenset("a"), shift_end_s=13 * 3600)
    late = Caregiver(caregiver_id="B", skills=frozenset("b"), shift_start_s=12 * 3600)
    assert Roster([early, late], OFFICE).can_staff(replace(row(), **needs), feb(1)) == can_staff


def test_a_nurse_who_is_off_too_much_is_an_obstacle():
    nurse = Caregiver(caregiver_id="A", dates_off=frozenset(map(feb, range(8, 20))))
    [standing] = Diary(row(weekly(2))).outlook(feb(1)).standings
    on_mondays = Roster([replace(nurse, weekdays={0})], OFFICE)
    assert obstacle_to(standing, on_mondays).code == "orders.too_few_staffed"
    [standing] = Diary(row(every(7))).outlook(feb(1)).standings
    obstacle = obstacle_to(standing, Roster([nurse], OFFICE))
    assert obstacle.code == "orders.unstaffed_between"
    assert (obstacle.values["first"], obstacle.values["last"]) == (feb(5), feb(22))


def test_the_longest_wait_counts_beyond_the_two_weeks_that_are_usually_read():
    diary = Diary(row(weekdays={2}))
    for day in range(1, 27):
        diary.plan(feb(day))
    assert diary.ledger(feb(29)).timeline.unread_before == feb(14)
    for day in (3, 10, 17, 24):
        diary.record(feb(day), "missed")
    diary.plan(feb(29))
    assert diary.outlook(feb(31)).times_left_out() == {"V": 4}


def test_a_miss_is_listed_until_a_working_day_has_reported_it():
    diary = Diary(row(), row(visit_id="insulin", on_closed_days=True))
    diary.plan(feb(5))
    diary.record(feb(5), "missed")
    for day in (6, 7, 8, 9):
        diary.plan(feb(day))
    assert [day for day in (6, 7, 8, 9) if diary.listed[feb(day)]] == [6, 7, 8]


def test_a_visit_stays_ordered_when_the_rest_of_its_week_is_called_off():
    diary = Diary(row(weekly(2)))
    assert diary.plan(feb(1), earliest)
    diary.rows = [edited(diary.rows[0], away=((feb(2), feb(5)),))]
    assert diary.plan_through(2, 5) == []
    assert diary.counts(feb(1), feb(7))["V"].ordered == 1
