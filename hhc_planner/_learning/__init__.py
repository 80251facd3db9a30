"""How long visits and drives really take, learnt from recorded times.

`RecordedRoute`s go in, and `LearntTimes` come out, which `with_learnt_times` puts into a `Problem`.
Nothing here knows a file, the clock, or which caregiver made a route. Begin at `estimator.py`.
"""

from .applying import with_learnt_times
from .care import LearntCare, OrderLength
from .driving import LearntDriving, LearntVehicle, traffic_factors
from .estimator import Assumptions, LearntTimes, learn_times
from .records import RecordedRoute, RecordedVisit, was_tapped_afterwards
from .spread import LearntSpread

__all__ = [
    "Assumptions",
    "LearntCare",
    "LearntDriving",
    "LearntSpread",
    "LearntTimes",
    "LearntVehicle",
    "OrderLength",
    "RecordedRoute",
    "RecordedVisit",
    "learn_times",
    "traffic_factors",
    "was_tapped_afterwards",
    "with_learnt_times",
]
