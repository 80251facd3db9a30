"""Cells whose meaning lies partly in their header or the config: units and metres."""

import re
from functools import partial

from ..._errors import InputError
from ..._messages import Message
from ..cells import is_blank, parse_number, plain, try_parse
from ..columns import MINUTE_COLUMNS
from ..when import parse_span
from .grid import Grid
from .titles import period, time_unit

_BARE_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_METRES = re.compile("easting|northing|utm", re.IGNORECASE)
_LEAST_METRES = 1000
_DECIMAL_HOURS = re.compile(r"\d\d?[.,]\d{3,}")  # such as 0.333, which cannot be hours and minutes


def apply_units(grid: Grid, default_duration_s: float | None) -> None:
    """Write into each cell the unit that its header names, and fill in the default duration."""
    for column in grid.columns.keys() & MINUTE_COLUMNS:
        if (unit := time_unit(grid.title(column))) in ("hours", "seconds"):
            grid.rewrite(column, partial(_in_minutes, unit))
    if "frequency" in grid.columns:
        _apply_periods(grid)
    if default_duration_s:
        usual = f"{default_duration_s / 60:g} min"
        cells = [usual if is_blank(cell) else cell for cell in grid.cells("duration_min")]
        grid.put("duration_min", cells, "duration_min")


def _in_minutes(unit: str, cell: str) -> str:
    """Rewrite a bare number of hours or seconds as a duration that names its unit."""
    if not _BARE_NUMBER.fullmatch(text := plain(cell)):
        return cell
    number = float(text.replace(",", "."))
    if unit == "seconds":
        return f"{number / 60:.4f} min"
    return f"{round(number * 60)} min" if _DECIMAL_HOURS.fullmatch(text) else f"{text} h"


def _apply_periods(grid: Grid) -> None:
    """Make frequencies of the numbers under headers such as `visits per week`.

    Where a table has one column for weeks and one for months, the one not meant may hold 0.
    """
    own = grid.columns["frequency"]
    alternatives = [at for at in grid.alternatives_to("frequency") if period(grid.titles[at])]
    for at in (own, *alternatives):
        grid.rewrite(at, partial(_as_frequency, period(grid.titles[at])))
    for row in grid.rows if alternatives else ():
        cells = [row.cells[at] for at in (own, *alternatives) if not is_blank(row.cells[at])]
        row.cells[own] = ", ".join(
            [cell for cell in cells if not orders_nothing(cell)] or cells[:1]
        )
    grid.take(alternatives)


def orders_nothing(text: str) -> bool:
    """Whether this is such as `0/week`. It must not pass for a blank, which is due daily."""
    return text.startswith(("0/", "every 0 "))


def _as_frequency(template: str | None, cell: str) -> str:
    """Put a bare number into its header's template, so that 2 becomes `2/week`."""
    return template.format(int(cell[:9])) if template and cell.isdecimal() else cell


def split_break(grid: Grid) -> None:
    """Split a break's length that is written as `12:00-13:00` into its length and its window."""
    for row in grid.rows if "break_min" in grid.columns else ():
        text = grid.cell(row, "break_min")
        start_s, end_s = try_parse(parse_span, text) or (None, None)
        if start_s and end_s and start_s < end_s and re.search(r"\d[:.]\d\d", text):
            at = grid.ensure("break_window", grid.title("break_min"))
            row.cells[at] = grid.cell(row, "break_window") or text
            row.cells[grid.columns["break_min"]] = f"{(end_s - start_s) // 60} min"


def project_metres(grid: Grid, crs: str | None) -> None:
    """Turn positions in the metres of `crs` into degrees. Rows in degrees stay as they are."""
    if not crs:
        _leave_metres_unread(grid)
        return
    import pyproj

    try:
        system = pyproj.CRS(crs)
        transform = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise InputError(Message("layout.unknown_crs", crs=crs)) from None

    def degrees(*cells: str) -> tuple[str, str] | None:
        # A comma in so large a number sets its thousands apart.
        x, y = (
            try_parse(parse_number, re.sub(r",(?=\d{3}(?!\d))", "", cell)) or 0 for cell in cells
        )
        if min(abs(x), abs(y)) < _LEAST_METRES:
            return None
        if system.utm_zone and y < 1e6 <= x:  # an easting has six digits
            x, y = y, x
        lon, lat = transform(x, y)
        return (f"{lon:.7f}", f"{lat:.7f}") if abs(lat) <= 90 else None

    for east, north in (("x", "y"), ("lon", "lat")):
        for row in grid.rows if east in grid.columns and north in grid.columns else ():
            if point := degrees(grid.cell(row, east), grid.cell(row, north)):
                row.cells[grid.columns[east]], row.cells[grid.columns[north]] = point

    def pair(cell: str) -> str:
        numbers = re.findall(r"\d{6,7}(?:\.\d+)?", plain(cell)) if "/" not in cell else []
        point = degrees(*numbers) if len(numbers) == 2 and not re.search(r"\.\d{6}", cell) else None
        return f"{point[1]}, {point[0]}" if point else cell

    grid.rewrite("location", pair)


def _leave_metres_unread(grid: Grid) -> None:
    """Drop a roster's positions in unknown metres, so that its caregivers start at the centre.

    A patient's row cannot do without its position, so it is rejected later, with the fix.
    """
    columns = [c for c in ("x", "y") if c in grid.columns and _METRES.match(grid.title(c))]
    if grid.schema.kind == "caregiver" and columns:
        if "lat" not in grid.columns:
            grid.say("warning", Message("layout.metres_unread"), at=grid.columns[columns[0]])
        for column in columns:
            del grid.columns[column]
