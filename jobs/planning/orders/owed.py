"""What is owed on a day, for the plan, `check`, `status` and the desk."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from hhc_planner import Visit
from hhc_planner._orders.accounts import overdue_of
from hhc_planner._orders.history import StoredDay, orders_on
from hhc_planner._orders.obstacles import obstacle_to
from hhc_planner._orders.order import DAY, Account, Order
from hhc_planner._orders.outlook import Outlook, outlook_of
from hhc_planner._orders.recent import recent_days
from hhc_planner._orders.roster import Roster
from jobs.config import Config
from jobs.planning.inputs import Inputs
from jobs.storage.past import PastDays
from jobs.storage.plan_file import OverdueRecord

from .stored import stored_day

# Even where continuity counts for nothing, a weekday is not changed for a few seconds of driving.
_LEAST_NEW_WEEKDAY_S = 60


class Owed(NamedTuple):
    outlook: Outlook
    roster: Roster

    def unmet(self) -> list[str]:
        """Why each order that cannot be met cannot."""
        return [why for order in self.outlook.orders if (why := obstacle_to(order, self.roster))]


def owed_on(config: Config, inputs: Inputs, past: PastDays, day: dt.date) -> Owed:
    roster = Roster(inputs.caregivers, config.rules.calendar())
    new_weekday_s = max(config.rules.continuity_min * 60, _LEAST_NEW_WEEKDAY_S)
    orders = orders_of(config, inputs, past, day)
    return Owed(outlook_of(orders, roster, day, new_weekday_s=new_weekday_s), roster)


def orders_of(config: Config, inputs: Inputs, past: PastDays, day: dt.date) -> list[Order]:
    """Rows that are bad today are among them, so that what they are owed is not lost."""
    dates, read = past.dates(), cache(partial(stored_day, past))
    rows = [*inputs.visits, *_as_last_read(inputs, map(read, reversed(dates)))]
    days, unread_before = recent_days(rows, dates, read, day)
    return orders_on(
        day,
        rows,
        days,
        config.rules.calendar(),
        carry_over=config.rules.carry_over,
        unread_before=unread_before,
        present=config.today(),
    )


def _as_last_read(inputs: Inputs, latest_first: Iterable[StoredDay]) -> Iterator[Visit]:
    days = (day for day in latest_first if day.is_published) if inputs.rejected_visits else ()
    last_table = next((day.rows or () for day in days), ())
    known = {(row.visit_id, row.patient_id): row for row in last_table}
    for bad in inputs.rejected_visits:
        if row := known.get((bad.visit_id, bad.patient_id)):
            yield replace(row, name=bad.name, recurrence=bad.recurrence or row.recurrence)


def overdue_records(
    orders: Sequence[Order], accounts: Sequence[Account] = ()
) -> list[OverdueRecord]:
    return [
        OverdueRecord(
            visit_id=visit.visit_id,
            patient_id=visit.patient_id,
            due=due,
            name=visit.name,
            skills=sorted(visit.skills),
            notes=visit.notes,
        )
        for visit, due in overdue_of(orders, accounts)
    ]


def overdue_now(config: Config, inputs: Inputs, past: PastDays) -> list[OverdueRecord]:
    """What is overdue today, and what the plans published since will leave overdue."""
    today, calendar, dates = config.today(), config.rules.calendar(), past.dates()
    if dates and dates[0] > today:  # nothing has begun yet, so the present is after the last plan
        today = dates[-1] + DAY
    after = today
    while dates and after <= dates[-1] and (after in dates or not calendar.is_open(after)):
        after += DAY
    found = {
        (each.due, each.visit_id): each
        for day in {today, after}
        for each in overdue_records(orders_of(config, inputs, past, day))
    }
    return [found[key] for key in sorted(found)]
