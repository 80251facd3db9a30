"""How far the default search is from optimal, by the lower bounds of `kayros`, and how it fares
against that package's own heuristic.

kayros minimises the routes' durations, and may choose when each one leaves. Our objective counts
from the shift's start, so a later departure is made to cost far more driving than it could save.
"""

import math
import sys
from pathlib import Path
from random import Random
from statistics import fmean
from typing import NamedTuple

import kayros
from kayros.lera import solve_duration
from mamut_routing_lib.td import NDCPWLF, BenchmarkInstanceTDVRPTW, InstanceATFs, LoadedTDInstance

from hhc_planner import Caregiver, Problem, Solution, Visit, read_instance, solve

from .data_folder import parser_with_data
from .real_days import real_day
from .solver_runs import checked_value, print_table

_DRIVING_FOR_EACH_UNIT_OF_DELAY = 1000
# The first of each family has the narrowest windows, and so the best chance of a bound.
_SOLOMON = ("C101", "C201", "R101", "R201", "RC101", "RC201")
_SHORT_ROUTE_SIZES = (25, 50, 80)
_WINDOW_S = 3600


class Comparison(NamedTuple):
    """Completion times. `theirs` is infinite where the heuristic gave no plan that we accept."""

    ours: float
    theirs: float
    bound: float | None


def as_kayros_instance(problem: Problem) -> LoadedTDInstance:
    """Node 0 is the centre, and times count from the start of the one shift that all share."""
    person, visits = problem.caregivers[0], problem.visits
    opening, length = person.shift_start_s, float(person.shift_end_s - person.shift_start_s)
    places, arcs = [0, *problem.visit_places], {}
    for origin, here in enumerate(places):
        slope = 1 + _DRIVING_FOR_EACH_UNIT_OF_DELAY * (origin == 0)
        for destination, there in enumerate(places):
            if origin != destination:
                leg = float(problem.travel_s[here, there])
                arcs[origin, destination] = NDCPWLF([0.0, length], [leg, leg + slope * length])
    windows = [(max(v.earliest_s - opening, 0), min(v.latest_s - opening, length)) for v in visits]
    instance = BenchmarkInstanceTDVRPTW.model_construct(
        instance_name="day",
        num_customers=len(visits),
        num_vehicles=len(problem.caregivers),
        vehicle_capacity=int(min(person.capacity, 10**6)),
        demands=[0, *(int(visit.demand) for visit in visits)],
        service_times=[0, *(visit.duration_s for visit in visits)],
        time_windows=[(0, length), *windows],
    )
    functions = InstanceATFs("day", "day", (0.0, length), len(visits), arcs)
    return LoadedTDInstance(instance, functions, Path("day"), None)


def short_route_day(visits: int) -> Problem:
    """A real day's homes and lengths, without the rules that kayros cannot state.

    Each window is cut to one hour, since with the day's own windows kayros finds no bound.
    """
    day, dice, plain = real_day(visits), Random(0), []
    for visit in day.visits:
        first_s, last_s = max(visit.earliest_s, 8 * 3600), min(visit.latest_s, 14.5 * 3600)
        opens_s = round(dice.uniform(first_s, max(last_s - _WINDOW_S, first_s)))
        times = {"earliest_s": opens_s, "latest_s": opens_s + _WINDOW_S}
        name = visit.visit_id
        plain.append(Visit(visit_id=name, patient_id=name, duration_s=visit.duration_s, **times))
    people = [Caregiver(caregiver_id=person.caregiver_id) for person in day.caregivers]
    return Problem(
        visits=plain, caregivers=people, travel_s=day.travel_s, visit_places=day.visit_places
    )


def compare(name: str, problem: Problem, search_s: float, proof_s: float) -> Comparison:
    """Our plan is the first incumbent of the branch-price-and-cut, which only has to bound it."""
    instance = as_kayros_instance(problem)
    solution = solve(problem, time_limit_s=search_s, workers=1)
    routes = [[visit + 1 for visit in route] for route in solution.routes if route]
    proof = solve_duration(instance, time_limit_s=proof_s, initial_routes=routes)
    is_closed = proof["exact_log"]["status"] == "Optimum"
    bound = proof["value"] if is_closed else proof["exact_log"].get("best_bound")
    theirs = _heuristic_value(problem, instance, search_s)
    found = Comparison(checked_value(problem, solution), theirs, bound)
    print(f"{name}, {len(problem.visits)} visits: {found}", file=sys.stderr)
    return found


def _heuristic_value(problem: Problem, instance: LoadedTDInstance, search_s: float) -> float:
    try:
        found = kayros.solve(instance, time_limit=search_s).routes
    except kayros.InfeasibleError:
        return math.inf
    routes = tuple(tuple(node - 1 for node in route) for route in found)
    idle = ((),) * (len(problem.caregivers) - len(routes))
    return checked_value(problem, Solution(routes=routes + idle))


def summary(title: str, found: dict[str, Comparison]) -> list[object]:
    gaps = {name: own.ours / own.bound - 1 for name, own in found.items() if own.bound}
    listed = ", ".join(f"{name} {max(gap, 0):.2%}" for name, gap in gaps.items())
    ratios = [own.theirs / own.ours - 1 for own in found.values() if math.isfinite(own.theirs)]
    peer = f"{fmean(ratios):+.2%} on {len(ratios)}" if ratios else "no plan"
    return [title, len(found), listed or "no bound", peer]


def main() -> None:
    parser = parser_with_data(__doc__)
    sets = ["25", "50", "100", "short"]
    parser.add_argument("--sets", nargs="+", choices=sets, default=sets)
    parser.add_argument("--names", nargs="+", default=_SOLOMON, help="Solomon's instances")
    parser.add_argument("--proof-s", type=float, default=5, help="seconds for each bound")
    options, rows = parser.parse_args(), []
    for name in options.sets:
        if name == "short":
            title, days = (
                "Short routes",
                {f"{n} visits": short_route_day(n) for n in _SHORT_ROUTE_SIZES},
            )
        else:
            title, folder = f"Solomon, {name}", options.data.solomon
            days = {one: read_instance(folder / f"{one}.txt", int(name)) for one in options.names}
        found = {
            day: compare(day, problem, max(len(problem.visits) / 25, 1), options.proof_s)
            for day, problem in days.items()
        }
        rows.append(summary(title, found))
    header = ["Set", "Days", "Ours above the bound", "Its heuristic above ours"]
    print_table("Against kayros", header, rows)


if __name__ == "__main__":
    main()
