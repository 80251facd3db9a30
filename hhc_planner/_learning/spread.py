"""How much times vary about what is expected of them, each by itself and a whole day together."""

import math
from typing import NamedTuple

import numpy as np

from .sample import Floats, Sample, beyond_noise, sums_by

_PRIOR_RECORDS = 10  # what the assumed spread counts for


class LearntSpread(NamedTuple):
    """Standard deviations, divided by the mean."""

    own: float  # of one visit or drive, on a given day
    day: float = 0  # of the factor that all of a route's share

    @property
    def total(self) -> float:
        """The spread of one visit or drive over all days, slow and quick."""
        return math.sqrt((1 + self.own**2) * (1 + self.day**2) - 1)


def spread_of(sample: Sample, expected: Floats, assumed: float) -> LearntSpread:
    """Split the errors about `expected` into a record's own spread and that which a day shares.

    `expected` must not have been fitted to the very record that it is compared with. What a day
    shares is the covariance of two errors in one route, since those are the delays that add up.
    Long times weigh more, as they do in a route.
    """
    count, errors = len(expected), sample.minutes - expected
    if not count:
        return LearntSpread(assumed)
    # Rounding each of two clock times adds a twelfth of the step squared to the variance.
    total = max(np.sum(errors**2 - sample.step_min**2 / 6) / np.sum(expected**2), 0)
    total = (count * total + _PRIOR_RECORDS * assumed**2) / (count + _PRIOR_RECORDS)

    def sum_over_pairs(values: Floats) -> float:
        return float(np.sum(sums_by(sample.route, values) ** 2) - np.sum(values**2)) / 2

    shared = 0.0
    if len(np.unique(sample.route)) < count:
        # Even a small shared part widens a whole route, so chance alone must not give one.
        scale = sum_over_pairs(expected)
        covariance, noise = sum_over_pairs(errors) / scale, sum_over_pairs(errors**2) / scale**2
        shared = float(np.clip(beyond_noise(np.array(covariance), np.array(noise)), 0, total))
    own = (total - shared) / (1 + shared)
    return LearntSpread(round(math.sqrt(own), 3), round(math.sqrt(shared), 3))
