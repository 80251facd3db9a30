"""plan.json: the stored record of a day. The exports are made from it and the roads.

Every later release must open what this one wrote, so a new field needs a default.
"""

import datetime as dt
import gzip
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal
from zoneinfo import ZoneInfo

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, ValidationError, model_validator

from hhc_planner import InputError, _messages
from hhc_planner._ledger import Retry
from jobs.messages.catalogue import Message

from .clock import DayClock
from .learnt_record import LearntRecord
from .order_record import CalendarRecord, OrderRecord

PLAN_FILE = "plan.json"

StoredOutcome = Literal["planned", "assumed", "started", "done", "missed", "cancelled", "moved"]
ChangeKind = Literal["new", "cancelled", "moved", "retimed", "unassigned", "edited", "done"]
UNREAD_ABSENCE = "unread_absence"  # the code of a warning that needs a decision
MADE_AFTERWARDS = "made_afterwards"  # the code of the warning on a day that was caught up


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, populate_by_name=True, serialize_by_alias=True)


class _Worded(_Record):
    """A record with an English sentence, whose code and values are kept for other languages."""

    wording: dict[str, Any] | None = None

    @model_validator(mode="before")
    @classmethod
    def _keep_the_code(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for sentence in (given.get("message"), given.get("detail")):
                if isinstance(sentence, _messages.Message):
                    return given | {"wording": sentence.as_json()}
        return given

    def _as_message(self, english: str) -> str:
        """The sentence as a `Message`, or in English if this release does not know its code."""
        try:
            return Message.from_json(self.wording) if self.wording else english
        except (LookupError, ValueError):  # another release wrote it
            return english


class Site(_Record):
    """The centre, or a caregiver's home."""

    name: str = ""
    lat: float
    lon: float


class WindowRecord(_Record):
    earliest: AwareDatetime
    latest: AwareDatetime


class VisitRecord(_Record):
    """What the patients table said. Of a rejected row, only the ids and name may be known."""

    visit_id: str
    patient_id: str
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    earliest: AwareDatetime | None = None
    latest: AwareDatetime | None = None
    duration_min: float | None = None
    learnt_min: float | None = None  # what was allowed for it instead, with `learn_times`
    demand: float = 0
    skills: list[str] = []
    priority: int | None = None
    staff: int = 1
    required_caregiver: str | None = None
    address: str = ""
    phone: str = ""
    notes: str = ""
    windows: list[WindowRecord] = []  # where there are several
    after: str | None = None  # the visit that it is linked to
    gap_min: float | None = None  # from that visit's start to this one's, at least
    gap_max_min: float | None = None
    id_is_generated: bool | None = None  # from the order of the rows; None where unknown
    care: str = ""
    same_caregiver: bool | None = None  # as the visit that it is linked to
    needs_after: bool = False
    order: str | None = None  # the key of its order, which with `due` names the due visit
    due: dt.date | None = None


class StopRecord(VisitRecord):
    """A visit on a route, with its times."""

    lat: float
    lon: float
    arrival: AwareDatetime
    start: AwareDatetime
    end: AwareDatetime
    travel_min: float  # the leg that leads here; it ends at `arrival`
    travel_km: float | None = None  # unknown without roads
    waiting_min: float = 0  # idle time since the last stop, less buffer and break
    slack_min: float | None = None  # from `start` to `latest`; None without a `latest`
    partner_id: str | None = None  # the other caregiver of a two-person visit
    familiar: bool | None = None  # None where the patient has no familiar caregiver
    outcome: StoredOutcome = "planned"  # as it stood at the plan's `now`
    made_by: str | None = None  # where someone else is recorded to have made it
    pinned_caregiver: bool = False
    pinned_start: bool = False
    late_min: float = 0  # how long after its window it starts
    on_time_chance: float | None = None  # from 0 to 1
    expected_from: AwareDatetime | None = None  # the range of its start, to tell the patient
    expected_until: AwareDatetime | None = None


class StepRecord(_Record):
    """One thing that a caregiver does. Its place is where it happens, or where a drive ends."""

    kind: Literal["drive", "visit", "break", "busy"]
    start: AwareDatetime
    end: AwareDatetime
    place: str  # "centre", a patient's id, or "caregiver:<id>" for a home
    lat: float
    lon: float
    visit_id: str | None = None  # of a visit
    travel_km: float | None = None  # of a drive; unknown without roads
    matrix_min: float | None = None  # of a drive: door to door without traffic, whatever it took
    off_duty: bool = False  # of a busy step: the gap in a split shift
    backdated: bool = False  # published only after its time, so it is not assumed to have happened


class BreakRecord(_Record):
    start: AwareDatetime
    end: AwareDatetime


class CaregiverRecord(_Record):
    caregiver_id: str
    name: str = ""
    shift_start: AwareDatetime
    shift_end: AwareDatetime


class RouteRecord(_Record):
    caregiver_id: str
    name: str = ""
    home: Site | None = None  # None: starts and ends at the centre
    shift_start: AwareDatetime
    shift_end: AwareDatetime
    depart: AwareDatetime
    return_: AwareDatetime = Field(alias="return")
    return_travel_min: float
    return_travel_km: float | None = None
    completion_min: float = 0  # from the shift start to the return
    travel_min: float = 0
    travel_km: float | None = None
    waiting_min: float = 0  # with the time at the base before a late departure
    care_min: float = 0
    stops: list[StopRecord]
    breaks: list[BreakRecord] = []  # a short route has its break before or after it
    steps: list[StepRecord] = []  # the whole day in order; the fields above sum them up
    # With care, travel and waiting, these three add up to completion.
    break_min: float = 0
    buffer_min: float = 0
    busy_min: float = 0
    vehicle: str | None = None
    overtime_min: float = 0
    on_time_chance: float | None = None  # of being back by the shift's end


class UnassignedRecord(VisitRecord, _Worded):
    reason: str
    detail: str

    @property
    def text(self) -> str:
        """`detail`, as a `Message` where its code is known."""
        return self._as_message(self.detail)


class OffRouteRecord(VisitRecord):
    """A miss, a cancellation, a move or a visit made outside the routes, which no stop shows.

    A missed visit also stands in a route or among the unassigned, unless it left the day.
    """

    outcome: StoredOutcome
    caregiver_id: str | None = None  # who made it, or was to
    start: AwareDatetime | None = None  # when it was made, or was to be
    reason: str = ""  # the coordinator's words
    log_entry: int | None = None
    retry: Retry = "today"  # of a miss
    moved_to: dt.date | None = None

    @property
    def is_final(self) -> bool:
        """Whether the day has nothing more to do for the visit."""
        return self.outcome != "missed" or self.retry == "later"


class OverdueRecord(_Record):
    """A visit that was owed from an earlier day when this plan was made."""

    visit_id: str
    patient_id: str
    due: dt.date
    name: str = ""
    skills: list[str] = []
    notes: str = ""
    care: str = ""


class BookingRecord(_Record):
    """Who was to make a visit and when, on one side of a change."""

    caregiver_ids: list[str]  # none: unassigned
    start: AwareDatetime | None = None


class ChangeRecord(_Record):
    """How a visit differs from the revision before."""

    visit_id: str
    patient_id: str
    name: str = ""
    care: str = ""
    kind: ChangeKind
    before: BookingRecord | None = None  # None: it was not in the plan
    after: BookingRecord | None = None  # None: it is no longer in the plan
    edited: list[str] = []  # the fields of `VisitRecord` that differ, or "linked_visit"


class Renaming(_Record):
    """A visit that gave up its id, by which the care log may still know it."""

    old: str
    patient_id: str
    new: str
    last_entry: int | None = None  # the log's last entry to use the old id; None if all do


class TotalsRecord(_Record):
    caregivers: int
    visits: int  # served; a two-person visit counts once
    unassigned: int
    completion_min: float
    travel_min: float
    waiting_min: float
    care_min: float = 0
    travel_km: float | None = None
    on_duty: int = 0
    repeat_visits: int = 0  # served visits whose patient has a familiar caregiver
    familiar_visits: int = 0  # those of them that such a caregiver attends
    work_spread_min: float = 0  # care + travel: the busiest caregiver's less the least busy's
    break_min: float = 0
    buffer_min: float = 0
    busy_min: float = 0


class Notice(_Worded):
    """Something that the coordinator should know. `code` says of what kind."""

    code: str
    message: str

    @property
    def text(self) -> str:
        """`message`, as a `Message` where its code is known."""
        return self._as_message(self.message)


class SolverRecord(_Record):
    algorithm: str
    objective: str
    seed: int
    workers: int
    iterations: int
    bound_min: float | None = None
    proved_optimal: bool = False


class PlanRecord(_Record):
    """The whole of plan.json."""

    format: Literal[1] = 1
    date: dt.date
    timezone: str
    created: AwareDatetime
    centre: Site
    roads: Literal["openstreetmap", "schematic", "none"]  # "none": legs are straight lines
    parking_min: float = 0  # the part of each drive that traffic does not slow
    speeds: str = ""  # a checksum of the other settings that each `matrix_min` comes from
    learnt: LearntRecord | None = None  # None without `learn_times`
    solver: SolverRecord
    absent: list[str] = []  # caregivers whom `replan` took off this day
    # Everyone on duty in this revision or an earlier one. A later revision only adds to its end.
    roster: list[CaregiverRecord] = []
    totals: TotalsRecord
    routes: list[RouteRecord]
    unassigned: list[UnassignedRecord]
    warnings: list[Notice] = []
    rejected_rows: int = 0  # in both tables together
    overdue: list[OverdueRecord] = []
    orders: list[OrderRecord] | None = None  # the patients table; the first release kept none
    calendar: CalendarRecord | None = None  # as it stood, for the weeks around this day
    off_route: list[OffRouteRecord] = []
    revision: int = 1  # rises when a visit, a break or a busy time changes
    changes: list[ChangeRecord] = []  # since the revision before
    breaks_changed: list[str] = []  # the caregivers whose break or busy times have changed since
    colours: dict[str, int] = {}  # by caregiver id, a place in the palette, handed on day by day
    now: AwareDatetime | None = None  # planned from then on; None for the whole day
    log_entry: int = 0  # the care log's last entry when it was planned
    unseen_entries: list[int] = []  # earlier entries, logged while it was being planned
    renamed: list[Renaming] = []
    table_rows: dict[str, int] = {}  # how many rows each table had
    ids_are_private: bool = False  # the ids are citizen ids, which logs and alerts only count

    @property
    def clock(self) -> DayClock:
        return DayClock(self.date, ZoneInfo(self.timezone))

    def stops(self) -> dict[str, StopRecord]:
        """The stops by visit id. A two-person visit has one of its two stops here."""
        return {stop.visit_id: stop for route in self.routes for stop in route.stops}

    @property
    def is_made_afterwards(self) -> bool:
        """Whether the plan only records a past day's visits, so that nobody was sent by it."""
        return any(notice.code == MADE_AFTERWARDS for notice in self.warnings)

    @property
    def needs_attention(self) -> bool:
        return bool(self.unassigned or self.rejected_rows or self.unread_absences)

    @property
    def unread_absences(self) -> list[Notice]:
        return [notice for notice in self.warnings if notice.code == UNREAD_ABSENCE]


def total_km(kilometres: Iterable[float | None]) -> float | None:
    """The sum of some legs, which is unknown if any of them is."""
    parts = list(kilometres)
    return None if None in parts else round(sum(part or 0 for part in parts), 3)


def read_plan(path: Path) -> PlanRecord:
    """Read a plan.json, plain or gzipped, as it was stored. Raises InputError if it cannot."""
    try:
        content = path.read_bytes()
        return PlanRecord.model_validate_json(
            gzip.decompress(content) if path.suffix == ".gz" else content
        )
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(Message("plans.damaged", file=str(path), why=str(error))) from error
    except OSError as error:
        raise InputError(Message("plans.unreadable", file=str(path), why=error.strerror)) from error
    except ValidationError as error:
        first = error.errors()[0]
        why = f"{'.'.join(map(str, first['loc'])) or 'the file'}: {first['msg']}"
        raise InputError(Message("plans.damaged", file=str(path), why=why)) from error


def write_plan(plan: PlanRecord, path: Path) -> None:
    path.write_text(plan.model_dump_json(indent=1) + "\n", encoding="utf-8")
