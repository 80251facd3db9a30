"""Known times are played into records, and have to come back out."""

import datetime as dt
import math
import random

import pytest

from hhc_planner import Traffic
from hhc_planner._learning import (
    Assumptions,
    LearntTimes,
    RecordedRoute,
    RecordedVisit,
    learn_times,
)

FIRST = dt.date(2031, 3, 3)
ASSUMED = Assumptions(parking_min=2)


def about(dice, mean, spread):
    sigma = math.sqrt(math.log(1 + spread**2))
    return mean * dice.lognormvariate(-(sigma**2) / 2, sigma)


def played(
    days=15,
    routes=8,
    care=lambda order, day: 30,
    drive=lambda road_min, vehicle, home, leave_s: 2 + road_min,
    spread=0.2,
    day_spread=0,
):
    """Routes of eight visits of 30 minutes in the table, whose orders are numbered from "0"."""
    dice, found = random.Random(1), []
    for day in range(days):
        orders = dice.sample(range(8 * routes), 8 * routes)
        for number in range(routes):
            vehicle, now_s, visits = (
                ("car", "motorcycle")[number % 2],
                dice.randint(8, 12) * 3600,
                [],
            )
            slow = about(dice, 1, day_spread)
            for order in map(str, orders[8 * number :][:8]):
                road_min = dice.uniform(2, 20)
                now_s += 60 * slow * about(dice, drive(road_min, vehicle, order, now_s), spread)
                start_s, now_s = now_s, now_s + 60 * about(dice, care(order, day), spread)
                visits.append(RecordedVisit(order, order, 30, start_s, now_s, road_min=road_min))
            found.append(RecordedRoute(FIRST + dt.timedelta(day), vehicle, visits))
    return found


def edited(routes, edit):
    return [route._replace(visits=edit(list(route.visits))) for route in routes]


def figures(learnt):
    car = learnt.driving.vehicles["car"]
    return learnt.care.factor, (car.parking_min + 10 * car.factor) / 12


def test_nothing_is_learnt_from_no_records_or_from_visits_without_times():
    untimed = edited(played(2), lambda own: [v._replace(start_s=None, end_s=None) for v in own])
    assert learn_times([], ASSUMED) == learn_times(untimed, ASSUMED) == LearntTimes()


def test_an_order_is_drawn_from_the_centres_factor_towards_its_own_visits():
    routes = played(12, care=lambda order, _: 54 if order == "0" else 36, spread=0.001)
    cares = [learn_times(routes[: 8 * days], ASSUMED).care for days in (1, 3, 12)]
    first, soon, later = (care.length_of("0", 30) for care in cares)
    assert 36 <= first.usual_min < soon.usual_min < later.usual_min < 54
    assert later == (30, pytest.approx(54, abs=2), 12)
    assert cares[-1].length_of("new", 10) == (10, pytest.approx(12, abs=0.2), 0)


def test_an_order_far_from_its_table_is_not_taken_for_a_mistake():
    routes = played(8, care=lambda order, _: 120 if order == "0" else 30)
    assert learn_times(routes, ASSUMED).care.length_of("0", 30).usual_min > 100


def test_recent_visits_count_for_more():
    routes = played(30, 2, care=lambda order, day: 60 if order == "0" and day < 15 else 20)
    assert learn_times(routes, ASSUMED).care.length_of("0", 30).usual_min < 30


def test_weekly_visits_that_shorten_are_not_planned_as_they_were_a_month_ago():
    daily = played(8, 24, care=lambda _, week: 40 * 0.97**week)
    weekly = [route._replace(day=FIRST + 7 * (route.day - FIRST)) for route in daily]
    assert 30 * learn_times(weekly, ASSUMED).care.factor == pytest.approx(40 * 0.97**7, rel=0.03)


def test_one_slow_day_is_no_trend():
    routes = played(2, care=lambda _, day: 45 if day else 30)
    assert learn_times(routes, ASSUMED).care.factor == pytest.approx(1.26, abs=0.04)


def test_editing_the_minutes_starts_an_order_afresh():
    routes = played(9, care=lambda order, _: 60 if order == "0" else 30)
    now_45 = Assumptions(table={"0": 45})
    assert learn_times(routes, now_45).care.length_of("0", 45) == (45, pytest.approx(45, abs=1), 0)
    routes[32:48] = edited(routes[32:48], lambda own: [v._replace(table_min=45) for v in own])
    assert learn_times(routes, ASSUMED).care.length_of("0", 30).visits == 3


def test_a_table_that_was_corrected_throughout_is_not_corrected_again():
    corrected = Assumptions(table={str(order): 45 for order in range(64)})
    assert learn_times(played(5, care=lambda *_: 45), corrected).care.factor == 1


def test_a_visit_of_two_people_counts_once():
    routes = played(3, 1)
    assert learn_times(routes * 2, ASSUMED).care.length_of("0", 30).visits == 3


def test_vehicles_parts_of_the_day_parking_and_a_slow_home_are_told_apart():
    def drive(road_min, vehicle, home, leave_s):
        factor, parking_min = (1.5, 6) if vehicle == "car" else (1.1, 1)
        traffic = 1.2 * (1.3 if leave_s >= 12 * 3600 else 1)
        return parking_min + factor * traffic * road_min + 10 * (home == "7")

    assumed = Assumptions(parking_min=2, traffic=Traffic(starts_s=(0,), factors=(1.2,)))
    found = learn_times(played(30, drive=drive), assumed).driving
    car, motorcycle = found.vehicles["car"], found.vehicles["motorcycle"]
    morning, afternoon = found.parts[9 * 3600], found.parts[12 * 3600]
    assert (car.factor * morning, motorcycle.factor * morning) == pytest.approx(
        (1.5, 1.1), rel=0.06
    )
    assert afternoon / morning == pytest.approx(1.3, abs=0.06)
    assert (car.parking_min, motorcycle.parking_min) == pytest.approx((6, 1), abs=0.7)
    assert found.homes["7"] == pytest.approx(10, abs=3)  # The standard error is 1.
    assert all(abs(extra) < 2 for home, extra in found.homes.items() if home != "7")


def test_drives_quicker_than_the_roads_allow_give_no_negative_parking():
    routes = played(drive=lambda road_min, *_: max(road_min - 3, 1.5))
    assert learn_times(routes, ASSUMED).driving.vehicles["car"].parking_min == 0


@pytest.mark.parametrize(("spread", "day_spread"), [(0.1, 0), (0.4, 0), (0.2, 0.25)])
def test_the_spreads_come_back(spread, day_spread):
    learnt = learn_times(played(30, spread=spread, day_spread=day_spread), ASSUMED)
    assert learnt.care.spread == pytest.approx((spread, 0), abs=0.04)
    assert learnt.driving.spread == pytest.approx((spread, day_spread), abs=0.04)


@pytest.mark.parametrize("days", range(2, 8))
def test_chance_alone_gives_a_day_no_shared_spread(days):
    learnt = learn_times(played(days), ASSUMED)
    assert (learnt.care.spread.day, learnt.driving.spread.day) == (0, 0)


def finish_at_the_next_door(own):
    own[2] = own[2]._replace(end_s=own[3].start_s)


def finish_in_the_evening(own):
    own[2], own[7] = (own[at]._replace(end_s=22 * 3600) for at in (2, 7))


def start_with_finish(own):
    own[2] = own[2]._replace(start_s=own[2].end_s - 2)


def all_in_the_evening(own):
    own[:] = [v._replace(start_s=72000 + 20 * n, end_s=72005 + 20 * n) for n, v in enumerate(own)]


def all_in_the_evening_and_rounded(own):
    own[:] = [v._replace(start_s=72000, end_s=72000) for v in own]


def rounded(own):
    own[:] = [
        v._replace(start_s=300 * round(v.start_s / 300), end_s=300 * round(v.end_s / 300))
        for v in own
    ]


def lunch(own):
    first = next((n for n, v in enumerate(own) if v.start_s > 12 * 3600), 8)
    own[first:] = [v._replace(start_s=v.start_s + 1800, end_s=v.end_s + 1800) for v in own[first:]]


def copied_from_the_sheet(own):
    starts_s = range(8 * 3600, 16 * 3600, 3600)
    own[:] = [
        v._replace(start_s=s, end_s=s + 1800, planned_start_s=s + 20, planned_end_s=s + 1820)
        for v, s in zip(own, starts_s, strict=True)
    ]


@pytest.mark.parametrize(
    "spoil",
    [
        finish_at_the_next_door,
        finish_in_the_evening,
        start_with_finish,
        all_in_the_evening,
        all_in_the_evening_and_rounded,
        rounded,
        lunch,
        copied_from_the_sheet,
    ],
)
def test_bad_records_in_two_routes_of_three_do_no_harm(spoil):
    routes = played(care=lambda *_: 39)
    for number, route in enumerate(routes):
        if number % 3:
            spoil(route.visits)
    learnt = learn_times(routes, ASSUMED)
    assert figures(learnt) == pytest.approx((1.3, 1), abs=0.04)
    spreads = learnt.care.spread.total, learnt.driving.spread.total
    assert spreads == pytest.approx((0.2, 0.2), abs=0.035)


def test_visits_that_start_as_planned_and_end_otherwise_are_no_copy():
    (route,) = played(1, 1)
    copied_from_the_sheet(route.visits)
    longer = edited([route], lambda own: [v._replace(end_s=v.end_s + 600) for v in own])
    assert learn_times(longer, ASSUMED).care.factor == pytest.approx(1.3, abs=0.02)


def test_a_centres_only_record_is_not_believed_if_it_is_wild():
    route = RecordedRoute(FIRST, "car", [RecordedVisit("0", "0", 30, 9 * 3600, 12 * 3600)])
    assert learn_times([route], ASSUMED) == LearntTimes()


@pytest.mark.parametrize("waits_for", ["opens_s", "planned_start_s"])
def test_waiting_does_not_pass_for_driving(waits_for):
    """Each visit is planned 44 minutes after the last, which is a little more than is needed."""
    dice, routes = random.Random(1), []
    for day in range(200):
        now_s, visits = 8 * 3600, []
        for number in range(8):
            planned_s = 8 * 3600 + 44 * 60 * number
            start_s = max(now_s + 60 * about(dice, 12, 0.2), planned_s)
            now_s = start_s + 60 * about(dice, 30, 0.3)
            told = {waits_for: planned_s, "planned_leave_s": planned_s - 720, "road_min": 10}
            visits.append(RecordedVisit(str(number), str(number), 30, start_s, now_s, **told))
        routes.append(RecordedRoute(FIRST + dt.timedelta(day // 8), "car", visits))
    drives = learn_times(routes, ASSUMED).drives
    assert sum(each.minutes for each in drives) / len(drives) == pytest.approx(12, abs=0.25)
