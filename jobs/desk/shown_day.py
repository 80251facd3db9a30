"""A published day as the desk shows it, with each visit in the state that the ledger gives."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from hhc_planner import InputError
from hhc_planner._care import END_OF_DAY_S
from hhc_planner._ledger import Booking, DayLog, DayState, Ledger
from jobs.config import Config
from jobs.planning.orders.owed import overdue_records
from jobs.planning.published import inputs_have_changed, log_changes, present_s
from jobs.planning.sources import read_ledger
from jobs.storage.care_log import CareLog, read_log
from jobs.storage.history import RunHistory, fingerprints
from jobs.storage.plan_file import OverdueRecord, PlanRecord, StopRecord
from jobs.storage.plans import remembered_plan
from jobs.storage.publishing import revision_mark
from jobs.storage.stored_days import StoredDays, stored_days

_LONG_PAST_AFTER = dt.timedelta(92)


class StaleDayError(Exception):
    """The page that the coordinator acted on no longer shows the day as it is."""

    def __init__(self, date: dt.date) -> None:
        self.date = date


@dataclass(frozen=True)
class ShownDay:
    """A published day with the log and the present laid over it, for one request."""

    published: PlanRecord
    days: StoredDays
    version: str  # as `version_of` gave it
    mark: str  # as `mark_of` gave it

    @property
    def log(self) -> CareLog:
        return self.days.log

    @cached_property
    def ledger(self) -> Ledger | None:
        """The ledger on this day or, once it is over, today. None if a table is unusable.

        A day of long ago is read from its own plan and log, and not from the years since.
        """
        date = self.published.date
        if self._is_long_past:
            return self.days.ledger_as_stored(date, date)
        try:
            return read_ledger(self.days, max(date, self.days.now.date), since=date)
        except InputError:
            return None

    @cached_property
    def state(self) -> DayState:
        date = self.published.date
        return self.ledger.day(date) if self.ledger else self.days.state(date)

    @property
    def decisions(self) -> DayLog:
        """What the log says of the day, such as its absences, delays and pins."""
        return self.state.log

    @property
    def visits(self) -> Mapping[str, Booking]:
        return self.state.bookings

    @cached_property
    def plan(self) -> PlanRecord:
        """The published plan, with its outcomes, absences and overdue visits as of now."""
        routes = [
            route.model_copy(update={"stops": list(map(self._as_of_now, route.stops))})
            for route in self.published.routes
        ]
        absent = [who for who in self.decisions.absences if self.is_absent(who)]
        now = {"routes": routes, "absent": absent, "overdue": self._overdue()}
        return self.published.model_copy(update=now)

    @cached_property
    def now_s(self) -> float:
        return present_s(self.published)

    @property
    def has_begun(self) -> bool:
        return self.now_s > 0 or self.is_over

    @cached_property
    def is_over(self) -> bool:
        """Whether the day has ended. Then outcomes are still recorded, but nothing is planned."""
        return self.published.clock.present_s() >= END_OF_DAY_S

    @cached_property
    def tables_have_changed(self) -> bool | None:
        """Whether the tables or settings differ from the plan's, or None if that is unknown."""
        config = self.days.config
        return inputs_have_changed(config, RunHistory(config.output.dir), self.published)

    @cached_property
    def not_made(self) -> list[StopRecord]:
        """The visits that the routes still hold, though they were not made or will not be."""
        stops = self.plan.stops().values()
        return [s for s in stops if s.outcome not in ("planned", "assumed", "started", "done")]

    @property
    def is_behind(self) -> bool:
        """Whether the tables or the log say something that the routes may not have."""
        return not self.is_over and bool(
            self.tables_have_changed or self.log_is_ahead or self.not_made
        )

    @property
    def may_be_behind(self) -> bool:
        """Whether the day is behind, or the history does not say which tables made its plan."""
        return self.is_behind or (self.tables_have_changed is None and not self.is_over)

    @cached_property
    def log_is_ahead(self) -> bool:
        """Whether something was logged or undone, since the plan, that could change the routes."""
        return any(not change.only_confirms for change in log_changes(self.log, self.published))

    def is_absent(self, caregiver_id: str) -> bool:
        """Whether the caregiver is absent now, or from some time later in the day."""
        return self.decisions.absent_since_s(caregiver_id) < END_OF_DAY_S

    def unconfirmed(self, caregiver_id: str) -> list[StopRecord]:
        """The caregiver's stops that are only assumed to have been made."""
        stops = (s for r in self.plan.routes if r.caregiver_id == caregiver_id for s in r.stops)
        return [stop for stop in stops if stop.outcome == "assumed"]

    @property
    def _is_long_past(self) -> bool:
        return self.published.date + _LONG_PAST_AFTER < self.days.now.date

    def _overdue(self) -> list[OverdueRecord]:
        """The overdue visits. A recent past day shows those of its list still not settled."""
        if self._is_long_past or self.ledger is None:
            return self.published.overdue
        if not self.is_over:
            return overdue_records(self.ledger)
        ledger = self.ledger
        unsettled = {
            (order.visit_id, visit.due)
            for order in ledger.orders
            for visit in ledger.account(order).visits
            if not visit.is_settled
        }
        return [each for each in self.published.overdue if (each.visit_id, each.due) in unsettled]

    def _as_of_now(self, stop: StopRecord) -> StopRecord:
        booking = self.visits[stop.visit_id]
        outcome = outcome_of(booking)
        if stop.due is None and self.ledger:  # an earlier release did not say which visit it is
            account = self.ledger.account(self.ledger.order_of(booking))
            visit = account.visit_on(booking.day, stop.visit_id)
            stop = stop.model_copy(update={"due": visit.due if visit else booking.day})
        return stop if outcome == stop.outcome else stop.model_copy(update={"outcome": outcome})


def outcome_of(booking: Booking) -> str:
    """The word for a visit on its day, which is a key of the messages on `visit`."""
    return booking.why_not or booking.state


def version_of(config: Config, date: dt.date) -> str:
    """A value that changes when the day is published again, or she logs anything for it."""
    out_dir = config.output.dir
    return f"{revision_mark(out_dir, date)}-{read_log(out_dir).last_own_entry(date)}"


def mark_of(config: Config) -> str:
    """A value that changes when she saves a table or the settings, or logs anything."""
    return "-".join(
        [*fingerprints(config).values(), str(read_log(config.output.dir).last_own_entry())]
    )


def require_version(config: Config, date: dt.date, version: str) -> None:
    if version != version_of(config, date):
        raise StaleDayError(date)


def read_day(config: Config, date: dt.date) -> ShownDay | None:
    """Read a day, or return None if it has no plan.

    The version is read first, so that it can only be too old, and never too new.
    """
    version, out_dir = version_of(config, date), config.output.dir
    mark, plan = mark_of(config), remembered_plan(out_dir, date)
    return ShownDay(plan, stored_days(config), version, mark) if plan else None


def day_at_version(config: Config, date: dt.date, version: str) -> ShownDay:
    """Read a day. Raises StaleDayError if it is no longer the `version` that the page has."""
    day = read_day(config, date)
    require_version(config, date, version)
    if day is None:
        raise StaleDayError(date)
    return day
