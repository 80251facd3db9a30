"""What every kind of file is turned into: numbered rows of tidy text."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from types import MappingProxyType
from typing import NamedTuple


class SheetRow(NamedTuple):
    number: int  # as the spreadsheet shows it
    cells: list[str]


class Content(NamedTuple):
    """The rows of a sheet, with its formatting. Rows go by their numbers, and columns from 0."""

    rows: Iterator[SheetRow]  # those that hold something
    hidden: Set[int] = frozenset()
    struck: Set[tuple[int, int]] = frozenset()
    spans: Mapping[tuple[int, int], int] = MappingProxyType({})  # a merged cell's last column
    guessed_encoding: str | None = None
    ends_mid_line: bool = False


class Sheet(NamedTuple):
    """One way to find a table in a file: a worksheet, a layer, or text split on one delimiter."""

    name: str  # empty for text
    read: Callable[[], Content]
    is_folder: bool = False  # of one map, so that it is read with the others
    is_hidden: bool = False


NOT_CALCULATED = "#NOT-CALCULATED!"  # stands for a formula that was saved without its result

_INVISIBLE = (
    r"\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200c\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff"
)
# The zero-width joiner stays where it holds an emoji together.
_UNSEEN = re.compile(rf"[{_INVISIBLE}\ud800-\udfff]|(?<![\u2600-\U0001faff])\u200d")
_PLAIN = re.compile(r"[ !#-&(-~\u0e01-\u0e5b]*")
# ="00123" and '00123 are how exports keep Excel from reading text as a number or a formula.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"|\'(\d+|[=+\-@].*)')
_EXCEL_DAY_ZERO = dt.datetime.fromisoformat("1899-12-31")


def tidy(text: str) -> str:
    """Remove invisible characters and stray spaces. Line breaks inside the text stay."""
    if _is_tidy([text]):
        return text
    lines = (" ".join(line.split()) for line in _UNSEEN.sub("", text).splitlines())
    text = unicodedata.normalize("NFC", "\n".join(filter(None, lines)))
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return (kept[1] or kept[2] or "").strip() if kept else text


def _is_tidy(cells: list[str]) -> bool:
    """Whether these cells need no tidying. This tests a whole row at once, and most rows pass."""
    text = f"|{'|'.join(cells)}|"
    return not ("  " in text or " |" in text or "| " in text) and bool(_PLAIN.fullmatch(text))


def tidy_rows(rows: Iterable[tuple[int, list[str]]]) -> Iterator[SheetRow]:
    """Tidy each cell, and drop the rows that then hold nothing."""
    for number, cells in rows:
        if not _is_tidy(cells):
            cells = list(map(tidy, cells))
        if any(cells):
            yield SheetRow(number, cells)


def as_text(value: object) -> str:
    """Write a stored value as one would type it, so that all formats share one set of parsers."""
    match value:
        case str():
            return value
        case None:
            return ""
        case float():
            # Fifteen digits are all that a spreadsheet shows; the rest is rounding noise.
            return "" if value != value else f"{value:.15g}"
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
        case dt.time():
            return as_text(dt.datetime.combine(_EXCEL_DAY_ZERO, value) - _EXCEL_DAY_ZERO)
        case dt.datetime():
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        case list():
            return ", ".join(map(as_text, value))
        case _:
            return str(value)
