"""Nodes that slow or stop a vehicle: signals, gates and other barriers."""

from ._access import ACCESS_KEYS, LIMIT_KEYS, MODES, Access, Vehicle, access_of, fits
from ._tags import Tags, first

_GATES = {
    *("gate", "lift_gate", "swing_gate", "sliding_gate"),
    *("sliding_beam", "bump_gate", "hampshire_gate"),
}
# Any barrier that is neither here nor a gate is closed, unless a tag lets the vehicle through.
_OPENINGS = {
    *("no", "entrance", "arch", "sally_port", "height_restrictor", "cattle_grid"),
    *("toll_booth", "border_control", "checkpoint"),
}
_STOPS_S = {"traffic_signals": 8, "stop": 3, "give_way": 1}
_GATE_S = 10

_HINDERING_KEYS = ("barrier", *ACCESS_KEYS, *LIMIT_KEYS)
OBSTACLE_KEYS = ("highway", *_HINDERING_KEYS)  # an obstacle has one of these
NODE_KEYS = (*OBSTACLE_KEYS, "locked", "kerb", "bollard")


def is_obstacle(tags: Tags) -> bool:
    """Whether a node slows or stops a vehicle. Every source keeps the tags of just these nodes."""
    return tags.get("highway") in _STOPS_S or any(key in tags for key in _HINDERING_KEYS)


def obstacle_tags(tags: Tags) -> Tags:
    """Keep only those of a node's tags that we read."""
    return {key: tags[key] for key in NODE_KEYS if key in tags}


def node_access(vehicle: Vehicle, tags: Tags, *, on_a_lane: bool) -> Access:
    """Say whether the vehicle may pass a node.

    An untagged gate on a lane is an estate's, and so is private. On a main road it is a checkpoint.
    """
    barrier = tags.get("barrier", "no")
    if tags.get("highway") == "crossing" and barrier in ("no", "kerb"):
        return Access.OPEN  # its tags are about those who cross the road
    if tags.get("locked") == "yes" or not fits(vehicle, tags):
        return Access.CLOSED
    if value := first(tags, *MODES[vehicle], "access"):
        return access_of(value)
    if _is_gate(tags):
        return Access.PRIVATE if on_a_lane else Access.OPEN
    is_flat_kerb = barrier == "kerb" and tags.get("kerb") in ("lowered", "flush", "rolled", "no")
    return Access.OPEN if barrier in _OPENINGS or is_flat_kerb else Access.CLOSED


def node_delay_s(tags: Tags) -> float:
    return _STOPS_S.get(tags.get("highway", ""), 0) + _GATE_S * _is_gate(tags)


def _is_gate(tags: Tags) -> bool:
    return tags.get("barrier") in _GATES or tags.get("bollard") == "rising"
