"""A few orders that stand for the many like them, so that a huge register is checked quickly."""

from collections import defaultdict
from collections.abc import Hashable

from .._ledger import DAY, Ledger, Order, days_from
from .roster import Roster, staffing_of

_SAMPLED_ABOVE = 3000  # orders
_OF_A_KIND = 14  # so that a kind can still be spread over the week
_COMPARED_DAYS = 35  # either side: today's month, and the four weeks in which obstacles are sought


def samples_of(ledger: Ledger, roster: Roster) -> list[list[Order]]:
    """The orders in groups, in each of which the first can stand for the others.

    Orders are alike if they are owed the same visits, and could be staffed on the same days. In a
    register of ordinary size, each order is a group of its own.
    """
    orders, today = [order for order in ledger.orders if order.visit], ledger.today
    if len(orders) <= _SAMPLED_ABOVE:
        return [[order] for order in orders]
    days = list(days_from(today - _COMPARED_DAYS * DAY, today + _COMPARED_DAYS * DAY))
    staffed: dict[Hashable, bytes] = {}
    kinds = defaultdict(list)
    for order in orders:
        assert order.visit is not None
        if (staffing := staffing_of(order.visit)) not in staffed:
            staffed[staffing] = bytes(roster.can_staff(order.visit, day) for day in days)
        kinds[ledger.account(order), staffed[staffing]].append(order)
    return [
        alike[first::_OF_A_KIND]
        for alike in kinds.values()
        for first in range(min(len(alike), _OF_A_KIND))
    ]
