"""Bringing a route's sums up to date after its stops changed, and judging it by every rule.

The sums are a route's totals, such as its travel and its finish. state.py defines them and the
fields of a stop. Labels time a route stop by stop, where it has a break, a busy time or priced
starts (see labels.py). The break is owed until it is taken. The buffer is the free time that
follows each visit. Risk is the cost of a stop whose chance of being on time is below the rule
`on_time`.
"""

import numpy as np

from .attendance import judge_attendance
from .data import NOBODY, ProblemData
from .jit import Records, inline, kernel
from .labels import OWED, TAKEN, has_only_a_break, walk, walk_by_the_clock
from .spread import NormalTime, plus, quantile
from .state import State, note_edit
from .ticks import NEVER
from .timing import drive, earliest_start, latest_departure, latest_start, window_at


@kernel
def refresh(data: ProblemData, state: State, route: int) -> None:
    """Work out all of a route afresh, after any change to its stops."""
    person, sums, stops = data.caregivers[route], state.routes[route], state.stops[route]
    end = stops[sums.length + 1]
    end.visit, end.place, end.service = NOBODY, person.end_place, 0
    end.open, end.tail, end.tail_end, end.has_gaps, end.synchronised = 0, 0, 0, False, False
    end.close = end.latest = NEVER - 1 if data.rules.overrun else person.close
    travel, care, load = end.leg + 0, 0, 0.0
    for position in range(1, sums.length + 1):
        stop = stops[np.uint64(position)]
        given = data.visits[np.uint64(stop.visit)]
        travel, care, load = travel + stop.leg, care + given.care, load + given.demand
    sums.travel, sums.unused_travel, sums.care, sums.load = travel, 0, care, load
    refresh_stops(data, state, route, 1, sums.length)


@kernel
def refresh_stops(data: ProblemData, state: State, route: int, first: int, last: int) -> None:
    """Bring a route up to date after a change to the positions `first` to `last` alone.

    Where stops were only removed, `first` is the stop behind the gap and `last` is `first - 1`.
    """
    person, sums, stops = data.caregivers[route], state.routes[route], state.stops[route]
    if person.busy or not (sums.feasible and sums.visits):
        first, last = 1, sums.length
    if person.break_length:
        first = _first_that_bears_on_the_break(data, state, route, first)
    if len(data.traffic):
        last = sums.length  # Every later leg is driven at another time.
    note_edit(state, route)
    sums.visits = sums.length - person.busy
    sums.travel, sums.unused_travel = sums.travel + sums.unused_travel, 0
    _sweep_forward(data, person, stops, sums, first, last)
    _sweep_backward(data, person, stops, last)
    sums.finish, sums.work = stops[sums.length + 1].ready, sums.travel + sums.care
    if data.rules.ends_at_last_visit:
        sums.finish = stops[sums.length].ready - data.rules.buffer if sums.visits else person.start
    sums.feasible &= sums.load <= person.capacity or data.rules.overload > 0
    sums.feasible &= sums.visits <= person.max_visits
    if sums.walked:
        _follow(data, state, route, first)
    if sums.visits == 0:
        _judge_empty(person, sums)
    if data.rules.by_caregiver:
        judge_attendance(data, state, route)


@inline
def _first_that_bears_on_the_break(data: ProblemData, state: State, route: int, first: int) -> int:
    """Where to begin, so that the break's leg is chosen afresh if a change at `first` can move it.

    By the clock alone, a change behind the break's last chance cannot. Lateness, risk and traffic
    make the choice depend on the rest of the route.
    """
    if first <= state.routes[route].break_behind or data.rules.prices_starts or len(data.traffic):
        while first > 1 and state.labels[route, first - 1, TAKEN].ready < NEVER:
            first -= 1
    return first


@inline
def _sweep_forward(
    data: ProblemData, person: Records, stops: Records, sums: Records, first: int, last: int
) -> None:
    """Set the changed legs, and each stop's `ready` as far as it changes, with no break."""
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
    """Set `latest`, `tail` and `tail_end` of the stops from `last` back to the first."""
    legs, behind = data.leg[person.vehicle], stops[last + 1]
    latest, tail_end = behind.latest + 0, behind.tail_end + 0
    tail = ticks_to_finish(data, behind.leg) if behind.visit == NOBODY else behind.tail + behind.leg
    for position in range(last, 0, -1):
        stop = stops[np.uint64(position)]
        free = legs[stop.place, behind.place] if len(data.traffic) else behind.leg
        latest = latest_departure(data, free, latest) - stop.service
        latest = max(latest_start(data, stop, latest), -1)
        tail = min(tail + stop.service, NEVER)
        tail_end = max(tail_end, stop.open + tail)
        if person.busy and _ends_the_day(data, stop, behind):
            tail = tail_end = 0
        stop.latest, stop.tail, stop.tail_end = latest, tail, tail_end
        tail, behind = tail + stop.leg, stop


@inline
def _ends_the_day(data: ProblemData, stop: Records, behind: Records) -> bool:
    """Whether the route has finished on reaching `stop`, as only busy times at the base remain."""
    are_busy = data.visits[stop.visit].busy and data.visits[behind.visit].busy
    return bool(are_busy and stop.place == behind.place and behind.tail == 0)


@inline
def ticks_to_finish(data: ProblemData, leg: int) -> int:
    """What to add to the last visit's `ready` to get the finish that the objective counts.

    That is `leg`, the drive back. If the objective ends at the last visit, it is minus the buffer
    instead, since `ready` includes that.
    """
    return int(-data.rules.buffer if data.rules.ends_at_last_visit else leg)


@inline
def _follow(data: ProblemData, state: State, route: int, first: int) -> None:
    """Label the route from position `first` on, and correct its sums by the labels."""
    sums, stops, labels = state.routes[route], state.stops[route], state.labels[route]
    person = data.caregivers[route]
    if first == 1:
        sums.break_position = sums.break_behind = 0
    if has_only_a_break(data, route):
        last = walk_by_the_clock(data, state, route, first - 1)
    else:
        last = walk(data, state, route, first - 1, False, 0.0)
    if last.ready == NEVER:
        sums.feasible, sums.break_behind = False, sums.length + 1
        sums.late, sums.worst_late, sums.start_penalty = 0.0, 0, 0.0
    else:
        sums.finish, sums.start_penalty = last.finish, last.penalty
        sums.late, sums.worst_late = last.late, last.worst_late
    if sums.feasible and person.break_length:
        for position in range(first - 1, sums.length + 2):
            if labels[np.uint64(position), OWED].ready <= person.break_close:
                sums.break_behind = min(position, sums.length) + 1
            else:
                stops[np.uint64(position)].ready = labels[np.uint64(position), TAKEN].ready
    if len(data.gaps):
        sums.last_with_gaps = sums.length
        while sums.last_with_gaps and not stops[sums.last_with_gaps].has_gaps:
            sums.last_with_gaps -= 1
    if data.rules.can_be_late or data.rules.on_time:
        _sweep_free_slack(data, state, route)
    if sums.break_behind:
        _sweep_room_for_break(data, person, stops, sums, first)


@inline
def _sweep_room_for_break(
    data: ProblemData, person: Records, stops: Records, sums: Records, first: int
) -> None:
    """Give each stop the latest arrivals that leave room for the break somewhere behind it."""
    last = min(sums.break_behind + 1, sums.length + 1)
    latest = free = person.break_close if last > sums.length else -1
    stops[last].latest_before_break = stops[last].free_before_break = latest
    for position in range(last - 1, 0, -1):
        stop, behind = stops[np.uint64(position)], stops[np.uint64(position + 1)]
        latest = _latest_with_break_owed(data, person, stop, behind.leg, latest, behind.latest)
        if position < first and latest == stop.latest_before_break and not data.rules.on_time:
            return  # The stops ahead of the change stay as they were.
        stop.latest_before_break = latest
        if data.rules.on_time:
            if_taken = min(behind.latest_free, behind.latest)
            free = _latest_with_break_owed(data, person, stop, behind.leg, free, if_taken)
            free = stop.free_before_break = min(free, stop.latest_free)


@inline
def _latest_with_break_owed(
    data: ProblemData, person: Records, stop: Records, leg: int, if_owed: int, if_taken: int
) -> int:
    """The latest arrival at `stop` with the break still owed, or -1 if there is none.

    The next stop is `leg` away. It must be reached by `if_owed` if the break is put off further,
    or by `if_taken` if the break is taken on the way there.
    """
    leave = if_owed - leg
    if person.break_open + person.break_length <= if_taken:
        leave = max(leave, min(if_taken - leg - person.break_length, person.break_close))
    latest = latest_start(data, stop, leave - stop.service)
    return latest if latest >= stop.open else -1


@inline
def chosen_label(state: State, route: int, position: int) -> Records:
    """The stop's label in the timing that the route has."""
    track = TAKEN if position >= state.routes[route].break_position else OWED
    return state.labels[route, position, track]


@inline
def start_of(state: State, route: int, position: int) -> int:
    """When the stop's care begins, in the timing that the route has."""
    stop = state.stops[route, position]
    ready = chosen_label(state, route, position).ready if state.routes[route].walked else stop.ready
    return int(ready - stop.service)


@inline
def _sweep_free_slack(data: ProblemData, state: State, route: int) -> None:
    """Set each stop's `latest_free`, the latest arrival that adds no lateness or risk onwards.

    With `on_time`, a stop's deadline is brought forward by the delay that its arrival must allow
    for. That delay is the present one, so the result is an estimate.
    """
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
            delay = NormalTime(label.mean_ready - label.ready, label.variance)
            due -= max(
                int(quantile(rules, plus(delay, stop.leg, rules.travel_variance))) - stop.leg, 0
            )
        stop.latest_free = latest = max(min(latest, due), min(before.ready + stop.leg, NEVER))
        latest -= stop.leg


@inline
def _judge_empty(person: Records, sums: Records) -> None:
    """Price a route with no visits. Someone who is out still drives back; others cost nothing."""
    sums.feasible = True
    if not person.under_way:
        sums.unused_travel, sums.finish, sums.travel, sums.work = sums.travel, person.start, 0, 0
        sums.late, sums.start_penalty = 0.0, 0.0
