"""Columns that together hold one thing: under a merged header, or under two headers."""

import re
from collections.abc import Callable, Mapping
from itertools import takewhile
from pathlib import Path

from ..._errors import InputError
from ..._messages import Message
from ..cells import is_blank, plain, quoted, try_parse
from ..columns import ADDRESS_PARTS
from ..coordinates import parse_angle
from ..dates import DateReader
from ..when import parse_clock, parse_weekdays
from .day_headers import USUAL_READER, names_a_time
from .grid import Grid
from .non_data_rows import PERSONAL_TITLE
from .titles import is_one_of

# Both of two such columns can be true. Each has the mark that joins them.
_JOINED = {"days_off": "; ", "away": "; ", "busy": "; ", "care": "; "}
_FREE_TEXT = ("name", "address", "notes", "skills")
# With two of these under the same header, neither can be preferred, and no row can do without.
_ONE_OF = frozenset(
    {"patient_id", "visit_id", "caregiver_id", "lat", "lon", "location", "duration_min"}
    | {"earliest", "latest", "window", "date", "demand", "priority", "staff", "caregiver"}
    | {"shift_start", "shift_end", "shift", "capacity", "max_visits", "break_min"}
)
_DAY_OF_MONTH = re.compile(r"\d\d?")
_HOUSE_NUMBER = re.compile(r"\d+(?:/\d+)?")


def join_merged(grid: Grid, spans: Mapping[tuple[int, int], int]) -> None:
    """Join to a column the untitled ones after it, if they share its header or its kind of cell.

    `spans` has the last column of each merged cell, by its row and first column.
    """
    for column, at in list(grid.columns.items()):
        further = range(at + 1, len(grid.titles))
        after = list(takewhile(lambda n: n in grid.unread and not grid.titles[n], further))
        if not after:
            continue
        merged = [n for n in after if n <= spans.get((grid.header_row, at), at)]
        if column == "name" and grid.holds(at, PERSONAL_TITLE.fullmatch):
            grid.rewrite(column, lambda cell: "" if PERSONAL_TITLE.fullmatch(cell) else cell)
            grid.join(column, merged or after[:2], " ")
        elif column in _FREE_TEXT:
            grid.join(column, merged, " ")
        elif column in ("days", "days_off"):
            grid.join(column, merged or _holding(grid, after, parse_weekdays), "; ")
        elif column in _JOINED:
            grid.join(column, merged, _JOINED[column])
        elif column == "location":
            if grid.holds(at, parse_angle):
                grid.join(column, after[:1], "; ")
        elif column in ("window", "shift", "break_window"):
            if merged or grid.holds(after[0], names_a_time):
                _join_ends(grid, column, _holding(grid, after[:1], parse_clock))
        elif after[1:] and grid.holds(at, _DAY_OF_MONTH.fullmatch):
            _join_date(grid, column, after[:2])


def _holding(grid: Grid, columns: list[int], parser: Callable[[str], object]) -> list[int]:
    """Pick the columns in which most cells can be read by `parser`."""
    return [at for at in columns if grid.holds(at, parser)]


def _join_ends(grid: Grid, column: str, ends: list[int]) -> None:
    """Make ranges of a column of start times and the column of end times after it."""
    for at in ends:
        pairs = zip(grid.cells(column), grid.cells(at), strict=True)
        grid.put(
            column,
            [a if is_blank(b) else f"before {b}" if is_blank(a) else f"{a}-{b}" for a, b in pairs],
        )
    grid.take(ends)


def _join_date(grid: Grid, column: str, month_and_year: list[int]) -> None:
    """Join columns of days, months and years, if together they make dates."""
    parts = zip(grid.cells(column), *map(grid.cells, month_and_year), strict=True)
    if any(try_parse(DateReader().parse, "/".join(date)) for date in parts):
        grid.join(column, month_and_year, "/")


def join_alternatives(grid: Grid, path: Path) -> None:
    """Join two columns with one meaning where both can be true, and else refuse twin headers."""
    for column, mark in _JOINED.items():
        alternatives = grid.alternatives_to(column)
        if column == "days_off":
            alternatives = [at for at in alternatives if _holds_days_off(grid, at)]
        grid.join(column, alternatives, mark)
    if "days" in grid.columns or not grid.is_mapped("days"):
        grid.join("days", _holding(grid, _numbered_days(grid), parse_weekdays), "; ")
    for at, column in grid.alternatives.items():
        title = grid.title(column)
        if (
            column in _ONE_OF
            and is_one_of(grid.titles[at], [title])
            and is_one_of(title, [grid.titles[at]])
        ):
            raise InputError(
                Message(
                    "table.twin_columns", path=str(path), row=grid.header_row, title=quoted(title)
                )
            )


def _holds_days_off(grid: Grid, at: int) -> bool:
    """Whether any cell names a day. A column headed `leave` may only count the days."""
    readings = (try_parse(USUAL_READER.days_off, cell) for cell in set(grid.cells(at)))
    return any(any(each.value) for each in readings if each)


def _numbered_days(grid: Grid) -> list[int]:
    """Find columns such as `day 1` and `day 2`, or further ones with the header of the days."""
    stems = {
        at: re.sub(r"\W*(?:ครั้งที่|ที่)?\W*\d?\W*$", "", grid.titles[at]) for at in sorted(grid.unread)
    }
    return [
        at
        for at, stem in stems.items()
        if (grid.vocabulary.match(stem) or [""])[0] == "days"
        and ("days" not in grid.columns or is_one_of(grid.title("days").rstrip("1 "), [stem]))
    ]


def join_address(grid: Grid) -> None:
    """Write each address from its parts. One that is more than a house number is left as it is."""
    parts = [part for part in ADDRESS_PARTS if part in grid.columns]
    if not parts or grid.columns.keys().isdisjoint({"address", "house_no"}):
        return
    at = grid.ensure("address", grid.title("house_no"))
    for row in grid.rows:
        own = grid.cell(row, "address")
        if not own or _HOUSE_NUMBER.fullmatch(plain(own)):
            texts = [address_part(part, grid.cell(row, part)) for part in parts]
            row.cells[at] = " ".join(dict.fromkeys(filter(None, [own, *texts])))


def address_part(part: str, text: str) -> str:
    """Put the Thai word for this part in front, unless the text has that or is not Thai."""
    lead, headers = ADDRESS_PARTS[part]
    text = text.lstrip("0") if part == "moo" else text
    has_lead = text.startswith((lead.strip(), *headers.split(", ")))
    return text if has_lead or not text or re.search("[A-Za-z]", text) else lead + text
