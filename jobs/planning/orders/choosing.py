"""The night's look-ahead: the coming days are planned together, to choose today's visits."""

import datetime as dt
from dataclasses import replace

from hhc_planner import Caregiver
from hhc_planner._calendar import is_open_for
from hhc_planner._orders import VisitSchedule, level_days, search_days
from jobs.messages.catalogue import Message
from jobs.planning.agenda import (
    Agenda,
    build_problem,
    make_agenda,
    on_the_map,
    with_familiar_caregivers,
)
from jobs.planning.inputs import MAX_VISITS_A_DAY
from jobs.planning.learning import as_learnt
from jobs.planning.solving import showing_progress
from jobs.planning.sources import Sources
from jobs.storage.plan_file import Notice
from jobs.travel import load_travel

from .owed import Owed


def choose_days(sources: Sources, owed: Owed) -> tuple[VisitSchedule, list[Notice]]:
    """Choose the days of the flexible visits, by planning the coming days' routes together."""
    config, outlook = sources.config, owed.outlook
    calendar, empty = config.rules.calendar(), make_agenda(sources, [])
    agendas: dict[dt.date, Agenda] = {}
    for day in outlook.fixed:
        from_s = sources.today.now_s if day == outlook.today else 0
        absent = sources.ledger.day(day).log.absent_at(from_s)
        agendas[day] = replace(
            empty,
            visits=[
                visit
                for visit in outlook.candidates(day)
                if is_open_for(calendar, visit.recurrence, day)
            ],
            caregivers=[
                _from(person, from_s)
                for person in owed.roster.on_duty(day)
                if person.caregiver_id not in absent and person.shift_end_s > from_s
            ],
        )
    visits = list({v.visit_id: v for agenda in agendas.values() for v in agenda.visits}.values())
    caregivers = [person for agenda in agendas.values() for person in agenda.caregivers]
    everyone = replace(empty, visits=visits, caregivers=caregivers)
    places = everyone.places()
    if len(places) > MAX_VISITS_A_DAY:  # their matrix would take more memory than a day's may
        message = Message("orders.too_many_homes", count=len(places))
        return level_days(outlook, owed.roster), [Notice(code="too_many_homes", message=message)]
    travel = load_travel(config, places, vehicles=[person.vehicle for person in caregivers])
    everyone = replace(everyone, times_left_out=outlook.times_left_out())
    everyone = with_familiar_caregivers(everyone, sources)
    problems = {
        day: build_problem(
            config,
            on_the_map(
                replace(everyone, visits=agenda.visits, caregivers=agenda.caregivers), travel
            ),
            travel,
        )
        for day, agenda in agendas.items()
    }
    learnt = as_learnt(problems.values(), sources, everyone, travel)
    settings = config.solver
    with showing_progress(f"Choosing the days up to {max(agendas)}") as progress:
        schedule = search_days(
            outlook,
            dict(zip(problems, learnt, strict=True)),
            time_limit_s=settings.time_limit,
            iterations=settings.iterations,
            seed=settings.seed,
            workers=settings.workers,
            progress=progress,
        )
    return schedule, []


def _from(person: Caregiver, now_s: float) -> Caregiver:
    """What is left of the shift, for a day that is planned late."""
    if now_s <= person.shift_start_s:
        return person
    rest = person.rest if person.rest and person.rest.latest_s >= now_s else None
    busy = [replace(b, start_s=max(b.start_s, now_s)) for b in person.busy if b.end_s > now_s]
    return replace(person, shift_start_s=now_s, rest=rest, busy=tuple(busy))
