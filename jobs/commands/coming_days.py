"""Who is due and on duty in the next days, by which `check` shows a misread table at a glance."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from hhc_planner import Calendar, Caregiver, Table, Visit
from hhc_planner._calendar import missing_holiday
from hhc_planner._orders.history import orders_on
from hhc_planner._orders.obstacles import obstacle_to
from hhc_planner._orders.order import Order
from hhc_planner._orders.outlook import outlook_of
from hhc_planner._orders.roster import Roster
from hhc_planner._orders.samples import samples_of
from hhc_planner._orders.schedule import level_days
from hhc_planner._recurrence import DAILY
from jobs.config import Config
from jobs.planning.inputs import inputs_of
from jobs.planning.orders.owed import orders_of, overdue_now, overdue_records
from jobs.planning.sources import with_additions
from jobs.storage.care_log import read_log
from jobs.storage.past import PastDays
from jobs.storage.plan_file import OverdueRecord

_DAYS = 7


@dataclass(frozen=True, kw_only=True)
class ComingDay:
    """A count is None where its table was not read."""

    date: dt.date
    is_open: bool
    visits_due: int | None
    visits_by_choice: int | None  # of those, the ones that the planner may give another day
    on_duty: int | None


@dataclass(frozen=True, kw_only=True)
class ComingDays:
    days: list[ComingDay] = field(default_factory=list)
    due_first: list[Visit] = field(default_factory=list)
    overdue: list[OverdueRecord] = field(default_factory=list)
    unmet: list[str] = field(default_factory=list)  # why each order that cannot be met cannot
    missing_holiday: str | None = None  # a warning about the config


def coming_days(
    config: Config | None,
    needs: Table[Visit] | None,
    roster: Table[Caregiver] | None,
    day: dt.date | None,
    *,
    has_history: bool,
) -> ComingDays:
    """From `day`, or from tomorrow. `has_history`: the config's plans came from these tables."""
    calendar = config.rules.calendar() if config else Calendar()
    first = day or today_for(config) + dt.timedelta(1)
    dates = [first + dt.timedelta(days) for days in range(_DAYS)]
    visits = needs.records if needs else ()
    past = (
        PastDays(config.output.dir, read_log(config.output.dir)) if config and has_history else None
    )
    if config and needs and roster and past and past.dates():
        inputs = with_additions(inputs_of(needs, roster), past.log)
        visits, orders = inputs.visits, orders_of(config, inputs, past, first)
        overdue = overdue_records(orders) if day else overdue_now(config, inputs, past)
    else:
        orders = orders_on(first, list(filter(_may_be_owed_anyway, visits)), [], calendar)
        overdue = overdue_records(orders)
    staff = Roster(roster.records if roster else [Caregiver(caregiver_id="anyone")], calendar)
    groups = samples_of(orders, staff, first)
    flexible, chosen = _by_choice(groups, staff, dates)
    # Fixed visits count on a closed day too, since its plan would list them.
    fixed = Counter(visit.recurrence for visit in visits if visit.visit_id not in flexible)

    def coming(date: dt.date) -> ComingDay:
        due = sum(count for when, count in fixed.items() if calendar.is_due(when, date))
        return ComingDay(
            date=date,
            is_open=calendar.is_open(date),
            visits_due=due + len(chosen[date]) if needs else None,
            visits_by_choice=len(chosen[date]) if needs else None,
            on_duty=len(calendar.on_duty(roster.records, date)) if roster else None,
        )

    def is_due_first(visit: Visit) -> bool:
        if visit.visit_id in flexible:
            return visit.visit_id in chosen[first]
        return calendar.is_due(visit.recurrence, first)

    return ComingDays(
        days=list(map(coming, dates)),
        due_first=list(filter(is_due_first, visits)) if day else [],
        overdue=overdue,
        unmet=_unmet(groups, staff) if roster else [],
        missing_holiday=missing_holiday(calendar, first),
    )


def today_for(config: Config | None) -> dt.date:
    return config.today() if config else dt.datetime.now().astimezone().date()


def _may_be_owed_anyway(row: Visit) -> bool:
    """Without a stored day, only a row by frequency or with days to spare can be owed anything."""
    return row.recurrence.frequency not in (None, DAILY) or bool(row.recurrence.flex_days)


def _by_choice(
    groups: Sequence[Sequence[Order]], roster: Roster, dates: Sequence[dt.date]
) -> tuple[set[str], dict[dt.date, set[str]]]:
    """The ids of the flexible rows; and of each day's, spread by the roster's hours alone."""
    outlook = outlook_of([group[0] for group in groups], roster, dates[0], through=dates[-1])
    like = {group[0].visit.visit_id: [order.visit.visit_id for order in group] for group in groups}
    flexible = outlook.flexible()
    visits = level_days(outlook, roster, {sample: len(ids) for sample, ids in like.items()}).visits

    def flexible_like(ids: Iterable[str]) -> set[str]:
        return {each for sample in flexible.intersection(ids) for each in like[sample]}

    chosen = {date: flexible_like(visit.visit_id for visit in visits[date]) for date in dates}
    return flexible_like(like), chosen


def _unmet(groups: Sequence[Sequence[Order]], roster: Roster) -> list[str]:
    return [
        type(why)(why.code, **{**why.values, "visit_id": order.visit.visit_id})
        for group in groups
        if (why := obstacle_to(group[0], roster))
        for order in group
    ]
