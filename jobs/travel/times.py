"""One vehicle's times between the places: by road, or from a file with its gaps filled."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hhc_planner import InputError
from jobs.config import Config
from jobs.messages.catalogue import Message, message_of
from jobs.messages.errors import JobError
from jobs.storage.plan_file import Notice

from .matrix_file import read_matrix
from .places import Place
from .snapping import SnappedPlaces
from .wording import name_pairs, notice_of

NO_WAY_S = 3 * 24 * 3600.0  # fits no shift, even in the lightest traffic


class Times(NamedTuple):
    """One vehicle's seconds between the places, and why it cannot reach some of them."""

    seconds: NDArray[np.float64]
    is_by_road: NDArray[np.bool_]  # for each pair
    unreachable: dict[int, str]
    snapped: SnappedPlaces | None


def times_by_road(snapped: SnappedPlaces) -> Times:
    """One vehicle's times from the roads alone."""
    seconds = np.nan_to_num(snapped.seconds(), copy=False, nan=NO_WAY_S)
    is_by_road = np.outer(snapped.is_on_map, snapped.is_on_map)
    return Times(seconds, is_by_road, snapped.off_the_map(), snapped)


def times_from_file(
    path: Path,
    config: Config,
    places: Sequence[Place],
    is_needed: NDArray[np.bool_],
    refresh_roads: bool,
    others: list[str],
) -> tuple[dict[str, Times], list[Notice]]:
    """Use the file's times for every vehicle. Each vehicle fills the gaps from its own roads."""
    seconds, warnings = read_matrix(path, places, is_needed)
    is_missing, usual = np.isnan(seconds) & np.outer(is_needed, is_needed), config.roads.vehicle
    if config.travel.parking_min:
        warnings.append(notice_of(Message("matrix_file.matrix_parking", file=path.name)))
    if others:
        warnings.append(notice_of(Message("matrix_file.matrix_for_all_vehicles", file=path.name)))
    if not (is_missing.any() and config.roads.model_fields_set):
        without_roads = _filled(path, places, is_needed, seconds, None)
        return dict.fromkeys([usual, *others], without_roads), warnings

    try:
        snapped = SnappedPlaces.open(config, places, refresh_roads)
    except JobError as error:
        found = {"file": path.name, "pairs": name_pairs(places, is_missing)}
        raise JobError(Message("matrix_file.lacks", **found, advice=message_of(error))) from error
    times = {
        each.vehicle: _filled(path, places, is_needed, seconds.copy(), each)
        for each in snapped.with_vehicles(others)
    }
    is_by_road = is_missing & np.logical_or.reduce([each.is_by_road for each in times.values()])
    if is_by_road.any():
        pairs = name_pairs(places, is_by_road)
        warnings.append(
            notice_of(Message("matrix_file.matrix_filled", file=path.name, pairs=pairs))
        )
    return times, warnings


def _filled(
    path: Path,
    places: Sequence[Place],
    is_needed: NDArray[np.bool_],
    seconds: NDArray[np.float64],
    snapped: SnappedPlaces | None,
) -> Times:
    """Fill the gaps in `seconds` from the roads, if the places are snapped to any."""
    is_by_road = np.zeros(seconds.shape, dtype=bool)
    if snapped:
        is_by_road = np.isnan(seconds) & np.outer(snapped.is_on_map, snapped.is_on_map)
        seconds[is_by_road] = snapped.seconds()[is_by_road]
    unreachable = _without_times(path.name, places, is_needed, np.isnan(seconds), snapped)
    return Times(np.nan_to_num(seconds, copy=False, nan=NO_WAY_S), is_by_road, unreachable, snapped)


def _without_times(
    file: str,
    places: Sequence[Place],
    is_needed: NDArray[np.bool_],
    is_missing: NDArray[np.bool_],
    snapped: SnappedPlaces | None,
) -> dict[int, str]:
    """Choose places to leave out, so that a patient who is new to the file costs only that visit.

    Raises `InputError` if gaps remain between the other places.
    """
    advice = Message("matrix_file.add_times")

    def no_times(index: int) -> str:
        return Message("matrix_file.no_times", file=file, id=places[index].id, advice=advice)

    has_gaps = is_missing[:, is_needed].any(axis=1) | is_missing[is_needed].any(axis=0)
    unreachable = {at: no_times(at) for at in np.flatnonzero(has_gaps & ~is_needed).tolist()}
    is_missing = is_missing & np.outer(is_needed, is_needed)
    if snapped:
        reasons = snapped.off_the_map()
    else:
        absent = np.flatnonzero(is_missing[0] & is_missing[:, 0]).tolist()
        reasons = {at: no_times(at) for at in absent} if 2 * len(absent) < is_needed.sum() else {}
    remaining = is_missing.copy()
    for index in sorted(reasons, key=lambda index: -is_missing[index].sum()):
        if remaining[index].any() or remaining[:, index].any():
            unreachable[index] = reasons[index]
            remaining[index] = remaining[:, index] = False
    if remaining.any():
        pairs = name_pairs(places, is_missing)
        raise InputError(Message("matrix_file.lacks", file=file, pairs=pairs, advice=advice))
    return unreachable
