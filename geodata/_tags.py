"""Reading the values of OpenStreetMap's tags."""

import math
import re
from collections.abc import Mapping

Tags = Mapping[str, str]

_FEET_AND_INCHES = re.compile(r"""(\d+)' ?(?:(\d+)")?""")
_INCH_M = 0.0254


def first(tags: Tags, *keys: str) -> str:
    """Return the value of the first of these keys that is set, or ""."""
    return next((tags[key] for key in keys if tags.get(key)), "")


def values(value: str) -> set[str]:
    """Split a tag that lists several values."""
    return {part.strip() for part in value.split(";")}


def measure(value: str, units: Mapping[str, float]) -> float:
    """Read a positive measure in one of `units`. Anything else sets no limit, so is infinite."""
    match = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(\D*)", value)
    if not match or match[2] not in units:
        return math.inf
    return float(match[1].replace(",", ".")) * units[match[2]] or math.inf


def size_m(value: str) -> float:
    """Read a height or width in metres, centimetres, or feet and inches."""
    if match := _FEET_AND_INCHES.fullmatch(value):
        return (12 * int(match[1]) + int(match[2] or 0)) * _INCH_M or math.inf
    return measure(value, units={"": 1, "m": 1, "cm": 0.01, "ft": 12 * _INCH_M})
