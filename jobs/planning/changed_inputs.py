"""What has changed since a plan was made, for `nightly`, `status` and the desk."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from hhc_planner._ledger import MADE
from hhc_planner._ledger import Outcome as VisitOutcome
from jobs.config import Config
from jobs.storage.care_log import CareLog
from jobs.storage.history import RunHistory, RunOutcome, fingerprints
from jobs.storage.plan_file import PlanRecord

_CHANGING_NOTHING = ("phone_report", "report_answer")


class LogChange(NamedTuple):
    """An event that was logged or undone after a plan was made."""

    date: dt.date  # the day that it concerns
    only_confirms: bool  # it says that a visit was made as planned
    is_tap: bool


def inputs_have_changed(config: Config, history: RunHistory, plan: PlanRecord) -> bool | None:
    """Whether the tables or the settings differ from the plan's. None if the history cannot say."""
    run = history.latest(plan.date, RunOutcome.PUBLISHED)
    if run is None or run.plan_created != plan.created:
        return None
    return run.fingerprints != fingerprints(config)


def log_changes(log: CareLog, plan: PlanRecord) -> Iterator[LogChange]:
    """What has been logged or undone since the plan, of its day or an earlier one."""
    undone_since, unseen = set[int](), set(plan.unseen_entries)
    first_new = min([plan.log_entry + 1, *unseen])
    for entry in log.entries(newest_first=True):
        if entry.number < min([first_new, *undone_since]):
            return
        is_new = entry.number > plan.log_entry or entry.number in unseen
        was_taken_back = not is_new and entry.is_undone and entry.number in undone_since
        if (is_new and not entry.is_undone) or was_taken_back:
            for date, event in entry.events:
                if date <= plan.date and event.kind not in _CHANGING_NOTHING:
                    # A visit that is no longer done may have to be planned again.
                    is_made = isinstance(event, VisitOutcome) and event.outcome in MADE
                    is_tap = entry.author.source == "phone"
                    # One that an earlier day's plan did not hold may have been booked again since.
                    is_unplanned = date < plan.date and getattr(event, "order", None) and not is_tap
                    yield LogChange(date, is_new and is_made and not is_unplanned, is_tap)
        if is_new and entry.undoes:
            undone_since.add(entry.undoes)
