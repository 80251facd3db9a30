"""The sections [roads], [travel] and [cache]: the map, the speeds on it, and where it is kept."""

import re
from difflib import get_close_matches
from typing import Annotated, Literal, Self

from platformdirs import user_cache_path
from pydantic import Field, HttpUrl, field_validator, model_validator

from geodata import ROAD_CLASSES, MapSource
from hhc_planner import Traffic

from .base import ConfigPath, Section, as_listed

# The factors are the TomTom Traffic Index 2025's congestion levels for the city: 48.7% on average,
# 55.8% in the morning peak and 82.4% in the evening peak. The hours are our own estimate.
TRAFFIC_PRESETS: dict[str, dict[str, float]] = {
    "none": {},
    "chiang-mai": {
        "06:00": 1.487,
        "07:00": 1.558,
        "09:00": 1.487,
        "16:00": 1.824,
        "19:00": 1.487,
        "21:00": 1.0,
    },
}
_CLOCK = re.compile(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])")
_FACTORS_EXAMPLE = '{ "07:00" = 1.6, "09:00" = 1.3 }'


class RoadsSection(Section):
    file: ConfigPath | None = None
    place: str | None = Field(None, min_length=1)
    vehicle: Literal["car", "motorcycle"] = "car"
    max_snap_m: float = Field(500, gt=0)
    radius_km: float = Field(MapSource.radius_m / 1000, gt=0, le=300)
    max_age_days: float = Field(MapSource.max_age.days, ge=0, le=36_500)
    overpass_url: HttpUrl = HttpUrl(MapSource.overpass_url)
    nominatim_url: HttpUrl = HttpUrl(MapSource.nominatim_url)
    download_timeout_s: float = Field(MapSource.timeout_s, gt=0, le=86_400)

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.file and self.place:
            raise ValueError("give either file or place, not both")
        return self


class TravelSection(Section):
    speed_kmh: dict[str, Annotated[float, Field(ge=1, le=200)]] = Field({})
    parking_min: float = Field(0, ge=0, le=120)
    junction_delays: bool = True
    # Each factor holds from its "HH:MM". A preset's name stands for its factors.
    traffic: dict[str, Annotated[float, Field(ge=0.5, le=10)]] = Field({})
    matrix_file: ConfigPath | None = None

    @property
    def parking_s(self) -> int:
        return round(self.parking_min * 60)

    def traffic_profile(self) -> Traffic | None:
        """The traffic as the planner takes it, or None if it never slows a drive."""
        if set(self.traffic.values()) <= {1}:
            return None
        factors = {0: 1.0} | {_clock_s(clock): factor for clock, factor in self.traffic.items()}
        starts_s = tuple(sorted(factors))
        return Traffic(
            starts_s=starts_s,
            factors=tuple(factors[start_s] for start_s in starts_s),
            parking_s=self.parking_s,
        )

    @field_validator("speed_kmh")
    @classmethod
    def _names_road_classes(cls, speeds: dict[str, float]) -> dict[str, float]:
        speeds = {str(as_listed(name, ROAD_CLASSES)): speed for name, speed in speeds.items()}
        for name in sorted(speeds.keys() - set(ROAD_CLASSES)):
            nearest = get_close_matches(name.lower(), ROAD_CLASSES, n=1)
            fix = f"Did you mean {nearest[0]}?" if nearest else f"Use {', '.join(ROAD_CLASSES)}."
            raise ValueError(f"{name!r} is not a road class. {fix}")
        return speeds

    @field_validator("traffic", mode="before")
    @classmethod
    def _is_preset_or_factors(cls, value: object) -> object:
        value = as_listed(value, TRAFFIC_PRESETS)
        if isinstance(value, str) and value in TRAFFIC_PRESETS:
            return TRAFFIC_PRESETS[value]
        if not isinstance(value, dict):
            presets = ", ".join(f'"{name}"' for name in TRAFFIC_PRESETS)
            raise ValueError(f"use {presets}, or factors by time of day: {_FACTORS_EXAMPLE}")
        if len(set(map(_clock_s, value))) < len(value):
            raise ValueError("a time of day stands twice. Keep one")
        return value


class CacheSection(Section):
    # It is not beside the config, whose folder may be read-only or shared with other people.
    dir: ConfigPath = Field(default_factory=lambda: user_cache_path("hhc-planner", appauthor=False))
    max_mb: float = Field(1000, gt=0)


def _clock_s(text: str) -> int:
    if not (match := _CLOCK.fullmatch(text)):
        raise ValueError(
            f"{text!r} is not a time of day. Give the time from which each factor holds: "
            f"{_FACTORS_EXAMPLE}"
        )
    return int(match[1]) * 3600 + int(match[2]) * 60
