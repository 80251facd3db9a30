"""Visits and caregivers. Clock times are seconds after local midnight."""

import datetime as dt
import math
from dataclasses import dataclass

DAY_S = 86_400
NORMAL_PRIORITY = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class Recurrence:
    """When a visit is due. With nothing set: every working day."""

    weekdays: frozenset[int] = frozenset()  # Monday is 0
    date: dt.date | None = None
    start_date: dt.date | None = None
    end_date: dt.date | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Visit:
    """One need for care. It must start between `earliest_s` and `latest_s`."""

    visit_id: str
    patient_id: str
    duration_s: float
    lat: float = 0.0
    lon: float = 0.0
    earliest_s: float = 0
    latest_s: float = DAY_S
    recurrence: Recurrence = Recurrence()
    demand: float = 0
    skills: frozenset[str] = frozenset()
    priority: int = NORMAL_PRIORITY  # 1 is the highest
    staff: int = 1
    caregiver: str | None = None
    preferred_caregiver: str | None = None
    excluded_caregivers: frozenset[str] = frozenset()
    name: str = ""
    address: str = ""
    phone: str = ""
    notes: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Break:
    """A rest that must start between `earliest_s` and `latest_s`."""

    duration_s: float
    earliest_s: float
    latest_s: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Caregiver:
    """Someone on the roster. With `lat` and `lon`, their day starts and ends at home."""

    caregiver_id: str
    name: str = ""
    shift_start_s: float = 8 * 3600
    shift_end_s: float = 16 * 3600
    weekdays: frozenset[int] = frozenset()  # Monday is 0; none means every working day
    weekdays_off: frozenset[int] = frozenset()
    dates_off: frozenset[dt.date] = frozenset()
    skills: frozenset[str] = frozenset()
    capacity: float = math.inf
    max_visits: int | None = None
    rest: Break | None = None
    lat: float | None = None
    lon: float | None = None


def clock(time_s: float) -> str:
    """Seconds after midnight as HH:MM."""
    hours, minutes = divmod(int(time_s // 60), 60)
    return f"{hours:02}:{minutes:02}"
