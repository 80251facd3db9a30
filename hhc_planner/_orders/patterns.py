"""The sets of days that an order's next visits may have, and what each costs."""

import datetime as dt
import zlib
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from .._care import Visit
from .._ledger import DAY, monday_of
from .needs import OrderNeed
from .roster import Roster
from .standing import Standing

Days = tuple[dt.date, ...]

# Costs are seconds of the objective. These are small beside a drive, which is some minutes.
_OFF_DUE_DATE_S = 15  # for each day between a visit and its ideal day
_UNEVEN_S = 10  # for each squared day by which a week's gaps differ from equal ones
_PUT_OFF_S = 5  # for each day after Monday, since an early visit leaves room to make up a miss
_WITHDRAWN_S = 900  # for taking a visit out of a day that has been published with it

_FAR_DAYS = 7  # a visit waits for the right caregiver, or comes early for them, no more than this


class PatternChoice(NamedTuple):
    """The patterns to choose from for one order's visit, or for several that are linked."""

    visits: tuple[Visit, ...]
    patterns: Mapping[Days, float]  # with their costs in seconds

    @property
    def cheapest(self) -> Days:
        return min(self.patterns, key=self.patterns.__getitem__)


def choice_for(
    visit: Visit,
    standing: Standing,
    need: OrderNeed,
    roster: Roster,
    fixed_partners: Sequence[Visit],
    new_weekday_s: float,
) -> PatternChoice:
    """The patterns of days that would meet an order's need, each with its cost.

    Only those that depart least from the order are offered, so that no saving in driving can buy a
    worse one. `fixed_partners` are the linked visits whose days are fixed, and `new_weekday_s` is
    the cost of a weekday that the patient is not used to.
    """
    visited, plans = standing.visited, standing.account.timeline.published
    near = [day for day in visited if day >= need.days[0] - need.least_gap_days * DAY]
    published = plans[bisect_right(plans, standing.today) :]

    def faults(days: Days) -> tuple[int, ...]:
        """The ways in which these days depart from the order, the gravest first."""
        outside_days = max((need.first - days[0]).days, (days[0] - need.last).days, 0)
        unstaffed = sum(not roster.can_staff(visit, day) for day in days)
        gaps = [(b - a).days for a, b in pairwise(sorted({*near, *days}))]
        return (
            outside_days > _FAR_DAYS,
            unstaffed,
            sum(max(need.least_gap_days - gap, 0) for gap in gaps),
            outside_days,
            sum(day in published for day in days),  # it is made only if that day is planned again
            sum(
                not standing.calendar.is_due(p.recurrence, d) for p in fixed_partners for d in days
            ),
            days[0].toordinal() if unstaffed else 0,  # the coordinator should hear of it early
        )

    ranked = {days: faults(days) for days in combinations(need.days, need.visits)}
    least, usual = min(ranked.values()), _usual_weekdays(standing, visited)
    costs_s = {
        days: _cost_s(standing, need, days)
        + new_weekday_s * sum(bool(usual) and day.weekday() not in usual for day in days)
        for days, rank in ranked.items()
        if rank == least
    }
    return PatternChoice((visit,), costs_s)


def _usual_weekdays(standing: Standing, visited: Sequence[dt.date]) -> set[int]:
    """The weekdays of the latest earlier week with a visit, if the order runs by weeks."""
    frequency = standing.when.frequency
    if not frequency or not (frequency.per == "week" or frequency.days % 7 == 0):
        return set()
    earlier = [day for day in visited if day < monday_of(standing.today)]
    return {day.weekday() for day in earlier if day >= monday_of(earlier[-1])}


def _cost_s(standing: Standing, need: OrderNeed, days: Days) -> float:
    """A pattern's cost for being uneven, late or off the ideal day, or for undoing a booking."""
    booking = standing.booking_today
    is_withdrawn = bool(booking and booking.state == "planned")
    is_withdrawn &= standing.today in {*need.days} - {*days}
    cost_s = _WITHDRAWN_S * is_withdrawn
    if need.ideal:
        return cost_s + _OFF_DUE_DATE_S * abs((days[0] - need.ideal).days)
    monday = monday_of(days[0])
    week = sorted(day for day in {*standing.visited[-14:], *days} if monday_of(day) == monday)
    gaps = [(b - a).days for a, b in pairwise([*week, week[0] + 7 * DAY])]
    unevenness = sum((gap - 7 / len(week)) ** 2 for gap in gaps)
    return cost_s + _UNEVEN_S * unevenness + _PUT_OFF_S * sum(day.weekday() for day in days)


def on_shared_days(choices: Sequence[PatternChoice]) -> list[PatternChoice]:
    """Narrow the choices of linked visits, so that they share as many days as they can."""
    if common := [days for days in choices[0].patterns if all(days in c.patterns for c in choices)]:
        visits = tuple(visit for choice in choices for visit in choice.visits)
        return [
            PatternChoice(visits, {days: sum(c.patterns[days] for c in choices) for days in common})
        ]

    def beside(days: Days, choice: PatternChoice) -> Days:
        """The choice's pattern that has most days in common with `days`."""
        return min(choice.patterns, key=lambda own: (-len({*own} & {*days}), choice.patterns[own]))

    def merit(days: Days) -> tuple[float, ...]:
        """The rank of these days: first by how many the others can share, then by cost."""
        others = [(beside(days, choice), choice) for choice in choices]
        # Among costs within five minutes a draw decides, or all such pairs would take Monday.
        draw = zlib.crc32(f"{choices[0].visits[0].patient_id}{days}".encode())
        rough_cost = sum(choice.patterns[own] for own, choice in others) // 300
        return -sum(len({*own} & {*days}) for own, _ in others), rough_cost, draw

    most_visits = max(choices, key=lambda choice: len(choice.cheapest))
    days = min(most_visits.patterns, key=merit)
    meeting = [choice for choice in choices if {*beside(days, choice)} & {*days}]
    if len(meeting) < 2:
        return list(choices)
    return [PatternChoice(c.visits, {beside(days, c): 0}) if c in meeting else c for c in choices]
