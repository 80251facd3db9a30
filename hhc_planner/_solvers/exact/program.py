"""A mixed-integer program that is built a column and a row at a time."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from .crews import Floats

Terms = list[tuple[int, float]]  # columns with their coefficients


class ProgramResult(NamedTuple):
    values: Floats | None  # None if nothing feasible was found
    bound: float
    optimal: bool


class Program:
    def __init__(self) -> None:
        self._ceilings: list[float] = []
        self._integral: list[bool] = []
        self._entries: list[tuple[int, int, float]] = []
        self._limits: list[tuple[float, float]] = []

    def variable(self, ceiling: float, *, integral: bool = False) -> int:
        """A new column, from 0 to `ceiling`."""
        self._ceilings.append(ceiling)
        self._integral.append(integral)
        return len(self._ceilings) - 1

    def require(
        self, terms: Iterable[tuple[int, float]], low: float = -math.inf, high: float = math.inf
    ) -> None:
        """Add a row: the sum of `terms` lies from `low` to `high`."""
        row = len(self._limits)
        self._entries += [(row, column, weight) for column, weight in terms]
        self._limits.append((low, high))

    def minimise(
        self, terms: Terms, time_limit_s: float, *, relaxed: bool = False
    ) -> ProgramResult:
        """Solve with HiGHS. If `relaxed`, the columns need not be whole numbers."""
        if time_limit_s <= 0:
            return ProgramResult(None, -math.inf, optimal=False)
        costs = np.zeros(len(self._ceilings))
        for column, weight in terms:
            costs[column] += weight
        rows, columns, weights = zip(*self._entries, strict=True)
        matrix = csr_array((weights, (rows, columns)), shape=(len(self._limits), len(costs)))
        result = milp(
            costs,
            integrality=None if relaxed else self._integral,
            bounds=Bounds(0, self._ceilings),
            constraints=LinearConstraint(matrix, *zip(*self._limits, strict=True)),
            options={"time_limit": time_limit_s, "mip_rel_gap": 0},
        )
        bound = result.fun if result.success else result.mip_dual_bound
        return ProgramResult(result.x, -math.inf if bound is None else bound, result.success)
