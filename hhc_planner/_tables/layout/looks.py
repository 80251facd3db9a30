"""What a sheet shows without saying it: rows that are hidden, struck out or cut short."""

from ..._messages import Message
from ..files import Content, Row
from .grid import Grid
from .labels import day_label

_FEWEST_ROWS_TO_COMPARE = 3


def warn_of_hidden_and_struck(grid: Grid, content: Content) -> None:
    """They are read all the same: a filter hides rows too, and a line may mean `done`."""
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


def is_cut_short(rows: list[Row], header: Row) -> bool:
    """Of text that ends in the middle of a line, as typed files also do."""
    if not rows:
        return False
    *others, last = rows
    widths = [len(row.cells) for row in others] or [len(header.cells)]
    if 2 * sum(width > len(last.cells) for width in widths) > len(widths):
        return True
    at, end = len(last.cells) - 1, last.cells[-1]
    if any(cell.startswith('"') and cell.count('"') == 1 for cell in last.cells):
        return True
    # Its last cell is only the beginning of what the others hold there.
    above = {row.cells[at] for row in others if at < len(row.cells)}
    is_beginning = end not in above and any(cell.startswith(end) for cell in above)
    return is_beginning and len(others) >= _FEWEST_ROWS_TO_COMPARE
