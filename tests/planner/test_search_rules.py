"""What the search does with the rules that the oracle's tiny days cannot show."""

from dataclasses import replace

import numpy as np
import pytest

from hhc_planner import (
    Break,
    Busy,
    InputError,
    Link,
    Rules,
    Solution,
    check_timetable,
    make_timetable,
    solve,
)
from hhc_planner._problem import Restriction
from hhc_planner._punctuality import simulate
from hhc_planner._solvers.ruin_recreate import decomposition, race
from tests.planner.by_hand import at, caregiver, day, visit
from tests.planner.random_days import EVERY_RULE, random_day


def planned(problem, iterations=2000, **options):
    timetable = make_timetable(problem, solve(problem, iterations=iterations, workers=1, **options))
    assert check_timetable(problem, timetable) == []
    return timetable


def starts(timetable):
    return {s.visit.visit_id: s.start_s for route in timetable.routes for s in route.stops}


@pytest.mark.parametrize("seed", range(25))
def test_a_solution_that_still_holds_is_kept_whole(seed):
    problem = random_day(seed, 25, 6, EVERY_RULE)
    start = solve(problem, iterations=100, workers=1)
    again = solve(problem, iterations=0, workers=1, start=start)
    kept = [tuple(v for v in route if v not in start.unassigned) for route in again.routes]
    assert sorted(kept) == sorted(start.routes)


def test_a_start_a_moment_before_its_promise_is_kept():
    promised, rules = {"a": at("09:00") + 30}, Rules(retime_s=2 * 3600)
    problem = day([visit("a")], [caregiver("ann")], promised_starts_s=promised, rules=rules)
    start = Solution(routes=((0,),), starts_s={0: at("09:00")})
    assert starts(planned(problem, 0, start=start)) == {"a": at("09:00")}


def test_only_the_visit_that_no_longer_fits_leaves_a_given_route():
    visits = [visit("gone", "08:00-08:30"), visit("b"), visit("c"), visit("d")]
    problem = day(visits, [caregiver("ann", "09:00-16:00")])
    solution = solve(problem, iterations=0, start=Solution(routes=((0, 3, 1, 2),)))
    assert (solution.routes, solution.unassigned) == (((3, 1, 2),), (0,))


def test_an_agreed_start_is_put_off_rather_than_given_up():
    people = [caregiver("ann"), caregiver("idle"), caregiver("bee", "09:00-16:00")]
    start = Solution(routes=((0,), (), (0,)), starts_s={0: at("08:10")})
    solution = solve(day([visit("lift", staff=2)], people), iterations=0, start=start)
    assert (solution.routes, solution.starts_s) == (start.routes, {0: at("09:10")})


@pytest.mark.parametrize(("retime_min", "first_start"), [(45, "09:00"), (10, "08:10")])
def test_promised_starts_are_kept_unless_giving_them_up_pays(retime_min, first_start):
    promised = {"a": at("09:00"), "b": at("09:40"), "c": at("10:20")}
    rules = Rules(retime_s=60 * retime_min)
    problem = day(list(map(visit, promised)), [caregiver("ann")], rules=rules)
    timetable = planned(replace(problem, promised_starts_s=promised))
    assert min(starts(timetable).values()) == at(first_start)


def test_a_pin_displaces_the_highest_priority_from_a_full_day():
    visits = [visit(f"urgent-{number}", priority=1) for number in range(33)]
    problem = day([*visits, visit("pinned", priority=5)], [*map(caregiver, "abc")])
    start = solve(problem, iterations=500, workers=1)
    assert start.unassigned == (33,)
    pin = Restriction(earliest_s=at("11:05"), latest_s=at("11:05"), caregivers={"b"}, pinned=True)
    timetable = planned(replace(problem, _restrictions={"pinned": pin}), 300, start=start)
    assert starts(timetable)["pinned"] == at("11:05")


def test_visits_left_out_before_go_first_but_never_at_the_price_of_two():
    people, often = [caregiver("ann", "08:00-09:30")], {"long": 5, "c": 1}
    visits = [visit("long", minutes=60), visit("a"), visit("b"), visit("c")]
    served = set(starts(planned(day(visits, people, times_left_out=often))))
    assert served in ({"a", "c"}, {"b", "c"})


def test_a_meeting_until_the_end_of_the_shift_survives_rounding():
    end_s = at("16:00") + 1 / 3
    person = replace(
        caregiver("ann"), shift_end_s=end_s, busy=[Busy(start_s=at("15:00"), end_s=end_s)]
    )
    assert not planned(day([visit("a")], [person])).unassigned


def test_a_long_chain_of_one_way_legs_is_found():
    travel_s = np.full((9, 9), 99_999.0)
    travel_s[np.arange(9), np.roll(np.arange(9), -1)] = 300
    problem = day([visit(name) for name in "abcdefgh"], [caregiver("ann")], travel_s=travel_s)
    assert list(starts(planned(problem))) == list("abcdefgh")


def test_on_time_keeps_every_chance_through_breaks_meetings_and_links():
    dice = np.random.default_rng(0)
    opens = [f"{hour:02}:00-{hour + 1:02}:00" for hour in dice.integers(9, 14, 24)]
    visits = [visit(f"v{n}", window, staff=1 + (n % 8 == 0)) for n, window in enumerate(opens)]
    visits[1] = replace(visits[1], earliest_s=0, latest_s=at("15:00"), link=Link(after="v2"))
    lunch = Break(duration_s=1800, earliest_s=at("11:00"), latest_s=at("13:00"))
    people = [caregiver(f"c{number}", rest=lunch) for number in range(12)]
    people[0] = replace(people[0], busy=(Busy(start_s=at("09:00"), end_s=at("10:00")),))

    def worst_chance(rules):
        problem = day(visits, people, rules=rules)
        timetable = planned(problem, 5000)
        assert not timetable.unassigned
        chances = simulate(problem, timetable)
        return min(*(stop.on_time for stop in chances.stops.values()), *chances.routes.values())

    assert worst_chance(Rules(care_spread=0.35)) < 0.7
    assert worst_chance(Rules(care_spread=0.35, on_time=0.9)) > 0.88


@pytest.mark.parametrize(("meeting_min", "people_used"), [(60, 1), (5, 2)])
def test_a_meeting_that_ends_the_shift_risks_the_return_only_if_it_may_be_missed_altogether(
    meeting_min, people_used
):
    meeting = Busy(start_s=at("12:00"), end_s=at("12:00") + 60 * meeting_min)
    people = [
        replace(caregiver(name), shift_end_s=meeting.end_s, busy=[meeting])
        for name in ("ann", "bo")
    ]
    problem = day([visit(v, minutes=100) for v in "ab"], people, rules=Rules(on_time=0.9))
    timetable = planned(problem)
    assert sum(bool(route.stops) for route in timetable.routes) == people_used
    assert min(simulate(problem, timetable).routes.values()) > 0.9


@pytest.mark.parametrize("urgent", ["a", "b"])
def test_where_someone_must_be_at_risk_it_is_the_lower_priority(urgent):
    visits = [visit(name, "08:00-08:52", priority=1 if name == urgent else 3) for name in "ab"]
    timetable = planned(day(visits, [caregiver("ann")], rules=Rules(on_time=0.9)))
    assert [stop.visit.visit_id == urgent for stop in timetable.routes[0].stops] == [True, False]


@pytest.mark.parametrize("seed", range(4))
def test_a_day_split_among_workers_keeps_every_rule_and_repeats(seed, monkeypatch):
    problem = random_day(seed, 120, 40, EVERY_RULE - {"pairs", "same_patient", "links"})
    linked = replace(problem.visits[1], link=Link(after="V0"))
    problem = replace(
        problem, visits=[replace(problem.visits[0], staff=2), linked, *problem.visits[2:]]
    )
    joins, join = [], race.join
    monkeypatch.setattr(race, "join", lambda *arguments: joins.append(join(*arguments)))
    monkeypatch.setattr(decomposition, "_FEWEST_ROUTES", 2)
    first, again = (solve(problem, iterations=1500, workers=2) for _ in "12")
    assert joins
    assert first == again
    assert check_timetable(problem, make_timetable(problem, first)) == []
    assert len(first.unassigned) <= len(solve(problem, iterations=0, workers=1).unassigned)


@pytest.mark.parametrize("algorithm", ["tabu", "paper", "exact"])
def test_no_time_at_all_gives_a_first_plan(algorithm):
    problem = day([visit("a"), visit("b")], [caregiver("ann")])
    assert solve(problem, algorithm, time_limit_s=0).unassigned == ()


@pytest.mark.parametrize(
    "argument",
    [
        {"time_limit_s": -1},
        {"time_limit_s": float("nan")},
        {"time_limit_s": float("inf")},
        {"time_limit_s": "5"},
        {"iterations": -1},
        {"iterations": 1.5},
        {"seed": -1},
        {"workers": -2},
    ],
    ids=str,
)
def test_a_senseless_argument_is_refused_by_name(argument):
    with pytest.raises(InputError, match=next(iter(argument))):
        solve(day([visit("a")], [caregiver("ann")]), **argument)


@pytest.mark.parametrize("algorithm", ["paper", "exact"])
def test_the_other_algorithms_keep_restrictions(algorithm):
    late = Restriction(earliest_s=at("13:00"), excluded_caregivers={"ann"})
    problem = day([visit("a")], [caregiver("ann"), caregiver("bee")], _restrictions={"a": late})
    (route,) = make_timetable(problem, solve(problem, algorithm, iterations=5)).routes
    assert (route.caregiver.caregiver_id, route.stops[0].start_s) == ("bee", at("13:00"))
