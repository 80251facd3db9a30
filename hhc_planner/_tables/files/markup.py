"""HTML tables, which web-based clinic systems export under the name .xls."""

from html.parser import HTMLParser
from pathlib import Path

from ..._errors import InputError
from ..._messages import Message
from ..limits import check_extent
from .formatting import Formatting, Merged
from .sheet import Content, Sheet

_STRUCK_CELLS_OF_A_ROW = 5  # enough to reach the id or the name


def markup_sheets(text: str, path: Path) -> list[Sheet]:
    """Offer all the page's rows as one sheet, as Excel shows them, or none if it has no table."""
    if "urn:schemas-microsoft-com:office:spreadsheet" in text[:2048]:
        raise InputError(Message("table_file.excel_2003", path=str(path)))
    page = _Page(path)
    page.feed(text)
    page.close()
    return [Sheet("", page.content)] if page.rows else []


class _Page(HTMLParser):
    """Gathers the cells of a page's tables, with their spans and formatting."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._path = path
        self._formats = Formatting()
        self._column: int | None = None  # of the open cell
        self._covered_until: dict[int, int] = {}  # by column: the last row of a cell from above

    def content(self) -> Content:
        for top, left, bottom, _ in self._formats.merged:
            for number, cells in enumerate(self.rows[top + 1 : bottom + 1], start=top + 2):
                check_extent(self._path, number, left + 1)
                cells.extend([""] * (left + 1 - len(cells)))
        return self._formats.applied_to(self.rows)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        style = (dict(attrs).get("style") or "").replace(" ", "")
        if tag == "tr":
            if "display:none" in style:
                self._formats.hidden.append(range(len(self.rows), len(self.rows) + 1))
            self.rows.append([])
            self._column = None
        elif tag in ("td", "th") and self.rows:
            spans = {key: int(v) for key, v in attrs if v and v.isdecimal() and len(v) < 5}
            self._open_cell(spans.get("rowspan") or 1, spans.get("colspan") or 1)
        elif tag in ("br", "p", "div", "li") and self._column is not None:
            self.rows[-1][self._column] += "\n"
        if self.rows and (tag in ("s", "strike", "del") or "line-through" in style):
            columns = range(_STRUCK_CELLS_OF_A_ROW) if self._column is None else [self._column]
            self._formats.struck.update((len(self.rows) - 1, column) for column in columns)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "table"):
            self._column = None

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            self.rows[-1][self._column] += data.replace("\n", " ")

    def _open_cell(self, height: int, width: int) -> None:
        top, cells = len(self.rows) - 1, self.rows[-1]
        while self._covered_until.get(len(cells), -1) >= top:
            cells.append("")
        self._column = left = len(cells)
        cells.extend([""] * width)
        check_extent(self._path, len(self.rows), len(cells))
        if height > 1 or width > 1:
            bottom = top + height - 1
            self._formats.merged.append(Merged(top, left, bottom, left + width - 1))
            self._covered_until |= dict.fromkeys(range(left, left + width), bottom)
