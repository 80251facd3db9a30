"""One day's events, summed up as what holds now."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._care import Result
from .events import (
    Absence,
    Author,
    Delay,
    Event,
    FreshStart,
    LoggedEvent,
    Move,
    Outcome,
    Pin,
    Release,
    Retry,
    Return,
)
from .plans import Day

MADE: tuple[Result, ...] = ("started", "done")  # these say that the caregiver got in


class Period(NamedTuple):
    start_s: float
    end_s: float


class Attempt(NamedTuple):
    """What happened at the door, as it was reported. A start and its finish are one attempt."""

    result: Result
    caregiver_id: str | None
    start_s: float | None
    end_s: float | None
    reason: str
    retry: Retry
    entry: int
    author: Author
    logged: dt.datetime | None
    # Who had been sent and for when, which stays known after the visit is booked anew.
    planned_caregiver_id: str | None = None
    planned_s: float | None = None


class DayLog:
    """What holds after all of one day's events: outcomes, moves, pins, absences and delays.

    The mappings are by visit id or by caregiver id. `leave` has the hours off on this day.
    """

    def __init__(self, day: Day, leave: Mapping[str, Sequence[Period]]) -> None:
        self.attempts: dict[str, list[Attempt]] = defaultdict(list)
        self.outcomes: dict[str, Attempt] = {}  # the word that stands on the plan's booking
        self.named: dict[str, Outcome | Move] = {}  # the last event that says which visit it is
        self.moved_to: dict[str, dt.date] = {}
        self.pins: dict[str, Pin] = {}
        self.absences: dict[str, list[Period]] = {}  # the last may have no end
        self.delays: dict[str, Delay] = {}
        self.delays_planned_for: set[str] = set()  # whose last delay the plan has
        self.leave = leave
        self._day = day
        for logged in in_order_made(day.events):
            self._note(logged)

    @property
    def has_decisions(self) -> bool:
        return bool(any(self.absences.values()) or self.delays or self.pins)

    def absent_since_s(self, caregiver_id: str) -> float:
        """When the caregiver's open-ended absence begins, or infinity if there is none."""
        periods = self.absences.get(caregiver_id)
        return periods[-1].start_s if periods and periods[-1].end_s == math.inf else math.inf

    def absent_at(self, time_s: float) -> set[str]:
        """The caregivers whose absence has begun by then, and has not been ended."""
        return {who for who in self.absences if self.absent_since_s(who) <= time_s}

    def free_from_s(self, caregiver_id: str) -> float:
        """The end of the caregiver's last delay or absence."""
        ends_s = [end_s for _, end_s in self.absences.get(caregiver_id, ()) if end_s < math.inf]
        delay = self.delays.get(caregiver_id)
        return max([delay.until_s if delay else 0, *ends_s])

    def time_off(self, caregiver_id: str) -> list[Period]:
        return [*self.absences.get(caregiver_id, ()), *self.leave.get(caregiver_id, ())]

    def was_there(self, caregiver_id: str, time_s: float) -> bool:
        """Whether the caregiver can have begun something at that time."""
        delay = self.delays.get(caregiver_id)
        if delay and delay.at_s <= time_s < delay.until_s:
            return False
        return not any(start_s <= time_s < end_s for start_s, end_s in self.time_off(caregiver_id))

    def with_result(self, *results: Result) -> set[str]:
        """The ids of the visits whose standing outcome is one of these."""
        return {visit_id for visit_id, last in self.outcomes.items() if last.result in results}

    def _note(self, logged: LoggedEvent) -> None:
        """Apply one event. It `is_seen` if the day's plan was made with it in the log."""
        event, plan = logged.event, self._day.plan
        is_seen = plan is not None and plan.has_seen(logged.entry)
        if isinstance(event, Outcome | Move) and (event.due or event.visit_id not in self.named):
            self.named[event.visit_id] = event
        match event:
            case Outcome():
                self._note_outcome(logged, event, is_seen)
            case Move():
                self._note_move(event, is_seen)
            case Pin():
                self.pins[event.visit_id] = self.pins.get(event.visit_id, event).updated_by(event)
                self._try_today(event.visit_id, is_seen)
            case Delay(caregiver_id=who):
                self.delays[who] = event
                (self.delays_planned_for.add if is_seen else self.delays_planned_for.discard)(who)
            case _:
                self._note_decision(event)

    def _note_outcome(self, logged: LoggedEvent, event: Outcome, is_seen: bool) -> None:
        """Add an attempt, or correct the last one. After a miss, a new attempt begins."""
        visit_id, attempts = event.visit_id, self.attempts[event.visit_id]
        reported = (event.caregiver_id, event.start_s, event.end_s, event.reason, event.retry)
        attempt = Attempt(event.outcome, *reported, logged.entry, logged.author, logged.logged)
        if attempts and attempts[-1].result != "missed":
            attempt = _continued(attempts.pop(), attempt)
        attempts.append(attempt)
        self.outcomes[visit_id] = attempt
        if attempt.result != "missed":
            self.moved_to.pop(visit_id, None)
            return
        if is_seen and attempt.retry == "today":  # so any booking in the plan is a second try
            del self.outcomes[visit_id]
        if (pin := self.pins.pop(visit_id, None)) and pin.caregiver_ids and event.retry == "today":
            self.pins[visit_id] = replace(pin, start_s=None)

    def _note_move(self, event: Move, is_seen: bool) -> None:
        """Note that a visit leaves this day or comes to it."""
        visit_id = event.visit_id
        last, is_leaving = self.outcomes.get(visit_id), event.to != self._day.date
        if last and (last.result == "cancelled" or (last.result in MADE and is_leaving)):
            del self.outcomes[visit_id], self.attempts[visit_id][-1]  # the move corrects it
        if is_leaving:
            self.moved_to[visit_id] = event.to
            self.pins.pop(visit_id, None)
        else:
            self.moved_to.pop(visit_id, None)
            self._try_today(visit_id, is_seen)

    def _try_today(self, visit_id: str, is_seen: bool) -> None:
        """Note that a visit which was left for another day is wanted today after all."""
        if (last := self.outcomes.get(visit_id)) and last.result == "missed":
            if last.retry == "later" and is_seen:
                del self.outcomes[visit_id]
            else:
                self.outcomes[visit_id] = last._replace(retry="today")

    def _note_decision(self, event: Event) -> None:
        """Apply an absence, a return, an unpinning, or the dropping of all of them."""
        match event:
            case Absence(caregiver_id=who):
                ended = [period for period in self.absences.get(who, ()) if period.end_s < math.inf]
                self.absences[who] = [*ended, Period(event.since_s, math.inf)]
            case Return(caregiver_id=who):
                self.delays.pop(who, None)
                self.absences[who] = [
                    Period(start_s, min(end_s, event.at_s))
                    for start_s, end_s in self.absences.get(who, ())
                    if start_s < event.at_s
                ]
            case Release():
                self.pins.pop(event.visit_id, None)
            case FreshStart():
                self.absences, self.delays, self.pins = {}, {}, {}


def in_order_made(events: Sequence[LoggedEvent]) -> list[LoggedEvent]:
    """Put the taps on each visit in the order of their times, since a phone may deliver late.

    Within a minute, the order of arrival is the better guide.
    """
    places, ordered = defaultdict(list), list(events)
    for place, (_, event, author, _) in enumerate(events):
        if author.source == "phone" and isinstance(event, Outcome):
            time_s = event.start_s if event.end_s is None else event.end_s
            if time_s is not None:
                places[event.visit_id].append((time_s // 60, place))
    for own in places.values():
        for (_, place), (_, taken_from) in zip(own, sorted(own), strict=True):
            ordered[place] = events[taken_from]
    return ordered


def _continued(earlier: Attempt, later: Attempt) -> Attempt:
    """Join two reports of one attempt. The later wins, but keeps times that it does not give."""
    if earlier.result not in MADE or later.result not in MADE:
        return later
    start_s = earlier.start_s if later.start_s is None else later.start_s
    end_s = earlier.end_s if later.end_s is None else later.end_s
    if start_s is not None and end_s is not None and end_s < start_s:
        start_s, end_s = later.start_s, later.end_s
    # A phone may deliver its Start after its Finish.
    last = earlier if (earlier.result, later.result) == ("done", "started") else later
    return last._replace(
        caregiver_id=later.caregiver_id or earlier.caregiver_id,
        start_s=start_s,
        end_s=end_s,
        reason=later.reason or earlier.reason,
    )
