"""[solver] and [rules]."""

import datetime as dt
from typing import Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from hhc_planner import Calendar

from .base import Section

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class SolverSection(Section):
    algorithm: Literal["tabu", "paper", "exact"] = "tabu"
    objective: Literal["completion", "last-visit", "travel"] = "completion"
    time_limit: PositiveFloat | None = None  # seconds; by default it grows with the day
    iterations: NonNegativeInt | None = None
    seed: NonNegativeInt = 0
    workers: PositiveInt | None = None


class RulesSection(Section):
    working_days: list[str] = list(WEEKDAYS)
    holidays: str | None = None
    closed_dates: list[dt.date] = []
    buffer_min: NonNegativeFloat = 0
    continuity_min: NonNegativeFloat = 15
    continuity_days: int = Field(14, ge=0, le=366)
    balance_min: NonNegativeFloat = 0
    spread_work: bool = False
    move_min: NonNegativeFloat = 120

    def calendar(self) -> Calendar:
        return Calendar(
            weekdays=frozenset(map(WEEKDAYS.index, self.working_days)),
            holiday_country=self.holidays,
            closed_dates=frozenset(self.closed_dates),
        )
