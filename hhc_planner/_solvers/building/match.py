"""What each caregiver brings to each visit."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..._constraints import restriction_of
from ..._problem import Problem
from ..data import ALLOWED, ALSO_REQUIRED, FAMILIAR, PROMISED, QUALIFIED, REQUIRED, SKILLED

PERFECT = QUALIFIED | FAMILIAR | PROMISED


def match_table(problem: Problem, rows: int) -> NDArray[np.uint8]:
    """The bits of data.py for each visit and caregiver. The rows of busy times suit anyone."""
    ids = [person.caregiver_id for person in problem.caregivers]

    @cache
    def among(names: frozenset[str] | None, bit: int) -> NDArray[np.uint8]:
        return np.array([bit * (names is None or name in names) for name in ids], np.uint8)

    @cache
    def skilled(skills: frozenset[str]) -> NDArray[np.uint8]:
        return np.array([SKILLED * (skills <= p.skills) for p in problem.caregivers], np.uint8)

    match = np.full((rows, len(ids)), PERFECT, np.uint8)
    for index, visit in enumerate(problem.visits):
        restriction = restriction_of(problem, visit)
        names = restriction.caregivers.union([] if visit.caregiver is None else [visit.caregiver])
        required = [*(frozenset([name]) for name in sorted(names)), None, None]
        excluded = visit.excluded_caregivers | restriction.excluded_caregivers
        match[index] = (
            (ALLOWED - among(excluded, ALLOWED)) * (len(names) <= visit.staff)
            | skilled(visit.skills)
            | among(required[0], REQUIRED)
            | among(required[1], ALSO_REQUIRED)
            | among(_frozen(problem.familiar.get(visit.visit_id)), FAMILIAR)
            | among(_frozen(problem.promised.get(visit.visit_id)), PROMISED)
        )
    return match


def _frozen(names: frozenset[str] | None) -> frozenset[str] | None:
    return None if names is None else frozenset(names)
