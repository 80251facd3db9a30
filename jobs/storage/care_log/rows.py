"""One SQLite file of the log."""

import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from jobs.messages.catalogue import Message
from jobs.messages.errors import JobError
from jobs.storage.sqlite_errors import means_damage

FORMAT = 1

_SCHEMA = """
CREATE TABLE log (
    number INTEGER PRIMARY KEY, entry INTEGER NOT NULL, logged TEXT NOT NULL, day TEXT NOT NULL,
    kind TEXT NOT NULL, body TEXT NOT NULL, plan BLOB NOT NULL, checksum INTEGER NOT NULL
)
"""
_WAIT_S = 60


class Row(NamedTuple):
    number: int  # from 1, with no gaps
    entry: int  # rows that were logged together share it
    logged: str  # ISO 8601
    day: str
    kind: str
    body: str  # JSON
    plan: bytes = b""  # of an archived day
    checksum: int = 0

    def sealed(self, checksum_before: int) -> "Row":
        text = "\n".join(map(str, self[:6])).encode()
        return self._replace(checksum=zlib.crc32(text + self.plan, checksum_before))


def sound_rows(path: Path) -> list[Row] | None:
    """Every row, without its archived plan. None if the file is damaged; none if it is absent."""
    if not path.exists():
        return []
    try:
        with closing(sqlite3.connect(path, timeout=_WAIT_S)) as database:
            database.execute("BEGIN")
            return _verified(database, path)
    except (UnicodeError, TypeError):  # a cell is no longer of its type
        return None
    except sqlite3.Error as error:
        if means_damage(error):
            return None
        raise JobError(Message("care_log.unreadable", file=str(path), why=str(error))) from error


def _verified(database: sqlite3.Connection, path: Path) -> list[Row] | None:
    if database.execute("PRAGMA quick_check").fetchall() != [("ok",)]:
        return None
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > FORMAT:
        raise JobError(Message("care_log.newer", file=str(path)))
    if version == 0:  # its first write was cut short
        return None if database.execute("SELECT 1 FROM sqlite_master").fetchall() else []
    rows: list[Row] = []
    for row in map(Row._make, database.execute("SELECT * FROM log ORDER BY number")):
        if row.number != len(rows) + 1 or row != row.sealed(rows[-1].checksum if rows else 0):
            return None
        rows.append(row._replace(plan=b""))
    return rows


def whole_rows(path: Path, first: int, last: int) -> Iterator[Row]:
    """The rows with these numbers, with their archived plans."""
    with closing(sqlite3.connect(path, timeout=_WAIT_S)) as database:
        query = "SELECT * FROM log WHERE number BETWEEN ? AND ? ORDER BY number"
        yield from map(Row._make, database.execute(query, (first, last)))


def add_rows(path: Path, rows: Iterable[Row]) -> None:
    """All of them are on the disk when this returns, or else none."""
    with _transaction(path) as database:
        if database.execute("PRAGMA user_version").fetchone() == (0,):
            database.execute(_SCHEMA)
            database.execute(f"PRAGMA user_version = {FORMAT}")
        database.executemany("INSERT INTO log VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)


@contextmanager
def _transaction(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(path, timeout=_WAIT_S)) as database, database:
            database.execute("PRAGMA synchronous = EXTRA")
            database.execute("BEGIN IMMEDIATE")
            yield database
    except sqlite3.Error as error:
        raise JobError(Message("care_log.unwritable", file=str(path), why=str(error))) from error
