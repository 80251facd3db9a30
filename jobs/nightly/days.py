"""Whether the plan of a day that is due is there, and whether it is still right."""

import datetime as dt
from enum import StrEnum
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from hhc_planner import InputError
from jobs.config import Config
from jobs.planning.published import inputs_have_changed, log_changes
from jobs.storage.care_log import read_log
from jobs.storage.history import RunHistory, RunOutcome, fingerprints
from jobs.storage.plan_file import PlanRecord
from jobs.storage.plans import published_plan

from .schedule import last_run_time


class PlanState(StrEnum):
    """The state of a due day, as `status` reports it."""

    READY = "ready"
    MISSING = "missing"
    DAMAGED = "damaged"
    OUTDATED = "outdated"  # made ahead of its night, from inputs that have changed since
    TO_REPAIR = "to_repair"  # its inputs have changed since its night, and nobody has left yet
    CHANGED = "changed"  # its inputs have changed, too late for us to replace it unasked
    CLOSED = "closed"
    UNCHECKED = "unchecked"  # closed, but the tables may name a visit for it


class DueDay(NamedTuple):
    date: dt.date
    state: PlanState
    plan: PlanRecord | None = None

    @property
    def needs_work(self) -> bool:
        return self.state not in (PlanState.READY, PlanState.CHANGED, PlanState.CLOSED)


def assess(config: Config, history: RunHistory, date: dt.date, now: dt.datetime) -> DueDay:
    """Work out the day's state from its plan, the history and the care log. It writes nothing."""
    try:
        plan = published_plan(config.output.dir, date)
    except InputError:
        return DueDay(date, PlanState.DAMAGED)
    if plan is None:
        return DueDay(date, _state_without_plan(config, history, date))
    return DueDay(date, _state_of_plan(config, history, plan, now), plan)


def _state_without_plan(config: Config, history: RunHistory, date: dt.date) -> PlanState:
    """A working day is missing. A closed day stays checked for as long as nothing changes."""
    if config.rules.calendar().is_open(date):
        return PlanState.MISSING
    check = history.latest(date, RunOutcome.CLOSED)
    if not check or check.fingerprints != fingerprints(config):
        return PlanState.UNCHECKED
    # Since then, the coordinator may have put a visit on it, or ended a patient's stay away.
    entries = read_log(config.output.dir).entries(newest_first=True)
    since = takewhile(lambda entry: entry.logged > check.started, entries)
    return (
        PlanState.UNCHECKED if any(e.author.source != "phone" for e in since) else PlanState.CLOSED
    )


def _state_of_plan(
    config: Config, history: RunHistory, plan: PlanRecord, now: dt.datetime
) -> PlanState:
    """Whether a published plan still fits its inputs, and if not, how much we may change it.

    Ahead of its own night it may be planned again, and until the first departure it may be
    repaired. After that, only the coordinator changes it.
    """
    have_changed, start = inputs_have_changed(config, history, plan), _first_departure(config, plan)
    changes = log_changes(read_log(config.output.dir), plan)
    # What a caregiver taps on this very day is for the coordinator to act on.
    changes = (each for each in changes if not (each.is_tap and each.date == plan.date))
    news = {each.date for each in changes if each.date < plan.date or not each.only_confirms}
    if have_changed is False and not news:
        return PlanState.READY
    # A run that begins before this moment ends, or is stopped, before anyone has left.
    last_chance = start - dt.timedelta(minutes=config.nightly.deadline_min)
    # The run is later than the plan where someone has gone back to an earlier revision.
    run = history.latest(plan.date, RunOutcome.PUBLISHED)
    published = max(plan.created, run.started) if run else plan.created
    if published < last_run_time(config, now) and now < last_chance:
        return PlanState.OUTDATED
    if now < start:
        return PlanState.TO_REPAIR if have_changed or news else PlanState.READY
    if not plan.routes or now > max(route.return_ for route in plan.routes):
        return PlanState.READY
    # Edits made during a day are taken to be meant for later days.
    tables = (config.inputs.patients, config.inputs.caregivers)
    edited_before_day = have_changed and max(map(_modified_s, tables)) < start.timestamp()
    return PlanState.CHANGED if edited_before_day or plan.date in news else PlanState.READY


def _first_departure(config: Config, plan: PlanRecord) -> dt.datetime:
    end_of_day = dt.datetime.combine(plan.date, dt.time.max, config.timezone)
    return min((route.depart for route in plan.routes), default=end_of_day).astimezone(dt.UTC)


def _modified_s(path: Path) -> float:
    return path.stat().st_mtime if path.exists() else 0
