"""What the report's script draws and searches, as compact JSON.

Positions are whole metres east and south of the centre. A line is a flat list of steps,
each from the point before.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jobs.storage.plan_file import Site, VisitRecord

from .view import MAIN_ROADS, PlanView, RouteView, StopView
from .wording import PlanWording, joined

if TYPE_CHECKING:
    from jobs.travel import Street

_METRES_A_DEGREE = 111_195
_MARGIN_M = 400


class _Plane:
    """A flat projection around the centre, which is exact enough for a town."""

    def __init__(self, centre: Site) -> None:
        self.origin = np.array([centre.lon, centre.lat])
        self.scale = _METRES_A_DEGREE * np.array([math.cos(math.radians(centre.lat)), -1])

    def points(self, lon_lat: ArrayLike) -> Any:
        return np.rint((lon_lat - self.origin) * self.scale).astype(int)

    def lines(self, lines: Sequence[NDArray[np.float64]]) -> list[list[int]]:
        """Turn lines into steps on the plane, all at once, since a town has thousands."""
        if not lines:
            return []
        points = self.points(np.concatenate(lines))
        bounds = np.cumsum([0, *map(len, lines)])
        steps = np.diff(points, axis=0, prepend=0)
        steps[bounds[:-1]] = points[bounds[:-1]]
        flat = steps.ravel().tolist()
        return [flat[start:end] for start, end in pairwise((2 * bounds).tolist())]

    def position(self, lon: float | None, lat: float | None) -> list[int] | None:
        return None if lon is None or lat is None else self.points((lon, lat)).tolist()


def drawing(view: PlanView, say: PlanWording) -> dict[str, Any]:
    """Return a day's streets, routes and visits, with the words for their cards."""
    plane = _Plane(view.plan.centre)
    west, south, east, north = view.bounds
    return {
        **_streets(plane, view.streets),
        "bounds": plane.points([(west, north), (east, south)]).ravel().tolist(),
        "routes": [_route(route, plane) for route in view.routes],
        "visits": [
            {"at": plane.position(visit.lon, visit.lat), **fields}
            for visit, fields in _visits(view, say)
        ],
        "words": {
            "noMatch": say("report.no_match"),
            "moreMatches": say("report.more_matches", count="#"),
            "km": say("page.km", km="#"),
            "metres": say("page.metres", metres="#"),
        },
    }


def street_map(
    centre: Site, streets: Sequence["Street"], around: NDArray[np.float64], home: Site | None
) -> dict[str, Any]:
    """Return a map with no day on it. It opens on the home, or else on the points `around`."""
    plane = _Plane(centre)
    points = plane.points(np.array([[home.lon, home.lat]]) if home else around)
    low, high = points.min(axis=0) - _MARGIN_M, points.max(axis=0) + _MARGIN_M
    return {
        **_streets(plane, streets),
        "bounds": [*low.tolist(), *high.tolist()],
        "home": home and plane.position(home.lon, home.lat),
    }


def _streets(plane: _Plane, streets: Sequence["Street"]) -> dict[str, Any]:
    lines = plane.lines([street.points for street in streets])
    return {
        "origin": plane.origin.tolist(),
        "metresADegree": plane.scale.tolist(),
        "streets": [
            [int(street.road_class in MAIN_ROADS), street.name, line]
            for street, line in zip(streets, lines, strict=True)
        ],
    }


def _route(route: RouteView, plane: _Plane) -> dict[str, Any]:
    home, lines = route.record.home, plane.lines([leg.points for leg in route.legs])
    return {
        "id": route.caregiver.caregiver_id,
        "colour": route.caregiver.colour,
        "home": home and plane.position(home.lon, home.lat),
        "legs": [[int(leg.straight), line] for leg, line in zip(route.legs, lines, strict=True)],
    }


def _visits(view: PlanView, say: PlanWording) -> Iterator[tuple[VisitRecord, dict[str, Any]]]:
    for visit in view.plan.unassigned:
        card = _card(visit, say.reason(visit.reason), [say.text(visit.text)], say)
        yield visit, {"key": f"u.{visit.visit_id}", **card}
    index_of = {route.caregiver.caregiver_id: index for index, route in enumerate(view.routes)}
    for stop in view.stops():
        place = {"route": index_of[stop.route.caregiver.caregiver_id], "order": stop.order}
        yield stop.record, {"key": stop.key, **place, **_stop_card(stop, say)}


def _stop_card(view: StopView, say: PlanWording) -> dict[str, Any]:
    stop = view.record
    status = joined(say.period(stop.start, stop.end), view.route.caregiver.label)
    remarks = [say.outcome(stop), say.lateness(stop), say.pin(stop), say.partner(stop)]
    return _card(stop, status, [*remarks, *say.followers(stop), say.expected(stop)], say)


def _card(visit: VisitRecord, status: str, remarks: list[str], say: PlanWording) -> dict[str, Any]:
    """Return what the map shows of a visit when it is clicked or found."""
    facts = [
        visit.care,
        *remarks,
        say.window(visit),
        say.link(visit),
        say.skills(visit),
        visit.notes,
    ]
    return {
        "ids": [visit.patient_id, visit.visit_id],
        "title": joined(visit.name, visit.patient_id),
        "status": status,
        "contact": list(filter(None, (visit.address, visit.phone))),
        "facts": list(filter(None, facts)),
    }
