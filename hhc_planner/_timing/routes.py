"""The best timing of one caregiver's route."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from .._care import Window
from .._errors import InvalidPlanError
from .._timetable import Route, Step
from .driving import latest_leave_s
from .sequencing import Call, Steps, tie_break, timings
from .workday import Workday

# With `Rules.on_time`, whoever waits at a base sets off this many standard deviations early.
_DEPARTURE_MARGIN = 3


def timed_route(day: Workday, calls: Sequence[Call], break_start_s: float | None = None) -> Route:
    """Time the calls for the least lateness and overtime, and then for the best objective.

    The break begins at `break_start_s`, if that is given and the route can be made so.
    """

    def preference(steps: Steps) -> tuple[float, ...]:
        route = Route.from_steps(day.person, steps)
        figures_s = route.late_s + route.overtime_s, route.value(day.problem.objective)
        return *(round(s, 6) for s in (*figures_s, route.return_s)), *tie_break(day, steps)

    options = []
    if day.rest and break_start_s is not None:
        start_s = min(max(break_start_s, day.rest.earliest_s), day.rest.latest_s)
        fixed = replace(day.rest, earliest_s=start_s, latest_s=start_s)
        options = timings(day._replace(rest=fixed), calls)
    options = options or timings(day, calls) or _however_late(day, calls)
    steps = min(options, key=preference) if len(options) > 1 else options[0]
    return Route.from_steps(day.person, _leaving_late(day, steps))


def _however_late(day: Workday, calls: Sequence[Call]) -> list[Steps]:
    """Time a route that cannot keep its times, by dropping the deadlines.

    It serves someone who must come back in any case, and lets the checker say what is wrong.
    """
    if day.rest and calls:
        raise InvalidPlanError(f"The route of {day.person.caregiver_id} has no room for the break.")
    unhurried = day._replace(rest=None, back_by_s=math.inf)
    open_ended = []
    for call in calls:
        opens_s = call.windows[-1].earliest_s if call.windows else call.visit.earliest_s
        open_ended.append(call._replace(windows=(*call.windows, Window(opens_s, math.inf))))
    return timings(unhurried, open_ended)


def _leaving_late(day: Workday, steps: Steps) -> Iterator[Step]:
    """Put off drives so that the caregiver waits at the base or the centre, and not at a door.

    No visit moves.
    """
    here, can_wait = day.base.start, not day.base.under_way
    for position, step in enumerate(steps):
        ahead = steps[position + 1 :] if can_wait and step.kind == "drive" else ()
        purpose = next((later for later in ahead if later.kind != "break"), None)
        if purpose and not purpose.off_duty and (purpose.visit or purpose.place != day.base.end):
            yield _delayed(day, here, step, due_s=ahead[0].start_s)
        else:
            yield step
        here = step.place
        if step.kind != "break":
            can_wait = step.kind == "busy"


def _delayed(day: Workday, origin: int, drive: Step, due_s: float) -> Step:
    """Move a drive as late as still arrives by `due_s`, with a margin under `Rules.on_time`."""
    problem, driven_s = day.problem, drive.end_s - drive.start_s
    if problem.rules.on_time:
        spread = math.hypot(problem.rules.travel_spread, problem.rules._travel_day_spread)
        due_s -= _DEPARTURE_MARGIN * spread * driven_s
    start_s = latest_leave_s(problem.traffic, day.leg_s(origin, drive.place), drive.start_s, due_s)
    end_s = day.arrival_s(origin, drive.place, start_s)
    if problem.objective.startswith("travel") and round(end_s - start_s - driven_s, 6) > 0:
        return drive
    return replace(drive, start_s=start_s, end_s=end_s)
