"""`hhc-planner status`: say whether every plan that is due is there.

It takes no lock and records nothing, so a monitor may call it freely.
"""

import datetime as dt
import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from hhc_planner import InputError
from hhc_planner._tables import MASKED_ID
from jobs.config import Config, load_config
from jobs.messages.console import warn
from jobs.messages.errors import Exit, JobError
from jobs.nightly.days import DueDay, PlanState, assess
from jobs.nightly.schedule import begins_after, due_days, next_run_time
from jobs.planning.inputs import read_inputs
from jobs.planning.orders.owed import overdue_now
from jobs.storage.care_log import read_log
from jobs.storage.history import Run, RunHistory, RunOutcome
from jobs.storage.layout import log_file
from jobs.storage.plan_file import OverdueRecord
from jobs.storage.risks import risks
from jobs.storage.stored_days import stored_days

_RUNS_SHOWN = 20
_OVERDUE_FIELDS = {"visit_id", "patient_id", "due"}  # a monitor gets no names
_WORDS = {
    PlanState.READY: "ready",
    PlanState.MISSING: "MISSING",
    PlanState.DAMAGED: "DAMAGED: plan.json cannot be read",
    PlanState.OUTDATED: "published, but `nightly` has yet to bring it up to date",
    PlanState.TO_REPAIR: "published, but its inputs have changed since; `nightly` will repair it",
    PlanState.CHANGED: "published, but the tables, config or log have changed since; run `replan`",
    PlanState.CLOSED: "closed",
    PlanState.UNCHECKED: "closed; `nightly` has yet to look for visits named for it",
}


def run(config_path: Path, as_json: bool) -> Exit:
    config = load_config(config_path)
    history = RunHistory(config.output.dir, report=cache(warn))
    now = dt.datetime.now(dt.UTC)
    days = [assess(config, history, date, now) for date in due_days(config, now)]
    days = _from_the_first_plan_on(config, history, days)
    for notice in read_log(config.output.dir).warnings:
        warn(notice.message)
    for risk in risks(config, config_path):
        warn(risk)
    runs = history.recent(_RUNS_SHOWN)
    next_run = next_run_time(config, now).astimezone(config.timezone)
    healthy = not any(day.state in (PlanState.MISSING, PlanState.DAMAGED) for day in days)
    overdue = _overdue(config, days)
    if as_json:
        report = {
            "healthy": healthy,
            "next_run": next_run.isoformat(),
            "due": [_day_json(day) for day in days],
            "overdue": [each.model_dump(mode="json", include=_OVERDUE_FIELDS) for each in overdue],
            "runs": [run.model_dump(mode="json") for run in runs],
        }
        print(json.dumps(report, indent=1))
    else:
        for each in overdue:
            print(f"Overdue: {each.visit_id}, due {each.due:%a %Y-%m-%d}")
        _print_report(config, days, next_run, runs)
    return Exit.DONE if healthy else Exit.FAILED


def _overdue(config: Config, days: Sequence[DueDay]) -> list[OverdueRecord]:
    """The overdue visits as of now, or as of the latest plan if the tables cannot be read."""
    try:
        inputs = read_inputs(config)
        return _for_a_monitor(overdue_now(stored_days(config), inputs), inputs.ids_are_private)
    except (InputError, JobError):
        warn("Overdue visits are as of the last plan. `hhc-planner check` says why.")
        plan = next((day.plan for day in reversed(days) if day.plan), None)
        return _for_a_monitor(plan.overdue, plan.ids_are_private) if plan else []


def _for_a_monitor(overdue: list[OverdueRecord], ids_are_private: bool) -> list[OverdueRecord]:
    """The visits with any citizen ids masked, since a monitor keeps what it reads."""
    masked = {"visit_id": MASKED_ID, "patient_id": MASKED_ID} if ids_are_private else {}
    return [visit.model_copy(update=masked) for visit in overdue]


def _from_the_first_plan_on(
    config: Config, history: RunHistory, days: list[DueDay]
) -> list[DueDay]:
    """The due days, without today if the centre's first plan is of its next working day.

    Such a centre has not missed today, unless a run for today has failed.
    """
    today = days[0].date
    is_before = days[0].state is PlanState.MISSING and begins_after(config, today)
    return days[1:] if is_before and not history.latest(today, RunOutcome.FAILED) else days


def _day_json(day: DueDay) -> dict[str, Any]:
    return {
        "date": day.date.isoformat(),
        "state": day.state,
        "visits": day.plan.totals.visits if day.plan else None,
        "unassigned": day.plan.totals.unassigned if day.plan else None,
    }


def _print_report(
    config: Config, days: Sequence[DueDay], next_run: dt.datetime, runs: Sequence[Run]
) -> None:
    print("Due:" if days else "No day is due yet.")
    for day in days:
        totals = day.plan.totals if day.plan else None
        counts = f" (visits {totals.visits}, unassigned {totals.unassigned})" if totals else ""
        print(f"  {day.date:%a %Y-%m-%d}  {_WORDS[day.state]}{counts}")
    print(f"Next run: {next_run:%a %Y-%m-%d %H:%M} {config.timezone}, if `nightly` is running")
    print("Recent runs:" if runs else "No runs yet.")
    for run in runs:
        started = f"{run.started.astimezone(config.timezone):%Y-%m-%d %H:%M}"
        print(f"  {started}  {run.command:<7}  for {run.day or 'all days'!s:<10}  {run.summary}")
    if log_file(config.output.dir).exists():
        print(f"Log: {log_file(config.output.dir)}")
