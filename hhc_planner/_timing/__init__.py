"""Clock times for one caregiver's route, in the real traffic.

A `Workday` and the `Call`s to make, in their order, go into `timed_route`. Out comes a `Route`
whose steps are the drives, the visits, the break and the busy times. Begin at `routes.py`, which
picks the best of the ways that `sequencing.py` lists.
"""

from .driving import drive_s
from .routes import timed_route
from .sequencing import Call, timings
from .workday import Workday, busy_steps

__all__ = ["Call", "Workday", "busy_steps", "drive_s", "timed_route", "timings"]
