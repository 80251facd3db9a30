"""`hhc-planner solve` on one of Cordeau's periodic files: each day solved and checked."""

from pathlib import Path
from typing import Any

from hhc_planner import InputError, InvalidPlanError, Timetable, check_timetable, make_timetable
from hhc_planner._instances import PeriodicInstance, read_periodic
from hhc_planner._solvers.periodic import PeriodicSolution, day_of, solve_periodic
from jobs.config.planning import SolverSection
from jobs.planning.solving import SolverFlags, showing_progress


def solve_days(
    file: Path, customers: int | None, flags: SolverFlags
) -> tuple[dict[str, Any], list[Timetable]]:
    """The summary that --json prints, and each day's timetable."""
    settings = flags.applied_to(SolverSection(objective="travel"))
    if settings.algorithm != "tabu":
        raise InputError(f"{settings.algorithm} does not choose days. Leave --algorithm out.")
    instance = read_periodic(file, customers, settings.objective)
    title = f"Planning {len(instance.orders)} customers over {len(instance.days)} days"
    with showing_progress(title) as progress:
        solution = solve_periodic(
            *instance,
            time_limit_s=settings.time_limit,
            iterations=settings.iterations,
            seed=settings.seed,
            progress=progress,
        )
    timetables = _checked_timetables(instance, solution)
    summary: dict[str, Any] = {
        "objective": settings.objective,
        "value": sum(timetable.value(settings.objective) for timetable in timetables),
        "vehicles": max(len(timetable.routes) for timetable in timetables),
        "travel": sum(timetable.value("travel") for timetable in timetables),
        "seconds": round(solution.elapsed_s, 3),
        "days": [
            [[int(stop.visit.visit_id) for stop in route.stops] for route in timetable.routes]
            for timetable in timetables
        ],
        "unassigned": sorted({int(u.visit.visit_id) for t in timetables for u in t.unassigned}),
    }
    return summary, timetables


def _checked_timetables(instance: PeriodicInstance, solution: PeriodicSolution) -> list[Timetable]:
    """Each day keeps its rules, and the days on which a customer stands are one of its patterns."""
    timetables, faults = [], []
    days_of: dict[str, set[int]] = {order.visit_ids[0]: set() for order in instance.orders}
    for day, (candidates, routes) in enumerate(zip(instance.days, solution.days, strict=True)):
        problem, routes = day_of(candidates, routes)
        timetables.append(make_timetable(problem, routes))
        faults += [f"Day {day + 1}: {fault}" for fault in check_timetable(problem, timetables[-1])]
        for visit in problem.visits:
            days_of[visit.visit_id].add(day)
    for (customer,), patterns in instance.orders:
        if all(days_of[customer] != set(pattern.days) for pattern in patterns):
            faults.append(f"The days of customer {customer} are none of its patterns.")
    if faults:
        raise InvalidPlanError(f"The checker refused the solution. {' '.join(faults[:5])}")
    return timetables
