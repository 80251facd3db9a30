"""Whether a tap has come in that she should see before what she asks for is done."""

import datetime as dt

from hhc_planner._ledger import MADE, Delay, Event, Outcome
from jobs.planning.requests import Report, Requests
from jobs.storage.care_log import CareLog

from .shown_day import StaleDayError


def require_no_tap_on(requests: Requests, log: CareLog, date: dt.date, heard: int) -> None:
    """Raise StaleDayError if a tap since the entry `heard` bears on what she asks for."""
    for day, event, is_taken_back in log.taps_since(heard):
        if day == date and _bears_on(requests, event, is_taken_back):
            raise StaleDayError(date)


def _bears_on(requests: Requests, event: Event, is_taken_back: bool) -> bool:
    """Whether a tap is about one of the requests' visits or caregivers, and disagrees."""
    if not isinstance(event, Outcome | Delay):
        return False
    if event.caregiver_id in (*requests.absent, *requests.back, *requests.late_s):
        return True
    if isinstance(event, Delay):
        return False
    for asked in requests.reports:
        if getattr(asked, "visit", None) == event.visit_id:
            confirms = asked == Report(visit=event.visit_id, outcome="done")
            return not (confirms and event.outcome in MADE and not is_taken_back)
    return event.visit_id in (*requests.assign, *requests.at_s, *requests.release)
