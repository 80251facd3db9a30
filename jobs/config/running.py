"""The sections [output], [nightly] and [backup]: where plans go, and what runs each night."""

import datetime as dt
import re
from pathlib import Path
from typing import Literal

from pydantic import Field, SecretStr, field_validator

from .base import ConfigPath, Section


class OutputSection(Section):
    dir: ConfigPath = Path("plans")
    language: Literal["en", "th"] = "en"
    keep_revisions: int = Field(10, ge=0)  # how many earlier ones each day keeps
    keep_days: int | None = Field(None, ge=1, le=36_500)  # by default, no day is ever removed


class NightlySection(Section):
    at: dt.time = dt.time(22, 0)
    deadline_min: float = Field(60, gt=0, le=24 * 60)
    alerts: tuple[SecretStr, ...] = ()  # Apprise URLs, which hold passwords

    @field_validator("at", mode="before")
    @classmethod
    def _read_clock_time(cls, value: object) -> dt.time:
        # Left to itself, pydantic would read `at = 22` as 22 seconds after midnight.
        if isinstance(value, dt.time):
            return value.replace(microsecond=0)
        if isinstance(value, str) and (
            match := re.fullmatch(r"([01]?\d|2[0-3])[:.]([0-5]\d)(?::([0-5]\d))?", value.strip())
        ):
            hour, minute, second = map(int, match.groups("0"))
            return dt.time(hour, minute, second)
        raise ValueError('write a time of day in quotes, such as "22:00"')

    @field_validator("alerts", mode="before")
    @classmethod
    def _one_or_many(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value


class BackupSection(Section):
    dir: ConfigPath | None = None  # by default, the nightly job makes no backups
