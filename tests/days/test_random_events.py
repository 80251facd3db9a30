"""Days of random events, held against a model of where everyone really is."""

import datetime as dt
import re
from collections import Counter

import pytest

from hhc_planner import InputError
from tests.days.centre import MONDAY, Centre, at, at_s, codes, seconds, stops
from tests.days.world import World

pytestmark = pytest.mark.usefixtures("without_exports")

SEEDS = range(6)


def hms(time_s):
    return f"{dt.timedelta(seconds=round(time_s))!s:0>8}"


def busy_centre(folder, seed):
    centre = Centre(folder, patients=14, caregivers=5, seed=seed)
    dice = centre.dice
    centre.settings = f"[rules]\nbuffer_min = {dice.choice([0, 3])}"
    for person in dice.sample(centre.caregivers, 3):
        person |= {"break_min": 40, "break_earliest": "11:00", "break_latest": "13:30"}
    dice.choice(centre.caregivers)["max_visits"] = 4
    dice.choice(centre.caregivers)["busy"] = "13:40-14:20"
    for row in dice.sample(centre.patients, 6):
        del row["latest"]
    for row in dice.sample(centre.patients, 2):
        row["staff"] = 2
    centre.add("P1")
    for number, row in enumerate(centre.patients):
        row["visit_id"] = f"V{number}"
    centre.add("P2", visit_id="linked", after="V1", gap_min=90)
    return centre


class Coordinator:
    """Each event changes the world, and then she tells the planner as the manual says."""

    def __init__(self, centre):
        self.centre, self.dice, self.world = centre, centre.dice, World(centre)
        self.plan = centre.plan()
        self.done, self.cancelled, self.absent, self.pins = set(), set(), set(), {}
        self.never_came = self.dice.choice(
            [None, *(r["caregiver_id"] for r in self.plan["routes"])]
        )
        if self.never_came:
            self.world.people[self.never_came].is_at_work = False

    def replan(self, **asked):
        self.plan = self.centre.replan(**asked)

    def one_of(self, ids):
        return self.dice.choice(sorted(ids)) if ids else None

    def to_come(self):
        return {
            v
            for (v, _), stop in stops(self.plan).items()
            if seconds(stop["start"]) >= self.world.now_s
        }

    def at_work(self):
        return {who for who, person in self.world.people.items() if person.is_at_work}

    def learns_who_never_came(self):
        who, self.never_came = self.never_came, None
        if self.dice.random() < 0.5:
            self.absent.add(who)
            self.replan(absent=[who], since="08:00")
        else:
            self.centre.row(who)["days_off"] = str(MONDAY)
            self.replan()
        for person in self.world.people.values():
            if person.visit and person.visit not in self.world.made:  # they waited for a partner
                person.free_s = min(person.free_s, self.world.now_s)

    def absence(self):
        if who := self.one_of(self.at_work()):
            self.world.fall_ill(who)
            self.absent.add(who)
            self.replan(absent=[who])

    def comeback(self):
        ready = {who for who in self.absent if self.world.people[who].free_s <= self.world.now_s}
        if who := self.one_of(ready):
            self.world.people[who].is_at_work = True
            self.absent.remove(who)
            self.replan(back=[who])

    def delay(self):
        if who := self.one_of(self.at_work()):
            late_s = 60 * self.dice.randint(5, 90)
            self.world.is_held_up(who, late_s)
            self.replan(late_s={who: late_s})

    def miss(self):
        if visit := self.one_of(self.world.made.keys() - self.done):
            self.world.was_not_made(visit)
            self.centre.record("missed", visit)
            self.pins.pop(visit, None)
            self.replan()

    def confirmation(self):
        if visit := self.one_of(self.world.made):
            times = map(hms, self.world.made[visit]) if self.dice.random() < 0.5 else ()
            self.centre.record("done", visit, *times)
            self.done.add(visit)
            self.replan()

    def cancellation(self):
        if visit := self.one_of(self.to_come()):
            self.centre.record("cancelled", visit)
            self.cancelled.add(visit)
            self.replan()

    def pin(self):
        if not (visit := self.one_of(self.to_come())):
            return
        who = self.dice.choice(list(self.world.people))
        start_s = self.world.now_s // 60 * 60 + 60 * self.dice.randint(1, 180)
        before = self.centre.files()
        try:
            self.replan(assign={visit: [who]}, at_s={visit: start_s})
        except InputError as refusal:
            assert self.centre.files() == before
            if not (advice := re.search(r"would work with (.+) at (\d\d:\d\d)", str(refusal))):
                return
            team, start_s = advice[1].split(", "), at_s(advice[2])
            self.replan(assign={visit: team}, at_s={visit: start_s})
            who = team[0]
        self.pins[visit] = who, start_s

    def new_row(self):
        self.centre.add(
            self.dice.choice(["P1", "P3", f"N{self.world.now_s}"]), visit_id=f"N{self.world.now_s}"
        )
        self.replan()

    def deleted_row(self):
        rows = [row for row in self.centre.patients if row["visit_id"] not in ("V1", "linked")]
        self.centre.patients.remove(self.dice.choice(rows))
        self.replan()

    def new_note(self):
        self.dice.choice(self.centre.patients)["notes"] = f"note {self.world.now_s}"
        self.replan()

    def slip_and_undo(self):
        if who := self.one_of(self.at_work()):
            self.centre.replan(absent=[who], since="08:00")
            self.replan(undo=True)

    def plan_again(self):
        self.plan = self.centre.plan()

    EVENTS = (
        absence, comeback, comeback, delay, miss, miss, confirmation, cancellation, pin, pin,
        new_row, deleted_row, new_note, slip_and_undo, plan_again,
    )  # fmt: skip

    def check(self):
        plan, world = self.plan, self.world
        outcomes = {visit: stop["outcome"] for (visit, _), stop in stops(plan).items()}
        assert {v for v, outcome in outcomes.items() if outcome != "planned"} == world.made.keys()
        assert {v for v, outcome in outcomes.items() if outcome == "done"} == self.done
        for (visit, who), stop in stops(plan).items():
            if stop["outcome"] == "planned":
                assert seconds(stop["start"]) >= world.now_s
                assert world.people[who].is_at_work
            else:
                assert seconds(stop["start"]) == world.made[visit][0]
        due = {row["visit_id"] for row in self.centre.patients} - self.cancelled
        listed = [visit["visit_id"] for visit in plan["unassigned"]]
        assert Counter([*outcomes, *listed]) == Counter(due | world.made.keys())
        assert set(plan["absent"]) == self.absent
        lifted = " ".join(n["message"] for n in plan["warnings"] if n["code"] == "pin_lifted")
        self.pins = {v: pin for v, pin in self.pins.items() if f" {v} " not in lifted}
        for visit, (who, start_s) in self.pins.items():
            assert visit not in due or seconds(stops(plan)[visit, who]["start"]) == start_s
        totals = plan["totals"]
        parts = ("care", "travel", "waiting", "break", "buffer", "busy")
        assert sum(totals[f"{p}_min"] for p in parts) == pytest.approx(
            totals["completion_min"], abs=0.2
        )
        assert totals["caregivers"] <= totals["on_duty"]


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("seed", SEEDS)
def test_nobody_is_in_two_places_and_no_visit_is_lost_or_doubled(tmp_path, seed):
    coordinator = Coordinator(busy_centre(tmp_path, seed))
    dice, world = coordinator.dice, coordinator.world
    for now_s in sorted(dice.sample(range(at_s("07:45"), at_s("15:00")), 14)):
        world.follow(coordinator.plan, now_s)
        before = coordinator.plan
        with at(hms(now_s)):
            if coordinator.never_came:
                coordinator.learns_who_never_came()
            else:
                dice.choice(Coordinator.EVENTS)(coordinator)
            if coordinator.plan is before:
                coordinator.replan()
        coordinator.check()
        assert "now_has_passed" not in codes(coordinator.plan)
    world.follow(coordinator.plan, at_s("23:00"))
    assert {person.place for person in world.people.values()} == {"centre"}


@pytest.mark.long
@pytest.mark.long_after_the_first
@pytest.mark.parametrize("seed", SEEDS)
def test_records_that_contradict_the_plan_and_each_other_still_give_a_day(tmp_path, seed):
    centre = busy_centre(tmp_path, seed)
    dice, done, centre.keeps_to_the_plan = centre.dice, set(), False
    due = [row["visit_id"] for row in centre.patients]
    centre.plan()
    for now_s in sorted(dice.sample(range(at_s("07:00"), at_s("17:00")), 6)):
        for visit in dice.sample(due, 2):
            start_s = dice.randrange(at_s("07:00"), now_s + 600)
            start, end = (
                dice.choice([None, hms(s)]) for s in (start_s, start_s + dice.randrange(5400))
            )
            centre.record("done", visit, start, end, by=dice.choice([None, None, "C1", "C5"]))
            done.add(visit)
        asked = dice.choice([{}, {"absent": ["C2"], "since": hms(now_s - 3600)}, {"back": ["C2"]}])
        plan = centre.replan(hms(now_s), **asked)
        outcomes = {visit: stop["outcome"] for (visit, _), stop in stops(plan).items()}
        others = [
            (v["visit_id"], v.get("outcome")) for v in (*plan["off_route"], *plan["unassigned"])
        ]
        assert sorted(visit for visit, _ in (*outcomes.items(), *others)) == sorted(due)
        assert {v for v, outcome in (*outcomes.items(), *others) if outcome == "done"} == done
        for route in plan["routes"]:
            times = [step[end] for step in route["steps"] for end in ("start", "end")]
            assert times == sorted(times)
        assert stops(centre.replan(hms(now_s))).keys() >= stops(plan).keys() & {
            k for k in stops(plan) if k[0] in done
        }
