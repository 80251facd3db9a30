"""Putting a config's mistakes into words: the line, the key and the fix."""

import difflib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from .schema import Config

Key = tuple[str, ...]

_LIKENESS = 0.6
_SURE_LIKENESS = 0.85
_KINDS = {
    "bool": "write true or false, without quotes",
    "date": "write a date, such as 2026-12-21",
    "dict": "write it as a table, such as { name = value }",
    "float": "write a number, such as 5 or 2.5",
    "finite": "write a number, such as 5 or 2.5",
    "frozen": "write a list, in square brackets",
    "int": "write a whole number",
    "list": "write a list, in square brackets",
    "model": "this is a section; write its name in square brackets, with its keys below",
    "path": "write a path, in quotes",
    "string": "write text, in quotes",
    "tuple": "write a list, in square brackets",
}


def path_keys() -> set[str]:
    """The names of the keys whose values are paths."""
    return {key[-1] for key, types in _known_keys() if Path in types}


def explain_syntax(path: Path, text: str, error: Exception) -> str:
    """A sentence for a text that is not TOML, with the likeliest fix for that line."""
    lines = text.rstrip().split("\n")
    reason, _, place = str(error).partition(" (at ")
    number = int(found[1]) if (found := re.match(r"line (\d+)", place)) else len(lines)
    line = lines[min(number, len(lines)) - 1]
    key = f", {found[1]}" if (found := re.match(r"\s*([\w.-]+)\s*=", line)) else ""
    if re.search("[“”‘’]", line):
        fix = 'Replace the curly quotation marks with straight ones: "'
    elif "\\" in line:
        fix = "Put text that has backslashes between single quotes: 'C:\\plans'"
    elif re.search("overwrite|twice|redefine", reason):
        fix = "It is set twice; keep one."
    elif re.search(r"=\s*-?\d+,\d+\s*(#|$)", line):
        fix = "Write the number with a decimal point."
    else:
        fix = 'Write key = "text", key = 1.5 or [section]; text and clock times go in quotes.'
    return f"{path}, line {number}{key}: this is not valid TOML ({reason}). {fix}"


def explain_values(path: Path, text: str, error: ValidationError) -> str:
    """A sentence for each key that pydantic refused, with its line."""
    lines = dict(_key_lines(text))
    sentences: dict[Key, str] = {}
    # An unknown key is often why another is missing, so it comes first.
    for details in sorted(error.errors(), key=lambda each: each["type"] != "extra_forbidden"):
        key = _written_key(details, lines)
        line = f", line {lines[key]}" if key in lines else ""
        sentences.setdefault(key, f"{path}{line}: {_complaint(key, details)}")
    return "\n  ".join(sentences.values())


def _written_key(details: ErrorDetails, lines: dict[Key, int]) -> Key:
    """The error's place, without the list positions and type names that pydantic adds."""
    place = tuple(map(str, details["loc"]))
    real = lines.keys() | {key for key, _ in _known_keys()}
    while len(place) > 1 and place not in real and details["type"] != "extra_forbidden":
        place = place[:-1]
    return place


def _complaint(key: Key, details: ErrorDetails) -> str:
    """What is wrong with one key, and the fix."""
    kind, value = details["type"], details["input"]
    if kind == "extra_forbidden":
        return _unknown(key, is_section=isinstance(value, dict))
    if kind == "missing":
        return f"{_name(key)} is missing. Add it."
    fix = details["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if kind.endswith(("_type", "_parsing", "_number", "_from_float")):
        fix = _KINDS.get(kind.split("_")[0], fix)
    # A URL may hold a password.
    is_shown = isinstance(value, str | int | float) and "://" not in str(value)
    shown = f" = {repr(value)[:80]}" if is_shown and "alerts" not in key else ""
    return f"{_name(key, is_section=isinstance(value, dict))}{shown}: {fix.rstrip('.')}."


def _unknown(key: Key, *, is_section: bool) -> str:
    """The complaint about an unknown key, with the key or section that was probably meant."""
    said = f"{_name(key, is_section=is_section)} is unknown."
    known = [each for each, _ in _known_keys()]
    beside = [each[-1] for each in known if each[:-1] == key[:-1]]
    word = key[-1].lower().replace("-", "_")
    near = _nearest(word, beside, _LIKENESS)
    if not _nearest(word, beside, _SURE_LIKENESS):
        elsewhere = [each for each in known if each[:-1] != key[:-1]]
        likeness = _SURE_LIKENESS if near else _LIKENESS
        if name := _nearest(word, [each[-1] for each in elsewhere], likeness):
            homes = " or ".join(_home(each) for each in elsewhere if each[-1] == name)
            if name == word:
                return f"{said} Move it {homes}."
            return f"{said} Did you mean {name}, which goes {homes}?"
    if near:
        return f"{said} Did you mean {f'[{near}]' if is_section else near}?"
    return f"{said} Remove it, or use one of: {', '.join(beside)}."


def _nearest(word: str, names: list[str], likeness: float) -> str | None:
    """The name that is most like `word`, or None.

    A shared beginning counts too, since `parking` means `parking_min`, and `latitude` means `lat`.
    """
    alike = difflib.get_close_matches(word, names, 1, max(likeness, _SURE_LIKENESS))
    alike += [name for name in names if name.startswith(f"{word}_") or word.startswith(name)]
    alike += difflib.get_close_matches(word, names, 1, likeness)
    return alike[0] if alike else None


def _name(key: Key, *, is_section: bool = False) -> str:
    if is_section:
        return f"[{'.'.join(key)}]"
    return f"[{'.'.join(key[:-1])}] {key[-1]}" if len(key) > 1 else "".join(key)


def _home(key: Key) -> str:
    """Where in the file the key belongs, in words."""
    return f"under [{'.'.join(key[:-1])}]" if len(key) > 1 else "to the top, above every section"


def _known_keys(
    model: type[BaseModel] = Config, prefix: Key = ()
) -> Iterator[tuple[Key, list[Any]]]:
    """Every section and key of the config, with the types that its annotation mentions."""
    for name, field in model.model_fields.items():
        key, types = (*prefix, field.alias or name), list(_types_in(field.annotation))
        yield key, types
        for inner in types:
            if isinstance(inner, type) and issubclass(inner, BaseModel):
                yield from _known_keys(inner, key)


def _types_in(annotation: object) -> Iterator[object]:
    yield annotation
    for argument in get_args(annotation):
        yield from _types_in(argument)


def _key_lines(text: str) -> Iterator[tuple[Key, int]]:
    """Where each section and key is written, which tomllib does not tell."""
    section: Key = ()
    for number, line in enumerate(text.split("\n"), start=1):
        if found := re.match(r"\s*\[+([^\],]+)\]+\s*(?:#|$)", line):
            section = _parts(found[1])
            yield section, number
        elif found := re.match(r"\s*([^#=]+?)\s*=(.*)", line):
            key = section + _parts(found[1])
            yield key, number
            for inner in re.findall(r"[{,]\s*([^{},=]+?)\s*=", found[2]):
                yield key + _parts(inner), number


def _parts(dotted: str) -> Key:
    """A dotted key's parts, without their quotes."""
    return tuple(part.strip("\"' ") for part in re.findall(r'"[^"]*"|[^.]+', dotted.strip()))
