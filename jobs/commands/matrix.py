"""`hhc-planner matrix`: refresh the travel times of the centre and every home."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hhc_planner import InputError
from jobs.config import Config, load_config
from jobs.messages import console
from jobs.messages.errors import Exit
from jobs.planning.inputs import read_inputs
from jobs.travel import SnappedPlaces, Travel, about_roads, all_places, load_travel

from .flags import require_not_own_file

MAX_PLACES = 6_000  # their matrix takes 290 MB
_FARTHEST_SHOWN = 3


def run(config_path: Path, refresh_roads: bool, export: Path | None, metres: bool) -> Exit:
    config = load_config(config_path)
    inputs = read_inputs(config)
    places = all_places(config, inputs.visits, inputs.caregivers)
    _check_request(config, config_path, len(places), export, metres)
    rejected = [row.detail for row in (*inputs.rejected_visits, *inputs.rejected_caregivers)]
    for message in (*inputs.warnings, *inputs.unread_absences, *rejected):
        console.warn(message)

    if len(places) <= MAX_PLACES:
        vehicles = [person.vehicle for person in inputs.caregivers]
        travel = load_travel(config, places, refresh_roads, vehicles=vehicles)
        snapped, unreachable = travel.snapped, travel.unreachable
        notices = [notice.message for notice in travel.warnings]
        lines = list(_what_was_computed(config, travel))
        if export:
            _export(export, travel, metres)
            lines.append(f"Exported: {'metres' if metres else 'seconds'}, to {export}")
    else:
        snapped = SnappedPlaces.open(config, places, refresh_roads)
        unreachable = snapped.off_the_map()
        notices = [*snapped.about_the_map(), *about_roads(snapped)]
        lines = [f"Travel times: over {MAX_PLACES:,} places, so `plan` computes each day's own"]

    for notice in notices:
        console.warn(notice)
    print(f"Homes: {len(places) - 1:,}, and the centre", *lines, sep="\n")
    for line in _about_the_map(config, snapped) if snapped else ["Map: none needed"]:
        print(line)
    for reason in unreachable.values():
        print(f"Unreachable: {reason}")
    if refresh_roads and snapped and snapped.map.refresh_error:
        return Exit.FAILED
    return Exit.ATTENTION if unreachable or rejected else Exit.DONE


def _check_request(
    config: Config, config_path: Path, place_count: int, export: Path | None, metres: bool
) -> None:
    """Refuse flags that cannot be obeyed, before any time is spent on the roads."""
    if metres and not export:
        raise InputError("--metres says what to export. Add --export FILE.")
    if metres and config.travel.matrix_file:
        raise InputError("A matrix_file holds no distances. Leave it out of [travel] for --metres.")
    if not export:
        return
    if place_count > MAX_PLACES:
        raise InputError(
            f"A matrix of {place_count:,} places is too large to export; the limit is "
            f"{MAX_PLACES:,}. Use a config with a part of the patients."
        )
    if export.is_dir():
        raise InputError(f"{export} is a folder. Name a file, such as {export / 'matrix.csv'}.")
    require_not_own_file(export, config, config_path)


def _export(path: Path, travel: Travel, metres: bool) -> None:
    """Write the matrix as CSV, with no figures for the places that cannot be reached."""
    from jobs.exports.matrix_csv import write_matrix  # the other exports are slow to import

    values = travel.snapped.metres() if metres and travel.snapped else travel.seconds
    if unreachable := list(travel.unreachable_by(None)):
        values = values.copy()
        values[unreachable] = values[:, unreachable] = np.nan
    write_matrix(path, travel.places, values)


def _what_was_computed(config: Config, travel: Travel) -> Iterator[str]:
    if path := config.travel.matrix_file:
        size, filled = len(travel.places) - len(travel.unreachable), int(travel.is_by_road.sum())
        yield f"Pairs: {size * (size - 1) - filled:,} from {path.name}, {filled:,} from the roads"
    if travel.snapped:
        is_reused = travel.snapped.matrix.is_reused
        yield f"Places: {is_reused.sum():,} reused, {(~is_reused).sum():,} recomputed"


def _about_the_map(config: Config, snapped: SnappedPlaces) -> Iterator[str]:
    farthest = snapped.farthest_from_road(beyond_m=-1)[:_FARTHEST_SHOWN]
    yield f"Farthest from the road that they snap to: {', '.join(farthest)}"
    info, file = snapped.map, config.roads.file
    name = file.name if file else config.roads.place or "the area around the homes"
    days = max((dt.datetime.now(dt.UTC) - info.dated).days, 0)
    age = f"{console.counted(days, 'day')} old"
    how = "from the cache" if not info.fresh else "just read" if file else "just downloaded"
    credit = "schematic, not real streets" if info.schematic else "© OpenStreetMap contributors"
    date = info.dated.astimezone(config.timezone).date()
    yield f"Map: {name}, of {date}, {age}, {how}; {credit}"
