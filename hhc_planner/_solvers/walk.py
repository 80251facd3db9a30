"""Following a route stop by stop, for what its sums cannot tell: the break, lateness and risk.

A break is not a stop. Each stop has two labels, one with the break still owed and one with it
taken on the best leg so far, so a route always has its break where that is best.
"""

from typing import NamedTuple

import numpy as np

from .data import NOBODY, ProblemData
from .jit import Records, inline, kernel
from .spread import Spread, later, plus, risk
from .state import State
from .ticks import NEVER
from .timing import drive, window_at

OWED, TAKEN = 0, 1


class Label(NamedTuple):
    """A way to get this far."""

    ready: int  # NEVER if there is none
    finish: int  # what the objective would count up to, if no visit followed
    late: float
    worst_late: int
    penalty: float  # for retimed visits and for risk
    spread: Spread  # of `ready`, on the real day


@inline
def load(row: Records) -> Label:
    spread = Spread(row.mean_ready, row.variance)
    return Label(row.ready + 0, row.finish + 0, row.late, row.worst_late, row.penalty, spread)


@inline
def store(row: Records, label: Label) -> None:
    row.ready, row.finish, row.worst_late = label.ready, label.finish, label.worst_late
    row.late, row.penalty = label.late, label.penalty
    row.mean_ready, row.variance = label.spread


@kernel
def walk(data: ProblemData, state: State, route: int, after: int, to_beat: float) -> Label:
    """The route's last label, with its scratch stop put in behind position `after`.

    It gives up once that adds a penalty of `to_beat`. With `after` NOBODY, it takes the route
    as it is and stores its labels.
    """
    rules, person, sums = data.rules, data.caregivers[route], state.routes[route]
    stops, labels, legs = state.stops[route], state.labels[route], data.leg[person.vehicle]
    before = stops[max(after, 0)]
    owed, taken = load(labels[max(after, 0), OWED]), load(labels[max(after, 0), TAKEN])
    may_stop_early = (
        after != NOBODY and sums_suffice(data, route) and not (sums.late or rules.on_time)
    )
    for position in range(1 if after == NOBODY else after, sums.length + 2):
        stop = stops[-1 if position == after else position]
        free = legs[before.place, stop.place] + 0
        # A caregiver who is at the base for the rest of the day has finished.
        counts = before.place != stop.place or not data.visits[before.visit].busy
        owed, taken, break_start = _arrive(data, person, stop, free, counts, owed, taken)
        if after == NOBODY:
            if break_start != NOBODY:
                sums.break_position, sums.break_start = position, break_start
        elif min(owed.ready, taken.ready) > stop.latest or (
            min(owed.penalty, taken.penalty) - sums.start_penalty > to_beat
        ):
            return _impossible(taken)
        elif (
            may_stop_early
            and owed.ready == NEVER
            and after < position <= sums.length
            and (not rules.can_be_late or taken.ready <= stop.latest_free)
        ):
            finish = max(taken.ready + stop.tail, stop.tail_end)
            return Label(0, finish, taken.late, taken.worst_late, taken.penalty, taken.spread)
        if owed.ready < NEVER:
            owed = _serve(data, person, stop, owed)
        if taken.ready < NEVER:
            taken = _serve(data, person, stop, taken)
        if after == NOBODY:
            store(labels[position, OWED], owed)
            store(labels[position, TAKEN], taken)
        before = stop
    finish = taken.finish - _off_duty(data, person, taken.finish)
    return Label(taken.ready, finish, taken.late, taken.worst_late, taken.penalty, taken.spread)


@inline
def sums_suffice(data: ProblemData, route: int) -> bool:
    """Whether, once the break is behind, the sums price a change that adds no lateness or risk."""
    rules, person = data.rules, data.caregivers[route]
    waits_in_gaps = len(data.gaps) > 0 and rules.finish > 0
    return not (rules.has_promises or waits_in_gaps or person.busy)


@kernel
def arrival_after_break(data: ProblemData, state: State, route: int, after: int, place: int) -> int:
    """The earliest arrival at `place` from the stop `after`, with the break behind."""
    person, labels = data.caregivers[route], state.labels[route, after]
    free = data.leg[person.vehicle, state.stops[route, after].place, place] + 0
    anywhere = state.stops[route, 0]  # its `latest` of 0 lets the times alone decide
    _, taken, _ = _arrive(
        data, person, anywhere, free, True, load(labels[OWED]), load(labels[TAKEN])
    )
    return taken.ready


@inline
def _arrive(
    data: ProblemData,
    person: Records,
    stop: Records,
    free: int,
    counts: bool,
    owed: Label,
    taken: Label,
) -> tuple[Label, Label, int]:
    """Both labels at the next door, and the break's start if it is best taken on this leg."""
    if taken.ready < NEVER:
        taken = _drive(data, taken, free, counts)
    if owed.ready > person.break_close:
        return _impossible(owed), taken, NOBODY
    there, break_start = _drive(data, owed, free, counts), NOBODY
    if there.ready <= person.break_close:
        option = _take_break(data, person, there)
        if stop.visit == NOBODY:  # what is at risk is the return, not the break after it
            option = Label(*option[:-1], there.spread)
        if _is_no_worse(data, stop, option, taken):
            taken, break_start = option, max(there.ready, person.break_open)
    if there.ready > person.break_close or len(data.traffic) or data.rules.on_time:
        option = _drive(data, _take_break(data, person, owed), free, counts)
        if not _is_no_worse(data, stop, taken, option):
            taken, break_start = option, max(owed.ready, person.break_open)
    return there, taken, break_start


@inline
def _is_no_worse(data: ProblemData, stop: Records, one: Label, other: Label) -> bool:
    if max(one.ready, other.ready) > stop.latest:
        return one.ready <= other.ready
    if data.rules.prices_starts:
        if one.late != other.late:
            return one.late < other.late
        if one.penalty != other.penalty:
            return one.penalty < other.penalty
    if data.visits[stop.visit].busy and one.finish != other.finish:
        return one.finish < other.finish
    if one.ready != other.ready:
        return one.ready < other.ready
    return one.spread.mean <= other.spread.mean + 1


@inline
def _impossible(label: Label) -> Label:
    return Label(NEVER, NEVER, 0.0, 0, float(NEVER) ** 2, label.spread)


@inline
def _drive(data: ProblemData, label: Label, free: int, counts: bool) -> Label:
    leg = drive(data, free, label.ready)
    ready, spread = min(label.ready + leg, NEVER), label.spread
    finish = ready if counts and not data.rules.ends_at_last_visit else label.finish
    if data.rules.on_time:
        spread = plus(spread, leg, data.rules.travel_variance)
    return Label(ready, finish, label.late, label.worst_late, label.penalty, spread)


@inline
def _take_break(data: ProblemData, person: Records, label: Label) -> Label:
    ready, spread = max(label.ready, person.break_open) + person.break_length, label.spread
    if data.rules.on_time:
        spread = later(data.rules, spread, Spread(float(person.break_open), 0.0))
        spread = plus(spread, person.break_length, 0.0)
    return Label(ready, label.finish, label.late, label.worst_late, label.penalty, spread)


@inline
def _serve(data: ProblemData, person: Records, stop: Records, label: Label) -> Label:
    rules, given = data.rules, data.visits[stop.visit]
    opens, due = window_at(data, given, max(label.ready, stop.open))
    opens, due = max(opens, stop.open), person.end if stop.visit == NOBODY else due
    start = max(label.ready, opens)
    if start > stop.close:
        return _impossible(label)
    ready, finish, late, worst_late, penalty, spread = label
    ready = min(start + stop.service, NEVER)
    if rules.ends_at_last_visit and not given.busy:
        finish = ready - rules.buffer
    if start > due:
        late += (start - due) / given.staff
        worst_late = max(worst_late, (start - due) * (not given.busy))
    if given.promise != NOBODY and abs(start - given.promise) > rules.retime_tolerance:
        penalty += rules.retime / given.staff
    if rules.on_time:
        spread, at_risk = _serve_on_the_real_day(rules, given, stop, spread, opens, due)
        penalty += at_risk
    return Label(ready, finish, late, worst_late, penalty, spread)


@inline
def _serve_on_the_real_day(
    rules: Records, given: Records, stop: Records, arrival: Spread, opens: int, due: int
) -> tuple[Spread, float]:
    """When the stop is left, and what its risk costs. Nobody sits out the buffer."""
    if given.busy and stop.visit != NOBODY:
        return later(rules, arrival, Spread(float(opens + stop.service), 0.0)), 0.0
    if stop.synchronised:
        arrival = later(
            rules, arrival, Spread(np.float64(stop.others_mean), np.float64(stop.others_variance))
        )
    start = later(rules, arrival, Spread(float(opens), 0.0))
    cost = risk(rules, arrival, max(due, opens)) * given.risk_weight / given.staff
    return plus(start, given.care, rules.care_variance), cost


@inline
def _off_duty(data: ProblemData, person: Records, until: int) -> int:
    total = 0
    for index in range(person.first_busy, person.first_busy + person.busy):
        busy = data.visits[index]
        total += busy.off_duty * min(max(until - busy.open, 0), busy.service)
    return total
