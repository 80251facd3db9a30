import datetime as dt

import pytest

from hhc_planner import Calendar, Caregiver, Recurrence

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
