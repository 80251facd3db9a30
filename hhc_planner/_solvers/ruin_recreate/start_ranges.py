"""When a visit may start, given its windows and the agreed starts of the visits tied to it.

An agreed start is the one time fixed for a synchronised visit, whose start matters to other routes
too (see state.py). A relation ties two visits: a link bounds the time between their starts, and one
that is `apart` keeps a patient's visits from overlapping. A visit's gaps lie between its windows.
"""

from ..data import ProblemData
from ..jit import Ints, inline, kernel
from ..state import State, is_placed
from ..ticks import NEVER
from ..timing import window_at


@inline
def list_ranges(
    data: ProblemData, state: State, visit: int, first: int, last: int, ranges: Ints
) -> int:
    """Write into `ranges` the times from `first` to `last` at which the visit may start.

    Returns how many ranges those make.
    """
    given, count = data.visits[visit], 0
    if not given.gaps and not given.relations:
        ranges[0, 0], ranges[0, 1] = first, last
        return int(first <= last)
    while count < len(ranges) and first <= last:
        first = first_allowed(data, state, visit, first)
        if first > last:
            break
        ranges[count, 0] = first
        ranges[count, 1] = min(_allowed_until(data, state, visit, first), last)
        first, count = ranges[count, 1] + 1, count + 1
    return count


@kernel
def first_allowed(data: ProblemData, state: State, visit: int, time: int) -> int:
    """The first start from `time` on that is in no gap, early for no link and overlaps nothing."""
    given, tried = data.visits[visit], -NEVER
    while time > tried:
        tried = time
        time = max(time, window_at(data, given, time)[0])
        for index in range(given.first_relation, given.first_relation + given.relations):
            relation = data.relations[index]
            if is_placed(state, relation.other):
                gap = time - state.starts[relation.other]
                if not relation.apart:
                    time += max(relation.least - gap, 0)
                elif relation.least < gap < relation.most:
                    time += relation.most - gap
    return time


@inline
def _allowed_until(data: ProblemData, state: State, visit: int, time: int) -> int:
    """The end of the range that holds `time`: a window closes, or another visit is too near."""
    given, until = data.visits[visit], NEVER
    for index in range(given.first_gap, given.first_gap + given.gaps):
        if data.gaps[index].begin >= time:
            until = min(until, data.gaps[index].begin)
    for index in range(given.first_relation, given.first_relation + given.relations):
        relation = data.relations[index]
        if relation.apart and is_placed(state, relation.other) and relation.least < relation.most:
            limit = state.starts[relation.other] + relation.least
            until = min(until, limit) if limit >= time else until
    return until


@inline
def last_for_links(data: ProblemData, state: State, visit: int) -> int:
    """The last start that would put off no linked visit."""
    given, last = data.visits[visit], NEVER
    for index in range(given.first_relation, given.first_relation + given.relations):
        relation = data.relations[index]
        if not relation.apart and is_placed(state, relation.other):
            last = min(last, state.starts[relation.other] + relation.most)
    return last
