"""Reading and checking a large patients table, beside openpyxl merely loading the same cells.

Run as `python -m benchmarks.tables [ROWS]`. Exits 1 if a format is slower than its target.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
import xlsxwriter

from hhc_planner import read_patients
from jobs.starter.invented import CENTRE, Row, as_csv, invent_patients

ROWS = 50_000
RUNS = 3
TARGET_RATIO = 1.5


def write_files(rows: list[Row], folder: Path) -> dict[str, Path]:
    paths = {
        "CSV, UTF-8": folder / "utf8.csv",
        "CSV, cp874": folder / "thai.csv",
        "xlsx": folder / "patients.xlsx",
    }
    paths["CSV, UTF-8"].write_bytes(as_csv(rows).encode("utf-8"))
    paths["CSV, cp874"].write_bytes(as_csv(rows).encode("cp874"))
    with xlsxwriter.Workbook(paths["xlsx"]) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, list(rows[0]))
        for number, row in enumerate(rows, start=1):
            sheet.write_row(number, 0, list(row.values()))
    return paths


def load_with_openpyxl(path: Path) -> int:
    book = openpyxl.load_workbook(path, read_only=True)
    rows = sum(1 for _ in book.worksheets[0].iter_rows(min_row=2, values_only=True))
    book.close()
    return rows


def read_ours(path: Path) -> int:
    return len(read_patients(path, centre=CENTRE).records)


def best_cpu_s(read: Callable[[], int], rows: int) -> float:
    times_s = []
    for _ in range(RUNS):
        begun_s = time.process_time()
        if (found := read()) != rows:
            raise SystemExit(f"{found:,} of {rows:,} rows were read")
        times_s.append(time.process_time() - begun_s)
    return min(times_s)


def main(rows: int) -> int:
    with TemporaryDirectory() as folder:
        paths = write_files(invent_patients(rows), Path(folder))
        peer_s = best_cpu_s(partial(load_with_openpyxl, paths["xlsx"]), rows)
        ours_s = {name: best_cpu_s(partial(read_ours, path), rows) for name, path in paths.items()}
    print(f"| {rows:,} rows | CPU seconds | Ratio to openpyxl |\n| --- | --- | --- |")
    print(f"| openpyxl, only loading the xlsx | {peer_s:.1f} | 1 |")
    for name, seconds in ours_s.items():
        print(f"| {name} | {seconds:.1f} | {seconds / peer_s:.2f} |")
    return int(max(ours_s.values()) > TARGET_RATIO * peer_s)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else ROWS))
