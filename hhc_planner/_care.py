"""Visits and caregivers. Clock times are seconds after local midnight."""

import datetime as dt
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import Literal, NamedTuple

from ._errors import InputError
from ._recurrence import EVERY_WORKING_DAY, DateRange, Recurrence
from ._validation import freeze_sets, require_numbers

DAY_S = 86_400  # the length of a day
END_OF_DAY_S = DAY_S  # the clock time 24:00
NO_DEADLINE_S = DAY_S  # the `latest_s` of a visit that may start however late in the day
NORMAL_PRIORITY = 3

Result = Literal["started", "done", "missed", "cancelled"]  # what can be reported of a visit


class Window(NamedTuple):
    """A range in which a visit may start."""

    earliest_s: float
    latest_s: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Link:
    """A tie between a visit and the visit `after`, which holds on the days when both are made.

    Gaps run from that visit's start to this one's. Without `gap_s`, this one starts after that one
    ends, unless `gap_max_s` is too short for that.
    """

    after: str
    gap_s: float | None = None
    gap_max_s: float | None = None
    same_caregiver: bool | None = None  # False: someone else; None: anyone
    needs_after: bool = False  # this visit is made only if the visit `after` is

    def __post_init__(self) -> None:
        subject = f"The link to visit {self.after}"
        if self.gap_s is not None:
            require_numbers(self, subject, "gap_s", least=0)
        if self.gap_max_s is not None:
            require_numbers(self, subject, "gap_max_s", least=self.gap_s or 0, finite=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Visit:
    """One need for care.

    It must start between `earliest_s` and `latest_s` and, if there are `windows`, in one of them.
    """

    visit_id: str
    patient_id: str
    duration_s: float
    lat: float = 0.0
    lon: float = 0.0
    earliest_s: float = 0
    latest_s: float = NO_DEADLINE_S
    recurrence: Recurrence = EVERY_WORKING_DAY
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
    care: str = ""  # what to do at the visit
    notes: str = ""
    windows: tuple[Window, ...] = ()  # where it has several; they are in order and apart
    link: Link | None = None
    late_s: float | None = None  # how late it may start; None leaves that to `Rules.late_s`
    # The id was made up from the order of the table's rows, so it shifts when one is deleted.
    _id_is_generated: bool = field(default=False, compare=False)
    _table_s: float | None = None  # the ordered length, where `duration_s` is a learnt one

    def __post_init__(self) -> None:
        subject = f"Visit {self.visit_id}"
        if self.staff not in (1, 2):
            raise InputError(f"{subject}: staff is {self.staff!r}. Give 1 or 2.")
        require_numbers(self, subject, "duration_s", "demand", least=0)
        require_numbers(self, subject, "earliest_s", "latest_s", "priority", finite=False)
        if self.late_s is not None:
            require_numbers(self, subject, "late_s", least=0, finite=False)
        freeze_sets(self, subject, "skills", "excluded_caregivers")
        if self.windows != ():
            object.__setattr__(self, "windows", _in_order(subject, self.windows))

    @property
    def due_s(self) -> float:
        """The time at which the visit's last window closes. A start after this is late."""
        closes_s = (close_s for open_s, close_s in self.windows if open_s <= self.latest_s)
        return min(self.latest_s, max(closes_s, default=math.inf))


def _in_order(subject: str, windows: Sequence[Window]) -> tuple[Window, ...]:
    """The pairs as `Window`s. Raises InputError unless they are in order and apart."""
    with suppress(TypeError):
        pairs = tuple(Window(*window) for window in windows)
        if all(sooner <= later for sooner, later in pairwise(chain(*pairs))):
            return pairs
    raise InputError(f"{subject}: give windows as (earliest_s, latest_s), in order and apart.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Break:
    """A rest that must start between `earliest_s` and `latest_s`."""

    duration_s: float
    earliest_s: float
    latest_s: float

    def __post_init__(self) -> None:
        require_numbers(self, "A break", "duration_s", least=0)
        require_numbers(self, "A break", "earliest_s", "latest_s", finite=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Busy:
    """Time in a shift that is not for visits, on `weekdays` or `date`; with neither, every day.

    It is spent at the centre, or, if `off_duty`, at the caregiver's own base: that is the gap in
    a split shift, which does not count towards completion.
    """

    start_s: float
    end_s: float
    weekdays: frozenset[int] = frozenset()
    date: dt.date | None = None
    off_duty: bool = False
    _pattern: Recurrence | None = None  # the weeks in which it holds, if not in all

    def __post_init__(self) -> None:
        require_numbers(self, "A busy time", "start_s")
        require_numbers(self, "A busy time", "end_s", least=self.start_s)


@dataclass(frozen=True, slots=True, kw_only=True)
class Shift:
    """Hours of work on `weekdays` or `dates`; with neither, on every working day."""

    start_s: float
    end_s: float
    weekdays: frozenset[int] = frozenset()
    dates: frozenset[dt.date] = frozenset()
    rest: Break | None = None
    start_date: dt.date | None = None  # a rotating shift holds only between these
    end_date: dt.date | None = None
    pattern: Recurrence | None = None  # the weeks in which it holds, if not in all


@dataclass(frozen=True, slots=True, kw_only=True)
class Caregiver:
    """Someone on the roster. With `lat` and `lon`, their day starts and ends at home.

    `Calendar.on_duty` gives the caregiver of one day, whom a `Problem` takes: the shifts have
    become that day's hours and break, and `busy` holds that day's times alone, in order.
    """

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
    vehicle: str | None = None  # a key of `Problem.travel_by_vehicle`; None for the usual one
    busy: tuple[Busy, ...] = ()
    _shifts: tuple[Shift, ...] = ()  # every shift, where they differ by day or are split
    _hours_off: tuple[Busy, ...] = ()  # leave for a part of a day, which shortens its shift
    _open_leave: tuple[DateRange, ...] = ()  # leave that has no first day or no last
    on_closed_days: bool = False
    start_date: dt.date | None = None  # the first and the last day on the roster
    end_date: dt.date | None = None
    _leaves_s: float = math.inf  # an absence begins then, so no overtime may run past it

    def __post_init__(self) -> None:
        subject = f"Caregiver {self.caregiver_id}"
        require_numbers(self, subject, "shift_start_s", "shift_end_s")
        require_numbers(self, subject, "capacity", least=0, finite=False)
        if self.max_visits is not None:
            require_numbers(self, subject, "max_visits", least=0, finite=False)
        freeze_sets(self, subject, "skills")
        object.__setattr__(self, "busy", tuple(self.busy))


def clock(time_s: float) -> str:
    """Write seconds after midnight as HH:MM."""
    hours, minutes = divmod(int(time_s // 60), 60)
    return f"{hours:02}:{minutes:02}"
