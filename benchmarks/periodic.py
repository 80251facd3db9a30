"""Cordeau's periodic instances through `hhc-planner solve`, against the best known distances.

The table goes to stdout as Markdown. The exit code is 1 if a target is missed.
"""

import csv
import json
import math
import subprocess
import sys
from pathlib import Path
from statistics import mean

from .data_folder import parser_with_data
from .solver_runs import Verdict, print_table, print_verdicts

Row = dict[str, str]


def distance(path: Path, *flags: str) -> float:
    """Infinite unless the checker accepts every day, and every customer is served."""
    command = [sys.executable, "-m", "jobs", "solve", str(path), "--json", *flags]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if run.returncode:
        print(f"{path.stem}: exit {run.returncode}. {run.stderr.strip()[-200:]}", file=sys.stderr)
        return math.inf
    return float(json.loads(run.stdout)["travel"])


def against_best_known(rows: list[Row], paths: list[Path], seed: int) -> Verdict:
    found = [distance(path, "--time-limit=20", "--workers=1", f"--seed={seed}") for path in paths]
    gaps = [ours / float(row["best_known"]) - 1 for ours, row in zip(found, rows, strict=True)]
    columns = ("instance", "customers", "days", "best_known")
    print_table(
        "Periodic, 20 s on one core",
        ["Instance", "Customers", "Days", "Best known", "Ours", "Difference"],
        (
            [*(row[name] for name in columns), f"{ours:.2f}", f"{gap:+.2%}"]
            for row, ours, gap in zip(rows, found, gaps, strict=True)
        ),
    )
    return Verdict("20 s", "mean within 0.4%", f"{mean(gaps):+.2%}", mean(gaps) <= 0.004)


def second_core(rows: list[Row], paths: list[Path], seed: int) -> Verdict:
    one, two = (
        mean(
            distance(path, *flags, f"--seed={seed}") / float(row["best_known"]) - 1
            for row, path in zip(rows, paths, strict=True)
        )
        for flags in (("--time-limit=18", "--workers=1"), ("--time-limit=10", "--workers=2"))
    )
    measured = f"{two:+.2%} against {one:+.2%}"
    return Verdict("Two cores, 10 s", "as good as one in 18 s", measured, two <= one)


SETS = {"distances": against_best_known, "workers": second_core}


def main() -> int:
    parser = parser_with_data(__doc__)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    with (given.data.periodic / "published.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    paths = [given.data.periodic / f"{row['instance']}.txt" for row in rows]
    distance(paths[0], "--iterations=5000")  # compiles the search
    return print_verdicts([SETS[name](rows, paths, given.seed) for name in given.sets])


if __name__ == "__main__":
    sys.exit(main())
