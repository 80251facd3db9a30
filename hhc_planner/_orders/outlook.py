"""What today and the coming days ask for: fixed visits, and the choices still to make."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from .._calendar import is_open_for
from .._care import Visit
from .accounts import account_of, is_flexible
from .order import DAY, Account, Need, Order, days_from, sunday_of
from .patterns import Choice, choice_for, together
from .roster import Roster


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """`fixed` has today first, and then, if a choice needs them, each day up to a Sunday."""

    orders: Sequence[Order]
    accounts: Sequence[Account]  # one for each order
    fixed: Mapping[dt.date, Sequence[Visit]]
    choices: Sequence[Choice]
    certain: frozenset[str]  # the flexible visits that can only be today
    undecided: frozenset[str]  # those that could be today or later

    @property
    def today(self) -> dt.date:
        return next(iter(self.fixed))

    def candidates(self, day: dt.date) -> list[Visit]:
        """The day's fixed visits, and each flexible one that may be given that day."""
        flexible = (c.visits for c in self.choices if any(day in days for days in c.patterns))
        return [*self.fixed[day], *(visit for visits in flexible for visit in visits)]

    def due_with(self, chosen: Iterable[Visit]) -> list[Visit]:
        """Today's visits, in the table's order: those that must be, and `chosen`."""
        ids = self.certain.union(visit.visit_id for visit in (*self.fixed[self.today], *chosen))
        return [order.visit for order in self.orders if order.visit.visit_id in ids]

    def flexible(self) -> frozenset[str]:
        """The ids of the rows whose days the planner chooses."""
        return frozenset(o.visit.visit_id for o in self.orders if is_flexible(o.when, o.calendar))

    def times_left_out(self) -> dict[str, int]:
        return {o.visit.visit_id: times for o in self.orders if (times := o.times_left_out())}

    def published(self) -> list[Visit]:
        """The flexible visits that today's plan has, and that are still wanted."""
        return [
            order.visit
            for order, account in zip(self.orders, self.accounts, strict=True)
            if order.result_today and (need := account.need)
            if need.visits and self.today in need.days
        ]


def outlook_of(
    orders: Sequence[Order],
    roster: Roster,
    today: dt.date,
    *,
    new_weekday_s: float = 0,
    through: dt.date | None = None,
) -> Outlook:
    """Look as far ahead as today's choices need, and at least `through` that day."""
    accounts, groups = list(map(account_of, orders)), _linked_groups(orders)
    following: dict[int, list[Choice]] = defaultdict(list)

    def choice(order: Order, need: Need) -> Choice:
        group = groups[order.visit.visit_id]
        fixed = [other.visit for other in group if not is_flexible(other.when, other.calendar)]
        return choice_for(order, need, roster, fixed, new_weekday_s)

    needs = [(o, a.need) for o, a in zip(orders, accounts, strict=True) if a.need]
    for order, need in needs:
        if need.visits and need.days:
            following[id(groups[order.visit.visit_id])].append(choice(order, need))
    choices = [each for linked in following.values() for each in together(linked)]
    todays = [c for c in choices if any(today in days for days in c.patterns)]
    undecided = [c for c in todays if not all(today in days for days in c.patterns)]
    horizon = max(_horizon(today, undecided), sunday_of(through) if through else today)
    if horizon > today:
        choices += [choice(o, later) for o, need in needs for later in _later(o, need, horizon)]

    is_due = [account.is_fixed_today for account in accounts]
    fixed = {today: [order.visit for order, due in zip(orders, is_due, strict=True) if due]}
    for day in days_from(today + DAY, horizon):
        fixed[day] = [order.visit for order in orders if _is_fixed_on(order, day)]
    return Outlook(
        orders=orders,
        accounts=accounts,
        fixed=fixed,
        choices=list(_without_clashes(_within(choices, horizon), fixed)),
        certain=_ids(todays) - _ids(undecided),
        undecided=_ids(undecided),
    )


def _ids(choices: Sequence[Choice]) -> frozenset[str]:
    return frozenset(visit.visit_id for choice in choices for visit in choice.visits)


def _linked_groups(orders: Sequence[Order]) -> dict[str, list[Order]]:
    """By visit id, the orders that are linked with it at any remove. They share one list."""
    groups = {order.visit.visit_id: [order] for order in orders}
    for visit in (order.visit for order in orders):
        group = groups[visit.visit_id]
        other = groups.get(visit.link.after, group) if visit.link else group
        if other is not group:
            other += group
            groups.update((order.visit.visit_id, other) for order in group)
    return groups


def _horizon(today: dt.date, undecided: Sequence[Choice]) -> dt.date:
    """This Sunday, or the next if a visit that could be today is as well placed in that week."""
    sunday = sunday_of(today)
    for choice in undecided:
        this_week = [days for days in choice.patterns if days[-1] <= sunday]
        if choice.cheapest not in this_week or all(today in days for days in this_week):
            return sunday + 7 * DAY
    return sunday if undecided else today


def _later(order: Order, need: Need, horizon: dt.date) -> Iterator[Need]:
    """The needs that follow, supposing that each is met on its best day. Only their load counts."""
    while need.until < horizon:
        days = sorted(need.days, key=lambda day: abs(day - (need.ideal or day)))[: need.visits]
        today = max([need.until, *days]) + DAY
        results = {day: order.results[day] for day in order.settled()[-31:]}
        results.update((day, "made") for day in days)
        results = dict(sorted(results.items()))
        order = replace(
            order, today=today, still_to_plan=(), versions=[(today, order.when)], results=results
        )
        if not (following := account_of(order).need):
            return
        need = following
        if need.visits and need.days:
            yield need


def _is_fixed_on(order: Order, day: dt.date) -> bool:
    when, calendar = order.when, order.calendar
    if is_flexible(when, calendar):
        return order.results.get(day) == "made" or (day == when.date and not when.flex_days)
    is_due = calendar.is_due(when, day) and is_open_for(calendar, when, day)
    return is_due and order.results.get(day) != "cancelled"


def _within(choices: Sequence[Choice], horizon: dt.date) -> Iterator[Choice]:
    """A visit whose best day lies beyond the horizon is left for a later night."""
    for choice in choices:
        if choice.cheapest[-1] <= horizon:
            patterns = {days: s for days, s in choice.patterns.items() if days[-1] <= horizon}
            yield choice._replace(patterns=patterns)


def _without_clashes(
    choices: Iterator[Choice], fixed: Mapping[dt.date, Sequence[Visit]]
) -> Iterator[Choice]:
    """A day can hold a visit once, so a later need gives up the days that an earlier may take."""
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
