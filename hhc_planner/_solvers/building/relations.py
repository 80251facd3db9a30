"""What ties one visit's start to another's: a link, or the same patient.

Such a tie is a relation. A visit that has one, or that takes two people, is synchronised: its start
matters to other routes.
"""

import numpy as np

from ..._constraints import could_overlap, links
from ..._problem import Problem
from ..data import ANYONE, OTHER_CAREGIVERS, SAME_CAREGIVER
from ..jit import Records, records
from ..ticks import TickClock

_TEAMS = {None: ANYONE, True: SAME_CAREGIVER, False: OTHER_CAREGIVERS}


def relation_table(problem: Problem, clock: TickClock, visits: Records) -> Records:
    """List each relation for both of its visits, and note in `visits` which rows are whose."""
    rows = []
    for link in links(problem):
        least, team = int(clock.up(link.least_s)), _TEAMS[link.same_caregiver]
        most = max(int(clock.down(link.most_s)), least)
        rows += _both_sides(link.second, link.first, least, most, team, apart=False)
        # Links form trees, so this always joins two rings into one.
        ends = [link.first, link.second]
        visits.next_linked[ends] = visits.next_linked[ends[::-1]]
    lengths = visits.care.tolist()
    for one, other in could_overlap(problem):
        rows += _both_sides(one, other, -lengths[one], lengths[other], ANYONE, apart=True)
    table = records(
        len(rows),
        visit=np.int64,
        other=np.int64,
        least=np.int64,  # the visit's start minus the other's lies from `least` to `most`,
        most=np.int64,
        team=np.int64,
        apart=np.bool_,  # or, with this, anywhere but between the two
    )
    table[:] = sorted(rows)
    visits.relations = np.bincount(table.visit, minlength=len(visits))
    visits.first_relation = np.cumsum(visits.relations) - visits.relations
    visits.synchronised = (visits.staff > 1) | (visits.relations > 0)
    return table


def _both_sides(
    one: int, other: int, least: int, most: int, team: int, apart: bool
) -> list[tuple[int, int, int, int, int, bool]]:
    """The two rows of one relation, as each of its visits sees it."""
    return [(one, other, least, most, team, apart), (other, one, -most, -least, team, apart)]
