"""Seeded random days, each with a random mix of the features asked for."""

import random
from dataclasses import replace

import numpy as np

from hhc_planner import Base, Break, Busy, Caregiver, Link, Problem, Rules, Traffic, Visit
from hhc_planner._problem import Restriction

OBJECTIVES = ("completion", "last-visit", "travel")
HOUR = 3600
SKILLS = ("injection", "wound")

AWKWARD_NUMBERS = frozenset({"non_metric", "fractional", "instant"})
BASIC_RULES = frozenset(
    {"capacity", "shifts", "buffer", "skills", "named", "max_visits", "homes", "under_way"}
)
HARD_RULES = BASIC_RULES | {"breaks", "pairs", "same_patient", "priorities"}
SOFT_RULES = frozenset({"continuity", "promises", "balance", "spread_work"})
ROSTER_RULES = frozenset({"busy", "split_shifts", "vehicles", "overtime"})
TIMING_RULES = frozenset({"links", "windows", "late"})
REPLAN_RULES = frozenset({"restrictions", "retime", "flexible", "left_out"})
EVERY_RULE = AWKWARD_NUMBERS | HARD_RULES | SOFT_RULES | {"traffic"}
EVERY_RULE |= ROSTER_RULES | TIMING_RULES | REPLAN_RULES


def tiny_day(seed, visits, caregivers, features):
    """A random day that the oracle can judge: in traffic, driving itself has no price."""
    problem = random_day(seed, visits, caregivers, features)
    if problem.traffic is None:
        return problem
    objective = problem.objective.replace("travel", "completion")
    return replace(problem, objective=objective, rules=replace(problem.rules, balance=0))


def random_day(seed, visits, caregivers, features=frozenset(), objective=None, share=0.6):
    """A day with about `share` of the features. Without `objective`, the seed picks one."""
    dice = _Dice(seed, features, share)
    people = [dice.caregiver(f"C{number}") for number in range(caregivers)]
    ids = [person.caregiver_id for person in people]
    due, places = dice.visits(visits, ids)
    problem = Problem(
        visits=due,
        caregivers=people,
        travel_s=dice.matrix(1 + visits + caregivers),
        visit_places=places,
        bases=[dice.base(1 + visits + number) for number in range(caregivers)],
        objective=objective or OBJECTIVES[seed % 3],
        rules=dice.rules(),
        traffic=dice.traffic() if "traffic" in dice.features else None,
        familiar=dice.ties("continuity", due, ids),
        promised=dice.ties("promises", due, ids),
        promised_starts_s={v.visit_id: dice.start(v) for v in due if dice.has("retime", 0.6)},
        _restrictions={
            v.visit_id: dice.restriction(v, ids) for v in due if dice.has("restrictions", 0.3)
        },
        flexible=frozenset(v.visit_id for v in due if dice.has("flexible", 0.4)),
        times_left_out={v.visit_id: dice.randint(1, 3) for v in due if dice.has("left_out", 0.4)},
    )
    if dice.has("vehicles"):
        return replace(problem, travel_by_vehicle={"bike": dice.matrix(len(problem.travel_s))})
    return problem


class _Dice(random.Random):
    def __init__(self, seed, features, share):
        super().__init__(seed)
        self.features = {feature for feature in sorted(features) if self.random() < share}

    def has(self, feature, chance=1.0):
        return feature in self.features and self.random() < chance

    def time(self, low_s, high_s):
        """Round figures, unless fractional, so that limits are often met exactly."""
        time_s = self.uniform(low_s, high_s)
        return time_s if self.has("fractional") else 300 * round(time_s / 300)

    def some(self, options, most):
        return frozenset(self.sample(options, self.randint(1, min(most, len(options)))))

    def caregiver(self, caregiver_id):
        start_s, end_s = 8 * HOUR, 16 * HOUR
        if self.has("shifts", 0.6):
            start_s = self.time(6 * HOUR, 12 * HOUR)
            end_s = start_s + self.time(HOUR, 8 * HOUR)
        return Caregiver(
            caregiver_id=caregiver_id,
            shift_start_s=start_s,
            shift_end_s=end_s,
            skills=self.some(SKILLS, 2) if self.has("skills", 0.7) else frozenset(),
            capacity=self.choice([4, 6, 6, 20]) if self.has("capacity") else float("inf"),
            max_visits=self.choice([0, 1, 2, 2, 3, 6]) if self.has("max_visits", 0.5) else None,
            rest=self.rest(start_s, end_s) if self.has("breaks", 0.8) else None,
            vehicle="bike" if self.has("vehicles", 0.5) else None,
            busy=self.busy(start_s, end_s),
        )

    def busy(self, shift_start_s, shift_end_s):
        """In order and apart. Some touch each other, or an end of the shift."""
        kinds = [kind for kind in ("busy", "split_shifts", "busy") if self.has(kind, 0.4)]
        times, free_s = [], shift_start_s
        for kind in kinds:
            start_s = free_s + self.time(0, self.choice([0, 2 * HOUR, 4 * HOUR, 7 * HOUR]))
            free_s = min(start_s + self.time(600, 2 * HOUR), shift_end_s)
            if start_s < free_s:
                times.append(Busy(start_s=start_s, end_s=free_s, off_duty=kind == "split_shifts"))
        return tuple(times)

    def window(self, first_s, last_s, widths_s):
        earliest_s, width_s = self.time(first_s, last_s), self.time(0, self.choice(widths_s))
        if not width_s:  # the search rounds inwards, so a fixed time has to be a round one
            earliest_s = round(earliest_s)
        return {"earliest_s": earliest_s, "latest_s": earliest_s + width_s}

    def rest(self, shift_start_s, shift_end_s):
        window = self.window(shift_start_s - 600, shift_end_s - 1200, [0, 2 * HOUR, 2 * HOUR])
        return Break(duration_s=self.time(900, HOUR), **window)

    def visits(self, count, caregiver_ids):
        due, places = [], []
        for number in range(count):
            visit, place = self.visit(number, caregiver_ids), number + 1
            if due and self.has("same_patient", 0.3):
                earlier = self.randrange(len(due))
                visit, place = replace(visit, patient_id=due[earlier].patient_id), places[earlier]
            elif due and self.has("instant", 0.4):
                place = self.choice(places)  # another patient under the same roof
            if self.has("windows", 0.4):
                visit = self.with_windows(visit)
            if self.has("late", 0.3):
                visit = replace(visit, late_s=self.time(0, 2 * HOUR))
            if due and self.has("links", 0.4):
                earlier = self.randrange(len(due))
                visit = replace(visit, link=self.link(due[earlier].visit_id))
                if self.random() < 0.6:
                    visit, place = (
                        replace(visit, patient_id=due[earlier].patient_id),
                        places[earlier],
                    )
            due.append(visit)
            places.append(place)
        return due, places

    def visit(self, number, caregiver_ids):
        window = self.window(7.5 * HOUR, 14 * HOUR, [0, HOUR, 3 * HOUR, 8 * HOUR])
        named = [*caregiver_ids, "off-duty"]
        return Visit(
            visit_id=f"V{number}",
            patient_id=f"P{number}",
            duration_s=0 if self.has("instant", 0.6) else self.time(600, 1.5 * HOUR),
            demand=self.choice([0, 0.1, 1, 2, 3, 5]) if self.has("capacity") else 0,
            skills=self.some(SKILLS, 2) if self.has("skills", 0.3) else frozenset(),
            priority=self.randint(1, 3) if self.has("priorities") else 3,
            staff=2 if self.has("pairs", 0.3) else 1,
            caregiver=self.choice(named) if self.has("named", 0.15) else None,
            excluded_caregivers=self.some(named, 2) if self.has("named", 0.2) else frozenset(),
            **(window if self.random() < 0.75 else {}),
        )

    def with_windows(self, visit):
        windows = [self.window(7.5 * HOUR, 10 * HOUR, [0, HOUR])]
        for _ in range(self.randint(1, 2)):
            closed_s = windows[-1]["latest_s"]
            windows.append(self.window(closed_s + 600, closed_s + 3 * HOUR, [0, HOUR, 2 * HOUR]))
        hull = {"earliest_s": windows[0]["earliest_s"], "latest_s": windows[-1]["latest_s"]}
        return replace(visit, windows=[tuple(window.values()) for window in windows], **hull)

    def link(self, after):
        least_s, most_s = self.window(0, 4 * HOUR, [0, HOUR, 3 * HOUR]).values()
        gaps_s = [(None, None), (0, 0), (least_s, None), (None, most_s), (least_s, most_s)]
        gap_s, gap_max_s = self.choice(gaps_s)
        return Link(
            after=after if self.random() < 0.95 else "not-today",
            gap_s=gap_s,
            gap_max_s=gap_max_s,
            same_caregiver=self.choice([None, None, True, False]),
        )

    def start(self, visit):
        """A round time, mostly within the visit's window."""
        first_s, last_s = max(visit.earliest_s, 8 * HOUR), min(visit.latest_s, 15 * HOUR)
        return 300 * round(self.uniform(first_s, last_s) / 300)

    def restriction(self, visit, caregiver_ids):
        start_s, who = self.start(visit), self.some([*caregiver_ids, "off-duty"], visit.staff)
        terms = [
            {"earliest_s": start_s},
            {"latest_s": start_s},
            {"earliest_s": start_s, "latest_s": start_s},
            {"caregivers": who},
            {"excluded_caregivers": who},
        ]
        return Restriction(pinned=self.random() < 0.5, **self.choice(terms))

    def matrix(self, size):
        generator = np.random.default_rng(self.getrandbits(32))
        points = generator.uniform(0, 1800, (size, 2))
        travel_s = np.linalg.norm(points[:, None] - points, axis=2)
        if self.has("non_metric"):
            travel_s *= generator.choice([0, 0.3, 1, 1, 2, 8], (size, size))
        return travel_s if self.has("fractional") else 60 * np.ceil(travel_s / 60)

    def base(self, own_place):
        home = own_place if self.has("homes", 0.6) else 0
        if self.has("under_way", 0.4):
            return Base(self.randint(0, own_place), home, under_way=True)
        return Base(home, home)

    def rules(self):
        return Rules(
            buffer_s=self.time(200, 900) if self.has("buffer") else 0,
            continuity_s=self.time(300, 2 * HOUR) if self.has("continuity") else 0,
            balance=self.choice([0.1, 0.5, 2]) if self.has("balance") else 0,
            spread_work=self.has("spread_work", 0.5),
            move_s=self.time(300, 2 * HOUR) if self.has("promises") else 0,
            retime_s=self.time(300, 2 * HOUR) if self.has("retime") else 0,
            late_s=self.time(0, HOUR) if self.has("late", 0.7) else 0,
            overtime_s=self.time(300, 2 * HOUR) if self.has("overtime") else 0,
        )

    def traffic(self):
        starts_s = (0, *sorted({self.time(6 * HOUR, 18 * HOUR) for _ in range(6)}))
        factors = tuple(self.uniform(0.8, 2.2) for _ in starts_s)
        return Traffic(starts_s=starts_s, factors=factors, parking_s=self.choice([0, 120, 600]))

    def ties(self, feature, visits, caregiver_ids):
        named = [*caregiver_ids, "off-duty"]
        return {v.visit_id: self.some(named, 2) for v in visits if self.has(feature, 0.7)}
