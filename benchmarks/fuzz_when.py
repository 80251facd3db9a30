"""Random cells for the grammar of days and hours, in search of a crash or a slow one.

Run as `python -m benchmarks.fuzz_when [SECONDS [SEED]]`. Exits 1 if it finds either.
"""

import csv
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from random import Random

from hhc_planner._tables.cells import CellError
from hhc_planner._tables.layout.day_headers import USUAL_READER
from hhc_planner._tables.when.words import meanings_by_word

SECONDS = 600
TARGET_S = 0.05
SPELLINGS = Path(__file__).parents[1] / "tests" / "tables" / "spellings.csv"
READERS = [
    "days",
    "frequency",
    "window",
    "span",
    "shifts",
    "working_days",
    "away",
    "days_off",
    "busy",
]
FIGURES = "0 1 2 9 12 24 31 70 2027 2570 9999 8.30 24:00 0,5 1st 0th 10/3/70 9999-12-31 46456 ๑ ² ٣"
SIGNS = [*" \n,.-/:;()'\"ัเ่\u200b\0é😀", ", ", " - "]


def some_cell(random: Random, typed: list[str], pieces: list[str]) -> str:
    """Words in any order, or a typed cell that is spliced, cut or repeated."""
    if random.random() < 0.4:
        cell = random.choice(["", " "]).join(random.choices(pieces, k=random.randint(1, 9)))
    else:
        cell = random.choice(typed)
        for _ in range(random.randint(1, 3)):
            at = random.randint(0, len(cell))
            new = random.choice(random.choice([pieces, typed, [""]]))
            cell = cell[:at] + new + cell[at + random.choice([0, 0, 1, 3]) :]
    if random.random() < 0.02:
        cell = random.choice(SIGNS).join([cell] * random.choice([5, 20, 100, 500, 5000]))
    return cell


def cpu_s(read: Callable[[str], object], cell: str) -> float:
    begun_s = time.process_time()
    with suppress(CellError):
        read(cell)
    return time.process_time() - begun_s


def main(seconds: int = SECONDS, seed: int = 0) -> int:
    with SPELLINGS.open(encoding="utf-8", newline="") as file:
        typed = [row["typed"] for row in csv.DictReader(file)]
    pieces = [*meanings_by_word(), *FIGURES.split() * 15, *SIGNS * 10]
    random, cells, crashes, slowest = Random(seed), 0, 0, (0.0, "", "")
    end_s = time.monotonic() + seconds
    while time.monotonic() < end_s:
        cell, cells = some_cell(random, typed, pieces), cells + 1
        for name in READERS:
            try:
                # A slow reading is timed again, in case it only met a garbage collection.
                if (took_s := cpu_s(read := getattr(USUAL_READER, name), cell)) > slowest[0]:
                    slowest = max(slowest, (min(took_s, cpu_s(read, cell)), name, cell))
            except Exception as error:
                crashes += 1
                print(f"{name} {cell[:80]!r}: {error!r}")
    print(f"{cells:,} cells, each in {len(READERS)} columns: {crashes} crashes")
    print(f"They took {time.process_time():.0f} s of CPU")
    print(f"The slowest took {1000 * slowest[0]:.0f} ms, under {slowest[1]}: {slowest[2][:80]!r}")
    return int(crashes > 0 or slowest[0] > TARGET_S)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
