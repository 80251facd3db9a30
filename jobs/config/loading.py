"""Reading config.toml, as Notepad saves it and as people write it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hhc_planner import InputError, decode_text

from .mistakes import explain_syntax, explain_values, path_keys
from .schema import Config

_MAX_BYTES = 1_000_000
_STRAY_SPACE = re.compile(r"[\xa0\u2007\u202f\u3000]")
# Invisible characters, and the fence that comes along when an example is copied.
_NOT_MEANT = re.compile(r"[\u200b\u200e\u200f\u2060\ufeff\x1a]|^```\w*$", re.MULTILINE)


def load_config(path: Path) -> Config:
    """Read a config. Raises InputError, which names every mistake's line, key and fix."""
    return parse_config(config_text(path), path)


def config_text(path: Path) -> str:
    """The file as plain TOML, whichever editor saved it."""
    return plain_toml(_read_text(path))


def plain_toml(text: str) -> str:
    """The text without what editors and copying add to it, and with its Windows paths escaped."""
    return _with_literal_paths(_STRAY_SPACE.sub(" ", _NOT_MEANT.sub("", text)))


def parse_config(text: str, path: Path) -> Config:
    """The config that `text` would be if it stood in the file at `path`."""
    try:
        values = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(explain_syntax(path, text, error)) from None
    # Absent sections are validated too, so that their default paths lie beside the config.
    sections: dict[str, Any] = {
        name: {} for name, field in Config.model_fields.items() if field.is_required()
    }
    try:
        return Config.model_validate(sections | values, context={"folder": path.absolute().parent})
    except ValidationError as error:
        # Not chained: pydantic's own message would show the passwords in alert URLs.
        raise InputError(explain_values(path, text, error)) from None


def _read_text(path: Path) -> str:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name the config file, as in {path / 'config.toml'}.")
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except FileNotFoundError:
        if Path(f"{path}.txt").is_file():
            fix = f"Notepad has saved it as {path.name}.txt; rename it."
        else:
            fix = "Run `hhc-planner init` to write one, or name yours with --config."
        raise InputError(f"{path}: there is no such file. {fix}") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check that you may read it.") from error
    if len(data) > _MAX_BYTES:
        raise InputError(f"{path} is over 1 MB, too large for a config. Check the file's name.")
    return decode_text(data, path)


def _with_literal_paths(text: str) -> str:
    r"""The text with the backslashes of its paths doubled.

    TOML would refuse "C:\Users", and find a newline in "data\new.csv".
    """

    def literal(setting: re.Match[str]) -> str:
        key, value = setting.groups()
        if "\\" not in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", value):
            return setting[0]  # escaped as TOML asks
        return key + '"' + value.replace("\\", "\\\\") + '"'

    return re.sub(rf'(\b(?:{"|".join(path_keys())})\s*=\s*)"([^"\n]*)"', literal, text)
