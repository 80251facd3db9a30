"""Warnings of what a sheet says by its formatting alone: rows that are hidden or struck out."""

from ..._messages import Message
from ..files import Content
from .day_headers import day_label
from .grid import Grid


def warn_of_hidden_and_struck(grid: Grid, content: Content) -> None:
    """Warn of such rows. They are still read, for a filter hides rows and a line may mean done."""
    if not content.hidden and not content.struck:
        return
    who = {grid.columns.get(column) for column in (grid.schema.id_column, "name")}
    read = {
        *grid.columns.values(),
        *grid.alternatives,
        *(at for at in grid.unread if day_label(grid.titles[at])),
    }
    struck: dict[int, list[int]] = {}
    for number, at in sorted(content.struck):
        if at in read:
            struck.setdefault(number, []).append(at)
    for row in grid.rows:
        columns = [at for at in struck.get(row.number, ()) if row.cells[at]]
        if who.isdisjoint(columns):
            for at in columns:
                grid.warn_of_cell(row, at, Message("layout.struck_cell"))
        else:
            grid.warn_of_row(row, Message("layout.struck_row"))
        if row.number in content.hidden:
            grid.warn_of_row(row, Message("layout.hidden"))
