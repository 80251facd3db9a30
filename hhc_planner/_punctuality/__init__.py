"""How likely a timetable is to be kept, when visits and drives do not take their planned time.

A `Problem` and its `Timetable` go into `simulate`, and out come the `Chances` that each visit
starts in its window and that each caregiver is back by the shift's end. Begin at `simulation.py`.
`spreads_for_the_search` tells the search how much to allow for the same delays.
"""

from .simulation import Chances, StopChance, simulate
from .slow_days import spreads_for_the_search

__all__ = ["Chances", "StopChance", "simulate", "spreads_for_the_search"]
