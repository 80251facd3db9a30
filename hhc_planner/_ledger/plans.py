"""What the ledger is told of the stored days. Times are seconds after a day's midnight."""

import datetime as dt
import zlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self

from .._calendar import Calendar
from .._care import END_OF_DAY_S, Caregiver, Visit
from .._recurrence import Recurrence
from .events import LoggedEvent, VisitEvent

Place = tuple[str, float, float]  # an id, a latitude and a longitude


class Now(NamedTuple):
    """A day, and a time in seconds after its midnight."""

    date: dt.date
    time_s: float

    def on(self, day: dt.date) -> float:
        """How far that day has come: 0 before it, and 24:00 after it."""
        return self.time_s if day == self.date else END_OF_DAY_S if day < self.date else 0


class Care(NamedTuple):
    """What a row asks for, as far as that tells it from its patient's other rows."""

    duration_s: int
    earliest_s: float
    latest_s: float
    skills: frozenset[str]
    notes_checksum: int = 0  # 0 for no notes; their words are not kept for ever

    @classmethod
    def of(cls, visit: Visit) -> Self:
        checksum = zlib.crc32((visit.care + visit.notes).encode(errors="replace"))
        window_s = visit.earliest_s, visit.latest_s
        return cls(round(visit.duration_s), *window_s, visit.skills, checksum)


class OrderRow(NamedTuple):
    """A row of the patients table. What could not be read of it is None."""

    visit_id: str
    patient_id: str
    id_is_generated: bool
    care: Care | None
    when: Recurrence | None
    key: str | None = None  # of its order; releases before the ledger stored none


class PlanStep(NamedTuple):
    """One thing that a caregiver does. Its place is where it happens, or where a drive ends."""

    kind: Literal["drive", "visit", "break", "busy"]
    start_s: float
    end_s: float
    place: Place
    visit_id: str | None = None
    off_duty: bool = False
    backdated: bool = False  # it was published only after its time
    matrix_s: float | None = None  # of a drive, without traffic
    is_estimate: bool = False  # a drive that no plan had, so its length is a guess

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s


class PlanRoute(NamedTuple):
    caregiver: Caregiver
    base: Place
    steps: Sequence[PlanStep] = ()


class PlanVisit(NamedTuple):
    """A visit that a plan holds, in a route or not, with the instructions that were sent."""

    visit: Visit
    order: str | None = None  # with `due`, the due visit that it is for
    due: dt.date | None = None
    place: Place | None = None  # None if its row or its position was bad


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What the ledger needs of one day's plan.json."""

    created: dt.datetime
    visits: Mapping[str, PlanVisit] = field(default_factory=dict)
    routes: Mapping[str, PlanRoute] = field(default_factory=dict)  # also of those who stay idle
    rows: Sequence[OrderRow] | None = None  # the patients table then; the first release kept none
    calendar: Calendar | None = None
    moves_from_closed_days: bool = False
    overdue: Sequence[tuple[str, str, dt.date]] = ()  # as listed: visit id, patient id, due date
    # By visit id and entry: who had been sent, and when, to a visit that the entry took off.
    taken_off: Mapping[tuple[str, int], tuple[str | None, float | None]] = field(
        default_factory=dict
    )
    parking_s: float = 0  # the part of each drive's `matrix_s` that is not on the road
    speeds: str = ""  # changes with the settings that the matrix was made from
    is_made_afterwards: bool = False  # from who had made which visits, so nobody followed it
    from_s: float = 0  # what lies before this was past when it was planned
    last_entry: int = 0  # of the log, when it was stored
    unseen_entries: frozenset[int] = frozenset()  # logged while it was being worked out

    def has_seen(self, entry: int) -> bool:
        return entry <= self.last_entry and entry not in self.unseen_entries


@dataclass(frozen=True, eq=False)
class Day:
    """A day's plan, if it has one, and the events in force that were logged for it."""

    date: dt.date
    plan: Plan | None = None
    events: Sequence[LoggedEvent] = ()
    # The states that `replay_day` has kept.
    replays: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def reached_s(self, now: Now) -> float:
        """How far the day has come: the present, or a later time from which it was planned."""
        return max(now.on(self.date), self.plan.from_s if self.plan else 0)

    def with_ids(self, ids: Mapping[str, str]) -> "Day":
        """The same day, with the visits that are keys of `ids` under their new ids."""

        def new(visit_id: str) -> str:
            return ids.get(visit_id, visit_id)

        def new_visit(visit: Visit) -> Visit:
            link = visit.link and replace(visit.link, after=new(visit.link.after))
            return replace(visit, visit_id=new(visit.visit_id), link=link)

        def new_route(route: PlanRoute) -> PlanRoute:
            steps = [s._replace(visit_id=s.visit_id and new(s.visit_id)) for s in route.steps]
            return route._replace(steps=steps)

        def new_event(logged: LoggedEvent) -> LoggedEvent:
            if not isinstance(event := logged.event, VisitEvent):
                return logged
            return logged._replace(event=replace(event, visit_id=new(event.visit_id)))

        if not ids:
            return self
        plan = self.plan and replace(
            self.plan,
            visits={
                new(v): e._replace(visit=new_visit(e.visit)) for v, e in self.plan.visits.items()
            },
            routes={who: new_route(route) for who, route in self.plan.routes.items()},
            taken_off={(new(v), entry): sent for (v, entry), sent in self.plan.taken_off.items()},
        )
        return Day(self.date, plan, list(map(new_event, self.events)))
