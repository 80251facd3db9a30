"""Sixty simulated nights of the nightly job, with a fault in most of them.

    python -m benchmarks.soak [--nights N] [--seed N]

This process is the service, with its clock moved from round to round. Every run is a real child
process that plans invented patients on the schematic city. The soak fails unless each working day
has a valid plan before 08:00, no plan changes once under way, nothing is left in staging, and the
service's memory and open files stay flat.
"""

import argparse
import datetime as dt
import errno
import itertools
import os
import random
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import psutil
import time_machine

from geodata import write_schematic_city
from hhc_planner import InputError
from jobs.nightly.centre import Centre, Shared
from jobs.nightly.child import call_in_child
from jobs.nightly.task import DayTask, perform
from jobs.storage.history import Failure, Run
from jobs.storage.layout import day_folder, history_file
from jobs.storage.plan_file import PLAN_FILE, read_plan
from jobs.storage.publishing import has_leftovers

ZONE = ZoneInfo("Asia/Bangkok")
FIRST_NIGHT = dt.date(2027, 1, 3)  # a Sunday
HANG_DEADLINE_S = 3
ALLOWED_GROWTH = 1.05
CONFIG = """
[centre]
lat = 18.7897
lon = 98.974
[roads]
file = "city.osm"
[cache]
dir = "cache"
[solver]
iterations = 50
workers = 1
[rules]
working_days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"]
[output]
keep_revisions = 2
"""
RUN_FAULTS = ("kill", "disk full", "hang")
FILE_FAULTS = ("bad table", "bad config", "damaged history", "damaged cache", "damaged plan")
FAULTS = ("none", "machine off", "planned early by hand", *RUN_FAULTS, *FILE_FAULTS)


def perform_with_fault(task: DayTask, now_s: float, fault: str, step: int) -> Run | None:
    """The child's work, struck at the given step of publishing."""
    steps = itertools.count()

    def strike(event: str, args: tuple[Any, ...]) -> None:
        if event in ("open", "os.rename") and ".draft" in str(args[0]) and next(steps) == step:
            if fault == "disk full":
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    if fault == "hang":
        time.sleep(3600)
    if fault:
        sys.addaudithook(strike)
    with time_machine.travel(now_s):
        return perform(task)


class Simulation:
    def __init__(self, folder: Path, seed: int) -> None:
        self.folder, self.out, self.dice = folder, folder / "plans", random.Random(seed)
        self.centre = Centre(folder / "config.toml", Shared(runner=self.run_child))
        self.pending_fault = ""
        self.outcomes: Counter[str] = Counter()
        self.patients: set[str] = set()
        self.edited_s = 0.0
        write_schematic_city(folder / "city.osm")
        (folder / "caregivers.csv").write_text("caregiver_id\nC1\nC2\nC3\nC4\nC5\n")
        self.write_inputs()

    def run_child(self, task: DayTask, stop: threading.Event) -> Run | Failure | None:
        fault = ""
        if task.config.rules.calendar().is_open(task.date):
            fault, self.pending_fault = self.pending_fault, ""
        work = partial(perform_with_fault, task, time.time(), fault, self.dice.randrange(30))
        return call_in_child(work, HANG_DEADLINE_S if fault == "hang" else 600, stop)

    def change_patients(self, eve: dt.date) -> None:
        self.edited_s = dt.datetime.combine(eve, dt.time(15), ZONE).timestamp()
        self.patients = {f"P{number}" for number in self.dice.sample(range(30), 20)}
        self.write_inputs()

    def write_inputs(self) -> None:
        rows = ["patient_id,lat,lon,duration_min"]
        for patient in sorted(self.patients):
            home = random.Random(patient)
            rows.append(f"{patient},{home.uniform(18.78, 18.8)},{home.uniform(98.97, 99)},30")
        (self.folder / "patients.csv").write_text("\n".join(rows))
        os.utime(self.folder / "patients.csv", (self.edited_s, self.edited_s))
        (self.folder / "config.toml").write_text(CONFIG)

    def round(self, day: dt.date, clock: str) -> None:
        moment = dt.datetime.combine(day, dt.time.fromisoformat(clock), ZONE)
        with time_machine.travel(moment.timestamp()):
            runs = self.centre.catch_up(self.centre.read_config())
        self.outcomes.update(run.cause or run.outcome for run in runs)

    def night(self, eve: dt.date, fault: str) -> None:
        day = eve + dt.timedelta(days=1)
        if fault == "planned early by hand":
            self.plan_early(eve, day)
        self.change_patients(eve)
        if fault != "machine off":
            self.pending_fault = fault if fault in RUN_FAULTS else ""
            self.spoil_before(fault)
            for clock in ("21:59", "22:00", "22:05"):
                self.round(eve, clock)
        if fault == "damaged plan" and day_folder(self.out, day).exists():
            (day_folder(self.out, day) / PLAN_FILE).write_bytes(self.dice.randbytes(99))
        self.write_inputs()  # someone has mended them
        for clock in ("06:30", "06:35"):
            self.round(day, clock)

    def plan_early(self, eve: dt.date, day: dt.date) -> None:
        config = self.centre.read_config()
        noon = dt.datetime.combine(eve, dt.time(12), ZONE)
        task = DayTask(config, day, Run.begin("plan", day, {}))
        with time_machine.travel(noon.timestamp()):
            self.run_child(task, threading.Event())

    def spoil_before(self, fault: str) -> None:
        victims = {
            "bad table": [self.folder / "patients.csv"],
            "bad config": [self.folder / "config.toml"],
            "damaged history": [history_file(self.out)],
            "damaged cache": list((self.folder / "cache").rglob("*")),
        }
        for path in filter(Path.is_file, victims.get(fault, [])):
            path.write_bytes(self.dice.randbytes(999))

    def published(self, day: dt.date) -> bytes | None:
        """The day's plan.json, if it serves exactly today's patients and has its sheets."""
        folder = day_folder(self.out, day)
        try:
            plan = read_plan(folder / PLAN_FILE)
        except InputError:
            return None
        served = sorted(stop.patient_id for route in plan.routes for stop in route.stops)
        sheets = {path.stem for path in folder.glob("caregivers/*.csv")}
        whole = sheets == {route.caregiver_id for route in plan.routes}
        valid = plan.date == day and served == sorted(self.patients) and whole
        return (folder / PLAN_FILE).read_bytes() if valid else None


def soak(folder: Path, nights: int, seed: int) -> bool:
    simulation, service = Simulation(folder, seed), psutil.Process()
    open_files: Callable[[], int] = getattr(service, "num_fds", None) or service.num_handles
    faults = list(itertools.islice(itertools.cycle(FAULTS), nights))
    simulation.dice.shuffle(faults)
    mornings: dict[dt.date, bytes | None] = {}
    usage = []
    for number, fault in enumerate(faults):
        eve = FIRST_NIGHT + dt.timedelta(days=number)
        day = eve + dt.timedelta(days=1)
        print(f"--- {eve}: {fault}", file=sys.stderr)
        simulation.night(eve, fault)
        if day.weekday() < 6:
            mornings[day] = simulation.published(day)
        usage.append((service.memory_info().rss / 2**20, open_files()))
    valid = {day: plan for day, plan in mornings.items() if plan}
    kept = sum(
        (day_folder(simulation.out, day) / PLAN_FILE).read_bytes() == plan
        for day, plan in valid.items()
    )
    (warm_mb, warm_files), (last_mb, last_files) = usage[nights // 6], usage[-1]
    print(f"Faults: {_tally(Counter(faults))}")
    print(f"Runs: {_tally(simulation.outcomes)}")
    print(f"Working days with a valid plan by 06:35: {len(valid)} of {len(mornings)}")
    print(f"Of those, unchanged at the end: {kept}")
    print(f"Night {nights // 6 + 1}: {warm_mb:.1f} MB, {warm_files} open files")
    print(f"Night {nights}: {last_mb:.1f} MB, {last_files} open files")
    flat = last_mb <= warm_mb * ALLOWED_GROWTH and last_files <= warm_files
    return kept == len(mornings) and flat and not has_leftovers(simulation.out)


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{name} {count}" for name, count in sorted(counts.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description="Simulated nights, with faults injected.")
    parser.add_argument("--nights", type=int, default=60)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="soak-"))
    if not soak(folder, args.nights, args.seed):
        sys.exit(f"FAILED. The files are in {folder}.")
    shutil.rmtree(folder)
    print("Passed.")


if __name__ == "__main__":
    main()
