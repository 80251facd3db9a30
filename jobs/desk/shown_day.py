"""A published day as the desk shows it: its plan, with the care log and the clock laid over it."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

from hhc_planner._care import DAY_S
from hhc_planner._day_log import DayLog
from jobs.config import Config
from jobs.planning.changed_inputs import log_changes
from jobs.planning.present import present_s
from jobs.storage.care_log import CareLog, read_log
from jobs.storage.day_log import day_log
from jobs.storage.past import PastVisit, visits_of
from jobs.storage.plan_file import OverdueRecord, PlanRecord, StopRecord
from jobs.storage.plans import remembered_plan
from jobs.storage.publishing import revision_mark


class StaleDayError(Exception):
    """The page that she acted on no longer shows the day as it is."""

    def __init__(self, date: dt.date) -> None:
        self.date = date


@dataclass(frozen=True)
class ShownDay:
    published: PlanRecord
    log: CareLog
    version: str

    @cached_property
    def decisions(self) -> DayLog:
        return day_log(self.log, self.published.date, self.published)

    @cached_property
    def visits(self) -> dict[str, PastVisit]:
        return {each.visit.visit_id: each for each in visits_of(self.published, self.decisions)}

    @cached_property
    def plan(self) -> PlanRecord:
        """With each stop's outcome, the absences and what is overdue, as of now."""
        routes = [
            route.model_copy(update={"stops": list(map(self._as_of_now, route.stops))})
            for route in self.published.routes
        ]
        absent = [who for who in self.decisions.absences if self.is_absent(who)]
        overdue = [visit for visit in self.published.overdue if not self._is_settled(visit)]
        now = {"routes": routes, "absent": absent, "overdue": overdue}
        return self.published.model_copy(update=now)

    @cached_property
    def now_s(self) -> float:
        return present_s(self.published)

    @property
    def has_begun(self) -> bool:
        return self.now_s > 0

    @property
    def is_over(self) -> bool:
        """Then outcomes are still recorded, but nothing is planned."""
        return self.published.clock.present_s() >= DAY_S

    @property
    def log_is_ahead(self) -> bool:
        """Whether something was logged or undone, since the plan, that could change the routes."""
        return any(not change.only_confirms for change in log_changes(self.log, self.published))

    def is_absent(self, caregiver_id: str) -> bool:
        """Now, or from some time later in the day."""
        return self.decisions.absent_since_s(caregiver_id) < DAY_S

    def unconfirmed(self, caregiver_id: str) -> list[StopRecord]:
        stops = (s for r in self.plan.routes if r.caregiver_id == caregiver_id for s in r.stops)
        return [stop for stop in stops if stop.outcome == "assumed"]

    def _is_settled(self, visit: OverdueRecord) -> bool:
        logs = (self.decisions, day_log(self.log, visit.due, None))
        outcomes = (log.outcomes.get(visit.visit_id) for log in logs)
        return any(event and event.outcome != "missed" for event in outcomes)

    def _as_of_now(self, stop: StopRecord) -> StopRecord:
        outcome = self.visits[stop.visit_id].outcome
        return stop if outcome == stop.outcome else stop.model_copy(update={"outcome": outcome})


def version_of(config: Config, date: dt.date) -> str:
    """Changes when the day is published again, or anything is logged for it."""
    out_dir = config.output.dir
    return f"{revision_mark(out_dir, date)}-{read_log(out_dir).last_entry_for(date)}"


def require_version(config: Config, date: dt.date, version: str) -> None:
    if version != version_of(config, date):
        raise StaleDayError(date)


def read_day(config: Config, date: dt.date) -> ShownDay | None:
    """None if it has no plan. The version is read first, so it can only be too old, never new."""
    version, out_dir = version_of(config, date), config.output.dir
    plan = remembered_plan(out_dir, date)
    return ShownDay(plan, read_log(out_dir), version) if plan else None


def day_as_she_saw_it(config: Config, date: dt.date, version: str) -> ShownDay:
    day = read_day(config, date)
    require_version(config, date, version)
    if day is None:
        raise StaleDayError(date)
    return day
