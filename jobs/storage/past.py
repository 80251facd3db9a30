"""What became of each visit of a day: its plan, with the care log laid over it."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from hhc_planner import InputError
from hhc_planner._day_log import DayLog
from hhc_planner._events import Outcome
from jobs.messages.catalogue import Message

from .care_log import CareLog
from .day_log import day_log
from .plan_file import Notice, PlanRecord, StepRecord, VisitRecord
from .plans import file_version, remembered_plan
from .publishing import published_days

# "not_made": its time has passed, but it was published too late, or its caregiver was not there.
VisitOutcome = Literal[
    "planned", "assumed", "done", "missed", "cancelled", "unassigned", "not_made"
]


class PastVisit(NamedTuple):
    visit: VisitRecord  # a `StopRecord` if it is in a route; only the ids if it is in no plan
    outcome: VisitOutcome
    caregiver_ids: tuple[str, ...] = ()  # who made it, or was to
    recorded: Outcome | None = None  # with any recorded times and reason
    is_in_plan: bool = True

    @property
    def counts_as_made(self) -> bool:
        return self.outcome in ("planned", "assumed", "done")


class PastDay(NamedTuple):
    date: dt.date
    plan: PlanRecord | None  # from the archive, it has no addresses, phones, notes or positions
    visits: list[PastVisit]  # each once


@dataclass
class PastDays:
    """The days of an output folder, past or still to come. `warnings` grow as they are read."""

    out_dir: Path
    log: CareLog
    warnings: list[Notice] = field(default_factory=list)

    def dates(self) -> list[dt.date]:
        """The days that have a plan or an event."""
        return sorted({*published_days(self.out_dir), *self.log.archived, *self.log.days()})

    def between(self, first: dt.date, last: dt.date) -> Iterator[PastDay]:
        """Both ends are included."""
        return (self.day(date) for date in self.dates() if first <= date <= last)

    def day(self, date: dt.date) -> PastDay:
        plan = self._plan(date)
        return PastDay(date, plan, visits_of(plan, day_log(self.log, date, plan)))

    def mark(self, date: dt.date) -> object:
        """Changes with the day's plan and its events."""
        return file_version(self.out_dir, date), date in self.log.archived, self.log.events(date)

    def _plan(self, date: dt.date) -> PlanRecord | None:
        try:
            plan = remembered_plan(self.out_dir, date)
        except InputError:
            plan, message = None, Message("plans.earlier_unreadable", date=date)
            notice = Notice(code="earlier_plan_unreadable", message=message)
            if date not in self.log.archived and notice not in self.warnings:
                self.warnings.append(notice)
        if plan is None and date in self.log.archived:
            return PlanRecord.model_validate_json(self.log.archived_plan(date))
        return plan


def visits_of(plan: PlanRecord | None, log: DayLog) -> list[PastVisit]:
    """The outcomes as of the present."""
    visits = {each.visit.visit_id: each for each in _as_planned(plan, log)} if plan else {}
    misses = {event.visit_id: event for _, event in log.misses}
    for visit_id, event in (misses | log.outcomes).items():
        ids = VisitRecord(visit_id=visit_id, patient_id=event.patient_id)
        known = visits.get(visit_id, PastVisit(ids, "unassigned", is_in_plan=False))
        if visit_id in log.outcomes or known.outcome == "unassigned":
            by, team = event.caregiver_id, known.caregiver_ids
            team = team if by in (None, *team) else (by or "", *team[1:])
            visits[visit_id] = known._replace(
                outcome=event.outcome, caregiver_ids=team, recorded=event
            )
    return list(visits.values())


def _as_planned(plan: PlanRecord, log: DayLog) -> Iterator[PastVisit]:
    clock, now_s = plan.clock, plan.reached_s()
    # Should its outcome be undone, such a visit is in no route.
    yield from (
        PastVisit(each, "unassigned") for each in plan.off_route if each.outcome != "missed"
    )
    yield from (PastVisit(visit, "unassigned") for visit in plan.unassigned)
    teams: dict[str, dict[str, StepRecord]] = {}
    stops = plan.stops()
    for route in plan.routes:
        for step in route.steps:
            if step.visit_id is not None:
                teams.setdefault(step.visit_id, {})[route.caregiver_id] = step
    for visit_id, team in teams.items():
        start_s = clock.seconds(stops[visit_id].start)
        outcome: VisitOutcome = "planned" if start_s >= now_s else "assumed"
        if any(step.backdated or not log.was_there(who, start_s) for who, step in team.items()):
            outcome = "not_made"
        yield PastVisit(stops[visit_id], outcome, tuple(team))
