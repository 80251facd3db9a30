"""A row of the patients table as plan.json keeps it, so that later edits do not change the past."""

import datetime as dt
from dataclasses import asdict
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, SerializerFunctionWrapHandler, model_serializer

from hhc_planner import Recurrence, Visit
from hhc_planner._care import DAY_S
from hhc_planner._recurrence import DateRange, Frequency

_DATES_AND_FLAGS = ("date", "start_date", "end_date", "last_visit", "flex_days", "on_closed_days")


class OrderRecord(BaseModel):
    """When the row's visits are due, and enough to know the row again if its id shifts."""

    model_config = ConfigDict(frozen=True)

    visit_id: str
    patient_id: str
    id_is_generated: bool = True
    duration_s: float = 0
    earliest_s: float = 0
    latest_s: float = DAY_S
    skills: tuple[str, ...] = ()
    per: Literal["days", "week", "month"] | None = None  # None: the row has no frequency
    visits: int = 1
    days: int = 1
    weekdays: tuple[int, ...] = ()  # Monday is 0
    date: dt.date | None = None
    start_date: dt.date | None = None
    end_date: dt.date | None = None
    last_visit: dt.date | None = None
    flex_days: int | None = None
    away: tuple[tuple[dt.date, dt.date], ...] = ()
    on_closed_days: bool = False

    @model_serializer(mode="wrap")
    def _without_defaults(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {k: v for k, v in serialize(self).items() if getattr(self, k) != _DEFAULTS[k]}

    @classmethod
    def of(cls, visit: Visit) -> Self:
        when = visit.recurrence
        return cls(
            visit_id=visit.visit_id,
            patient_id=visit.patient_id,
            id_is_generated=visit._id_is_generated,
            duration_s=visit.duration_s,
            earliest_s=visit.earliest_s,
            latest_s=visit.latest_s,
            skills=tuple(sorted(visit.skills)),
            weekdays=tuple(sorted(when.weekdays)),
            away=when.away,
            **(asdict(when.frequency) if when.frequency else {}),
            **{name: getattr(when, name) for name in _DATES_AND_FLAGS},
        )

    def as_visit(self) -> Visit:
        frequency = self.per and Frequency(per=self.per, visits=self.visits, days=self.days)
        return Visit(
            visit_id=self.visit_id,
            patient_id=self.patient_id,
            _id_is_generated=self.id_is_generated,
            duration_s=self.duration_s,
            earliest_s=self.earliest_s,
            latest_s=self.latest_s,
            skills=frozenset(self.skills),
            recurrence=Recurrence(
                frequency=frequency,
                weekdays=frozenset(self.weekdays),
                away=tuple(DateRange(*dates) for dates in self.away),
                **{name: getattr(self, name) for name in _DATES_AND_FLAGS},
            ),
        )


_DEFAULTS = {name: field.default for name, field in OrderRecord.model_fields.items()}
