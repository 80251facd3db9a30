"""The visits that a caregiver confirmed by tapping Finish."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from hhc_planner._care import clock
from hhc_planner._ledger import DayState, Outcome


class VisitAtDoor(NamedTuple):
    date: dt.date
    visit_id: str
    patient_id: str
    name: str
    caregiver_id: str | None  # who tapped
    start: str | None  # HH:MM
    end: str | None


def visits_at_door(state: DayState) -> Iterator[VisitAtDoor]:
    """Yield the day's done visits on which Finish was tapped.

    The coordinator may have ticked one off afterwards, so this reads all of the day's events, and
    not only each visit's last report.
    """
    tapped_by = {
        event.visit_id: author.caregiver_id
        for _, event, author, _ in state.day.events
        if author.source == "phone" and isinstance(event, Outcome) and event.outcome == "done"
    }
    for visit_id, who in sorted(tapped_by.items()):
        booking = state.bookings[visit_id]
        if booking.state == "done" and (report := booking.report):
            name = booking.visit.name if booking.visit else ""
            start, end = (None if t is None else clock(t) for t in (report.start_s, report.end_s))
            yield VisitAtDoor(booking.day, visit_id, booking.patient_id, name, who, start, end)
