"""Each caregiver's visits, hours and kilometres."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from hhc_planner._ledger import Booking, DayState, Ledger
from jobs.storage.plan_file import PlanRecord, StepRecord, total_km

from .recorded_times import recorded_min


class CaregiverDay(NamedTuple):
    caregiver_id: str
    name: str
    date: dt.date
    vehicle: str
    visits: int
    care_min: float
    travel_min: float
    travel_km: float | None  # unknown without roads


class CaregiverTotal(NamedTuple):
    caregiver_id: str
    name: str
    days: int
    visits: int
    care_min: float
    travel_min: float
    travel_km: float | None


def caregiver_days(
    ledger: Ledger, state: DayState, plan: PlanRecord | None
) -> Iterator[CaregiverDay]:
    """Sum up the day of each caregiver who made a visit. The others count as not having left."""
    made = {v: each for v, each in state.bookings.items() if each.state in ("done", "assumed")}
    visits_by, drives_by = defaultdict(list), defaultdict(list)
    for each in made.values():
        for who in each.team:
            visits_by[who].append(each)
    for who, drive in _drives(plan, made, state) if plan else ():
        drives_by[who].append(drive)
    routes, roster = (plan.routes, plan.roster) if plan else ([], [])
    names = {p.caregiver_id: p.name for p in roster} | {r.caregiver_id: r.name for r in routes}
    vehicles = {route.caregiver_id: route.vehicle for route in routes}
    has_roads = plan is None or plan.roads != "none"
    for who, visits in visits_by.items():
        drives = drives_by[who]
        yield CaregiverDay(
            caregiver_id=who,
            name=names.get(who, ""),
            date=state.day.date,
            vehicle=vehicles.get(who) or "",
            visits=len(visits),
            care_min=round(sum(_care_min(ledger, each) for each in visits), 2),
            travel_min=round(sum((d.end - d.start).total_seconds() for d in drives) / 60, 2),
            travel_km=total_km(drive.travel_km for drive in drives) if has_roads else None,
        )


def caregiver_totals(days: Iterable[CaregiverDay]) -> list[CaregiverTotal]:
    by_caregiver = defaultdict(list)
    for day in days:
        by_caregiver[day.caregiver_id].append(day)
    return [
        CaregiverTotal(
            caregiver_id=who,
            name=next((day.name for day in reversed(own) if day.name), ""),
            days=len(own),
            visits=sum(day.visits for day in own),
            care_min=round(sum(day.care_min for day in own), 2),
            travel_min=round(sum(day.travel_min for day in own), 2),
            travel_km=total_km(day.travel_km for day in own),
        )
        for who, own in sorted(by_caregiver.items())
    ]


def _care_min(ledger: Ledger, made: Booking) -> float:
    """Return the visit's recorded length, or else its ordered one."""
    if (minutes := recorded_min(made)) is not None:
        return minutes
    ordered = made.visit or ledger.order_of(made).care  # it may have been in no plan
    return ordered.duration_s / 60 if ordered else 0


def _drives(
    plan: PlanRecord, made: Mapping[str, Booking], state: DayState
) -> Iterator[tuple[str, StepRecord]]:
    """Yield the plan's drives that have begun, each with the id of whoever drove it."""
    clock, now_s, log = plan.clock, state.now_s, state.log
    for route in plan.routes:
        who, is_out = route.caregiver_id, False
        for position, step in enumerate(route.steps):
            if step.kind != "drive":
                continue
            ahead = next((s.visit_id for s in route.steps[position:] if s.visit_id), None)
            start_s = clock.seconds(step.start)
            if ahead and ahead in made:  # so the drive there took place, whatever the clock says
                team = made[ahead].team
                yield (who if who in team else team[0]), step
                is_out |= who in team
            elif ahead is None:  # whoever has set out comes back, if earlier than planned
                if is_out and (start_s < now_s or not log.was_there(who, now_s)):
                    yield who, step
            elif ahead in state.out_of_time or state.bookings[ahead].why_not in ("moved", "away"):
                continue
            elif start_s < now_s and not step.backdated and log.was_there(who, start_s):
                yield who, step
