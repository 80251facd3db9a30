"""Reading where each row's home is, and judging whether that is believable."""

from collections.abc import Callable
from statistics import median_low
from typing import NamedTuple

from .._messages import Message
from .cells import CellError
from .coordinates import Position, distance_km, is_on_earth, parse_angle, parse_position
from .entries import TableEntry
from .households import Household
from .source import Source

_FAR_KM = 100
SAME_HOME_KM = 0.2
_SAME_ADDRESS_KM = 1  # an export's positions are rough, and the table may have corrected one

# Looks a row's patient up in the 43-file export, and gives their home or why it has none.
HouseholdOf = Callable[[TableEntry], Household | Message]


class _Written(NamedTuple):
    """A position as its row gives it, with the column that a finding about it should name."""

    position: Position
    column: str


def read_homes(
    source: Source,
    centre: Position | None,
    *,
    required: bool,
    households: HouseholdOf | None = None,
) -> list[Position | None]:
    """Return a position for each entry, or None where it has none or a bad one."""
    written = [_as_written(entry, required, households) for entry in source.entries]
    written = _with_axes_settled(source, written, centre)
    middle = centre or _middle([each.position for each in written if each])
    landmark = Message("table.the_centre") if centre else Message("table.the_other_homes")
    return [
        _checked(entry, each, middle, landmark) if each else None
        for entry, each in zip(source.entries, written, strict=True)
    ]


def address_of(entry: TableEntry, households: HouseholdOf | None) -> str:
    """Return the row's own address, or else the export's if that is for the same place."""
    if households is None or entry.has("address"):
        return entry.free_text("address")
    home = households(entry)
    if not isinstance(home, Household):
        return ""
    own = _as_written(entry, False, None) if not entry.errors else None
    if own and home.position:
        km = min(distance_km(p, home.position) for p in (own.position, _swapped(own.position)))
        return home.address if km <= _SAME_ADDRESS_KM else ""
    return home.address


def _as_written(
    entry: TableEntry, required: bool, households: HouseholdOf | None
) -> _Written | None:
    """Take the position from the first columns that give one, or else from the export."""
    errors = len(entry.errors)
    # A point that was moved in QGIS counts for more than the columns that it came from.
    for columns in (("geometry",), ("lat", "lon"), ("y", "x"), ("location",)):
        position = _position_in(entry, *columns)
        if len(entry.errors) > errors:
            return None
        if position and any(position):
            if columns == ("lat", "lon") and entry.has("location"):
                _compare_with_pin(entry, position)
            return _Written(position, columns[0])
    if households:
        home = households(entry)
        if isinstance(home, Household) and home.position:
            return _Written(home.position, "patient_id")
        why = home if isinstance(home, Message) else Message("table.home_without_position")
        entry.reject("patient_id", why)
    elif required:
        known = [c for c in ("lat", "y", "location", "geometry") if c in entry.grid.columns]
        entry.reject(entry.first_filled(*known), Message("cells.no_position"))
    return None


def _position_in(entry: TableEntry, first: str, second: str | None = None) -> Position | None:
    """Read a position from one column that holds both coordinates, or from two columns."""
    if second is None:
        return entry.get(first, parse_position)
    if not entry.has(second):
        if not entry.has(first):
            return None
        try:
            return parse_position(entry.text(first))  # both pasted into the first cell
        except CellError:
            pass
    lat, lon = entry.get(first, parse_angle), entry.get(second, parse_angle)
    for column, own, other in ((first, lat, lon), (second, lon, lat)):
        if other and (own == 0 or not entry.has(column)):
            entry.reject(column, Message("cells.half_position"))
    return None if lat is None or lon is None else (lat, lon)


def _compare_with_pin(entry: TableEntry, position: Position) -> None:
    """Warn if the row's `location` is somewhere other than its `lat` and `lon`."""
    pin = entry.attempt("location", parse_position)
    if isinstance(pin, tuple) and any(pin) and (km := distance_km(pin, position)) > SAME_HOME_KM:
        entry.warn("location", Message("cells.pin_differs", km=km))


def _with_axes_settled(
    source: Source, written: list[_Written | None], centre: Position | None
) -> list[_Written | None]:
    """Let most of the rows decide whether x is the latitude, since exports disagree on that."""
    pairs = [each.position for each in written if each and each.column == "y"]
    if not any(is_on_earth(pair) or is_on_earth(_swapped(pair)) for pair in pairs):
        return written
    votes = sum(_order_vote(pair, centre) for pair in pairs)
    lat, lon = map(source.entries[0].title, ("x", "y") if votes < 0 else ("y", "x"))
    if votes:
        source.say("note", Message("table.axes", lat=lat, lon=lon))
    else:
        source.say("warning", Message("table.axes_unsure", lat=lat, lon=lon))
    if votes >= 0:
        return written
    return [
        _Written(_swapped(each.position), "x") if each and each.column == "y" else each
        for each in written
    ]


def _order_vote(position: Position, centre: Position | None) -> int:
    """Return 1 if the position is likelier as it stands, -1 if swapped, and otherwise 0."""
    swapped = _swapped(position)
    if centre and is_on_earth(position) and is_on_earth(swapped):
        return 1 if distance_km(position, centre) <= distance_km(swapped, centre) else -1
    return is_on_earth(position) - is_on_earth(swapped)


def _swapped(position: Position) -> Position:
    return position[1], position[0]


def _middle(positions: list[Position]) -> Position | None:
    """Find the median of the homes, which stands in for a centre that was not given."""
    upright = [p if is_on_earth(p) else _swapped(p) for p in positions]
    if not (upright := list(filter(is_on_earth, upright))):
        return None
    return median_low(p[0] for p in upright), median_low(p[1] for p in upright)


def _checked(
    entry: TableEntry, written: _Written, middle: Position | None, landmark: str
) -> Position | None:
    """Accept a position near the `middle`, swap it if that brings it near, or else complain."""
    position, column = written
    km = distance_km(position, middle) if middle else 0
    if is_on_earth(position) and km <= _FAR_KM:
        return position
    swapped = _swapped(position)
    if middle and is_on_earth(swapped) and distance_km(swapped, middle) <= _FAR_KM:
        entry.warn(column, Message("cells.swapped"))
        return swapped
    if is_on_earth(position):
        entry.warn(column, Message("cells.far_home", km=km, landmark=landmark))
        return position
    if column == "lat" and abs(position[0]) <= 90:
        column = "lon"
    entry.reject(column, Message("cells.out_of_range"))
    return None
