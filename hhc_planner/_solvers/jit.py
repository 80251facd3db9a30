"""How the search's loops are compiled with Numba, the arrays that they use, and random numbers.

A kernel is a function that is compiled into its callers. An entry point is a compiled function that
Python calls.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from .code_cache import CodeCache

if numba.__version__.startswith("0.68."):
    from .linking import ENTRY_POINT, INLINE, KERNEL
else:
    KERNEL, INLINE, ENTRY_POINT = {"forceinline": False}, {"forceinline": True}, {}

Function = TypeVar("Function", bound=Callable[..., Any])
Records = Any  # a structured array, or one of its rows; Numba reads the fields as attributes
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Rng = NDArray[np.uint64]

_TYPES = {bool: np.bool_, int: np.int64, float: np.float64}

# Kernels never allocate. They must not count references, since a struct's arrays have no count.
# Nor does C call them, and a wrapper for it would take long to compile.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile into the entry points that call it. From Python it runs as it is written."""
    return cast(Function, register_jitable(**KERNEL, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A kernel so small or so hot that a call would cost more than its body."""
    return cast(Function, register_jitable(**INLINE, **_OPTIONS)(function))


def entry_point(function: Function) -> Function:
    """Compile for Python to call: cached on disk, and free to run beside other threads."""
    dispatcher = numba.njit(nogil=True, **ENTRY_POINT, **_OPTIONS)(function)
    dispatcher._cache = CodeCache(function)
    return cast(Function, dispatcher)


def fields(**types: type) -> np.dtype[np.void]:
    """The type of a row with these fields."""
    return np.dtype(list(types.items()), align=True)


def records(shape: int | tuple[int, ...], **types: type) -> Records:
    """A table of zeros, whose columns are read as attributes both here and in kernels."""
    return np.zeros(shape, fields(**types)).view(np.recarray)


def record(**values: float) -> Records:
    """A single row with these values.

    Kernels share it with Python and may change its fields, unlike the numbers of a `Struct`.
    """
    table = records(1, **{name: _TYPES[type(value)] for name, value in values.items()})
    table[0] = tuple(values.values())
    return table[0]


def new_rng(*seeds: int) -> Rng:
    """The state of a random number generator, for `uniform` and `below`."""
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inline
def uniform(rng: Rng) -> float:
    """A random number from 0 to 1, by SplitMix64.

    Each chain owns its generator, so other threads cannot disturb it.
    """
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Rng, limit: int) -> int:
    """A random whole number from 0 to `limit - 1`."""
    return int(uniform(rng) * limit)
