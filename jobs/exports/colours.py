"""A colour for each caregiver, the same in the report, the sheets and QGIS."""

import colorsys
from collections.abc import Iterator
from itertools import count

# All dark enough to carry white numbers. Red is kept for visits that nobody makes.
ALARM = "#d11a2a"
_FIRST = (
    "#1769c2", "#c85a00", "#18823c", "#8a3fc4", "#00818f", "#c2278a", "#80561b",
    "#263a8c", "#6f7d00", "#56657a", "#7a1c4d", "#0b5345", "#a87400", "#6a63e0",
)  # fmt: skip
_GOLDEN_RATIO = 0.618033988749895


def colours() -> Iterator[str]:
    """Colours without end; each is far in hue from the one before."""
    yield from _FIRST
    for step in count():
        hue = 0.07 + 0.85 * (step * _GOLDEN_RATIO % 1)
        is_bright_hue = 0.1 < hue < 0.55
        lightness = (0.22 if is_bright_hue else 0.34) + 0.045 * (step % 3)
        channels = colorsys.hls_to_rgb(hue, lightness, 0.72)
        yield "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
