"""Each caregiver's day, as a page and as plain text. A sheet holds only that person's patients."""

from pathlib import Path

from .changes import RouteChanges, changes_in, team
from .itinerary import itinerary
from .links import navigation_url, phone_numbers
from .plain_text import changes_text, day_text
from .rendering import render
from .view import CAREGIVERS_FOLDER, CHANGES_SUFFIX, PlanView
from .wording import PlanWording


def write_sheets(folder: Path, view: PlanView, say: PlanWording) -> None:
    changes = changes_in(view.plan)
    for caregiver_id, caregiver in view.caregivers.items():
        theirs = changes.get(caregiver_id, RouteChanges([]))
        if not theirs and not view.route_of(caregiver_id):
            continue
        files = {
            ".html": render("sheet/page.html", **sheet_values(view, caregiver_id, theirs, say)),
            ".txt": day_text(view, caregiver_id, theirs, say),
        }
        if theirs:
            files[f"{CHANGES_SUFFIX}.txt"] = changes_text(view, caregiver_id, theirs, say)
        for suffix, text in files.items():
            path = folder / CAREGIVERS_FOLDER / f"{caregiver.file_stem}{suffix}"
            path.write_text(text, encoding="utf-8")


def sheet_values(
    view: PlanView, caregiver_id: str, changes: RouteChanges, say: PlanWording
) -> dict[str, object]:
    route = view.route_of(caregiver_id)
    return {
        "view": view,
        "caregiver": view.caregivers[caregiver_id],
        "route": route,
        "entries": list(itinerary(route)) if route else [],
        "changes": {change.visit_id: change for change in changes.visits},
        "has_other_breaks": changes.has_other_breaks,
        "say": say,
        "team": team,
        "phone_numbers": phone_numbers,
        "navigation_url": navigation_url,
    }
