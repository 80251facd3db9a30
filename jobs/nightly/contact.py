"""Where a centre's log and alerts go, which we need most when its config cannot be read."""

import datetime as dt
import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from pydantic import SecretStr

from jobs.config import Config
from jobs.config.running import NightlySection, OutputSection


@dataclass(frozen=True)
class Contact:
    """The few settings that logging and alerting need."""

    config_path: Path
    name: str = ""
    timezone: dt.tzinfo = dt.UTC
    out_dir: Path | None = None
    alerts: tuple[SecretStr, ...] = ()

    @classmethod
    def of(cls, config_path: Path, config: Config) -> Self:
        name, out_dir = config.centre.name, config.output.dir
        return cls(config_path, name, config.timezone, out_dir, config.nightly.alerts)

    def salvaged(self) -> Self:
        """This contact, with its gaps filled from whatever a broken config still says."""
        try:
            text = self.config_path.read_text(encoding="utf-8-sig", errors="replace")
        except OSError:
            return self
        out_dir, alerts = self.out_dir, self.alerts
        with suppress(ValueError):
            context = {"folder": self.config_path.absolute().parent}
            output = OutputSection.model_validate(_setting(text, "output", "dir"), context=context)
            out_dir = out_dir or output.dir
        with suppress(ValueError):
            nightly = NightlySection.model_validate(_setting(text, "nightly", "alerts"))
            alerts = alerts or nightly.alerts
        return replace(self, out_dir=out_dir, alerts=alerts)


def _setting(text: str, section: str, key: str) -> dict[str, Any]:
    """One key of a TOML text, whatever is wrong with the rest of it. Empty if it is not set."""
    body = re.search(rf"^\s*\[\s*{section}\s*\](.*?)(?=^\s*\[|\Z)", text, re.M | re.S)
    line = body and re.search(rf"^\s*{key}\s*=.*?(?=^\s*\w+\s*=|\Z)", body[1], re.M | re.S)
    return tomllib.loads(line[0]) if line else {}
