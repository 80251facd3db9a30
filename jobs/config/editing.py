"""Changing keys of config.toml, with its comments and its order kept."""

import os
import re
import threading
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Array

from hhc_planner import InputError
from jobs.messages.catalogue import Message

from .atomic_write import write_atomically
from .loading import config_text, parse_config, plain_toml
from .mistakes import Key
from .schema import Config

Changes = Mapping[Key, object]  # None takes the key out, so that its default holds

_HEADER = re.compile(r"\s*\[([^\[\],]+)\]\s*(?:#|$)")
_saving = threading.Lock()  # two tabs may save at once


def save_changes(path: Path, changes: Changes) -> Config:
    """Write all the changes, or raise InputError and write none. The file must be sound already."""
    with _saving:
        before = config_text(path)
        parse_config(before, path)
        after = plain_toml(edited(before, changes))  # as it will be read
        config = parse_config(after, path)
        if after != before:
            write_config(path, after)
        return config


def write_config(path: Path, text: str) -> None:
    """Replace the config with this text, in one step."""
    try:
        write_atomically(path, text.replace("\n", os.linesep).encode())
    except OSError as error:
        message = Message("folders.config_unwritable", file=str(path), why=error.strerror)
        raise InputError(message) from error


def edited(text: str, changes: Changes) -> str:
    """The TOML `text`, with these changes."""
    for key, value in changes.items():
        if written := _as_written(text, key):
            text = _without(text, written) if value is None else _with(text, written, value)
        elif value is not None:
            text = _with(_with_line_for(text, key), key, value)
    return text


def path_in_config(path: Path, config_path: Path) -> str:
    """How the config should name `path`: relative where it can be, so the centre can move."""
    folder, path = config_path.absolute().parent, path.absolute()
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def _as_written(text: str, key: Key) -> Key | None:
    """The key as the file spells it, or None if it is not set. Columns may be in any case."""
    table: Any = tomllib.loads(text)
    for section in key[:-1]:
        table = table.get(section, {})
    return next(((*key[:-1], name) for name in table if name.lower() == key[-1].lower()), None)


def _with(text: str, key: Key, value: object) -> str:
    """The text with the key set to `value`."""
    document = tomlkit.parse(text)
    table = _table_of(document, key)
    if isinstance(old := table.get(key[-1]), Array) and isinstance(value, list):
        # The items that stay keep the comments beside them.
        for at in reversed(range(len(old))):
            if old[at] not in value:
                del old[at]
        old.extend([item for item in value if item not in old])
    elif isinstance(value, dict):
        table[key[-1]] = inline = tomlkit.inline_table()
        inline.update(value)
    else:
        table[key[-1]] = value
    return document.as_string()


def _without(text: str, key: Key) -> str:
    """The text without the key. If its line has a comment, the line is commented out instead."""
    text = text.removesuffix("\n") + "\n"
    document = tomlkit.parse(text)
    del _table_of(document, key)[key[-1]]
    old, new = text.split("\n"), document.as_string().split("\n")
    first = next((at for at, line in enumerate(new) if line != old[at]), len(new))
    removed = old[first : first + len(old) - len(new)]
    if any("#" in line for line in removed):
        new[first:first] = [f"# {line}" for line in removed]
    return "\n".join(new)


def _table_of(document: tomlkit.TOMLDocument, key: Key) -> Any:
    """The table that holds the key, which is added if the document lacks it."""
    table: Any = document
    for section in key[:-1]:
        if section not in table:
            table[section] = tomlkit.inline_table()
        table = table[section]
    return table


def _with_line_for(text: str, key: Key) -> str:
    """The text with a line for a new key: under its example, or else last in its section.

    tomlkit would put it beneath the comment that introduces the next section. It is left to tomlkit
    where the section has no header of its own, as with dotted keys.
    """
    lines, section = text.rstrip("\n").split("\n"), ".".join(key[:-1])
    places, example, current = [] if section else [0], None, ""
    for number, line in enumerate(lines, start=1):
        if header := _HEADER.match(line):
            current = header[1].replace(" ", "")
        if current == section and re.match(r"\s*[^\s#]", line):
            places.append(number)
        elif current == section and re.match(rf"\s*#\s*{re.escape(key[-1])}\s*=", line):
            example = number
    at, new = example or max(places, default=len(lines)), f"{tomlkit.key(key[-1]).as_string()} = 0"
    lines[at:at] = [new] if places else ["", f"[{section}]", new]
    with suppress(tomllib.TOMLDecodeError):
        if _as_written(longer := "\n".join(lines) + "\n", key):
            return longer
    return text
