"""What a coordinator must look at in a plan."""

from dataclasses import dataclass
from typing import Self

from jobs.storage.plan_file import UNREAD_ABSENCE, Notice, UnassignedRecord

from .view import PlanView, RouteView, StopView

AT_RISK_BELOW = 0.9  # the chance of being on time
_SAMPLING_ERROR = 0.015  # Without it, a plan made for just that chance would seem to miss it.


@dataclass(frozen=True)
class Decisions:
    """The lists with which the report and the desk's day open."""

    unassigned: list[UnassignedRecord]
    bad_rows: list[UnassignedRecord]
    other_bad_rows: list[Notice]  # those that are not a visit due today
    late: list[StopView]
    overtime: list[RouteView]
    stops_at_risk: list[StopView]
    routes_at_risk: list[RouteView]
    warnings: list[Notice]
    ended_rows: list[Notice]  # These are the same every day, and would bury the warnings.

    @classmethod
    def of(cls, view: PlanView) -> Self:
        plan, stops = view.plan, view.stop_by_visit.values()
        unmade = sorted(plan.unassigned, key=lambda visit: visit.priority or 0)
        to_come = [s for s in stops if s.record.outcome == "planned" and not s.record.late_min]
        at_work = [r for r in view.routes if not r.record.overtime_min]
        others = [
            notice
            for notice in plan.warnings
            if notice.code not in ("rejected_row", UNREAD_ABSENCE)
        ]
        return cls(
            unassigned=[visit for visit in unmade if visit.reason != "bad_row"],
            bad_rows=[visit for visit in unmade if visit.reason == "bad_row"],
            other_bad_rows=[notice for notice in plan.warnings if notice.code == "rejected_row"],
            late=[stop for stop in stops if stop.record.late_min],
            overtime=[route for route in view.routes if route.record.overtime_min],
            stops_at_risk=sorted(filter(_is_at_risk, to_come), key=_chance),
            routes_at_risk=sorted(filter(_is_at_risk, at_work), key=_chance),
            warnings=[notice for notice in others if not _is_of_ended_rows(notice)],
            ended_rows=list(filter(_is_of_ended_rows, others)),
        )


def _is_of_ended_rows(notice: Notice) -> bool:
    return (notice.wording or {}).get("code") in ("inputs.set_aside", "inputs.ending")


def _chance(view: StopView | RouteView) -> float:
    chance = view.record.on_time_chance
    return 1 if chance is None else chance


def _is_at_risk(view: StopView | RouteView) -> bool:
    return _chance(view) < AT_RISK_BELOW - _SAMPLING_ERROR
