"""Placing a patient's home on a map of the streets, which needs no plan and no position."""

from urllib.parse import urlencode

from flask import Blueprint, abort, request

from hhc_planner import Visit
from jobs.exports.map_data import street_map
from jobs.planning.inputs import read_inputs
from jobs.planning.requests import DatedRequest
from jobs.storage.plan_file import Site
from jobs.storage.stored_days import stored_days
from jobs.travel import Place, SnappedPlaces, backing_off

from .across_days import Change, propose_change
from .context import Context, context
from .form_reader import FormReader
from .patients import corrected_home, known_patients, the_patient
from .tasks import Answer

routes = Blueprint("place_home", __name__)

_MARGIN_M = 3000  # around the homes that are known, since a new one may lie beyond them


@routes.get("/patient/place")
def page() -> str:
    ctx = context()
    return ctx.page("place.html", row=_row(ctx, request.args["id"]))


@routes.post("/patient/map")
def streets() -> Answer:
    """Draw the map on which the coordinator places the home."""
    ctx = context()
    config, row = ctx.config, _row(ctx, request.args["id"])

    def work() -> Answer:
        if config.travel.matrix_file and not (config.roads.file or config.roads.place):
            return {"into": "content", "html": ctx.render("street_map.html", drawing=None)}
        places = [Place.of_centre(config), *map(Place.of_visit, read_inputs(config).visits)]
        with backing_off():
            snapped = SnappedPlaces.open(config, places)
        centre = Site(lat=config.centre.lat, lon=config.centre.lon)
        home = Site(lat=row.lat, lon=row.lon) if row.lat or row.lon else None
        homes = snapped.points[snapped.is_on_map]
        drawing = street_map(centre, snapped.streets(_MARGIN_M), homes, home)
        roads = "schematic" if snapped.map.schematic else "openstreetmap"
        html = ctx.render("street_map.html", drawing=drawing, roads=roads)
        return {"into": "content", "html": html}

    return ctx.start(ctx.say("people.loading_map"), work)


@routes.post("/patient/place")
def place() -> Answer:
    """Log the position that she has picked, and repair the days that it bears on."""
    ctx = context()
    typed = FormReader(request.form, ctx.config)
    row = _row(ctx, typed.text("patient"))
    home = corrected_home(stored_days(ctx.config), row, typed.position())
    next_page = f"/patient?{urlencode({'id': row.patient_id})}"
    return propose_change(
        ctx, Change(requests=[DatedRequest(ctx.today, home)], next_page=next_page)
    )


def _row(ctx: Context, patient_id: str) -> Visit:
    """The patient's row that has no position, or else their first."""
    patient = the_patient(known_patients(stored_days(ctx.config)), patient_id)
    return next(iter([*patient.unplaced, *patient.rows]), None) or abort(404)
