import datetime as dt
from dataclasses import replace

import pytest

from hhc_planner import Break, Calendar, Caregiver, Recurrence
from hhc_planner._calendar import missing_holiday
from hhc_planner._care import Busy, Shift

MONDAY, SATURDAY, SONGKRAN = dt.date(2026, 4, 6), dt.date(2026, 4, 11), dt.date(2026, 4, 13)
DAY = dt.timedelta(days=1)
CALENDAR = Calendar(weekdays=frozenset(range(5)), holiday_country="TH")
OPEN = MONDAY + DAY


def test_weekends_holidays_and_closed_dates_are_closed():
    assert CALENDAR.is_open(OPEN)
    assert not CALENDAR.is_open(SATURDAY)
    assert not CALENDAR.is_open(SONGKRAN)
    assert Calendar().is_open(SONGKRAN)
    assert not Calendar(closed_dates=frozenset([OPEN])).is_open(OPEN)


@pytest.mark.parametrize(
    ("when", "day", "due"),
    [
        ({}, OPEN, True),
        ({}, SATURDAY, False),
        ({"weekdays": {1}}, OPEN, True),
        ({"weekdays": {2}}, OPEN, False),
        ({"weekdays": {0}}, SONGKRAN, True),
        ({"date": SATURDAY}, SATURDAY, True),
        ({"date": SATURDAY}, OPEN, False),
        ({"date": OPEN, "weekdays": {4}}, OPEN, True),
        ({"start_date": OPEN}, OPEN, True),
        ({"start_date": OPEN + DAY}, OPEN, False),
        ({"end_date": OPEN}, OPEN, True),
        ({"end_date": MONDAY, "weekdays": {1}}, OPEN, False),
        ({"start_date": MONDAY, "end_date": SONGKRAN}, SATURDAY, False),
        ({"start_date": SATURDAY, "end_date": SATURDAY}, SATURDAY, True),
        ({"on_closed_days": True}, SONGKRAN, True),
        ({"on_closed_days": True, "weekdays": {1}}, SONGKRAN, False),
        ({"away": [(MONDAY, OPEN)]}, OPEN, False),
        ({"away": [(MONDAY, MONDAY)]}, OPEN, True),
        ({"away": [(OPEN, OPEN)], "date": OPEN}, OPEN, False),
    ],
)
def test_when_a_visit_is_due(when, day, due):
    assert CALENDAR.is_due(Recurrence(**when), day) is due


def test_who_is_on_duty():
    roster = [
        Caregiver(caregiver_id="always"),
        Caregiver(caregiver_id="tuesdays", weekdays={1}),
        Caregiver(caregiver_id="fridays", weekdays={4}),
        Caregiver(caregiver_id="not tuesdays", weekdays_off={1}),
        Caregiver(caregiver_id="on leave", dates_off={OPEN}),
    ]
    assert CALENDAR.on_duty(roster, OPEN) == roster[:2]
    assert CALENDAR.on_duty(roster, SATURDAY) == []


def test_open_dates_open_weekends_and_holidays():
    calendar = replace(CALENDAR, open_dates=frozenset([SATURDAY, SONGKRAN]))
    assert calendar.is_open(SATURDAY)
    assert calendar.is_open(SONGKRAN)
    assert not calendar.is_open(SONGKRAN + DAY)


@pytest.mark.parametrize(
    ("day", "public_is_open", "state_is_open"),
    [
        (dt.date(2026, 5, 1), False, True),  # Labour Day
        (dt.date(2027, 5, 3), False, True),  # in lieu of it
        (dt.date(2026, 5, 13), True, False),  # Royal Ploughing Day
        (SONGKRAN, False, False),
    ],
)
def test_state_offices_have_their_own_holidays(day, public_is_open, state_is_open):
    assert Calendar(holiday_country="TH").is_open(day) is public_is_open
    assert Calendar(government_country="TH").is_open(day) is state_is_open


def test_a_year_without_royal_ploughing_day_is_warned_of_until_it_is_given_or_over():
    state, april = Calendar(government_country="TH"), dt.date(2060, 4, 1)
    assert "2060" in missing_holiday(state, april)
    given = frozenset([dt.date(2060, 5, 12)])
    for calendar, day in (
        (replace(state, closed_dates=given), april),
        (replace(state, open_dates=given), april),
        (state, dt.date(2060, 6, 1)),
        (state, dt.date(2026, 4, 1)),
        (Calendar(holiday_country="TH"), april),
    ):
        assert missing_holiday(calendar, day) is None
    # Visakha Bucha, a public holiday, falls in the same days of some of these years.
    assert all(missing_holiday(state, april.replace(year=year)) for year in range(2060, 2070))


def test_a_country_with_no_government_calendar_has_its_public_holidays():
    assert not Calendar(government_country="DE").is_open(dt.date(2026, 5, 1))


def test_who_works_on_closed_days_and_who_has_left():
    roster = [
        Caregiver(caregiver_id="any day", on_closed_days=True),
        Caregiver(caregiver_id="mondays", on_closed_days=True, weekdays={0}),
        Caregiver(caregiver_id="left", on_closed_days=True, end_date=OPEN),
        Caregiver(caregiver_id="new", start_date=OPEN + DAY),
    ]
    assert CALENDAR.on_duty(roster, SATURDAY) == roster[:1]
    assert CALENDAR.on_duty(roster, SONGKRAN) == roster[:2]
    assert CALENDAR.on_duty(roster, OPEN) == [roster[0], roster[2]]


def hours(kind, start, end, **more):
    return kind(start_s=start * 3600, end_s=end * 3600, **more)


def test_a_day_has_its_own_hours_break_and_busy_times():
    lunch = Break(duration_s=1800, earliest_s=11 * 3600, latest_s=13 * 3600)
    person = Caregiver(
        caregiver_id="A",
        _shifts=(
            hours(Shift, 8, 16, rest=lunch),
            hours(Shift, 15, 19, weekdays={1}),
            hours(Shift, 7, 11, weekdays={1}),
            hours(Shift, 9, 12, dates={SATURDAY}),
        ),
        busy=(
            hours(Busy, 10, 12, weekdays={1}),
            hours(Busy, 9, 10.5, date=OPEN),
            hours(Busy, 6, 7.5),
        ),
    )
    [wednesday], [tuesday], [saturday] = (
        CALENDAR.on_duty([person], day) for day in (OPEN + DAY, OPEN, SATURDAY)
    )
    assert (wednesday.shift_start_s, wednesday.rest, wednesday.busy) == (8 * 3600, lunch, ())
    assert (tuesday.shift_start_s, tuesday.shift_end_s, tuesday.rest) == (7 * 3600, 19 * 3600, None)
    assert tuesday.busy == (
        hours(Busy, 7, 7.5),
        hours(Busy, 9, 11),
        hours(Busy, 11, 15, off_duty=True),
    )
    assert (saturday.shift_start_s, saturday.shift_end_s) == (9 * 3600, 12 * 3600)
    assert CALENDAR.on_duty([tuesday], OPEN) == [tuesday]
