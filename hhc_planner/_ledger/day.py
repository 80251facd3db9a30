"""One day's state: its plan, with the log and the clock laid over it."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .._care import END_OF_DAY_S, Caregiver, Visit
from .absences import Absences
from .day_log import MADE, Attempt, DayLog, Period
from .plans import Day, Plan, PlanStep, PlanVisit
from .routes import PlanAssignment, RoutesSoFar

# The states of a due visit. On one day, a visit that is not made there is "owed": only its order's
# account can say whether it is too late to make up.
State = Literal["planned", "started", "done", "assumed", "cancelled", "owed", "not_made"]
WhyNot = Literal["missed", "unassigned", "not_there", "moved", "away"]

_NO_PLAN = Plan(created=dt.datetime.min.replace(tzinfo=dt.UTC))


class Booking(NamedTuple):
    """A due visit on one day. It has no team if it was unassigned, or is in no plan."""

    day: dt.date
    visit_id: str
    patient_id: str
    order: str | None  # with `due`, the due visit; None where an earlier release did not say
    due: dt.date | None
    state: State
    why_not: WhyNot | None = None  # of one that is owed, unless nobody was to make it yet
    visit: Visit | None = None  # with the instructions that were sent; None if no plan has it
    team: tuple[str, ...] = ()  # who made it, or was to
    start_s: float | None = None  # as it went once it has begun, and else as planned
    end_s: float | None = None
    attempts: tuple[Attempt, ...] = ()
    moved_to: dt.date | None = None

    @property
    def is_made(self) -> bool:
        return self.state in ("started", "done", "assumed")

    @property
    def counts_as_made(self) -> bool:
        """Whether the visit is made or will be, so that no other day need book it."""
        return self.is_made or self.state == "planned"

    @property
    def was_missed(self) -> bool:
        """Whether a caregiver was to come, and the visit was not made later that day."""
        is_reported = bool(self.attempts) and self.attempts[-1].result == "missed"
        return self.state == "owed" and (is_reported or self.why_not == "not_there")

    @property
    def report(self) -> Attempt | None:
        """The attempt by which the visit was made, with the times that were reported."""
        return self.attempts[-1] if self.attempts and self.attempts[-1].result in MADE else None


@dataclass(frozen=True, kw_only=True)
class DayState:
    """One day at the time `now_s`: the state of each visit, and how far the routes have come."""

    day: Day
    now_s: float
    log: DayLog
    bookings: Mapping[str, Booking]  # by visit id
    steps: Mapping[str, Sequence[PlanStep]]  # those that have begun, by caregiver id
    away: Mapping[str, Sequence[Period]]  # by patient id, the parts of the day without visits
    # By caregiver id, the visits that were not assumed because the roster no longer has them.
    off_the_roster: Mapping[str, Sequence[str]]
    out_of_time: Collection[str]  # the visits that an overrun has pushed beyond the shift

    def made_ids(self) -> set[str]:
        """The ids of the visits that have begun, in a route or not."""
        return {visit_id for visit_id, booking in self.bookings.items() if booking.is_made}

    def is_called_off(self, visit_id: str) -> bool:
        """Whether the visit is no longer to be made on this day."""
        booking, last = self.bookings.get(visit_id), self.log.outcomes.get(visit_id)
        if last and (
            last.result == "cancelled" or (last.result, last.retry) == ("missed", "later")
        ):
            return True
        return booking is not None and booking.why_not == "moved"


def replay_day(
    day: Day, now_s: float, absences: Absences, roster: Mapping[str, Caregiver] | None = None
) -> DayState:
    """Work out how the day stands at `now_s`. `RoutesSoFar` says what `roster` is for."""
    away, leave = absences.patients_on(day.date), absences.leave_on(day.date)
    if 0 < now_s < END_OF_DAY_S or roster is not None:
        return _DayReplay(day, now_s, away, leave, roster).state()
    # The clock does not change a day that is over or has not begun, so its state is kept.
    known = now_s, tuple(away.items()), tuple(leave.items())
    if (state := day.replays.get(known)) is None:
        state = day.replays[known] = _DayReplay(day, now_s, away, leave, None).state()
    assert isinstance(state, DayState)
    return state


class _DayReplay:
    """Gives each visit of one day its state, from the plan, the log and the routes so far."""

    def __init__(
        self,
        day: Day,
        now_s: float,
        away: Mapping[str, Sequence[Period]],
        leave: Mapping[str, Sequence[Period]],
        roster: Mapping[str, Caregiver] | None,
    ) -> None:
        self._day, self._now_s, self._away = day, now_s, away
        self._plan, self._log = day.plan or _NO_PLAN, DayLog(day, leave)
        self._not_home = set(self._visits_of_those_away()) - self._log.with_result(*MADE)
        called_off = self._not_home | self._log.moved_to.keys()
        self._routes = RoutesSoFar(self._plan, self._log, now_s, called_off, roster)

    def state(self) -> DayState:
        bookings = {v: self._booking(v) for v in {**self._plan.visits, **self._log.named}}
        off_the_roster: dict[str, list[str]] = {}
        for visit_id, (step, team) in self._routes.planned.items():
            if bookings[visit_id].why_not == "not_there" and step.start_s < self._now_s:
                for who in team:
                    if not self._routes.is_on_roster(who, step.start_s):
                        off_the_roster.setdefault(who, []).append(visit_id)
        return DayState(
            day=self._day,
            now_s=self._now_s,
            log=self._log,
            bookings=bookings,
            steps=self._routes.steps,
            away=self._away,
            off_the_roster=off_the_roster,
            out_of_time=self._routes.out_of_time,
        )

    def _visits_of_those_away(self) -> Iterator[str]:
        """The ids of the visits that fall in their patient's stay away.

        An unassigned visit has no time, so it counts if its window closes during the stay.
        """
        if not self._away:
            return
        steps = (step for route in self._plan.routes.values() for step in route.steps)
        starts_s = {step.visit_id: step.start_s for step in steps}
        for visit_id, (visit, *_) in self._plan.visits.items():
            start_s = starts_s.get(visit_id, visit.latest_s)
            if any(a <= start_s < b for a, b in self._away.get(visit.patient_id, ())):
                yield visit_id

    def _booking(self, visit_id: str) -> Booking:
        """Put together what the plan, the routes so far and the log say of one visit."""
        sent, named = self._plan.visits.get(visit_id), self._log.named.get(visit_id)
        planned = self._routes.planned.get(visit_id)
        step, team = self._routes.begun.get(visit_id) or planned or (None, ())
        last = self._log.outcomes.get(visit_id)
        if last and (by := last.caregiver_id) and by not in team:
            team = (by, *team[1:])
        state, why_not = self._state(visit_id, sent, planned)
        # An event that names the due visit is later than the plan, or agrees with it.
        names = named if named and (named.due or not sent) else sent
        assert names is not None
        return Booking(
            day=self._day.date,
            visit_id=visit_id,
            patient_id=(names.visit if isinstance(names, PlanVisit) else names).patient_id,
            order=names.order,
            due=names.due,
            state=state,
            why_not=why_not,
            visit=sent.visit if sent else None,
            team=team,
            start_s=step.start_s if step else None,
            end_s=step.end_s if step else None,
            attempts=self._attempts(visit_id, planned) if named else (),
            moved_to=self._log.moved_to.get(visit_id),
        )

    def _state(
        self, visit_id: str, sent: PlanVisit | None, planned: PlanAssignment | None
    ) -> tuple[State, WhyNot | None]:
        """A visit's state. A report goes first, then what can be assumed, then the plan."""
        last = self._log.outcomes.get(visit_id)
        if last and last.result == "started":  # once the day is over, nobody has confirmed its end
            return "started" if self._now_s < END_OF_DAY_S else "assumed", None
        if last and last.result == "done":
            return "done", None
        if last and last.result == "cancelled":
            return "cancelled", None
        if visit_id in self._routes.begun:
            return "assumed", None
        if self._plan.is_made_afterwards and visit_id not in self._log.named:
            return "owed", None  # Its report has been undone, and nobody was ever sent to it.
        why_not = self._why_not(visit_id, sent, planned)
        return "planned" if planned and not why_not else "owed", why_not

    def _why_not(
        self, visit_id: str, sent: PlanVisit | None, planned: PlanAssignment | None
    ) -> WhyNot | None:
        """Why a visit that has not begun will not be made today, or None if it still may be."""
        attempts = self._log.attempts.get(visit_id)
        if visit_id in self._log.moved_to:
            return "moved"
        if visit_id in self._log.outcomes:
            return "missed"
        if visit_id in self._not_home:
            return "away"
        if planned is None:
            was_missed = attempts and attempts[-1].result == "missed"
            return "missed" if was_missed else "unassigned" if sent else None
        step, team = planned
        is_to_come = step.start_s >= self._now_s or visit_id in self._routes.held_up
        is_to_come &= self._now_s < END_OF_DAY_S and not step.backdated
        is_to_come &= visit_id not in self._routes.out_of_time
        start_s = max(step.start_s, self._now_s)
        # A delay puts a visit off, where an absence or leave takes its caregiver away.
        off = (period for who in team for period in self._log.time_off(who))
        return None if is_to_come and not any(a <= start_s < b for a, b in off) else "not_there"

    def _attempts(self, visit_id: str, planned: PlanAssignment | None) -> tuple[Attempt, ...]:
        """A visit's attempts, each with the caregiver and time that were planned for it."""
        booked = (min(planned.team), planned.step.start_s) if planned else (None, None)
        attempts = []
        for attempt in self._log.attempts.get(visit_id, ()):
            who, start_s = self._plan.taken_off.get((visit_id, attempt.entry), booked)
            attempts.append(attempt._replace(planned_caregiver_id=who, planned_s=start_s))
        return tuple(attempts)
