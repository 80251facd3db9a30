"""The commands that keep running, and those that look after them."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from .garbage_collection import few_collections
from .options import DEFAULT_CONFIG, ConfigFile, Json, Out

commands = typer.Typer()


@commands.command()
@few_collections()
def desk(
    config: Annotated[
        Path | None,
        Option(metavar="FILE", help="The centre's config. [default: config.toml, or set one up]"),
    ] = None,
    out: Out = None,
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="0 is any free one.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    with_nightly: Annotated[bool, Option("--nightly", help="Plan each night too.")] = False,
    after_first_plan: Annotated[
        bool,
        Option("--after-first-plan", help="With --nightly: wait for the day of the first plan."),
    ] = False,
) -> None:
    """Run the day from a browser on this computer."""
    from jobs.commands.desk import run

    raise typer.Exit(run(config, out, port, not no_browser, with_nightly, after_first_plan))


@commands.command()
def pair(
    caregiver: Annotated[str | None, Argument(help="Print a link for this caregiver's id.")] = None,
    config: ConfigFile = DEFAULT_CONFIG,
    out: Out = None,
    lists: Annotated[bool, Option("--list", help="Show who has a phone.")] = False,
    revoke: Annotated[
        str | None, Option(metavar="CAREGIVER", help="Shut this caregiver's phone out.")
    ] = None,
) -> None:
    """Give a caregiver's phone their route, or take it away."""
    from jobs.commands.pair import run

    raise typer.Exit(run(config, out, caregiver, lists, revoke))


@commands.command()
def nightly(
    config: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="A centre's config; may be repeated. [default: config.toml]"),
    ] = None,
    once: Annotated[bool, Option("--once", help="Do what is due, then exit.")] = False,
) -> None:
    """Plan each day the evening before, and catch up on missed nights."""
    from jobs.commands.nightly import run

    raise typer.Exit(run(config or [DEFAULT_CONFIG], once))


@commands.command()
def status(config: ConfigFile = DEFAULT_CONFIG, as_json: Json = False) -> None:
    """Show recent runs. Exits non-zero if a plan that is due is missing."""
    from jobs.commands.status import run

    raise typer.Exit(run(config, as_json))
