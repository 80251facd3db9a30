"""Every way to fit the break and the busy times among visits whose order is given."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._care import Visit, Window
from .._timetable import Step
from .driving import EPSILON_S
from .workday import Workday

Steps = tuple[Step, ...]


class Call(NamedTuple):
    """A visit as one route sees it: where it is, and when it may start."""

    visit: Visit
    place: int
    windows: Sequence[Window]  # in which it may start


class _PartialRoute(NamedTuple):
    """The first steps of a route, each as early as it can be."""

    steps: Steps
    place: int
    free_s: float
    owes_break: bool
    visits_made: int = 0
    busy_kept: int = 0

    def then(self, step: Step, slack_s: float = 0) -> "_PartialRoute":
        """Add a step, after which the caregiver is free once `slack_s` has passed."""
        return _PartialRoute(
            (*self.steps, step),
            step.place,
            step.end_s + slack_s,
            self.owes_break and step.kind != "break",
            self.visits_made + (step.kind == "visit"),
            self.busy_kept + (step.kind == "busy"),
        )


def timings(day: Workday, calls: Sequence[Call]) -> list[Steps]:
    """List the routes through `calls` that keep every time, but for those that cannot be best."""
    layer = [_PartialRoute((), day.base.start, day.person.shift_start_s, day.rest is not None)]
    for _ in range(len(calls) + len(day.busy)):
        layer = [longer for so_far in layer for longer in _one_more(day, calls, so_far)]
        if len(layer) > 1:
            layer = [so_far for so_far in layer if not _is_too_late(day, so_far)]
            layer = _without_equivalents(day, layer, len(calls))
    return [whole.steps for so_far in layer for whole in _ways_back(day, so_far)]


def tie_break(day: Workday, steps: Steps) -> tuple[float, ...]:
    """Rank routes that are otherwise equal, the lowest first.

    A break near the middle of its window counts most, then less driving, and then earlier visits.
    """
    rest = day.rest
    middle_s = (rest.earliest_s + rest.latest_s) / 2 if rest else 0
    off_middle_s = sum(abs(step.start_s - middle_s) for step in steps if step.kind == "break")
    return off_middle_s, _driven_s(steps), sum(step.start_s for step in steps if step.visit)


def _one_more(
    day: Workday, calls: Sequence[Call], so_far: _PartialRoute
) -> Iterator[_PartialRoute]:
    """Yield each way to extend the route by its next visit, or by its next busy time."""
    if so_far.visits_made < len(calls):
        visit, place, windows = calls[so_far.visits_made]
        for there in _ways_to(day, so_far, place, drives=True):
            still_open = (w for w in windows if there.free_s <= w.latest_s + EPSILON_S)
            if window := next(still_open, None):
                start_s = max(there.free_s, window.earliest_s)
                end_s = start_s + visit.duration_s
                step = Step(kind="visit", start_s=start_s, end_s=end_s, place=place, visit=visit)
                yield there.then(step, day.problem.rules.buffer_s)
    if so_far.busy_kept < len(day.busy):
        busy = day.busy[so_far.busy_kept]
        for there in _ways_to(day, so_far, busy.place, drives=busy.place != so_far.place):
            if there.free_s <= busy.start_s + EPSILON_S:
                yield there.then(busy)


def _ways_back(day: Workday, so_far: _PartialRoute) -> Iterator[_PartialRoute]:
    """Yield each way to end the route at its base in time, with the break taken."""
    is_back = bool(so_far.steps) and so_far.steps[-1].kind == "busy"
    is_back &= so_far.place == day.base.end
    for whole in _ways_to(day, so_far, day.base.end, drives=not is_back):
        if not whole.owes_break and whole.free_s <= day.back_by_s + EPSILON_S:
            yield whole


def _ways_to(
    day: Workday, so_far: _PartialRoute, place: int, *, drives: bool
) -> Iterator[_PartialRoute]:
    """Yield the ways to a place: with the break before the drive, after it, and not at all."""
    if rested := _after_break(day, so_far):
        yield _after_drive(day, rested, place) if drives else rested
    there = _after_drive(day, so_far, place) if drives else so_far
    if drives and (rested := _after_break(day, there)):
        yield rested
    yield there


def _after_drive(day: Workday, so_far: _PartialRoute, place: int) -> _PartialRoute:
    end_s = day.arrival_s(so_far.place, place, so_far.free_s)
    return so_far.then(Step(kind="drive", start_s=so_far.free_s, end_s=end_s, place=place))


def _after_break(day: Workday, so_far: _PartialRoute) -> _PartialRoute | None:
    """Add the break here, or return None if it is not owed or can no longer start."""
    rest = day.rest
    if rest is None or not so_far.owes_break:
        return None
    start_s = max(so_far.free_s, rest.earliest_s)
    if start_s > min(rest.latest_s, day.person.shift_end_s - rest.duration_s) + EPSILON_S:
        return None
    end_s = start_s + rest.duration_s
    return so_far.then(Step(kind="break", start_s=start_s, end_s=end_s, place=so_far.place))


def _is_too_late(day: Workday, so_far: _PartialRoute) -> bool:
    """Whether the route has already missed its break, or a busy time that is still to come."""
    deadlines_s = [busy.start_s for busy in day.busy[so_far.busy_kept :]]
    deadlines_s += [day.rest.latest_s] if day.rest and so_far.owes_break else []
    return any(so_far.free_s > deadline_s + EPSILON_S for deadline_s in deadlines_s)


def _without_equivalents(
    day: Workday, layer: list[_PartialRoute], visit_count: int
) -> list[_PartialRoute]:
    """Of the partial routes that leave the same choices for the rest, keep only the best."""

    def cost(so_far: _PartialRoute) -> tuple[float, ...]:
        steps = so_far.steps
        late_s = sum(max(step.start_s - step.visit.due_s, 0) for step in steps if step.visit)
        driven_s = _driven_s(steps) if day.problem.objective.startswith("travel") else 0
        return round(late_s, 6), round(driven_s, 6), *tie_break(day, steps)

    best: dict[object, _PartialRoute] = {}
    for number, so_far in enumerate(layer):
        # After the last visit, the steps so far may already have settled the objective.
        state = number if so_far.visits_made == visit_count else so_far[1:]
        best[state] = min(best[state], so_far, key=cost) if state in best else so_far
    return list(best.values())


def _driven_s(steps: Steps) -> float:
    return sum(step.end_s - step.start_s for step in steps if step.kind == "drive")
