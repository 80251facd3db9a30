"""A `Problem` as arrays for the kernels. `building/` makes them, and says what each field is.

Kernels are the search's compiled functions, and they call a visit's row `given`. A busy time is a
fixed part of a caregiver's day, such as a meeting or the gap of a split shift. A relation ties two
visits' starts together: it is a link, or keeps one patient's visits from overlapping. Free flow is
driving with no traffic.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .jit import Records
from .structs import Struct
from .ticks import Ticks

NOBODY = -1

# The bits of `ProblemData.match`: what a caregiver brings to a visit. Two may be required.
# FAMILIAR means that the patient knows them, and PROMISED that a published plan gave them the
# visit. A bit is set for everyone where the visit asks for nobody in particular.
ALLOWED, SKILLED, REQUIRED, ALSO_REQUIRED, FAMILIAR, PROMISED = 1, 2, 4, 8, 16, 32
QUALIFIED = ALLOWED | SKILLED | REQUIRED | ALSO_REQUIRED

# What a relation asks of the two visits' caregivers.
ANYONE, SAME_CAREGIVER, OTHER_CAREGIVERS = 0, 1, 2


@dataclass(frozen=True)
class ProblemData(Struct):
    """All that a search reads and never changes. Times are in ticks (see ticks.py).

    The rows of `visits` are the problem's own visits, then the caregivers' busy times, and last a
    row that the index NOBODY reaches, which stands for a route's start and end.
    """

    visits: Records
    caregivers: Records
    leg: Ticks  # [vehicle, from, to], in free flow
    leg_into: Ticks  # [vehicle, to, from], so that both legs of an insertion are read along a row
    match: NDArray[np.uint8]  # [visit, caregiver]
    gaps: Records  # between one window of a visit and its next
    relations: Records  # links, and one patient's visits that could overlap
    traffic: Records  # its periods; none in free flow
    rules: Records  # one row: the objective's weights, and which rules the day has at all
