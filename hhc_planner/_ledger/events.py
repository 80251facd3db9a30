"""What the care log holds: what happened, and what the coordinator decided.

Events are stored field by field, so a field keeps its name and a new one needs a default. Each is
logged for a day, and its times are seconds after that day's midnight.
"""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from .._care import END_OF_DAY_S, NO_DEADLINE_S, NORMAL_PRIORITY, Result

Retry = Literal["today", "later"]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What became of a visit on this day.

    `order` and `due` name the due visit. They may be left out for a visit of the day's plan.
    """

    visit_id: str
    patient_id: str
    outcome: Result
    start_s: float | None = None
    end_s: float | None = None
    caregiver_id: str | None = None
    reason: str = ""
    retry: Retry = "today"  # of a miss
    order: str | None = None
    due: dt.date | None = None
    kind: Literal["outcome"] = "outcome"


@dataclass(frozen=True, kw_only=True)
class Move:
    """The visit of `order` that fell due on `due` is to be made on the day `to`.

    It is logged for each day that it touches, under the id that the visit has on that day. A day
    can then be replayed from its own events.
    """

    visit_id: str
    patient_id: str
    order: str
    due: dt.date
    to: dt.date
    kind: Literal["move"] = "move"


@dataclass(frozen=True, kw_only=True)
class Extra:
    """One more visit of `order`. It follows that order's row, except in what is given here.

    If it is `instead` of another, a `Move` beside it brings that due visit to this day.
    """

    visit_id: str
    patient_id: str
    order: str
    instead: bool = False
    duration_s: float | None = None
    earliest_s: float | None = None
    latest_s: float | None = None
    priority: int | None = None
    notes: str = ""  # added to the row's
    kind: Literal["extra"] = "extra"


@dataclass(frozen=True, kw_only=True)
class OneOffVisit:
    """A visit that is of no order. Its fields are those of a `Visit`."""

    visit_id: str
    patient_id: str
    duration_s: float
    lat: float
    lon: float
    earliest_s: float = 0
    latest_s: float = NO_DEADLINE_S
    skills: tuple[str, ...] = ()
    priority: int = NORMAL_PRIORITY
    staff: int = 1
    name: str = ""
    address: str = ""
    phone: str = ""
    notes: str = ""
    is_new_patient: bool = False  # then it counts towards the row that they are given later
    kind: Literal["one_off_visit"] = "one_off_visit"


@dataclass(frozen=True, kw_only=True)
class Away:
    """The patient gets no visits from `since_s` on: through the day `last`, or until `Home`."""

    patient_id: str
    since_s: float = 0
    last: dt.date | None = None
    kind: Literal["away"] = "away"


@dataclass(frozen=True, kw_only=True)
class Ended:
    """The patient has died, moved or been discharged, so nothing is owed to them any more."""

    patient_id: str
    since_s: float = 0
    reason: str = ""
    kind: Literal["ended"] = "ended"


@dataclass(frozen=True, kw_only=True)
class Home:
    """The patient gets visits again from `at_s` on, after `Away` or `Ended`."""

    patient_id: str
    at_s: float = 0
    kind: Literal["home"] = "home"


@dataclass(frozen=True, kw_only=True)
class CorrectedHome:
    """A patient's true position. It holds for as long as the table gives the wrong one."""

    patient_id: str
    lat: float
    lon: float
    table_lat: float
    table_lon: float
    kind: Literal["corrected_home"] = "corrected_home"


@dataclass(frozen=True, kw_only=True)
class Leave:
    """The caregiver is off between these times on each day from this one to `last`."""

    caregiver_id: str
    last: dt.date
    start_s: float = 0
    end_s: float = END_OF_DAY_S
    kind: Literal["leave"] = "leave"


@dataclass(frozen=True, kw_only=True)
class Absence:
    """The caregiver is off for the rest of this day, or until a `Return`."""

    caregiver_id: str
    since_s: float
    kind: Literal["absent"] = "absent"


@dataclass(frozen=True, kw_only=True)
class Return:
    """The caregiver is back at work from `at_s` on, which ends an `Absence` or a `Delay`."""

    caregiver_id: str
    at_s: float
    kind: Literal["back"] = "back"


@dataclass(frozen=True, kw_only=True)
class Delay:
    """The caregiver begins nothing new from `at_s` until `until_s`."""

    caregiver_id: str
    at_s: float
    until_s: float
    kind: Literal["late"] = "late"


@dataclass(frozen=True, kw_only=True)
class Pin:
    """Who makes a visit, or when. What it leaves open stays as earlier pins set it."""

    visit_id: str
    patient_id: str
    caregiver_ids: tuple[str, ...] = ()
    start_s: float | None = None
    kind: Literal["pin"] = "pin"

    def updated_by(self, later: "Pin") -> "Pin":
        start_s = self.start_s if later.start_s is None else later.start_s
        return replace(
            later, caregiver_ids=later.caregiver_ids or self.caregiver_ids, start_s=start_s
        )


@dataclass(frozen=True, kw_only=True)
class Release:
    """The visit is no longer pinned."""

    visit_id: str
    patient_id: str
    kind: Literal["release"] = "release"


@dataclass(frozen=True, kw_only=True)
class FreshStart:
    """The whole day was planned anew, without its absences, delays and pins."""

    kind: Literal["fresh_start"] = "fresh_start"


WhyReported = Literal[
    "position", "revoked", "other_day", "cancelled", "moved", "not_theirs", "made_already",
    "missed_already", "missed_since", "other_times", "patient_away", "caregiver_off",
    "delay_overtaken", "taken_back", "retry",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class PhoneReport:
    """A tap that is put to the coordinator. It changes no state by itself.

    One that `counts` meanwhile has an `Outcome` beside it in the same entry.
    """

    visit_id: str
    patient_id: str
    caregiver_id: str
    says: Literal["started", "done", "missed", "late", "home"]
    why: WhyReported
    counts: bool = False
    start_s: float | None = None
    end_s: float | None = None
    made_on: dt.date | None = None  # the day of those times, if it is not this one
    reason: str = ""
    minutes: int | None = None  # of a delay
    lat: float | None = None  # of a home
    lon: float | None = None
    accuracy_m: float | None = None
    kind: Literal["phone_report"] = "phone_report"


@dataclass(frozen=True, kw_only=True)
class ReportAnswer:
    """The coordinator has dealt with some `PhoneReport`s. What follows is logged beside it."""

    reports: tuple[int, ...]  # the numbers of their entries
    patient_id: str
    is_accepted: bool
    kind: Literal["report_answer"] = "report_answer"


VisitEvent = Outcome | Move | Extra | Pin | Release | PhoneReport
StayEvent = Away | Ended | Home
PatientEvent = StayEvent | CorrectedHome
CaregiverEvent = Leave | Absence | Return | Delay
Event = VisitEvent | OneOffVisit | PatientEvent | CaregiverEvent | FreshStart | ReportAnswer
StayOrLeave = StayEvent | Leave  # These bear on the days after their own as well.
DatedEvent = tuple[dt.date, Event]


class Author(NamedTuple):
    """Where an entry of the log was made. That is unknown for entries of the log's format 1."""

    source: Literal["command", "desk", "phone", "unknown"]
    caregiver_id: str | None = None  # whose phone it was


COMMAND, DESK, UNKNOWN = Author("command"), Author("desk"), Author("unknown")


class LoggedEvent(NamedTuple):
    """An event, with the log's entry that holds it."""

    entry: int  # the number of the log's entry; later ones are higher
    event: Event
    author: Author = UNKNOWN
    logged: dt.datetime | None = None
