"""The command for the instances on which solvers are compared."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from .options import Algorithm, Iterations, Json, Objective, Seed, TimeLimit, Workers

commands = typer.Typer()


@commands.command()
def solve(
    file: Annotated[Path, Argument(metavar="FILE")],
    customers: Annotated[
        int | None, Option(min=1, metavar="N", help="Take the first N customers.")
    ] = None,
    as_json: Json = False,
    solution: Annotated[
        Path | None, Option(metavar="OUT.json", help="Also write the solution to this file.")
    ] = None,
    algorithm: Algorithm = None,
    objective: Objective = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: Seed = None,
    workers: Workers = None,
) -> None:
    """Solve a Solomon, VRPLIB, Cordeau periodic or home-care JSON instance."""
    from jobs.commands.solve import run
    from jobs.planning.solving import SolverFlags

    flags = SolverFlags(algorithm, objective, time_limit, iterations, seed, workers)
    raise typer.Exit(run(file, customers, as_json, flags, solution))
