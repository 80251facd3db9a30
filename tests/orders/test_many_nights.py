"""Months of random nights, held against a tally that knows nothing of how accounts are kept."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise
from random import Random

import pytest

from hhc_planner import Calendar, Visit
from tests.orders.diary import DAY, Diary, every, feb, monthly, row, weekly

pytestmark = pytest.mark.usefixtures("without_exports")

NIGHTS = 89  # to the end of April


@dataclass
class Patient:
    """One order, and what really happened to it."""

    visit: Visit
    added: dt.date
    made: set = field(default_factory=set)
    lost: set = field(default_factory=set)  # the days on which it was planned and not made
    reports: Counter = field(default_factory=Counter)

    @property
    def when(self):
        return self.visit.recurrence


def random_order(random, number, day):
    days = random.choice([5, 7, 14, 28])
    visit = random.choice(
        [
            row(weekly(random.randint(1, 3))),
            row(weekly(random.randint(1, 3))),
            row(monthly(), last_visit=day - random.randint(1, 25) * DAY),
            row(every(days), last_visit=day - random.randint(1, days - 2) * DAY),
            row(date=day + random.randint(3, 30) * DAY, flex_days=random.choice([0, 2])),
            row(weekdays={random.randrange(5)}),
        ]
    )
    # Three patients share all the orders, so that ids shift whenever a row comes or goes.
    own = {"patient_id": f"P{number % 3}", "duration_s": 600 + number, "_id_is_generated": True}
    return Patient(replace(visit, **own), day)


class Centre:
    def __init__(self, seed):
        self.random = random = Random(seed)
        closed = frozenset(feb(week * 7 + random.randint(2, 5)) for week in (2, 5, 9))
        weekdays = frozenset(range(random.choice([5, 6, 7])))
        self.calendar = Calendar(weekdays=weekdays, closed_dates=closed)
        self.diary = Diary(calendar=self.calendar, carry_over=True)
        self.patients = [random_order(random, number, feb(1)) for number in range(12)]
        self.open_days = [feb(n) for n in range(1, NIGHTS + 1) if self.calendar.is_open(feb(n))]
        self.number_rows()

    def number_rows(self):
        seen = Counter()
        for patient in self.patients:
            seen[name := patient.visit.patient_id] += 1
            patient.visit = replace(patient.visit, visit_id=f"{name}-{seen[name]}")
        self.diary.rows = [patient.visit for patient in self.patients]

    def plan(self, day):
        def any_choice(outlook):
            groups = (c.visits for c in outlook.choices if day in self.random.choice([*c.patterns]))
            return [visit for visits in groups for visit in visits]

        due = self.diary.plan(day, any_choice)
        for patient in self.patients:
            patient.made = patient.made - {day} | ({day} if patient.visit in due else set())

    def overdue_of(self, patient, listed):
        return [due for visit_id, due in listed if visit_id == patient.visit.visit_id]


def days_between(after, before):
    return [after + n * DAY for n in range(1, (before - after).days)]


def periods(patient, until):
    """The whole weeks or months of the order that are over by then, as sets of days."""
    days = [patient.added + n * DAY for n in range(-31, (until - patient.added).days + 32)]
    key = (
        (lambda d: d.isocalendar()[:2])
        if patient.when.frequency.per == "week"
        else (lambda d: d.month)
    )
    groups = [{day for day in days if key(day) == each} for each in {*map(key, days)}]
    return [group for group in groups if patient.added <= min(group) and max(group) < until]


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("seed", range(4))
def test_without_mishaps_every_order_is_met_and_rightly_spaced(seed):
    centre = Centre(seed)
    for day in centre.open_days:
        centre.plan(day)
    for patient in centre.patients:
        when, made = patient.when, sorted(patient.made)
        gaps = [(b - a).days for a, b in pairwise(filter(None, [when.last_visit, *made]))]
        if when.frequency and when.frequency.per == "days":
            days, flex = when.frequency.days, when.frequency.days // 7
            assert max(gaps) <= days + flex
            assert (feb(NIGHTS) - made[-1]).days <= days + flex
            for previous, day in pairwise(made):
                usual = {previous + n * DAY for n in range(days - flex, days + flex + 1)}
                assert day in usual or not any(map(centre.calendar.is_open, usual))
        elif when.frequency:
            for period in periods(patient, feb(NIGHTS + 1)):
                assert len(period & patient.made) == when.frequency.visits
            if when.frequency.per == "month":
                assert all(23 <= gap <= 36 for gap in gaps)
            for a, b in pairwise(made):
                is_short_week = any(abs((a - d).days) < 7 for d in centre.calendar.closed_dates)
                assert (b - a).days > 1 or (when.frequency.visits == 3 and is_short_week)
        elif when.date:
            assert len(made) == 1
            assert (
                abs((made[0] - when.date).days) <= when.flex_days
                or when.date not in centre.open_days
            )


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("seed", range(6))
def test_every_owed_visit_is_made_or_overdue_each_night(seed):
    centre = Centre(seed)
    random, diary = centre.random, centre.diary
    for number, day in enumerate(centre.open_days):
        if number and random.random() < 0.12:  # a missed night
            continue
        if number and random.random() < 0.15:
            place = random.randrange(len(centre.patients))
            if len(centre.patients) > 10:
                del centre.patients[place]
            else:
                centre.patients.insert(place, random_order(random, 100 + number, day))
            centre.number_rows()
        for _ in range(random.choice([1, 1, 2])):
            centre.plan(day)
        for patient in centre.patients:
            overdue = centre.overdue_of(patient, diary.listed[day])
            patient.reports.update(overdue)
            check_account(centre, patient, day, overdue)
        for patient in centre.patients:
            if day in patient.made and random.random() < 0.2:
                patient.made.remove(day)
                patient.lost.add(day)
                diary.record(day, "missed", patient.visit)


def check_account(centre, patient, today, overdue):
    when, made = patient.when, {day for day in patient.made if day < today}
    assert all(due < today and due not in made for due in overdue)
    assert len({*overdue}) == len(overdue)
    last = max([*made, when.last_visit or dt.date.min])
    was_missed_since = any(day > last for day in patient.lost)
    if when.frequency and when.frequency.per == "days":
        days, flex = when.frequency.days, when.frequency.days // 7
        in_time = days_between(last, last + (days + flex + 1) * DAY)
        deadline = max(filter(centre.calendar.is_open, in_time))
        assert len(overdue) == (was_missed_since or today > deadline)
    elif when.frequency:
        visits, whole = when.frequency.visits, periods(patient, today)
        assert len(overdue) >= visits * len(whole) - len(made)
        assert len(overdue) >= was_missed_since
        # Neither visits nor debts outrun the order; the first period and this one are parts.
        parts = 1 if patient.added == feb(1) else 2
        assert len(made) + len(overdue) <= visits * (len(whole) + parts)
    elif when.date:
        assert len(made) <= 1
        is_late = was_missed_since or today > when.date + when.flex_days * DAY
        assert (not overdue) if made else (len(overdue) == 1 or not is_late)
    else:
        asked = {
            d for d in days_between(patient.added - DAY, today) if d.weekday() in when.weekdays
        }
        assert made <= asked
        assert patient.reports == Counter(asked - made)


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("seed", range(10, 14))
def test_cancelling_on_its_due_date_takes_an_overdue_visit_off_the_list(seed):
    centre = Centre(seed)
    random, diary, tried = centre.random, centre.diary, 0
    for number, day in enumerate(centre.open_days[:40]):
        if number and random.random() < 0.3:
            continue
        if (listed := diary.overdue(day)) and random.random() < 0.5:
            visit_id, due = entry = random.choice(listed)
            visit = next(v for v in diary.rows if v.visit_id == visit_id)
            diary.record(due, "cancelled", visit, is_overdue=True)
            assert entry not in diary.overdue(day)
            tried += 1
        centre.plan(day)
        for patient in centre.patients:
            if day in patient.made and random.random() < 0.4:
                diary.record(day, "missed", patient.visit)
    assert tried


@pytest.mark.long
def test_the_recent_days_give_the_accounts_that_all_days_would():
    centre = Centre(seed=1)
    random, diary, reaches = centre.random, centre.diary, set()
    diary.carry_over = False
    for number, day in enumerate(feb(n) for n in range(1, 230) if centre.calendar.is_open(feb(n))):
        if number and random.random() < 0.1:
            continue
        if number > 80 and random.random() < 0.2:
            recent, whole = diary.outlook(day), diary.outlook(day, reads_all=True)
            assert diary.overdue(day, recent.ledger) == diary.overdue(day, whole.ledger)
            assert recent.choices == whole.choices
            reaches.add(recent.ledger.timeline.unread_before > dt.date.min)
        if day > feb(130) and day.weekday() == 0:  # until now, nobody has tidied the list
            for visit_id, due in diary.overdue(day):
                visit = next(v for v in diary.rows if v.visit_id == visit_id)
                diary.record(due, "cancelled", visit, is_overdue=True)
        centre.plan(day)
        for patient in centre.patients:
            if day in patient.made and random.random() < (0.8 if day < feb(35) else 0.1):
                diary.record(day, "missed", patient.visit)
    assert reaches == {False, True}
