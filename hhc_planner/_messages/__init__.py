"""Sentences that can be shown in English or in Thai.

A code and its values go in, and a `Message` comes out. The words stand in
`<language>/<topic>.toml`. Begin with `Message`.
"""

import datetime as dt
import tomllib
from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any, ClassVar, Self

_BUDDHIST_ERA = 543


class Message(str):
    """An English sentence that can also say itself in another language.

    The code "topic.name" is the key `name` in `topic.toml`, or `name_one` where that exists and
    the value `count` is 1. A value is text, a number, a date, a message, or a list of these.
    """

    folders: ClassVar[tuple[Path, ...]] = (Path(__file__).parent,)

    code: str
    values: Mapping[str, Any]

    def __new__(cls, code: str, /, **values: Any) -> Self:
        message = super().__new__(cls, cls._worded(code, values, "en"))
        message.code, message.values = code, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), self.code, **self.values), ()

    def in_language(self, language: str) -> str:
        return str(self) if language == "en" else self._worded(self.code, self.values, language)

    def as_json(self) -> dict[str, Any]:
        """The code and the values, from which `from_json` makes the message again."""
        return {"code": self.code, "values": {k: _as_json(v) for k, v in self.values.items()}}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """Read what `as_json` wrote. Raises LookupError if this release cannot word it."""

        def value_of(item: Any) -> Any:
            if isinstance(item, dict) and "code" in item:
                return cls.from_json(item)
            if isinstance(item, dict):
                return dt.date.fromisoformat(item["date"])
            return list(map(value_of, item)) if isinstance(item, list) else item

        return cls(stored["code"], **{k: value_of(v) for k, v in stored["values"].items()})

    @classmethod
    def _worded(cls, code: str, values: Mapping[str, Any], language: str) -> str:
        topic, _, name = code.partition(".")
        templates = _templates(cls.folders, language, topic)
        if values.get("count") == 1 and f"{name}_one" in templates:
            name = f"{name}_one"
        return templates[name].format_map({k: _filling(v, language) for k, v in values.items()})


def in_language(text: str, language: str) -> str:
    """Translate `text` if it is a `Message`. Any other text stays as it is."""
    return text.in_language(language) if isinstance(text, Message) else text


def message_of(error: BaseException) -> str:
    """What an error says: its `Message` if it was raised with one."""
    return error.args[0] if error.args and isinstance(error.args[0], Message) else str(error)


@cache
def _templates(folders: tuple[Path, ...], language: str, topic: str) -> dict[str, str]:
    """One topic's templates by name, from the first folder that has the topic."""
    for path in (folder / language / f"{topic}.toml" for folder in folders):
        if path.is_file():
            return tomllib.loads(path.read_text(encoding="utf-8"))
    raise LookupError(f"There are no messages on {topic!r} in {language!r}.")


def _filling(value: Any, language: str) -> Any:
    """A value as it stands in a sentence of that language. A list is joined into one text."""
    if isinstance(value, str):
        return in_language(value, language)
    if isinstance(value, dt.date):
        parts = {"day": value.day, "month": value.month, "year": value.year}
        date = Message("common.date", **parts, buddhist_year=value.year + _BUDDHIST_ERA)
        return date.in_language(language)
    if isinstance(value, list | tuple):
        items = [str(_filling(item, language)) for item in value]
        are_sentences = all(
            isinstance(item, Message) and item.endswith((".", "?")) for item in value
        )
        return (" " if are_sentences else ", ").join(items)
    return value


def _as_json(value: Any) -> Any:
    if isinstance(value, Message):
        return value.as_json()
    if isinstance(value, dt.date):
        return {"date": value.isoformat()}
    return list(map(_as_json, value)) if isinstance(value, list | tuple) else value
