"""What recorded times say about the table's durations, the config's assumptions and the chances."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from hhc_planner._care import NO_DEADLINE_S
from hhc_planner._learning import LearntTimes, learn_times, traffic_factors, was_tapped_afterwards
from hhc_planner._ledger import Booking, DayState
from jobs.config import Config
from jobs.storage.plan_file import PlanRecord

from .recorded_times import assumptions_of, recorded_min, recorded_routes, window_at

ENOUGH_TIMES = 30  # a spread of 0.25 is then known to about ±0.04
_LARGEST_ERROR = 0.1  # of a traffic factor that is shown, as a share of it
_FACTOR_RANGE = (0.5, 10)  # what [travel] traffic takes


class RowDuration(NamedTuple):
    """How long the visits of one row of the patients table took, beside the row's minutes."""

    patient_id: str
    name: str
    visit_id: str
    timed_visits: int
    table_min: float
    recorded_min: float  # the median

    @property
    def difference_min(self) -> float:
        return round(self.recorded_min - self.table_min, 2)


class TimedStart(NamedTuple):
    """The recorded start of a visit with a window."""

    is_on_time: bool
    chance: float | None  # as the plan last gave it


class Estimates(NamedTuple):
    """What a period's recorded times come to. A figure is None until there are enough for it."""

    timed_starts: int  # of visits with a window
    on_time: float | None  # the share of them that started by its close
    promised_on_time: float | None  # the mean of their chances
    timed_visits: int
    care_factor: float | None  # their time ÷ the table's
    care_spread: float | None
    timed_drives: int
    traffic_factor: float | None  # their time ÷ that on empty roads, parking aside
    travel_spread: float | None
    traffic: dict[str, float] | None  # the config's factors by time of day, scaled to agree

    @property
    def enough(self) -> int:
        return ENOUGH_TIMES

    def as_config(self) -> str:
        """Return the lines of config.toml that these figures suggest."""
        spreads = {"care_spread": self.care_spread, "travel_spread": self.travel_spread}
        lines = [f"{key} = {spread}" for key, spread in spreads.items() if spread is not None]
        if self.traffic:
            factors = ", ".join(f'"{clock}" = {factor}' for clock, factor in self.traffic.items())
            lines += ["", "[travel]", f"traffic = {{ {factors} }}"]
        return "\n".join(["[rules]", *lines]) if lines else ""


def timed_bookings(state: DayState) -> list[Booking]:
    """List the day's done visits, but for routes whose times were not taken at the door."""
    doubted = {
        (visit.home, visit.start_s)
        for route in filter(was_tapped_afterwards, recorded_routes(state.day))
        for visit in route.visits
    }
    return [
        each
        for each in state.bookings.values()
        if each.state == "done" and each.visit and each.report
        if (each.patient_id, each.report.start_s) not in doubted
    ]


def timed_starts(bookings: Iterable[Booking], plan: PlanRecord | None) -> Iterator[TimedStart]:
    stops = plan.stops() if plan else {}
    for each in bookings:
        visit, start_s = each.visit, each.report.start_s if each.report else None
        if visit and start_s is not None and visit.latest_s < NO_DEADLINE_S:
            chance = stop.on_time_chance if (stop := stops.get(each.visit_id)) else None
            yield TimedStart(start_s <= window_at(visit, start_s).latest_s, chance)


def punctuality_of(starts: Sequence[TimedStart]) -> tuple[float | None, float | None]:
    """Return the share of starts that were on time, and the share that the plans promised."""

    def share(values: Sequence[float]) -> float | None:
        return round(fmean(values), 3) if len(values) >= ENOUGH_TIMES else None

    chances = [each.chance for each in starts if each.chance is not None]
    return share([each.is_on_time for each in starts]), share(chances)


def row_durations(bookings: Iterable[Booking]) -> list[RowDuration]:
    """List each row's median recorded length, the furthest from the table first.

    A row whose duration was edited stands once for each duration that it had.
    """
    by_row, names = defaultdict(list), {}
    for each in bookings:
        if (visit := each.visit) and visit.duration_s and (took := recorded_min(each)) is not None:
            by_row[visit.patient_id, visit.visit_id, round(visit.duration_s / 60, 2)].append(took)
            names[visit.patient_id] = visit.name
    rows = [
        RowDuration(patient_id, names[patient_id], visit_id, len(own), table, round(median(own), 2))
        for (patient_id, visit_id, table), own in sorted(by_row.items())
    ]
    return sorted(rows, key=lambda row: (-abs(row.difference_min), -row.timed_visits))


def learnt_from(states: Iterable[DayState], config: Config) -> LearntTimes:
    routes = (route for state in states for route in recorded_routes(state.day))
    return learn_times(routes, assumptions_of(config, table={}))


def estimates_from(learnt: LearntTimes, starts: Sequence[TimedStart], config: Config) -> Estimates:
    """Sum up the records that the estimator believed.

    The factors are plain ratios of sums, so unlike learnt times they do not lean towards the table.
    """
    visits, care, travel = learnt.visits, learnt.care.spread, learnt.driving.spread
    care_factor = care_spread = travel_spread = traffic_factor = traffic = None
    if care and len(visits) >= ENOUGH_TIMES:
        care_factor = round(sum(v.minutes for v in visits) / sum(v.table_min for v in visits), 2)
        care_spread = round(care.total, 2)
    if travel and len(learnt.drives) >= ENOUGH_TIMES:
        travel_spread = round(travel.total, 2)
        traffic_factor, traffic = _traffic(learnt, travel.total, config)
    on_time, promised_on_time = punctuality_of(starts)
    return Estimates(
        timed_starts=len(starts),
        on_time=on_time,
        promised_on_time=promised_on_time,
        timed_visits=len(visits),
        care_factor=care_factor,
        care_spread=care_spread,
        timed_drives=len(learnt.drives),
        traffic_factor=traffic_factor,
        travel_spread=travel_spread,
        traffic=traffic,
    )


def _traffic(
    learnt: LearntTimes, spread: float, config: Config
) -> tuple[float | None, dict[str, float] | None]:
    """Return the drives' factor against empty roads, and the config's traffic scaled to agree.

    Measured against empty roads, the factor stays the same once the config adopts it.
    """
    minutes, road_min, leave_s = np.array(
        [(each.minutes, each.road_min, each.leave_s) for each in learnt.drives]
    ).T
    driven_min = float(np.sum(minutes - config.travel.parking_min))
    error_min = spread * math.sqrt(np.sum(minutes**2))
    if not road_min.any() or error_min >= _LARGEST_ERROR * driven_min:
        return None, None  # The drives are short, and mostly parking.
    assumed_min = float(road_min @ traffic_factors(config.travel.traffic_profile(), leave_s))
    scaled = {
        clock: round(float(np.clip(factor * driven_min / assumed_min, *_FACTOR_RANGE)), 2)
        for clock, factor in _from_midnight(config.travel.traffic).items()
    }
    return round(driven_min / float(road_min.sum()), 2), scaled


def _from_midnight(traffic: dict[str, float]) -> dict[str, float]:
    """Write out the factor of 1 that holds before a profile's first time, so it is scaled too."""
    has_midnight = any(not clock.strip("0:.") for clock in traffic)
    return traffic if has_midnight else {"00:00": 1.0} | traffic
