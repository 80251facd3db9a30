"""The times in the care log, as routes for the estimator, which is `learn_times`."""

import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping

from hhc_planner import Visit, Window
from hhc_planner._learning import Assumptions, RecordedRoute, RecordedVisit
from hhc_planner._ledger import Attempt, Booking, Day, DayLog, Extra, Plan, PlanRoute, PlanStep
from jobs.config import Config


def recorded_min(made: Booking) -> float | None:
    """How long a visit took, if both its start and its end were recorded."""
    report = made.report
    if report is None or report.start_s is None or report.end_s is None:
        return None
    return (report.end_s - report.start_s) / 60


def order_name(patient_id: str, key: str) -> str:
    """Name an order for the estimator. Its key alone is unique only among its patient's orders."""
    return f"{patient_id}/{key}"


def extras_of(day: Day) -> dict[str, Extra]:
    """Return the extra visits that were asked for on that day, by visit id."""
    return {e.visit_id: e for _, e, *_ in day.events if isinstance(e, Extra)}


def speeds_of(config: Config) -> str:
    """Return a checksum of the settings that decide a drive's time on empty roads."""
    travel = config.travel
    file = travel.matrix_file and (travel.matrix_file.name, travel.parking_s)
    settings = sorted(travel.speed_kmh.items()), travel.junction_delays, file
    return f"{zlib.crc32(ascii(settings).encode()):08x}"


def assumptions_of(config: Config, table: Mapping[str, float]) -> Assumptions:
    """What the estimator starts from. `table` has each order's minutes, by its `order_name`."""
    return Assumptions(
        table=table,
        traffic=config.travel.traffic_profile(),
        parking_min=config.travel.parking_min,
        care_spread=config.rules.care_spread,
        travel_spread=config.rules.travel_spread,
    )


def window_at(visit: Visit, time_s: float) -> Window:
    """Return the last of the visit's windows that has opened by then, or else its first."""
    windows = visit.windows or (Window(visit.earliest_s, visit.latest_s),)
    return max((window for window in windows if window.earliest_s <= time_s), default=windows[0])


def recorded_routes(day: Day, speeds: str | None = None) -> list[RecordedRoute]:
    """Return each caregiver's done visits of the day, with their recorded and planned times.

    `speeds` is from `speeds_of`. If it is given, a day whose matrix was made from other settings
    gives no drives.
    """
    if day.plan is None or not day.events:
        return []
    has_drives = speeds is None or day.plan.speeds in ("", speeds)
    return list(_RecordedDay(day, day.plan, has_drives).routes())


class _RecordedDay:
    """One day's plan and reports, from which its recorded routes are put together."""

    def __init__(self, day: Day, plan: Plan, has_drives: bool) -> None:
        self._date, self._plan, self._has_drives = day.date, plan, has_drives
        self._log, self._extras = DayLog(day, {}), extras_of(day)
        self._done = {
            visit_id: report
            for visit_id, report in self._log.outcomes.items()
            if report.result == "done" and visit_id in plan.visits
        }

    def routes(self) -> Iterator[RecordedRoute]:
        teams = defaultdict(list)
        for who, route in self._plan.routes.items():
            for step in route.steps:
                teams[step.visit_id].append(who)
        # A visit that someone else made counts in their day, though no drive to it is known.
        stood_in = defaultdict(list)
        for visit_id, report in self._done.items():
            by, team = report.caregiver_id, teams[visit_id]
            if by not in team and (by or not team):
                stood_in[by or visit_id].append(self._visit(visit_id, report))
                team[:1] = []
        for who, route in self._plan.routes.items():
            own = {step.visit_id for step in route.steps if who in teams[step.visit_id]}
            if visits := [*self._along(route, own), *stood_in.pop(who, ())]:
                yield RecordedRoute(self._date, route.caregiver.vehicle or "", visits)
        for visits in stood_in.values():
            yield RecordedRoute(self._date, "", visits)

    def _along(self, route: PlanRoute, own: set[str | None]) -> Iterator[RecordedVisit]:
        """Yield the route's done visits whose ids are in `own`, in the planned order."""
        last_made_at = None
        for at, step in enumerate(route.steps):
            visit_id = step.visit_id
            if not visit_id or visit_id not in own or not (report := self._done.get(visit_id)):
                continue
            drive = route.steps[at - 1]
            is_direct = last_made_at == at - 2 and route.caregiver.vehicle is not None
            road_min = self._road_min(drive, step) if is_direct else None
            # A later revision fits the steps that are over to what was recorded.
            is_as_told = step.start_s >= self._plan.from_s and not self._plan.has_seen(report.entry)
            planned_s = (drive.start_s, step.start_s, step.end_s) if is_as_told else ()
            yield self._visit(visit_id, report, road_min, *planned_s)
            last_made_at = at

    def _road_min(self, drive: PlanStep, step: PlanStep) -> float | None:
        """Return the drive's minutes on empty roads, or None if a wait may have followed it."""
        assert step.visit_id is not None
        visit, pin = self._plan.visits[step.visit_id].visit, self._log.pins.get(step.visit_id)
        may_wait = visit.staff > 1 or visit.link or (pin and pin.start_s is not None)
        if may_wait or not drive.matrix_s or not self._has_drives:
            return None
        return max(drive.matrix_s - self._plan.parking_s, 0) / 60

    def _visit(
        self,
        visit_id: str,
        report: Attempt,
        road_min: float | None = None,
        *planned_s: float,
    ) -> RecordedVisit:
        visit, key, *_ = self._plan.visits[visit_id]
        if extra := self._extras.get(visit_id):
            key = extra.order if self._has_its_orders_minutes(extra) else visit_id
        return RecordedVisit(
            order_name(visit.patient_id, key or visit_id),
            visit.patient_id,
            visit.duration_s / 60,
            report.start_s,
            report.end_s,
            window_at(visit, report.start_s or 0).earliest_s if visit.windows else visit.earliest_s,
            road_min,
            *planned_s,
        )

    def _has_its_orders_minutes(self, extra: Extra) -> bool:
        """Whether an extra visit can count for its order. Other minutes would look like an edit."""
        return extra.duration_s is None or any(
            row.care and row.care.duration_s == extra.duration_s
            for row in self._plan.rows or ()
            if (row.patient_id, row.key) == (extra.patient_id, extra.order)
        )
