"""What the config's sections have in common."""

import os
import re
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath
from typing import Annotated, Literal, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    field_validator,
)


class Section(BaseModel):
    """A section of the config. It refuses unknown keys, and reads choices in any letter case."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, validate_default=True, allow_inf_nan=False
    )

    @field_validator("*", mode="before")
    @classmethod
    def _is_no_switch(cls, value: object, info: ValidationInfo) -> object:
        # Left to itself, pydantic would read `parking_min = true` as one minute.
        if (
            isinstance(value, bool)
            and cls.model_fields[str(info.field_name)].annotation is not bool
        ):
            raise ValueError("this is not a switch; write a number or text, or remove the line")
        return value

    @field_validator("*", mode="before")
    @classmethod
    def _is_a_choice(cls, value: object, info: ValidationInfo) -> object:
        annotation = cls.model_fields[str(info.field_name)].annotation
        kinds = [
            kind for kind in (annotation, *get_args(annotation)) if get_origin(kind) is Literal
        ]
        return as_listed(value, [choice for kind in kinds for choice in get_args(kind)])


def as_listed(value: object, choices: Iterable[str]) -> object:
    """The choice that `value` spells, in any case and with any mark between words, or `value`."""

    def letters(text: str) -> str:
        return re.sub(r"[\s_-]", "", text.lower())

    if not isinstance(value, str):
        return value
    return next((choice for choice in choices if letters(choice) == letters(value)), value)


def _portable(value: object) -> object:
    """A path with forward slashes, so that one that was written on Windows works everywhere."""
    if not isinstance(value, str):
        return value
    text = value.strip()
    if not text or not text.isprintable():
        raise ValueError("write the name of a file or folder, or remove this line")
    if os.name != "nt" and PureWindowsPath(text).drive and not text.startswith("/"):
        raise ValueError("this computer has no Windows drives; give a path relative to the config")
    return text.replace("\\", "/")


def _beside_config(path: Path, info: ValidationInfo) -> Path:
    """The path as seen from the config's folder, which `parse_config` puts in the context."""
    folder: Path = (info.context or {}).get("folder", Path())
    try:
        return folder / path.expanduser()
    except RuntimeError:  # a name that only starts with ~
        return folder / path


ConfigPath = Annotated[Path, BeforeValidator(_portable), AfterValidator(_beside_config)]
