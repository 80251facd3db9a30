"""PyVRP and OR-Tools on an instance from `read_instance`, minimising completion time.

Both take integers. Times are rounded on the safe side, so the checker accepts what they return.
Both do better when distance costs a little too: 1 a unit, against `duration_cost`.
"""

import math
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hhc_planner import Problem, Solution

Integers = NDArray[np.int64]
OnBest = Callable[[float], object]  # takes the completion time of each new best plan

_HORIZON_TICKS = 100_000


class Ticks(NamedTuple):
    """An instance in integers. Node 0 is the depot.

    Loads are scaled with the times, or PyVRP's highest penalty would not deter an overload.
    """

    per_unit: int
    travel: Integers
    service: list[int]
    opens: list[int]
    closes: list[int]
    demand: list[int]
    capacity: int
    vehicles: int


def in_ticks(problem: Problem) -> Ticks:
    vehicle, visits = problem.caregivers[0], problem.visits
    is_whole = bool((problem.travel_s % 1 == 0).all())
    per_unit = 1 if is_whole else 10 ** math.ceil(math.log10(_HORIZON_TICKS / vehicle.shift_end_s))
    opens = [vehicle.shift_start_s, *(visit.earliest_s for visit in visits)]
    closes = [vehicle.shift_end_s, *(visit.latest_s for visit in visits)]
    return Ticks(
        per_unit=per_unit,
        travel=np.ceil(problem.travel_s * per_unit).astype(np.int64),
        service=[0, *(math.ceil(visit.duration_s * per_unit) for visit in visits)],
        opens=[math.ceil(time_s * per_unit) for time_s in opens],
        closes=[math.floor(time_s * per_unit) for time_s in closes],
        demand=[0, *(math.ceil(visit.demand * per_unit) for visit in visits)],
        capacity=math.floor(vehicle.capacity * per_unit),
        vehicles=len(problem.caregivers),
    )


def _as_solution(problem: Problem, routes: Iterable[Iterable[int]]) -> Solution:
    used = [tuple(route) for route in routes]
    served = {visit for route in used for visit in route}
    return Solution(
        routes=(*used, *[()] * (len(problem.caregivers) - len(used))),
        unassigned=tuple(visit for visit in range(len(problem.visits)) if visit not in served),
    )


def solve_pyvrp(
    problem: Problem,
    budget_s: float,
    seed: int,
    on_best: OnBest,
    *,
    duration_cost: int,
    wait_weight: float = 0.2,
) -> Solution:
    import pyvrp
    from pyvrp.IteratedLocalSearch import IteratedLocalSearchCallbacks
    from pyvrp.search import NeighbourhoodParams

    deadline = time.perf_counter() + budget_s
    ticks = in_ticks(problem)
    clients = [
        pyvrp.Client(
            location=node,
            delivery=[ticks.demand[node]],
            service_duration=ticks.service[node],
            tw_early=ticks.opens[node],
            tw_late=ticks.closes[node],
        )
        for node in range(1, len(ticks.travel))
    ]
    fleet = pyvrp.VehicleType(
        num_available=ticks.vehicles,
        capacity=[ticks.capacity],
        tw_early=ticks.opens[0],
        tw_late=ticks.closes[0],
        start_late=ticks.opens[0],  # so that a route's duration is its completion time
        unit_distance_cost=1,
        unit_duration_cost=duration_cost,
    )
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in ticks.travel],
        clients=clients,
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[fleet],
        distance_matrices=[ticks.travel],
        duration_matrices=[ticks.travel],
    )

    class Shortest(IteratedLocalSearchCallbacks):
        """PyVRP's own best counts the distance too, so keep the best by completion time."""

        solution = None

        def on_iteration(self, _current: object, candidate: pyvrp.Solution, *_: object) -> None:
            if candidate.is_feasible() and (
                self.solution is None or candidate.duration() < self.solution.duration()
            ):
                self.solution = candidate
                on_best(candidate.duration() / ticks.per_unit)

    shortest = Shortest()
    result = pyvrp.solve(
        data,
        stop=lambda _cost: time.perf_counter() > deadline,
        seed=seed,
        collect_stats=False,
        params=pyvrp.SolveParams(
            ils=pyvrp.IteratedLocalSearchParams(callbacks=shortest),
            neighbourhood=NeighbourhoodParams(weight_wait_time=wait_weight),
        ),
    )
    shortest.on_iteration(None, result.best)  # the first plan is never a candidate
    routes = shortest.solution.routes() if shortest.solution else []
    return _as_solution(problem, ([a.idx for a in route if a.is_client()] for route in routes))


def solve_ortools(
    problem: Problem,
    budget_s: float,
    seed: int,
    on_best: OnBest,
    *,
    duration_cost: int,
) -> Solution:
    from ortools.constraint_solver import pywrapcp
    from ortools.constraint_solver import routing_enums_pb2 as enums

    deadline = time.perf_counter() + budget_s
    ticks = in_ticks(problem)
    nodes = pywrapcp.RoutingIndexManager(len(ticks.travel), ticks.vehicles, 0)
    model = pywrapcp.RoutingModel(nodes)
    model.solver().ReSeed(seed)
    # Matrices, unlike Python callbacks, are read without leaving C++.
    distance = model.RegisterTransitMatrix(ticks.travel.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(distance)
    load = model.RegisterUnaryTransitVector(ticks.demand)
    model.AddDimension(load, 0, ticks.capacity, True, "load")
    step = model.RegisterTransitMatrix((ticks.travel + np.c_[ticks.service]).tolist())
    model.AddDimension(step, ticks.closes[0], ticks.closes[0], False, "clock")
    clock = model.GetDimensionOrDie("clock")
    clock.SetSpanCostCoefficientForAllVehicles(duration_cost)
    for node in range(1, len(ticks.travel)):
        clock.CumulVar(nodes.NodeToIndex(node)).SetRange(ticks.opens[node], ticks.closes[node])
    for vehicle in range(ticks.vehicles):
        clock.CumulVar(model.Start(vehicle)).SetValue(ticks.opens[0])
    best_span, best_routes = math.inf, []

    def route_of(vehicle: int) -> Iterable[int]:
        index = model.Start(vehicle)
        while not model.IsEnd(index := model.NextVar(index).Value()):
            yield nodes.IndexToNode(index) - 1

    def keep_shortest() -> None:
        nonlocal best_span, best_routes
        ends = (clock.CumulVar(model.End(vehicle)).Min() for vehicle in range(ticks.vehicles))
        if (span := sum(end - ticks.opens[0] for end in ends)) < best_span:
            best_span, best_routes = span, [list(route_of(v)) for v in range(ticks.vehicles)]
            on_best(span / ticks.per_unit)

    model.AddAtSolutionCallback(keep_shortest)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = enums.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = enums.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(max(1, int((deadline - time.perf_counter()) * 1000)))
    model.SolveWithParameters(search)
    return _as_solution(problem, best_routes)
