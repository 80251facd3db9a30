"""The default search: how far seeds differ, the pace under each rule, VROOM, a second worker."""

import datetime as dt
import random
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from hhc_planner import Break, Problem, Rules, Traffic, read_instance, solve
from jobs.commands.flags import SolverFlags, configured
from jobs.planning.preparing import prepare_day
from jobs.planning.requests import Requests

from .data_folder import DataFolder, parser_with_data
from .solver_runs import Verdict, checked_value, print_table, print_verdicts
from .vroom_peer import solve_vroom, with_roster_rules

_HOUR_S = 3600


def day_400(data: DataFolder) -> Problem:
    return read_instance(data.days / "day-400" / "day.vrp")


def day_4000(data: DataFolder) -> Problem:
    """The problem that `plan` would solve."""
    with TemporaryDirectory() as out:
        config = configured(data.days / "day-4000" / "config.toml", Path(out), SolverFlags())
        return prepare_day(config, dt.date(2031, 3, 3), None, None, 0, Requests()).cut.remainder


def shuffled(problem: Problem, seed: int) -> Problem:
    """Another such day: the same windows, with homes and durations dealt out afresh."""
    dice, count = random.Random(seed), len(problem.visits)
    donors = dice.sample(problem.visits, count)
    pairs = zip(problem.visits, donors, strict=True)
    visits = [replace(visit, duration_s=donor.duration_s) for visit, donor in pairs]
    return replace(problem, visits=visits, visit_places=dice.sample(problem.visit_places, count))


def seeds(data: DataFolder, scale: float, jobs: int) -> Iterator[Verdict]:
    rows = []
    for name, problem in (("day-400", day_400(data)), ("shuffled", shuffled(day_400(data), 7))):

        def run(seed: int, problem: Problem = problem) -> tuple[float, int]:
            solution = solve(problem, time_limit_s=5 * scale, seed=seed, workers=1)
            return checked_value(problem, solution) / _HOUR_S, sum(map(bool, solution.routes))

        with ThreadPoolExecutor(jobs) as pool:
            hours, routes = zip(*pool.map(run, range(8)), strict=True)
        apart, used = max(hours) / min(hours) - 1, ", ".join(map(str, sorted(set(routes))))
        rows.append([name, f"{min(hours):.2f} h", f"{max(hours):.2f} h", f"{apart:.2%}", used])
        yield Verdict(name, "8 seeds within 0.4%", f"{apart:.2%}", apart <= 0.004)
    header = ["Day", "Best", "Worst", "Apart", "Caregivers"]
    print_table(f"Eight seeds, {5 * scale:g} s each", header, rows)


def pace(data: DataFolder, scale: float, _: int) -> Iterator[Verdict]:
    plain = day_400(data)
    opening_s = plain.caregivers[0].shift_start_s
    lunch = Break(
        duration_s=2700, earliest_s=opening_s + 3 * _HOUR_S, latest_s=opening_s + 5 * _HOUR_S
    )
    peaks = Traffic(starts_s=(0, opening_s + _HOUR_S), factors=(1.558, 1.487))
    pairs = [replace(v, staff=1 + (number % 10 == 0)) for number, v in enumerate(plain.visits)]
    days = {
        "None": plain,
        "10% two-person visits": replace(plain, visits=pairs),
        "Breaks": replace(plain, caregivers=[replace(p, rest=lunch) for p in plain.caregivers]),
        "Traffic": replace(plain, traffic=peaks),
        "`late_min = 30`": replace(plain, rules=Rules(late_s=1800)),
        "`on_time = 0.9`": replace(plain, rules=Rules(on_time=0.9)),
    }

    def per_s(problem: Problem, seed: int) -> float:
        solution = solve(problem, time_limit_s=1.5 * scale, seed=seed, workers=1)
        return solution.iterations / solution.elapsed_s

    # A shared machine's own pace drifts, so the days take turns and each round has its own shares.
    rounds = [{name: per_s(problem, seed) for name, problem in days.items()} for seed in range(9)]
    shares = {name: median(own[name] / own["None"] for own in rounds) for name in days}
    rows = [
        [name, f"{median(own[name] for own in rounds):,.0f}", f"{share:.0%}"]
        for name, share in shares.items()
    ]
    print_table("Iterations a second on day-400", ["Rule", "Iterations", "Of a plain day"], rows)
    for name, least in (("10% two-person visits", 0.7), ("Breaks", 0.55)):
        share = shares[name]
        yield Verdict(name, f"{least:.0%} of the pace", f"{share:.0%}", share >= least)


def vroom(data: DataFolder, scale: float, _: int) -> Iterator[Verdict]:
    problem = with_roster_rules(day_400(data), seed=0)
    ours = solve(problem, time_limit_s=scale, workers=1)
    ours_s, began = checked_value(problem, ours), time.perf_counter()
    theirs, theirs_s = solve_vroom(problem)
    rows = [
        ["tabu", f"{ours.elapsed_s:.1f} s", f"{ours_s:,.0f} s", len(ours.unassigned)],
        [
            "VROOM",
            f"{time.perf_counter() - began:.1f} s",
            f"{theirs_s:,.0f} s",
            len(theirs.unassigned),
        ],
    ]
    header = ["Solver", "Time", "Travel", "Unassigned"]
    print_table("day-400 with skills, breaks and several windows", header, rows)
    yield Verdict(
        "Against VROOM", "less travel", f"{ours_s / theirs_s - 1:+.1%}", ours_s < theirs_s
    )


def workers(data: DataFolder, scale: float, _: int) -> Iterator[Verdict]:
    problems = {
        "day-4000": (day_4000(data), scale),
        "R1_10_1": (read_instance(data.gehring_homberger / "R1_10_1.vrp"), scale / 4),
    }
    rows = []
    for name, (problem, share) in problems.items():
        one, two = (
            checked_value(problem, solve(problem, time_limit_s=limit_s * share, workers=count))
            for limit_s, count in ((110, 1), (60, 2))
        )
        rows.append([name, f"{one:,.0f} in {110 * share:g} s", f"{two:,.0f} in {60 * share:g} s"])
        yield Verdict(name, "two workers as good as one", f"{two / one - 1:+.2%}", two <= one)
    print_table("Completion time", ["Instance", "One worker", "Two workers"], rows)


SETS: dict[str, Callable[[DataFolder, float, int], Iterator[Verdict]]] = {
    "seeds": seeds,
    "pace": pace,
    "vroom": vroom,
    "workers": workers,
}


def main() -> int:
    parser = parser_with_data(__doc__)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--scale", type=float, default=1, help="multiplies our budgets")
    parser.add_argument("--jobs", type=int, default=1, help="seeds at once, a core for each")
    options = parser.parse_args()
    solve(day_400(options.data), iterations=1)  # compiles
    runs = (SETS[name](options.data, options.scale, options.jobs) for name in options.sets)
    return print_verdicts([verdict for run in runs for verdict in run])


if __name__ == "__main__":
    sys.exit(main())
