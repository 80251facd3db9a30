"""One order, replayed day by day from its versions and its bookings.

Each booking serves exactly one due visit, and each due visit ends in exactly one state, which is
why the month's figures add up. A day is replayed with the row as it stood then, so a later edit
takes effect on its own day and leaves a month that is over as it was.
"""

import datetime as dt
from dataclasses import replace

from .._recurrence import Frequency, Recurrence, is_away, is_in_force
from .accounts import LAPSE_DAYS, Account, DueVisit, History, Timeline
from .dates import DAY, days_from, is_same_month, period_of
from .day import Booking, State
from .schedules import (
    Dated,
    Interval,
    Quota,
    Routine,
    Schedule,
    date_of,
    flexible_frequency,
    is_flexible,
    kind_of,
)

_FURTHEST_FROM_A_HOLIDAY_DAYS = 7


def draw_up(history: History, timeline: Timeline) -> Account:
    """Work out one order's due visits and the state of each."""
    return _OrderReplay(history, timeline).run()


class _OrderReplay:
    """Walks through the days. On each, visits fall due, bookings serve them, and some lapse."""

    def __init__(self, history: History, timeline: Timeline) -> None:
        self._history, self._timeline, self._calendar = history, timeline, timeline.calendar
        self._account = Account(
            timeline=timeline, versions=history.versions, covered=history.covered
        )
        self._owed: list[DueVisit] = []
        self._dropped: list[DueVisit] = []  # those that were owed when the row last went
        self._when: Recurrence | None = None  # the last row that there was
        self._has_row = False
        self._asked_since = dt.date.min  # when the row last became another kind of order
        # Before its first row, an order is taken to have been as that row has it.
        first = history.versions[0][1] if history.versions else None
        self._schedule = self._schedule_of(first or Recurrence(), dt.date.min)

    def run(self) -> Account:
        history, timeline = self._history, self._timeline
        first = self._first_day()
        edits = {max(day, first): when for day, when in history.versions}
        self._account.elsewhere |= history.covered
        self._add_moved_visits(first)
        for day in days_from(first, timeline.last):
            if day in edits:
                self._edit(day, edits[day])
            if self._has_row:
                self._begin_day(day)
            if day == timeline.today:
                self._note_the_morning()
            self._serve_all(day)
            if day == timeline.today:
                self._account.overdue = self._overdue()
            if day < timeline.over_before:
                self._end_day(day)
        for day in sorted(day for day in history.bookings if day > timeline.last):
            self._serve_all(day)
        return self._account

    def _first_day(self) -> dt.date:
        """Where the replay begins. Visits on fixed days need only the last few weeks."""
        history, timeline = self._history, self._timeline
        first = min([timeline.today, self._account.known_since, *history.bookings])
        rows = [when for _, when in history.versions if when]
        is_routine = all(kind_of(when, self._calendar) == (None, None) for when in rows)
        return max(first, timeline.routine_from) if is_routine else first

    def _add_moved_visits(self, first: dt.date) -> None:
        """Add the moved visits first, since one may be made before the day it falls due."""
        for due, to in (self._booked_from_holidays() | dict(self._history.moves)).items():
            since = min(max(due, self._account.known_since), to)
            visit = self._fall_due(due, since, moved_to=to)
            if to < first:  # its day was not read, and nothing is owed from so long ago
                self._settle(visit, "assumed", to)

    def _booked_from_holidays(self) -> dict[dt.date, dt.date]:
        """Map each holiday to the day on which a plan has already booked its visit."""
        when, bookings = self._schedule.when, self._history.bookings
        holidays = self._timeline.holidays - bookings.keys()
        if not holidays or when.on_closed_days or is_flexible(when, self._calendar):
            return {}
        latest_first = (each for day in sorted(bookings, reverse=True) for each in bookings[day])
        return {each.due: each.day for each in latest_first if each.due and each.due in holidays}

    # The row

    def _edit(self, day: dt.date, when: Recurrence | None) -> None:
        """Take up the row as it reads from that day on. None means that it is gone.

        Visits that are owed stay so, unless the row is now another kind of order or has the patient
        away.
        """
        was, self._has_row = self._when, when is not None
        if when is None:
            self._dropped = [visit for visit in self._owed if visit.since < day]
            for visit in self._dropped:
                self._settle(visit, "not_made", day)
            self._excuse_days_without_plan(day, None)
            return
        if was and kind_of(was, self._calendar) != kind_of(when, self._calendar):
            self._asked_since, self._dropped = day, []
            for visit in [visit for visit in self._owed if visit.day < day]:
                self._settle(visit, "not_made", day)
                visit.is_excused = True
        self._revive_dropped(day)
        self._when, self._schedule = when, self._schedule_of(when, day)
        self._note_last_visit(day, when)
        self._excuse_days_without_plan(day, when)
        for visit in [v for v in self._account.visits if not v.is_settled and v.day < day]:
            if is_away(when, visit.day):
                self._excuse(visit, day)
        self._schedule = self._schedule_of(when, day)  # its appointment may be over by now
        for due in self._schedule.run_out(day - DAY, is_edited=True):
            self._fall_due(due, since=day)

    def _schedule_of(self, when: Recurrence, day: dt.date) -> Schedule:
        """Choose the row's schedule. With both a date and a frequency, the date goes first."""
        account, date = self._account, date_of(when)
        frequency = flexible_frequency(when, self._calendar)
        if date and (frequency or not when.frequency):
            appointment = Dated(account, when, date, self._asked_since)
            if not frequency or not appointment.is_over(day):
                return appointment
            when = replace(when, start_date=max(date, when.start_date or date))
        if frequency is None:
            return Routine(account, when)
        if frequency.per == "days":
            return Interval(account, when)
        return Quota(account, when, frequency)

    def _revive_dropped(self, day: dt.date) -> None:
        """Owe again what was owed when the row went, if it was gone for only a few nights."""
        for visit in self._dropped:
            assert visit.settled_on is not None
            if (day - visit.settled_on).days > LAPSE_DAYS or visit.is_settled:
                continue
            if is_same_month(visit.settled_on, day):
                visit.state, visit.settled_on = "owed", None
                self._owed.append(visit)
            else:
                visit.is_excused = True
                self._account.by_due[visit.due] = self._fall_due(visit.due, day, visit.moved_to)
        self._dropped = []

    def _note_last_visit(self, day: dt.date, when: Recurrence) -> None:
        """Let a `last_visit` that someone else made take the place of the oldest owed visit."""
        account, last = self._account, when.last_visit
        if last is None or last > day:
            return
        corrected = {later for later in account.elsewhere if later > last}
        account.elsewhere -= corrected - account.covered
        is_ours = any(each.counts_as_made for each in self._history.bookings.get(last, ()))
        # Where older days were not read, they may hold our own visits since then.
        is_unread = last < self._timeline.unread_before >= account.known_since
        if is_ours or is_unread or last in account.elsewhere:
            return
        account.elsewhere.add(last)
        owed = [visit for visit in self._owed if visit.day < day]
        if owed and self._can_stand_for(last, oldest := min(owed, key=lambda visit: visit.due)):
            self._excuse(oldest, day)

    def _can_stand_for(self, last_visit: dt.date, owed: DueVisit) -> bool:
        """Whether a visit on that day was late enough to be the one that is owed."""
        match self._schedule:
            case Dated(window=window):
                return last_visit >= window.first
            case Quota(frequency=frequency):
                return last_visit >= period_of(frequency, owed.due).first
            case Interval(when=Recurrence(frequency=Frequency(days=every_days))):
                return last_visit > owed.due - every_days * DAY
        return last_visit >= owed.due

    def _excuse_days_without_plan(self, day: dt.date, when: Recurrence | None) -> None:
        """Excuse the visits of days without a plan that the edited row does not ask for.

        The edit may have been made on any of those days. If the row is gone, only closed days are
        excused, since they get no plan when nothing is due.
        """
        published = self._timeline.published
        last_plan = max((each for each in published if each < day), default=dt.date.max)
        for visit in [v for v in self._account.visits if last_plan < v.day < day]:
            if visit.bookings or visit.state != "not_made" or visit.settled_on == day:
                continue
            if when is None:
                is_asked = self._calendar.is_open(visit.due)
            else:
                is_asked = self._calendar.is_due(when, visit.due)
            if not is_asked:
                self._excuse(visit, day)

    # The day

    def _begin_day(self, day: dt.date) -> None:
        """Let the day's fixed visit fall due, or move it if the day is a holiday."""
        schedule = self._schedule
        if isinstance(schedule, Dated) and schedule.when.frequency and self._when:
            schedule = self._schedule = self._schedule_of(self._when, day)
        days = [day]
        if day == self._timeline.today:  # a visit may come forward from a holiday
            ahead = day + _FURTHEST_FROM_A_HOLIDAY_DAYS * DAY
            days += sorted(each for each in self._timeline.holidays if day < each <= ahead)
        for due in days:
            if due in self._account.by_due or due in self._history.covered:
                continue
            if schedule.is_fixed_on(due):
                to = self._open_day_near(due, day) if due in self._timeline.holidays else None
                if to or due == day:
                    self._fall_due(due, since=min(due, to or due), moved_to=to)

    def _open_day_near(self, holiday: dt.date, soonest: dt.date) -> dt.date | None:
        """The nearest open day on which the order has no visit. Of two, it is the later."""
        when, taken = self._schedule.when, {visit.day for visit in self._account.visits}
        if when.on_closed_days:
            return None
        is_dated = isinstance(self._schedule, Dated)
        for distance in range(1, _FURTHEST_FROM_A_HOLIDAY_DAYS + 1):
            for day in (holiday + distance * DAY, holiday - distance * DAY):
                is_wanted = not is_away(when, day) if is_dated else is_in_force(when, day)
                is_free = day not in taken and not self._schedule.is_fixed_on(day)
                if day >= soonest and is_wanted and is_free and self._calendar.is_open(day):
                    return day
        return None

    def _serve_all(self, day: dt.date) -> None:
        """Settle the visits that the day's bookings serve, and excuse those of a stay."""
        for booking in self._history.bookings.get(day, ()):
            if visit := self._visit_for(booking):
                visit.bookings.append(booking)
                if booking.state != "owed" and not visit.is_settled:
                    self._settle(visit, booking.state, day)
        if self._owed and self._when:
            is_off, has_ended = is_away(self._when, day), self._has_ended(day)
            for visit in list(self._owed):
                if (is_off and visit.day == day) or (has_ended and visit.since <= day):
                    self._excuse(visit, day)

    def _visit_for(self, booking: Booking) -> DueVisit | None:
        """The due visit that a booking serves. One falls due now if the order has none to give."""
        day, schedule = booking.day, self._schedule
        is_routine = isinstance(schedule, Routine)
        due = booking.due or (day if is_routine else None)
        if due and (named := self._account.by_due.get(due)):
            # A booking that was not made leaves no trace on a visit that another day has settled.
            is_void = not booking.counts_as_made and named.settled_on != day
            if not named.is_settled or is_void:
                return named
        if is_routine:
            return self._fall_due(due if due and due not in self._account.by_due else day, day)
        owed = [v for v in self._owed if v.day < day or (v.day == day and not v.bookings)]
        if owed and not (due == day and isinstance(schedule, Quota) and schedule.has_room(day)):
            return min(owed, key=lambda visit: visit.due)
        if booking.state != "owed" or schedule.has_room(day):
            return self._fall_due(schedule.due_date(day), since=day)
        return None

    def _end_day(self, day: dt.date) -> None:
        """Let visits whose days have run out fall due, and give up those now too late."""
        if self._has_row:
            for due in self._schedule.run_out(day, is_edited=False):
                self._fall_due(due, since=day)
        is_gone = not self._has_row and day >= self._account.known_since
        if self._owed and (is_gone or isinstance(self._schedule, Routine)):
            # The next visit takes the place of one that was not made.
            is_next_due = is_gone or self._schedule.is_fixed_on(day + DAY)
            for visit in [visit for visit in self._owed if visit.day <= day]:
                if is_next_due or not visit.is_left_for_later:
                    self._settle(visit, "not_made", day)

    # Today

    def _note_the_morning(self) -> None:
        """Fill in the account's fields for today, before today's bookings are applied."""
        account, schedule, today = self._account, self._schedule, self._timeline.today
        if not self._has_row:
            return
        account.when = schedule.when
        if not is_away(schedule.when, today):
            account.for_today = [visit for visit in self._owed if visit.day == today]
        account.waiting = sorted((v for v in self._owed if v.day < today), key=lambda v: v.due)
        if isinstance(schedule, Dated) and not schedule.is_over(today):
            account.appointment = schedule.date
        if isinstance(schedule, Quota):
            account.quota = schedule.share(period_of(schedule.frequency, today)).visits
            account.left = schedule.left(today)

    def _overdue(self) -> list[DueVisit]:
        """The visits that are owed, and those too late to make up that no plan has listed."""
        account, timeline, today = self._account, self._timeline, self._timeline.today
        owed = [visit for visit in account.waiting if visit.state in ("owed", "planned")]
        if account.when is None or not isinstance(self._schedule, Routine):
            return owed
        frequency = account.when.frequency
        lost = [v for v in account.visits if v.state == "not_made" and not v.is_excused]
        if frequency and frequency.per == "week":  # it has no spare day, so it waits for the next
            last = max((day for day in account.settled_days() if day < today), default=dt.date.min)
            lost = [visit for visit in lost if visit.day > last]
        else:
            # A miss may be recorded late, or the last plan be long ago.
            last_plan = max((day for day in timeline.published if day < today), default=today)
            since = max(min(last_plan, today - LAPSE_DAYS * DAY), timeline.first_release_until)
            told = self._history.reported
            lost = [v for v in lost if since <= v.day >= told.get(v.due, dt.date.min)]
        return owed if self._has_ended(today) else [*lost, *owed]

    def _has_ended(self, day: dt.date) -> bool:
        return any(first <= day <= last for first, last in self._history.ended)

    # The account

    def _fall_due(self, due: dt.date, since: dt.date, moved_to: dt.date | None = None) -> DueVisit:
        """Add a visit to the account as owed."""
        visit = DueVisit(due, since, moved_to)
        self._account.visits.append(visit)
        self._account.by_due.setdefault(due, visit)
        self._owed.append(visit)
        return visit

    def _settle(self, visit: DueVisit, state: State, day: dt.date) -> None:
        visit.state, visit.settled_on, visit.is_excused = state, day, False
        if visit in self._owed:
            self._owed.remove(visit)

    def _excuse(self, visit: DueVisit, day: dt.date) -> None:
        """Note that the visit is not wanted after all. If nobody was sent, it never fell due.

        A month that is over has counted it, however, so there it stays as not made.
        """
        if visit.state == "owed":
            self._settle(visit, "not_made", day)
        visit.is_excused = True
        was_tried = any(each.was_missed or each.why_not == "unassigned" for each in visit.bookings)
        if not was_tried and is_same_month(visit.since, day):
            self._account.visits.remove(visit)
            if self._account.by_due.get(visit.due) is visit:
                del self._account.by_due[visit.due]
