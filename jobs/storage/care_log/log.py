"""The log's entries and its archive of past days."""

import datetime as dt
import json
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain, groupby
from operator import attrgetter
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from filelock import FileLock
from pydantic import Field, TypeAdapter

from hhc_planner._ledger import LASTING_KINDS, UNKNOWN, Author, DatedEvent, Event, LoggedEvent, Move
from jobs.messages.catalogue import Message
from jobs.messages.errors import JobError
from jobs.storage.layout import care_log_file, log_lock_file
from jobs.storage.plan_file import Notice

from .copies import Copies, DamagedLogError, read_copies, write_rows
from .rows import PLAN, UNDO, LogRow, whole_rows

_EVENT: TypeAdapter[Event] = TypeAdapter(Annotated[Event, Field(discriminator="kind")])
_LOCK_WAIT_S = 120


class Entry(NamedTuple):
    """What one command, one action at the desk or one tap logged.

    Where only some of its days were taken back, it comes as two parts of one number.
    """

    number: int
    logged: dt.datetime
    author: Author
    events: Sequence[DatedEvent]
    undoes: int | None
    is_undone: bool

    @property
    def days(self) -> set[dt.date]:
        return {day for day, _ in self.events}


class LoggedTap(NamedTuple):
    day: dt.date
    event: Event
    is_taken_back: bool


def read_log(out_dir: Path) -> "CareLog":
    """The log as it is now. Reading writes nothing and takes no lock."""
    return CareLog(read_copies(out_dir))


@dataclass(frozen=True)
class CareLog:
    """The log at one moment. `adding` and `undoing` show it with more; `save` stores that."""

    _copies: Copies
    _unsaved: tuple[LogRow, ...] = ()

    @property
    def warnings(self) -> list[Notice]:
        return [Notice(code="care_log_damaged", message=text) for text in self._copies.warnings()]

    def require_readable(self) -> None:
        if self._copies.is_lost:
            raise DamagedLogError(self._copies.warnings()[0])

    @property
    def last_entry(self) -> int:
        """The number of the last entry, or 0."""
        return self._last.entry if self._last else 0

    @property
    def last_stored_entry(self) -> int:
        """As `last_entry`, without what has been added and not saved."""
        return last.entry if (last := self._copies.contents.last) else 0

    def last_own_entry(self, day: dt.date | None = None) -> int:
        """The number of the coordinator's last stored entry, or her last for `day`, or 0."""
        index, size = self._copies.contents
        rows = reversed(index.by_day.get(str(day), []) if day else index.rows)
        own = (r for r in rows if r.kind != PLAN and _author(r.author).source != "phone")
        return next((row.entry for row in own if row.number <= size), 0)

    def mark(self, day: dt.date) -> LogRow | None:
        """The day's last row, which changes whenever anything is logged or undone for it."""
        (index, size), key = self._copies.contents, str(day)
        unsaved = (row for row in self._unsaved[::-1] if row.day == key and row.kind != PLAN)
        stored = (row for row in reversed(index.by_day.get(key, ())) if row.number <= size)
        return next(chain(unsaved, stored), None)

    def days_with(self, kind: str) -> list[dt.date]:
        """The days that have an event of that kind, undone or not."""
        return sorted(map(dt.date.fromisoformat, {row.day for row in self._of_kind(kind)}))

    def days(self) -> list[dt.date]:
        """The days that have events."""
        index, size = self._copies.contents
        days = {day for day, rows in list(index.by_day.items()) if rows and rows[0].number <= size}
        days.update(row.day for row in self._unsaved if row.kind != PLAN)
        return sorted(map(dt.date.fromisoformat, days))

    def events(self, day: dt.date) -> list[LoggedEvent]:
        """The day's events that have not been undone, oldest first."""
        return list(map(_logged_event, self._in_force(self._rows_of(day))))

    def lasting_events(self) -> list[DatedEvent]:
        """The events of all days that bear on other days than their own, oldest first."""
        rows = sorted(row for kind in LASTING_KINDS for row in self._of_kind(kind))
        return list(map(_dated_event, self._in_force(rows)))

    def moves(self) -> list[Move]:
        """The moves of all days, each once for every day that it touches."""
        events = (event for _, event in map(_dated_event, self._in_force(self._of_kind("move"))))
        return [event for event in events if isinstance(event, Move)]

    def entries(self, day: dt.date | None = None, *, newest_first: bool = False) -> Iterator[Entry]:
        """Every entry, or its part for one day."""
        index, size = self._copies.contents
        step = -1 if newest_first else 1
        parts = [map(index.rows.__getitem__, range(size)[::step]), iter(self._unsaved[::step])]
        rows = self._rows_of(day)[::step] if day else chain(*parts[::step])
        for _, group in groupby((row for row in rows if row.kind != PLAN), attrgetter("entry")):
            yield from self._parts_of(list(group)[::step])

    def entry_with(self, token: str) -> Entry | None:
        """The entry that was logged with this token, undone or not."""
        index, size = self._copies.contents
        first = index.by_token.get(token)
        if first is None or first.number > size:
            first = next((row for row in self._unsaved if row.token == token), None)
        return next(self._parts_of(self._rows_from(first))) if first else None

    def token_of(self, entry: int) -> str:
        """The token with which a stored entry was logged."""
        rows = self._copies.contents.indexed.rows
        return rows[bisect_left(rows, entry, key=attrgetter("entry"))].token

    def taps_since(self, entry: int) -> Iterator[LoggedTap]:
        """What phones have logged after that entry, and what they have taken back since."""
        taken_back = set[int]()
        for each in self.entries(newest_first=True):
            if each.number <= min([entry, *(number - 1 for number in taken_back)]):
                return
            if each.author.source == "phone" and (each.number > entry or each.number in taken_back):
                taken_back.update([each.undoes] if each.undoes else [])
                if not (each.number > entry and each.is_undone):
                    yield from (LoggedTap(*dated, each.is_undone) for dated in each.events)

    def last_to_undo(self, day: dt.date | None = None) -> Entry | None:
        """The coordinator's last entry that still holds, or what of it is tied to that day."""
        for entry in self.entries(day, newest_first=True):
            if entry.events and not entry.is_undone and entry.author.source != "phone":
                return self._tied_to(day, entry) if day else entry
        return None

    def adding(self, events: Iterable[DatedEvent], author: Author, token: str = "") -> "CareLog":
        """The log with one more entry, unless there are no events or `token` is used."""
        rows = ((day, each.kind, _EVENT.dump_json(each).decode(), b"") for day, each in events)
        return self._with(rows, author, token)

    def undoing(self, entry: Entry, author: Author, token: str = "") -> "CareLog":
        """The log with one more entry, which takes back `entry` on each of its days."""
        body = json.dumps({"entry": entry.number})
        return self._with(((day, UNDO, body, b"") for day in sorted(entry.days)), author, token)

    def save(self) -> "CareLog":
        """Store what was added, restore a damaged copy, and return the log as it then is.

        The log has a short lock of its own, so that phones can report while a day is being planned.
        What was added goes after whatever others have logged meanwhile.
        """
        out_dir = self._copies.out_dir
        try:
            log_lock_file(out_dir).parent.mkdir(parents=True, exist_ok=True)
            with FileLock(log_lock_file(out_dir), timeout=_LOCK_WAIT_S).acquire(
                poll_interval=0.005
            ):
                log = read_log(out_dir)
                for _, rows in groupby(self._unsaved, lambda row: (row.entry, row.kind == PLAN)):
                    log = log._followed_by([row._replace(logged=_now()) for row in rows])
                write_rows(log._copies, log._unsaved)
                return read_log(out_dir)
        except OSError as error:
            file, why = str(care_log_file(out_dir)), error.strerror or str(error)
            raise JobError(Message("care_log.unwritable", file=file, why=why)) from error

    @cached_property
    def archived(self) -> Mapping[dt.date, LogRow]:
        """By day, the row of its last archived plan, whose body is that plan's mark."""
        size = self._copies.contents.size
        return {dt.date.fromisoformat(r.day): r for r in self._of_kind(PLAN) if r.number <= size}

    def archiving(self, day: dt.date, mark: str, plan_json: str) -> "CareLog":
        """The log with a copy of a day's plan. `mark` says which revision that is."""
        return self._with([(day, PLAN, mark, zlib.compress(plan_json.encode()))], UNKNOWN, "")

    def archived_plan(self, day: dt.date) -> bytes:
        number = self.archived[day].number
        (row,) = whole_rows(self._copies.best_file, number, number)
        return zlib.decompress(row.plan)

    def _with(
        self, contents: Iterable[tuple[dt.date, str, str, bytes]], author: Author, token: str
    ) -> "CareLog":
        """The log with a new row for each (day, kind, body, plan) of `contents`."""
        logged, by = _now(), "" if author == UNKNOWN else ":".join(filter(None, author))
        rows = [
            LogRow(0, 0, logged, str(day), kind, body, plan, author=by, token=token)
            for day, kind, body, plan in contents
        ]
        return self._followed_by(rows)

    def _followed_by(self, rows: Sequence[LogRow]) -> "CareLog":
        """The log with these rows as its next entry. An archived plan is no entry of its own."""
        if not rows or (rows[0].token and self.entry_with(rows[0].token)):
            return self
        entry, last, added = self.last_entry + (rows[0].kind != PLAN), self._last, []
        for row in rows:
            row = row._replace(number=last.number + 1 if last else 1, entry=entry)
            last = row._replace(checksum=row.checksum_after(last.checksum if last else 0))
            added.append(last)
        return replace(self, _unsaved=(*self._unsaved, *added))

    @property
    def _last(self) -> LogRow | None:
        return self._unsaved[-1] if self._unsaved else self._copies.contents.last

    def _rows_of(self, day: dt.date) -> list[LogRow]:
        (index, size), key = self._copies.contents, str(day)
        rows = [row for row in index.by_day.get(key, ()) if row.number <= size]
        return rows + [row for row in self._unsaved if row.day == key and row.kind != PLAN]

    def _of_kind(self, kind: str) -> list[LogRow]:
        index, size = self._copies.contents
        rows = [row for row in index.by_kind.get(kind, ()) if row.number <= size]
        return rows + [row for row in self._unsaved if row.kind == kind]

    def _rows_from(self, row: LogRow) -> list[LogRow]:
        """All the rows of that row's entry."""
        if row.number > self._copies.contents.size:
            return [each for each in self._unsaved if each.entry == row.entry]
        rows = self._copies.contents.indexed.rows
        first = bisect_left(rows, row.entry, key=attrgetter("entry"))
        own = rows[first : bisect_right(rows, row.entry, key=attrgetter("entry"))]
        return [each for each in own if each.kind != PLAN]

    def _tied_to(self, day: dt.date, part: Entry) -> Entry:
        """A day's part of an entry, with the other days that its moves and cancellations touch."""
        row = next(row for row in self._rows_of(day) if row.entry == part.number)
        whole = [_dated_event(each) for each in self._in_force(self._rows_from(row))]
        ties = [
            {date, getattr(event, "due", None) or date, getattr(event, "to", date)}
            for date, event in whole
        ]
        days = {day}
        while reached := [tie for tie in ties if tie & days and tie - days]:
            days.update(*reached)
        return part._replace(events=[(date, event) for date, event in whole if date in days])

    def _parts_of(self, rows: Sequence[LogRow]) -> Iterator[Entry]:
        """Make entries of one entry's rows: the part that holds, and the part that is undone."""
        first = rows[0]
        undoes = json.loads(first.body)["entry"] if first.kind == UNDO else None
        for is_undone in (False, True):
            if own := [row for row in rows if self._is_undone(row) == is_undone]:
                events = [_dated_event(row) for row in own if row.kind != UNDO]
                logged, author = dt.datetime.fromisoformat(first.logged), _author(first.author)
                yield Entry(first.entry, logged, author, events, undoes, is_undone)

    def _in_force(self, rows: Iterable[LogRow]) -> Iterator[LogRow]:
        return (row for row in rows if row.kind != UNDO and not self._is_undone(row))

    def _is_undone(self, row: LogRow) -> bool:
        (index, size), part = self._copies.contents, (row.entry, row.day)
        return index.undone.get(part, size + 1) <= size or part in self._undone_unsaved

    @cached_property
    def _undone_unsaved(self) -> Collection[tuple[int, str]]:
        return {(json.loads(r.body)["entry"], r.day) for r in self._unsaved if r.kind == UNDO}


@lru_cache(maxsize=8192)
def _event(body: str) -> Event:
    return _EVENT.validate_json(body)


@lru_cache(maxsize=8192)
def _logged_event(row: LogRow) -> LoggedEvent:
    """Parse a row. The result is cached, as a day's events are listed after each tap."""
    logged = dt.datetime.fromisoformat(row.logged)
    return LoggedEvent(row.entry, _event(row.body), _author(row.author), logged)


def _dated_event(row: LogRow) -> DatedEvent:
    return dt.date.fromisoformat(row.day), _event(row.body)


def _author(stored: str) -> Author:
    source: Any
    source, _, caregiver_id = stored.partition(":")
    return Author(source, caregiver_id or None) if source else UNKNOWN


def _now() -> str:
    return dt.datetime.now(dt.UTC).isoformat(timespec="seconds")
