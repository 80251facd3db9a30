"""The home-care instances of Mankowska and of Ceschia, against their published costs."""

import argparse
import csv
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from hhc_planner import read_instance, solve

from .data_folder import parser_with_data
from .solver_runs import Verdict, checked_value, print_table, print_verdicts

_TINY, _SMALL = 25, 130  # patients
_PRINTED_DIGIT = 0.0006  # best.csv has three decimals


class Result(NamedTuple):
    family: str
    patients: int
    cost: float
    best_cost: float

    @property
    def gap(self) -> float:
        return self.cost / self.best_cost - 1

    @property
    def is_matched(self) -> bool:
        return self.cost <= self.best_cost + _PRINTED_DIGIT


def run(folder: Path, row: dict[str, str], options: argparse.Namespace) -> Result:
    problem, patients = read_instance(folder / row["file"]), int(row["patients"])
    budget_s = (30 if patients <= _SMALL else 120) * options.scale
    solution = solve(problem, time_limit_s=budget_s, seed=options.seed, workers=1)
    cost = checked_value(problem, solution) / 3
    print(f"{row['file']}: {cost:.3f}, published {row['best_cost']}", file=sys.stderr)
    return Result(Path(row["file"]).parent.name.title(), patients, cost, float(row["best_cost"]))


def groups(results: Sequence[Result]) -> dict[str, list[Result]]:
    sizes = {"up to 25": (0, _TINY), "26 to 130": (_TINY, _SMALL), "over 130": (_SMALL, 10**6)}
    found = {
        f"{family}, {size}": [r for r in results if r.family == family and low < r.patients <= high]
        for family in dict.fromkeys(result.family for result in results)
        for size, (low, high) in sizes.items()
    }
    return {name: own for name, own in found.items() if own}


def verdicts(results: Sequence[Result]) -> Iterator[Verdict]:
    if tiny := [result.is_matched for result in results if result.patients <= _TINY]:
        yield Verdict("Up to 25", "the published cost", f"{sum(tiny)} of {len(tiny)}", all(tiny))
    for subject, is_small, limit in (("Up to 130", True, 0.01), ("Over 130", False, 0.03)):
        if gaps := [result.gap for result in results if (result.patients <= _SMALL) == is_small]:
            gap = fmean(gaps)
            yield Verdict(subject, f"mean within {limit:.0%}", f"{gap:+.2%}", gap <= limit)
    worst = max(result.gap for result in results)
    yield Verdict("Every instance", "at most 1% over", f"{worst:+.2%}", worst <= 0.01)


def main() -> int:
    parser = parser_with_data(__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--scale", type=float, default=1, help="multiplies 30 s and 120 s")
    parser.add_argument("--patients", type=int, nargs=2, default=(0, 10**6), metavar="N")
    parser.add_argument("--jobs", type=int, default=1, help="instances at once, a core for each")
    parser.add_argument("--only", nargs="+", default=[""], help="ends of names, such as _75_2")
    options = parser.parse_args()
    folder, (fewest, most) = options.data.home_care, options.patients
    with (folder / "best.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if fewest <= int(row["patients"]) <= most]
    rows = [row for row in rows if Path(row["file"]).stem.endswith(tuple(options.only))]
    solve(read_instance(folder / rows[0]["file"]), iterations=1)  # compiles
    with ThreadPoolExecutor(options.jobs) as pool:
        results = list(pool.map(lambda row: run(folder, row, options), rows))
    print_table(
        f"Cost against the published one, at {30 * options.scale:g} s or {120 * options.scale:g} s",
        ["Set, patients", "Instances", "Mean", "Worst", "Equal or lower"],
        [
            [
                name,
                len(own),
                f"{fmean(result.gap for result in own):+.2%}",
                f"{max(result.gap for result in own):+.2%}",
                sum(result.is_matched for result in own),
            ]
            for name, own in groups(results).items()
        ],
    )
    return print_verdicts(list(verdicts(results)))


if __name__ == "__main__":
    sys.exit(main())
