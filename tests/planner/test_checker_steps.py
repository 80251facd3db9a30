"""The checker on routes of steps: links, rosters, and a day that is under way."""

from dataclasses import replace

import numpy as np
import pytest

from hhc_planner import Base, Break, Busy, Link, Route, Rules, Step, Timetable, check_timetable
from hhc_planner._problem import Restriction
from tests.planner.by_hand import LEG_S, at, caregiver, day, visit

PLACES = {"centre": 0, "a": 1, "b": 2, "home": 3}
BOTH = "08:00 >a 08:10 a 08:40 >b 08:50 b 09:20 >centre 09:30"
ONLY_A, ONLY_B = (f"08:00 >{name} 08:10 {name} 08:40 >centre 08:50" for name in "ab")
B_LATER = "11:00 >b 11:10 b 11:40 >centre 11:50"
A_MADE = "08:00 >a 08:10 a 08:40 | 08:40 >centre 08:50"
B_AHEAD = BOTH.replace("08:40", "08:40 | 08:40")
LUNCH = Break(duration_s=1800, earliest_s=at("08:00"), latest_s=at("12:00"))
TWO_WINDOWS = [(at("07:00"), at("08:00")), (at("08:20"), at("08:30"))]
AT_HOME = {"bases": [Base(3, 3), Base()]}


def busy(hours, **fields):
    start_s, end_s = map(at, hours.split("-"))
    return {"busy": [Busy(start_s=start_s, end_s=end_s, **fields)]}


def link(**terms):
    return {"link": Link(after="a", **terms)}


def steps_of(text, visits, here):
    """Times, and between them `>place`, a visit, `break`, `busy`, `gap`, or `.` for a wait.

    What stands before `|` has begun.
    """
    words, steps = text.split(), []
    begun = "|" in words
    for start, what, end in zip(words[::2], words[1::2], words[2::2], strict=False):
        begun &= what != "|"
        here = PLACES[what[1:]] if what.startswith(">") else here
        kind = "drive" if what.startswith(">") else "visit" if what in visits else what
        if what not in "|.":
            fields = {"place": here, "begun": begun, "off_duty": what == "gap"}
            fields |= {"kind": kind.replace("gap", "busy"), "visit": visits.get(what)}
            steps.append(Step(start_s=at(start), end_s=at(end), **fields))
    return steps


def case(*texts, a=(), b=(), ann=(), free_from=None, **fields):
    """The faults of Ann's route and perhaps Bee's, on a day with the visits a and b."""
    visits = {"a": visit("a", **dict(a)), "b": visit("b", **dict(b))}
    people = [caregiver("ann", **dict(ann)), caregiver("bee")]
    problem = day([*visits.values()], people, travel_s=LEG_S * (1 - np.eye(4)), **fields)
    routes = tuple(
        Route.from_steps(person, steps_of(text, visits, base.start))
        for person, base, text in zip(people, problem.bases, texts, strict=False)
    )
    free_from_s = {"ann": at(free_from)} if free_from else {}
    return " ".join(check_timetable(problem, Timetable(routes=routes), free_from_s))


def restricted(**terms):
    return {"_restrictions": {"a": Restriction(**terms)}}


SAME_PATIENT = {"patient_id": "patient-a"}
SOUND = {
    "gaps met exactly": case(BOTH, b=link(gap_s=2400, gap_max_s=2400, same_caregiver=True)),
    "together": case(ONLY_A, ONLY_B, b=link(gap_max_s=0, same_caregiver=False) | SAME_PATIENT),
    "a link to a visit of another day": case(BOTH, b={"link": Link(after="other")}),
    "late for the last window": case(BOTH, b={"windows": TWO_WINDOWS, "late_s": 1200}),
    "overtime": case(BOTH, ann={"shift": "08:00-09:00"}, rules=Rules(overtime_s=1800)),
    "a meeting after the return": case(f"{BOTH} . 13:00 busy 14:00", ann=busy("13:00-14:00")),
    "a meeting joined from home": case(
        "07:00 >centre 07:10 busy " + BOTH.replace(">centre", ">home"),
        ann={"shift": "07:00-16:00"} | busy("07:00-08:00"),
        **AT_HOME,
    ),
    "a meeting left to be home in time": case(
        f"{BOTH} . 15:00 busy 15:50 >home 16:00", ann=busy("15:00-16:00"), **AT_HOME
    ),
    "the past broke every rule": case(
        "07:00 >a 07:01 a 07:02 break 07:03 | 08:40 >b 08:50 b 09:20 >centre 09:30",
        a={"window": "12:00-13:00", "staff": 2, "skills": {"x"}, "excluded_caregivers": {"ann"}},
        ann={"rest": LUNCH},
        **restricted(earliest_s=at("12:00"), caregivers={"bee"}),
    ),
    "out again, after a door where nobody was in": case(
        f"{ONLY_A} >b 09:00 | 10:00 >centre 10:10 . {B_LATER}"
    ),
    "only the way back is left": case(
        A_MADE,
        B_LATER,
        ann={"shift": "08:00-08:30", "max_visits": 0, "rest": LUNCH} | busy("08:20-08:30"),
    ),
    "a break and a meeting that are past": case(
        A_MADE.replace("| 08:40 >centre 08:50", "| 13:00 >b 13:10 b 13:40 >centre 13:50"),
        ann={"rest": LUNCH} | busy("10:00-11:00"),
        free_from="13:00",
    ),
}
BROKEN = [
    ("too soon after visit a", case(BOTH, b=link(gap_s=2401))),
    ("too soon after visit a", case(ONLY_A, ONLY_B, b=link())),
    ("too long after visit a", case(BOTH, b=link(gap_max_s=2399))),
    ("another caregiver than", case(BOTH, b=link(same_caregiver=False))),
    ("the same caregiver as", case(ONLY_A, B_LATER, b=link(same_caregiver=True))),
    ("a starts outside its window", case(BOTH, a={"windows": TWO_WINDOWS, "late_s": 3600})),
    ("b starts outside its window", case(BOTH, b={"windows": TWO_WINDOWS, "late_s": 1199})),
    (
        "b starts outside its window",
        case(BOTH, b={"window": "08:00-08:45", "late_s": 0}, rules=Rules(late_s=600)),
    ),
    ("returns after", case(BOTH, ann={"shift": "08:00-09:00"}, rules=Rules(overtime_s=1799))),
    ("restricted to", case(BOTH, rules=Rules(late_s=600), **restricted(latest_s=at("08:09")))),
    ("lacks its required caregiver bee", case(BOTH, **restricted(caregivers={"bee"}))),
    ("excluded caregiver ann", case(BOTH, **restricted(excluded_caregivers={"ann"}))),
    ("takes 1 s", case(BOTH, ann={"vehicle": "x"}, travel_by_vehicle={"x": np.ones((4, 4))})),
    ("busy time at 08:30 is missing", case(BOTH, ann=busy("08:30-09:00"))),
    ("09:00 is cut short", case(f"{BOTH} busy 10:00", ann=busy("09:00-10:00"))),
    ("09:30 is cut short", case(f"{BOTH} busy 09:59", ann=busy("09:30-10:00"))),
    ("busy time that the roster does not give", case(f"{BOTH} busy 10:00")),
    (
        "busy time at 09:30 is missing",
        case(f"{BOTH} gap 10:00 >home 10:10", ann=busy("09:30-10:00", off_duty=True), **AT_HOME),
    ),
    ("b is not at the patient's home", case("08:00 >a 08:10 a 08:40 b 09:10 >centre 09:20")),
    ("does not end at the base", case(BOTH.removesuffix(" >centre 09:30"))),
    ("starts before the arrival", case(B_AHEAD.replace("08:10 a", "08:10 . 08:05 a"))),
    (
        "a has been made twice",
        case(A_MADE, B_AHEAD.replace("08:00 >a 08:10 a 08:40", "07:00 >a 07:10 a 07:40")),
    ),
    ("a needs 1 caregiver(s) but has 2", case(A_MADE, BOTH)),
    ("makes 2 visits, over", case(B_AHEAD, ann={"max_visits": 1})),
    ("a and b of patient patient-a overlap", case(A_MADE, ONLY_B, b=SAME_PATIENT)),
    ("too soon after visit a", case(B_AHEAD, b=link(gap_s=2401))),
    ("before visit a and its buffer", case(B_AHEAD, rules=Rules(buffer_s=1))),
    ("the break is missing", case(B_AHEAD, ann={"rest": LUNCH})),
    (
        "a break that the roster does not give",
        case("07:30 break " + B_AHEAD + " break 10:00", ann={"rest": LUNCH}),
    ),
    ("a new step begins before 08:41", case(B_AHEAD, free_from="08:41")),
    ("a new step begins before 08:01", case(BOTH, now_s=at("08:01"))),
]


@pytest.mark.parametrize("faults", SOUND.values(), ids=SOUND)
def test_accepts(faults):
    assert faults == ""


@pytest.mark.parametrize(("fault", "faults"), BROKEN, ids=[fault for fault, _ in BROKEN])
def test_refuses(fault, faults):
    assert fault in faults


@pytest.mark.parametrize(
    ("fault", "change"),
    [("has begun, but the step before it", {"begun": True}), ("is not where", {"place": 0})],
)
def test_refuses_a_visit_that_does_not_follow_from_the_drive(fault, change):
    problem = day([visit("a")], [caregiver("ann")])
    out, made, back = steps_of(ONLY_A, {"a": problem.visits[0]}, 0)
    route = Route.from_steps(problem.caregivers[0], [out, replace(made, **change), back])
    assert fault in " ".join(check_timetable(problem, Timetable(routes=(route,))))
