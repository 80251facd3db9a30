"""What learning adds to a night, with a year of records for 400 visits a day.

One day is planned, and stands for every day of the year, weekends included. Each day has its own
simulated records. The night is then timed in a new process, with and without `learn_times`. Both
find all but the last day's records in the cache, as the nights before leave it under either
setting. A third run has lost the cache, and reads eight weeks of plans.
"""

import argparse
import datetime as dt
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from .learning import CENTRES, Project
from .simulated_centre import FIRST_MONDAY, SimulatedCentre
from .solver_runs import Verdict, print_table, print_verdicts

NIGHT = FIRST_MONDAY + dt.timedelta(weeks=52)
LIMIT_S = 2
_THE_NIGHT = f"""
import time_machine, jobs.cli
time_machine.travel("{NIGHT - dt.timedelta(1)}T22:00+07:00").start()
jobs.cli.main()
"""


def a_recorded_year(folder: Path) -> None:
    design = CENTRES["first"]
    design = replace(design, orders=400, shares=(1, 0, 0), vehicles=[*design.vehicles] * 5)
    centre = SimulatedCentre(design)
    project = Project(folder, centre, learns=False, iterations=100)
    rounds, plans = project.plan(FIRST_MONDAY).rounds, folder / "plans"
    text = (plans / str(FIRST_MONDAY) / "plan.json").read_text("utf-8")
    days = [FIRST_MONDAY + dt.timedelta(n) for n in range((NIGHT - FIRST_MONDAY).days)]
    for day in days[1:]:
        (plans / str(day)).mkdir()
        (plans / str(day) / "plan.json").write_text(text.replace(str(days[0]), str(day)), "utf-8")
    for first in range(0, len(days), 28):
        project.record({day: centre.records(day, rounds) for day in days[first : first + 28]})
    project.plan(NIGHT)  # This archives the year, as its nights would have.


def night_cpu_s(folder: Path, learns: bool, cached_days: slice) -> float:
    config = (folder / "config.toml").read_text("utf-8")
    config = config.replace("learn_times = false", f"learn_times = {str(learns).lower()}")
    (path := folder / "night.toml").write_text(config, "utf-8")
    shutil.rmtree(folder / "plans" / str(NIGHT))
    cache = sorted(folder.glob("plans/.hhc-planner/recorded-times/*"))
    for file in {*cache} - {*cache[cached_days]}:
        file.unlink()
    before = psutil.Process().cpu_times()
    words = "plan", "--date", str(NIGHT), "--config", str(path)
    subprocess.run([sys.executable, "-c", _THE_NIGHT, *words], check=True, capture_output=True)
    after = psutil.Process().cpu_times()
    return sum(after[2:4]) - sum(before[2:4])  # The children's user and system time.


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="keep the year there, for the next run")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        if not (folder / "plans").exists():
            a_recorded_year(folder)
        nights = (True, slice(0)), (True, slice(-1)), (False, slice(-1))
        runs = [[night_cpu_s(folder, *night) for night in nights] for _ in range(options.runs)]
    uncached_s, with_s, without_s = map(min, zip(*runs, strict=True))
    seconds = [f"{cpu_s:.1f} s" for cpu_s in (without_s, with_s, uncached_s)]
    print_table("CPU time", ["Without learning", "With it", "With it, and no cache"], [seconds])
    added_s = with_s - without_s
    target = f"a night takes under {LIMIT_S} s more"
    return print_verdicts([Verdict("A year", target, f"{added_s:.2f} s", added_s < LIMIT_S)])


if __name__ == "__main__":
    sys.exit(main())
