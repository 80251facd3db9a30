"""Putting learnt times into a day's problem, in place of the table's and the config's."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from .._care import Link, Visit
from .._problem import Problem, Rules, Traffic
from .care import LearntCare
from .driving import LearntDriving, LearntVehicle, traffic_factors
from .estimator import LearntTimes
from .sample import Floats

_WORKING_HOURS_S = np.arange(8.5, 16) * 3600


def with_learnt_times(
    problems: Sequence[Problem],
    learnt: LearntTimes,
    *,
    orders: Mapping[str, str],
    homes: Sequence[str],
    vehicle: str,
    parking_s: float,
) -> list[Problem]:
    """Put the learnt times into problems that share their matrices. The rest stays as it is.

    `orders` names the order of each visit that is to get a learnt length, by the visit's id, and
    `homes` names each row of the matrix. `vehicle` is the one that `travel_s` is for, and
    `parking_s` is what the matrix has for parking in each leg.
    """
    roads = problems[0]
    if learnt.driving.vehicles:
        roads = _with_driving(roads, learnt.driving, homes, vehicle, parking_s)
    return [
        replace(
            problem,
            visits=_with_lengths(problem.visits, learnt.care, orders),
            rules=_with_spreads(problem.rules, learnt),
            travel_s=roads.travel_s,
            travel_by_vehicle=roads.travel_by_vehicle,
            traffic=roads.traffic,
        )
        for problem in problems
    ]


def _with_lengths(
    visits: Sequence[Visit], care: LearntCare, orders: Mapping[str, str]
) -> list[Visit]:
    """Give each visit that is in `orders` its learnt length, and keep the table's beside it."""
    if not care.orders:
        return list(visits)
    links = defaultdict(list)
    for visit in visits:
        if visit.link:
            links[visit.link.after].append(visit.link)

    def with_length(visit: Visit) -> Visit:
        table_s = visit.duration_s
        usual_s = round(60 * care.length_of(orders[visit.visit_id], table_s / 60).usual_min)
        length_s = _keeping_the_sense_of(links[visit.visit_id], table_s, usual_s)
        return replace(visit, duration_s=length_s, _table_s=table_s)

    return [with_length(visit) if visit.visit_id in orders else visit for visit in visits]


def _keeping_the_sense_of(links: Sequence[Link], table_s: float, length_s: float) -> float:
    """Keep a learnt length on the same side of each link's gap as the table's length is.

    A gap that is shorter than the first visit asks for the two visits to overlap. Whether they do
    is for the table to say.
    """
    for link in links:
        gap_s = link.gap_max_s if link.gap_s is None else link.gap_s
        if gap_s is not None:
            length_s = min(length_s, gap_s) if table_s <= gap_s else max(length_s, gap_s + 1)
    return length_s


def _with_spreads(rules: Rules, learnt: LearntTimes) -> Rules:
    if care := learnt.care.spread:
        rules = replace(rules, care_spread=care.own, _care_day_spread=care.day)
    if travel := learnt.driving.spread:
        rules = replace(rules, travel_spread=travel.own, _travel_day_spread=travel.day)
    return rules


def _with_driving(
    problem: Problem, driving: LearntDriving, homes: Sequence[str], usual: str, parking_s: float
) -> Problem:
    """Put the factors of the day's parts into the traffic, and all else into the matrices.

    `usual` is the vehicle that `travel_s` is for.
    """
    known = driving.vehicles.values()
    untried = LearntVehicle(fmean(v.factor for v in known), fmean(v.parking_min for v in known))
    vehicles = {
        name: driving.vehicles.get(name, untried) for name in (usual, *problem.travel_by_vehicle)
    }
    least_parking_s = round(60 * min(each.parking_min for each in vehicles.values()))
    traffic = _with_parts(problem.traffic, driving.parts, least_parking_s)
    # Traffic slows all of a leg but the least parking, so other fixed minutes are entered as less.
    slowing = float(traffic_factors(traffic, _WORKING_HOURS_S).mean())
    extra_s = np.array([60 * driving.homes.get(home, 0) for home in homes], np.float64)

    def learnt(matrix_s: Floats, vehicle: LearntVehicle) -> Floats:
        seconds = matrix_s - parking_s
        np.maximum(seconds, 0, out=seconds)
        seconds *= vehicle.factor
        fixed_s = np.maximum(60 * vehicle.parking_min + extra_s, 0) - least_parking_s
        seconds += least_parking_s + np.minimum(fixed_s, fixed_s / slowing)
        seconds[matrix_s == 0] = 0
        return np.rint(seconds, out=seconds)

    return replace(
        problem,
        travel_s=learnt(problem.travel_s, vehicles[usual]),
        travel_by_vehicle={
            name: learnt(matrix_s, vehicles[name])
            for name, matrix_s in problem.travel_by_vehicle.items()
        },
        traffic=traffic,
    )


def _with_parts(assumed: Traffic | None, parts: Mapping[int, float], parking_s: float) -> Traffic:
    """Multiply the config's traffic by the learnt factor of each part of the day."""
    learnt = Traffic(starts_s=tuple(parts), factors=tuple(parts.values()))
    starts_s = np.union1d(learnt.starts_s, assumed.starts_s if assumed else ()).astype(np.float64)
    factors = traffic_factors(assumed, starts_s) * traffic_factors(learnt, starts_s)
    return Traffic(
        starts_s=tuple(starts_s.tolist()), factors=tuple(factors.tolist()), parking_s=parking_s
    )
