"""The account of so many visits a week or a month."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence

from .._recurrence import Frequency, is_in_force
from .order import DAY, Account, Order, Result, days_from
from .periods import Period, need_of_month, need_of_week, period_of


def account_of_quota(order: Order, frequency: Frequency) -> Account:
    ordered: list[dt.date] = []
    overdue: list[dt.date] = []
    settled, visited = order.settled(), order.visited()
    results = {day: order.results[day] for day in (*settled, *order.misses()) if day < order.today}
    for period in _periods(order, frequency):
        quota, days = _quota(order, frequency, period, visited)
        left = quota  # the period's visits that have not fallen due yet
        if left and not overdue and (due := _overdue_before(order, frequency, period, settled)):
            left, overdue = left - 1, [due]
            ordered.append(days[0])
        own = {day: results[day] for day in days_from(*period) if day in results}
        edits = (day for day, _ in order.versions if day <= period.last)
        edited = max(edits, default=dt.date.min)
        left, overdue, fell_due = _after(own, days, left, overdue, order.today, edited)
        ordered += fell_due

    made = sum(period.first <= day < order.today for day in settled)
    booked = sum(order.today <= day <= period.last for day in settled)
    # Catching up faster than one more visit a period would be no care that anyone ordered.
    count = max(min(left + len(overdue), quota + 1 - made) - booked, 0)
    need_of = need_of_week if frequency.per == "week" else need_of_month
    need = need_of(order, frequency, period, count, is_overdue=bool(overdue))
    return Account(ordered, overdue, owed=len(overdue), need=need)


def _after(
    results: Mapping[dt.date, Result],
    days: Sequence[dt.date],
    left: int,
    overdue: Sequence[dt.date],
    today: dt.date,
    edited: dt.date,
) -> tuple[int, list[dt.date], list[dt.date]]:
    """Play a period's results. Gives what is then `left` and `overdue`, and the days that fell due.

    Each visit pays off the oldest that is overdue. Each due date is a day without a visit, and
    stands for one visit alone, so that it can be cancelled there.
    """
    overdue, paid, fell_due = list(overdue), [], []
    empty_days = [day for day in days if results.get(day) not in ("made", "elsewhere")]
    for day, result in results.items():
        cancels_its_own = result == "cancelled" and left and day in empty_days[-left:]
        if overdue and not cancels_its_own:
            if result != "not made":
                paid.append(overdue.pop(0))
        elif left:
            left -= 1
            if result == "not made":
                overdue.append(day)
            if result != "elsewhere":
                fell_due.append(day)
        elif result == "made" and day < edited:  # the row asked for more then
            fell_due.append(day)
    if left and days[-1] < today:  # the period is over
        unused = [
            d for d in empty_days if results.get(d) != "cancelled" and d not in overdue + paid
        ]
        owed = [*paid, *unused][-left:]
        fell_due += [day if day in unused else days[-1] for day in owed]
        left, overdue = 0, sorted(overdue + owed)
    return left, overdue, fell_due


def _periods(order: Order, frequency: Frequency) -> Iterator[Period]:
    """From the one in which the row last became an order of this kind, to today's."""
    since = order.today
    for day, when in reversed(order.versions):
        if when and (not when.frequency or when.frequency.per != frequency.per):
            break
        since = day
    while since <= period_of(frequency, order.today).last:
        if (period := period_of(frequency, since)).first >= order.unread_before:
            yield period
        since = period.last + DAY


def _quota(
    order: Order, frequency: Frequency, period: Period, visited: list[dt.date]
) -> tuple[int, list[dt.date]]:
    """The period's share of visits, by the days on which the order held; and those days."""
    suitable = [day for day in days_from(*period) if order.suits(day)]
    whole = suitable or list(days_from(*period))
    in_force = [day for day in whole if is_in_force(order.when, day)]
    # From a `last_visit` on, we know all the visits that there were.
    earlier = bisect_left(visited, period.first)
    seen_from = visited[earlier] if earlier < len(visited) else dt.date.max
    visits = {}
    for day in in_force:
        then = order.version_on(day) or (order.when if day >= seen_from else None)
        if then and is_in_force(then, day):
            is_alike = then.frequency and then.frequency.per == frequency.per
            visits[day] = (then.frequency if then.frequency and is_alike else frequency).visits
    if not visits:
        return 0, []
    share = _rounded(sum(visits.values()) / len(whole))
    if earlier and not order.version_on(whole[0]):
        # Our records begin late, but `last_visit` says that the period has had nothing.
        share = max(share, min(_rounded(frequency.visits * len(in_force) / len(whole)), 1))
    return min(share, visits[max(visits)], len(visits) if suitable else 1), list(visits)


def _rounded(share: float) -> int:
    return int(share + 0.5)


def _overdue_before(
    order: Order, frequency: Frequency, period: Period, settled: list[dt.date]
) -> dt.date | None:
    """A due date in the period before, if we have no record of it and `last_visit` is older."""
    before = period_of(frequency, period.first - DAY)
    previous = max((day for day in settled if day < period.first), default=None)
    if not previous or previous >= before.first or order.version_on(before.last):
        return None
    due = min(before.first + (previous - period_of(frequency, previous).first), before.last)
    return due if is_in_force(order.when, due) else None
