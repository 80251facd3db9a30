"""Warnings about what a day was planned from, and from when."""

import datetime as dt
from collections.abc import Iterator, Sequence

from hhc_planner import Recurrence
from hhc_planner._care import clock
from hhc_planner._ledger import days_away
from hhc_planner._recurrence import is_in_force
from jobs.messages.catalogue import Message
from jobs.storage.layout import care_log_file
from jobs.storage.plan_file import Notice, PlanRecord, RouteRecord

from .inputs import Inputs
from .sources import Sources

_SUDDEN_FALL = 0.2  # of a table's rows
_FEWEST_IN_A_FALL = 3
_CLOCKS_DIFFER_S = 300


def table_rows(inputs: Inputs) -> dict[str, int]:
    return {"patients": inputs.patient_rows, "caregivers": inputs.caregiver_rows}


def source_notices(sources: Sources, last_entry_stored: int) -> Iterator[Notice]:
    """Warn of a damaged log, of patients who get no visits, and of a table that has shrunk."""
    log = sources.days.log
    yield from log.warnings
    yield from _patients_without_visits(sources)
    if (last := sources.published or last_plan_before(sources)) is None:
        return
    if last.log_entry > last_entry_stored and not log.warnings:
        file = str(care_log_file(sources.config.output.dir))
        message = Message("care_log.behind", date=last.date, file=file)
        yield Notice(code="care_log_damaged", message=message)
    for table, rows in table_rows(sources.inputs).items():
        before = last.table_rows.get(table, 0)
        if before - rows >= max(_SUDDEN_FALL * before, _FEWEST_IN_A_FALL):
            file = getattr(sources.config.inputs, table).name
            message = Message(
                "day.fewer_rows", file=file, count=rows, before=before, date=last.date
            )
            yield Notice(code="fewer_rows", message=message)


def _patients_without_visits(sources: Sources) -> Iterator[Notice]:
    """Warn of rows that look in use, but that the log or another row has stopped."""
    day, stays = sources.clock.day, sources.ledger.absences.stays
    in_use = {v.patient_id for v in sources.inputs.visits if is_in_force(v.recurrence, day)}
    away, ended = list[str](), list[str]()
    for who in sorted(in_use & stays.keys()):
        if now := [stay for stay in stays[who] if stay.on(day) and stay.end.date > day]:
            (ended if any(stay.is_end_of_care for stay in now) else away).append(who)
    stopped = {v.patient_id for v in sources.inputs.visits if _is_stopped(v.recurrence, day)}
    running = {v.patient_id for v in sources.inputs.visits if not _is_stopped(v.recurrence, day)}
    found = {
        "away": away,
        "care_ended": ended,
        "away_by_another_row": sorted(stopped & running & in_use),
    }
    for kind, patients in found.items():
        if patients:
            yield Notice(code=f"patients_{kind}", message=Message(f"day.{kind}", patients=patients))


def _is_stopped(when: Recurrence, day: dt.date) -> bool:
    return any(first <= day <= last for first, last in days_away(when))


def last_plan_before(sources: Sources) -> PlanRecord | None:
    earlier = (date for date in reversed(sources.ledger.dates()) if date < sources.clock.day)
    return next(filter(None, map(sources.days.record, earlier)), None)


def time_notices(
    sources: Sources, routes: Sequence[RouteRecord], now_s: float, was_asked_for: bool
) -> Iterator[Notice]:
    """Warn if the day is planned from a time that has passed, or that is still to come.

    `was_asked_for` says that the user gave `now_s`, and that it is not just the default.
    """
    present_s, plan = sources.clock.present_s(), sources.published
    reached_s = present_s
    if was_asked_for and not present_s and plan and plan.now:  # a rehearsal of a day to come
        reached_s = plan.clock.seconds(plan.now)
    is_backdated = any(step.backdated for route in routes for step in route.steps)
    times = {"now": clock(now_s), "present": clock(reached_s)}
    if now_s < reached_s // 60 * 60 and (was_asked_for or is_backdated):
        yield Notice(code="now_has_passed", message=Message("day.now_has_passed", **times))
    elif plan and 0 < present_s < now_s - _CLOCKS_DIFFER_S:
        yield Notice(code="now_is_ahead", message=Message("day.now_is_ahead", **times))
