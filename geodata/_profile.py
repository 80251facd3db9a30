"""What OpenStreetMap's tags mean for a car or a motorcycle: where it may go, and how fast."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ._access import ACCESS_KEYS, ALL_MODES, LIMIT_KEYS, MODES, Access, Vehicle, access_of, fits
from ._tags import Tags, first, measure, values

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
_TRAILS = {"cycleway", "path", "footway"}
_PATHS = {"pedestrian", *_TRAILS}  # closed unless a tag names the vehicle
_MOTORWAYS = {"motorway", "motorway_link"}
_PAVED = {"paved", "asphalt", "concrete", "concrete:plates", "paving_stones"}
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

LEVEL_KEYS = ("tunnel", "bridge", "layer", "cutting", "location")
WAY_KEYS = (
    *("highway", "name", "area", "service", "junction", "motorroad", "width", "status"),
    *(f"{key}{side}" for key in (*ACCESS_KEYS, "maxspeed") for side in (":forward", ":backward")),
    *(f"{key}:{mode}" for key in ("oneway", "maxspeed") for mode in ALL_MODES),
    *("oneway", "maxspeed", *ACCESS_KEYS, *LIMIT_KEYS, *LEVEL_KEYS, *_CAPS_KMH),
)
_WAY_KEYS = frozenset(WAY_KEYS)


class Passage(NamedTuple):
    """One direction of a way."""

    access: Access
    speed_kmh: float


def way_tags(tags: Iterable[tuple[str, str]]) -> Tags:
    """Keep only those of a way's tags that we read."""
    return {key: value for key, value in tags if key in _WAY_KEYS}


def is_road(tags: Tags) -> bool:
    """Whether some vehicle might drive this way. Every source keeps just these."""
    road_class = tags.get("highway")
    if road_class in _PATHS and all(tags.get(mode, "no") == "no" for mode in ALL_MODES):
        return False
    return road_class in _SPEEDS_KMH and tags.get("area") != "yes"


def allows_stop(tags: Tags) -> bool:
    """Whether one could pull over on this way, and walk from it to a door."""
    if tags["highway"] in _MOTORWAYS or tags.get("motorroad") == "yes":
        return False
    if values(tags.get("tunnel", "no")) - {"no", "building_passage", "culvert"}:
        return False
    if tags.get("bridge", "no") != "no" or tags.get("location") in ("underground", "overground"):
        return False
    # The open ramps of an underpass or a flyover often have no other tags than these.
    is_off_the_ground = tags.get("layer", "0") != "0" or tags.get("cutting", "no") != "no"
    return not is_off_the_ground or is_lane(tags) or all(_directions("car", tags))


def is_lane(tags: Tags) -> bool:
    """Whether this is a minor road, such as a residential street or a track."""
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


def _directions(vehicle: Vehicle, tags: Tags) -> tuple[bool, bool]:
    """Whether the vehicle may drive along the way, and whether against it."""
    oneway = first(tags, *(f"oneway:{mode}" for mode in MODES[vehicle]), "oneway")
    if not oneway:
        implied = tags.get("junction") in ("roundabout", "circular")
        return True, not implied and tags["highway"] != "motorway"
    if oneway == "reversible":  # its direction changes with the hour, so neither can be trusted
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def _way_access(vehicle: Vehicle, tags: Tags, side: str) -> Access:
    """Say who may use one side of a way, going by its most specific tag or else by its class."""
    road_class, modes = tags["highway"], MODES[vehicle]
    if not fits(vehicle, tags):
        return Access.CLOSED
    if vehicle == "motorcycle" and road_class in _MOTORWAYS:
        # Thai law bans them, whatever a tag says of motor vehicles in general.
        return access_of(first(tags, vehicle + side, vehicle) or "no")
    if named := first(tags, *(key for mode in modes for key in (mode + side, mode))):
        is_dirt_trail = road_class in _TRAILS and tags.get("surface") not in _PAVED
        return max(access_of(named), Access.PRIVATE if is_dirt_trail else Access.OPEN)
    if road_class in _PATHS or tags.get("service") == "emergency_access":
        return Access.CLOSED
    if general := first(tags, "access" + side, "access"):
        return access_of(general)
    leads_nowhere = road_class == "track" or tags.get("service") in _NOT_THROUGH_SERVICES
    return Access.PRIVATE if leads_nowhere else Access.OPEN


def _speed_kmh(profile: Profile, tags: Tags, side: str) -> float:
    """Return the usual speed of the way's class, lowered by its surface and its speed limit."""
    road_class = tags["highway"]
    usual = _SPEEDS_KMH[road_class][profile.vehicle == "motorcycle"]
    modes = (f"maxspeed:{mode}" for mode in MODES[profile.vehicle])
    limits = values(first(tags, *modes, "maxspeed" + side, "maxspeed"))
    return min(
        profile.speed_kmh.get(road_class, usual),
        *(caps.get(tags.get(key, ""), math.inf) for key, caps in _CAPS_KMH.items()),
        *map(_limit_kmh, limits),
    )


def _limit_kmh(value: str) -> float:
    named = _NAMED_LIMITS_KMH.get(value.rpartition(":")[2])
    return named or max(measure(value, units={"": 1, "km/h": 1, "kmh": 1, "mph": 1.609}), 1)
