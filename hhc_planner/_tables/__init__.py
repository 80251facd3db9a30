"""Reading the tables that health centres keep.

`files` turns any format into rows of text, `locating` finds the table among them, and `patients`
and `caregivers` read each row through `entries`, with one small module for each kind of cell.
"""

from .caregivers import read_caregivers
from .cells import parse_number
from .files import decode_text, read_grid
from .findings import Finding, RejectedRow, Table
from .patients import read_patients
from .weekdays import parse_weekdays

__all__ = [
    "Finding",
    "RejectedRow",
    "Table",
    "decode_text",
    "parse_number",
    "parse_weekdays",
    "read_caregivers",
    "read_grid",
    "read_patients",
]
