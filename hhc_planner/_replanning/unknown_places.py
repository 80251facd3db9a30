"""Travel times for a place that a caregiver has been to, but that has none any more."""

import math
from bisect import bisect_left
from collections.abc import Container
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .._problem import Problem, Traffic
from .._timetable import Step
from .._timing import drive_s
from .published import Published, PublishedRoute


def with_published_ways(problem: Problem, published: Published, unknown: Container[int]) -> Problem:
    """Fill in the matrix for the `unknown` places from the published drives.

    The way from such a place leads along the published route, to the next place that has times.
    """
    routes = [r for r in published.values() if any(step.place in unknown for step in r.steps)]
    if not routes:
        return problem

    def filled(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
        matrix = matrix.copy()
        for route in routes:
            legs = _legs(route, problem.traffic)
            for origin, to, leg_s in legs:
                if to in unknown:
                    matrix[:, to] = matrix[:, origin] + leg_s
                    matrix[to, to] = 0
            for origin, to, leg_s in reversed(legs):
                if origin in unknown:
                    matrix[origin] = leg_s + matrix[to]
                    matrix[origin, origin] = 0
        return matrix

    by_vehicle = {vehicle: filled(matrix) for vehicle, matrix in problem.travel_by_vehicle.items()}
    return replace(problem, travel_s=filled(problem.travel_s), travel_by_vehicle=by_vehicle)


def _legs(route: PublishedRoute, traffic: Traffic | None) -> list[tuple[int, int, float]]:
    """Each drive's ends, and its seconds without traffic."""
    drives = [step for step in route.steps if step.kind == "drive"]
    origins = [route.base, *(drive.place for drive in drives)]
    return [
        (origin, drive.place, _matrix_s(route, drive, traffic))
        for origin, drive in zip(origins, drives, strict=False)
        if origin != drive.place
    ]


def _matrix_s(route: PublishedRoute, drive: Step, traffic: Traffic | None) -> float:
    """A drive's seconds without traffic, worked back from its times if they were not stored."""
    if drive in route.matrix_s:
        return route.matrix_s[drive]
    taken_s = drive.end_s - drive.start_s
    most_s = math.ceil(taken_s / min([1, *(traffic.factors if traffic else ())]))
    return bisect_left(range(most_s), taken_s, key=lambda s: drive_s(traffic, s, drive.start_s))
