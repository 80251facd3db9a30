"""Known spreads and traffic are played into records, and have to come back out."""

import math
import random
import re
import tomllib

import pytest

from hhc_planner._learning import RecordedRoute, RecordedVisit, learn_times
from jobs.config import load_config
from jobs.delivered.estimates import estimates_from
from jobs.delivered.recorded_times import assumptions_of
from tests.days.centre import seconds
from tests.delivered.town import WEEK, Town

PARKING_S = 120


def about(dice, mean, spread):
    sigma = math.sqrt(math.log(1 + spread**2))
    return mean * dice.lognormvariate(-(sigma**2) / 2, sigma)


def play(town, plan, dice):
    """Records of a day with traffic at 1.6, legs at a spread of 0.3 and visits at 0.15."""
    for route in plan["routes"]:
        here, time_s = "centre", seconds(route["depart"])
        for stop in route["stops"]:
            drive_s = PARKING_S + 1.6 * (town.matrix_s(here, stop["patient_id"]) - PARKING_S)
            start_s = max(time_s + about(dice, drive_s, 0.3), seconds(stop["earliest"]))
            here, time_s = (
                stop["patient_id"],
                start_s + about(dice, stop["duration_min"] * 60, 0.15),
            )
            times = {"start_s": 60 * round(start_s / 60), "end_s": 60 * round(time_s / 60)}
            is_on_time = times["start_s"] <= seconds(stop["latest"])
            yield {"visit": stop["visit_id"], "outcome": "done", **times}, is_on_time


@pytest.mark.long
def test_played_days_give_back_their_values_also_after_a_replan(tmp_path, time_machine):
    town, dice = Town(tmp_path, time_machine, caregivers=12, has_roads=False), random.Random(1)
    town.matrix_s = town.travel_s = lambda a, b: 0 if a == b else 200 + Town.travel_s(town, a, b)
    town.travel = 'parking_min = 2\ntraffic = { "07:00" = 1.2 }'
    for number in range(90):
        opens = dice.choice([8, 8, 8, 10, 13])
        window = {"earliest": f"{opens}:00", "latest": f"{opens + 2}:30"}
        town.add(f"P{number}", duration_min=dice.choice([10, 20, 30]), **window)
    on_time = []
    for day in WEEK[:4]:
        records, kept = zip(*play(town, town.plan(day), dice), strict=True)
        town.at(day, "20:00")
        town.record(day, *records)
        on_time += kept
        if day != WEEK[0]:  # this fits the plan's steps to the recorded times
            town.succeed("replan", "--date", day)
    found = town.delivered()["recorded_times"]
    assert found["on_time"] == pytest.approx(sum(on_time) / len(on_time), abs=0.001)
    assert found["on_time"] < 0.97
    assert found["care_factor"] == pytest.approx(1, abs=0.03)
    assert found["care_spread"] == pytest.approx(0.15, abs=0.02)
    assert found["traffic_factor"] == pytest.approx(1.6, abs=0.1)
    assert found["travel_spread"] == pytest.approx(0.3, abs=0.05)

    # Following the page's advice gives a config that loads, and no further advice.
    config = town.write().read_text()
    town.succeed("delivered")
    assert town.write().read_text() == config
    page = (tmp_path / "plans/delivered/2031-03.html").read_text("utf-8").replace("&#34;", '"')
    rules, travel = re.search(r"<pre>\[rules\](.*)\[travel\](.*)</pre>", page, re.DOTALL).groups()
    town.settings, town.travel = town.settings + rules, "parking_min = 2" + travel
    assert load_config(town.write()).rules.travel_spread == found["travel_spread"]
    again = town.delivered()["recorded_times"]
    # The new settings may let in a drive that was just an outlier, and so move the last digit.
    assert again["traffic_factor"] == pytest.approx(found["traffic_factor"], abs=0.011)
    assert again["traffic"] == pytest.approx(tomllib.loads(travel)["traffic"], abs=0.011)


def estimated(town, count, spread, step_min, factor=1.0, parking_min=0):
    """From routes of ten timed visits and drives. The first of each is a slip of the pen."""
    dice, routes = random.Random(count), []

    def rounded_s(minutes):
        return 60 * step_min * round(minutes / step_min)

    for first in range(0, count, 10):
        now_min = dice.uniform(300, 400)
        visits = [RecordedVisit("first", "first", 10, None, rounded_s(now_min))]
        for number in range(first, min(first + 10, count)):
            table_min, slip_min = dice.uniform(5, 25), 0 if number else 300
            road_min = 1 if parking_min else table_min
            start_min = now_min + about(dice, parking_min + road_min * factor, spread) + slip_min
            now_min = start_min + about(dice, table_min * factor, spread) + slip_min
            times_s = rounded_s(start_min), rounded_s(now_min)
            visits.append(RecordedVisit(f"{number}", f"{number}", table_min, *times_s, 0, road_min))
        routes.append(RecordedRoute(WEEK[0], "car", visits))
    town.travel = f"parking_min = {parking_min}"
    config = load_config(town.write())
    return estimates_from(learn_times(routes, assumptions_of(config, {})), [], config)


@pytest.mark.parametrize("step_min", [1, 5])
@pytest.mark.parametrize(("spread", "factor"), [(0.1, 1.0), (0.25, 1.3), (0.5, 0.8)])
def test_rounded_times_and_a_slip_of_the_pen_do_not_mislead(town, spread, factor, step_min):
    found = estimated(town, 3000, spread, step_min, factor)
    assert (found.care_spread, found.travel_spread) == pytest.approx((spread, spread), abs=0.031)
    assert (found.care_factor, found.traffic_factor) == pytest.approx((factor, factor), abs=0.031)


@pytest.mark.parametrize("count", [0, 29])
def test_too_few_times_suggest_nothing(town, count):
    found = estimated(town, count, 0.25, 1)
    assert (found.care_spread, found.traffic_factor, found.as_config()) == (None, None, "")


def test_drives_that_are_mostly_parking_say_too_little_of_traffic(town):
    found = estimated(town, 60, 0.25, 1, parking_min=14)
    assert (found.traffic_factor, found.traffic) == (None, None)
    assert found.travel_spread == pytest.approx(0.25, abs=0.07)
