"""The lines on the map that a day's routes drive."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hhc_planner import Problem, Route
from jobs.travel import Leg, Travel


def km(leg: Leg) -> float | None:
    return None if leg.length_m is None else round(leg.length_m / 1000, 3)


class RouteLegs:
    """The map's line for each drive of a day, found in one request for each vehicle."""

    def __init__(self, problem: Problem, routes: Sequence[Route], travel: Travel) -> None:
        self._travel = travel
        people = zip(problem.caregivers, problem.bases, strict=True)
        self._bases = {person.caregiver_id: base.start for person, base in people}
        drives = defaultdict[str | None, set[tuple[int, int]]](set)
        for route in routes:
            drives[route.caregiver.vehicle].update(filter(None, self.drives(route)))
        self._lines = {
            vehicle: dict(zip(sorted(own), travel.legs(sorted(own), vehicle), strict=True))
            for vehicle, own in drives.items()
        }
        self.by_caregiver = {route.caregiver.caregiver_id: self._of(route) for route in routes}

    def drives(self, route: Route) -> list[tuple[int, int] | None]:
        """For each step, give the matrix rows at the two ends of its drive, or else None."""
        base = self._bases[route.caregiver.caregiver_id]
        ends = pairwise([base, *(step.place for step in route.steps)])
        steps = zip(ends, route.steps, strict=True)
        return [pair if step.kind == "drive" else None for pair, step in steps]

    def line(self, route: Route, drive: tuple[int, int]) -> Leg:
        return self._lines[route.caregiver.vehicle][drive]

    def _of(self, route: Route) -> list[Leg]:
        """Give the line to each stop and then the line back. A break may split one into drives."""
        legs, lines = [], list[Leg]()
        for step, drive in zip(route.steps, self.drives(route), strict=True):
            if drive:
                lines.append(self.line(route, drive))
            elif step.visit:
                legs.append(self._joined(lines, step.place))
                lines = []
        return [*legs, self._joined(lines, route.steps[-1].place)]

    def _joined(self, lines: Sequence[Leg], place: int) -> Leg:
        """One leg of these drives. With none, it is the leg of staying at `place`."""
        if len(lines) < 2:
            return lines[0] if lines else self._travel.legs([(place, place)])[0]
        lengths_m = [line.length_m for line in lines]
        return Leg(
            np.concatenate([line.points for line in lines]),
            None if None in lengths_m else sum(length_m or 0 for length_m in lengths_m),
            straight=any(line.straight for line in lines),
        )
