"""What each part of the default search adds, on each kind of day.

Each run switches off a random third of the parts, and a regression tells their effects apart. So
every run says something of every part, which takes far fewer runs than one part at a time.
"""

import math
from dataclasses import replace
from random import Random

import numpy as np

from hhc_planner import Base, Problem, read_instance
from hhc_planner._solvers.budget import Budget
from hhc_planner._solvers.ruin_recreate import solve_ruin_recreate

from .data_folder import DataFolder, parser_with_data
from .real_days import real_day
from .solver_runs import checked_value, print_table

PARTS = {
    "The paper's greedy start": {"greedy_start": False},
    "The paper's tail removal, with its tabu arcs": {"tail_removal_rate": 0.0},
    "Tail swaps that gain": {"tail_swaps": 0},
    "Forced tail swaps": {"forced_cross_rate": 0.0},
    "The request bank": {"last_bank_share": 0.0},
    "Draining": {"drain_surcharge": 0.0},
    "Emptying a route": {"empty_route_rate": 0.0},
    "Split strings": {"split_rate": 0.0},
    "Handing routes over": {"hand_over_rate": 0.0},
}
_SOLOMON = ("R104", "R110", "R201", "R207", "RC103", "RC108", "RC202", "RC207")
_HOME_CARE = ("50_2", "50_3", "50_5", "75_2", "75_5", "100_4", "100_7")


def from_homes(day: Problem, seed: int) -> Problem:
    """120 of the day's visits, for ten caregivers who set out from their homes at various hours."""
    dice, usual = Random(seed), day.caregivers[0]
    kept = dice.sample(range(len(day.visits)), 120)
    starts_s = [usual.shift_start_s + 3600 * hours for hours in (0, 0, 0, 0, 0, 1, 1, 2, 2, 3)]
    return replace(
        day,
        visits=[day.visits[index] for index in kept],
        visit_places=[day.visit_places[index] for index in kept],
        caregivers=[
            replace(usual, caregiver_id=f"C{number}", shift_start_s=start_s)
            for number, start_s in enumerate(starts_s)
        ],
        bases=[Base(home, home) for home in dice.sample(day.visit_places, len(starts_s))],
    )


def sets(data: DataFolder) -> dict[str, tuple[list[Problem], float, int]]:
    """Each set's days, the seconds of a run, and the number of runs."""
    solomon = [read_instance(data.solomon / f"{name}.txt") for name in _SOLOMON]
    paths = [next(data.home_care.glob(f"mankowska/*_{name}.json")) for name in _HOME_CARE]
    day_400 = read_instance(data.days / "day-400" / "day.vrp")
    return {
        "Solomon": (solomon, 0.5, 64),
        "day-400": ([day_400], 2, 24),
        "From homes": ([from_homes(day_400, seed) for seed in range(4)], 0.4, 80),
        "Real days": ([real_day(90), real_day(150)], 1.2, 44),
        "Home care": (list(map(read_instance, paths)), 0.8, 56),
    }


def effects(days: list[Problem], run_s: float, runs: int) -> list[str]:
    """For each part, how much the objective rises without it, with the standard error."""
    dice, design, values = Random(0), [], []
    for run in range(runs):
        is_off = [dice.random() < 1 / 3 for _ in PARTS]
        changes = {}
        for off, change in zip(is_off, PARTS.values(), strict=True):
            changes |= change if off else {}
        day = days[run % len(days)]
        solution = solve_ruin_recreate(day, Budget(run_s, None, None), run, 1, None, **changes)
        design.append([*is_off, *(day is other for other in days)])
        values.append(math.log(checked_value(day, solution)))
    matrix = np.array(design, float)
    rises, (squares,), *_ = np.linalg.lstsq(matrix, values)
    variances = np.diag(np.linalg.inv(matrix.T @ matrix)) * squares / (runs - len(rises))
    return [f"{rises[n]:+.2%} ± {variances[n] ** 0.5:.2%}" for n in range(len(PARTS))]


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--sets", nargs="+", help="the columns to run; by default all")
    parser.add_argument("--repeats", type=int, default=1, help="multiplies the number of runs")
    options = parser.parse_args()
    columns = {
        name: effects(days, run_s, runs * options.repeats)
        for name, (days, run_s, runs) in sets(options.data).items()
        if name in (options.sets or [name])
    }
    rows = zip(PARTS, *columns.values(), strict=True)
    print_table("Change in the objective without a part", ["Switched off", *columns], rows)


if __name__ == "__main__":
    main()
