"""The commands that plan a day and log how it goes."""

import datetime as dt
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Option

from .garbage_collection import few_collections
from .options import (
    DATE,
    DEFAULT_CONFIG,
    Algorithm,
    ConfigFile,
    Iterations,
    Now,
    Objective,
    Out,
    Seed,
    Several,
    TimeLimit,
    Workers,
    clock_option,
    date_option,
    parse_clock,
)

commands = typer.Typer()


@commands.command()
@few_collections()
def plan(
    config: ConfigFile = DEFAULT_CONFIG,
    day: Annotated[dt.date | None, DATE] = None,
    out: Out = None,
    now: Now = None,
    algorithm: Algorithm = None,
    objective: Objective = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: Seed = None,
    workers: Workers = None,
) -> None:
    """Plan one day (by default, tomorrow) and publish it."""
    from jobs.commands.plan import run
    from jobs.planning.solving import SolverFlags

    flags = SolverFlags(algorithm, objective, time_limit, iterations, seed, workers)
    raise typer.Exit(run(config, day, out, flags, now))


@commands.command()
@few_collections()
def replan(
    day: Annotated[dt.date, DATE],
    config: ConfigFile = DEFAULT_CONFIG,
    out: Out = None,
    now: Now = None,
    absent: Annotated[Several, Option(metavar="ID", help="A caregiver who is off.")] = None,
    since: Annotated[
        dt.time | None, clock_option("When the absence or the delay began. [default: now]")
    ] = None,
    back: Annotated[Several, Option(metavar="ID", help="Available again from now.")] = None,
    late: Annotated[
        Several, Option(metavar="ID=MINUTES", help="Free that much later than the plan says.")
    ] = None,
    assign: Annotated[Several, Option(metavar="VISIT=ID", help="Pin it to a caregiver.")] = None,
    at: Annotated[Several, Option(metavar="VISIT=HH:MM", help="Pin it to a time.")] = None,
    release: Annotated[Several, Option(metavar="VISIT", help="Take its pins off.")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Show the changes; store nothing.")] = False,
    algorithm: Algorithm = None,
    objective: Objective = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: Seed = None,
    workers: Workers = None,
) -> None:
    """Repair a published day after an absence, a delay, a miss or a change in the tables.

    VISIT is a visit's id, or a patient's who has one visit that day. Flags that name someone or
    something may be repeated.
    """
    from jobs.commands.flags import delay_s, seconds_of, values_by_name
    from jobs.commands.replan import run
    from jobs.planning.requests import Requests
    from jobs.planning.solving import SolverFlags

    requests = Requests(
        absent=absent or (),
        since_s=seconds_of(since),
        back=back or (),
        late_s={who: own[-1] for who, own in values_by_name("--late", late, delay_s).items()},
        assign=values_by_name("--assign", assign, str),
        at_s={
            visit: seconds_of(own[-1]) or 0
            for visit, own in values_by_name("--at", at, parse_clock).items()
        },
        release=release or (),
    )
    flags = SolverFlags(algorithm, objective, time_limit, iterations, seed, workers)
    raise typer.Exit(run(config, day, out, now, requests, flags, dry_run))


@commands.command()
def record(
    config: ConfigFile = DEFAULT_CONFIG,
    day: Annotated[dt.date | None, DATE] = None,
    out: Out = None,
    started: Annotated[Several, Option(metavar="VISIT", help="It is under way.")] = None,
    done: Annotated[Several, Option(metavar="VISIT", help="It was made.")] = None,
    missed: Annotated[Several, Option(metavar="VISIT", help="Not made, and still due.")] = None,
    cancelled: Annotated[Several, Option(metavar="VISIT", help="No longer wanted.")] = None,
    move: Annotated[Several, Option(metavar="VISIT", help="Make it on the day --to.")] = None,
    extra: Annotated[Several, Option(metavar="VISIT", help="One more visit of that order.")] = None,
    away: Annotated[Several, Option(metavar="PATIENT", help="No visits from then on.")] = None,
    home: Annotated[Several, Option(metavar="PATIENT", help="Visits again from then on.")] = None,
    ended: Annotated[Several, Option(metavar="PATIENT", help="Died, discharged or moved.")] = None,
    leave: Annotated[Several, Option(metavar="CAREGIVER", help="They are on leave.")] = None,
    reason: Annotated[str, Option(metavar="TEXT", help="Why.", show_default=False)] = "",
    start: Annotated[dt.time | None, clock_option("When one visit began.")] = None,
    end: Annotated[dt.time | None, clock_option("When it ended.")] = None,
    by: Annotated[str | None, Option(metavar="ID", help="Who made it.")] = None,
    on: Annotated[
        dt.date | None, date_option("--on", "The other day on which it was made.")
    ] = None,
    retry: Annotated[
        Literal["today", "later"] | None,
        Option(help="When to try a missed visit again. [default: today]"),
    ] = None,
    to: Annotated[
        dt.date | None, date_option("--to", "The day to move to, or the last day away or on leave.")
    ] = None,
    instead: Annotated[
        bool, Option("--instead", help="The extra visit counts as the one owed, or else the next.")
    ] = False,
    since: Annotated[
        dt.time | None,
        clock_option("The time of --away, --home or --ended. [default: now, or 00:00]"),
    ] = None,
    hours: Annotated[
        str | None, Option(metavar="HH:MM-HH:MM", help="The part of each day of leave.")
    ] = None,
    file: Annotated[
        Path | None, Option("--file", metavar="FILE", help="A table of outcomes.")
    ] = None,
    undo: Annotated[bool, Option("--undo", help="Take the last entry back.")] = False,
    export: Annotated[Path | None, Option(metavar="FILE", help="Write the log as CSV.")] = None,
) -> None:
    """Log what became of visits, and what was decided about them.

    --date is the day on which something was due or begins. VISIT is a visit's id, or a patient's
    who has one visit that day. Flags that name someone or something may be repeated.
    """
    from jobs.commands.record import RecordFlags, run

    flags = RecordFlags(
        named={
            "started": started, "done": done, "missed": missed, "cancelled": cancelled,
            "move": move, "extra": extra, "away": away, "home": home, "ended": ended,
            "leave": leave,
        },
        reason=reason, start=start, end=end, by=by, on=on, retry=retry, to=to, instead=instead,
        since=since, hours=hours,
    )  # fmt: skip
    raise typer.Exit(run(config, day, out, flags.requests(day), file, undo, export))
