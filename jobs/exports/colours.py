"""A colour for each caregiver, the same in the report, the sheets and QGIS, and from day to day."""

import colorsys
from collections.abc import Mapping, Sequence
from itertools import count

from jobs.storage.plan_file import PlanRecord

# All dark enough to carry white numbers. Red is kept for visits that nobody makes.
ALARM = "#d11a2a"
_FIRST = (
    "#1769c2", "#c85a00", "#18823c", "#8a3fc4", "#00818f", "#c2278a", "#80561b",
    "#263a8c", "#6f7d00", "#56657a", "#7a1c4d", "#0b5345", "#a87400", "#6a63e0",
)  # fmt: skip
_GOLDEN_RATIO = 0.618033988749895


def colour(number: int) -> str:
    """Return a colour of an endless palette, in which each is far in hue from the one before."""
    if number < len(_FIRST):
        return _FIRST[number]
    step = number - len(_FIRST)
    hue = 0.07 + 0.85 * (step * _GOLDEN_RATIO % 1)
    is_bright_hue = 0.1 < hue < 0.55
    lightness = (0.22 if is_bright_hue else 0.34) + 0.045 * (step % 3)
    channels = colorsys.hls_to_rgb(hue, lightness, 0.72)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def colour_numbers(plan: PlanRecord) -> dict[str, int]:
    """Return each caregiver's place in the palette. A plan that stored none goes by its roster."""
    ids = [person.caregiver_id for people in (plan.roster, plan.routes) for person in people]
    return assign_colours(plan.colours, [*plan.colours, *ids])


def assign_colours(numbers: Mapping[str, int], caregiver_ids: Sequence[str]) -> dict[str, int]:
    """Let each of these caregivers keep their number, and give a newcomer the first free one."""
    taken = {numbers[who] for who in caregiver_ids if who in numbers}
    free = (number for number in count() if number not in taken)
    return {w: numbers[w] if w in numbers else next(free) for w in dict.fromkeys(caregiver_ids)}
