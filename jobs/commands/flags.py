"""Turning the flags that several commands share into the values that they work with."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

import typer

from hhc_planner import InputError
from hhc_planner._care import DAY_S
from jobs.config import Config, load_config
from jobs.planning.solving import SolverFlags
from jobs.storage.plan_file import PLAN_FILE

Value = TypeVar("Value")

_NO_FLAGS = SolverFlags()
_EXAMPLES = {"--late": "C003=20", "--assign": "P017=C003", "--at": "P017=14:30"}


def configured(config_path: Path, out: Path | None, flags: SolverFlags = _NO_FLAGS) -> Config:
    """The config, with what the command line overrides."""
    config = load_config(config_path)
    config = config.changed("output", dir=out.absolute()) if out else config
    return config.model_copy(update={"solver": flags.applied_to(config.solver)})


def seconds_of(time: dt.time | None) -> int | None:
    return None if time is None else time.hour * 3600 + time.minute * 60 + time.second


def values_by_name(
    flag: str, given: Iterable[str] | None, parse: Callable[[str], Value]
) -> dict[str, list[Value]]:
    """Read a flag that was repeated as NAME=VALUE into each name's list of values."""
    values = defaultdict(list)
    for text in given or ():
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or not value:
            raise InputError(f"{flag} {text}: write it as in {flag} {_EXAMPLES[flag]}.")
        try:
            values[name].append(parse(value))
        except (ValueError, typer.BadParameter) as error:
            raise InputError(f"{flag} {text}: {error}") from error
    return dict(values)


def delay_s(text: str) -> int:
    """Read the minutes of a delay as seconds."""
    if not text.isdecimal() or not 0 < int(text) * 60 <= DAY_S:
        raise ValueError(f"give the whole minutes of the delay, from 1 to {DAY_S // 60}.")
    return int(text) * 60


def require_not_own_file(export: Path, config: Config, config_path: Path) -> None:
    """Refuse an export that would overwrite an input, a plan, the care log or the history."""
    own = {path.resolve() for path in (config_path, *config.paths().values())}
    is_a_record = export.suffix.lower() == ".sqlite" or export.name.lower() == PLAN_FILE
    if is_a_record or export.resolve() in own:
        raise InputError(f"--export {export} is one of the centre's own files. Name a new one.")
