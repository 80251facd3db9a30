"""Choosing the days on which to make the visits that the ledger says are owed.

An order is a row of the patients table, and the ledger knows what each has had. The ledger and the
roster go in, and each coming day's visits come out. Nothing here is stored, and nothing here works
out the past. Begin with `outlook_of`, which runs the first three of these steps for every order:

    standing   where the order stands this morning
    needs      how many visits it needs next, and between which days
    patterns   the sets of days that would meet that need, each with its cost
    outlook    all of those choices, beside the visits whose days are fixed
    schedule   one pattern for each choice, by the search or by levelling the load

`obstacles` says why an order cannot be met, and `roster` who could make a visit.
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
