"""The caregiver's break. It is not a stop: each route takes it on whichever leg is best."""

from .day import NEVER, NOBODY, Day
from .jit import Records, inline, kernel


@inline
def arrival_rested(person: Records, ready: int, rested: int, leg: int) -> int:
    """The earliest end of a leg with the break behind: taken earlier, or at either end of it."""
    if ready + leg <= person.rest_close:
        here = max(ready + leg, person.rest_open) + person.rest
    elif ready <= person.rest_close:
        here = max(ready, person.rest_open) + person.rest + leg
    else:
        here = NEVER
    return int(min(here, rested + leg))


@inline
def leave(arrival: int, opens: int, closes: int, service: int) -> int:
    return max(arrival, opens) + service if arrival <= closes else NEVER


@kernel
def finish_with_rest(day: Day, person: Records, stops: Records, length: int) -> int:
    """Fill in `rested` along a route. Returns its finish, or NEVER if the break does not fit."""
    for position in range(1, length + 1):
        before, stop = stops[position - 1], stops[position]
        arrival = arrival_rested(person, before.ready, before.rested, stop.leg)
        stop.rested = leave(arrival, stop.open, stop.close, stop.service)
    last = stops[length]
    return _finish_at_base(day, person, last.ready, last.rested, stops[length + 1].leg)


@inline
def _finish_at_base(day: Day, person: Records, ready: int, rested: int, leg: int) -> int:
    back = arrival_rested(person, ready, rested, leg)
    if back > person.end:
        return NEVER
    if day.goal.ends_at_last_visit:
        can_rest_last = arrival_rested(person, ready, NEVER, leg) <= person.end
        return (ready if can_rest_last else rested) - day.goal.buffer
    return ready + leg if ready + leg <= person.rest_close else back


@kernel
def finish_after_insertion(
    day: Day, person: Records, stops: Records, after: int, visit: Records, opens: int, closes: int
) -> int:
    """A route's finish with `visit` behind position `after`, or NEVER.

    Walks on only for as long as the break could still be ahead; the stops' sums do the rest.
    """
    before = stops[after]
    leg = day.leg[before.place, visit.place]
    arrival = arrival_rested(person, before.ready, before.rested, leg)
    rested = leave(arrival, opens, closes, visit.service)
    ready = leave(before.ready + leg, opens, closes, visit.service)
    position = after + 1
    leg = day.leg[visit.place, stops[position].place]
    while stops[position].visit != NOBODY:
        stop = stops[position]
        arrival = arrival_rested(person, ready, rested, leg)
        if arrival > stop.latest and ready > person.rest_close:
            return NEVER
        if ready > person.rest_close:
            return int(max(arrival + stop.tail, stop.tail_end))
        rested = leave(arrival, stop.open, stop.close, stop.service)
        ready = leave(ready + leg, stop.open, stop.close, stop.service)
        position += 1
        leg = stops[position].leg
    return _finish_at_base(day, person, ready, rested, leg)
