"""Checks that run as a `Problem` or a part of it is made.

The compiled search trusts its input, and a value that is no number could crash it.
"""

import math
from collections.abc import Iterable
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

# By `id`. A repair derives many problems from one, and need not read a large matrix for each.
_checked_matrices = WeakValueDictionary[int, NDArray[np.float64]]()


def require_numbers(
    data: object, subject: str, *names: str, least: float = -math.inf, finite: bool = True
) -> None:
    """Raise InputError unless each named field of `data` is a number of `least` or more."""
    for name in names:
        value = getattr(data, name)
        if not is_number(value, least, finite=finite):
            kind = "a finite number" if finite else "a number"
            bound = f" of {least:g} or more" if least > -math.inf else ""
            raise InputError(f"{subject}: {name} is {value!r}. Give {kind}{bound}.")


def is_number(value: Any, least: float = -math.inf, *, finite: bool = True) -> bool:
    """Whether `value` is a number of `least` or more. NaN is none."""
    try:
        return bool(value >= least) and (math.isfinite(value) or not finite)
    except (TypeError, ValueError):
        return False


def freeze_sets(data: object, subject: str, *names: str) -> None:
    """Turn each named field of a frozen dataclass from any collection into a frozenset."""
    for name in names:
        value = getattr(data, name)
        if isinstance(value, frozenset):
            continue
        if isinstance(value, str) or not isinstance(value, Iterable):
            raise InputError(f"{subject}: {name} is {value!r}. Give a set, such as {{'a', 'b'}}.")
        object.__setattr__(data, name, frozenset(value))


def frozen_matrix(name: str, times_s: ArrayLike) -> NDArray[np.float64]:
    """A read-only view of the travel times. Raises InputError if any is negative or no number."""
    if (checked := _checked_matrices.get(id(times_s))) is not None:
        return checked
    try:
        matrix = np.asarray(times_s, dtype=np.float64).view()
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold only numbers, as many in each row.") from None
    if matrix.size and not (matrix.min() >= 0 and matrix.max() < math.inf):
        raise InputError(f"{name} must hold finite times of 0 or more.")
    matrix.flags.writeable = False
    _checked_matrices[id(matrix)] = matrix
    return matrix
