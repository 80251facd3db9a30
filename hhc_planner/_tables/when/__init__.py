"""One grammar for every cell that says when: days, dates, hours and repeats, in Thai and English.

A cell's text goes in. Its meaning comes out, with any doubts about it, or else a `CellError` that
quotes the words that were not used. `tokens` finds the `words`, `grammar` makes `phrases` of them
with their `meanings`, `clauses` puts days with their hours, and `reader` holds what each column
accepts. Begin with `grammar`.
"""

from .clauses import Days
from .reader import (
    DaysOff,
    Reading,
    WhenReader,
    WorkingHours,
    backwards,
    parse_clock,
    parse_end,
    parse_frequency,
    parse_span,
    parse_weekdays,
)

__all__ = [
    "Days",
    "DaysOff",
    "Reading",
    "WhenReader",
    "WorkingHours",
    "backwards",
    "parse_clock",
    "parse_end",
    "parse_frequency",
    "parse_span",
    "parse_weekdays",
]
