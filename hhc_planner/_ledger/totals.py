"""The sum for a period, which holds for every patient:

owed_before + ordered = done + assumed + cancelled + planned + not_made + owed
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping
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


def counts_by_patient(
    ledger: Ledger, first: dt.date, last: dt.date, before: Mapping[str, Counts] | None = None
) -> dict[str, Counts]:
    """The figures from `first` to `last`, of a ledger that has been given no later day.

    With the figures of the period `before`, each patient begins with what was owed there. This
    ledger may know better, as when a stay was typed afterwards, and the difference then counts in
    this period: a visit that turns out to be owed as ordered, and one that is not as not made.
    """
    counts = defaultdict[str, Counter[str]](Counter)
    earlier: dict[str, list[DueVisit]] = {who: [] for who in before or ()}
    for order in ledger.all_orders():
        for visit in ledger.account(order).visits:
            if first <= visit.since <= last and (visit.settled_on or last) >= first:
                counts[order.patient_id].update(("ordered", _column(visit, ledger.now.date, last)))
            elif visit.since < first <= (visit.settled_on or last):
                earlier.setdefault(order.patient_id, []).append(visit)
    for who, visits in earlier.items():
        owed = len(visits) if before is None else before.get(who, Counts()).owed
        wanted = [_column(v, ledger.now.date, last) for v in visits if not v.is_excused]
        if owed or wanted:
            counts[who].update(wanted)
            counts[who].update(
                owed_before=owed,
                ordered=max(len(wanted) - owed, 0),
                not_made=max(owed - len(wanted), 0),
            )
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
