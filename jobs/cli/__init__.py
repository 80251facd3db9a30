"""The command line: each command's flags and help, in a module for each group of commands.

The arguments go in, and an exit code comes out. A command imports its work from `jobs.commands`
only when it runs, so that `--help` is instant. Begin with `main`.
"""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer
from typer import Option

from jobs.messages.errors import Exit, JobError

from . import instances, overviews, planning, services, setting_up

app = typer.Typer(
    help="Plan home healthcare routes on OpenStreetMap roads.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    # A traceback with local values would print patients' names.
    pretty_exceptions_enable=False,
)
for module in (setting_up, planning, overviews, services, instances):
    app.add_typer(module.commands)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"hhc-planner {version('hhc-planner')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the release.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run a command. An error that we expect becomes a sentence and an exit code."""
    atexit.register(gc.freeze)  # Otherwise Python takes every library apart before it exits.
    for stream in (sys.stdout, sys.stderr):
        # Windows pipes default to a code page that has no Thai.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app(prog_name="hhc-planner")
    except Exception as error:
        from hhc_planner import InputError, InvalidPlanError
        from jobs.messages.console import fail

        if not isinstance(error, InputError | InvalidPlanError | JobError | OSError):
            raise
        fail(str(error))
        sys.exit(Exit.BAD_INPUT if isinstance(error, InputError) else Exit.FAILED)
