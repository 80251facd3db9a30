"""One caregiver's published day, with what the care log has said of it since."""

import datetime as dt
import threading
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from hhc_planner._ledger import (
    MADE,
    Day,
    LoggedEvent,
    Move,
    Outcome,
    PhoneReport,
    Pin,
    ReportAnswer,
    in_order_made,
    replay_day,
)
from jobs.messages.catalogue import Message
from jobs.messages.errors import JobError
from jobs.storage.layout import day_folder, staging_folder
from jobs.storage.plan_file import OffRouteRecord, PlanRecord, StopRecord
from jobs.storage.publishing import was_published
from jobs.storage.stored_days import StoredDays

_reading = threading.Lock()


def read_day(days: StoredDays, date: dt.date) -> tuple[PlanRecord | None, Day]:
    """Read a day's plan and events. Phones take turns, so a new plan is parsed only once."""
    with _reading:
        record, day = days.record(date), days.day(date)
    # A phone that was told of no plan would drop its route, so it gets no answer for now.
    if not (record and day.plan) and _should_have_a_plan(days.config.output.dir, date):
        raise JobError(Message("plans.earlier_unreadable", date=date))
    return record, day


def _should_have_a_plan(out_dir: Path, date: dt.date) -> bool:
    """Whether the day is published, also while Windows has its folder moved aside."""
    is_moved_aside = any(staging_folder(out_dir).glob(f"{date}.*.old"))
    return is_moved_aside or was_published(day_folder(out_dir, date))


def open_reports(events: Sequence[LoggedEvent]) -> list[tuple[LoggedEvent, PhoneReport]]:
    """The `PhoneReport`s among a day's events that the coordinator has yet to answer."""
    answered, missed, last_word = set[int](), set[str](), dict[str, LoggedEvent]()
    for logged in in_order_made(events):
        if isinstance(event := logged.event, ReportAnswer):
            answered.update(event.reports)
        elif isinstance(event, Outcome | Move | Pin):
            last_word[event.visit_id] = logged
            missed.update([event.visit_id] if _is_a_miss(logged) else [])

    def is_open(entry: int, report: PhoneReport) -> bool:
        if entry in answered:
            return False
        if report.why == "retry":  # whatever is said of the visit next settles that
            return last_word[report.visit_id].entry == entry
        if report.counts:  # a start that the caregiver's own miss has followed no longer does
            last = last_word[report.visit_id]
            return not (_is_a_miss(last) and last.author.caregiver_id == report.caregiver_id)
        # A second word of one miss says nothing new, unless the first is taken back.
        return not (report.why == "missed_already" and report.visit_id in missed)

    reports = ((each, each.event) for each in events if isinstance(each.event, PhoneReport))
    return [(logged, report) for logged, report in reports if is_open(logged.entry, report)]


def _is_a_miss(logged: LoggedEvent) -> bool:
    return isinstance(logged.event, Outcome) and logged.event.outcome == "missed"


class LiveDay:
    """One caregiver's part of a day. Only that is replayed, as a hundred phones may ask."""

    def __init__(
        self, days: StoredDays, published: PlanRecord, day: Day, caregiver_id: str
    ) -> None:
        self.published, self._who = published, caregiver_id
        self._route = next((r for r in published.routes if r.caregiver_id == caregiver_id), None)
        self.stops = self._route.stops if self._route else []
        # The day is replayed as of midnight, so no visit counts as made just for its time passing.
        self._state = replay_day(self._own_part(day), now_s=0, absences=days.absences)

    @cached_property
    def plan(self) -> PlanRecord:
        """The plan without the stops to which the caregiver should no longer go."""
        elsewhere = list(filter(self._is_made_by_another, self.stops))
        stops = [s for s in self.stops if s not in elsewhere and not self.is_called_off(s.visit_id)]
        if self._route is None or stops == self.stops:
            return self.published
        own = self._route.model_copy(update={"stops": stops})
        made = (OffRouteRecord(**dict(stop) | {"outcome": "done"}) for stop in elsewhere)
        return self.published.model_copy(
            update={
                "routes": [own if each is self._route else each for each in self.published.routes],
                "off_route": [*self.published.off_route, *made],
            }
        )

    @cached_property
    def reports(self) -> dict[str, list[LoggedEvent]]:
        """Each visit's outcomes in the order in which they count, and then its held taps."""
        events, found = self._state.day.events, defaultdict(list)
        for logged in in_order_made(events):
            event = logged.event
            if isinstance(event, Outcome) and event.visit_id in self._state.log.outcomes:
                found[event.visit_id].append(logged)
        for logged, report in open_reports(events):
            if (
                report.says in (*MADE, "missed")
                and not report.counts
                and report.why != "taken_back"
            ):
                found[report.visit_id].append(logged)
        return dict(found)

    def is_called_off(self, visit_id: str) -> bool:
        """Whether the caregiver should not go. One who found nobody home may try again."""
        last = self._state.log.outcomes.get(visit_id)
        is_own_miss = last and (last.result, last.author.source) == ("missed", "phone")
        if is_own_miss and visit_id not in self._state.log.moved_to:
            return False
        is_away = self._state.bookings[visit_id].why_not == "away"
        return is_away or self._state.is_called_off(visit_id)

    def _is_made_by_another(self, stop: StopRecord) -> bool:
        last, team = self._state.log.outcomes.get(stop.visit_id), (None, self._who, stop.partner_id)
        return last is not None and last.result in MADE and last.caregiver_id not in team

    def _own_part(self, day: Day) -> Day:
        """The route, and what is logged of its visits and of others that its caregiver tapped."""
        assert day.plan is not None
        ids = {stop.visit_id for stop in self.stops}
        own = (each.event for each in day.events if each.author.caregiver_id == self._who)
        ids.update(event.visit_id for event in own if isinstance(event, Outcome | PhoneReport))
        visits = {v: day.plan.visits[v] for v in ids if v in day.plan.visits}
        routes = {self._who: day.plan.routes[self._who]} if self._route else {}
        events = [
            logged
            for logged in day.events
            if getattr(logged.event, "visit_id", None) in ids
            or logged.event.kind == "report_answer"
        ]
        return Day(day.date, replace(day.plan, visits=visits, routes=routes), events)


def live_day(days: StoredDays, date: dt.date, caregiver_id: str) -> LiveDay | None:
    """A caregiver's day as it stands, or None if the day has no plan."""
    published, day = read_day(days, date)
    return LiveDay(days, published, day, caregiver_id) if published and day.plan else None
