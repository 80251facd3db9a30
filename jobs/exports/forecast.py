"""The forecast's page: the load against the roster, who would go unserved, and what is short."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from jobs.messages.wording import Wording
from jobs.storage.plan_file import OverdueRecord, PlanRecord, UnassignedRecord, VisitRecord

from .rendering import render


class Load(NamedTuple):
    """The minutes of work that are asked for, beside those that the roster has."""

    asked_min: float
    roster_min: float  # the shifts, less breaks and busy times


class ForecastDay(NamedTuple):
    plan: PlanRecord
    is_open: bool
    roster_min: Mapping[str, float]  # by skill; "" is everyone

    @property
    def visits(self) -> list[VisitRecord]:
        return [*self.plan.stops().values(), *self.plan.unassigned]

    @property
    def load(self) -> Load:
        """The day's care and driving, with the care of those who would go unserved."""
        totals = self.plan.totals
        work_min = totals.care_min + totals.travel_min + _care_min(self.plan.unassigned)
        return Load(work_min, self.roster_min.get("", 0))

    def load_of(self, skill: str) -> Load:
        needing = [visit for visit in self.visits if skill in visit.skills]
        return Load(_care_min(needing), self.roster_min.get(skill, 0))

    def is_short_of(self, skill: str) -> bool:
        return any(skill in _skills_lacking(visit) for visit in self.plan.unassigned)


class Shortage(NamedTuple):
    """The visits that would be left out for want of one skill."""

    skill: str  # "" for visits that anyone could make
    patients: int
    care_min: float  # on the worst day: a sum would count a visit each time that it is tried
    days: list[dt.date]


@dataclass(frozen=True)
class Forecast:
    days: Sequence[ForecastDay]
    unmet: Sequence[str]  # why each order that cannot be met cannot
    warnings: Sequence[str]  # about the tables, the roads and the stored days
    other_tables: Sequence[str] = ()  # the files of a what-if

    @property
    def overdue(self) -> list[OverdueRecord]:
        return self.days[0].plan.overdue

    @property
    def visits(self) -> int:
        return sum(day.plan.totals.visits for day in self.days)

    @property
    def travel_km(self) -> float | None:
        distances = [day.plan.totals.travel_km for day in self.days if day.plan.routes]
        return None if None in distances else sum(filter(None, distances))

    @property
    def load(self) -> Load:
        return Load(*map(sum, zip(*(day.load for day in self.days), strict=True)))

    @cached_property
    def skills(self) -> list[str]:
        """The skills that any visit needs, the most needed first."""
        needed = Counter(s for day in self.days for visit in day.visits for s in visit.skills)
        return [skill for skill, _ in needed.most_common()]

    @cached_property
    def unserved(self) -> list[tuple[UnassignedRecord, list[dt.date]]]:
        """Each visit that would be left out, with its days."""
        visits, days = dict[str, UnassignedRecord](), defaultdict(list)
        for day in self.days:
            for visit in day.plan.unassigned:
                visits.setdefault(visit.visit_id, visit)
                days[visit.visit_id].append(day.plan.date)
        return [(visit, days[visit_id]) for visit_id, visit in visits.items()]

    @cached_property
    def shortages(self) -> list[Shortage]:
        left_out = defaultdict[str, dict[dt.date, list[UnassignedRecord]]](dict)
        for day in self.days:
            for visit in day.plan.unassigned:
                for skill in _skills_lacking(visit):
                    left_out[skill].setdefault(day.plan.date, []).append(visit)
        shortages = [
            Shortage(
                skill,
                patients=len({visit.patient_id for visits in by_day.values() for visit in visits}),
                care_min=max(map(_care_min, by_day.values())),
                days=list(by_day),
            )
            for skill, by_day in left_out.items()
        ]
        return sorted(shortages, key=lambda shortage: -shortage.care_min)


def _skills_lacking(visit: UnassignedRecord) -> Sequence[str]:
    """List the skills for which more staff would help, with "" for staff of any kind."""
    is_staffing = visit.reason not in ("bad_row", "off_map", "closed_day")
    return (visit.skills or [""]) if is_staffing else []


def _care_min(visits: Sequence[VisitRecord]) -> float:
    return sum((visit.learnt_min or visit.duration_min or 0) * visit.staff for visit in visits)


def forecast_page(forecast: Forecast, language: str) -> str:
    return render("forecast/page.html", say=Wording(language), forecast=forecast)
