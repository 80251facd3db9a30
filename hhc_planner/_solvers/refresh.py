"""Bringing a route's sums up to date after its stops changed, and judging it by every rule."""

import numpy as np

from .attendance import judge_attendance
from .data import NOBODY, ProblemData
from .jit import Records, inline, kernel
from .spread import Spread, plus, quantile
from .state import State, note_edit
from .ticks import NEVER
from .timing import drive, earliest_start, latest_departure, latest_start, window_at
from .walk import OWED, TAKEN, walk


@kernel
def refresh(data: ProblemData, state: State, route: int) -> None:
    """After any change to the route's stops."""
    person, sums, stops = data.caregivers[route], state.routes[route], state.stops[route]
    end = stops[sums.length + 1]
    end.visit, end.place, end.service = NOBODY, person.end_place, 0
    end.open, end.close, end.has_gaps, end.synchronised = 0, person.close, False, False
    end.latest, end.tail, end.tail_end = person.close, 0, 0
    travel, care, load = end.leg + 0, 0, 0.0
    for position in range(1, sums.length + 1):
        stop = stops[np.uint64(position)]
        given = data.visits[np.uint64(stop.visit)]
        travel, care, load = travel + stop.leg, care + given.care, load + given.demand
    sums.travel, sums.unused_travel, sums.care, sums.load = travel, 0, care, load
    refresh_stops(data, state, route, 1, sums.length)


@kernel
def refresh_stops(data: ProblemData, state: State, route: int, first: int, last: int) -> None:
    """After a change to these positions alone. Where stops only went, `last` is `first - 1`."""
    person, sums, stops = data.caregivers[route], state.routes[route], state.stops[route]
    if sums.walked or len(data.traffic) or not (sums.feasible and sums.visits):
        first, last = 1, sums.length
    note_edit(state, route)
    sums.visits = sums.length - person.busy
    sums.travel, sums.unused_travel = sums.travel + sums.unused_travel, 0
    _sweep_forward(data, person, stops, sums, first, last)
    _sweep_backward(data, person, stops, last)
    sums.finish, sums.work = stops[sums.length + 1].ready, sums.travel + sums.care
    if data.rules.ends_at_last_visit:
        sums.finish = stops[sums.length].ready - data.rules.buffer if sums.visits else person.start
    sums.feasible &= sums.load <= person.capacity and sums.visits <= person.max_visits
    if sums.walked:
        _follow(data, state, route)
    if sums.visits == 0:
        _judge_empty(person, sums)
    if data.rules.by_caregiver:
        judge_attendance(data, state, route)


@inline
def _sweep_forward(
    data: ProblemData, person: Records, stops: Records, sums: Records, first: int, last: int
) -> None:
    legs, time, on_time = data.leg[person.vehicle], stops[first - 1].ready + 0, True
    for position in range(first, sums.length + 2):
        stop = stops[np.uint64(position)]
        if position <= last + 1:
            leg = drive(data, legs[stops[np.uint64(position - 1)].place, stop.place], time)
            sums.travel, stop.leg = sums.travel + leg - stop.leg, leg
        time = earliest_start(data, stop, time + stop.leg)
        on_time &= time <= stop.close
        time += stop.service
        if position > last and time == stop.ready:
            break
        stop.ready = min(time, NEVER)
    sums.feasible = on_time


@inline
def _sweep_backward(data: ProblemData, person: Records, stops: Records, last: int) -> None:
    legs, behind = data.leg[person.vehicle], stops[last + 1]
    latest, tail_end = behind.latest + 0, behind.tail_end + 0
    tail = last_leg(data, behind.leg) if behind.visit == NOBODY else behind.tail + behind.leg
    for position in range(last, 0, -1):
        stop = stops[np.uint64(position)]
        free = legs[stop.place, behind.place] if len(data.traffic) else behind.leg
        latest = latest_departure(data, free, latest) - stop.service
        latest = max(latest_start(data, stop, latest), -1)
        tail = min(tail + stop.service, NEVER)
        tail_end = max(tail_end, stop.open + tail)
        stop.latest, stop.tail, stop.tail_end = latest, tail, tail_end
        tail, behind = tail + stop.leg, stop


@inline
def last_leg(data: ProblemData, leg: int) -> int:
    """What the objective counts from the moment when the last visit's buffer ends."""
    return int(-data.rules.buffer if data.rules.ends_at_last_visit else leg)


@inline
def _follow(data: ProblemData, state: State, route: int) -> None:
    """Correct the sums by the route's labels."""
    sums, stops, labels = state.routes[route], state.stops[route], state.labels[route]
    sums.break_position = sums.break_behind = 0
    last = walk(data, state, route, NOBODY, 0.0)
    if last.ready == NEVER:
        sums.feasible, sums.break_behind = False, sums.length + 1
        sums.late, sums.worst_late, sums.start_penalty = 0.0, 0, 0.0
    else:
        sums.finish, sums.start_penalty = last.finish, last.penalty
        sums.late, sums.worst_late = last.late, last.worst_late
    if sums.feasible and data.caregivers[route].break_length:
        for position in range(sums.length + 1):
            if labels[position, OWED].ready <= data.caregivers[route].break_close:
                sums.break_behind = position + 1
            else:
                stops[position].ready = labels[position, TAKEN].ready
    if sums.break_behind:
        _sweep_room_for_break(data, data.caregivers[route], stops, sums)
    if data.rules.can_be_late or data.rules.on_time:
        _sweep_free_slack(data, state, route)


@inline
def _sweep_room_for_break(
    data: ProblemData, person: Records, stops: Records, sums: Records
) -> None:
    last = min(sums.break_behind + 1, sums.length + 1)
    latest = person.break_close if last > sums.length else -1
    stops[last].latest_before_break = latest
    for position in range(last - 1, 0, -1):
        stop, behind = stops[position], stops[position + 1]
        leave = latest - behind.leg
        if person.break_open + person.break_length <= behind.latest:
            on_the_leg = behind.latest - behind.leg - person.break_length
            leave = max(leave, min(on_the_leg, person.break_close))
        latest = latest_start(data, stop, leave - stop.service)
        latest = stop.latest_before_break = latest if latest >= stop.open else -1


@inline
def chosen_label(state: State, route: int, position: int) -> Records:
    """The stop's label in the timing that the route has."""
    track = TAKEN if position >= state.routes[route].break_position else OWED
    return state.labels[route, position, track]


@inline
def start_of(state: State, route: int, position: int) -> int:
    stop = state.stops[route, position]
    ready = chosen_label(state, route, position).ready if state.routes[route].walked else stop.ready
    return int(ready - stop.service)


@inline
def _sweep_free_slack(data: ProblemData, state: State, route: int) -> None:
    stops, rules, latest = state.stops[route], data.rules, NEVER
    for position in range(state.routes[route].length + 1, 0, -1):
        stop, before = stops[position], stops[position - 1]
        given, start = data.visits[stop.visit], stop.ready - stop.service
        due = data.caregivers[route].end if stop.visit == NOBODY else given.due
        latest = max(latest - stop.service, start)
        if stop.has_gaps:
            latest = latest_start(data, stop, min(latest, due))
            due = window_at(data, given, latest)[1]
        if rules.on_time and given.risk_weight:
            label = chosen_label(state, route, position - 1)
            delay = Spread(label.mean_ready - label.ready, label.variance)
            due -= max(
                int(quantile(rules, plus(delay, stop.leg, rules.travel_variance))) - stop.leg, 0
            )
        stop.latest_free = latest = max(min(latest, due), min(before.ready + stop.leg, NEVER))
        latest -= stop.leg


@inline
def _judge_empty(person: Records, sums: Records) -> None:
    """Whoever is out may always drive back. Anyone else costs nothing."""
    sums.feasible = True
    if not person.under_way:
        sums.unused_travel, sums.finish, sums.travel, sums.work = sums.travel, person.start, 0, 0
        sums.late, sums.start_penalty = 0.0, 0.0
