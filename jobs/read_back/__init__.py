"""Saying back what the tables were understood to mean, so that a coordinator sees a misreading.

The two tables and the calendar go in. Out come a sentence for each row, the rows whose meaning has
changed since she last looked, and warnings of large effects. Plans and the care log play no part.

Begin with `comparison.ReadBack`. `sentences` words a row, `upcoming` finds its next dates, and
`memory` keeps the earlier meanings.
"""

from .comparison import Description, ReadBack, RowChange, kind_of
from .memory import recall
from .rows import ReadBackRow, rows_of, runs_of
from .sentences import days_of, sentence_of

__all__ = [
    "Description",
    "ReadBack",
    "ReadBackRow",
    "RowChange",
    "days_of",
    "kind_of",
    "recall",
    "rows_of",
    "runs_of",
    "sentence_of",
]
