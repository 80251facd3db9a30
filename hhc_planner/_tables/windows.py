"""The times of day at which a visit may start."""

import re

from .._care import DAY_S, Window, clock
from .._messages import Message
from .cells import CellError
from .times import Span, parse_span

# From the surest mark between two ranges to the least sure: 8,30 is one time.
_BETWEEN_RANGES = (r"[;\n/|&]|, |\b(?:or|and)\b|และ|หรือ", ",", r"(?<=[\d.]) (?=\d)")


def parse_outer_span(text: str) -> Span:
    """From the start of the first window to the end of the last."""
    if len(spans := _spans(text, _BETWEEN_RANGES)) == 1:
        return spans[0]
    windows = parse_windows(text)
    return int(windows[0].earliest_s), int(windows[-1].latest_s)


def parse_windows(text: str) -> tuple[Window, ...]:
    """In order, and joined where they meet."""
    spans = _spans(text, _BETWEEN_RANGES)
    windows: list[Window] = []
    for window in sorted(Window(start or 0, end or DAY_S) for start, end in spans):
        if window.latest_s < window.earliest_s:
            raise CellError(backwards(window))
        if windows and window.earliest_s <= windows[-1].latest_s:
            windows[-1] = Window(windows[-1].earliest_s, max(windows[-1].latest_s, window.latest_s))
        else:
            windows.append(window)
    return tuple(windows)


def _spans(text: str, marks: tuple[str, ...]) -> list[Span]:
    try:
        return [parse_span(text)]
    except CellError:
        for at, mark in enumerate(marks):
            pieces = [piece.strip() for piece in re.split(mark, text, flags=re.IGNORECASE)]
            # `8 30` is a mistyped time, not two of them.
            if len(pieces := list(filter(None, pieces))) > 1 and not any(map(str.isdigit, pieces)):
                return [span for piece in pieces for span in _spans(piece, marks[at + 1 :])]
        raise


def backwards(window: Window) -> Message:
    start, end = map(clock, window)
    return Message("cells.window_backwards", start=start, end=end)
