"""The orders and the calendar as plan.json keeps them, so that no edit changes the past."""

import datetime as dt
from dataclasses import asdict
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, SerializerFunctionWrapHandler, model_serializer

from hhc_planner import Calendar, Recurrence
from hhc_planner._care import NO_DEADLINE_S
from hhc_planner._ledger import Care, OrderRow
from hhc_planner._recurrence import DateRange, Frequency

_DATES_AND_FLAGS = (
    "date", "start_date", "end_date", "death_date", "last_visit", "flex_days", "on_closed_days",
    "every_weeks", "week_of",
)  # fmt: skip
_REACH_DAYS = 45  # enough for the plan's month, and for the nights that may be missed after it


class CalendarRecord(BaseModel):
    """The working days. Holidays stand as dates, as a new `holidays` package may differ."""

    model_config = ConfigDict(frozen=True)

    weekdays: tuple[int, ...]  # Monday is 0
    closed_dates: tuple[dt.date, ...] = ()
    open_dates: tuple[dt.date, ...] = ()
    move_from_closed_days: bool = False

    @classmethod
    def around(cls, day: dt.date, calendar: Calendar, move_from_closed_days: bool) -> Self:
        """The calendar for the weeks on either side of `day`."""
        days = [day + dt.timedelta(offset) for offset in range(-_REACH_DAYS, _REACH_DAYS + 1)]
        unusual = [d for d in days if calendar.is_open(d) != (d.weekday() in calendar.weekdays)]
        return cls(
            weekdays=tuple(sorted(calendar.weekdays)),
            closed_dates=tuple(d for d in unusual if not calendar.is_open(d)),
            open_dates=tuple(filter(calendar.is_open, unusual)),
            move_from_closed_days=move_from_closed_days,
        )

    def as_calendar(self) -> Calendar:
        return Calendar(
            weekdays=frozenset(self.weekdays),
            closed_dates=frozenset(self.closed_dates),
            open_dates=frozenset(self.open_dates),
        )


class OrderRecord(BaseModel):
    """A row of the patients table: when it is due, and enough to know it if its id shifts."""

    model_config = ConfigDict(frozen=True)

    visit_id: str
    patient_id: str
    key: str | None = None  # of its order, which keeps it through edits
    id_is_generated: bool = True
    duration_s: float = 0
    earliest_s: float = 0
    latest_s: float = NO_DEADLINE_S
    skills: tuple[str, ...] = ()
    notes_checksum: int = 0
    per: Literal["days", "week", "month"] | None = None  # None: the row has no frequency
    visits: int = 1
    days: int = 1
    weekdays: tuple[int, ...] = ()  # Monday is 0
    every_weeks: int = 1
    week_of: dt.date | None = None
    weeks_of_month: tuple[int, ...] = ()
    date: dt.date | None = None
    start_date: dt.date | None = None
    end_date: dt.date | None = None
    death_date: dt.date | None = None
    last_visit: dt.date | None = None
    flex_days: int | None = None
    away: tuple[tuple[dt.date, dt.date], ...] = ()
    on_closed_days: bool = False

    @model_serializer(mode="wrap")
    def _without_defaults(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {k: v for k, v in serialize(self).items() if getattr(self, k) != _DEFAULTS[k]}

    @classmethod
    def of(cls, row: OrderRow) -> Self:
        when = row.when or Recurrence()
        care = row.care._asdict() | {"skills": tuple(sorted(row.care.skills))} if row.care else {}
        return cls(
            visit_id=row.visit_id,
            patient_id=row.patient_id,
            key=row.key,
            id_is_generated=row.id_is_generated,
            **care,
            weekdays=tuple(sorted(when.weekdays)),
            weeks_of_month=tuple(sorted(when.weeks_of_month)),
            away=when.away,
            **(asdict(when.frequency) if when.frequency else {}),
            **{name: getattr(when, name) for name in _DATES_AND_FLAGS},
        )

    def as_row(self) -> OrderRow:
        frequency = self.per and Frequency(per=self.per, visits=self.visits, days=self.days)
        when = Recurrence(
            frequency=frequency,
            weekdays=frozenset(self.weekdays),
            weeks_of_month=frozenset(self.weeks_of_month),
            away=tuple(DateRange(*dates) for dates in self.away),
            **{name: getattr(self, name) for name in _DATES_AND_FLAGS},
        )
        window_s, skills = (self.earliest_s, self.latest_s), frozenset(self.skills)
        care = Care(round(self.duration_s), *window_s, skills, self.notes_checksum)
        known_care = care if self.duration_s else None  # a row that was never read has no length
        return OrderRow(
            self.visit_id, self.patient_id, self.id_is_generated, known_care, when, self.key
        )


_DEFAULTS = {name: field.default for name, field in OrderRecord.model_fields.items()}
