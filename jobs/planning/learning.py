"""Planning with the times that were recorded in recent weeks, as `learn_times` asks."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from hhc_planner import Problem
from hhc_planner._learning import (
    LearntDriving,
    LearntTimes,
    OrderLength,
    learn_times,
    with_learnt_times,
)
from hhc_planner._ledger import Ledger, Order
from jobs.delivered.recorded_times import assumptions_of, extras_of, order_name, speeds_of
from jobs.storage.plan_file import PlanRecord
from jobs.storage.stored_days import StoredDays
from jobs.travel import Travel

from .agenda import Agenda
from .recorded_days import recent_routes
from .sources import Sources


def with_learning(sources: Sources, keeps: PlanRecord | None = None) -> Sources:
    """Add learnt times to the sources. With `keeps`, they are those that that plan was made with.

    Caregivers have been told that plan, so a later record must not move their times. For the same
    reason, a day that has begun without learning does not take it up.
    """
    began_without = keeps and keeps.learnt is None and sources.today.now_s
    if began_without or not sources.config.rules.learn_times:
        return sources
    if keeps is None or keeps.learnt is None:
        return replace(
            sources, learnt=learnt_before(sources.clock.day, sources.days, sources.ledger)
        )
    learnt = keeps.learnt.as_learnt()
    if keeps.speeds != speeds_of(sources.config):
        learnt = replace(learnt, driving=LearntDriving())
    return replace(sources, learnt=learnt)


def learnt_before(day: dt.date, days: StoredDays, ledger: Ledger) -> LearntTimes:
    table = {_name(order): order.visit.duration_s / 60 for order in ledger.orders if order.visit}
    return learn_times(recent_routes(days, day), assumptions_of(days.config, table))


def usual_lengths(
    patient_id: str, days: StoredDays, ledger: Ledger
) -> list[tuple[Order, OrderLength]]:
    """Pair each of the patient's orders with the length that tonight's plan would learn for it.

    The list is empty until the centre has timed a visit.
    """
    care = learnt_before(days.now.date + dt.timedelta(1), days, ledger).care
    return [
        (order, care.length_of(_name(order), order.visit.duration_s / 60))
        for order in ledger.orders
        if care.orders and order.patient_id == patient_id and order.row and order.visit
    ]


def as_learnt(
    problems: Iterable[Problem], sources: Sources, agenda: Agenda, travel: Travel
) -> Sequence[Problem]:
    """Put the learnt times into problems that share `travel`, and whose visits are in `agenda`."""
    if sources.learnt is None:
        return list(problems)
    return with_learnt_times(
        list(problems),
        sources.learnt,
        orders=_orders_by_visit(sources, agenda),
        homes=[place.id for place in travel.places],
        vehicle=sources.config.roads.vehicle,
        parking_s=sources.config.travel.parking_s,
    )


def _orders_by_visit(sources: Sources, agenda: Agenda) -> dict[str, str]:
    """Name the order of each visit that is to get a learnt length, by the visit's id."""
    names = {order.visit_id: _name(order) for order in sources.ledger.orders}
    names |= {visit_id: _name(due.order) for visit_id, due in agenda.due.items()}
    for visit_id, extra in extras_of(sources.today.day).items():
        names[visit_id] = order_name(extra.patient_id, extra.order)
    if sources.config.solver.algorithm == "tabu":
        return names
    # The other algorithms refuse one patient's visits that could overlap, as longer ones might.
    visits = Counter(visit.patient_id for visit in agenda.visits)
    return {v.visit_id: names[v.visit_id] for v in agenda.visits if visits[v.patient_id] == 1}


def _name(order: Order) -> str:
    return order_name(order.patient_id, order.key)
