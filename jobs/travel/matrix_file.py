"""Matrix files: a square table with the header `id,centre,<patient ids>`, and a row for each."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hhc_planner import InputError, parse_number, read_grid
from jobs.messages.catalogue import Message, message_of
from jobs.storage.plan_file import Notice

from .places import Place, same_position
from .plausibility import about_speeds
from .wording import notice_of

_CENTRE_NAMES = {"centre", "center"}
_BLANKS = {"", "-", "na", "n/a", "#n/a", "nan", "none", "null"}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_LONGEST_S = 1_000_000
_SHAPE = Message("matrix_file.shape")
_MOST_BYTES_HELD = 5_000_000  # about 1,000 places; as cells they take 15 times as much

_Rows = Iterator[tuple[int, list[str]]]


class _Layout(NamedTuple):
    """Where a matrix file has its origins and its destinations."""

    header: list[str]
    id_column: int  # holds the origins' ids
    columns: dict[str, int]  # of each destination
    label_of: Callable[[str], str]  # from an id as the file writes it


def read_matrix(
    path: Path, places: Sequence[Place], is_needed: NDArray[np.bool_] | None = None
) -> tuple[NDArray[np.float64], list[Notice]]:
    """Read the whole seconds between `places`, with NaN for a pair that the file lacks."""
    names = _names(places, for_writing=False, is_needed=is_needed)
    wanted = {name for each in names for name in each}
    layout, rows = _open(path, _in_our_case(wanted))
    columns = [next((layout.columns[n] for n in each if n in layout.columns), -1) for each in names]
    listed = [index for index, column in enumerate(columns) if column >= 0]
    listed_columns = [columns[index] for index in listed]
    wanted_rows = _rows_of(path, layout, rows, wanted)
    times = {
        label: _row_seconds(where, layout.header, cells, listed_columns)
        for where, label, cells in wanted_rows
    }
    seconds = np.full((len(places), len(places)), np.nan)
    for index, each in enumerate(names):
        if label := next((name for name in each if name in times), ""):
            seconds[index, listed] = np.rint(times[label])
    seconds[np.isnan(seconds) & same_position(places)] = 0
    np.fill_diagonal(seconds, 0)
    needed = np.arange(len(places)) if is_needed is None else np.flatnonzero(is_needed)
    needed_places = [places[at] for at in needed.tolist()]
    warnings = about_speeds(path.name, needed_places, seconds[np.ix_(needed, needed)])
    return seconds, list(map(notice_of, warnings))


def labels_of(places: Sequence[Place]) -> list[str]:
    """Name each place as an exported matrix does."""
    return [names[0] for names in _names(places, for_writing=True)]


def _names(
    places: Sequence[Place], for_writing: bool, is_needed: NDArray[np.bool_] | None = None
) -> list[list[str]]:
    """List what a file may call each place, best first.

    An id with two positions needs its position too. A position that only the published routes have,
    such as one that was since corrected, does not count.
    """
    ids = ["centre", *(_label(place.id) for place in places[1:])]
    needed = range(len(places)) if is_needed is None else np.flatnonzero(is_needed).tolist()
    positions = Counter(id_ for id_, _ in {(ids[at], places[at]) for at in needed})
    names = [["centre"]]
    for id_, place in zip(ids[1:], places[1:], strict=True):
        located = f"{place.id}@{place.lat:.6f}/{place.lon:.6f}"
        if positions[id_] > 1:
            names.append([located])
        else:
            names.append([id_] if for_writing else [located, id_])
    return names


def _label(cell: str) -> str:
    return "centre" if cell.casefold() in _CENTRE_NAMES else cell


def _in_our_case(names: set[str]) -> Callable[[str], str]:
    """Return a function that gives a label the case of our id, unless two of ours fit it."""
    alike = Counter(name.casefold() for name in names)
    ours = {name.casefold(): name for name in names if alike[name.casefold()] == 1}
    return lambda cell: ours.get(cell.casefold(), _label(cell))


def _grid(path: Path) -> Iterable[tuple[int, list[str]]]:
    """Read the file's rows. Those of a small file stay in memory until its content changes."""
    with suppress(OSError):  # `read_grid` says what is wrong
        if path.stat().st_size <= _MOST_BYTES_HELD:
            return _held_grid(path, path.read_bytes())
    return read_grid(path)


@lru_cache(maxsize=1)
def _held_grid(path: Path, _content: bytes) -> list[tuple[int, list[str]]]:
    return list(read_grid(path))


def _open(path: Path, as_ours: Callable[[str], str]) -> tuple[_Layout, _Rows]:
    """Find the layout, and the rows below the header. Title rows above it are skipped."""
    rows = iter(_grid(path))
    header = next(filter(_is_header, (list(map(_label, cells)) for _, cells in rows)), None)
    if header is None:
        raise InputError(Message("matrix_file.no_header", file=str(path), shape=_SHAPE))
    if (first_row := next(rows, None)) is None:
        raise InputError(Message("matrix_file.no_rows", file=str(path), shape=_SHAPE))
    named_id = [column for column, label in enumerate(header) if label.casefold() == "id"]
    id_column = next(chain(named_id, (at for at, cell in enumerate(first_row[1]) if cell)))
    exact = set(header)

    def label_of(cell: str) -> str:
        """A file that has both P1 and p1 tells them apart."""
        return _label(cell) if cell in exact and as_ours(cell) in exact else as_ours(cell)

    header = list(map(label_of, header))
    labelled = [(label, at) for at, label in enumerate(header) if label and at != id_column]
    for label, count in Counter(label for label, _ in labelled).items():
        if count > 1:
            raise InputError(
                Message("matrix_file.column_twice", file=str(path), id=label, count=count)
            )
    return _Layout(header, id_column, dict(labelled), label_of), chain([first_row], rows)


def _is_header(labels: list[str]) -> bool:
    filled = [label.casefold() for label in labels if label]
    return len(filled) > 1 and (filled[0] == "id" or "centre" in filled)


def _rows_of(
    path: Path, layout: _Layout, rows: _Rows, wanted: set[str]
) -> Iterator[tuple[str, str, list[str]]]:
    """Yield where each wanted row is, its id, and its cells, padded to the header's width.

    The file is refused if all its dots may set thousands apart, as in `1.610`.
    """
    numbers: dict[str, int] = {}
    complaint, has_decimal_points = "", False
    for number, cells in rows:
        padded = cells + [""] * (len(layout.header) - len(cells))
        label = layout.label_of(padded[layout.id_column])
        if label not in wanted:
            continue
        where = Message("matrix_file.row", file=str(path), row=number)
        if numbers.setdefault(label, number) != number:
            raise InputError(
                Message("matrix_file.row_twice", where=where, id=label, row=numbers[label])
            )
        _check_width(where, layout.header, cells, layout.columns.get(label))
        if not has_decimal_points:
            dotted = [cell for cell in padded if "." in cell and cell != padded[layout.id_column]]
            dotted = [cell for cell in dotted if "," not in cell.partition(".")[2]]  # not 1.250,5
            has_decimal_points = not all(map(_THOUSANDS.fullmatch, dotted))
            if dotted and not complaint:
                complaint = Message("matrix_file.thousands", where=where, cell=dotted[0])
        yield where, label, padded
    if complaint and not has_decimal_points:
        raise InputError(complaint)


def _check_width(where: str, header: list[str], cells: list[str], own_column: int | None) -> None:
    """Refuse a row with a cell too many or too few, which would shift times to other patients."""
    if any(cells[len(header) :]):
        raise InputError(Message("matrix_file.too_wide", where=where, shape=_SHAPE))
    # Some programs drop the blank cells at the end of a row. Then its own 0 is still in place.
    if any(header[len(cells) :]) and not (
        own_column and cells[own_column : own_column + 1] == ["0"]
    ):
        raise InputError(Message("matrix_file.too_narrow", where=where))


def _row_seconds(
    where: str, header: list[str], cells: list[str], columns: list[int]
) -> NDArray[np.float64]:
    try:
        seconds = np.array([float(cells[column]) for column in columns])
        if ((seconds >= 0) & (seconds <= _LONGEST_S)).all():
            return seconds
    except ValueError:
        pass  # Reading cell by cell is slower, but knows other spellings and names the fault.
    return np.array([_seconds(where, header[c], cells[c]) for c in columns])


def _seconds(where: str, column: str, cell: str) -> float:
    if cell.casefold() in _BLANKS:
        return math.nan
    try:
        seconds = parse_number(cell)
    except ValueError as error:
        found = {"where": where, "column": column, "cell": cell[:40], "why": message_of(error)}
        raise InputError(Message("matrix_file.not_a_number", **found)) from None
    if not 0 <= seconds <= _LONGEST_S:
        raise InputError(Message("matrix_file.not_a_time", where=where, column=column, cell=cell))
    return seconds
