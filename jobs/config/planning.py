"""The sections [solver] and [rules]: how a day is searched, and what its plan must keep to."""

import datetime as dt
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, NonNegativeInt, PositiveFloat

from hhc_planner import Calendar, Rules, parse_weekdays

from .base import Section

# An hour of unequal work is worth this many minutes when work is spread and no weight is given.
_SPREAD_BALANCE_MIN = 240

Minutes = Annotated[float, Field(ge=0, le=1440)]


def _weekdays(value: object) -> frozenset[int]:
    days = parse_weekdays(" ".join(map(str, value)) if isinstance(value, list) else str(value))
    if not days:
        raise ValueError('name at least one day, as in "Mon-Fri"')
    return days


def _country(code: str) -> str:
    import holidays

    if code.upper() not in holidays.list_supported_countries():
        raise ValueError('give a country\'s two-letter code, such as "TH"')
    return code.upper()


def _western(day: dt.date) -> dt.date:
    if day.year >= 2400:
        raise ValueError(f"give the Western year, {day.year - 543}")
    return day


Country = Annotated[str, AfterValidator(_country)]
WesternDate = Annotated[dt.date, AfterValidator(_western)]


class SolverSection(Section):
    algorithm: Literal["tabu", "paper", "exact"] = "tabu"
    objective: Literal["completion", "last-visit", "travel"] = "completion"
    time_limit: PositiveFloat | None = None  # seconds; by default it grows with the day
    iterations: NonNegativeInt | None = None
    seed: NonNegativeInt = 0
    workers: int | None = Field(None, ge=1, le=256)


class RulesSection(Section):
    working_days: Annotated[frozenset[int], BeforeValidator(_weekdays)] = Field(
        frozenset(range(7)), validate_default=False
    )
    holidays: Country | None = None
    government_holidays: Country | None = None
    closed_dates: frozenset[WesternDate] = frozenset()
    open_dates: frozenset[WesternDate] = frozenset()
    carry_over: bool = False
    move_from_closed_days: bool = False
    buffer_min: Minutes = 0
    continuity_min: Minutes = 15
    continuity_days: int = Field(14, ge=0, le=366)
    balance_min: Minutes | None = None
    spread_work: bool = False
    move_min: Minutes = 480
    retime_min: Minutes = 30
    late_min: Minutes = 0
    overtime_min: Minutes = 0
    on_time: float | None = Field(None, gt=0, lt=1)
    learn_times: bool = False
    care_spread: float = Field(0.25, ge=0, le=2)
    travel_spread: float = Field(0.25, ge=0, le=2)

    def calendar(self) -> Calendar:
        return Calendar(
            weekdays=self.working_days,
            holiday_country=self.holidays,
            government_country=self.government_holidays,
            closed_dates=self.closed_dates,
            open_dates=self.open_dates,
        )

    def weights(self) -> Rules:
        """The rules as the planner takes them, in seconds."""
        usual_balance_min = _SPREAD_BALANCE_MIN if self.spread_work else 0
        return Rules(
            buffer_s=round(self.buffer_min * 60),
            continuity_s=self.continuity_min * 60,
            balance=(usual_balance_min if self.balance_min is None else self.balance_min) / 60,
            spread_work=self.spread_work,
            move_s=self.move_min * 60,
            retime_s=self.retime_min * 60,
            late_s=round(self.late_min * 60),
            overtime_s=round(self.overtime_min * 60),
            on_time=self.on_time,
            care_spread=self.care_spread,
            travel_spread=self.travel_spread,
        )
