"""Bytes to text, in the encodings that Excel, Notepad and clinic systems write."""

import codecs
import re
from pathlib import Path

from ..._errors import InputError
from ..._messages import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_THAI_WORD = re.compile(rb"(?:\xe0[\xb8\xb9][\x80-\xbf]){3}")
_HIGH_RUN = re.compile(rb"[\xa1-\xff]+")
# An accent sits inside a word of ASCII letters, and a degree sign follows a digit.
_WESTERN_RUN = re.compile(
    rb"(?<=[A-Za-z])[\xa1-\xff]{1,2}(?![\xa1-\xff])"
    rb"|(?<![\xa1-\xff])[\xa1-\xff]{1,2}(?=[A-Za-z])"
    rb"|(?<=\d)[\xb0\xba](?![\xa1-\xff])"
)
_SAMPLE_BYTES = 1_000_000


def decode_text(data: bytes, path: Path) -> str:
    """Decode the file at `path`, so that every line ends in a bare newline."""
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            Message(
                "table_file.damaged_text",
                path=str(path),
                line=line,
                encoding=encoding.removesuffix("-sig"),
            )
        ) from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(data: bytes) -> str:
    """Tell the encoding by its byte-order mark or, failing that, by the bytes themselves."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = max(0, error.start - _SAMPLE_BYTES // 2)
        sample = data[start : start + _SAMPLE_BYTES]
        if not (_UTF8_THAI_WORD.search(data) or _is_mostly_utf8(sample)):
            return _code_page(sample)
    return "utf-8"


def guessed(encoding: str) -> str | None:
    """Return the encoding if it is only a guess, as a code page is. Unicode shows itself."""
    return None if encoding.startswith("utf") else encoding


def _is_mostly_utf8(sample: bytes) -> bool:
    """Whether this is damaged UTF-8, which must be refused rather than read as a code page."""
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound > 2 * broken


def _code_page(sample: bytes) -> str:
    """Choose Thai or Western. Thai letters come in runs, and accents stand among ASCII letters."""
    high = sum(map(len, _HIGH_RUN.findall(sample)))
    western = sum(map(len, _WESTERN_RUN.findall(sample)))
    return "cp874" if high > 2 * western else "cp1252"
