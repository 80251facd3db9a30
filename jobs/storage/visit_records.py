"""Converting between a `Visit` and what plan.json keeps of it."""

from typing import Any

from hhc_planner import Link, Visit, Window
from hhc_planner._care import NO_DEADLINE_S

from .clock import DayClock
from .plan_file import UnassignedRecord, VisitRecord, WindowRecord

_ALIKE = ("visit_id", "patient_id", "name", "demand", "staff", "address", "phone", "care", "notes")


def minutes(seconds: float) -> float:
    return round(seconds / 60, 2)


def visit_fields(clock: DayClock, visit: Visit) -> dict[str, Any]:
    """The fields that every kind of `VisitRecord` has for this visit."""
    link = visit.link
    gaps_s = {"gap_min": link.gap_s, "gap_max_min": link.gap_max_s} if link else {}
    return {
        **{name: getattr(visit, name) for name in (*_ALIKE, "lat", "lon", "priority")},
        **{name: minutes(gap_s) for name, gap_s in gaps_s.items() if gap_s is not None},
        "earliest": clock.moment(visit.earliest_s) if visit.earliest_s > 0 else None,
        "latest": clock.moment(visit.latest_s) if visit.latest_s < NO_DEADLINE_S else None,
        "windows": [
            WindowRecord(earliest=clock.moment(earliest_s), latest=clock.moment(latest_s))
            for earliest_s, latest_s in visit.windows
        ],
        "duration_min": minutes(visit.duration_s if visit._table_s is None else visit._table_s),
        "learnt_min": None if visit._table_s is None else minutes(visit.duration_s),
        "skills": sorted(visit.skills),
        "required_caregiver": visit.caregiver,
        "after": link.after if link else None,
        "same_caregiver": link.same_caregiver if link else None,
        "needs_after": bool(link and link.needs_after),
        "id_is_generated": visit._id_is_generated,
    }


def describe_unassigned(
    clock: DayClock, visit: Visit, reason: str, detail: str
) -> UnassignedRecord:
    return UnassignedRecord(**visit_fields(clock, visit), reason=reason, detail=detail)


def visit_of(clock: DayClock, record: VisitRecord) -> Visit:
    """The visit with the instructions that were sent. A rejected row's visit has no length."""
    gap_s, gap_max_s = (gap and round(gap * 60) for gap in (record.gap_min, record.gap_max_min))
    link = record.after and Link(
        after=record.after,
        gap_s=gap_s,
        gap_max_s=gap_max_s,
        same_caregiver=record.same_caregiver,
        needs_after=record.needs_after,
    )
    return Visit(
        **{name: getattr(record, name) for name in _ALIKE},
        lat=record.lat or 0,
        lon=record.lon or 0,
        priority=record.priority or 0,
        earliest_s=clock.seconds(record.earliest) if record.earliest else 0,
        latest_s=clock.seconds(record.latest) if record.latest else NO_DEADLINE_S,
        duration_s=round((record.duration_min or 0) * 60),
        skills=frozenset(record.skills),
        caregiver=record.required_caregiver,
        windows=tuple(
            Window(clock.seconds(each.earliest), clock.seconds(each.latest))
            for each in record.windows
        ),
        link=link or None,
        _id_is_generated=bool(record.id_is_generated),
    )
