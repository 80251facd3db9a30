"""Kernels count time in whole ticks. A tick is a second, or a power of ten less or more."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ticks = NDArray[np.int32]  # half the cache misses of 64 bits

NEVER = 2**30  # later than any shift ends


class TickClock(NamedTuple):
    """Turns seconds into ticks. Callers round to the safe side: lengths up, and deadlines down."""

    ticks_per_s: float
    horizon_s: float  # nothing happens after this

    def up(self, seconds: ArrayLike) -> Ticks:
        ticks = np.ceil(np.multiply(seconds, self.ticks_per_s) - 1e-6)
        return np.asarray(np.clip(ticks, 1 - NEVER, NEVER - 1), np.int32)

    def down(self, seconds: ArrayLike) -> Ticks:
        ticks = np.floor(np.multiply(seconds, self.ticks_per_s) + 1e-6)
        return np.asarray(np.clip(ticks, 1 - NEVER, NEVER - 1), np.int32)


def clock_for(horizon_s: float, all_whole: bool) -> TickClock:
    """A clock of whole seconds where that is exact, and else the finest that fits in 30 bits."""
    finest = float(10.0 ** np.floor(np.log10((NEVER - 2) / horizon_s)))
    return TickClock(min(1.0, finest) if all_whole else finest, horizon_s)


def is_whole(times_s: ArrayLike) -> bool:
    return bool((np.floor(times_s) == times_s).all())
