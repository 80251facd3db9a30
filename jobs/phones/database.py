"""phones.sqlite: who is paired, and what each phone has been sent. No tap is kept here."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from jobs.messages.catalogue import Message
from jobs.messages.errors import JobError
from jobs.storage.layout import phones_file
from jobs.storage.sqlite_errors import means_damage

# Times are seconds since 1970. Of a link's code and a phone's secret, only the digest is stored.
_SCHEMA = """
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS links (
    caregiver_id TEXT PRIMARY KEY, digest TEXT NOT NULL UNIQUE, expires REAL NOT NULL
);
CREATE TABLE IF NOT EXISTS phones (
    digest TEXT PRIMARY KEY, caregiver_id TEXT NOT NULL, paired REAL NOT NULL,
    contact REAL NOT NULL, is_revoked INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE IF NOT EXISTS sent_routes (
    number INTEGER PRIMARY KEY, caregiver_id TEXT NOT NULL, day TEXT NOT NULL,
    mark TEXT NOT NULL, route TEXT NOT NULL, seen REAL
);
CREATE INDEX IF NOT EXISTS sent_routes_by_day ON sent_routes (day, caregiver_id);
CREATE TABLE IF NOT EXISTS sent_visits (
    day TEXT, caregiver_id TEXT, visit TEXT, PRIMARY KEY (day, caregiver_id, visit)
) WITHOUT ROWID;
PRAGMA user_version = 1;
COMMIT;
"""
_WAIT_S = 20


@contextmanager
def database(out_dir: Path, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
    """Open one transaction. Reading makes no file, and finds empty tables if there is none."""
    path = phones_file(out_dir)
    try:
        if writes:
            path.parent.mkdir(parents=True, exist_ok=True)
        source = path if writes or path.exists() else ":memory:"
        with closing(sqlite3.connect(source, timeout=_WAIT_S)) as connection, connection:
            if connection.execute("PRAGMA user_version").fetchone() == (0,):
                connection.executescript(_SCHEMA)
            if writes:
                connection.execute("BEGIN IMMEDIATE")
            yield connection
    except (sqlite3.Error, OSError) as error:
        if isinstance(error, sqlite3.Error) and means_damage(error):
            raise JobError(Message("phones.file_damaged", file=str(path))) from error
        raise JobError(Message("phones.file_unusable", file=str(path), why=str(error))) from error
