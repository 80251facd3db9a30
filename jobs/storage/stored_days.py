"""The days of an output folder, past or still to come, and the ledger drawn up from them."""

import datetime as dt
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Generic, TypeVar

from hhc_planner import InputError, Recurrence
from hhc_planner._ledger import (
    Absences,
    Day,
    DayState,
    Ledger,
    Now,
    Planning,
    Register,
    recent_days,
    replay_day,
)
from jobs.config import Config
from jobs.messages.catalogue import Message

from .care_log import CareLog, read_log
from .clock import DayClock
from .ledger_days import ReadPlan, ledger_day, read_for_ledger
from .plan_file import Notice, PlanRecord
from .plans import file_version, remembered_plan
from .publishing import published_days

Value = TypeVar("Value")

_DAYS_REMEMBERED = 200


class _Remembered(Generic[Value]):
    """A cache of one value for each day, with a mark that says what it was made from."""

    def __init__(self) -> None:
        self._values: dict[tuple[Path, dt.date], tuple[Hashable, Value]] = {}
        self._lock = threading.Lock()

    def get(self, key: tuple[Path, dt.date], mark: Hashable, make: Callable[[], Value]) -> Value:
        known = self._values.get(key)
        value = known[1] if known and known[0] == mark else make()
        with self._lock:
            self._values.pop(key, None)
            self._values[key] = mark, value
            if len(self._values) > _DAYS_REMEMBERED:
                del self._values[next(iter(self._values))]
        return value


# Each change at the desk draws up the ledger again, from months of days.
_PLANS, _DAYS = _Remembered[tuple[ReadPlan | None, bool]](), _Remembered[Day]()


def now_at(config: Config) -> Now:
    today = config.today()
    return Now(today, DayClock(today, config.timezone).present_s())


def stored_days(config: Config) -> "StoredDays":
    return StoredDays(config, read_log(config.output.dir))


@dataclass
class StoredDays:
    """The plans and the care log of one output folder. `warnings` grow as the days are read."""

    config: Config
    log: CareLog
    warnings: list[Notice] = field(default_factory=list)
    _supposed: Mapping[dt.date, tuple[PlanRecord, ReadPlan] | None] = field(default_factory=dict)
    _states: dict[dt.date, DayState] = field(default_factory=dict, init=False)

    def with_log(self, log: CareLog) -> "StoredDays":
        return replace(self, log=log)

    def supposing(self, date: dt.date, record: PlanRecord | None) -> "StoredDays":
        """The days as they would be if that one had this plan, or none."""
        if record and record is self._record(date)[0]:
            return self
        supposed = (record, read_for_ledger(record)) if record else None
        return replace(self, _supposed={**self._supposed, date: supposed})

    @cached_property
    def now(self) -> Now:
        return now_at(self.config)

    @cached_property
    def absences(self) -> Absences:
        """The stays away and the leave that the log has."""
        return Absences(self.log.lasting_events())

    def dates(self) -> list[dt.date]:
        """The days that have a plan or an event."""
        out_dir = self.config.output.dir
        supposed = (date for date, plan in self._supposed.items() if plan)
        return sorted({*published_days(out_dir), *self.log.archived, *self.log.days(), *supposed})

    def record(self, date: dt.date) -> PlanRecord | None:
        """The day's plan. From the archive, it has no addresses, phones, notes or positions."""
        record, is_unreadable = self._record(date)
        self._warn(date, is_unreadable)
        return record

    def day(self, date: dt.date) -> Day:
        """The day's plan and events as the ledger takes them."""

        def read_plan() -> tuple[ReadPlan | None, bool]:
            record, is_unreadable = self._record(date)
            return read_for_ledger(record) if record else None, is_unreadable

        if date in self._supposed:
            supposed = self._supposed[date]
            return ledger_day(date, supposed and supposed[1], self.log)
        out_dir = self.config.output.dir
        mark = file_version(out_dir, date), self.log.archived.get(date)
        plan, is_unreadable = _PLANS.get((out_dir, date), mark, read_plan)
        self._warn(date, is_unreadable)
        marks = mark, self.log.mark(date)
        return _DAYS.get((out_dir, date), marks, lambda: ledger_day(date, plan, self.log))

    def state(self, date: dt.date) -> DayState:
        """One day as it stands now, which needs neither the tables nor any other day."""
        if date not in self._states:
            day = self.day(date)
            self._states[date] = replay_day(day, day.reached_s(self.now), self.absences)
        return self._states[date]

    def ledger(
        self,
        register: Register,
        today: dt.date,
        *,
        since: dt.date | None = None,
        planning: Planning | None = None,
    ) -> Ledger:
        """The ledger on the morning of `today`. It reaches back to the day `since` at least."""
        whens = [visit.recurrence for visit in register.visits]
        whens += [row.recurrence for row in register.rejected if row.recurrence]
        since = min(since or today, today)
        days, unread_before = self._recent(whens, self.dates(), today, since)
        return Ledger(
            register,
            days,
            self.log.lasting_events(),
            self.now,
            today,
            since=since,
            unread_before=unread_before,
            planning=planning,
        )

    def ledger_as_stored(self, first: dt.date, last: dt.date) -> Ledger:
        """The ledger of these days by their own plans, with no later day and no table."""
        dates = [date for date in self.dates() if date <= last]
        plans = [self.day(date).plan for date in dates if date >= first]
        # The orders of the last plan before these days may still owe visits.
        earlier = (self.day(date).plan for date in reversed(dates) if date < first)
        plans.append(next(filter(None, earlier), None))
        tables = {id(plan.rows): plan.rows for plan in plans if plan and plan.rows}
        whens = [row.when for rows in tables.values() for row in rows if row.when]
        put_off = [move.due for move in self.log.moves() if move.due < first <= move.to]
        days, unread_before = self._recent(whens, dates, first, min(put_off, default=first))
        # Visits fall due on the days that are over, and on those to come that are planned.
        end = min(last, max([self.now.date - dt.timedelta(1), *dates[-1:]]))
        return Ledger(
            Register([], self.config.rules.calendar()),
            days,
            [(day, event) for day, event in self.log.lasting_events() if day <= last],
            self.now,
            end + dt.timedelta(1),
            since=first,
            unread_before=unread_before,
            as_stored=True,
        )

    def _recent(
        self, whens: Iterable[Recurrence], dates: list[dt.date], today: dt.date, since: dt.date
    ) -> tuple[list[Day], dt.date]:
        """The days that these recurrences need, and the date before which none is read."""
        return recent_days({*whens}, dates, cache(self.day), today, since)

    def _record(self, date: dt.date) -> tuple[PlanRecord | None, bool]:
        """The day's plan, and whether its plan.json is there but cannot be read."""
        if date in self._supposed:
            supposed = self._supposed[date]
            return supposed[0] if supposed else None, False
        try:
            record, is_unreadable = remembered_plan(self.config.output.dir, date), False
        except InputError:
            record, is_unreadable = None, True
        if record is None and date in self.log.archived:
            return PlanRecord.model_validate_json(self.log.archived_plan(date)), False
        return record, is_unreadable

    def _warn(self, date: dt.date, is_unreadable: bool) -> None:
        if is_unreadable:
            message = Message("plans.earlier_unreadable", date=date)
            notice = Notice(code="earlier_plan_unreadable", message=message)
            self.warnings += [notice] if notice not in self.warnings else []
