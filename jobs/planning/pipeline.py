"""The day's pipeline, for `plan`, `replan`, `nightly` and the desk alike.

    tables + plans + log → ledger → the day's visits → matrix → the remainder    prepare_day
    → routes → timetable → check → record                                        make_draft
    → log → publish                                                              store

Times are seconds after the day's midnight.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace

from hhc_planner import InputError, InvalidPlanError, Problem, Solution, require_supported
from hhc_planner._care import clock
from hhc_planner._reasons import LinkedOutcomes, explain
from hhc_planner._replanning import around, links_without, repair, splice
from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.messages.errors import JobError
from jobs.storage.history import Run, fingerprints, recording
from jobs.storage.layout import day_folder
from jobs.storage.plan_file import Notice, PlanRecord
from jobs.storage.plans import published_plan, remembered_plan
from jobs.storage.publishing import output_lock, restore_plan_file
from jobs.storage.stored_days import stored_days
from jobs.storage.visit_records import describe_unassigned

from .agenda import made_and_links
from .draft import Draft, make_draft, store
from .overtaking import is_overtaken
from .preparing import PreparedDay, prepare_day, state_of
from .published import has_begun, present_s
from .recorded_days import cache_recent_routes
from .requests import Requests
from .solving import repair_time_limit_s, run_solver

NO_REQUESTS = Requests()

_DRAFT_KEEPS_S = 120  # while its day is under way


class DayChangedError(JobError):
    """What a draft was worked out from is no longer so."""


def plan_day(
    config: Config,
    day: dt.date,
    now_s: float | None = None,
    *,
    keeps_decisions: bool = False,
) -> PlanRecord:
    """Plan the day anew from `now_s`, keep what is past, and publish it.

    A plan for the whole day drops its absences, delays and pins, unless it `keeps_decisions`.
    """

    def prepare() -> PreparedDay:
        state, published = state_of(config, day), _published_if_readable(config, day)
        default_s = present_s(published) if published and has_begun(published) else 0
        from_s = default_s if now_s is None else now_s
        is_new = not (published and has_begun(published, from_s))
        afresh = is_new and not keeps_decisions
        prepared = prepare_day(
            config,
            day,
            state,
            published,
            from_s,
            NO_REQUESTS,
            starts_afresh=afresh,
            chooses_days=is_new,
        )
        require_supported(prepared.cut.remainder, config.solver.algorithm)
        return prepared

    begun = Run.begin("plan", day, fingerprints(config))
    prepared = prepare()
    with output_lock(config.output.dir), recording(config, day, "plan", begun) as run:
        if prepared.made_from != state_of(config, day):  # another run had the lock
            prepared = prepare()
        prepared, solution = with_links_kept(prepared, solve_day)
        draft = make_draft(prepared, solution, now_s is not None, _what_plan_did(prepared))
        plan = store(draft)
        run.published(plan)
        cache_recent_routes(stored_days(config), day)
    return plan


def solve_day(day: PreparedDay) -> Solution:
    """Search the day's routes, from those of the look-ahead if there was one.

    The visits that the look-ahead chose are known to fit in its routes.
    """
    problem, schedule = day.cut.remainder, day.agenda.schedule
    start = schedule and schedule.as_solution(day.sources.clock.day, problem)
    return run_solver(problem, day.sources.config.solver, start)


def with_links_kept(
    day: PreparedDay, search: Callable[[PreparedDay], Solution]
) -> tuple[PreparedDay, Solution]:
    """Search, and search again without any visit that did not fit and that another follows.

    A link binds the search only if both of its visits are served, so the follower might otherwise
    be made without the visit that it needs, or too soon after the one before that.
    """
    while True:
        solution, problem = search(day), day.cut.remainder
        left_out = {problem.visits[index].visit_id: index for index in solution.unassigned}
        followed = {visit.link.after for visit in problem.visits if visit.link} & left_out.keys()
        served = [visit for visit in problem.visits if visit.visit_id not in left_out]
        if not followed or links_without(served, *made_and_links(day.sources))[0] == served:
            return day, solution
        linked = LinkedOutcomes((), splice(day.cut, solution).routes)
        entries = explain(problem, sorted(left_out[visit_id] for visit_id in followed), linked)
        agenda = day.agenda
        set_aside = [
            describe_unassigned(agenda.clock, e.visit, e.reason, e.detail) for e in entries
        ]
        visits = [visit for visit in agenda.visits if visit.visit_id not in followed]
        day = day.with_agenda(
            replace(agenda, visits=visits, set_aside=[*agenda.set_aside, *set_aside])
        )


def replan_day(
    config: Config,
    day: dt.date,
    now_s: float | None = None,
    requests: Requests = NO_REQUESTS,
    *,
    dry_run: bool = False,
) -> Draft:
    """Repair the published day, and store it unless this is a `dry_run`."""
    out_dir = config.output.dir
    with output_lock(out_dir) if out_dir.is_dir() and not dry_run else nullcontext():
        begun = Run.begin("replan", day, fingerprints(config))
        draft = draft_repair(config, day, now_s, requests)
        if not dry_run:
            _store_as(begun, draft)
    return draft


def store_draft(draft: Draft) -> PlanRecord:
    """Store a dry run as it was shown. Raises DayChangedError if it no longer applies."""
    config, plan = draft.day.sources.config, draft.plan
    with output_lock(config.output.dir):
        begun = Run.begin("replan", plan.date, fingerprints(config))
        if draft.day.made_from != state_of(config, plan.date) or is_overtaken(draft):
            raise DayChangedError(Message("plans.changed_meanwhile"))
        if plan.clock.present_s() - max(plan.clock.seconds(plan.created), 0) > _DRAFT_KEEPS_S:
            raise DayChangedError(Message("plans.too_old"))
        return _store_as(begun, draft)


def draft_repair(
    config: Config,
    day: dt.date,
    now_s: float | None,
    requests: Requests,
    supposed: Sequence[PlanRecord] = (),
    *,
    nearby: bool = False,
) -> Draft:
    """Work out a repair without storing it.

    The `supposed` plans take the place of their days' published ones. With `nearby`, a visit that
    is pinned or added is placed by searching only the routes around it.
    """
    state, out_dir = state_of(config, day), config.output.dir
    published = next((plan for plan in supposed if plan.date == day), None)
    if (published := published or remembered_plan(out_dir, day)) is None:
        missing = Message("plans.missing", date=day, iso_date=str(day), folder=str(out_dir))
        raise InputError(missing)
    from_s = present_s(published) if now_s is None else now_s
    prepared = prepare_day(config, day, state, published, from_s, requests, supposed=supposed)

    def search(problem: Problem, start: Solution) -> Solution:
        settings = config.solver
        if settings.time_limit is None and settings.iterations is None:
            limit_s = repair_time_limit_s(len(problem.visits))
            settings = settings.model_copy(update={"time_limit": limit_s})
        return run_solver(problem, settings, start)

    def drafted(search: Callable[[Problem, Solution], Solution]) -> Draft:
        repaired, solution = with_links_kept(prepared, lambda day: repair(day.cut, search))
        return make_draft(repaired, solution, now_s is not None)

    if nearby and (placed := prepared.asked.placed_visit_ids):
        with suppress(InvalidPlanError):  # a route further off needs repair as well
            return drafted(around(placed, search))
    return drafted(search)


def _what_plan_did(day: PreparedDay) -> list[Notice]:
    """Warn if planning anew has dropped the day's decisions, or kept a part of the day."""
    if day.asked.events:
        return [Notice(code="decisions_dropped", message=Message("day.decisions_dropped"))]
    if day.cut.past.routes:
        message = Message(
            "day.past_kept", now=clock(day.cut.whole.now_s), count=len(day.cut.past.made)
        )
        return [Notice(code="past_kept", message=message)]
    return []


def _store_as(begun: Run, draft: Draft) -> PlanRecord:
    with recording(draft.day.sources.config, draft.plan.date, begun.command, begun) as run:
        plan = store(draft)
        run.published(plan)
    return plan


def _published_if_readable(config: Config, day: dt.date) -> PlanRecord | None:
    """The day's plan, restored from its spare if need be, or None so that it is replaced."""
    out_dir = config.output.dir
    try:
        return published_plan(out_dir, day)
    except InputError:
        with output_lock(out_dir):
            is_restored = restore_plan_file(day_folder(out_dir, day))
        return _published_if_readable(config, day) if is_restored else None
