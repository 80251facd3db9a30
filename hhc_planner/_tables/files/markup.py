"""HTML tables, which web-based clinic systems export under the name .xls."""

from functools import partial
from html.parser import HTMLParser
from pathlib import Path

from ..._errors import InputError
from ..limits import check_extent
from .sheet import Sheet, tidy_rows


def markup_sheets(text: str, path: Path) -> list[Sheet]:
    """All the page's rows as one sheet, as Excel shows them; none if it has no table."""
    if "urn:schemas-microsoft-com:office:spreadsheet" in text[:2048]:
        raise InputError(f"{path}: this is Excel 2003 XML. Open it in Excel and save it as .xlsx.")
    page = _Page(path)
    page.feed(text)
    page.close()
    rows = list(enumerate(page.rows, start=1))
    return [Sheet("", partial(tidy_rows, rows))] if rows else []


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._path = path
        self._column: int | None = None  # of the open cell
        self._spanning: dict[int, tuple[int, int]] = {}  # by column: first row, row after the last

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._column = None
        elif tag in ("td", "th") and self.rows:
            spans = {key: int(v) for key, v in attrs if v and v.isdecimal() and len(v) < 5}
            self._open_cell(spans.get("rowspan", 1), spans.get("colspan", 1))
        elif tag == "br" and self._column is not None:
            self.rows[-1][self._column] += "\n"

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "table"):
            self._column = None
        elif tag == "tr" and self.rows:
            self._fill_from_above()

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            self.rows[-1][self._column] += data.replace("\n", " ")

    def _open_cell(self, height: int, width: int) -> None:
        self._fill_from_above()
        row, cells = len(self.rows) - 1, self.rows[-1]
        self._column = len(cells)
        self._spanning[self._column] = (row, row + height)
        cells.extend([""] * max(1, width))
        check_extent(self._path, len(self.rows), len(cells))

    def _fill_from_above(self) -> None:
        cells = self.rows[-1]
        while (span := self._spanning.get(len(cells))) and len(self.rows) <= span[1]:
            cells.append(self.rows[span[0]][len(cells)])
