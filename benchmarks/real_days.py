"""Days as a centre has them, at the default budget, against long runs of another checkout.

Each day is the demo's, so it has breaks, traffic, `on_time`, skills, two kinds of vehicle, a
meeting, two-person visits and linked ones. A route has about eight visits.
"""

import argparse
import datetime as dt
import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import tomlkit

from hhc_planner import Problem, solve
from jobs.commands.flags import SolverFlags, configured
from jobs.planning.preparing import prepare_day
from jobs.planning.requests import Requests
from jobs.starter import encoded
from jobs.starter.demo import write_demo
from jobs.starter.invented import as_csv, invent_patients

from .solver_runs import Verdict, checked_value, print_table, print_verdicts

WEDNESDAY = dt.date(2031, 3, 5)  # the day of the demo's meeting
# Each number of visits gives other people. The search was tuned on other numbers than these.
SIZES = (80, 200, 400)
LONG_RUN_S, LONG_RUNS = 120, 3
# The hours that `--against` found for release 0.2.0, which spare others those 18 minutes.
_BEST_LONG_RUN_H = {80: 64.785, 200: 148.350, 400: 302.071}
_LIMIT = 0.003


@contextmanager
def _centre(visits: int) -> Iterator[Path]:
    """The config of a demo that has all of its visits on `WEDNESDAY`."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_demo(folder, visits)
        patients = as_csv(invent_patients(visits, WEDNESDAY))
        (folder / "patients.csv").write_bytes(encoded("patients.csv", patients))
        config = tomlkit.parse((folder / "config.toml").read_bytes())
        del config["phones"]  # The checkout that is compared may be older than that section.
        (folder / "config.toml").write_text(tomlkit.dumps(config), encoding="utf-8")
        yield folder / "config.toml"


def real_day(visits: int) -> Problem:
    """The problem that `plan` would solve."""
    with _centre(visits) as path:
        config = configured(path, None, SolverFlags())
        return prepare_day(config, WEDNESDAY, None, None, 0, Requests()).cut.remainder


def long_run_h(checkout: Path, visits: int, seed: int) -> float:
    """The completion time that the `plan` command of `checkout` reaches in a long run."""
    with _centre(visits) as path:
        flags = f"--date={WEDNESDAY}", f"--time-limit={LONG_RUN_S}", f"--seed={seed}", "--workers=1"
        command = [sys.executable, "-m", "jobs", "plan", f"--config={path}", *flags]
        subprocess.run(command, cwd=checkout, capture_output=True, check=True)
        plan = json.loads((path.parent / "plans" / str(WEDNESDAY) / "plan.json").read_bytes())
    return float(plan["totals"]["completion_min"]) / 60


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="make the long runs anew")
    parser.add_argument("--seeds", type=int, default=5)
    options, rows, verdicts = parser.parse_args(), [], []
    for visits in SIZES:
        problem, long_h = real_day(visits), _BEST_LONG_RUN_H[visits]
        if options.against:
            long_h = min(long_run_h(options.against, visits, seed) for seed in range(LONG_RUNS))
        plans = [solve(problem, seed=seed, workers=1) for seed in range(options.seeds)]
        hours = [checked_value(problem, plan) / 3600 for plan in plans]
        gap = fmean(hours) / long_h - 1
        figures = (f"{one:.2f} h" for one in (fmean(hours), min(hours), max(hours), long_h))
        routes = fmean(sum(map(bool, plan.routes)) for plan in plans)
        rows.append(
            [visits, f"{plans[0].elapsed_s:.0f} s", f"{routes:.0f}", *figures, f"{gap:+.2%}"]
        )
        target = f"mean within {_LIMIT:.1%} of the best long run"
        verdicts.append(Verdict(f"{visits} visits", target, f"{gap:+.2%}", gap <= _LIMIT))
    header = [
        "Visits",
        "Budget",
        "Routes",
        "Mean",
        "Best",
        "Worst",
        "Best long run",
        "Mean above it",
    ]
    print_table(f"Real days, {options.seeds} seeds", header, rows)
    return print_verdicts(verdicts)


if __name__ == "__main__":
    sys.exit(main())
