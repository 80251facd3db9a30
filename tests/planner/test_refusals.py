import numpy as np
import pytest

from hhc_planner import Break, Busy, InputError, Link, Rules, require_supported, solve
from hhc_planner._problem import Restriction
from tests.planner.by_hand import at, caregiver, day, visit

ROSTER = [caregiver("ann"), caregiver("bee")]
LUNCH = Break(duration_s=1800, earliest_s=at("11:00"), latest_s=at("13:00"))
MEETING = {"start_s": at("13:00"), "end_s": at("14:00")}
ANNS = {"a": frozenset({"ann"})}


def twice(second_window):
    visits = [visit("a", "09:00-10:00", patient_id="p"), visit("b", second_window, patient_id="p")]
    return day(visits, ROSTER)


REFUSED = {
    r"breaks \(caregiver cat\).*break_min": day([visit("a")], [caregiver("cat", rest=LUNCH)]),
    r"two-person visits \(visit a\).*staff": day([visit("a", staff=2)], ROSTER),
    r"could overlap \(visits a, b\)": twice("10:29-12:00"),
    "priorities": day([visit("a"), visit("b", priority=1)], ROSTER),
    "continuity_min = 0": day(
        [visit("a", preferred_caregiver="ann")], ROSTER, rules=Rules(continuity_s=60)
    ),
    "balance_min = 0": day([visit("a")], ROSTER, rules=Rules(balance=1)),
    "spread_work = false": day([visit("a")], ROSTER, rules=Rules(spread_work=True)),
    "move_min = 0": day([visit("a")], ROSTER, rules=Rules(move_s=60), promised=ANNS),
    r"linked visits \(visit b\)": day([visit("a"), visit("b", link=Link(after="a"))], ROSTER),
    "several windows": day([visit("a", windows=((0, 36_000), (50_000, 60_000)))], ROSTER),
    "late_min = 0": day([visit("a", "09:00-10:00", late_s=600)], ROSTER),
    "overtime_min = 0": day([visit("a")], ROSTER, rules=Rules(overtime_s=600)),
    "busy times": day([visit("a")], [caregiver("cat", busy=[Busy(**MEETING)])]),
    "split shifts": day([visit("a")], [caregiver("cat", busy=[Busy(**MEETING, off_duty=True)])]),
    "vehicle": day(
        [visit("a")], [caregiver("cat", vehicle="bike")], travel_by_vehicle={"bike": np.eye(2)}
    ),
    "pins": day([visit("a")], ROSTER, _restrictions={"a": Restriction(pinned=True)}),
    "retime_min = 0": day(
        [visit("a")], ROSTER, rules=Rules(retime_s=60), promised_starts_s={"a": 0}
    ),
    "on_time": day([visit("a")], ROSTER, rules=Rules(on_time=0.9)),
    "lateness as a cost": day([visit("a")], ROSTER, objective="travel-and-lateness"),
}
TAKEN = {
    "one patient's visits apart": twice("10:30-12:00"),
    "one priority": day([visit("a", priority=1)], ROSTER),
    "a preference with no weight": day([visit("a", preferred_caregiver="ann")], ROSTER),
    "past plans alone": day([visit("a")], ROSTER, rules=Rules(continuity_s=60), familiar=ANNS),
    "no promises": day([visit("a")], ROSTER, rules=Rules(move_s=60)),
    "a link to a visit of another day": day([visit("a", link=Link(after="z"))], ROSTER),
    "left out before": day([visit("a")], ROSTER, times_left_out={"a": 2}),
}


@pytest.mark.parametrize("algorithm", ["paper", "exact"])
@pytest.mark.parametrize("rule", REFUSED)
def test_an_unmodelled_rule_is_refused_by_name(rule, algorithm):
    with pytest.raises(InputError, match=rf"(?s)The {algorithm} .*--algorithm tabu.*{rule}"):
        solve(REFUSED[rule], algorithm, iterations=1)
    require_supported(REFUSED[rule], "tabu")


@pytest.mark.parametrize("problem", TAKEN.values(), ids=TAKEN)
def test_a_rule_that_cannot_bind_is_no_obstacle(problem):
    require_supported(problem, "paper")


def test_every_rule_is_named_at_once():
    problem = day([visit(name, staff=2) for name in "abcde"], [caregiver("cat", rest=LUNCH)])
    with pytest.raises(InputError, match=r"(?s)breaks.*visits a, b, c and 2 more"):
        require_supported(problem, "exact")
