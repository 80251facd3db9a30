"""The visits, with the busy times as visits that never leave their route.

A busy time is a fixed part of a caregiver's day, such as a meeting or the gap of a split shift. The
buffer is the free time that follows each visit. Risk is the cost of a stop whose chance of being on
time is below the rule `on_time`.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..._care import Window
from ..._constraints import rank_of
from ..._problem import Problem
from ..._timetable import Step
from ..data import NOBODY
from ..jit import Records, records
from ..ticks import NEVER, TickClock

_NO_WINDOW = (Window(1, 0),)
_RISK_RATIO = 8.0  # between one priority and the next
_RISK_LEVELS = 4


def visit_table(
    problem: Problem,
    clock: TickClock,
    windows: Sequence[Sequence[Window]],
    busy: Sequence[Sequence[Step]],
) -> Records:
    """Make a row for each visit, then one for each busy time, and a last for a route's ends."""
    count, steps, whole = len(problem.visits), [step for own in busy for step in own], np.int64
    table = records(
        count + len(steps) + 1,
        place=np.uint32,
        busy=np.bool_,  # it is no visit
        off_duty=np.bool_,
        synchronised=np.bool_,  # routes must agree on its start, so that is fixed when it is placed
        open=whole,
        due=whole,  # a later start is late
        close=whole,  # a later one is not allowed
        care=whole,  # 0 for a busy time
        service=whole,  # with the buffer
        staff=whole,
        demand=np.float64,
        first_gap=whole,
        gaps=whole,
        first_relation=whole,
        relations=whole,
        next_linked=whole,  # leads round the visits that links join to it
        promise=whole,  # the start that the patient was told, or NOBODY
        rank=whole,  # where not all visits fit, rank 0 is served first
        times_left_out=np.float64,
        risk_weight=np.float64,
    )
    table.busy[count:], table.staff, table.promise = True, 1, NOBODY
    table.next_linked = np.arange(len(table))
    _fill_times(table[:count], problem, clock, windows)
    _fill_ranks_and_needs(table[:count], problem)
    fixed = table[count:-1]
    fixed.place, fixed.off_duty = [s.place for s in steps], [s.off_duty for s in steps]
    fixed.open = fixed.due = fixed.close = clock.down([step.start_s for step in steps])
    fixed.service = clock.up([step.end_s for step in steps]) - fixed.open
    table[NOBODY].close, table[NOBODY].risk_weight = NEVER, 1
    return table


def _fill_times(
    visits: Records, problem: Problem, clock: TickClock, windows: Sequence[Sequence[Window]]
) -> None:
    """Fill in the places, windows, lengths and promised starts."""
    given = problem.visits
    opens_s = np.array([(own or _NO_WINDOW)[0].earliest_s for own in windows]).clip(0)
    closes_s = np.array([(own or _NO_WINDOW)[-1].latest_s for own in windows])
    closes_s = closes_s.clip(max=clock.horizon_s)
    visits.place = problem.visit_places
    visits.open, visits.close = clock.up(opens_s), clock.down(closes_s)
    visits.due = clock.down([visit.due_s for visit in given])
    # Rounding must neither shut a window that is a single instant, nor open one that is shut.
    instant = (opens_s <= closes_s) & (visits.open > visits.close)
    visits.open -= instant
    visits.care = clock.up([visit.duration_s for visit in given]) + instant
    visits.service = visits.care + clock.up(problem.rules.buffer_s)
    visits.close[opens_s > closes_s] = -1
    if problem.rules.retime_s:
        promised_s = [problem.promised_starts_s.get(visit.visit_id, -np.inf) for visit in given]
        visits.promise = clock.up(promised_s).clip(NOBODY)


def _fill_ranks_and_needs(visits: Records, problem: Problem) -> None:
    """Fill in each visit's rank, the weight of its risk, and the staff and load that it needs."""
    given = problem.visits
    ranks = [rank_of(problem, visit) for visit in given]
    numbers = {rank: number for number, rank in enumerate(sorted(set(ranks)))}
    visits.rank = [numbers[rank] for rank in ranks]
    visits.times_left_out = [problem.times_left_out.get(visit.visit_id, 0) for visit in given]
    levels = np.unique([-visit.priority for visit in given], return_inverse=True)[1]
    visits.risk_weight = _RISK_RATIO ** (
        levels - max(levels.max(initial=0) - _RISK_LEVELS, 0)
    ).clip(0)
    visits.staff = [visit.staff for visit in given]
    visits.demand = [visit.demand for visit in given]


def gap_table(clock: TickClock, windows: Sequence[Sequence[Window]], visits: Records) -> Records:
    """List the gaps between each visit's windows, and note in `visits` which rows are whose.

    No start lies after a gap's `begin` and before its `end`.
    """
    gaps_s = [(one.latest_s, two.earliest_s) for own in windows for one, two in pairwise(own)]
    visits.gaps[: len(windows)] = [max(len(own) - 1, 0) for own in windows]
    visits.first_gap = np.cumsum(visits.gaps) - visits.gaps
    table = records(len(gaps_s), begin=np.int64, end=np.int64)
    table.begin = clock.down([begin_s for begin_s, _ in gaps_s])
    table.end = clock.up([end_s for _, end_s in gaps_s])
    return table
