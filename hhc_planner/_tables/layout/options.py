"""The settings for reading a table: what the file cannot say for itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

ALL_SHEETS = "*"
USUAL_PARTS_OF_DAY = {
    "morning": "08:00-12:00",
    "afternoon": "13:00-16:00",
    "evening": "16:00-19:00",
}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """The arguments of `read_patients`, by the same names."""

    columns: Mapping[str, str]
    sheet: str | Sequence[str] | None
    crs: str | None
    default_duration_s: float | None = None
    homes: Path | None = None
    parts_of_day: Mapping[str, str] = field(default_factory=dict)

    @property
    def optional_columns(self) -> list[str]:
        """The required columns that a table may lack, since these options stand in for them."""
        duration = ["duration_min"] if self.default_duration_s else []
        return duration + (["lat", "lon"] if self.homes else [])
