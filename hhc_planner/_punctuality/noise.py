"""Random lengths of a route's steps, for all the runs of a simulated day at once."""

import math
import zlib
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .._problem import Rules
from .._timetable import Step

Times = NDArray[np.float32]  # one for each run

_RUNS = 10_000  # a chance's standard error is then half a point at most
_POOL = 2**18
_PRECISION_S = 0.1  # how exact a day's sums are in 32 bits


class Noise:
    """The draws of one simulation.

    Each step reads its own stretch of one pool of draws, so a large day needs no more of them.
    """

    def __init__(self, rules: Rules, seed: int) -> None:
        self._factors = {
            "visit": _log_normal_pool(seed, rules.care_spread),
            "drive": _log_normal_pool(seed, rules.travel_spread),
        }
        # One draw says how slow each run's day is, for its visits and its drives alike.
        days = np.random.default_rng([seed, 1]).standard_normal(_RUNS, dtype=np.float32)
        self._day_factors = {
            "visit": _log_normal(days, rules._care_day_spread),
            "drive": _log_normal(days, rules._travel_day_spread),
        }

    def length_s(self, step: Step, name: str) -> Times:
        """Return the step's length in each run.

        Steps of one kind and `name` get the same draws, as the two people who make one visit must.
        """
        planned_s = step.end_s - step.start_s
        if step.begun or step.kind not in self._factors:
            return certain(planned_s)
        first = zlib.crc32(f"{step.kind} {name}".encode()) % _POOL
        own = self._factors[step.kind][first : first + _RUNS]
        return own * self._day_factors[step.kind] * np.float32(planned_s)


def certain(time_s: float) -> Times:
    """Return a time that is the same in every run."""
    return np.full(_RUNS, time_s, np.float32)


def chance_by(times_s: Times, deadline_s: float) -> float:
    return int(np.count_nonzero(times_s <= deadline_s + _PRECISION_S)) / _RUNS


@lru_cache(maxsize=2)
def _log_normal_pool(seed: int, spread: float) -> NDArray[np.float32]:
    """Draw the pool of factors. It is cached because each replan asks for the same one."""
    normals = np.random.default_rng(seed).standard_normal(_POOL + _RUNS, dtype=np.float32)
    return _log_normal(normals, spread)


def _log_normal(normals: NDArray[np.float32], spread: float) -> NDArray[np.float32]:
    """Turn standard normal draws into factors with mean 1 and standard deviation `spread`."""
    variance = math.log1p(spread**2)
    factors: NDArray[np.float32] = np.exp(normals * math.sqrt(variance) - variance / 2)
    return factors
