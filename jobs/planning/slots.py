"""Where a visit that the coordinator adds could go."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from hhc_planner._ledger import OneOffVisit
from jobs.config import Config
from jobs.storage.care_log import CareLog

from .draft import Draft
from .pipeline import draft_repair
from .requests import Requests


def one_off_id(log: CareLog, day: dt.date) -> str:
    """An id that no one-off visit has had, undone ones included."""
    events = (event for entry in log.entries(day) for _, event in entry.events)
    taken = {event.visit_id for event in events if isinstance(event, OneOffVisit)}
    return next(free for n in count(1) if (free := f"extra-{day:%y%m%d}-{n}") not in taken)


def slots_for(
    config: Config, day: dt.date, requests: Requests, *, nearby: bool = False
) -> Iterator[Draft]:
    """A dry run for each caregiver who could take the visit that is added, the best first.

    If nobody can, there is one, which lists the visit as unassigned with its reason.
    """
    offered = frozenset[str]()
    while True:
        draft = draft_repair(
            config, day, None, replace(requests, passed_over=offered), nearby=nearby
        )
        team = {
            route.caregiver_id
            for route in draft.plan.routes
            if any(stop.visit_id == draft.day.asked.added_visit_id for stop in route.stops)
        }
        if team or not offered:
            yield draft
        if not team:
            return
        offered |= team
