"""Invented plans, built without a solver or a map."""

import datetime as dt
import math
import random
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np

from jobs.exports import write_outputs
from jobs.storage.plan_file import (
    BookingRecord,
    BreakRecord,
    CaregiverRecord,
    ChangeRecord,
    Notice,
    OffRouteRecord,
    OverdueRecord,
    PlanRecord,
    RouteRecord,
    Site,
    SolverRecord,
    StepRecord,
    StopRecord,
    TotalsRecord,
    UnassignedRecord,
    WindowRecord,
)
from jobs.travel import Leg, Street

DATE = dt.date(2026, 12, 21)
CENTRE = Site(name="ศูนย์สุขภาพ", lat=18.79, lon=98.98)
MARKUP = "</script><img src=x onerror=\"document.title='ran'\"> & ]]> {{ 7*7 }} [% 7*7 %]"


def at(clock):
    return dt.datetime.combine(DATE, dt.time.fromisoformat(clock), ZoneInfo("Asia/Bangkok"))


def stop(visit_id, start, minutes=30, **fields):
    """Reached after ten minutes on the road, with no wait."""
    defaults = {
        "patient_id": visit_id,
        "lat": 18.80,
        "lon": 98.99,
        "duration_min": minutes,
        "arrival": at(start),
        "start": at(start),
        "end": at(start) + dt.timedelta(minutes=minutes),
        "travel_min": 10,
        "travel_km": 3,
        "waiting_min": 0,
    }
    return StopRecord(visit_id=visit_id, **defaults | fields)


def route(caregiver_id, stops, **fields):
    back = stops[-1].end + dt.timedelta(minutes=10)
    defaults = {
        "shift_start": at("08:00"),
        "shift_end": at("16:00"),
        "depart": stops[0].arrival - dt.timedelta(minutes=stops[0].travel_min),
        "return_": back,
        "return_travel_min": 10,
        "return_travel_km": 3,
        "completion_min": (back - at("08:00")).total_seconds() / 60,
        "travel_min": sum(s.travel_min for s in stops) + 10,
        "travel_km": 3 * (len(stops) + 1),
        "waiting_min": sum(s.waiting_min for s in stops),
        "care_min": sum(s.duration_min for s in stops),
    }
    record = RouteRecord(caregiver_id=caregiver_id, stops=stops, **defaults | fields)
    return record if record.steps else record.model_copy(update={"steps": steps_of(record)})


def step(kind, start, end, place="centre", site=CENTRE, **fields):
    start, end = (at(time) if isinstance(time, str) else time for time in (start, end))
    return StepRecord(
        kind=kind, start=start, end=end, place=place, lat=site.lat, lon=site.lon, **fields
    )


def steps_of(record):
    steps = [step("break", pause.start, pause.end) for pause in record.breaks]
    for s in record.stops:
        set_off = s.arrival - dt.timedelta(minutes=s.travel_min)
        steps.append(step("drive", set_off, s.arrival, s.patient_id, s, travel_km=s.travel_km))
        steps.append(step("visit", s.start, s.end, s.patient_id, s, visit_id=s.visit_id))
    base = (f"caregiver:{record.caregiver_id}", record.home) if record.home else ()
    steps.append(step("drive", record.stops[-1].end, record.return_, *base, travel_km=3))
    return sorted(steps, key=lambda each: each.start)


def plan(routes, unassigned=(), **fields):
    visits = {s.visit_id: s for r in routes for s in r.stops}.values()
    work_min = [r.care_min + r.travel_min for r in routes] or [0]
    kilometres = [r.travel_km for r in routes]
    totals = TotalsRecord(
        caregivers=len(routes),
        on_duty=len(routes) + 1,
        visits=len(visits),
        unassigned=len(unassigned),
        **{
            name: sum(getattr(r, name) for r in routes)
            for name in ("completion_min", "travel_min", "waiting_min", "care_min", "busy_min")
        },
        travel_km=None if None in kilometres else sum(kilometres),
        repeat_visits=sum(s.familiar is not None for s in visits),
        familiar_visits=sum(bool(s.familiar) for s in visits),
        work_spread_min=max(work_min) - min(work_min),
    )
    defaults = {
        "date": DATE,
        "timezone": "Asia/Bangkok",
        "created": at("22:00") - dt.timedelta(days=1),
        "centre": CENTRE,
        "roads": "openstreetmap",
        "solver": SolverRecord(
            algorithm="tabu", objective="completion", seed=0, workers=1, iterations=1
        ),
    }
    return PlanRecord(totals=totals, routes=routes, unassigned=unassigned, **defaults | fields)


def awkward_plan(**fields):
    """Three caregivers, and one of everything that an export could get wrong."""
    bath = {"lat": 18.77, "lon": 98.96, "name": "นายคำ ใจดี", "staff": 2, "skills": ["lifting"]}
    first = [
        stop("00123", "08:30:40", name="นางบัวผัน แก้วมา", phone="081-234-5678, 053 123 456",
             address="12/3 ถนนท่าแพ", notes="08:30", familiar=True,
             earliest=at("08:00"), latest=at("08:33"), slack_min=2.3, on_time_chance=0.619),
        stop("bath", "10:00", partner_id="../B", arrival=at("09:10:40"), waiting_min=49.3,
             familiar=False, earliest=at("10:00"), latest=at("10:00"), slack_min=0,
             on_time_chance=0.9, **bath),
        stop("sum", "13:00", name="=1+1", phone="+66812345678", notes="@home\x0b\nback door",
             address="-", lat=18.81, lon=98.95, arrival=at("10:40"), waiting_min=80),
    ]  # fmt: skip
    second = [
        stop("bath", "10:00", partner_id="007", familiar=False, **bath),
        stop("markup", "10:40", name=MARKUP, address=MARKUP, notes=MARKUP, phone=MARKUP,
             lat=18.76, lon=99.01),
    ]  # fmt: skip
    lunch = [BreakRecord(start=at("12:00"), end=at("13:00"))]
    routes = [
        route("007", first, name="พยาบาลมาลี", breaks=lunch),
        route("../B", second, name=MARKUP, breaks=lunch, home=Site(lat=18.75, lon=98.97)),
        route("CON", [stop("alone", "09:00", name="Only Theirs", lat=18.82, lon=99.02)]),
    ]
    unassigned = [
        UnassignedRecord(visit_id="wound", patient_id="0456", name="นางจันทร์ฟอง", lat=18.78,
                         lon=99.03, duration_min=45, skills=["wound"], priority=1,
                         notes="insulin 6 units",
                         reason="no_skill", detail="Nobody on duty has the skill wound."),
        UnassignedRecord(visit_id="row-17", patient_id="P17", name=MARKUP, reason="bad_row",
                         detail="patients.csv, row 17, column lat: 'abc' is not a position."),
    ]  # fmt: skip
    warnings = [Notice(code="from_a_later_release", message=f"Row 23 is odd. {MARKUP}")]
    return plan(routes, unassigned, **{"warnings": warnings, "rejected_rows": 1} | fields)


def revised_plan():
    """Revision 3 of a day that is under way. B is absent, and has lost every visit."""

    def change(visit_id, kind, before, after, **fields):
        sides = [b and BookingRecord(caregiver_ids=b[1:], start=at(b[0])) for b in (before, after)]
        ids = {"visit_id": visit_id, "patient_id": visit_id, "name": f"Mrs {visit_id}"}
        return ChangeRecord(**ids, kind=kind, before=sides[0], after=sides[1], **fields)

    def visit(visit_id, start, **fields):
        return stop(visit_id, start, name=f"Mrs {visit_id}", **fields)

    windows = [("08:00", "09:30"), ("14:30", "16:00")]
    stops = [
        visit("Done", "08:10", outcome="done"),
        visit("Assumed", "08:50", outcome="assumed"),
        visit("Moved", "11:10", pinned_caregiver=True, late_min=12, on_time_chance=0.1,
              latest=at("10:58"), after="Done", gap_min=180),
        visit("Edited", "15:10", notes="now 4 units\n5. 15:00 forged", expected_from=at("15:00"),
              expected_until=at("15:30"), earliest=at("08:00"), latest=at("16:00"),
              windows=[WindowRecord(earliest=at(a), latest=at(b)) for a, b in windows]),
    ]  # fmt: skip
    door = Site(lat=18.7, lon=98.9)
    steps = [
        step("drive", "08:00", "08:10", "Done"),
        step("visit", "08:10", "08:40", "Done"),
        step("drive", "08:40", "08:50", "Assumed"),
        step("visit", "08:50", "09:20", "Assumed"),
        step("drive", "09:20", "09:25", "Cancelled", door),
        step("drive", "09:25", "09:35"),
        step("drive", "11:00", "11:10", "Moved"),
        step("visit", "11:10", "11:40", "Moved"),
        step("drive", "11:40", "11:50"),
        step("busy", "12:00", "13:00"),
        step("busy", "13:00", "15:00", off_duty=True),
        step("drive", "15:00", "15:10", "Edited"),
        step("visit", "15:10", "15:40", "Edited"),
        step("drive", "15:40", "15:50"),
    ]
    shift = {"shift_start": at("08:00"), "shift_end": at("15:30")}
    routes = [
        route("A", stops, name="Anong", steps=steps, vehicle="motorcycle", busy_min=60,
              overtime_min=20, **shift),
        route("C", [visit("Same", "09:00")], on_time_chance=0.5),
    ]  # fmt: skip
    people = {"B": "Boon", "A": "Anong", "C": "", "Idle": ""}
    return plan(
        routes,
        revision=3,
        absent=["B"],
        roster=[CaregiverRecord(caregiver_id=i, name=n, **shift) for i, n in people.items()],
        changes=[
            change("Moved", "moved", ["08:30", "B"], ["11:10", "A"]),
            change("Cancelled", "cancelled", ["09:30", "A"], None),
            change("Edited", "edited", ["15:10", "A"], ["15:10", "A"], edited=["notes"]),
            change("Done", "done", ["08:10", "A"], ["08:10", "A"]),
        ],
        off_route=[
            OffRouteRecord(visit_id="Moved", patient_id="Moved", outcome="missed",
                           caregiver_id="B", start=at("08:30"), reason="nobody came"),
        ],
        overdue=[
            OverdueRecord(visit_id=id_, patient_id=id_, due=DATE - dt.timedelta(days=3),
                          notes="catheter")
            for id_ in ("Same", "Owed")
        ],
    )  # fmt: skip


def large_plan(visits, per_route=30):
    """Short visits in wedges around the centre, like the paper's case study."""
    rng = random.Random(0)
    routes = []
    for first in range(0, visits, per_route):
        stops = []
        for number in range(first, min(first + per_route, visits)):
            angle, radius = math.tau * number / visits, rng.uniform(0.005, 0.045)
            start = at("08:10") + dt.timedelta(minutes=15 * len(stops))
            where = {
                "lat": CENTRE.lat + radius * math.sin(angle),
                "lon": CENTRE.lon + radius * math.cos(angle),
            }
            window = {"earliest": start, "latest": start + dt.timedelta(hours=1), "slack_min": 60}
            clock = f"{start:%H:%M}"
            stops.append(stop(f"P{number:04}", clock, 10, travel_min=5, **where, **window))
        routes.append(route(f"C{len(routes):03}", stops))
    return plan(routes)


def legs_of(record):
    """Round one corner on roads, and straight without."""
    straight = record.roads == "none"

    def leg(a, b):
        corner = [] if straight else [(a.lon, b.lat)]
        points = np.array([(a.lon, a.lat), *corner, (b.lon, b.lat)])
        return Leg(points=points, length_m=None if straight else 3000, straight=straight)

    def sites(r):
        return [r.home or record.centre, *r.stops, r.home or record.centre]

    return {r.caregiver_id: [leg(*pair) for pair in pairwise(sites(r))] for r in record.routes}


def grid_streets():
    offsets = np.linspace(-0.06, 0.06, 13)
    lines = [line for o in offsets for line in ([(o, -0.06), (o, 0.06)], [(-0.06, o), (0.06, o)])]
    return [
        Street(
            points=np.add(line, (CENTRE.lon, CENTRE.lat)),
            road_class="residential" if index % 3 else "primary",
            name=f"ซอย {index}" if index else MARKUP,
        )
        for index, line in enumerate(lines)
    ]


def export(folder, record, language="en"):
    folder.mkdir(exist_ok=True)
    streets = [] if record.roads == "none" else grid_streets()
    write_outputs(folder, record, legs_of(record), streets, language)
    return folder
