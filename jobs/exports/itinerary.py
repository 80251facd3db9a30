"""A route's steps as a caregiver reads them: with where they set off and where they get to."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from jobs.storage.plan_file import RouteRecord, StepRecord, StopRecord

Place = Literal["centre", "home", "door"]


class ItineraryEntry(NamedTuple):
    """A step, or the moment of leaving or reaching a place where no visit is made."""

    kind: Literal["leave", "drive", "reach", "visit", "break", "busy", "off_duty"]
    start: dt.datetime
    step: StepRecord
    place: Place
    stop: StopRecord | None = None  # of a visit, and of the drive to it
    order: int = 0  # of a visit


def itinerary(route: RouteRecord) -> Iterator[ItineraryEntry]:
    """Yield the lines of a caregiver's sheet, in the order of their day."""
    here: Place = "home" if route.home else "centre"
    visits_made = 0
    for index, step in enumerate(route.steps):
        if step.kind == "drive":
            if here != "door":
                yield ItineraryEntry("leave", step.start, step, here)
            if _leads_to_a_visit(route.steps[index + 1 :]):
                here = "door"
                yield ItineraryEntry("drive", step.start, step, here, route.stops[visits_made])
            else:
                here = _place(step)
                yield ItineraryEntry("drive", step.start, step, here)
                yield ItineraryEntry("reach", step.end, step, here)
        elif step.kind == "visit":
            yield ItineraryEntry(
                "visit", step.start, step, here, route.stops[visits_made], visits_made + 1
            )
            visits_made += 1
        else:
            yield ItineraryEntry("off_duty" if step.off_duty else step.kind, step.start, step, here)


def _leads_to_a_visit(later: Sequence[StepRecord]) -> bool:
    return next((step.kind == "visit" for step in later if step.kind != "break"), False)


def _place(step: StepRecord) -> Place:
    if step.place == "centre":
        return "centre"
    return "home" if step.place.startswith("caregiver:") else "door"
