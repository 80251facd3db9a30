"""A day that passed without a plan, recorded afterwards from who made which visits.

Kilometres come from routes, so the day gets a plan in which each caregiver makes just the visits
that they did. Its order and its times are the planner's, since nobody recorded them.
"""

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from hhc_planner import Caregiver, InputError, Visit
from hhc_planner._care import END_OF_DAY_S
from hhc_planner._ledger import DESK, DueToday, Outcome, unused_id
from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.storage.care_log import CareLog, Entry
from jobs.storage.history import recording
from jobs.storage.plan_file import MADE_AFTERWARDS, Notice, PlanRecord
from jobs.storage.stored_days import StoredDays, stored_days

from .agenda import make_agenda
from .draft import Draft, make_draft, store
from .inputs import read_inputs
from .notices import last_plan_before
from .pipeline import solve_day
from .preparing import Asked, prepared
from .requests import find_visit, require_caregiver
from .solving import repair_time_limit_s
from .sources import Sources, read_ledger, sources_for

_LEEWAY_S = 4 * 3600  # after a window or a shift, since the visits were made whatever the rules


def replaceable_entries(log: CareLog, day: dt.date) -> list[Entry]:
    """The desk's entries that say only that visits were made on that day, and by whom."""
    return [
        entry
        for entry in log.entries(day)
        if entry.author == DESK and entry.events and not entry.is_undone
        if all(
            isinstance(e, Outcome) and (e.outcome, e.start_s, e.end_s) == ("done", None, None)
            for _, e in entry.events
        )
    ]


def record_past_day(config: Config, day: dt.date, teams: Mapping[str, Sequence[str]]) -> None:
    """Log who made a past day's visits, and publish a plan of them.

    `teams` has who made each visit, by its order's id. This takes the place of the day's
    `replaceable_entries`, and of a plan that was made from them. The caller holds `output_lock`.
    """
    stored, inputs = stored_days(config), read_inputs(config)
    stored.log.require_readable()
    log, replaced = stored.log, replaceable_entries(stored.log, day)
    for entry in replaced:
        log = log.undoing(entry, DESK)
    limit_s = None if config.solver.iterations else repair_time_limit_s(len(teams))
    brief = config.changed("solver", algorithm="tabu", time_limit=limit_s)
    days = replace(stored, config=brief, log=log).supposing(day, None)
    sources = sources_for(days, inputs, day, 0, None)
    made = {_due(sources, name): _team(sources, name, team) for name, team in teams.items()}
    draft = _draft(sources, made, stored.record(day))
    outcomes = [
        Outcome(
            visit_id=due.visit_id,
            patient_id=due.order.patient_id,
            outcome="done",
            caregiver_id=team[0],
            order=due.order.key,
            due=due.due,
        )
        for due, team in made.items()
    ]
    if replaced:
        outcomes += _without_a_row(
            stored, day, replaced, {outcome.visit_id for outcome in outcomes}
        )
    with recording(config, day, "plan") as run:
        log.adding([(day, outcome) for outcome in outcomes], DESK).save()
        run.published(store(draft))


def _without_a_row(
    days: StoredDays, day: dt.date, replaced: Sequence[Entry], ids_taken: set[str]
) -> Iterator[Outcome]:
    """The visits of the `replaced` entries whose rows have since been deleted or spoilt.

    The coordinator cannot tick them, so they are logged again as they were.
    """
    entries = {entry.number for entry in replaced}
    ledger = read_ledger(days, since=day)
    offered = {order for order in ledger.orders if order.visit}
    for booking in ledger.day(day).bookings.values():
        order, report = ledger.order_of(booking), booking.report
        if report and report.entry in entries and order not in offered:
            yield Outcome(
                visit_id=unused_id(booking.visit_id, ids_taken),
                patient_id=booking.patient_id,
                outcome="done",
                caregiver_id=report.caregiver_id,
                order=order.key,
                due=booking.due,
            )


def _due(sources: Sources, name: str) -> DueToday:
    ledger = sources.ledger
    order = find_visit(name, (order for order in ledger.orders if order.visit))
    return next(iter(ledger.fixed_today(order)), None) or ledger.chosen_today(order)


def _team(sources: Sources, visit_id: str, team: Sequence[str]) -> list[str]:
    if not team:
        raise InputError(Message("days.who_made_it", visit=visit_id))
    for who in team:
        require_caregiver(who, {person.caregiver_id for person in sources.caregivers})
    return list(dict.fromkeys(team))[:2]


def _draft(
    sources: Sources, made: Mapping[DueToday, Sequence[str]], earlier: PlanRecord | None
) -> Draft:
    """Plan the day with each visit tied to those who made it."""
    everyone = frozenset(who for team in made.values() for who in team)
    visits = [_as_made(due.visit, team, everyone) for due, team in made.items() if due.visit]
    skills = frozenset(skill for visit in visits for skill in visit.skills)
    agenda = make_agenda(sources, list(made))
    people = {p.caregiver_id: replace(p, busy=(), rest=None) for p in sources.caregivers}
    people |= {person.caregiver_id: person for person in agenda.caregivers}
    caregivers = [_able(person, skills) for who, person in people.items() if who in everyone]
    agenda = replace(agenda, visits=visits, caregivers=caregivers, set_aside=[], warnings=[])
    day = prepared(sources, agenda, Asked())
    draft = make_draft(day, solve_day(day), now_was_given=False)

    # A row that was typed since then asked for nothing on that day.
    before = last_plan_before(sources)
    known = {(row.patient_id, row.key) for row in before.orders or ()} if before else set()
    known |= {(due.order.patient_id, due.order.key) for due in made}
    has_keys = before and all(row.key is not None for row in before.orders or ())
    rows = [r for r in draft.plan.orders or () if not has_keys or (r.patient_id, r.key) in known]
    notice = Notice(code=MADE_AFTERWARDS, message=Message("days.made_afterwards"))
    revision = earlier.revision + 1 if earlier else 1
    marks = {"orders": rows, "warnings": [notice], "revision": revision}
    return replace(draft, plan=draft.plan.model_copy(update=marks))


def _as_made(visit: Visit, team: Sequence[str], everyone: frozenset[str]) -> Visit:
    """The visit with rules that allow only this team, and at almost any time."""
    return replace(
        visit,
        staff=len(team),
        caregiver=None,
        preferred_caregiver=None,
        excluded_caregivers=everyone.difference(team),
        link=None,
        late_s=_LEEWAY_S,
    )


def _able(person: Caregiver, skills: frozenset[str]) -> Caregiver:
    """The caregiver with no rule left that could refuse a visit which they did make."""
    end_s = min(person.shift_end_s + _LEEWAY_S, END_OF_DAY_S)
    return replace(person, skills=skills, shift_end_s=end_s, capacity=math.inf, max_visits=None)
