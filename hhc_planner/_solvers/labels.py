"""Following a route stop by stop, for what its sums cannot tell: the break, lateness and risk.

A label is the best known way to have left a stop. A break is not a stop. Instead each stop has two
labels, and so two times at which it can be left:

- OWED is the time with no break so far. It is a way on only while the break can still be started.
- TAKEN is the time with the break behind, on whichever earlier leg was best.

On each leg, TAKEN becomes the better of driving on from TAKEN, and of taking the break from OWED
just before or just after the drive. The route's end must be reached as TAKEN, so a route always has
its break where that is best. A caregiver with no break has only TAKEN labels.

A stop is left at its `ready`, which includes the buffer, the free time after a visit. A start after
`due` is late, and a visit is retimed if it starts far from its promise, the start that the patient
was told. Risk is the cost of a stop whose chance of being on time is below the rule `on_time`. It
is judged on the real day, whose times vary (see spread.py). state.py defines the sums and busy
times.
"""

from typing import NamedTuple

import numpy as np

from .data import NOBODY, ProblemData
from .jit import Records, inline, kernel
from .spread import NormalTime, later, plus, risk
from .state import State
from .ticks import NEVER
from .timing import drive, earliest_start, window_at

OWED, TAKEN = 0, 1


class StopLabel(NamedTuple):
    """A way to get as far as a stop: its time, and what it has cost so far."""

    ready: int  # NEVER if there is none
    finish: int  # what the objective would count up to, if no visit followed
    late: float
    worst_late: int
    penalty: float  # for retimed visits and for risk
    spread: NormalTime  # of `ready`, on the real day


@inline
def load(row: Records) -> StopLabel:
    """Read a label from its row of `State.labels`."""
    spread = NormalTime(row.mean_ready, row.variance)
    return StopLabel(row.ready + 0, row.finish + 0, row.late, row.worst_late, row.penalty, spread)


@inline
def store(row: Records, label: StopLabel) -> None:
    """Write a label into its row of `State.labels`."""
    row.ready, row.finish, row.worst_late = label.ready, label.finish, label.worst_late
    row.late, row.penalty = label.late, label.penalty
    row.mean_ready, row.variance = label.spread


@kernel
def walk(
    data: ProblemData, state: State, route: int, after: int, is_trial: bool, to_beat: float
) -> StopLabel:
    """Go on from the labels of position `after` to the route's end, and return the last label.

    A trial puts the route's scratch stop in behind that position, changes nothing, and gives up
    once it has added a penalty of `to_beat`. Any other walk stores the labels that it finds.
    """
    rules, person, sums = data.rules, data.caregivers[route], state.routes[route]
    stops, labels, legs = state.stops[route], state.labels[route], data.leg[person.vehicle]
    before, owed, taken = stops[after], load(labels[after, OWED]), load(labels[after, TAKEN])
    arrival = taken.spread
    may_stop_early = is_trial and sums_suffice(data, state, route, after)
    may_stop_early &= not (sums.late or rules.on_time or person.busy)
    for position in range(after if is_trial else after + 1, sums.length + 2):
        stop = stops[np.uint64(len(stops) - 1 if position == after else position)]
        free = legs[before.place, stop.place] + 0
        # A caregiver who is at the base for the rest of the day has finished.
        counts = before.place != stop.place or not data.visits[before.visit].busy
        if stop.visit == NOBODY and not counts:
            # They were back when they reached the meeting. If that ends with the shift, its end as
            # a normal time would lie a little beyond the shift however small the risk.
            taken = StopLabel(*taken[:-1], arrival)
        owed, taken, break_start = _arrive(data, person, stop, free, counts, owed, taken)
        arrival = taken.spread
        if not is_trial:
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
            return StopLabel(0, finish, taken.late, taken.worst_late, taken.penalty, taken.spread)
        if owed.ready < NEVER:
            owed = _serve(data, person, stop, owed)
        if taken.ready < NEVER:
            taken = _serve(data, person, stop, taken)
        if not is_trial:
            store(labels[np.uint64(position), OWED], owed)
            store(labels[np.uint64(position), TAKEN], taken)
        before = stop
    finish = taken.finish - _off_duty(data, person, taken.finish)
    return StopLabel(taken.ready, finish, taken.late, taken.worst_late, taken.penalty, taken.spread)


@inline
def has_only_a_break(data: ProblemData, route: int) -> bool:
    """Whether the route's labels need only their times, so that `walk_by_the_clock` will do."""
    rules, is_busy = data.rules, data.caregivers[route].busy
    return not (rules.prices_starts or rules.ends_at_last_visit or is_busy or len(data.traffic))


@inline
def walk_by_the_clock(data: ProblemData, state: State, route: int, after: int) -> StopLabel:
    """Store the times that `walk` would, several times as fast, on a route with only a break."""
    person, sums, labels = data.caregivers[route], state.routes[route], state.labels[route]
    owed, taken, back = labels[after, OWED].ready + 0, labels[after, TAKEN].ready + 0, 0
    for position in range(after + 1, sums.length + 2):
        stop = state.stops[route, np.uint64(position)]
        back = taken = taken + stop.leg
        if owed <= person.break_close:
            there, is_end = owed + stop.leg, stop.visit == NOBODY
            drives_first = there <= person.break_close
            start = max(there if drives_first else owed, person.break_open)
            rested = start + person.break_length + (0 if drives_first else stop.leg)
            owed = _ready_after(data, stop, there)
            # A break after the return costs the route nothing.
            is_best = rested <= taken or (is_end and drives_first and there < taken)
            if is_best and (is_end or owed > person.break_open):
                taken, back = rested, there if drives_first else rested
                sums.break_position, sums.break_start = position, start
        else:
            owed = NEVER
        taken = _ready_after(data, stop, taken)
        labels[np.uint64(position), OWED].ready = owed
        labels[np.uint64(position), TAKEN].ready = taken
    return StopLabel(taken, back, 0.0, 0, 0.0, NormalTime(0.0, 0.0))


@inline
def _ready_after(data: ProblemData, stop: Records, arrival: int) -> int:
    """When the stop is left, or NEVER if it is reached too late."""
    start = earliest_start(data, stop, arrival)
    return int(min(start + stop.service, NEVER)) if start <= stop.close else NEVER


@inline
def sums_suffice(data: ProblemData, state: State, route: int, after: int) -> bool:
    """Whether the sums price a change behind stop `after`, but for the break, lateness and risk."""
    rules, person = data.rules, data.caregivers[route]
    waits_in_gaps = state.routes[route].last_with_gaps > after and rules.finish > 0
    return bool(person.sums_tell_finish and not (rules.has_promises or waits_in_gaps))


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
    owed: StopLabel,
    taken: StopLabel,
) -> tuple[StopLabel, StopLabel, int]:
    """Drive one leg. Returns the OWED and TAKEN labels at the next door, and the break's start.

    That start is NOBODY unless the break is best taken on this leg. `free` is the leg's time in
    free flow, and `counts` says whether the objective counts the drive.
    """
    if taken.ready < NEVER:
        taken = _drive(data, taken, free, counts)
    if owed.ready > person.break_close:
        return _impossible(owed), taken, NOBODY
    there, break_start = _drive(data, owed, free, counts), NOBODY
    is_over_sooner = max(there.ready, stop.open) + stop.service <= person.break_open
    if is_over_sooner and stop.visit != NOBODY and not stop.has_gaps:
        return there, taken, NOBODY  # The break can start no sooner ahead of this stop than behind.
    if there.ready <= person.break_close:
        option = _take_break(data, person, there)
        if stop.visit == NOBODY:  # what is at risk is the return, not the break after it
            option = StopLabel(*option[:-1], there.spread)
        if _is_no_worse(data, stop, option, taken):
            taken, break_start = option, max(there.ready, person.break_open)
    if there.ready > person.break_close or len(data.traffic) or data.rules.on_time:
        option = _drive(data, _take_break(data, person, owed), free, counts)
        if not _is_no_worse(data, stop, taken, option):
            taken, break_start = option, max(owed.ready, person.break_open)
    return there, taken, break_start


@inline
def _is_no_worse(data: ProblemData, stop: Records, one: StopLabel, other: StopLabel) -> bool:
    """Compare two arrivals at a stop: by whether they are in time, by their costs, then by time."""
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
def _impossible(label: StopLabel) -> StopLabel:
    """A label that stands for no way at all, and loses every comparison."""
    return StopLabel(NEVER, NEVER, 0.0, 0, float(NEVER) ** 2, label.spread)


@inline
def _drive(data: ProblemData, label: StopLabel, free: int, counts: bool) -> StopLabel:
    """The label after a leg of `free` ticks in free flow. `counts` is as in `_arrive`."""
    leg = drive(data, free, label.ready)
    ready, spread = min(label.ready + leg, NEVER), label.spread
    finish = ready if counts and not data.rules.ends_at_last_visit else label.finish
    if data.rules.on_time:
        spread = plus(spread, leg, data.rules.travel_variance)
    return StopLabel(ready, finish, label.late, label.worst_late, label.penalty, spread)


@inline
def _take_break(data: ProblemData, person: Records, label: StopLabel) -> StopLabel:
    """The label after waiting for the break's window and taking the break."""
    ready, spread = max(label.ready, person.break_open) + person.break_length, label.spread
    if data.rules.on_time:
        spread = later(data.rules, spread, NormalTime(float(person.break_open), 0.0))
        spread = plus(spread, person.break_length, 0.0)
    return StopLabel(ready, label.finish, label.late, label.worst_late, label.penalty, spread)


@inline
def _serve(data: ProblemData, person: Records, stop: Records, label: StopLabel) -> StopLabel:
    """The label after waiting for the window and giving the care, with any lateness and risk."""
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
    return StopLabel(ready, finish, late, worst_late, penalty, spread)


@inline
def _serve_on_the_real_day(
    rules: Records, given: Records, stop: Records, arrival: NormalTime, opens: int, due: int
) -> tuple[NormalTime, float]:
    """When the stop is really left, and what its risk costs. Nobody sits out the buffer."""
    if given.busy and stop.visit != NOBODY:
        return later(rules, arrival, NormalTime(float(opens + stop.service), 0.0)), 0.0
    if stop.synchronised:
        arrival = later(
            rules,
            arrival,
            NormalTime(np.float64(stop.others_mean), np.float64(stop.others_variance)),
        )
    start = later(rules, arrival, NormalTime(float(opens), 0.0))
    cost = risk(rules, arrival, max(due, opens)) * given.risk_weight / given.staff
    return plus(start, given.care, rules.care_variance), cost


@inline
def _off_duty(data: ProblemData, person: Records, until: int) -> int:
    """How much of the time before `until` lies in the gaps of a split shift."""
    total = 0
    for index in range(person.first_busy, person.first_busy + person.busy):
        busy = data.visits[index]
        total += busy.off_duty * min(max(until - busy.open, 0), busy.service)
    return total
