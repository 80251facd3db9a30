"""What the coordinator has entered at the desk that still holds, and her tables do not say."""

import datetime as dt
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from hhc_planner._ledger import Away, Ended, Event, Leave, Now, OneOffVisit, days_away, days_from
from jobs.planning.inputs import Inputs
from jobs.storage.care_log import CareLog, Entry
from jobs.storage.stored_days import StoredDays


class Entered(NamedTuple):
    """An event of the log, with the entry by which it can be taken back."""

    entry: int
    date: dt.date
    event: Event


def still_holding(days: StoredDays) -> Iterator[Entered]:
    """The stays and the leave that are not over, and the patients who were new."""
    for date, event in days.log.lasting_events():
        if _holds(days, date, event):
            entry = max(each.entry for each in days.log.events(date) if each.event == event)
            yield Entered(entry, date, event)


def not_in_the_tables(days: StoredDays, inputs: Inputs) -> list[Entered]:
    """What still holds and that her spreadsheet does not say, for her to copy into it."""
    return [each for each in still_holding(days) if not _is_typed(days, inputs, each)]


def last_entries(log: CareLog, count: int) -> list[Entry]:
    """The coordinator's latest entries that have not been taken back, newest first."""
    own = (e for e in log.entries(newest_first=True) if e.author.source != "phone")
    return list(islice((entry for entry in own if entry.events and not entry.is_undone), count))


def _holds(days: StoredDays, date: dt.date, event: Event) -> bool:
    match event:
        case Away() | Ended():
            start, stays = Now(date, event.since_s), days.absences.stays[event.patient_id]
            return any(stay.start == start and stay.end > days.now for stay in stays)
        case Leave():
            return event.last >= days.now.date
        case OneOffVisit():
            return event.is_new_patient
    return False


def _is_typed(days: StoredDays, inputs: Inputs, entered: Entered) -> bool:
    """Whether the tables alone would have the same effect as the event."""
    _, date, event = entered
    if isinstance(event, Leave):
        person = [each for each in inputs.caregivers if each.caregiver_id == event.caregiver_id]
        on_duty = days.config.rules.calendar().on_duty
        return not any(on_duty(person, day) for day in days_from(date, event.last))
    assert isinstance(event, Away | Ended | OneOffVisit)
    rows = [row for row in inputs.visits if row.patient_id == event.patient_id]
    bad = [row for row in inputs.rejected_visits if row.patient_id == event.patient_id]
    if isinstance(event, OneOffVisit):
        return bool(rows or bad)
    first = date + dt.timedelta(1)
    last = max((event.last if isinstance(event, Away) else None) or dt.date.max, first)
    is_stopped = any(a <= first and last <= b for row in rows for a, b in days_away(row.recurrence))
    has_ended = all((row.recurrence.end_date or first) < first for row in rows)
    return is_stopped or (has_ended and not bad)
