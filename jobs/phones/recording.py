"""Storing taps in the care log: each as one entry, once, however often it is sent."""

import threading
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future
from typing import NamedTuple

from hhc_planner._ledger import Author, DatedEvent, PhoneReport, ReportAnswer
from jobs.config import Config
from jobs.storage.care_log import CareLog, Entry
from jobs.storage.stored_days import StoredDays, stored_days

from .pairing import Phone
from .reports import TapOnDay
from .taps import Tap


class _Batch(NamedTuple):
    """One request's taps with their true times, and the ids of those that get stored."""

    phone: Phone
    taps: Sequence[tuple[Tap, float | None]]
    stored: Future[list[str]]


class Recorder:
    """Stores taps, one request at a time, since each tap is judged by those before it.

    A request takes along all the taps that are waiting, because the disk's delay is the same for
    many.
    """

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._waiting = deque[tuple[Config, _Batch]]()

    def record(
        self, config: Config, phone: Phone, taps: Sequence[tuple[Tap, float | None]]
    ) -> list[str]:
        """Store taps, each with its true time, and return the ids of those now on the disk.

        The others are not this caregiver's to make.
        """
        batch = _Batch(phone, taps, Future())
        self._waiting.append((config, batch))
        with self._turn:
            while not batch.stored.done():
                first, batches = self._waiting[0][0], []
                while self._waiting and self._waiting[0][0].output == first.output:
                    batches.append(self._waiting.popleft()[1])
                _record(first, batches)
        return batch.stored.result()


def _record(config: Config, batches: Sequence[_Batch]) -> None:
    """Store the batches in one write. If that fails, try each alone, so that one fails."""
    try:
        days, tokens = stored_days(config), set[str]()
        days.log.require_readable()
        for batch in batches:
            for tap, time_s in batch.taps:
                days = _with_tap(days, batch.phone, tap, time_s, tokens)
        _saved(days.log)
    except Exception as error:
        if len(batches) == 1:
            batches[0].stored.set_exception(error)
        else:
            for batch in batches:
                _record(config, [batch])
        return
    for phone, taps, stored in batches:
        own = (tap for tap, _ in taps if tap.caregiver_id == phone.caregiver_id)
        stored.set_result([tap.id for tap in own if tap.token in tokens])


def _with_tap(
    days: StoredDays, phone: Phone, tap: Tap, time_s: float | None, tokens: set[str]
) -> StoredDays:
    """The days with the tap in their log. Its token joins `tokens`, unless it is refused."""
    log, author = days.log, Author("phone", phone.caregiver_id)
    if tap.caregiver_id != phone.caregiver_id:
        return days
    is_new = log.entry_with(tap.token) is None
    if is_new:
        on_day = TapOnDay(days, tap, time_s)
        if not on_day.is_allowed:
            return days
        events = on_day.events(is_revoked=phone.is_revoked)
        log = log.adding(((tap.day, event) for event in events), author, tap.token)
    if tap.is_taken_back:  # only a stored entry has its final number
        log = _taking_back(_saved(log), tap, author, may_undo=is_new or not phone.is_revoked)
    tokens.add(tap.token)
    return days.with_log(log)


def _taking_back(log: CareLog, tap: Tap, author: Author, may_undo: bool) -> CareLog:
    """Undo a tap or, if the coordinator has accepted it, ask her about that."""
    entry, token = log.entry_with(tap.token), f"{tap.token}:back"
    assert entry is not None
    if entry.is_undone:
        return log
    if may_undo and not _was_accepted(log, entry):
        return log.undoing(entry, author, token)
    return log.adding([_report_of_taking_back(tap, entry)], author, token)


def _was_accepted(log: CareLog, entry: Entry) -> bool:
    events = (logged.event for day in entry.days for logged in log.events(day))
    answers = (event for event in events if isinstance(event, ReportAnswer))
    is_held = all(isinstance(event, PhoneReport) for _, event in entry.events)
    return is_held and any(each.is_accepted and entry.number in each.reports for each in answers)


def _report_of_taking_back(tap: Tap, entry: Entry) -> DatedEvent:
    day, event = entry.events[0]
    return day, PhoneReport(
        visit_id=getattr(event, "visit_id", tap.visit_id),
        patient_id=getattr(event, "patient_id", tap.patient_id),
        caregiver_id=tap.caregiver_id,
        says=tap.kind,
        why="taken_back",
    )


def _saved(log: CareLog) -> CareLog:
    return log.save() if log.last_entry > log.last_stored_entry else log
