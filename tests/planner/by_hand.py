"""Short ways to write down a day. Every leg takes ten minutes, unless a matrix is given."""

import numpy as np

from hhc_planner import Caregiver, Problem, Visit

LEG_S = 600


def at(clock):
    hours, minutes = clock.split(":")
    return int(hours) * 3600 + int(minutes) * 60


def visit(visit_id, window="00:00-24:00", minutes=30, **fields):
    earliest_s, latest_s = map(at, window.split("-"))
    fields = {"patient_id": f"patient-{visit_id}", "name": "Secret Name", **_frozen(fields)}
    return Visit(
        visit_id=visit_id,
        earliest_s=earliest_s,
        latest_s=latest_s,
        duration_s=minutes * 60,
        **fields,
    )


def caregiver(caregiver_id, shift="08:00-16:00", **fields):
    start_s, end_s = map(at, shift.split("-"))
    return Caregiver(
        caregiver_id=caregiver_id,
        name="Secret Name",
        shift_start_s=start_s,
        shift_end_s=end_s,
        **_frozen(fields),
    )


def day(visits, caregivers, **fields):
    fields.setdefault("travel_s", LEG_S * (1 - np.eye(len(visits) + 1)))
    return Problem(visits=visits, caregivers=caregivers, **fields)


def _frozen(fields):
    return {key: frozenset(v) if isinstance(v, set) else v for key, v in fields.items()}
