"""`hhc-planner solve`: solve a benchmark instance of one day or several, and check the result."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hhc_planner import (
    InputError,
    InvalidPlanError,
    Timetable,
    Visit,
    check_timetable,
    make_timetable,
    read_instance,
)
from hhc_planner._instances import (
    PeriodicInstance,
    instance_text,
    is_periodic,
    published_solution,
    read_periodic,
)
from hhc_planner._solvers import PeriodicSolution, day_of, solve_periodic
from jobs.config.planning import SolverSection
from jobs.messages.errors import Exit
from jobs.planning.solving import SolverFlags, run_solver, showing_progress

_FIGURES = ("value", "vehicles", "travel", "lateness", "worst_lateness", "seconds")


class Answer(NamedTuple):
    """An instance's result in each form that can be asked for."""

    text: str
    summary: dict[str, Any]  # for --json
    solution: dict[str, Any]  # for --solution


def run(
    file: Path,
    customers: int | None,
    as_json: bool,
    flags: SolverFlags,
    solution_file: Path | None = None,
) -> Exit:
    if solution_file:
        _require_writable(solution_file, file)
    solve = _solve_periodic if is_periodic(instance_text(file)) else _solve_day
    answer = solve(file, customers, flags)
    print(json.dumps(answer.summary) if as_json else answer.text)
    if solution_file:
        solution_file.write_text(json.dumps(answer.solution, indent=1) + "\n", encoding="utf-8")
    return Exit.ATTENTION if answer.summary["unassigned"] else Exit.DONE


def _require_writable(solution_file: Path, instance_file: Path) -> None:
    """Refuse a bad --solution now, rather than after a long search."""
    if solution_file.resolve() == instance_file.resolve():
        raise InputError(f"--solution {solution_file} is the instance itself. Name another file.")
    if solution_file.is_dir() or not solution_file.parent.is_dir():
        raise InputError(f"--solution {solution_file}: name a file in a folder that exists.")


def _solve_day(file: Path, customers: int | None, flags: SolverFlags) -> Answer:
    settings = flags.applied_to(SolverSection())
    problem = read_instance(file, customers, settings.objective if flags.objective else None)
    solution = run_solver(problem, settings)
    timetable = make_timetable(problem, solution)
    _require_no_faults(check_timetable(problem, timetable))
    summary: dict[str, Any] = {
        "objective": problem.objective,
        "value": timetable.value(problem.objective),
        "vehicles": len(timetable.routes),
        "travel": timetable.value("travel"),
        "seconds": round(solution.elapsed_s, 3),
        "routes": [[_label(stop.visit) for stop in route.stops] for route in timetable.routes],
        "unassigned": sorted(_label(entry.visit) for entry in timetable.unassigned),
    }
    if settings.algorithm == "exact":
        summary |= {"bound": solution.bound, "proved_optimal": solution.proved_optimal}
    if problem.objective != "travel-and-lateness":
        return Answer(_as_text(summary, timetable), summary, summary)
    lateness = [stop.late_s for route in timetable.routes for stop in route.stops]
    summary |= {"lateness": sum(lateness), "worst_lateness": max(lateness, default=0)}
    summary["value"] /= 3  # the published costs are the mean of the three
    return Answer(_as_text(summary, timetable), summary, published_solution(problem, timetable))


def _label(visit: Visit) -> int | str:
    """How the output names a visit: by its customer's number, or by its patient and service."""
    return int(visit.visit_id) if visit.visit_id.isdecimal() else visit.visit_id


def _as_text(summary: dict[str, Any], timetable: Timetable) -> str:
    return "\n".join(_route_lines(timetable) + _figure_lines(summary))


def _route_lines(timetable: Timetable) -> list[str]:
    lines = [
        f"Route #{number}: {' '.join(str(_label(stop.visit)) for stop in route.stops)}"
        for number, route in enumerate(timetable.routes, start=1)
    ]
    if timetable.unassigned:
        listed = (f"{entry.visit.visit_id} ({entry.reason})" for entry in timetable.unassigned)
        lines.append(f"Unassigned: {', '.join(listed)}")
    return lines


def _figure_lines(summary: dict[str, Any]) -> list[str]:
    lines = [f"Objective: {summary['objective']}"]
    for name in filter(summary.__contains__, _FIGURES):
        decimals = 0 if name == "vehicles" else 2
        lines.append(f"{name.replace('_', ' ').capitalize()}: {summary[name]:.{decimals}f}")
    if "bound" in summary:
        lines += [
            "Bound: none" if summary["bound"] is None else f"Bound: {summary['bound']:.2f}",
            f"Proved optimal: {'yes' if summary['proved_optimal'] else 'no'}",
        ]
    return lines


def _solve_periodic(file: Path, customers: int | None, flags: SolverFlags) -> Answer:
    """Solve one of Cordeau's files, in which the days of the visits are to be chosen too."""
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
            workers=settings.workers,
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
    lines = []
    for day, timetable in enumerate(timetables, start=1):
        lines += [f"Day {day}", *_route_lines(timetable)]
    return Answer("\n".join(lines + _figure_lines(summary)), summary, summary)


def _checked_timetables(instance: PeriodicInstance, solution: PeriodicSolution) -> list[Timetable]:
    """Each day's timetable, checked for its rules and for each customer's patterns of days."""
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
    _require_no_faults(faults)
    return timetables


def _require_no_faults(faults: Sequence[str]) -> None:
    if faults:
        raise InvalidPlanError(f"The checker refused the solution. {' '.join(faults[:5])}")
