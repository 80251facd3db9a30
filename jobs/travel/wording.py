"""The parts that messages about travel are made of."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from geodata import Fault
from jobs.messages.catalogue import Message
from jobs.storage.plan_file import Notice

from .places import Place

_NAMED_AT_MOST = 8


def notice_of(message: Message) -> Notice:
    """Make a plan's warning of a message, whose code it takes without the topic."""
    return Notice(code=message.code.partition(".")[2], message=message)


def worded(fault: Fault) -> Message:
    """Word what `geodata` found wrong for someone who has a config rather than a program."""
    values = {k: vehicle_name(v) if k == "vehicle" else v for k, v in fault.values.items()}
    return Message(f"maps.{fault.code}", **values)


def vehicle_name(vehicle: str) -> Message:
    return Message(f"travel.{vehicle}")


def distance_of(metres: float) -> Message:
    if metres < 10_000:
        return Message("travel.metres", metres=round(metres))
    return Message("travel.kilometres", kilometres=round(metres / 1000))


def some_of(names: Sequence[str], count: int | None = None) -> list[str] | Message:
    """Give the first few of `count` names, and how many more there are, as a message's value."""
    named, unnamed = list(names[:_NAMED_AT_MOST]), (count or len(names)) - _NAMED_AT_MOST
    return Message("common.and_more", names=named, count=unnamed) if unnamed > 0 else named


def name_pairs(places: Sequence[Place], chosen: NDArray[np.bool_]) -> Message:
    """Name the chosen pairs of places, as in "2 pairs (P1 → P2, P2 → P1)"."""
    count = int(chosen.sum())
    names = [f"{places[a].id} → {places[b].id}" for a, b in np.argwhere(chosen)[:_NAMED_AT_MOST]]
    return Message("travel.pairs", count=count, names=some_of(names, count))
