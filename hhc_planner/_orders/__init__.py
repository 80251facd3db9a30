"""On which days the visits that the ledger owes are given.

    an order's `Account` → `standing` → `needs` → `patterns` → `outlook` → `look_ahead`

Begin with `outlook.py`. Nothing here is stored, and nothing here works out the past.
"""

from .obstacles import obstacle_to
from .outlook import Outlook, outlook_of
from .roster import Roster, working_s
from .samples import samples_of
from .schedule import VisitSchedule, level_days, search_days

__all__ = [
    "Outlook",
    "Roster",
    "VisitSchedule",
    "level_days",
    "obstacle_to",
    "outlook_of",
    "samples_of",
    "search_days",
    "working_s",
]
