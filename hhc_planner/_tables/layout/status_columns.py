"""All that a table says of a row's status goes into one column."""

from functools import cache

from ..._messages import Message
from ..cells import is_blank, parse_yes_no, plain, try_parse
from ..dates import DateReader
from ..statuses import Status, status_of
from .grid import Grid
from .ticks import CROSSES

_NEARLY_ALL = 0.9
_ACTIVE_OR_NOT: dict[bool | None, str] = {True: "active", False: "inactive"}


def gather_statuses(grid: Grid) -> None:
    """Write into `status` the gravest thing that any column says of each row."""
    _drop_hospital_discharges(grid)
    kind = grid.schema.kind
    others = {at: grid.cells(at) for at in grid.alternatives_to("status")}
    grid.take(others)
    if (at := grid.columns.get("active")) is not None:
        answers = {cell: try_parse(parse_yes_no, cell) for cell in set(grid.cells(at))}
        others[at] = [_ACTIVE_OR_NOT.get(answers[cell], cell) for cell in grid.cells(at)]
    for column, word in (("discharge_date", "discharged"), ("death_date", "dead")):
        if (at := grid.columns.get(column)) is not None:
            words = {
                cell: said
                for cell in set(grid.cells(at))
                if (said := _in_words(cell, word)) is not None
            }
            if any(words.values()):
                others[at] = [words.get(cell, "") for cell in grid.cells(at)]
            grid.put(column, ["" if cell in words else cell for cell in grid.cells(at)])
    if not others:
        return

    @cache
    def gravity(cell: str) -> float:
        """An unknown word outweighs only those that change nothing."""
        return 0 if is_blank(cell) else status_of(cell, kind) or Status.ACTIVE + 0.5

    titles = [grid.title("status")] * ("status" in grid.columns) + list(map(grid.title_at, others))
    rows = zip(grid.cells("status"), *others.values(), strict=True)
    grid.put("status", [max(cells, key=gravity) for cells in rows])
    grid.titles[grid.columns["status"]] = " / ".join(titles)


def _in_words(cell: str, word: str) -> str | None:
    """Make a status of a tick or word under a date of death or discharge. None for a date."""
    if (is_yes := plain(cell) in CROSSES or try_parse(parse_yes_no, cell)) is not None:
        return word if is_yes else ""
    return cell if status_of(cell, "patient") else None


def _drop_hospital_discharges(grid: Grid) -> None:
    """Leave the discharge dates unread if nearly all rows have one.

    Those patients were discharged from hospital, which is when home care begins.
    """
    if "discharge_date" not in grid.columns or grid.is_mapped("discharge_date"):
        return
    cells = grid.cells("discharge_date")
    dated = {cell for cell in set(cells) if try_parse(DateReader().parse, cell)}
    if len(cells) > 1 and sum(cell in dated for cell in cells) >= _NEARLY_ALL * len(cells):
        at = grid.columns.pop("discharge_date")
        grid.say(
            "warning",
            Message("layout.all_discharged", advice=grid.choice(at, "discharge_date")),
            at=at,
        )
