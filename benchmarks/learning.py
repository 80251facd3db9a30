"""Whether plans that learn their times come near a plan that knows the truth.

Each simulated day is planned by `plan` and reported by `record --file`, as a centre would. The
searches have iteration budgets, so the figures are the same on a busy machine.
"""

import argparse
import csv
import datetime as dt
import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import chain, product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch
from zoneinfo import ZoneInfo

import numpy as np
import time_machine
from typer.testing import CliRunner

import hhc_planner as hhc
from hhc_planner._punctuality import simulate
from jobs.cli import app

from .simulated_centre import (
    BREAK,
    BREAK_CLOSES,
    BREAK_MIN,
    BREAK_OPENS,
    CENTRE,
    FIRST_MONDAY,
    SHIFT,
    Design,
    Record,
    Round,
    SimulatedCentre,
    Truth,
    clock,
)
from .solver_runs import Verdict, print_table, print_verdicts

ITERATIONS, RUNS, ON_TIME = 3000, 2000, 0.9
AT_RISK = 0.97  # a stated chance below this
CONFIG = """
[centre]
lat = 18.79
lon = 98.98
[travel]
matrix_file = "matrix.csv"
parking_min = {parking_min}
[rules]
working_days = "Mon-Fri"
on_time = {on_time}
continuity_min = 0
learn_times = {learns}
[solver]
iterations = {iterations}
workers = 1
[cache]
dir = "cache"
"""

# The estimator's constants were chosen on the first centre. The second is only ever reported.
CENTRES = {
    "first": Design(
        seed=1,
        orders=90,
        shares=(0.4, 0.4, 0.2),
        table_minutes=(15, 20, 30, 30, 45),
        window_minutes=(60, 60, 90, 120, 0),
        radius_km=5,
        vehicles=["car", "car", "motorcycle"] * 5,
        parking_min=3,
        truth=Truth(
            care_factor=1.2,
            unevenness=0.25,
            healing=0.2,
            hours=(0, 9, 15.5),
            factors={"car": (1.5, 1.3, 1.55), "motorcycle": (1.2, 1.1, 1.2)},
            parking_min={"car": 4.5, "motorcycle": 3},
            slow_homes=0.1,
            rain_factors=(1.1, 1.6),
        ),
    ),
    "second": Design(
        seed=2027,
        orders=110,
        shares=(0.3, 0.5, 0.2),
        table_minutes=(10, 15, 20, 40, 60),
        window_minutes=(45, 90, 120, 180),
        radius_km=7,
        vehicles=["motorcycle", "car"] * 10,
        parking_min=2,
        truth=Truth(
            care_factor=1.12,
            unevenness=0.35,
            healing=0.1,
            pace=0.06,
            hours=(0, 10, 13, 15),
            factors={"car": (1.7, 1.4, 1.35, 1.6), "motorcycle": (1.35, 1.3, 1.25, 1.3)},
            parking_min={"car": 5, "motorcycle": 2},
            slow_homes=0.15,
            care_spread=0.3,
            travel_spread=0.2,
            gamma=True,
            rain_factors=(1.2, 1.4),
        ),
    ),
}


def with_bad_records(design: Design) -> Design:
    return replace(design, missing=0.2, wrong=0.1)


def mostly_weekly(design: Design) -> Design:
    return replace(design, orders=round(2.5 * design.orders), shares=(0.03, 0.12, 0.85))


def with_a_true_table(design: Design) -> Design:
    vehicles = set(design.vehicles)
    truth = Truth(
        factors=dict.fromkeys(vehicles, (1,)),
        parking_min=dict.fromkeys(vehicles, design.parking_min),
        gamma=design.truth.gamma,
    )
    return replace(design, truth=truth)


def with_slow_days(design: Design) -> Design:
    return replace(design, truth=replace(design.truth, rain=0.25, day_spread=0.08))


# Each case, with the week in which it is judged.
PLAIN, BAD, WEEKLY, TRUE, SLOW = CASES = (
    "Wrong table",
    "Bad records",
    "Mostly weekly",
    "True table",
    "Slow days",
)
VARIANTS = {
    PLAIN: (replace, 3),
    BAD: (with_bad_records, 3),
    WEEKLY: (mostly_weekly, 7),
    TRUE: (with_a_true_table, 3),
    SLOW: (with_slow_days, 7),
}
PLOTTED_WEEKS = range(1, 7)


class Plan(NamedTuple):
    rounds: Sequence[Round]
    chances: dict[str, float]  # as stated: of each window by patient, and each return by caregiver


class Score(NamedTuple):
    """Of one or more days, each played `RUNS` times."""

    hours: float
    left_out: int
    windows: list[tuple[float, float]]  # the stated and the real chance of each
    returns: list[tuple[float, float]]

    @property
    def on_time(self) -> float:
        """In percent. A visit that is left out is not on time."""
        return 100 * sum(real for _, real in self.windows) / (len(self.windows) + self.left_out)


def together(scores: Iterable[Score]) -> Score:
    hours, left_out, windows, returns = zip(*scores, strict=True)
    return Score(sum(hours), sum(left_out), [*chain(*windows)], [*chain(*returns)])


def score(centre: SimulatedCentre, plans: dict[dt.date, Plan]) -> Score:
    hours, left_out, windows, returns = 0.0, 0, [], []
    for day, plan in plans.items():
        played = centre.play(day, plan.rounds, RUNS)
        left_out += len(set(centre.due(day)) - played.starts.keys())
        for patient, start in played.starts.items():
            if closes := centre.orders[patient].closes:
                windows.append((plan.chances[patient], float(np.mean(start <= closes))))
        for caregiver, back in played.returns.items():
            returns.append((plan.chances[caregiver], float(np.mean(back <= SHIFT[1]))))
            hours += (back.mean() - SHIFT[0]) / 60
    return Score(hours, left_out, windows, returns)


def round_of(caregiver: str, steps: Sequence[tuple[str, float, str | None]]) -> Round:
    """From each step's kind, its start in minutes, and its patient."""
    kinds = [kind for kind, _, _ in steps]
    first, last = kinds.index("drive"), len(kinds) - kinds[::-1].index("drive")
    stops = [patient or BREAK for kind, _, patient in steps[first:last] if kind != "drive"]
    on_arrival = BREAK in stops and kinds[kinds.index("break") - 1] == "drive"
    return Round(caregiver, steps[first][1], stops, on_arrival)


def plan_with_the_truth(centre: SimulatedCentre, day: dt.date) -> Plan:
    """With every true mean and spread, as nearly as a `Problem` can hold them."""
    truth, due = centre.truth, centre.due(day)
    rows = [centre.places[place] for place in (CENTRE, *due)]
    # A problem has one traffic for all vehicles, and slows all of a leg but one parking time.
    hourly = np.searchsorted(truth.hours, np.arange(8.25, 16, 0.5), side="right") - 1
    means = {name: np.array(own)[hourly].mean() for name, own in truth.factors.items()}
    by_part = np.mean([np.array(truth.factors[v]) / means[v] for v in centre.vehicles.values()], 0)
    matrices = {}
    for vehicle, mean in means.items():
        minutes = centre.road_min * mean + truth.parking_min[vehicle] + centre.extra_min
        np.fill_diagonal(minutes, 0)
        matrices[vehicle] = np.rint(60 * minutes[np.ix_(rows, rows)])
    care_days, travel_days = centre.day_factors(np.random.default_rng(0), 100_000)
    rest = hhc.Break(
        duration_s=60 * BREAK_MIN,
        earliest_s=60 * BREAK_OPENS,
        latest_s=60 * (BREAK_CLOSES - BREAK_MIN),  # The table gives its end, and `Break` its start.
    )
    problem = hhc.Problem(
        visits=[
            hhc.Visit(
                visit_id=patient,
                patient_id=patient,
                duration_s=round(60 * centre.care_min(patient, day)),
                earliest_s=60 * centre.orders[patient].opens,
                latest_s=60 * (centre.orders[patient].closes or 24 * 60),
            )
            for patient in due
        ],
        caregivers=[
            hhc.Caregiver(
                caregiver_id=caregiver,
                shift_start_s=60 * SHIFT[0],
                shift_end_s=60 * SHIFT[1],
                rest=rest,
                vehicle=vehicle,
            )
            for caregiver, vehicle in centre.vehicles.items()
        ],
        travel_s=matrices.pop("car"),
        travel_by_vehicle=matrices,
        traffic=hhc.Traffic(
            starts_s=tuple(3600 * hour for hour in truth.hours),
            factors=tuple(by_part.tolist()),
            parking_s=60 * min(truth.parking_min.values()),
        ),
        rules=hhc.Rules(
            on_time=ON_TIME,
            care_spread=truth.care_spread,
            travel_spread=truth.travel_spread,
            _care_day_spread=float(np.hypot(care_days.std(), truth.pace)),
            _travel_day_spread=float(travel_days.std()),
        ),
    )
    timetable = hhc.make_timetable(problem, hhc.solve(problem, iterations=ITERATIONS, workers=1))
    chances = simulate(problem, timetable)
    rounds = [
        round_of(
            route.caregiver.caregiver_id,
            [(s.kind, s.start_s / 60, s.visit and s.visit.patient_id) for s in route.steps],
        )
        for route in timetable.routes
    ]
    return Plan(rounds, {v: c.on_time for v, c in chances.stops.items()} | dict(chances.routes))


def days_of(week: int) -> list[dt.date]:
    """The working days of a week, counted from 1."""
    return [FIRST_MONDAY + dt.timedelta(7 * (week - 1) + day) for day in range(5)]


class Project:
    """The folder of a simulated centre, and the commands that are run in it."""

    def __init__(
        self, folder: Path, centre: SimulatedCentre, learns: bool, iterations: int = ITERATIONS
    ) -> None:
        self.folder = folder
        folder.mkdir(exist_ok=True)
        centre.write_tables(folder)
        settings = {"on_time": ON_TIME, "learns": str(learns).lower(), "iterations": iterations}
        config = CONFIG.format(parking_min=centre.design.parking_min, **settings)
        (folder / "config.toml").write_text(config, encoding="utf-8")

    def run(self, day: dt.date, hour: int, *words: str) -> None:
        now = dt.datetime.combine(day, dt.time(hour, 59), ZoneInfo("Asia/Bangkok"))
        # Only plan.json is read here, and the pages and maps would take half of the time.
        with time_machine.travel(now), patch("jobs.planning.draft.write_outputs"):
            result = CliRunner().invoke(app, [*words, "--config", str(self.folder / "config.toml")])
        if result.exit_code not in (0, 3):
            raise RuntimeError(result.output) from result.exception

    def plan(self, day: dt.date) -> Plan:
        self.run(day - dt.timedelta(1), 23, "plan", "--date", str(day))
        routes = json.loads((self.folder / "plans" / str(day) / "plan.json").read_bytes())["routes"]
        rounds, chances = [], {}
        for route in routes:
            steps = [(s["kind"], _minutes(s["start"]), s["visit_id"]) for s in route["steps"]]
            rounds.append(round_of(route["caregiver_id"], steps))
            chances[route["caregiver_id"]] = route["on_time_chance"]
            chances |= {stop["visit_id"]: stop["on_time_chance"] for stop in route["stops"]}
        return Plan(rounds, chances)

    def record(self, days: Mapping[dt.date, Sequence[Record]]) -> None:
        path = self.folder / "outcomes.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["date", "visit_id", "outcome", "start", "end"])
            for day, records in days.items():
                for patient, *times in records:
                    writer.writerow([day, patient, "done", *(t and clock(t) for t in times)])
        self.run(max(days), 23, "record", "--file", str(path))


def _minutes(moment: str) -> float:
    time = dt.datetime.fromisoformat(moment)
    return 60 * time.hour + time.minute + time.second / 60


Weeks = dict[str, dict[int, Score]]  # by the kind of plan, and then by week


def live(design: Design, judged: Sequence[int]) -> Weeks:
    """Plans that learn from the first day, beside the two that do not, in the weeks `judged`."""
    centre = SimulatedCentre(design)
    weeks: Weeks = {"Table": {}, "Learning": {}, "Truth": {}}
    with TemporaryDirectory() as scratch:
        learning, table = (Project(Path(scratch, str(b)), centre, b) for b in (True, False))
        by_the_table = [table.plan(day) for day in days_of(1)]  # Every week has the same visits.
        for week in range(1, max(judged) + 1):
            learnt = {}
            for day in days_of(week):
                learnt[day] = learning.plan(day)
                learning.record({day: centre.records(day, learnt[day].rounds)})
            if week in judged:
                weeks["Learning"][week] = score(centre, learnt)
                weeks["Table"][week] = score(centre, dict(zip(learnt, by_the_table, strict=True)))
                known = {day: plan_with_the_truth(centre, day) for day in learnt}
                weeks["Truth"][week] = score(centre, known)
    return weeks


def live_several(design: Design, judged: Sequence[int], draws: int) -> Weeks:
    """One more caregiver on one day is 1% of a week's hours, so several centres are summed."""
    lives = [live(replace(design, seed=design.seed + draw), judged) for draw in range(draws)]
    return {
        kind: {week: together(each[kind][week] for each in lives) for week in judged}
        for kind in lives[0]
    }


def verdicts(subject: str, case: str, scores: Mapping[str, Score]) -> Iterator[Verdict]:
    learning, peer = scores["Learning"], scores["Table" if case == TRUE else "Truth"]
    if case == SLOW:
        at_risk = [pair for pair in (*learning.windows, *learning.returns) if pair[0] < AT_RISK]
        groups = {"windows": learning.windows, "returns": learning.returns, "at risk": at_risk}
        for name, pairs in groups.items():
            stated, real = 100 * np.mean(pairs, axis=0)
            measured = f"{stated:.1f}% stated, {real:.1f}% real"
            yield Verdict(subject, f"{name}: within 3 points", measured, abs(stated - real) <= 3)
        return
    points, percent = {PLAIN: (1.5, 3), TRUE: (1, 1)}.get(case, (3, 3))
    lost, extra = peer.on_time - learning.on_time, 100 * (learning.hours / peer.hours - 1)
    yield Verdict(subject, f"on time within {points} points", f"{-lost:+.1f}", lost < points)
    yield Verdict(subject, f"at most {percent}% more hours", f"{extra:+.1f}%", extra < percent)


def plot(centres: Mapping[str, Weeks], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5), layout="constrained")
    grid = figure.subplots(2, len(centres), sharex=True, sharey="row", squeeze=False)
    styles = {"Table": "C1o-", "Learning": "C0o-", "Truth": "k:"}
    for (shares, hours), (name, weeks) in zip(grid.T, centres.items(), strict=True):
        for kind, scores in weeks.items():
            shares.plot(
                list(scores), [s.on_time for s in scores.values()], styles[kind], label=kind
            )
            extra = [100 * (s.hours / weeks["Truth"][w].hours - 1) for w, s in scores.items()]
            hours.plot(list(scores), extra, styles[kind])
        shares.set_title(f"The {name} centre (simulated)")
        hours.set_xlabel("Week")
    grid[0, 0].set_ylabel("Visits on time (%)")
    grid[1, 0].set_ylabel("Hours against the truth's (%)")
    grid[0, 0].legend(title="The plan knows", loc="center right")
    for axes in grid.flat:
        axes.grid(alpha=0.3)
    figure.savefig(path, dpi=110)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--centres", nargs="+", choices=CENTRES, default=list(CENTRES))
    parser.add_argument("--cases", nargs="+", choices=CASES, default=CASES)
    parser.add_argument("--draws", type=int, default=3, help="centres of each kind")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="the first case, week by week")
    parser.add_argument("--processes", type=int, default=2)
    options = parser.parse_args()
    found, plotted, lives = [], {}, {}
    with ProcessPoolExecutor(options.processes) as pool:
        for name, case in product(options.centres, options.cases):
            variant, week = VARIANTS[case]
            judged = PLOTTED_WEEKS if options.plot and case == PLAIN else [week]
            lives[name, case] = pool.submit(
                live_several, variant(CENTRES[name]), judged, options.draws
            )
    for name in options.centres:
        rows = []
        for case in options.cases:
            weeks, week = lives[name, case].result(), VARIANTS[case][1]
            scores = {kind: own[week] for kind, own in weeks.items()}
            shares = (f"{each.on_time:.1f}%" for each in scores.values())
            hours = (f"{each.hours / options.draws:.1f}" for each in scores.values())
            rows.append([case, week, *shares, *hours, scores["Learning"].left_out])
            found += verdicts(f"{name}: {case}", case, scores)
            plotted |= {name: weeks} if options.plot and case == PLAIN else {}
        columns = [
            f"{figure}: {kind.lower()}" for figure in ("On time", "Hours") for kind in scores
        ]
        print_table(f"The {name} centre", ["Case", "Week", *columns, "Left out"], rows)
    if plotted:
        plot(plotted, options.plot)
    return print_verdicts(found)


if __name__ == "__main__":
    sys.exit(main())
