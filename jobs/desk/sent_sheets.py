"""sent.sqlite: which revision of their route each caregiver has been given from the desk.

A plan knows only how it differs from the revision before. So that a caregiver hears of all that
has changed since they were last told, the route is kept as it was sent, until its day is over.
"""

import datetime as dt
import sqlite3
from collections import defaultdict
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from jobs.messages.catalogue import Message
from jobs.messages.errors import JobError
from jobs.planning.changes import part_of
from jobs.storage.layout import sent_file
from jobs.storage.plan_file import PlanRecord
from jobs.storage.sqlite_errors import means_damage

_SCHEMA = """
CREATE TABLE IF NOT EXISTS sent (
    day TEXT NOT NULL, caregiver_id TEXT NOT NULL, revision INTEGER NOT NULL,
    sent TEXT NOT NULL, route TEXT
);
CREATE INDEX IF NOT EXISTS sent_by_day ON sent (day);
PRAGMA secure_delete = ON;
"""
_WAIT_S = 5


class SentSheet(NamedTuple):
    revision: int
    time: dt.datetime
    route: PlanRecord | None  # as `part_of` gives it; None once the day is over


def sent_on(out_dir: Path, day: dt.date) -> dict[str, list[SentSheet]]:
    """What was sent for a day, by caregiver id and oldest first.

    If the file cannot be read, nobody counts as told.
    """
    found: dict[str, list[SentSheet]] = defaultdict(list)
    if not (path := sent_file(out_dir)).exists():
        return {}
    query = "SELECT caregiver_id, revision, sent, route FROM sent WHERE day = ? ORDER BY rowid"
    try:
        with closing(sqlite3.connect(path, timeout=_WAIT_S)) as database:
            for who, revision, time, route in database.execute(query, (str(day),)):
                found[who].append(
                    SentSheet(revision, dt.datetime.fromisoformat(time), _parsed(route))
                )
    except (sqlite3.Error, ValueError):
        return {}
    return dict(found)


def note_sent(out_dir: Path, plan: PlanRecord, caregiver_ids: list[str]) -> None:
    """Note that these caregivers have been given this revision.

    A damaged file is begun anew, since nothing is lost but the ticks.
    """
    path = sent_file(out_dir)
    try:
        try:
            _add(path, plan, caregiver_ids)
        except sqlite3.Error as error:
            if not means_damage(error):
                raise
            path.unlink()
            _add(path, plan, caregiver_ids)
    except (sqlite3.Error, OSError) as error:
        raise JobError(Message("telling.not_noted", file=str(path), why=str(error))) from error


def _add(path: Path, plan: PlanRecord, caregiver_ids: list[str]) -> None:
    now = dt.datetime.now(plan.clock.moment(0).tzinfo).replace(microsecond=0)
    rows = [
        (str(plan.date), who, plan.revision, now.isoformat(), part_of(plan, who).model_dump_json())
        for who in caregiver_ids
    ]
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path, timeout=_WAIT_S)) as database, database:
        database.executescript(_SCHEMA)
        database.executemany("INSERT INTO sent VALUES (?, ?, ?, ?, ?)", rows)
        forget = "UPDATE sent SET route = NULL WHERE day < ? AND route IS NOT NULL"
        database.execute(forget, (str(now.date()),))


@lru_cache(maxsize=1024)
def _parsed(route: str | None) -> PlanRecord | None:
    return PlanRecord.model_validate_json(route) if route else None
