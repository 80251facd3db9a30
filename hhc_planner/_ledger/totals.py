"""The sum for a period, which holds for every patient:

owed_before + ordered = done + assumed + cancelled + planned + not_made + owed
"""

import datetime as dt
from collections import Counter, defaultdict
from typing import NamedTuple

from .accounts import DueVisit
from .ledger import Ledger


class Counts(NamedTuple):
    """One patient's visits in a period, by their state.

    `missed` and `unassigned` count the days on which a visit was so, and are outside the sum.
    """

    owed_before: int = 0
    ordered: int = 0
    done: int = 0
    assumed: int = 0
    cancelled: int = 0
    planned: int = 0  # with the visits that are under way, and those that are not yet late
    not_made: int = 0
    owed: int = 0
    missed: int = 0
    unassigned: int = 0


def counts_by_patient(ledger: Ledger, first: dt.date, last: dt.date) -> dict[str, Counts]:
    """The figures from `first` to `last`, of a ledger that has been given no later day."""
    counts = defaultdict[str, Counter[str]](Counter)
    for order in ledger.all_orders():
        for visit in ledger.account(order).visits:
            if visit.since <= last and (visit.settled_on or last) >= first:
                own = counts[order.patient_id]
                own["ordered" if visit.since >= first else "owed_before"] += 1
                own[_column(visit, ledger.now.date, last)] += 1
    for date in ledger.dates():
        for booking in ledger.day(date).bookings.values() if date >= first else ():
            if booking.was_missed or booking.why_not == "unassigned":
                counts[booking.patient_id]["missed" if booking.was_missed else "unassigned"] += 1
    return {patient_id: Counts(**own) for patient_id, own in counts.items()}


def _column(visit: DueVisit, present: dt.date, last: dt.date) -> str:
    """The field of `Counts` for a due visit. One whose day is still to come is planned."""
    if visit.state != "owed":
        return "planned" if visit.state == "started" else visit.state
    has_failed = any(each.day == visit.day and each.was_missed for each in visit.bookings)
    return "planned" if present <= visit.day <= last and not has_failed else "owed"
