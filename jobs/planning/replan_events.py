"""From what a replan is asked for to the events that say it in the care log."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hhc_planner import Caregiver, InputError
from hhc_planner._ledger import (
    Absence,
    DatedEvent,
    DayLog,
    DayState,
    Delay,
    Event,
    Pin,
    Release,
    Return,
)
from jobs.messages.catalogue import Message

from .request_events import RequestEvents
from .requests import Requests


def events_of(
    requests: Requests,
    events: RequestEvents,
    state: DayState,
    on_duty: Sequence[Caregiver],
    now_s: float,
) -> list[DatedEvent]:
    """Turn a replan's requests into events of the log.

    Raises InputError for an unknown id, or a request that makes no sense on this day.
    """
    date = state.day.date
    assigned = [who for team in requests.assign.values() for who in team]
    for who in (*requests.absent, *requests.back, *requests.late_s, *assigned):
        events.require_caregiver(date, who)
    starts_s = {person.caregiver_id: person.shift_start_s for person in on_duty}
    for who in (*requests.back, *requests.late_s):
        if who not in starts_s:
            raise InputError(Message("requests.not_on_duty", caregiver=who))
    if requests.since_s is not None and not (requests.absent or requests.late_s):
        raise InputError(Message("requests.since_without_absent"))
    of_the_day = [
        *_comings_and_goings(requests, state.log, now_s),
        *(_delay(requests, who, state, starts_s[who], now_s) for who in requests.late_s),
        *_pins(requests, events, date, state.log),
    ]
    reported = [dated for request in requests.reports for dated in events.of(date, request)]
    return [*requests.events, *reported, *((date, event) for event in of_the_day)]


def _comings_and_goings(requests: Requests, log: DayLog, now_s: float) -> Iterator[Event]:
    """The absences and returns that are asked for, less those that the log has already."""
    for who in dict.fromkeys(requests.absent):
        if who in (*requests.back, *requests.late_s):
            raise InputError(Message("requests.absent_and_not", caregiver=who))
        since_s = min(now_s, log.absent_since_s(who))
        since_s = since_s if requests.since_s is None else requests.since_s
        if since_s != log.absent_since_s(who):
            yield Absence(caregiver_id=who, since_s=since_s)
    for who in dict.fromkeys(requests.back):
        if log.absent_since_s(who) < math.inf or log.free_from_s(who) > now_s:
            yield Return(caregiver_id=who, at_s=now_s)


def _delay(
    requests: Requests, who: str, state: DayState, shift_start_s: float, now_s: float
) -> Delay:
    """The delay that makes the caregiver free that much later than they would have been."""
    log, plan, late_s = state.log, state.day.plan, requests.late_s[who]
    if log.absent_since_s(who) <= now_s and who not in requests.back:
        raise InputError(Message("requests.late_but_absent", caregiver=who))
    # With an absence in the same request, `since_s` is that absence's.
    is_backdated = requests.since_s is not None and not requests.absent
    since_s = min(requests.since_s or 0, now_s) if is_backdated else now_s
    steps = plan.routes[who].steps if plan and who in plan.routes else ()
    begun_s = [step.end_s for step in steps if step.start_s < since_s]
    # A delay that was never published, or that is being backdated, is told again and not added to.
    known_s = log.free_from_s(who) if who in log.delays_planned_for and not is_backdated else 0
    free_s = max(since_s, shift_start_s, known_s, *begun_s)
    return Delay(caregiver_id=who, at_s=since_s, until_s=max(free_s + late_s, now_s))


def _pins(requests: Requests, events: RequestEvents, date: dt.date, log: DayLog) -> Iterator[Event]:
    """The releases that are asked for, and then one pin for each visit's caregivers and time."""
    for visit in (events.find(date, name) for name in requests.release):
        if visit.id_on_the_day in log.pins:
            yield Release(visit_id=visit.id_on_the_day, patient_id=visit.patient_id)
    pins: dict[str, Pin] = {}
    for name in dict.fromkeys([*requests.assign, *requests.at_s]):
        visit = events.find(date, name)
        pin = Pin(visit_id=visit.id_on_the_day, patient_id=visit.patient_id)
        team = tuple(dict.fromkeys(requests.assign.get(name, ())))
        asked = replace(pin, caregiver_ids=team, start_s=requests.at_s.get(name))
        pins[pin.visit_id] = pins.get(pin.visit_id, pin).updated_by(asked)
    yield from pins.values()
