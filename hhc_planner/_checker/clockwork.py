"""Every time in the timetable can be kept: drives, windows, shifts, breaks and shared starts."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from .._problem import Base, Problem, Traffic
from .._timetable import Route, Stop, Timetable

_TOLERANCE_S = 1e-6
_TRAFFIC_ROUNDING_S = 1  # a leg in traffic is rounded up to whole seconds


class _Span(NamedTuple):
    what: str
    start_s: float
    end_s: float

    def overlaps(self, other: "_Span") -> bool:
        return not _in_order(self.end_s, other.start_s) and not _in_order(other.end_s, self.start_s)


def _in_order(*times_s: float) -> bool:
    """Whether the times never fall. A NaN is never in order."""
    return all(sooner <= later + _TOLERANCE_S for sooner, later in combinations(times_s, 2))


def _same(one_s: float, other_s: float) -> bool:
    return abs(one_s - other_s) <= _TOLERANCE_S


def clock_faults(problem: Problem, timetable: Timetable) -> Iterator[str]:
    places = dict(zip((v.visit_id for v in problem.visits), problem.visit_places, strict=True))
    bases = dict(zip(problem.caregivers, problem.bases, strict=True))
    for route in timetable.routes:
        faults = (
            *_shift_faults(route),
            *(fault for stop in route.stops for fault in _stop_faults(stop)),
            *_leg_faults(problem, route, bases[route.caregiver], places),
            *_rest_faults(route, problem.rules.buffer_s),
        )
        yield from (f"Caregiver {route.caregiver.caregiver_id}: {fault}." for fault in faults)
    yield from _patient_faults(timetable)


def _shift_faults(route: Route) -> Iterator[str]:
    if not _in_order(route.caregiver.shift_start_s, route.depart_s):
        yield "leaves before the shift starts"
    # Someone under way with no visits left has to come back, however late it is.
    if route.stops and not _in_order(route.return_s, route.caregiver.shift_end_s):
        yield "returns after the shift ends"


def _stop_faults(stop: Stop) -> Iterator[str]:
    visit = stop.visit
    if not _in_order(stop.arrival_s, stop.start_s):
        yield f"visit {visit.visit_id} starts before the arrival"
    if not _in_order(visit.earliest_s, stop.start_s, visit.latest_s):
        yield f"visit {visit.visit_id} starts outside its window"
    if not _same(stop.end_s - stop.start_s, visit.duration_s):
        yield f"visit {visit.visit_id} does not last its {visit.duration_s:g} s"


def _legs(route: Route) -> list[_Span]:
    outward = [
        _Span(f"the drive to visit {s.visit.visit_id}", s.arrival_s - s.travel_s, s.arrival_s)
        for s in route.stops
    ]
    back = _Span("the drive back", route.return_s - route.return_travel_s, route.return_s)
    return [*outward, back]


def _leg_faults(
    problem: Problem, route: Route, base: Base, places: Mapping[str, int]
) -> Iterator[str]:
    legs = _legs(route)
    if not _same(route.depart_s, legs[0].start_s):
        yield f"the departure is not when {legs[0].what} begins"
    for stop, leg in zip(route.stops, legs[1:], strict=True):
        if not _in_order(stop.end_s + problem.rules.buffer_s, leg.start_s):
            yield f"{leg.what} begins before visit {stop.visit.visit_id} and its buffer are over"
    path = [base.start, *(places[stop.visit.visit_id] for stop in route.stops), base.end]
    rounding_s = _TRAFFIC_ROUNDING_S if problem.traffic else 0
    for leg, origin, destination in zip(legs, path[:-1], path[1:], strict=True):
        needed_s = float(problem.travel_s[origin, destination])
        if problem.traffic:
            needed_s = _time_in_traffic_s(problem.traffic, leg.start_s, needed_s)
        given_s = leg.end_s - leg.start_s
        if not _in_order(needed_s, given_s, needed_s + rounding_s):
            yield f"{leg.what} takes {needed_s:.10g} s, not {given_s:.10g} s"


def _time_in_traffic_s(traffic: Traffic, begin_s: float, matrix_s: float) -> float:
    parking_s = min(traffic.parking_s, matrix_s)
    free_flow_left_s = matrix_s - parking_s
    now_s = begin_s
    for factor, until_s in zip(traffic.factors, (*traffic.starts_s[1:], math.inf), strict=True):
        covered_s = min(free_flow_left_s, max(0, until_s - now_s) / factor)
        free_flow_left_s -= covered_s
        now_s += covered_s * factor
    return now_s - begin_s + parking_s


def _rest_faults(route: Route, buffer_s: float) -> Iterator[str]:
    person, owed = route.caregiver, route.caregiver.rest
    if route.rest is None:
        if owed and route.stops:
            yield "the break is missing"
        return
    if owed is None:
        yield "takes a break that the roster does not give"
        return
    rest = _Span("the break", route.rest.start_s, route.rest.end_s)
    if not _same(rest.end_s - rest.start_s, owed.duration_s):
        yield f"the break does not last its {owed.duration_s:g} s"
    if not _in_order(owed.earliest_s, rest.start_s, owed.latest_s):
        yield "the break starts outside its window"
    if not _in_order(person.shift_start_s, rest.start_s, rest.end_s, person.shift_end_s):
        yield "the break lies outside the shift"
    visits = [
        _Span(f"visit {stop.visit.visit_id} or its buffer", stop.start_s, stop.end_s + buffer_s)
        for stop in route.stops
    ]
    for span in (*visits, *_legs(route)):
        if rest.overlaps(span):
            yield f"the break overlaps {span.what}"


def _patient_faults(timetable: Timetable) -> Iterator[str]:
    spans: dict[str, list[_Span]] = defaultdict(list)
    for route in timetable.routes:
        for stop in route.stops:
            span = _Span(stop.visit.visit_id, stop.start_s, stop.end_s)
            spans[stop.visit.patient_id].append(span)
    for patient_id, visits in spans.items():
        for one, other in combinations(visits, 2):
            if one.what == other.what:
                if not _same(one.start_s, other.start_s):
                    yield f"The caregivers of visit {one.what} do not start together."
            elif one.overlaps(other):
                yield f"Visits {one.what} and {other.what} of patient {patient_id} overlap."
