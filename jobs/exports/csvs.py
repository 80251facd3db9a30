"""CSV files that Excel opens with Thai intact, and QGIS with leading zeros."""

import csv
import datetime as dt
from pathlib import Path

from .day import CAREGIVERS_FOLDER, Day
from .tables import Table, column_type, stops_table, summary_table, unassigned_table

_CSVT_TYPES: dict[type, str] = {int: "Integer", float: "Real"}
_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csvs(folder: Path, day: Day) -> None:
    _write(folder / "summary.csv", summary_table(day), day)
    _write(folder / "unassigned.csv", unassigned_table(day), day)
    for round_ in day.rounds:
        _write(folder / CAREGIVERS_FOLDER / f"{round_.file_stem}.csv", stops_table(round_), day)


def _write(path: Path, table: Table, day: Day) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.columns)
        writer.writerows([_shown(value, day) for value in row] for row in table.rows)
    types = (_CSVT_TYPES.get(column_type(column), "String") for column in table.columns)
    path.with_suffix(".csvt").write_text(",".join(f'"{t}"' for t in types) + "\n", "ascii")


def _shown(value: object, day: Day) -> object:
    if isinstance(value, dt.datetime):
        return day.clock(value)
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
