"""The files that people read: the report, the sheets, the workbook and the map layers.

A day's `PlanRecord` and its roads go into `write_outputs`, which writes them all. Begin there, and
then read `view.py`, which has what the files share. The pages' markup is in `templates/`.
`delivered.py`, `forecast.py`, `log_csv.py` and `matrix_csv.py` serve the other commands.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from jobs.storage.plan_file import PlanRecord
    from jobs.travel import Leg, Street

__all__ = ["write_outputs"]


def write_outputs(
    folder: Path,
    plan: PlanRecord,
    legs: Mapping[str, Sequence[Leg]],
    streets: Sequence[Street],
    language: Literal["en", "th"],
) -> None:
    """Write every file of the day but plan.json into an empty folder.

    `legs` holds, for each caregiver id, the leg to each stop and then the leg back.
    """
    # These are imported late, or every user of this package would wait for GDAL and PROJ to load.
    from .csvs import write_csvs
    from .geojson import write_geojson
    from .qgis import write_qgis
    from .report import write_report
    from .sheets import write_sheets
    from .view import CAREGIVERS_FOLDER, PlanView
    from .wording import PlanWording
    from .workbook import write_workbook

    view = PlanView(plan, legs, streets)
    (folder / CAREGIVERS_FOLDER).mkdir()
    write_csvs(folder, view)
    write_geojson(folder, view)
    write_workbook(folder, view)
    write_qgis(folder, view)
    say = PlanWording(view, language)
    write_report(folder, view, say)
    write_sheets(folder, view, say)
