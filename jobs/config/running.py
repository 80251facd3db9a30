"""[output] and [nightly]."""

import datetime as dt
from pathlib import Path
from typing import Literal

from .base import ConfigPath, Section


class OutputSection(Section):
    dir: ConfigPath = Path("plans")
    language: Literal["en", "th"] = "en"


class NightlySection(Section):
    at: dt.time = dt.time(22, 0)
