import numpy as np
import pytest

from hhc_planner import Break, Caregiver, Problem, Solution, Traffic, Visit, make_timetable
from hhc_planner._solvers.pricing import leg_times_s
from hhc_planner._timing import drive_s

HOUR = 3600
RUSH = Traffic(starts_s=(0, 9 * HOUR, 10 * HOUR), factors=(1, 3, 1), parking_s=60)
LUNCH = Break(duration_s=HOUR, earliest_s=12 * HOUR, latest_s=12 * HOUR)


def day(*windows_h, rest=None, traffic=None):
    """Half-hour visits, ten minutes apart."""
    visits = [
        Visit(
            visit_id=f"V{n}",
            patient_id=f"P{n}",
            duration_s=1800,
            earliest_s=opens * HOUR,
            latest_s=closes * HOUR,
        )
        for n, (opens, closes) in enumerate(windows_h)
    ]
    travel_s = 600 * (1 - np.eye(len(visits) + 1))
    caregivers = [Caregiver(caregiver_id="C", rest=rest)]
    return Problem(visits=visits, caregivers=caregivers, travel_s=travel_s, traffic=traffic)


def route_of(problem):
    in_order = Solution(routes=(tuple(range(len(problem.visits))),))
    return make_timetable(problem, in_order).routes[0]


def test_a_drive_changes_pace_where_the_traffic_does_and_parking_never():
    assert drive_s(RUSH, 660, 8 * HOUR) == 660
    assert drive_s(RUSH, 660, 9 * HOUR) == 1860
    assert drive_s(RUSH, 660, 9 * HOUR - 200) == 200 + 3 * 400 + 60
    assert drive_s(RUSH, 0, 9 * HOUR) == 0


def test_leaving_later_never_arrives_earlier():
    arrivals_s = [time + drive_s(RUSH, 2000, time) for time in range(8 * HOUR, 11 * HOUR)]
    assert arrivals_s == sorted(arrivals_s)


def test_a_leg_is_priced_at_the_worst_traffic_that_it_can_meet():
    legs_s = leg_times_s(day((8, 8.5), (9, 11), (13, 14), traffic=RUSH))
    assert (legs_s[0, 1], legs_s[1, 2], legs_s[3, 0]) == (600, 3 * 540 + 60, 600)


@pytest.mark.parametrize(("traffic", "leg_s"), [(None, 600), (RUSH, 3 * 540 + 60)])
def test_the_first_wait_is_spent_at_the_base(traffic, leg_s):
    route = route_of(day((9.75, 12), traffic=traffic))
    assert route.stops[0].arrival_s == route.stops[0].start_s == 9.75 * HOUR
    assert route.depart_s == 9.75 * HOUR - leg_s


def test_a_route_that_ends_before_lunch_does_not_wait_for_it():
    route = route_of(day((8, 9), rest=LUNCH))
    assert (route.return_s, route.rest.start_s) == (8 * HOUR + 3000, 12 * HOUR)


def test_lunch_is_taken_at_the_next_door_when_that_is_sooner():
    route = route_of(day((11, 11), (12, 15), rest=LUNCH))
    assert route.stops[1].arrival_s < route.rest.start_s
    assert route.stops[1].start_s == route.rest.end_s == 13 * HOUR
