"""Turns a `Problem` into the `ProblemData` that kernels read.

Begin with `build_data`. Each module here makes one of its tables, and says what the fields mean.

Times are counted in ticks (see ticks.py). A busy time is a fixed part of a caregiver's day, such as
a meeting or the gap of a split shift.
"""

import numpy as np

from ..._constraints import start_windows
from ..._problem import Problem
from ..._timing import busy_steps
from ..data import ProblemData
from ..ticks import TickClock, clock_for, is_whole
from ..timing import drive
from .caregivers import caregiver_table
from .match import match_table
from .relations import relation_table
from .rules import rules_row
from .travel import leg_tables, matrices_s, traffic_table
from .visits import gap_table, visit_table


def build_data(problem: Problem) -> ProblemData:
    windows = [start_windows(problem, visit) for visit in problem.visits]
    busy = [busy_steps(problem, index) for index in range(len(problem.caregivers))]
    times_s = [time_s for own in windows for window in own for time_s in window]
    times_s += [time_s for own in busy for step in own for time_s in (step.start_s, step.end_s)]
    clock = _clock(problem, times_s)
    leg, leg_into = leg_tables(problem, clock)
    visits = visit_table(problem, clock, windows, busy)
    gaps, relations = gap_table(clock, windows, visits), relation_table(problem, clock, visits)
    match, traffic = match_table(problem, len(visits)), traffic_table(problem, clock)
    caregivers = caregiver_table(problem, clock, busy, visits, match)
    rules = rules_row(problem, clock, visits, match, relations, traffic)
    data = ProblemData(visits, caregivers, leg, leg_into, match, gaps, relations, traffic, rules)
    _allow_for_rounding(data)
    return data


def _clock(problem: Problem, times_s: list[float]) -> TickClock:
    """The clock for this day, which counts whole seconds if all of its times are whole."""
    people, rules = problem.caregivers, problem.rules
    breaks = [person.rest for person in people if person.rest]
    links = [visit.link for visit in problem.visits if visit.link]
    times_s = [*times_s, rules.buffer_s, rules.overtime_s, *problem.promised_starts_s.values()]
    times_s += [time_s for visit in problem.visits for time_s in (visit.duration_s, visit.due_s)]
    times_s += [time_s for p in people for time_s in (p.shift_start_s, p.shift_end_s)]
    times_s += [time_s for b in breaks for time_s in (b.earliest_s, b.latest_s, b.duration_s)]
    times_s += [time_s or 0 for link in links for time_s in (link.gap_s, link.gap_max_s)]
    rows_s = (row_s for matrix_s in matrices_s(problem) for row_s in matrix_s)
    horizon_s = max([1, *(person.shift_end_s for person in people)]) + rules.overtime_s
    return clock_for(horizon_s, is_whole(np.array(times_s)) and all(map(is_whole, rows_s)))


def _allow_for_rounding(data: ProblemData) -> None:
    """Keep a route with only its busy times feasible, though its legs were rounded up to ticks."""
    for index in np.flatnonzero(data.caregivers.busy):
        person = data.caregivers[index]
        place, ready, legs = person.start_place, person.start, data.leg[person.vehicle]
        for busy in data.visits[person.first_busy :][: person.busy]:
            arrival = ready + drive(data, int(legs[place, busy.place]), ready)
            busy.close = busy.due = max(busy.close, arrival)
            place, ready = busy.place, max(arrival, busy.open) + busy.service
        back = ready + drive(data, int(legs[place, person.end_place]), ready)
        if back <= person.end + 2 * data.rules.ticks_per_s:
            person.end, person.close = max(person.end, back), max(person.close, back)
