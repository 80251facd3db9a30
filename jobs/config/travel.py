"""[roads], [travel] and [cache]."""

from pathlib import Path
from typing import Literal

from pydantic import NonNegativeFloat, PositiveFloat

from hhc_planner import Traffic

from .base import ConfigPath, Section


class RoadsSection(Section):
    file: ConfigPath | None = None
    place: str | None = None
    vehicle: Literal["car", "motorcycle"] = "car"


class TravelSection(Section):
    speed_kmh: dict[str, PositiveFloat] = {}
    parking_min: NonNegativeFloat = 0
    junction_delays: bool = True
    traffic: Literal["none"] = "none"
    matrix_file: ConfigPath | None = None

    def traffic_profile(self) -> Traffic | None:
        return None


class CacheSection(Section):
    dir: ConfigPath = Path("cache")
