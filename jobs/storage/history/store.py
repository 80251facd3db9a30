"""The history's SQLite file. Trouble with it is reported and never raised, so no plan fails."""

import datetime as dt
import json
import sqlite3
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path

from jobs.messages.console import warn
from jobs.storage.layout import history_file
from jobs.storage.sqlite_errors import means_damage

from .causes import Cause
from .run import Run, RunOutcome

_SCHEMA = """
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS runs (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, command TEXT NOT NULL, day TEXT,
    started TEXT NOT NULL, finished TEXT, outcome TEXT NOT NULL, cause TEXT, hint TEXT,
    plan_created TEXT, caregivers INTEGER, visits INTEGER, unassigned INTEGER,
    rejected_rows INTEGER, reasons TEXT, warnings TEXT, fingerprints TEXT, seed TEXT, version TEXT
);
CREATE INDEX IF NOT EXISTS runs_by_day ON runs (day);
CREATE TABLE IF NOT EXISTS alerts (key TEXT PRIMARY KEY, sent TEXT NOT NULL);
PRAGMA user_version = 1;
COMMIT;
"""
_JSON_COLUMNS = ("reasons", "warnings", "fingerprints", "seed")  # a seed may exceed 64 bits
_SAVE_RUN = "INSERT OR REPLACE INTO runs ({}) VALUES ({})".format(
    ", ".join(Run.model_fields), ", ".join(f":{name}" for name in Run.model_fields)
)
_NAME_EVERY_COLUMN = f"SELECT key, sent, {', '.join(Run.model_fields)} FROM alerts, runs LIMIT 0"


class RunHistory:
    """The runs and the alerts of one output folder. `report` is given each warning."""

    def __init__(self, out_dir: Path, report: Callable[[str], None] = warn) -> None:
        self._path = history_file(out_dir)
        self._report = report

    def save(self, run: Run) -> None:
        row = run.model_dump(mode="json")
        self._write(_SAVE_RUN, row | {name: json.dumps(row[name]) for name in _JSON_COLUMNS})

    def mark_interrupted(self) -> None:
        """Mark the runs that never ended as failed. Hold `output_lock`, or they may be alive."""
        self._write(
            "UPDATE runs SET outcome = :failed, cause = :cause WHERE outcome = :running",
            {
                "failed": RunOutcome.FAILED,
                "cause": Cause.INTERRUPTED,
                "running": RunOutcome.RUNNING,
            },
        )

    def recent(self, count: int) -> list[Run]:
        """The latest runs, newest first."""
        return self._runs("ORDER BY number DESC LIMIT ?", count)

    def latest(self, day: dt.date, outcome: RunOutcome) -> Run | None:
        clause = "WHERE day = ? AND outcome = ? ORDER BY number DESC LIMIT 1"
        return next(iter(self._runs(clause, day.isoformat(), outcome)), None)

    def was_alerted(self, key: str) -> bool:
        return bool(self._read("SELECT 1 FROM alerts WHERE key = ?", key))

    def save_alert(self, key: str) -> None:
        self._write(
            "INSERT OR REPLACE INTO alerts (key, sent) VALUES (:key, :sent)",
            {"key": key, "sent": dt.datetime.now(dt.UTC).isoformat(timespec="seconds")},
        )

    def _runs(self, clause: str, *values: object) -> list[Run]:
        runs = []
        for row in self._read(f"SELECT * FROM runs {clause}", *values):
            try:
                decoded = {name: json.loads(row[name]) for name in _JSON_COLUMNS}
                runs.append(Run.model_validate(dict(row) | decoded))
            except (ValueError, TypeError, LookupError):
                self._report(f"A damaged row of {self._path} was skipped.")
        return runs

    def _read(self, query: str, *values: object) -> list[sqlite3.Row]:
        try:
            if not self._path.exists() or self._path.stat().st_size == 0:
                return []
            with closing(sqlite3.connect(self._path)) as database:
                database.row_factory = sqlite3.Row
                return database.execute(query, values).fetchall()
        except (sqlite3.Error, OSError, UnicodeError) as error:
            self._report(f"The history in {self._path} cannot be read: {error}.")
            return []

    def _write(self, statement: str, values: Mapping[str, object]) -> None:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            if self._is_damaged():
                self._set_aside()
            with closing(sqlite3.connect(self._path)) as database, database:
                if database.execute("PRAGMA user_version").fetchone() == (0,):
                    database.executescript(_SCHEMA)
                database.execute(statement, values)
        except (sqlite3.Error, OSError) as error:
            self._report(f"The history in {self._path} cannot be written: {error}.")

    def _is_damaged(self) -> bool:
        try:
            with closing(sqlite3.connect(self._path)) as database:
                if database.execute("PRAGMA user_version").fetchone() != (0,):
                    database.execute(_NAME_EVERY_COLUMN)  # quick_check passes a garbled name
                return database.execute("PRAGMA quick_check").fetchall() != [("ok",)]
        except UnicodeError:  # SQLite's message quoted the damaged bytes
            return True
        except sqlite3.DatabaseError as error:
            if means_damage(error):
                return True
            raise

    def _set_aside(self) -> None:
        """Rename a damaged file, so that a new history begins."""
        stamp = f"{dt.datetime.now(dt.UTC):%Y%m%dT%H%M%S}"
        kept = self._path.replace(self._path.with_stem(f"history-damaged-{stamp}"))
        self._report(f"The history was damaged, so a new one begins. The old one is {kept}.")
