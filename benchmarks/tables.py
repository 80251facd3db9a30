"""Reading and checking a large patients table, beside another checkout of the planner doing so.

Run as `python -m benchmarks.tables CHECKOUT [ROWS]`. Exits 1 if a format is slower than its target.
"""

import datetime as dt
import os
import subprocess
import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import xlsxwriter

from jobs.starter.invented import Row, as_csv, invent_patients

ROWS = 50_000
RUNS = 3
TARGET_RATIO = 1.1
# Those that every release reads, so that both do the same work.
COLUMNS = (
    "patient_id name lat lon earliest latest duration_min skills priority staff address phone notes"
)
TIMED_READ = """
import sys, time
from hhc_planner import read_patients
begun_s = time.process_time()
print(len(read_patients(sys.argv[1], centre=(18.79, 98.98)).records), time.process_time() - begun_s)
"""
# The whole command, from the start of Python.
TIMED_CHECK = """
import contextlib, io, re, runpy, sys, time
sys.argv[1:1], said = ["check", "--config"], io.StringIO()
with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
    with contextlib.suppress(SystemExit):
        runpy.run_module("jobs", run_name="__main__")
print(re.search("([0-9,]+) visits read", said.getvalue())[1].replace(",", ""), time.process_time())
"""
CHECKED = ("CSV, UTF-8", "CSV, with orders")
CAREGIVERS = 100
CONFIG = """
centre = {{ lat = 18.79, lon = 98.98 }}
inputs.patients = "{patients}"
cache.dir = "cache"
output.dir = "plans of {patients}"
"""


def register(rows: int) -> list[Row]:
    days = Random(0).choices(["Mon Wed Fri", "Tue Thu", "Mon", "Fri", ""], k=rows)
    return [
        {column: row.get(column, "") for column in COLUMNS.split()} | {"days": weekdays}
        for row, weekdays in zip(invent_patients(rows), days, strict=False)
    ]


def with_orders(rows: list[Row]) -> list[Row]:
    """The same patients with a frequency and a window each, and a stay away for one in five."""
    random = Random(0)
    frequencies = ["2/week", "สัปดาห์ละครั้ง", "every 14 days", "เดือนละ 2 ครั้ง", "ทุก 3 เดือน"]

    def order() -> Row:
        start, first = (
            random.randrange(8, 14),
            dt.date(2027, 1, 1) + dt.timedelta(random.randrange(365)),
        )
        last = first + dt.timedelta(random.randrange(1, 15))
        stay = random.choice(
            [f"{first}..{last}", f"{first:%d/%m}/2570 - {last:%d/%m}/{last.year + 543}"]
        )
        return {
            "earliest": "",
            "latest": "",
            "frequency": random.choice(frequencies),
            "window": f"{start}.{random.randrange(0, 60, 15):02}-{start + 2}.00 น.",
            "away": stay if random.random() < 0.2 else "",
        }

    return [row | order() for row in rows]


def write_files(rows: list[Row], folder: Path) -> dict[str, Path]:
    paths = {
        "CSV, UTF-8": folder / "utf8.csv",
        "CSV, cp874": folder / "thai.csv",
        "xlsx": folder / "patients.xlsx",
        "CSV, with orders": folder / "orders.csv",
    }
    paths["CSV, UTF-8"].write_bytes(as_csv(rows).encode("utf-8"))
    paths["CSV, cp874"].write_bytes(as_csv(rows).encode("cp874"))
    paths["CSV, with orders"].write_bytes(as_csv(with_orders(rows)).encode("utf-8"))
    with xlsxwriter.Workbook(paths["xlsx"]) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, list(rows[0]))
        for number, row in enumerate(rows, start=1):
            sheet.write_row(number, 0, list(row.values()))
    return paths


def write_centre(patients: Path, skills: set[str]) -> Path:
    """Write a config and a roster beside the table, and return the config."""
    roster = "".join(f"C{n},08:00-16:00,{' '.join(skills)}\n" for n in range(CAREGIVERS))
    patients.with_name("caregivers.csv").write_text("caregiver_id,shift,skills\n" + roster)
    config = patients.with_suffix(".toml")
    config.write_text(CONFIG.format(patients=patients.name))
    return config


def timed_in(checkout: Path, script: str, path: Path) -> tuple[int, float]:
    """The visits that this checkout reads, and its CPU seconds."""
    # Both keep their bytecode beside the table, since a checkout may be read-only.
    paths = {"PYTHONPATH": str(checkout), "PYTHONPYCACHEPREFIX": str(path.with_name("bytecode"))}
    environment = os.environ | paths | {"PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", script, str(path)]
    visits, cpu_s = subprocess.check_output(command, cwd=checkout, env=environment).split()
    return int(visits), float(cpu_s)


def main(peer: Path, rows: int) -> int:
    print(f"| {rows:,} rows | CPU seconds | Peer | Ratio |\n| --- | --- | --- | --- |")
    ours, ratios = Path(__file__).parents[1], []
    with TemporaryDirectory() as folder:
        patients = register(rows)
        paths = write_files(patients, Path(folder))
        skills = {str(row["skills"]) for row in patients}
        cases = [(name, TIMED_READ, path) for name, path in paths.items()]
        cases += [(f"`check`: {n}", TIMED_CHECK, write_centre(paths[n], skills)) for n in CHECKED]
        for name, script, path in cases:
            runs = [[timed_in(each, script, path) for each in (ours, peer)] for _ in range(RUNS)]
            (visits, ours_s), (peer_visits, peer_s) = map(min, zip(*runs, strict=True))
            if visits != peer_visits:
                raise SystemExit(
                    f"{name}: {visits:,} visits were read, but the peer read {peer_visits:,}"
                )
            ratios.append(ours_s / peer_s)
            print(f"| {name} | {ours_s:.1f} | {peer_s:.1f} | {ratios[-1]:.2f} |", flush=True)
    return int(max(ratios) > TARGET_RATIO)


if __name__ == "__main__":
    if not sys.argv[1:]:
        raise SystemExit(__doc__)
    sys.exit(main(Path(sys.argv[1]).resolve(), int(sys.argv[2]) if sys.argv[2:] else ROWS))
