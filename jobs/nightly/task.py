"""The work on one day. It runs in a child process, and only there is the planner imported."""

import datetime as dt
from typing import NamedTuple

from jobs.config import Config
from jobs.messages.console import fail
from jobs.storage.clock import DayClock
from jobs.storage.history import (
    Cause,
    Failure,
    Run,
    RunHistory,
    RunOutcome,
    RunRecorder,
    describe_failure,
    recording,
)
from jobs.storage.publishing import day_folder, output_lock, restore_plan_file

from .days import DueDay, PlanState, assess
from .schedule import today


class DayTask(NamedTuple):
    """What the child process is given: the day, and the run that was begun for it."""

    config: Config
    date: dt.date
    run: Run


def perform(task: DayTask) -> Run | None:
    """Do what the day needs, and return the run, or None if it turns out to need nothing."""
    config, recorder = task.config, None
    try:
        with output_lock(config.output.dir):
            # Another run may have published the day while this one waited for the lock.
            now = dt.datetime.now(dt.UTC)
            day = assess(config, RunHistory(config.output.dir), task.date, now)
            if not day.needs_work:
                return None
            with recording(config, task.date, task.run.command, task.run) as recorder:
                _work_on(task, day, recorder, is_today=task.date <= today(config, now))
            return recorder.run
    except Exception as error:
        fail(str(error))  # it may quote a cell; a child's stderr reaches only a terminal
        return recorder.run if recorder else task.run.failed(describe_failure(error, config))


def _work_on(task: DayTask, day: DueDay, recorder: RunRecorder, *, is_today: bool) -> None:
    """Restore, repair or plan the day. Today's damaged plan stays if its sheets may be in use."""
    folder = day_folder(task.config.output.dir, day.date)
    damaged = day.state is PlanState.DAMAGED
    if damaged and restore_plan_file(folder):
        recorder.save(task.run.ended(RunOutcome.RESTORED))
    elif damaged and is_today and any(folder.glob("caregivers/*")):
        recorder.save(task.run.failed(Failure(Cause.DAMAGED_PLAN)))
    elif day.state is PlanState.UNCHECKED and not _names_a_visit(task.config, day.date):
        recorder.save(task.run.ended(RunOutcome.CLOSED))
    elif day.state is PlanState.TO_REPAIR and task.config.solver.algorithm == "tabu":
        _repair(task)
    else:
        _plan(task)


def _names_a_visit(config: Config, closed_day: dt.date) -> bool:
    """Whether any visit is due on a closed day, which then needs a plan."""
    from jobs.planning.inputs import read_inputs
    from jobs.planning.orders.owed import owed_by
    from jobs.planning.sources import sources_for
    from jobs.storage.stored_days import stored_days

    sources = sources_for(stored_days(config), read_inputs(config), closed_day, 0, None)
    outlook = owed_by(sources.ledger, config, sources.caregivers).outlook
    due = (each for each in outlook.due_with(()) if not sources.today.is_called_off(each.visit_id))
    return any(due) or bool(outlook.undecided)


def _plan(task: DayTask) -> None:
    from jobs.planning.pipeline import plan_day
    from jobs.travel import backing_off

    now_s = DayClock(task.date, task.config.timezone).present_s()
    with backing_off():
        plan_day(task.config, task.date, now_s or None, keeps_decisions=True)


def _repair(task: DayTask) -> None:
    """Replan the day with as few changes as can be, since its sheets may have been sent out."""
    from jobs.planning.pipeline import replan_day
    from jobs.travel import backing_off

    with backing_off():
        replan_day(task.config, task.date)
