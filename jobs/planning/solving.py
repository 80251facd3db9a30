"""Running a solver as the config and the flags ask, with progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pydantic import ValidationError

from hhc_planner import InputError, Problem, Progress, Solution, solve
from jobs.config.planning import SolverSection
from jobs.messages.catalogue import Message
from jobs.messages.console import counted, explain_delay, working

_REPAIR_VISITS_PER_S, _DESK_VISITS_PER_S = 200, 400
_SHORTEST_REPAIR_S, LONGEST_AT_THE_DESK_S = 1, 8


class SolverFlags(NamedTuple):
    """The command line's flags for the search. Those that were not given are None."""

    algorithm: str | None = None
    objective: str | None = None
    time_limit: float | None = None
    iterations: int | None = None
    seed: int | None = None
    workers: int | None = None

    def applied_to(self, settings: SolverSection) -> SolverSection:
        given = {name: value for name, value in self._asdict().items() if value is not None}
        # A budget on the command line replaces the config's whole budget.
        if given.keys() & {"time_limit", "iterations"}:
            given = {"time_limit": None, "iterations": None} | given
        try:
            return SolverSection.model_validate(settings.model_dump() | given)
        except ValidationError as error:
            first = error.errors()[0]
            flag = str(first["loc"][0]).replace("_", "-")
            raise InputError(f"--{flag} {first['input']}: {first['msg'].lower()}.") from error


def repair_time_limit_s(visits: int, *, at_the_desk: bool = False) -> float:
    """The time limit for each of a repair's searches, of which it may need three."""
    limit_s = visits / _REPAIR_VISITS_PER_S
    if at_the_desk:
        limit_s = min(visits / _DESK_VISITS_PER_S, LONGEST_AT_THE_DESK_S)
    return max(limit_s, _SHORTEST_REPAIR_S)


def run_solver(
    problem: Problem, settings: SolverSection, start: Solution | None = None
) -> Solution:
    with showing_progress(f"Planning {counted(len(problem.visits), 'visit')}") as report:
        return solve(
            problem,
            settings.algorithm,
            time_limit_s=settings.time_limit,
            iterations=settings.iterations,
            seed=settings.seed,
            workers=settings.workers,
            start=start,
            progress=report,
        )


@contextmanager
def showing_progress(title: str) -> Iterator[Callable[[Progress], None]]:
    """Show a search's progress. It yields the function that the search takes as `progress`."""
    with working(title) as show:

        def report(progress: Progress) -> None:
            if progress.compiling:
                explain_delay(Message("day.compiling"))
            else:
                show(progress.share, f"({progress.unassigned} unassigned)")

        yield report
