"""Reads the field's benchmark files as days to plan. The format is told by the content.

`read_instance` takes a Solomon, VRPLIB or home-care file and returns a `Problem`. `read_periodic`
takes one of Cordeau's files and returns several days with their orders. Begin with those two: each
hands the text to the module of its format.
"""

import os
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._problem import Objective, Problem
from .._timetable import Timetable
from .formats import parse_fields
from .periodic import PeriodicInstance, is_periodic, periodic_instance
from .routing import routing_problem

__all__ = [
    "PeriodicInstance",
    "instance_text",
    "is_periodic",
    "published_solution",
    "read_instance",
    "read_periodic",
]


def read_instance(
    path: str | os.PathLike[str],
    customers: int | None = None,
    objective: Objective | None = None,
) -> Problem:
    """Read a Solomon, VRPLIB or home-care JSON file, or only its first `customers`.

    Customers become visits "1" to "n", and vehicles become caregivers whose shift is the depot's
    window. Euclidean travel is not rounded, and the objective is "completion" unless one is given.
    In a home-care file each service becomes a visit such as "p4:s2", and the objective is
    "travel-and-lateness". The file's unit of time stands in for seconds.
    """
    text = instance_text(Path(path))
    try:
        if text.lstrip().startswith(("{", "[")):
            from .home_care import home_care_problem

            return home_care_problem(text, customers, objective)
        if is_periodic(text):
            raise InputError("it has several days. Give it to `hhc-planner solve`.")
        fields = parse_fields(text, Path(path).suffix)
        return routing_problem(fields, customers, objective or "completion")
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def read_periodic(
    path: Path, customers: int | None = None, objective: Objective = "travel"
) -> PeriodicInstance:
    """Read one of Cordeau's periodic files, or only its first `customers`.

    Customers become visits "1" to "n", and each day's vehicles become caregivers whose shift is
    the longest route. Euclidean travel is not rounded.
    """
    text = instance_text(path)
    try:
        return periodic_instance(text, customers, objective)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def published_solution(problem: Problem, timetable: Timetable) -> dict[str, Any]:
    """The timetable of a home-care instance, in the JSON form that its authors publish."""
    from .home_care import home_care_solution  # It loads pydantic, which most callers never need.

    return home_care_solution(problem, timetable)


def instance_text(path: Path) -> str:
    """The file's text, or an InputError that says why it cannot be read."""
    try:
        return path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. Name a Solomon, VRPLIB, periodic or home-care JSON file."
        ) from None
