"""report.html: the coordinator's view of the day, in one file that needs no network."""

from pathlib import Path
from typing import Any

from .changes import changes_in
from .decisions import AT_RISK_BELOW, Decisions
from .map_data import drawing
from .rendering import render
from .timeline import TimeAxis
from .view import CAREGIVERS_FOLDER, PlanView
from .wording import PlanWording

_TIMELINE_PX = 520  # the width of the hours on a laptop's screen
_ROOMY_STOPS = 14  # on longer routes, numbers and windows show only for the chosen caregiver


def write_report(folder: Path, view: PlanView, say: PlanWording) -> None:
    page = render(
        "report/page.html",
        **report_values(view, say),
        to_tell=changes_in(view.plan),
        sheets_folder=CAREGIVERS_FOLDER,
        longest_min=max((r.work_min + r.record.waiting_min for r in view.routes), default=0) or 1,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def report_values(
    view: PlanView, say: PlanWording, timeline_px: int = _TIMELINE_PX
) -> dict[str, Any]:
    """Gather the values of the templates that the report shares with the desk's day page."""
    return {
        "view": view,
        "plan": view.plan,
        "say": say,
        "decisions": Decisions.of(view),
        "at_risk_below": AT_RISK_BELOW,
        "axis": TimeAxis(view, timeline_px),
        "roomy": all(len(route.stops) <= _ROOMY_STOPS for route in view.plan.routes),
        "drawing": drawing(view, say),
        "has_straight_legs": any(leg.straight for route in view.routes for leg in route.legs),
    }
