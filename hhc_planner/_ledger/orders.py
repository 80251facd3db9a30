"""From today's rows, the stored tables and the log to the orders, each with its versions."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import NamedTuple

from .._calendar import Calendar
from .._care import NO_DEADLINE_S, Visit
from .._recurrence import Recurrence
from .._tables import RejectedRow
from .events import DatedEvent, Extra, Move, OneOffVisit
from .identity import KnownOrders, OrderId, order_id, unused_id
from .patients import with_patients_rules, with_rows_placed
from .plans import Care, Day, OrderRow

Version = tuple[dt.date, Recurrence | None]  # from that day on; None while there is no row


class Register(NamedTuple):
    """The patients table as it is now, and the settings that say when its visits fall due."""

    visits: Sequence[Visit]
    calendar: Calendar
    rejected: Sequence[RejectedRow] = ()
    carry_over: bool = False
    moves_from_closed_days: bool = False


@dataclass(eq=False, kw_only=True)
class Order:
    """What care a patient is to get, and how often: a row, or a visit that the log added.

    It has a `visit` while its row can be read, and `rejected` while that is bad. With neither, its
    row has been deleted or set aside.
    """

    key: str
    visit_id: str  # no other order has it
    patient_id: str
    visit: Visit | None = None
    rejected: RejectedRow | None = None
    row: OrderRow | None = None  # for today's plan to store
    care: Care | None = None  # as last known
    versions: list[Version] = field(default_factory=list)
    former_ids: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        return self.visit.name if self.visit else self.rejected.name if self.rejected else ""

    @property
    def is_listed(self) -> bool:
        return bool(self.visit or self.rejected)


class OrderBook:
    """The orders, in the order of the table, followed by the log's and by those that are gone.

    Without a `register`, the stored tables alone say what was ordered. Visits that the log added
    before the day `first` are left out, unless they were moved since.
    """

    def __init__(
        self,
        register: Register | None,
        days: Sequence[Day],
        events: Sequence[DatedEvent],
        today: dt.date,
        first: dt.date,
    ) -> None:
        self.orders: dict[OrderId, Order] = {}
        self._known, self._today = KnownOrders(), today
        self._tables: dict[dt.date, Mapping[OrderId, OrderRow]] = {}
        self._plan_keys: dict[dt.date, Mapping[str, str]] = {}
        added = self._added_visits(register, days, events)
        self._added = {(event.patient_id, event.visit_id) for _, event in added}
        self._read_tables(days)
        self._table_days = sorted(self._tables)
        if register:
            self._add_rows(register, days, events)
        self._add_versions(register)
        logged = (each.event for day in days for each in day.events) if added else ()
        moved = {event.order for event in logged if isinstance(event, Move)}
        for day, event in added:
            if day >= first or event.visit_id in moved:
                self._add_visit(day, event, events)
        self._taken = {order.visit_id for order in self.orders.values() if order.is_listed}
        for order in self.orders.values():
            if not order.is_listed:
                order.visit_id = unused_id(order.visit_id, self._taken)

    def order_of(self, day: dt.date, visit_id: str, patient_id: str, key: str | None) -> Order:
        """The order of a visit that a plan or an event names. Earlier releases gave no key."""
        if key is None and (patient_id, visit_id) not in self._added:
            key = self._plan_keys.get(day, {}).get(visit_id)
            key = self._key_in_table(day, visit_id, patient_id) if key is None else key
        its_id = patient_id, visit_id if key is None else key
        if its_id not in self.orders:
            free_id = unused_id(visit_id, self._taken)
            order = Order(key=its_id[1], visit_id=free_id, patient_id=patient_id)
            self.orders[its_id] = order
            order.former_ids.add(visit_id)
        return self.orders[its_id]

    def order_in_table(self, day: dt.date, visit_id: str, patient_id: str) -> Order:
        """The order that had this id in that day's table."""
        key = self._key_in_table(day, visit_id, patient_id)
        return self.order_of(day, visit_id, patient_id, visit_id if key is None else key)

    def _key_in_table(self, day: dt.date, visit_id: str, patient_id: str) -> str | None:
        """Look an order's key up in the table of that day, or in the first that is stored."""
        if not self._table_days:
            return None
        table = self._tables[self._table_days[max(bisect_right(self._table_days, day) - 1, 0)]]
        if (row := table.get((patient_id, visit_id))) and row.visit_id == visit_id:
            return row.key
        own = (row for row in table.values() if row.patient_id == patient_id)
        return next((row.key for row in own if row.visit_id == visit_id), None)

    def _added_visits(
        self, register: Register | None, days: Sequence[Day], events: Sequence[DatedEvent]
    ) -> list[tuple[dt.date, Extra | OneOffVisit]]:
        """The visits that the log added, less those whose ids are now in the table."""
        added = [
            (day, event)
            for day, event in events
            if isinstance(event, OneOffVisit) or (isinstance(event, Extra) and not event.instead)
        ]
        if not added:
            return []
        if register:
            ids = {v.visit_id for v in register.visits} | {r.visit_id for r in register.rejected}
        else:
            last = next((day.plan.rows for day in days[::-1] if day.plan and day.plan.rows), ())
            ids = {row.visit_id for row in last if row.key is not None}
        return [(day, event) for day, event in added if event.visit_id not in ids]

    def _read_tables(self, days: Sequence[Day]) -> None:
        """Give the rows of each stored table their keys, working from the newest back."""
        plans = [(day.date, day.plan) for day in days if day.plan]
        seen: dict[int, Mapping[OrderId, OrderRow]] = {}  # most days share one table
        table: Mapping[OrderId, OrderRow] = {}
        for date, plan in sorted(plans, key=lambda each: (each[1].created, each[0]), reverse=True):
            if plan.rows is not None:
                if id(plan.rows) not in seen:
                    rows = [r for r in plan.rows if (r.patient_id, r.visit_id) not in self._added]
                    keyed = self._known.add_table(rows, later=[*table.values()])
                    seen[id(plan.rows)] = {order_id(row): row for row in keyed}
                self._tables[date] = table = seen[id(plan.rows)]
            # A visit may have outlived its row, which may yet come back.
            visits = [
                _row_of(each.visit, each.order, has_days=False)
                for each in plan.visits.values()
                if each.order is None or date >= self._today
                if (each.visit.patient_id, each.visit.visit_id) not in self._added
            ]
            if unnamed := [row for row in visits if row.key is None]:
                own_table = [*self._tables.get(date, {}).values()]
                keys = self._plan_keys[date] = self._known.key_of_visits(unnamed, own_table)
                visits = [row._replace(key=keys.get(row.visit_id, row.key)) for row in visits]
            self._known.add(visits)

    def _add_rows(
        self, register: Register, days: Sequence[Day], events: Sequence[DatedEvent]
    ) -> None:
        """Make an order of each of today's rows, bad ones included."""
        visits, rejected = with_rows_placed(register.visits, register.rejected, events)
        visits = with_patients_rules(visits, events)
        rows = [_row_of(visit) for visit in visits]
        rows += [
            OrderRow(bad.visit_id, bad.patient_id, bad._id_is_generated, None, bad.recurrence)
            for bad in rejected
        ]
        plan = next((day.plan for day in days if day.date == self._today), None)
        steps = (step for route in plan.routes.values() for step in route.steps) if plan else ()
        planned_s = {step.visit_id: step.start_s for step in steps if step.visit_id}
        identified = self._known.identify(rows, planned_s)
        ids = {
            row.visit_id: kept.visit_id
            for row, kept in zip(rows, identified, strict=True)
            if row.visit_id != kept.visit_id
        }
        known = {order_id(row): row for row in self._known.rows()} if rejected else {}
        sources: list[Visit | RejectedRow] = [*visits, *rejected]
        for source, row in zip(sources, identified, strict=True):
            order = Order(key=row.key or "", visit_id=row.visit_id, patient_id=row.patient_id)
            if isinstance(source, Visit):
                order.visit = _with_ids(source, ids) if ids else source
            else:
                order.rejected = replace(source, visit_id=row.visit_id)
                if old := known.get(order_id(row)):  # so that a slip loses nothing that is owed
                    row = row._replace(care=old.care, when=row.when or old.when)
            order.row, order.care = row if row.when else None, row.care
            self.orders[order_id(row)] = order

    def _add_versions(self, register: Register | None) -> None:
        """Note for each order the days on which its row appeared, changed or went."""
        for row in self._known.rows():
            gone = Order(key=row.key or "", visit_id=row.visit_id, patient_id=row.patient_id)
            order = self.orders.setdefault(order_id(row), gone)
            order.care = order.care or row.care
            order.former_ids.update((row.visit_id, order.key))
        tables = [(day, self._tables[day]) for day in self._table_days]
        for table in {id(table): table for _, table in tables}.values():
            for its_id, row in table.items():
                self.orders[its_id].former_ids.add(row.visit_id)
        if register:
            rows = {its_id: order.row for its_id, order in self.orders.items() if order.row}
            tables = [*(each for each in tables if each[0] < self._today), (self._today, rows)]
        before: Mapping[OrderId, OrderRow] = {}
        for day, table in tables:
            for its_id in () if table is before else before.keys() - table.keys():
                self.orders[its_id].versions.append((day, None))
            for its_id, row in () if table is before else table.items():
                if its_id not in before or before[its_id].when != row.when:
                    self.orders[its_id].versions.append((day, row.when))
            before = table

    def _add_visit(
        self, day: dt.date, event: Extra | OneOffVisit, events: Sequence[DatedEvent]
    ) -> None:
        """Make an order, for that one day, of a visit that the log added."""
        order = Order(key=event.visit_id, visit_id=event.visit_id, patient_id=event.patient_id)
        once = Recurrence(date=day, flex_days=0, on_closed_days=True)
        since = min(day, self._today)
        if isinstance(event, OneOffVisit):
            rows = [o.visit for o in self.of_patient(event.patient_id) if o.visit and o.row]
            order.visit = with_patients_rules([*rows, _one_off_visit(event, once)], events)[-1]
            order.versions = [(since, order.visit.recurrence)]
        elif parent := self.orders.get((event.patient_id, event.order)):
            # It follows its order's row, so it is off while that is away or gone.
            earlier = [when for date, when in parent.versions if date <= since]
            later = [version for version in parent.versions if version[0] > since]
            order.versions = [
                (date, when and replace(once, away=when.away, death_date=when.death_date))
                for date, when in [(since, earlier[-1] if earlier else once), *later]
            ]
            when = order.versions[-1][1] or once
            if care := parent.care:
                order.care = care._replace(duration_s=round(event.duration_s or care.duration_s))
            order.visit = parent.visit and extra_visit(
                replace(parent.visit, recurrence=when), event
            )
            order.rejected = parent.rejected and replace(
                parent.rejected, visit_id=event.visit_id, recurrence=when
            )
        order.care = Care.of(order.visit) if order.visit else order.care
        self.orders[event.patient_id, event.visit_id] = order

    def of_patient(self, patient_id: str) -> Iterable[Order]:
        return (order for order in self.orders.values() if order.patient_id == patient_id)


def extra_visit(row: Visit, extra: Extra) -> Visit:
    """The visit of an order's row, with what the coordinator asked of this one alone."""
    visit = replace(
        row,
        visit_id=extra.visit_id,
        _id_is_generated=False,
        duration_s=extra.duration_s or row.duration_s,
        priority=extra.priority or row.priority,
        notes="\n".join(filter(None, (row.notes, extra.notes))),
    )
    if extra.earliest_s is None and extra.latest_s is None:
        return visit
    earliest_s, latest_s = extra.earliest_s or 0, extra.latest_s or NO_DEADLINE_S
    return replace(visit, earliest_s=earliest_s, latest_s=latest_s, windows=())


def _one_off_visit(event: OneOffVisit, when: Recurrence) -> Visit:
    fields = {k: v for k, v in asdict(event).items() if k not in ("kind", "is_new_patient")}
    return Visit(**fields, recurrence=when)


def _row_of(visit: Visit, key: str | None = None, *, has_days: bool = True) -> OrderRow:
    """Make an `OrderRow` of a visit. One from a plan has no days, and a bad row's no length."""
    care = Care.of(visit) if has_days or visit.duration_s else None
    when = visit.recurrence if has_days else None
    return OrderRow(visit.visit_id, visit.patient_id, visit._id_is_generated, care, when, key)


def _with_ids(visit: Visit, ids: Mapping[str, str]) -> Visit:
    if (link := visit.link) and link.after in ids:
        visit = replace(visit, link=replace(link, after=ids[link.after]))
    return replace(visit, visit_id=ids[visit.visit_id]) if visit.visit_id in ids else visit
