"""Each row of the two tables as its meaning, apart from whom it is about."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from hhc_planner import Caregiver, DateRange, Visit
from hhc_planner._ledger import days_away

Meaning = Visit | Caregiver  # a row as it was understood

# What a sentence says of a visit. An edit to a name, an address or a note changes no plan.
FIELDS_SAID = (
    *("duration_s", "earliest_s", "latest_s", "windows", "recurrence", "skills", "priority"),
    *("staff", "caregiver", "excluded_caregivers", "link"),
)
_values_of_visit = attrgetter(*FIELDS_SAID)
values_but_days = attrgetter(*(field for field in FIELDS_SAID if field != "recurrence"))


class ReadBackRow(NamedTuple):
    """One patient's order, or one caregiver with all their rows."""

    row_id: str
    person_id: str
    meaning: Meaning  # rows that mean the same share one, so that it is worked on only once
    name: str = ""


def rows_of(visits: Sequence[Visit], caregivers: Iterable[Caregiver]) -> list[ReadBackRow]:
    """List both tables' rows. A stay away in one of a patient's rows holds for them all."""
    stays: dict[str, set[DateRange]] = defaultdict(set)
    for visit in visits:
        if visit.recurrence.away or visit.recurrence.death_date:
            stays[visit.patient_id].update(days_away(visit.recurrence))
    meanings: dict[object, Visit] = {}
    rows = []
    for visit in visits:
        if (stay := stays.get(visit.patient_id)) and stay != set(days_away(visit.recurrence)):
            visit = replace(visit, recurrence=replace(visit.recurrence, away=tuple(sorted(stay))))
        meaning = meanings.setdefault(values_of(visit), visit)
        rows.append(ReadBackRow(visit.visit_id, visit.patient_id, meaning, visit.name))
    return rows + [ReadBackRow(c.caregiver_id, c.caregiver_id, c, c.name) for c in caregivers]


def values_of(meaning: Meaning) -> object:
    """Return something that is equal for rows that mean the same, whoever they are about."""
    return _values_of_visit(meaning) if isinstance(meaning, Visit) else impersonal(meaning)


def impersonal(person: Caregiver) -> Caregiver:
    return replace(person, caregiver_id="", name="", lat=None, lon=None)


def runs_of(dates: Iterable[dt.date]) -> list[DateRange]:
    """Join consecutive dates into ranges."""
    runs: list[DateRange] = []
    for date in sorted(dates):
        follows = runs and (date - runs[-1].last).days == 1
        runs.append(DateRange(runs.pop().first if follows else date, date))
    return runs
