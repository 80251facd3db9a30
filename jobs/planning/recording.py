"""Logging requests and taking entries back, for `record` and the desk. No plan is changed."""

import datetime as dt
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hhc_planner import InputError
from hhc_planner._ledger import COMMAND, Author, DatedEvent, Event, Outcome, StayEvent
from jobs.config import Config
from jobs.messages.catalogue import Message, message_of
from jobs.storage.care_log import CareLog, Entry, read_log
from jobs.storage.publishing import output_lock
from jobs.storage.stored_days import StoredDays, stored_days

from .request_events import RequestEvents
from .requests import DatedRequest, Report


class Recorded(NamedTuple):
    """What became of some requests."""

    new: list[DatedEvent]
    known: list[DatedEvent]  # in the log already
    warnings: list[str]


def record(
    config: Config,
    requests: Sequence[DatedRequest],
    author: Author = COMMAND,
    *,
    from_file: bool = False,
) -> Recorded:
    """Log the requests as one entry: all of them, or none if one cannot be met."""
    if not config.output.dir.is_dir():  # so that bad input makes no folder
        _new_and_known(stored_days(config), requests, from_file)
    with output_lock(config.output.dir):
        days = stored_days(config)
        days.log.require_readable()
        result = _new_and_known(days, requests, from_file)
        days.log.adding(result.new, author).save()
    return result


def undo_last_entry(config: Config, day: dt.date | None = None, author: Author = COMMAND) -> Entry:
    """Take back the coordinator's last entry that still holds, or the day's part, and return it."""
    out_dir = config.output.dir
    last_to_undo(read_log(out_dir), day)
    with output_lock(out_dir):
        log = read_log(out_dir)
        entry = last_to_undo(log, day)
        log.undoing(entry, author).save()
    return entry


def last_to_undo(log: CareLog, day: dt.date | None) -> Entry:
    """The entry that Undo would take back. Raises InputError if there is none."""
    log.require_readable()
    if (entry := log.last_to_undo(day)) is None:
        raise InputError(Message("requests.nothing_to_undo"))
    return entry


def entry_to_undo(log: CareLog, number: int) -> Entry:
    """What still holds of the entry with that number. Raises InputError if nothing does."""
    log.require_readable()
    for entry in log.entries(newest_first=True):
        if entry.number == number and entry.events and not entry.is_undone:
            return entry
    raise InputError(Message("requests.nothing_to_undo"))


def _new_and_known(days: StoredDays, requests: Sequence[DatedRequest], from_file: bool) -> Recorded:
    """Turn the requests into events, and set apart those that the log has already."""
    events = RequestEvents(days, since=min((each.date for each in requests), default=days.now.date))
    result, errors = Recorded([], [], [notice.text for notice in days.log.warnings]), []
    last_new: dict[Hashable, Event] = {}  # of each visit on each day, which later rows may correct
    for date, request, place in requests:
        try:
            own = events.of(date, request)
        except InputError as error:
            if not place:
                raise
            errors.append(f"{place}: {message_of(error)}")
            continue
        row = request if from_file and isinstance(request, Report) else None
        day, event = own[-1]
        about = day, event.visit_id if isinstance(event, Outcome) else event
        earlier = last_new.get(about)
        if event == earlier or (earlier is None and _is_logged(days, day, event, row)):
            result.known.extend(own)
        else:
            result.new.extend(own)
            last_new[about] = event
    if errors:
        raise InputError("\n  ".join(["Nothing was logged.", *errors]))
    result.warnings.extend([*events.warnings, *_overruled(days, result)])
    return result


def _is_logged(days: StoredDays, date: dt.date, event: Event, row: Report | None) -> bool:
    """Whether the log already says this. `row` is the request, if it came from a file.

    A file may be read again as it grows, so any of its rows that was ever logged is passed over.
    """
    if isinstance(event, StayEvent):  # an entry for another day may have overruled it
        stays = ((day, e) for day, e in days.log.lasting_events() if isinstance(e, StayEvent))
        own = [(day, e) for day, e in stays if e.patient_id == event.patient_id]
        return (date, event) in own[-1:]
    logged = [each.event for each in days.day(date).events]
    if not isinstance(event, Outcome):
        return event in logged[-1:] and event.kind != "move"
    told = replace(event, order=None, due=None)
    earlier = [
        replace(each, order=None, due=None)
        for each in logged
        if isinstance(each, Outcome) and each.visit_id == event.visit_id
    ]
    if row:
        return _as_far_as_told(told, row) in (_as_far_as_told(each, row) for each in earlier)
    if told not in earlier[-1:]:
        return False
    # A visit that was missed and has been booked again can be missed again.
    booking = days.state(date).bookings[event.visit_id]
    return event.outcome in (booking.state, booking.why_not)


def _as_far_as_told(outcome: Outcome, row: Report) -> Outcome:
    """The outcome without what the row does not say: seconds, `retry`, or a start of "now"."""
    is_started_now = row.outcome == "started" and row.start_s is None
    times_s = None if is_started_now else outcome.start_s, outcome.end_s
    start_s, end_s = (time_s and time_s - time_s % 60 for time_s in times_s)
    retry = outcome.retry if row.retry == "later" else "today"
    return replace(outcome, start_s=start_s, end_s=end_s, retry=retry)


def _overruled(days: StoredDays, result: Recorded) -> Iterator[str]:
    """Warn where a file's last word on a visit was logged before, and corrected since."""
    last_words = {
        (date, e.visit_id): e.outcome for date, e in result.known if isinstance(e, Outcome)
    }
    for date, event in result.new:
        last_words.pop((date, getattr(event, "visit_id", "")), None)
    for (date, visit_id), told in last_words.items():
        attempts = days.state(date).log.attempts.get(visit_id)
        if attempts and attempts[-1].result != told:
            yield (
                f"{visit_id} on {date} stays {attempts[-1].result}: it was logged as {told} "
                f"before that. To change it: record --date {date} --{told} {visit_id}"
            )
