"""What OpenStreetMap's tags mean for a car or a motorcycle: where it may go, and how fast."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal, NamedTuple

from ._streetmap import Tags

Vehicle = Literal["car", "motorcycle"]

# Cruising speeds in km/h on an empty road, fastest first: (car, motorcycle).
_SPEEDS_KMH = {
    "motorway": (90, 70),
    "trunk": (70, 60),
    "primary": (60, 52),
    "secondary": (50, 46),
    "motorway_link": (45, 40),
    "trunk_link": (40, 35),
    "tertiary": (38, 38),
    "primary_link": (30, 30),
    "secondary_link": (25, 25),
    "tertiary_link": (25, 25),
    "unclassified": (25, 28),
    "residential": (25, 26),
    "road": (25, 25),
    "service": (15, 18),
    "track": (12, 15),
    "living_street": (10, 15),
    "pedestrian": (8, 10),
    "cycleway": (8, 12),
    "path": (8, 12),
    "footway": (8, 8),
}
ROAD_CLASSES = tuple(_SPEEDS_KMH)
# Closed unless a tag names the vehicle. Thai motorways are closed to motorcycles.
_PATHS = {"pedestrian", "cycleway", "path", "footway"}
_CLOSED = {"car": _PATHS, "motorcycle": _PATHS | {"motorway", "motorway_link"}}
_LANES = {"residential", "service", "track", "living_street", "road", *_PATHS}
_NOT_THROUGH_SERVICES = {"driveway", "parking_aisle", "parking", "drive-through", "private"}

_CAPS_KMH: Mapping[str, Mapping[str, float]] = {
    "surface": {
        **dict.fromkeys(("paving_stones", "compacted", "fine_gravel"), 35),
        **dict.fromkeys(("sett", "cobblestone", "bricks", "gravel", "laterite"), 25),
        **dict.fromkeys(("unpaved", "pebblestone", "unhewn_cobblestone", "wood"), 20),
        **dict.fromkeys(("dirt", "earth", "ground", "grass"), 15),
        **dict.fromkeys(("sand", "mud", "rock"), 10),
    },
    "tracktype": {"grade2": 25, "grade3": 15, "grade4": 10, "grade5": 8},
    "smoothness": {"bad": 30, "very_bad": 15, "horrible": 10, "very_horrible": 5},
}
_NAMED_LIMITS_KMH = {"walk": 7, "living_street": 20, "urban": 50}
_NARROWEST_M = {"car": 1.8, "motorcycle": 0.8}

# From the most specific key to the most general.
_MODES = {
    "car": ("motorcar", "motor_vehicle", "vehicle"),
    "motorcycle": ("motorcycle", "motor_vehicle", "vehicle"),
}
_FORBIDDING = {"no", "agricultural", "forestry", "emergency", "psv", "bus", "military", "official"}
_FOR_VISITORS = {"private", "destination", "customers", "delivery", "residents", "permit"}
_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate"}
_BLOCKS = {
    *("block", "bollard", "bus_trap", "chain", "cycle_barrier", "debris", "fence", "wall"),
    *("full-height_turnstile", "jersey_barrier", "kissing_gate", "log", "motorcycle_barrier"),
    *("planter", "stile", "sump_buster", "turnstile"),
}
_STOPS_S = {"traffic_signals": 8, "stop": 3, "give_way": 1}
_GATE_S = 10

_ALL_MODES = ("motorcar", "motorcycle", "motor_vehicle", "vehicle")
_ACCESS_KEYS = ("access", *_ALL_MODES)
NODE_KEYS = ("highway", "barrier", *_ACCESS_KEYS)
WAY_KEYS = (
    *("highway", "name", "area", "service", "junction", "width", "maxwidth", *_CAPS_KMH),
    *(f"{key}{side}" for key in (*_ACCESS_KEYS, "maxspeed") for side in (":forward", ":backward")),
    *(f"{key}:{mode}" for key in ("oneway", "maxspeed") for mode in _ALL_MODES),
    *("oneway", "maxspeed", *_ACCESS_KEYS),
)


class Access(IntEnum):
    OPEN = 0
    PRIVATE = 1  # to reach or leave a home, never to pass through
    CLOSED = 2


class Passage(NamedTuple):
    """One direction of a way."""

    access: Access
    speed_kmh: float


def is_road(tags: Tags) -> bool:
    """Whether some vehicle might drive this way. Every source keeps just these."""
    road_class = tags.get("highway")
    if road_class in _PATHS and all(tags.get(mode, "no") == "no" for mode in _ALL_MODES):
        return False
    return road_class in _SPEEDS_KMH and tags.get("area") != "yes"


def is_obstacle(tags: Tags) -> bool:
    """Whether a node slows or stops a vehicle. Every source keeps the tags of just these."""
    return "barrier" in tags or tags.get("highway") in _STOPS_S


def is_lane(tags: Tags) -> bool:
    return tags["highway"] in _LANES


@dataclass(frozen=True)
class Profile:
    """A vehicle. `speed_kmh` replaces its speeds on the road classes that it names."""

    vehicle: Vehicle = "car"
    speed_kmh: Mapping[str, float] = field(default_factory=dict)
    junction_delays: bool = True


def passages(profile: Profile, tags: Tags) -> tuple[Passage, Passage]:
    """How the vehicle may drive a way: along it, and against it."""
    forward, backward = (
        Passage(
            _way_access(profile.vehicle, tags, side) if allowed else Access.CLOSED,
            _speed_kmh(profile, tags, side),
        )
        for side, allowed in zip(
            (":forward", ":backward"), _directions(profile.vehicle, tags), strict=True
        )
    )
    return forward, backward


def node_access(vehicle: Vehicle, tags: Tags, *, on_a_lane: bool) -> Access:
    """An untagged gate on a lane is an estate's; on a main road it is a checkpoint."""
    if "barrier" not in tags:
        return Access.OPEN
    if value := _first(tags, *_MODES[vehicle], "access"):
        return _access(value)
    if tags["barrier"] in _BLOCKS:
        return Access.CLOSED
    return Access.PRIVATE if on_a_lane and tags["barrier"] in _GATES else Access.OPEN


def node_delay_s(tags: Tags) -> float:
    return _STOPS_S.get(tags.get("highway", ""), 0) + _GATE_S * (tags.get("barrier") in _GATES)


def restriction_kind(vehicle: Vehicle, tags: Tags) -> str:
    """Return "no" or "only" for a turn restriction that binds the vehicle, else ""."""
    modes = _MODES[vehicle]
    if _values(tags.get("except", "")).intersection(modes):
        return ""
    value = _first(tags, *(f"restriction:{mode}" for mode in modes), "restriction")
    kind = value.partition("_")[0]
    return kind if kind in ("no", "only") and not value.endswith("_on_red") else ""


def _directions(vehicle: Vehicle, tags: Tags) -> tuple[bool, bool]:
    oneway = _first(tags, *(f"oneway:{mode}" for mode in _MODES[vehicle]), "oneway")
    if not oneway:
        implied = tags.get("junction") in ("roundabout", "circular")
        return True, not implied and tags["highway"] != "motorway"
    if oneway == "reversible":  # its direction changes with the hour, so neither can be trusted
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def _way_access(vehicle: Vehicle, tags: Tags, side: str) -> Access:
    width_m = _number(_first(tags, "maxwidth", "width"), units={"": 1, "m": 1})
    if width_m < _NARROWEST_M[vehicle] or tags.get("smoothness") == "impassable":
        return Access.CLOSED
    if named := _first(tags, *(key for mode in _MODES[vehicle] for key in (mode + side, mode))):
        return _access(named)
    if tags["highway"] in _CLOSED[vehicle] or tags.get("service") == "emergency_access":
        return Access.CLOSED
    if general := _first(tags, "access" + side, "access"):
        return _access(general)
    leads_nowhere = tags["highway"] == "track" or tags.get("service") in _NOT_THROUGH_SERVICES
    return Access.PRIVATE if leads_nowhere else Access.OPEN


def _access(value: str) -> Access:
    values = _values(value)
    if values & _FOR_VISITORS:
        return Access.PRIVATE
    return Access.CLOSED if values <= _FORBIDDING else Access.OPEN


def _speed_kmh(profile: Profile, tags: Tags, side: str) -> float:
    road_class = tags["highway"]
    usual = _SPEEDS_KMH[road_class][profile.vehicle == "motorcycle"]
    modes = (f"maxspeed:{mode}" for mode in _MODES[profile.vehicle])
    limits = _values(_first(tags, *modes, "maxspeed" + side, "maxspeed"))
    return min(
        profile.speed_kmh.get(road_class, usual),
        *(caps.get(tags.get(key, ""), math.inf) for key, caps in _CAPS_KMH.items()),
        *map(_limit_kmh, limits),
    )


def _limit_kmh(value: str) -> float:
    named = _NAMED_LIMITS_KMH.get(value.rpartition(":")[2])
    return named or max(_number(value, units={"": 1, "km/h": 1, "kmh": 1, "mph": 1.609}), 1)


def _number(value: str, units: Mapping[str, float]) -> float:
    """A positive measure in one of `units`; anything else sets no limit."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?(\D*)", value)
    if not match or match[2] not in units:
        return math.inf
    return float(match[1]) * units[match[2]] or math.inf


def _first(tags: Tags, *keys: str) -> str:
    return next((tags[key] for key in keys if tags.get(key)), "")


def _values(value: str) -> set[str]:
    return {part.strip() for part in value.split(";")}
