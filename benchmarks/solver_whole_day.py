"""`hhc-planner plan` as a user runs it: from tables and a map to published files, on all cores."""

import contextlib
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

from jobs.messages.errors import Exit
from jobs.storage.plan_file import PLAN_FILE, TotalsRecord, read_plan

from .data_folder import DataFolder

_DATE = "2026-12-21"


class WholeDay(NamedTuple):
    totals: TotalsRecord
    seconds: float
    peak_gb: float

    @property
    def overhead_min(self) -> float:
        """Travel and waiting for each visit."""
        return (self.totals.travel_min + self.totals.waiting_min) / self.totals.visits


def plan_whole_day(data: DataFolder, name: str, flags: Sequence[str]) -> WholeDay:
    """Plan a copy of one of the days, with no roads or matrix cached."""
    with TemporaryDirectory() as folder:
        shutil.copytree(data.maps, Path(folder, data.maps.name), copy_function=shutil.copyfile)
        day = Path(folder, data.days.name, name)
        day.mkdir(parents=True)
        for source in (data.days / name).glob("*.*"):
            shutil.copyfile(source, day / source.name)
        with (day / "config.toml").open("a", encoding="utf-8") as config:
            config.write('\n[cache]\ndir = "cache"\n')
        command = [sys.executable, "-m", "jobs", "plan", "--date", _DATE, *flags]
        command += ["--config", str(day / "config.toml"), "--out", str(day / "out")]
        began = time.perf_counter()
        peak_bytes = _peak_memory(command)
        seconds = time.perf_counter() - began
        plan = read_plan(day / "out" / _DATE / PLAN_FILE)
    return WholeDay(plan.totals, seconds, peak_bytes / 1e9)


def _peak_memory(command: Sequence[str]) -> int:
    """Run a command, sampling the resident bytes of it and its children."""
    peak_bytes = 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
            time.sleep(0.05)
    if process.returncode not in (Exit.DONE, Exit.ATTENTION):
        raise subprocess.CalledProcessError(process.returncode, command)
    return peak_bytes
