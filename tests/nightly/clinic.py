"""A tiny centre of invented patients, and ways to run it at any time."""

import datetime as dt
import os
import subprocess
import sys
import time
from pathlib import Path
from zoneinfo import ZoneInfo

import time_machine

from jobs.config import load_config
from jobs.nightly.centre import Centre, Shared
from jobs.nightly.task import perform
from jobs.planning.pipeline import plan_day
from jobs.storage.history import RunHistory
from jobs.storage.layout import log_file
from jobs.storage.plan_file import read_plan
from tests.support import run_cli

FRI, SAT, SUN, MON, TUE = (dt.date(2027, 1, day) for day in range(8, 13))
WEEKDAYS_ONLY = 'working_days = ["Mon", "Tue", "Wed", "Thu", "Fri"]'
PRIVATE = ("Somsri", "Boonmee", "Kanya", "18.79", "98.98")
HEADER = "patient_id,name,lat,lon,duration_min,date,skills\n"
TWO_PATIENTS = "P1,Somsri,18.7911,98.9811,30,,\nP2,Boonmee,18.7922,98.9822,30,,\n"
MATRIX = """id,centre,P1,P2,P3
centre,0,300,400,500
P1,300,0,200,300
P2,400,200,0,200
P3,500,300,200,0
"""
CONFIG = """timezone = "{zone}"
[centre]
name = "Test centre"
lat = 18.7897
lon = 98.974
[travel]
matrix_file = "matrix.csv"
[cache]
dir = "cache"
[solver]
iterations = 5
workers = 1
[rules]
{rules}
[output]
{output}
[nightly]
{nightly}
"""


class Clinic:
    def __init__(self, folder, **settings):
        self.folder, self.out, self.config_path = folder, folder / "plans", folder / "config.toml"
        folder.mkdir(exist_ok=True)
        self.write("matrix.csv", MATRIX)
        self.write("patients.csv", HEADER + TWO_PATIENTS)
        self.write("caregivers.csv", "caregiver_id\nC1\nC2\n")
        self.configure(**settings)
        self.restart()

    def configure(self, zone="Asia/Bangkok", rules="", output="", nightly=""):
        self.zone = ZoneInfo(zone)
        text = CONFIG.format(zone=zone, rules=rules, output=output, nightly=nightly)
        self.write("config.toml", text)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        os.utime(self.folder / name, (time.time(), time.time()))  # by the shifted clock

    def add_patient(self, date="", skills="", duration="30"):
        row = f"P3,Kanya,18.7933,98.9833,{duration},{date},{skills}\n"
        self.write("patients.csv", HEADER + TWO_PATIENTS + row)

    def spoil_table(self):
        self.write("patients.csv", HEADER + "P1,Somsri,Somsri,98.9811,Boonmee,,\n" * 3)

    def restart(self, runner=lambda task, stop: perform(task)):
        """Begin anew, as after a reboot. By default, runs are made in this process."""
        self.centre = Centre(self.config_path, Shared(runner=runner))

    def moment(self, day, clock):
        return dt.datetime.combine(day, dt.time.fromisoformat(clock), self.zone)

    def at(self, day, clock):
        return time_machine.travel(self.moment(day, clock).timestamp(), tick=False)

    def round(self, day, clock):
        """One round of the nightly job, as (day, outcome or cause of failure) for each run."""
        with self.at(day, clock):
            runs = self.centre.catch_up(self.centre.read_config())
        return [(run.day, run.cause or run.outcome) for run in runs]

    def plan_by_hand(self, day):
        return plan_day(self.config, day)

    def environment(self, day, clock):
        shift_s = self.moment(day, clock).timestamp() - time.time()
        paths = [str(Path(__file__).with_name("other_time")), os.environ.get("PYTHONPATH")]
        return {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "CLOCK_SHIFT_S": str(shift_s)}

    def run(self, day, clock, *args, env=None):
        env = self.environment(day, clock) | (env or {})
        return run_cli(*args, "--config", self.config_path, env=env)

    def start(self, day, clock, *args, env=None):
        return subprocess.Popen(
            [sys.executable, "-m", "jobs", *args, "--config", self.config_path],
            env=os.environ | self.environment(day, clock) | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    @property
    def config(self):
        return load_config(self.config_path)

    @property
    def runs(self):
        return RunHistory(self.out).recent(1000)[::-1]

    @property
    def log(self):
        path = log_file(self.out)
        return path.read_text(encoding="utf-8") if path.exists() else ""

    @property
    def days(self):
        return sorted(dt.date.fromisoformat(path.name) for path in self.out.glob("????-??-??"))

    def plan_file(self, day):
        return self.out / day.isoformat() / "plan.json"

    def plan(self, day):
        return read_plan(self.plan_file(day))


def contents(folder):
    """Every file under a folder, by relative path."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def wait_until(condition, timeout_s=240):
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
