"""One grammar for every cell that says when: days, dates, hours and repeats, in Thai and English.

A cell's text goes in. Its meaning comes out, with a warning for anything else that it could mean,
or else a `CellError` quotes the words that were not used. `Wed 1-3pm` takes these steps:

- `tokens` cuts it into a weekday, a number, a dash, a number and a suffix, going by `words`.
- `grammar` matches its rules to them, and `meanings` makes two `phrases`: Wednesday, 13:00-15:00.
- `clauses` puts the days together with their hours.
- `reader` makes of that what the column needs, such as a `Busy`.

To add a spelling, such as one of a frequency, put a new word in `words` or a new order of words in
`grammar`, and add a line to tests/tables/spellings.csv.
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
