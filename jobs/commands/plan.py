"""`hhc-planner plan`: plan one day and publish it."""

import datetime as dt
from pathlib import Path

from jobs.config import Config
from jobs.messages.console import warn
from jobs.messages.errors import Exit
from jobs.planning.pipeline import plan_day
from jobs.planning.solving import SolverFlags
from jobs.storage.plan_file import PlanRecord
from jobs.storage.publishing import day_folder

from .flags import configured, seconds_of

_LISTED = 20


def run(
    config_path: Path,
    day: dt.date | None,
    out: Path | None,
    flags: SolverFlags,
    now: dt.time | None = None,
) -> Exit:
    config = configured(config_path, out, flags)
    tomorrow = config.today() + dt.timedelta(days=1)
    exit_code = print_summary(plan := plan_day(config, day or tomorrow, seconds_of(now)))
    print(where_published(config, plan))
    return exit_code


def where_published(config: Config, plan: PlanRecord) -> str:
    return f"Published: {day_folder(config.output.dir, plan.date) / 'report.html'}"


def print_summary(plan: PlanRecord) -> Exit:
    """Print a plan's warnings and totals, and return the exit code that it calls for."""
    for notice in plan.warnings:
        warn(notice.message)
    for visit in plan.unassigned[:_LISTED]:
        warn(f"{visit.visit_id} is unassigned ({visit.reason}). {visit.detail}")
    if len(plan.unassigned) > _LISTED:
        warn(f"{len(plan.unassigned) - _LISTED} more are unassigned; see unassigned.csv.")
    totals = plan.totals
    print(
        f"{plan.date}: {totals.visits} visits, {totals.unassigned} unassigned, "
        f"{totals.caregivers} of {totals.on_duty} caregivers"
    )
    parts = {"care": totals.care_min, "travel": totals.travel_min, "waiting": totals.waiting_min}
    others = {"breaks": totals.break_min, "buffers": totals.buffer_min, "busy": totals.busy_min}
    parts |= {name: minutes for name, minutes in others.items() if minutes}
    hours = ", ".join(f"{name} {minutes / 60:.2f} h" for name, minutes in parts.items())
    print(f"Completion {totals.completion_min / 60:.2f} h: {hours}")
    print(f"Balance: {totals.work_spread_min:.0f} min of work between the most and least busy")
    if totals.repeat_visits:
        share = f"{totals.familiar_visits} of {totals.repeat_visits}"
        print(f"Continuity: {share} visits are made by a familiar caregiver")
    if plan.solver.bound_min is not None:
        proof = "proved optimal" if plan.solver.proved_optimal else "not proved optimal"
        print(f"Lower bound {plan.solver.bound_min / 60:.2f} h; {proof}")
    return Exit.ATTENTION if plan.needs_attention else Exit.DONE
