"""What today and the coming days ask for: fixed visits, and the choices still to make.

A visit is fixed if its order names the day, and flexible if the planner chooses it.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from .._calendar import is_open_for
from .._care import Visit
from .._ledger import DAY, DueToday, Ledger, Order, days_from, is_flexible, sunday_of
from .needs import OrderNeed, need_of, standing_after
from .patterns import PatternChoice, choice_for, on_shared_days
from .roster import Roster
from .standing import Standing


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """The visits whose days are fixed, and the choices of days that are open, from today on.

    `fixed` has today first. If a choice needs later days, it has each of them up to a Sunday.
    """

    ledger: Ledger
    standings: Sequence[Standing]
    needs: Mapping[Order, OrderNeed]
    fixed: Mapping[dt.date, Sequence[Visit]]
    choices: Sequence[PatternChoice]
    certain: frozenset[str]  # the flexible visits that can only be today
    undecided: frozenset[str]  # the flexible visits that could be today or later

    @property
    def today(self) -> dt.date:
        return self.ledger.today

    def candidates(self, day: dt.date) -> list[Visit]:
        """The day's fixed visits, and each flexible one that may be given that day."""
        flexible = (c.visits for c in self.choices if any(day in days for days in c.patterns))
        return [*self.fixed[day], *(visit for visits in flexible for visit in visits)]

    def due_with(self, chosen: Iterable[str]) -> list[DueToday]:
        """Today's visits in the table's order: those that must be today, and the `chosen` ids.

        A bad row is among them if its visit could have been today.
        """
        ids, ledger, due = self.certain.union(chosen), self.ledger, []
        for order in ledger.orders:
            fixed, need = list(ledger.fixed_today(order)), self.needs.get(order)
            may_be_today = bool(need and self.today in need.days and need.first <= self.today)
            is_bad = order.rejected and (order.rejected.recurrence is None or may_be_today)
            if not fixed and (is_bad or order.visit_id in ids):
                fixed.append(ledger.chosen_today(order))
            due += fixed
        return due

    def flexible(self) -> frozenset[str]:
        """The ids of the rows whose days the planner chooses."""
        flexible = (each for each in self.standings if is_flexible(each.when, each.calendar))
        return frozenset(each.order.visit_id for each in flexible)

    def times_left_out(self) -> dict[str, int]:
        """By visit id, how often the visit has been left out since it was last made."""
        counts = ((s.order.visit_id, s.account.times_left_out()) for s in self.standings)
        return {visit_id: times for visit_id, times in counts if times}

    def published(self) -> list[str]:
        """The ids of the flexible visits that today's plan has, and that are still wanted."""
        return [
            each.order.visit_id
            for each in self.standings
            if each.booking_today and (need := self.needs.get(each.order))
            if self.today in need.days
        ]


def outlook_of(
    ledger: Ledger,
    roster: Roster,
    *,
    orders: Sequence[Order] | None = None,
    new_weekday_s: float = 0,
    through: dt.date | None = None,
) -> Outlook:
    """The outlook from the ledger's today, as far ahead as today's choices need.

    It reaches at least `through` that day. Give `orders` to look at only some of the ledger's.
    `new_weekday_s` is the cost of moving a patient to a weekday that they are not used to.
    """
    today, orders = ledger.today, ledger.orders if orders is None else orders
    standings = [standing for order in orders if (standing := Standing.of(ledger, order))]
    needs = [(each, need) for each in standings if (need := need_of(each))]
    rows = [(visit, each) for each in standings if (visit := each.order.visit)]
    groups = _linked_groups(rows)

    def choices_for(standing: Standing, need: OrderNeed) -> Iterator[PatternChoice]:
        if (visit := standing.order.visit) and need.visits and need.days:
            fixed = [v for v, s in groups[visit.visit_id] if not is_flexible(s.when, s.calendar)]
            partners = [other for other in fixed if other is not visit]
            yield choice_for(visit, standing, need, roster, partners, new_weekday_s)

    linked: dict[int, list[PatternChoice]] = defaultdict(list)
    for standing, need in needs:
        for choice in choices_for(standing, need):
            linked[id(groups[standing.order.visit_id])].append(choice)
    choices = [each for group in linked.values() for each in on_shared_days(group)]
    todays = [c for c in choices if any(today in days for days in c.patterns)]
    undecided = [c for c in todays if not all(today in days for days in c.patterns)]
    horizon = max(_horizon(today, undecided), sunday_of(through) if through else today)
    for standing, need in needs if horizon > today else ():
        choices += [
            c for later in _later(standing, need, horizon) for c in choices_for(standing, later)
        ]

    state = ledger.day(today)
    due = (each for order in orders for each in ledger.fixed_today(order))
    fixed = {today: [d.visit for d in due if d.visit and not state.is_called_off(d.visit_id)]}
    for day in days_from(today + DAY, horizon):
        fixed[day] = [visit for visit, standing in rows if _is_fixed_on(standing, day)]
    return Outlook(
        ledger=ledger,
        standings=standings,
        needs={each.order: need for each, need in needs if need.visits},
        fixed=fixed,
        choices=list(_without_clashes(_within(choices, horizon), fixed)),
        certain=_ids(todays) - _ids(undecided),
        undecided=_ids(undecided),
    )


def _ids(choices: Sequence[PatternChoice]) -> frozenset[str]:
    return frozenset(visit.visit_id for choice in choices for visit in choice.visits)


def _linked_groups(
    rows: Sequence[tuple[Visit, Standing]],
) -> dict[str, list[tuple[Visit, Standing]]]:
    """By visit id, the rows that are linked with it, directly or not. A group shares one list."""
    groups = {visit.visit_id: [(visit, standing)] for visit, standing in rows}
    for visit, _ in rows:
        group = groups[visit.visit_id]
        other = groups.get(visit.link.after, group) if visit.link else group
        if other is not group:
            other += group
            groups.update((each.visit_id, other) for each, _ in group)
    return groups


def _horizon(today: dt.date, undecided: Sequence[PatternChoice]) -> dt.date:
    """The last day to look at, which is today if there is nothing to decide.

    Otherwise it is this Sunday, or the next if a visit that could be today would be as well placed
    in that week.
    """
    sunday = sunday_of(today)
    for choice in undecided:
        this_week = [days for days in choice.patterns if days[-1] <= sunday]
        if choice.cheapest not in this_week or all(today in days for days in this_week):
            return sunday + 7 * DAY
    return sunday if undecided else today


def _later(standing: Standing, need: OrderNeed, horizon: dt.date) -> Iterator[OrderNeed]:
    """The order's following needs up to the horizon, supposing that each is met on its best day.

    They are planned only so that the later days are as full as they will really be.
    """
    while need.until < horizon and (
        following := need_of(standing := standing_after(standing, need))
    ):
        yield (need := following)


def _is_fixed_on(standing: Standing, day: dt.date) -> bool:
    """Whether a later day has a visit of the order that is no longer the planner's to place."""
    when, calendar = standing.when, standing.calendar
    if day in standing.visited:
        return True
    if day in standing.taken or (
        is_flexible(when, calendar) and (day != when.date or when.flex_days)
    ):
        return False
    return calendar.is_due(when, day) and is_open_for(calendar, when, day)


def _within(choices: Sequence[PatternChoice], horizon: dt.date) -> Iterator[PatternChoice]:
    """The choices without their patterns that reach past the horizon.

    A visit whose best day lies past it is left for a later night.
    """
    for choice in choices:
        if choice.cheapest[-1] <= horizon:
            patterns = {days: s for days, s in choice.patterns.items() if days[-1] <= horizon}
            yield choice._replace(patterns=patterns)


def _without_clashes(
    choices: Iterator[PatternChoice], fixed: Mapping[dt.date, Sequence[Visit]]
) -> Iterator[PatternChoice]:
    """The choices without the patterns that could put one order's visit on a day twice.

    A later need gives up every day that an earlier one may take.
    """
    taken = {(visit.visit_id, day) for day, visits in fixed.items() for visit in visits}
    for choice in choices:
        ids = [visit.visit_id for visit in choice.visits]
        patterns = {
            days: cost_s
            for days, cost_s in choice.patterns.items()
            if taken.isdisjoint((visit_id, day) for visit_id in ids for day in days)
        }
        if patterns:
            taken.update((visit_id, day) for visit_id in ids for days in patterns for day in days)
            yield choice._replace(patterns=patterns)
