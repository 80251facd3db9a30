"""What the coordinator can ask, at the desk or by a command. Times are seconds after midnight.

A visit is named by its id, or by the id of a patient who has just one.
"""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple, Protocol, TypeVar

from hhc_planner import InputError
from hhc_planner._care import Result
from hhc_planner._ledger import (
    COMMAND,
    Author,
    CorrectedHome,
    DatedEvent,
    Leave,
    OneOffVisit,
    ReportAnswer,
    Retry,
)
from jobs.messages.catalogue import Message


@dataclass(frozen=True, kw_only=True)
class Report:
    """What became of a visit, as it is told."""

    visit: str
    outcome: Result
    start_s: float | None = None
    end_s: float | None = None
    caregiver_id: str | None = None
    reason: str = ""
    retry: Retry = "today"  # of a miss
    on: dt.date | None = None  # the day on which it was made, if that was another
    patient_id: str = ""  # where a file gives it beside the visit's id


@dataclass(frozen=True, kw_only=True)
class MoveVisit:
    """One visit is to be made on another day, and its order goes on as it was."""

    visit: str
    to: dt.date


@dataclass(frozen=True, kw_only=True)
class ExtraVisit:
    """One more visit of an order. What is left out stays as the order's row has it."""

    visit: str
    instead: bool = False  # of the visit that is owed, or else of the next
    duration_s: float | None = None
    earliest_s: float | None = None
    latest_s: float | None = None
    priority: int | None = None
    notes: str = ""


@dataclass(frozen=True, kw_only=True)
class GoesAway:
    """The patient gets no visits for a time, as when in hospital.

    Without `since_s`, the stay begins now if the day is today, and else with the day.
    """

    patient_id: str
    since_s: float | None = None
    last: dt.date | None = None


@dataclass(frozen=True, kw_only=True)
class CareEnds:
    """The patient has died, moved or been discharged."""

    patient_id: str
    since_s: float | None = None  # as for `GoesAway`
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class ComesHome:
    """The patient gets visits again."""

    patient_id: str
    since_s: float | None = None  # as for `GoesAway`


# These need no plan, and can be logged with or without planning the day again.
Request = (
    Report | MoveVisit | ExtraVisit | GoesAway | CareEnds | ComesHome
    | Leave | OneOffVisit | CorrectedHome | ReportAnswer
)  # fmt: skip


class DatedRequest(NamedTuple):
    date: dt.date
    request: Request
    place: str = ""  # in a file, for an error to name


@dataclass(frozen=True, kw_only=True)
class Requests:
    """All that one replan is asked for, which becomes one entry of the log."""

    absent: Sequence[str] = ()
    since_s: float | None = None  # of an absence or a delay; by default, now
    back: Sequence[str] = ()
    late_s: Mapping[str, float] = field(default_factory=dict)
    assign: Mapping[str, Sequence[str]] = field(default_factory=dict)
    at_s: Mapping[str, float] = field(default_factory=dict)
    release: Sequence[str] = ()
    reports: Sequence[Request] = ()
    events: Sequence[DatedEvent] = ()  # of any days, and worked out already
    undo: bool = False  # take the day's last entry back, and nothing else
    undo_entry: int | None = None  # or take back all of the entry with this number
    author: Author = COMMAND
    passed_over: frozenset[str] = frozenset()  # who is not to be offered the visit that is added


class HasIds(Protocol):
    @property
    def visit_id(self) -> str: ...
    @property
    def patient_id(self) -> str: ...


Named = TypeVar("Named", bound=HasIds)


def find_visit(name: str, *lists: Iterable[Named]) -> Named:
    """The visit of that id, or that patient's only one, in the first list that has either."""
    known = set[str]()
    for visits in lists:
        by_id = {visit.visit_id: visit for visit in visits}
        own = [visit for visit in by_id.values() if visit.patient_id == name]
        if name in by_id:
            return by_id[name]
        if len(own) > 1:
            ids = [visit.visit_id for visit in own]
            raise InputError(Message("requests.several_visits", patient=name, visits=ids))
        if own:
            return own[0]
        known.update(by_id)
    hint = _hint(name, known, Message("requests.use_a_visit_id"))
    raise InputError(Message("requests.no_such_visit", visit=name, hint=hint))


def require_caregiver(who: str, known: Collection[str]) -> None:
    if who not in known:
        hint = _hint(who, known, Message("requests.use_a_caregiver_id"))
        raise InputError(Message("requests.no_such_caregiver", caregiver=who, hint=hint))


def require_patient(who: str, known: Collection[str]) -> None:
    if who not in known:
        hint = _hint(who, known, Message("requests.use_a_patient_id"))
        raise InputError(Message("requests.no_such_patient", patient=who, hint=hint))


def _hint(name: str, known: Collection[str], otherwise: Message) -> Message:
    alike = [each for each in known if each.casefold() == name.casefold()]
    nearest = alike or get_close_matches(name, sorted(known), n=1)
    return Message("cells.did_you_mean", near=nearest[0]) if nearest else otherwise
