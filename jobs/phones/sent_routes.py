"""What each phone has been sent of a day, and how much of that its caregiver has acknowledged.

A plan knows only how it differs from the revision before, and a phone may miss several. So the
route that was last acknowledged is kept, with each different one that has been sent since.
"""

import datetime as dt
import json
import secrets
import time
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from jobs.exports.changes import RouteChanges
from jobs.planning.changes import changes_since, part_of
from jobs.storage.plan_file import PlanRecord, VisitRecord

from .database import database
from .taps import Tap

_ROUTES_KEPT = dt.timedelta(7)
_VISITS_KEPT = dt.timedelta(366)  # ids only, for a tap that comes late


class SentRoute(NamedTuple):
    number: int
    mark: str  # by which the phone acknowledges it
    part: PlanRecord  # the plan, cut down to this caregiver's route
    seen: float | None  # when it was acknowledged, in seconds since 1970


def sent_routes(out_dir: Path, day: dt.date, caregiver_id: str) -> list[SentRoute]:
    """The routes that a phone was sent, oldest first. Only the oldest can have been seen."""
    query = "SELECT number, mark, route, seen FROM sent_routes WHERE day = ? AND caregiver_id = ?"
    with database(out_dir) as rows:
        found = rows.execute(f"{query} ORDER BY number", (str(day), caregiver_id)).fetchall()
    return [SentRoute(number, mark, _parsed(route), seen) for number, mark, route, seen in found]


def sent_on(out_dir: Path, day: dt.date) -> list[tuple[str, float | None]]:
    """The mark of each of the day's `sent_routes`, with when it was seen."""
    query = "SELECT mark, seen FROM sent_routes WHERE day = ? ORDER BY number"
    with database(out_dir) as rows:
        return rows.execute(query, (str(day),)).fetchall()


def note_sent(out_dir: Path, plan: PlanRecord, caregiver_id: str) -> list[SentRoute]:
    """Note that the phone is being sent this plan, and return its `sent_routes`."""
    sent = sent_routes(out_dir, plan.date, caregiver_id)
    is_news = not sent or unheard(sent[-1:], plan, caregiver_id)
    if not is_news and sent[-1].part.created == plan.created:
        return sent
    part, key = part_of(plan, caregiver_id), (str(plan.date), caregiver_id)
    stops = [s for r in part.routes if r.caregiver_id == caregiver_id for s in r.stops]
    with database(out_dir, writes=True) as rows:
        if is_news:
            seen = None if sent or stops else time.time()  # a day off needs no acknowledgement
            row = (*key, secrets.token_hex(8), part.model_dump_json(), seen)
            columns = "day, caregiver_id, mark, route, seen"
            rows.execute(f"INSERT INTO sent_routes ({columns}) VALUES (?, ?, ?, ?, ?)", row)
        else:
            update = "UPDATE sent_routes SET route = ? WHERE number = ?"
            rows.execute(update, (part.model_dump_json(), sent[-1].number))
        visits = [(*key, _visit_key(stop)) for stop in stops]
        rows.executemany("REPLACE INTO sent_visits VALUES (?, ?, ?)", visits)
        rows.execute("DELETE FROM sent_routes WHERE day < ?", (_days_ago(_ROUTES_KEPT),))
        rows.execute("DELETE FROM sent_visits WHERE day < ?", (_days_ago(_VISITS_KEPT),))
    return sent_routes(out_dir, plan.date, caregiver_id)


def acknowledge(out_dir: Path, day: dt.date, caregiver_id: str, mark: str) -> None:
    """Note that the route with this mark was seen. Any sent since stays unacknowledged."""
    for route in sent_routes(out_dir, day, caregiver_id):
        if route.mark == mark and route.seen is None:
            with database(out_dir, writes=True) as rows:
                earlier = (
                    "DELETE FROM sent_routes WHERE day = ? AND caregiver_id = ? AND number < ?"
                )
                rows.execute(earlier, (str(day), caregiver_id, route.number))
                update = "UPDATE sent_routes SET seen = ? WHERE number = ?"
                rows.execute(update, (time.time(), route.number))


def was_sent(out_dir: Path, day: dt.date, caregiver_id: str, visit: VisitRecord | Tap) -> bool:
    """Whether the visit has been on the caregiver's phone, in any revision."""
    query = "SELECT 1 FROM sent_visits WHERE day = ? AND caregiver_id = ? AND visit = ?"
    with database(out_dir) as rows:
        return bool(rows.execute(query, (str(day), caregiver_id, _visit_key(visit))).fetchone())


def unheard(sent: Sequence[SentRoute], plan: PlanRecord, caregiver_id: str) -> RouteChanges:
    """The changes since any of those routes, so a visit taken and given back is told too."""
    return changes_since((route.part for route in sent), plan, caregiver_id)


def _visit_key(visit: VisitRecord | Tap) -> str:
    return json.dumps([visit.visit_id, visit.patient_id, visit.order, str(visit.due)])


@lru_cache(maxsize=1024)
def _parsed(route: str) -> PlanRecord:
    return PlanRecord.model_validate_json(route)


def _days_ago(age: dt.timedelta) -> str:
    return str(dt.datetime.now(dt.UTC).date() - age)
