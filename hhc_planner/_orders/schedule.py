"""Each coming day's visits, and a way to choose them that needs no roads."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .._care import Visit
from .._problem import Problem, Solution
from .outlook import Outlook
from .roster import Roster, working_s


class Schedule(NamedTuple):
    """The visits of each day of an outlook."""

    visits: Mapping[dt.date, Sequence[Visit]]
    left_out: Mapping[dt.date, Sequence[Visit]]  # those that the search could not fit
    routes: Mapping[dt.date, Mapping[str, Sequence[str]]]  # visit ids, by caregiver id

    def as_solution(self, day: dt.date, problem: Problem) -> Solution | None:
        """The day's routes, as far as `problem` has their visits and caregivers."""
        if day not in self.routes:
            return None
        index = {visit.visit_id: number for number, visit in enumerate(problem.visits)}
        routes = tuple(
            tuple(index[v] for v in self.routes[day].get(person.caregiver_id, ()) if v in index)
            for person in problem.caregivers
        )
        return Solution(
            routes=routes, unassigned=tuple(sorted({*index.values()}.difference(*routes)))
        )


def level_days(
    outlook: Outlook, roster: Roster, rows_like: Mapping[str, int] | None = None
) -> Schedule:
    """Give each order the days that are least full so far, those with least choice first.

    `rows_like` says, by id, for how many rows a sample stands.
    """

    def care_of(visits: Sequence[Visit]) -> float:
        return sum(v.duration_s * v.staff * (rows_like or {}).get(v.visit_id, 1) for v in visits)

    visits = {day: list(fixed) for day, fixed in outlook.fixed.items()}
    care_s = {day: care_of(fixed) for day, fixed in visits.items()}
    roster_s = {day: max(sum(map(working_s, roster.on_duty(day))), 1) for day in visits}
    for choice in sorted(outlook.choices, key=lambda choice: len(choice.patterns)):
        days = min(choice.patterns, key=lambda days: sum(care_s[d] / roster_s[d] for d in days))
        for day in days:
            visits[day] += choice.visits
            care_s[day] += care_of(choice.visits)
    return Schedule(visits, left_out={}, routes={})
