"""The list of patients, and each one's record."""

import datetime as dt

from flask import Blueprint, request

from jobs.planning.inputs import read_inputs
from jobs.planning.orders.owed import overdue_now
from jobs.planning.sources import with_additions
from jobs.storage.care_log import read_log
from jobs.storage.past import PastDays

from .context import context
from .patients import known_patients, matching
from .tasks import Answer

routes = Blueprint("patient", __name__)

_PATIENTS_LISTED = 100
_PAST_DAYS = 92


@routes.get("/patients")
def patients() -> str:
    ctx, text = context(), request.args.get("text", "")
    found = matching(known_patients(ctx.config, read_log(ctx.config.output.dir)), text)
    listed = found[:_PATIENTS_LISTED]
    return ctx.page("patients.html", text=text, patients=listed, more=len(found) - len(listed))


@routes.get("/patient")
def patient() -> str:
    ctx, patient_id = context(), request.args["id"]
    known = known_patients(ctx.config, read_log(ctx.config.output.dir))
    found = next((each for each in known if each.patient_id == patient_id), None)
    return ctx.page("patient.html", patient_id=patient_id, patient=found)


@routes.post("/patient")
def patient_visits() -> Answer:
    ctx, patient_id = context(), request.args["id"]

    def work() -> Answer:
        past = PastDays(ctx.config.output.dir, read_log(ctx.config.output.dir))
        days = past.between(ctx.today - dt.timedelta(_PAST_DAYS), dt.date.max)
        visits = [(d, v) for d in days for v in d.visits if v.visit.patient_id == patient_id]
        overdue = overdue_now(ctx.config, with_additions(read_inputs(ctx.config), past.log), past)
        return ctx.content(
            "desk/patient_visits.html",
            visits=visits[::-1],
            overdue=[each for each in overdue if each.patient_id == patient_id],
            warnings=past.warnings,
        )

    return ctx.start(ctx.say("desk.reading_days"), work)
