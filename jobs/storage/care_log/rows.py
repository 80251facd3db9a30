"""One SQLite file of the care log: its format, checking its rows, and adding to them.

Only SQLite may open the file. Closing it in any other way would drop the locks that the process's
other threads hold on it ("How To Corrupt An SQLite Database File", section 2.2).
"""

import json
import sqlite3
import threading
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import starmap
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from jobs.messages.catalogue import Message
from jobs.messages.errors import JobError
from jobs.storage.sqlite_errors import means_damage

FORMAT = 2
UNDO, PLAN = "undo", "plan"  # the kinds of row that are no events

# Each takes the file from the format of its place in this list to the next.
_MIGRATIONS = (
    (
        """CREATE TABLE log (
            number INTEGER PRIMARY KEY, entry INTEGER NOT NULL, logged TEXT NOT NULL,
            day TEXT NOT NULL, kind TEXT NOT NULL, body TEXT NOT NULL, plan BLOB NOT NULL,
            checksum INTEGER NOT NULL
        )""",
    ),
    (
        "ALTER TABLE log ADD COLUMN author TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE log ADD COLUMN token TEXT NOT NULL DEFAULT ''",
    ),
)
_WAIT_S = 60
_FILES_REMEMBERED = 8


class LogRow(NamedTuple):
    """One row of the file: an event, an undo or an archived plan."""

    number: int  # from 1, with no gaps
    entry: int  # rows that were logged together share it
    logged: str  # ISO 8601
    day: str
    kind: str
    body: str  # JSON
    plan: bytes = b""  # of an archived day
    checksum: int = 0
    author: str = ""  # "command", "desk" or "phone:<caregiver id>"; format 1 had none
    token: str = ""  # by which an entry that is sent twice is known

    def checksum_after(self, checksum_before: int) -> int:
        """The row's checksum, which covers all earlier rows by way of `checksum_before`."""
        text = f"{self.number}\n{self.entry}\n{self.logged}\n{self.day}\n{self.kind}\n{self.body}"
        if self.author or self.token:
            text += f"\n{self.author}\n{self.token}"
        return zlib.crc32(text.encode() + self.plan, checksum_before)

    def without_plan(self) -> "LogRow":
        """The row as it is kept in memory, where years of archived plans would not fit."""
        return self._replace(plan=b"") if self.plan else self


class Checked:
    """How far the rows of a file have been checked."""

    def __init__(self) -> None:
        self.last: LogRow | None = None

    def add(self, row: LogRow) -> None:
        self.last = row


class Index(Checked):
    """The rows that have been checked, without their archived plans.

    It only grows, so readers share it, and each remembers how many rows there were for it.
    """

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[LogRow] = []
        self.by_day: dict[str, list[LogRow]] = defaultdict(list)  # with no row of an archived plan
        self.by_kind: dict[str, list[LogRow]] = defaultdict(list)
        self.by_token: dict[str, LogRow] = {}
        self.undone: dict[tuple[int, str], int] = {}  # from an entry and a day to the undoing row

    def add(self, row: LogRow) -> None:
        super().add(row)
        if row.kind != PLAN:
            self.by_day[row.day].append(row)
        self.by_kind[row.kind].append(row)
        if row.kind == UNDO:
            self.undone.setdefault((json.loads(row.body)["entry"], row.day), row.number)
        if row.token:
            self.by_token.setdefault(row.token, row)
        self.rows.append(row)


class Contents(NamedTuple):
    """What a file held when it was read: the first `size` rows of the index."""

    indexed: Index
    size: int

    @property
    def last(self) -> LogRow | None:
        return self.indexed.rows[self.size - 1] if self.size else None


class End(NamedTuple):
    """How far a sound file reaches. `last` is None if it has no rows."""

    last: LogRow | None

    @property
    def size(self) -> int:
        return self.last.number if self.last else 0


Kept = TypeVar("Kept", bound=Checked)

_reading = threading.Lock()
# By file and by what is kept of it: the file's size and time when it was checked, and the result.
_remembered: dict[tuple[Path, type], tuple[object, Any]] = {}


def sound_rows(path: Path) -> Contents | None:
    """Read a file's rows, or give None if it is damaged. A file that is absent has no rows."""
    index, end = _read(path, Index, _WAIT_S) or (None, None)
    return Contents(index, end.size) if index and end else None


def sound_end(path: Path, wait_s: float) -> End | None:
    """Check a file as `sound_rows` does, but save time and memory by keeping no rows."""
    read = _read(path, Checked, wait_s)
    return read[1] if read else None


def _read(path: Path, kept: type[Kept], wait_s: float) -> tuple[Kept, End] | None:
    """Check a file into a `kept`. Return that and the file's end, or None if it is damaged."""
    if not path.exists():
        return kept(), End(None)
    try:
        with closing(sqlite3.connect(path, timeout=wait_s)) as database:
            database.execute("BEGIN")
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                raise JobError(Message("care_log.newer", file=str(path)))
            with _reading:
                checked = _check(database, path, version, kept)
                return (checked, End(checked.last)) if checked else None
    except (UnicodeError, TypeError):  # A cell is no longer of its type.
        return None
    except sqlite3.Error as error:
        if means_damage(error):
            return None
        raise JobError(Message("care_log.unreadable", file=str(path), why=str(error))) from error


def _check(database: sqlite3.Connection, path: Path, version: int, kept: type[Kept]) -> Kept | None:
    """Check the rows that are new since the last call, or all of them if others changed."""
    if version == 0:  # The file's first write was cut short.
        return None if database.execute("SELECT 1 FROM sqlite_master").fetchall() else kept()
    status = path.stat()  # No writer can commit while this transaction reads.
    state = status.st_ino, status.st_size, status.st_mtime_ns
    checked: Kept | None
    state_before, checked = _remembered.pop((path, kept), (None, None))
    if not (checked and _has_only_grown(database, checked.last, state == state_before)):
        is_sound = database.execute("PRAGMA quick_check").fetchall() == [("ok",)]
        checked = kept() if is_sound else None
    if checked and not _add_later_rows(database, checked):
        checked = None
    _remembered[path, kept] = state, checked
    for oldest in list(_remembered)[:-_FILES_REMEMBERED]:
        del _remembered[oldest]
    return checked


def _has_only_grown(database: sqlite3.Connection, last: LogRow | None, is_untouched: bool) -> bool:
    """Whether the file still has that row, and is either as it was or has a later one."""
    if last is None:
        return False
    query = "SELECT * FROM log WHERE number >= ? ORDER BY number LIMIT 2"
    rows = [LogRow(*cells).without_plan() for cells in database.execute(query, (last.number,))]
    return rows[:1] == [last] and (is_untouched or len(rows) == 2)


def _add_later_rows(database: sqlite3.Connection, checked: Checked) -> bool:
    """Add the rows after the last that was checked. Give False if one is not what was written."""
    number, checksum = (checked.last.number, checked.last.checksum) if checked.last else (0, 0)
    later = database.execute("SELECT * FROM log WHERE number > ? ORDER BY number", (number,))
    for row in starmap(LogRow, later):
        number += 1
        if row.number != number or row.checksum != (checksum := row.checksum_after(checksum)):
            return False
        checked.add(row.without_plan())
    return True


def whole_rows(path: Path, first: int, last: int) -> Iterator[LogRow]:
    """Read the rows with these numbers, archived plans included."""
    with closing(sqlite3.connect(path, timeout=_WAIT_S)) as database:
        query = "SELECT * FROM log WHERE number BETWEEN ? AND ? ORDER BY number"
        yield from (LogRow(*cells) for cells in database.execute(query, (first, last)))


def add_rows(path: Path, rows: Iterable[LogRow]) -> None:
    """Append the rows. All of them are on the disk when this returns, or else none."""
    with _transaction(path) as database:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        for statements in _MIGRATIONS[version:]:
            for statement in (*statements, f"PRAGMA user_version = {FORMAT}"):
                database.execute(statement)
        database.executemany(
            f"INSERT INTO log VALUES ({', '.join('?' * len(LogRow._fields))})", rows
        )


@contextmanager
def _transaction(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(path, timeout=_WAIT_S)) as database, database:
            database.execute("PRAGMA synchronous = EXTRA")
            database.execute("BEGIN IMMEDIATE")
            yield database
    except sqlite3.Error as error:
        raise JobError(Message("care_log.unwritable", file=str(path), why=str(error))) from error
