"""From a request that needs no plan to the events that say it in the care log.

The coordinator names a visit by an id and a day. Here that becomes a due visit, once and for all,
so that the log means the same whatever is edited or planned afterwards.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from hhc_planner import InputError
from hhc_planner._care import clock
from hhc_planner._ledger import (
    Away,
    Booking,
    CorrectedHome,
    DatedEvent,
    DueVisit,
    Ended,
    Extra,
    Home,
    Leave,
    Ledger,
    Move,
    OneOffVisit,
    Order,
    Outcome,
    ReportAnswer,
    StayEvent,
    due_on,
    is_due_on,
    just_lost,
    next_to_come,
    unused_id,
)
from hhc_planner._recurrence import is_away
from jobs.messages.catalogue import Message
from jobs.storage.stored_days import StoredDays

from .inputs import Inputs, read_inputs
from .requests import (
    CareEnds,
    ComesHome,
    ExtraVisit,
    GoesAway,
    MoveVisit,
    Report,
    Request,
    find_visit,
    require_caregiver,
    require_patient,
)
from .sources import register_of

_LONGEST_LEAVE_DAYS = 366


class NamedVisit(NamedTuple):
    """What a name stands for on a day: a booking there, or else just an order."""

    visit_id: str
    patient_id: str
    booking: Booking | None = None
    order: Order | None = None

    @property
    def id_on_the_day(self) -> str:
        return self.booking.visit_id if self.booking else self.visit_id


class RequestEvents:
    """Turns requests into events, and collects `warnings` as it goes.

    It raises InputError for an unknown id, or a request that cannot be met. The tables and the days
    from `since` on are read only for what a day's own plan cannot answer. A replan gives the
    `inputs` that it plans with.
    """

    def __init__(self, days: StoredDays, since: dt.date, inputs: Inputs | None = None) -> None:
        self.warnings: list[Message] = []
        self._is_for_a_replan = inputs is not None
        self._read_inputs = cache(lambda: inputs or read_inputs(days.config))
        self._days, self._since, self._present = days, since, days.now.date
        # The log does not have this entry yet, so the ids that it has given out are kept here.
        self._ids_given: dict[dt.date, set[str]] = defaultdict(set)
        self._ids_of_due: dict[tuple[Order, dt.date, dt.date], str] = {}  # by due date and day

    @cached_property
    def ledger(self) -> Ledger:
        register = register_of(self._days.config, self._read_inputs())
        return self._days.ledger(register, self._present, since=self._since)

    def of(self, date: dt.date, request: Request) -> list[DatedEvent]:
        """The events, each with its day, that say what is asked for `date`."""
        match request:
            case Report():
                return self._of_report(date, request)
            case MoveVisit():
                return self._of_move(date, request)
            case ExtraVisit():
                return self._of_extra(date, request)
            case GoesAway() | CareEnds() | ComesHome():
                return [(date, self._of_stay(date, request))]
            case Leave():
                self._check_leave(date, request)
            case OneOffVisit() | CorrectedHome() | ReportAnswer():
                pass
        return [(date, request)]

    def require_caregiver(self, date: dt.date, who: str) -> None:
        plan = self._days.day(date).plan
        if not (plan and who in plan.routes):
            inputs = self._read_inputs()
            known = {person.caregiver_id for person in inputs.caregivers}
            known.update(row.caregiver_id for row in inputs.rejected_caregivers if row.caregiver_id)
            require_caregiver(who, known | {*(plan.routes if plan else ())})

    def find(self, date: dt.date, name: str) -> NamedVisit:
        """Find the visit that she names: in the day's plan, then among the due, then in all."""
        bookings = self._days.state(date).bookings.values()

        def due() -> Iterator[NamedVisit]:
            booked = {self.ledger.order_of(booking) for booking in bookings}
            yield from (NamedVisit(b.visit_id, b.patient_id, b) for b in bookings)
            others = (order for order in self.ledger.orders if order not in booked)
            yield from named(o for o in others if name in (o.visit_id, o.patient_id) and is_due(o))

        def overdue() -> Iterator[NamedVisit]:
            yield from named(order for order, visit in self.ledger.overdue() if visit.due <= date)

        def listed(*, in_the_table: bool) -> Iterator[NamedVisit]:
            yield from named(o for o in self.ledger.orders if bool(o.row) == in_the_table)

        def is_due(order: Order) -> bool:
            return is_due_on(self.ledger.account(order), date)

        def named(orders: Iterator[Order]) -> Iterator[NamedVisit]:
            return (NamedVisit(o.visit_id, o.patient_id, self._booking(o, date), o) for o in orders)

        planned = (NamedVisit(b.visit_id, b.patient_id, b) for b in bookings if b.visit)
        others = listed(in_the_table=True), listed(in_the_table=False)
        if self._is_for_a_replan and all(name != booking.visit_id for booking in bookings):
            return find_visit(name, due(), overdue(), *others)  # the day is about to get new rows
        return find_visit(name, planned, due(), overdue(), *others)

    # Outcomes

    def _of_report(self, date: dt.date, report: Report) -> list[DatedEvent]:
        """The events of an outcome, which may be of a visit that this day's plan lacks.

        If none is due that day, a cancellation is of the oldest overdue visit, and a visit that was
        made stands for the one just lost. A visit that was moved is reported on its new day.
        """
        named = self.find(date, report.visit)
        outcome = self._outcome(date, report, named)
        booking, day = named.booking, report.on or date
        is_where_it_was = booking is not None and booking.why_not != "moved" and day == date
        if (
            booking
            and is_where_it_was
            and (booking.state != "owed" or outcome.outcome != "cancelled")
        ):
            return [(date, outcome)]
        order, visit = self._due_visit(date, named)
        if visit is None and outcome.outcome == "cancelled":
            overdue = (each for each in self.ledger.account(order).overdue if each.due <= date)
            visit = next(overdue, None) if date <= self._present else None
            day = visit.day if visit and visit.state == "not_made" else date
        elif visit is None and outcome.outcome != "missed" and day == date:
            visit = just_lost(self.ledger.account(order), date)
        elif visit and visit.moved_to and report.on is None and outcome.outcome != "cancelled":
            day = visit.day if visit.day <= self._present else date
        if visit is None:
            if day != date:
                raise InputError(Message("requests.not_due", visit=named.visit_id, date=date))
            due = date if outcome.outcome == "cancelled" else None
            return [(date, replace(outcome, order=order.key, due=due))]
        return self._of_outcome(order, visit, day, replace(outcome, order=order.key, due=visit.due))

    def _of_outcome(
        self, order: Order, visit: DueVisit, day: dt.date, outcome: Outcome
    ) -> list[DatedEvent]:
        """Log a cancellation on each day that expects the visit. Move one made elsewhere."""
        if outcome.outcome == "cancelled":
            days = sorted({day, *self._days_expecting(visit)})
            return [(d, replace(outcome, visit_id=self._id_on(order, visit, d))) for d in days]
        is_elsewhere = day != visit.day and outcome.outcome != "missed"
        moves = self._moves(order, visit, day) if is_elsewhere else []
        ids = {date: move.visit_id for date, move in moves}
        visit_id = ids.get(day) or self._id_on(order, visit, day)
        return [*moves, (day, replace(outcome, visit_id=visit_id))]

    def _outcome(self, date: dt.date, report: Report, named: NamedVisit) -> Outcome:
        """Check a report's ids and times, and make its event."""
        start_s, end_s, day = report.start_s, report.end_s, report.on or date
        if report.patient_id not in ("", named.patient_id):
            ids = {"visit": named.visit_id, "patient": named.patient_id}
            raise InputError(Message("requests.other_patient", **ids))
        if report.caregiver_id is not None:
            self.require_caregiver(day, report.caregiver_id)
        if start_s is not None and end_s is not None and end_s < start_s:
            raise InputError(Message("requests.ends_first", start=clock(start_s), end=clock(end_s)))
        if report.outcome != "cancelled" and day > self._present:
            raise InputError(Message("requests.day_to_come", visit=named.visit_id, date=day))
        if report.outcome == "started" and start_s is None and day == self._present:
            earlier = named.booking and named.booking.report
            start_s = None if earlier and earlier.start_s is not None else self._days.now.time_s
        return Outcome(
            visit_id=named.id_on_the_day,
            patient_id=named.patient_id,
            outcome=report.outcome,
            start_s=start_s,
            end_s=end_s,
            caregiver_id=report.caregiver_id,
            reason=report.reason,
            retry=report.retry,
        )

    # Moves and extra visits

    def _of_move(self, date: dt.date, request: MoveVisit) -> list[DatedEvent]:
        named = self.find(date, request.visit)
        order, visit = self._due_visit(date, named)
        if visit is None:
            raise InputError(Message("requests.not_due", visit=named.visit_id, date=date))
        if request.to < self._present:
            raise InputError(Message("requests.move_to_the_past", date=request.to))
        # One that is only assumed on the day that she names may be moved, for she knows better.
        is_assumed_elsewhere = visit.state == "assumed" and visit.settled_on not in (
            date,
            visit.day,
        )
        if visit.state in ("started", "done") or is_assumed_elsewhere:
            made = {"visit": named.visit_id, "date": visit.settled_on}
            raise InputError(Message("requests.already_made", **made))
        self._check_day(order, visit, request.to)
        return [*self._moves(order, visit, request.to)]

    def _of_extra(self, date: dt.date, request: ExtraVisit) -> list[DatedEvent]:
        """The events of an extra visit. One that is `instead` brings a due visit to this day."""
        order = find_visit(request.visit, (order for order in self.ledger.orders if order.row))
        given = {name: value for name, value in vars(request).items() if name != "visit"}
        extra = Extra(visit_id="", patient_id=order.patient_id, order=order.key, **given)
        if not request.instead:
            self._check_day(order, None, date)
            taken = {each.visit_id for each in self.ledger.all_orders()} | self._ids_given[date]
            taken.update(
                e.visit_id for _, e in self._days.log.lasting_events() if e.kind == "extra"
            )
            visit_id = unused_id(f"{order.visit_id}-extra", taken)
            self._ids_given[date].add(visit_id)
            return [(date, replace(extra, visit_id=visit_id))]
        if (visit := next_to_come(self.ledger.account(order), date)) is None:
            raise InputError(Message("requests.nothing_to_replace", visit=order.visit_id))
        self._check_day(order, visit, date)
        moves = self._moves(order, visit, date)
        visit_id = next(move.visit_id for day, move in moves if day == date)
        return [*moves, (date, replace(extra, visit_id=visit_id))]

    def _moves(self, order: Order, visit: DueVisit, to: dt.date) -> list[tuple[dt.date, Move]]:
        """One `Move` for each day that the visit leaves or comes to."""
        move = Move(visit_id="", patient_id=order.patient_id, order=order.key, due=visit.due, to=to)
        assumed_on = [visit.settled_on] if visit.is_settled and visit.settled_on else []
        days = sorted({visit.due, to, *assumed_on, *self._days_expecting(visit)})
        return [(day, replace(move, visit_id=self._id_on(order, visit, day))) for day in days]

    def _check_day(self, order: Order, visit: DueVisit | None, day: dt.date) -> None:
        """Refuse a day on which the order can have no visit, and warn of a doubtful one."""
        account, names = self.ledger.account(order), {"visit": order.visit_id, "date": day}
        if not order.is_listed:
            raise InputError(Message("requests.row_is_gone", visit=order.visit_id))
        if account.when and is_away(account.when, day):
            raise InputError(
                Message("requests.patient_is_away", patient=order.patient_id, date=day)
            )
        other = due_on(account, day, may_choose=False)
        if other and other is not visit and other.state != "cancelled" and other.day == day:
            self.warnings.append(Message("requests.has_another", **names))
        if not self.ledger.register.calendar.is_open(day):
            self.warnings.append(Message("requests.day_is_closed", **names))

    def _due_visit(self, date: dt.date, named: NamedVisit) -> tuple[Order, DueVisit | None]:
        """The order that she names, and its due visit of that day if it has one."""
        if booking := named.booking:
            order = self.ledger.order_of(booking)
            visit = self.ledger.account(order).visit_on(date, booking.visit_id)
            return order, visit or DueVisit(booking.due or date, date, bookings=[booking])
        assert named.order is not None
        return named.order, due_on(self.ledger.account(named.order), date, may_choose=True)

    def _booking(self, order: Order, date: dt.date) -> Booking | None:
        """The order's booking on that day, which may be under an id that its row has given up."""
        own = (
            b for b in self._days.state(date).bookings.values() if b.patient_id == order.patient_id
        )
        main = (b for b in own if b.visit_id in (order.visit_id, *order.former_ids))
        return next((booking for booking in main if self.ledger.order_of(booking) is order), None)

    def _days_expecting(self, visit: DueVisit) -> set[dt.date]:
        to_come = (each.day for each in visit.bookings if each.day >= self._present)
        return {*to_come, *([visit.moved_to] if visit.moved_to else ())}

    def _id_on(self, order: Order, visit: DueVisit, day: dt.date) -> str:
        """The visit's id on that day: its order's, unless another of that order's visits has it."""
        if own := [booking.visit_id for booking in visit.bookings if booking.day == day]:
            return own[0]
        if given := self._ids_of_due.get((order, visit.due, day)):
            return given
        taken = {*self._days.state(day).bookings, *self._ids_given[day]}
        other = due_on(self.ledger.account(order), day, may_choose=False)
        if other and other.due != visit.due:
            taken.add(order.visit_id)
        visit_id = self._ids_of_due[order, visit.due, day] = self.ledger.free_id(order, taken)
        self._ids_given[day].add(visit_id)
        return visit_id

    # Patients and caregivers

    def _of_stay(self, date: dt.date, request: GoesAway | CareEnds | ComesHome) -> StayEvent:
        """The event that begins or ends a stay away, with a warning of visits still assumed."""
        who, now = request.patient_id, self._days.now
        require_patient(who, {order.patient_id for order in self.ledger.all_orders()})
        since_s = now.time_s * (date == now.date) if request.since_s is None else request.since_s
        if isinstance(request, ComesHome):
            self._check_home(date, who)
            return Home(patient_id=who, at_s=since_s)
        own = [b for b in self._days.state(date).bookings.values() if b.patient_id == who]
        if kept := [b for b in own if b.state == "assumed" and (b.start_s or 0) < since_s]:
            ids = [booking.visit_id for booking in kept]
            self.warnings.append(Message("requests.still_assumed", visits=ids, time=clock(since_s)))
        if isinstance(request, CareEnds):
            return Ended(patient_id=who, since_s=since_s, reason=request.reason)
        if request.last and request.last < date:
            raise InputError(Message("requests.ends_before", first=date, last=request.last))
        return Away(patient_id=who, since_s=since_s, last=request.last)

    def _check_home(self, date: dt.date, who: str) -> None:
        """Refuse to bring home a patient whom the log does not have away."""
        rows = [o.visit for o in self.ledger.orders if o.visit and o.patient_id == who]
        by_table = Message("requests.away_by_table", patient=who, date=date)
        is_typed = any(is_away(row.recurrence, date) for row in rows)
        if not any(stay.on(date) for stay in self._days.absences.stays.get(who, ())):
            raise InputError(
                by_table if is_typed else Message("requests.not_away", patient=who, date=date)
            )
        if is_typed:
            self.warnings.append(by_table)

    def _check_leave(self, date: dt.date, leave: Leave) -> None:
        self.require_caregiver(date, leave.caregiver_id)
        if leave.last < date:
            raise InputError(Message("requests.ends_before", first=date, last=leave.last))
        if (leave.last - date).days > _LONGEST_LEAVE_DAYS:
            raise InputError(Message("requests.leave_too_long", last=leave.last))
        if leave.end_s <= leave.start_s:
            hours = {"start": clock(leave.start_s), "end": clock(leave.end_s)}
            raise InputError(Message("requests.hours_backwards", **hours))
