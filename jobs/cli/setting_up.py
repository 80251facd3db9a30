"""The commands that set a centre up, check its inputs and back it up."""

import datetime as dt
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from .garbage_collection import few_collections
from .options import DATE, DEFAULT_CONFIG, ConfigFile, Json

commands = typer.Typer()


@commands.command()
def demo(
    folder: Annotated[Path, Argument(metavar="[DIR]")] = Path("demo"),
    visits: Annotated[int, Option(min=1, max=4000, metavar="N", help="The day's size.")] = 60,
) -> None:
    """Write an example project into DIR and plan it, with no network."""
    from jobs.commands.demo import run

    raise typer.Exit(run(folder, visits))


@commands.command()
def init(folder: Annotated[Path, Argument(metavar="[DIR]")] = Path()) -> None:
    """Write a commented config and table templates. Overwrites nothing."""
    from jobs.commands.init import run

    raise typer.Exit(run(folder))


@commands.command()
@few_collections()
def check(
    config: Annotated[
        Path | None, Option(metavar="FILE", help="The centre's config. [default: config.toml]")
    ] = None,
    patients: Annotated[Path | None, Option(metavar="FILE", help="A patients table.")] = None,
    caregivers: Annotated[Path | None, Option(metavar="FILE", help="A caregivers table.")] = None,
    day: Annotated[dt.date | None, DATE] = None,
    as_json: Json = False,
    every_row: Annotated[bool, Option("--all", help="Say every row, also after a change.")] = False,
) -> None:
    """Say what the tables' rows mean, and list every problem. Needs no roads."""
    from jobs.commands.check import run

    raise typer.Exit(run(config, patients, caregivers, day, as_json, every_row))


@commands.command()
def matrix(
    config: ConfigFile = DEFAULT_CONFIG,
    refresh_roads: Annotated[bool, Option("--refresh-roads", help="Fetch the map anew.")] = False,
    export: Annotated[Path | None, Option(metavar="FILE", help="Write the matrix as CSV.")] = None,
    metres: Annotated[bool, Option("--metres", help="Export metres, not seconds.")] = False,
) -> None:
    """Refresh travel times for the centre and every patient."""
    from jobs.commands.matrix import run

    raise typer.Exit(run(config, refresh_roads, export, metres))


@commands.command()
def backup(
    folder: Annotated[
        Path | None, Argument(metavar="[FOLDER]", help="By default, [backup] dir.")
    ] = None,
    config: ConfigFile = DEFAULT_CONFIG,
) -> None:
    """Write one dated zip of the centre into FOLDER, and verify it."""
    from jobs.commands.backup import run

    raise typer.Exit(run(config, folder))


@commands.command()
def restore(
    backup: Annotated[Path, Argument(metavar="ZIP")],
    folder: Annotated[Path, Argument(metavar="DIR")],
) -> None:
    """Unpack a backup into a new folder, whole or not at all."""
    from jobs.commands.restore import run

    raise typer.Exit(run(backup, folder))
