"""CSV files that Excel opens with Thai intact, and QGIS with leading zeros."""

import csv
from pathlib import Path

from .tables import OutputTable, column_type, stops_table, summary_table, unassigned_table
from .view import CAREGIVERS_FOLDER, PlanView

_CSVT_TYPES: dict[type, str] = {int: "Integer", float: "Real"}
_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csvs(folder: Path, view: PlanView) -> None:
    _write(folder / "summary.csv", summary_table(view), view)
    _write(folder / "unassigned.csv", unassigned_table(view), view)
    for route in view.routes:
        _write(
            folder / CAREGIVERS_FOLDER / f"{route.caregiver.file_stem}.csv",
            stops_table(route),
            view,
        )


def _write(path: Path, table: OutputTable, view: PlanView) -> None:
    """Write a CSV file, and beside it the .csvt from which QGIS takes its columns' types."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.columns)
        writer.writerows(map(as_text, row) for row in table.with_times(view.clock).rows)
    types = (_CSVT_TYPES.get(column_type(column), "String") for column in table.columns)
    path.with_suffix(".csvt").write_text(",".join(f'"{t}"' for t in types) + "\n", "ascii")


def as_text(value: object) -> object:
    """Mark the value as text if a spreadsheet would run it as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
