"""One number for what a route costs: private roads entered, then time, then length.

The three are whole numbers in separate bits of a float64, whose 53 bits add them exactly. So one
shortest-path search minimises them in that order, gives the seconds and the metres of the same
path, and gives the same result in whatever order it adds.

    | private entries: 5 bits | time in 1/32 s: 24 bits | length in 1/8 m: 24 bits |

The fields hold 145 hours and 2,097 km.
"""

import numpy as np

from ._arrays import Floats

_FIELD = 2.0**24
_TICKS_PER_S = 32
_TICKS_PER_M = 8

PRIVATE_ENTRY = _FIELD**2


def pack(time_s: Floats, length_m: Floats | float) -> Floats:
    """Make weights of times and lengths, with no private road entered."""
    return np.asarray(np.rint(time_s * _TICKS_PER_S) * _FIELD + np.rint(length_m * _TICKS_PER_M))


def seconds_of(weights: Floats) -> Floats:
    return _field(weights, shift=24) / _TICKS_PER_S


def metres_of(weights: Floats) -> Floats:
    return _field(weights, shift=0) / _TICKS_PER_M


def part_of(weights: Floats, share: Floats) -> Floats:
    """The weight of driving `share` of each arc."""
    return pack(seconds_of(weights) * share, metres_of(weights) * share)


def _field(weights: Floats, shift: int) -> Floats:
    """Take out the 24 bits that lie `shift` bits up in each weight."""
    bits = weights.astype(np.int64)
    bits >>= shift
    bits &= int(_FIELD) - 1
    return bits.astype(np.float64)
