"""Array types, and the one relational operation that NumPy lacks."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def join(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every pair of indices (i, j) with `left[i] == right[j]`, ordered by i."""
    order = np.argsort(right, kind="stable")
    ordered = right[order]
    first = np.searchsorted(ordered, left, side="left")
    counts = np.searchsorted(ordered, left, side="right") - first
    i = np.repeat(np.arange(len(left)), counts)
    rank = np.arange(len(i)) - (np.cumsum(counts) - counts)[i]
    return i, order[first[i] + rank]
