"""The flags that several commands share, and how their values are read."""

import datetime as dt
import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Option


def parse_date(text: str) -> dt.date:
    try:
        day = dt.date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date. Write it as 2026-12-21.") from None
    if not 1970 <= day.year < 2400:
        raise typer.BadParameter(f"{text!r}: give the Western year (the Buddhist year less 543).")
    return day


def parse_month(text: str) -> dt.date:
    """Read YYYY-MM as the first day of that month."""
    if not re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", text):
        raise typer.BadParameter(f"{text!r} is not a month. Write it as 2026-12.")
    return parse_date(f"{text}-01")


def parse_clock(text: str) -> dt.time:
    """Read 09:30 or 9.30. As in the tables, 9.3 is 09:30, and 9:3 is refused as unclear."""
    found = re.fullmatch(r"(\d\d?)(?:[:.](\d\d)|\.(\d))", text.strip())
    with suppress(ValueError):
        if found:
            return dt.time(int(found[1]), int(found[2] or f"{found[3]}0"))
    raise typer.BadParameter(f"{text!r} is not a time. Write it as 09:30.")


def date_option(flag: str, help_text: str) -> Any:
    return Option(flag, parser=parse_date, metavar="YYYY-MM-DD", help=help_text)


def clock_option(help_text: str) -> Any:
    return Option(parser=parse_clock, metavar="HH:MM", help=help_text)


DEFAULT_CONFIG = Path("config.toml")
DATE = date_option("--date", "The day.")

ConfigFile = Annotated[Path, Option("--config", metavar="FILE", help="The centre's config.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Publish here, not in [output] dir.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Algorithm = Annotated[
    Literal["tabu", "paper", "exact"] | None, Option(help="The solver. [default: tabu]")
]
Objective = Annotated[
    Literal["completion", "last-visit", "travel"] | None,
    Option(help="What to minimise. [default: completion]"),
]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="How long to search.")]
Iterations = Annotated[
    int | None, Option(min=0, metavar="N", help="Search for N steps; the result is repeatable.")
]
Seed = Annotated[int | None, Option(min=0, metavar="N", help="Random seed. [default: 0]")]
Workers = Annotated[int | None, Option(min=1, metavar="N", help="Cores to use. [default: all]")]
Now = Annotated[
    dt.time | None,
    clock_option("Plan from then, and keep what is past. [default: the present, once under way]"),
]
Several = list[str] | None  # the values of a flag that may be repeated
