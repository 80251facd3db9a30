"""What a worksheet shows beyond its values. Rows and columns count from 0."""

from bisect import bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from .sheet import Content, tidy_rows

# Empty rows beyond this many in one run are left out before the sheet is loaded.
LONGEST_GAP_ROWS = 1000


class Merged(NamedTuple):
    """The first and last row and column of a merged cell."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Formatting:
    """The merged, hidden and struck-out cells of a sheet, and those shown unlike their value."""

    shown: dict[tuple[int, int], str] = field(default_factory=dict)  # in place of the value
    merged: list[Merged] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)
    struck: set[tuple[int, int]] = field(default_factory=set)
    # From each of these rows on, how many empty ones have been left out above.
    left_out: list[tuple[int, int]] = field(default_factory=lambda: [(0, 0)])

    def applied_to(self, grid: list[list[str]]) -> Content:
        """Make a sheet's content of its values, as the user sees them."""
        for (row, column), text in self.shown.items():
            if row < len(grid) and column < len(grid[row]):
                grid[row][column] = text
        for top, column, bottom, _ in self.merged:  # such a cell speaks for each of its rows
            for cells in grid[top + 1 : bottom + 1]:
                if column < len(cells) and any(cells):
                    cells[column] = cells[column] or grid[top][column]
        number = self._number
        numbers = map(number, range(len(grid))) if self.left_out[1:] else range(1, len(grid) + 1)
        return Content(
            tidy_rows(zip(numbers, grid, strict=True)),
            hidden={
                number(row)
                for rows in self.hidden
                for row in rows[: max(0, len(grid) - rows.start)]
            },
            struck={(number(row), column) for row, column in self.struck},
            spans={(number(m.top), m.left): m.right for m in self.merged if m.right > m.left},
        )

    def _number(self, row: int) -> int:
        """Return the number that the spreadsheet shows for a row, counting those left out."""
        at = bisect_right(self.left_out, row, key=lambda gap: gap[0])
        return row + 1 + self.left_out[at - 1][1]
