"""Reading cells that hold ids, numbers and lists. A parser takes tidy text that is not blank."""

import re
import unicodedata
from collections.abc import Callable
from typing import TypeVar

from .._messages import Message
from .files.sheet import NOT_CALCULATED

Value = TypeVar("Value")


class CellError(ValueError):
    """A cell cannot be read. The message follows the cell's value, and ends with the fix."""


_BLANKS = frozenset(
    {"", "-", "--", "–", "—", "null", "(null)", "n/a", "\\n", "none", "ไม่มี", "ไม่ระบุ"}
)
_FORMULA_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#+)|Err:\d+")
_TO_ASCII = str.maketrans("๐๑๒๓๔๕๖๗๘๙‐‑‒–—−’′”″", "0123456789------''\"\"")
_DECIMAL = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d{1,2})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_ROUNDED_BY_EXCEL = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
_MAX_ID_CHARS = 100
QUOTED_CHARS = 60
# ü is the tick of the Wingdings font.
_TICKS = frozenset("✓✔✅☑☒√/\\●•*ü") | {"✔️", "☑️"}
_YES = _TICKS | {"yes", "y", "true", "t", "1", "ใช่", "ได้", "มี"}
_NO = frozenset("☐✗✘❌") | {"no", "n", "false", "f", "0", "ไม่", "ไม่ใช่", "ไม่ได้"}


def try_parse(parser: Callable[[str], Value], text: str) -> Value | None:
    """Return what a cell means, or None if it is blank or `parser` refuses it."""
    try:
        return None if is_blank(text) else parser(text)
    except CellError:
        return None


def reads_as(parser: Callable[[str], object], text: str) -> bool:
    return bool(try_parse(parser, text))


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def refuse_formula_error(text: str) -> None:
    """Raise `CellError` for a formula that failed, or was saved without its result."""
    if text == NOT_CALCULATED:
        raise CellError(Message("cells.not_calculated"))
    if _FORMULA_ERROR.fullmatch(text):
        raise CellError(Message("cells.formula_error"))


def plain(text: str) -> str:
    """Put a text in lower case on one line, with ASCII digits, dashes and quotation marks."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("º", "°").translate(_TO_ASCII))
        text = text.replace("\u0e4d\u0e32", "ำ")  # NFKC takes this vowel apart
    return text.lower().replace("\n", " ")


def parse_id(text: str) -> str:
    if _ROUNDED_BY_EXCEL.fullmatch(text):
        raise CellError(Message("cells.rounded_id"))
    if "\n" in text or len(text) > _MAX_ID_CHARS:
        raise CellError(Message("cells.not_id", limit=_MAX_ID_CHARS))
    return text


def parse_number(text: str) -> float:
    """Read a number with a decimal point or comma, whose thousands may be set apart."""
    text = plain(text)
    grouped = _GROUPED.fullmatch(text)
    if _DECIMAL.fullmatch(text):
        if grouped and grouped[1] == ",":
            raise CellError(
                Message(
                    "cells.comma_ambiguous",
                    whole=text.replace(",", ""),
                    decimal=text.replace(",", "."),
                )
            )
    elif grouped:
        text = text.replace(grouped[1], "")
    else:
        raise CellError(Message("cells.not_number"))
    if abs(number := float(text.replace(",", "."))) > 1e15:
        raise CellError(Message("cells.too_large"))
    return number


def parse_amount(text: str) -> float:
    """Read a number that is not negative."""
    if (number := parse_number(text)) < 0:
        raise CellError(Message("cells.negative"))
    return number


def parse_count(text: str) -> int:
    """Read a whole number, which may be followed by a Thai word for what is counted."""
    number = parse_amount(re.sub(r"(?<=\d) ?(?:คน|ราย|ครั้ง)$", "", text))
    if not number.is_integer():
        raise CellError(Message("cells.not_whole"))
    return int(number)


def parse_yes_no(text: str) -> bool:
    if (word := plain(text)) not in _YES and word not in _NO:
        raise CellError(Message("cells.not_yes_no"))
    return word in _YES


def quoted(value: str) -> str:
    """Quote a user's text for a message, on one line and cut short if it is long."""
    shown = value if len(value) <= QUOTED_CHARS else value[:QUOTED_CHARS] + "…"
    return "'" + shown.replace("\n", " ") + "'"


def parse_skills(text: str) -> frozenset[str]:
    return frozenset(filter(None, re.split(r"[,;\s]+", text.casefold())))
