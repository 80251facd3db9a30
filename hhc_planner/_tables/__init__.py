"""Reading the tables that health centres keep: patients, caregivers and the outcomes of visits.

A file goes in. A `Table` comes out, with the visits or caregivers of its good rows, its rejected
rows, and findings that name a place and a fix. Reading takes three steps:

1. `files` turns any format into rows of text.
2. `layout` finds the header and reshapes the sheet into a plain grid.
3. `patients`, `caregivers` or `outcomes` reads each row, cell by cell, through `entries`.

Begin with `patients.read_patients`. A new header goes in `columns`, a new word of status in
`statuses`, and a new spelling of a frequency, weekday or time in `when.words`. The parsers of
single cells are exported too, so that forms and flags accept what the tables accept.
"""

from .caregivers import read_caregivers
from .cells import CellError, parse_id, parse_number
from .citizen_ids import MASKED_ID, without_citizen_ids
from .columns import CAREGIVERS, PATIENTS, Schema
from .coordinates import Position, distance_km, is_on_earth, parse_position
from .files import decode_text, read_grid, read_sheets
from .findings import EndedRow, Finding, RejectedRow, Table
from .households import export_files
from .layout.day_headers import day_label
from .layout.options import ALL_SHEETS, USUAL_PARTS_OF_DAY, TableOptions
from .layout.titles import folded
from .layout.vocabulary import DAY_COLUMNS
from .outcomes import OutcomeRow, read_outcomes
from .patients import read_patients
from .preview import FilePreview, PreviewColumn, preview_file, sheets_read_unasked
from .times import parse_duration
from .weekdays import weekday_name, weekdays_text
from .when import WhenReader, parse_clock, parse_end, parse_span, parse_weekdays

__all__ = [
    "ALL_SHEETS",
    "CAREGIVERS",
    "DAY_COLUMNS",
    "MASKED_ID",
    "PATIENTS",
    "USUAL_PARTS_OF_DAY",
    "CellError",
    "EndedRow",
    "FilePreview",
    "Finding",
    "OutcomeRow",
    "Position",
    "PreviewColumn",
    "RejectedRow",
    "Schema",
    "Table",
    "TableOptions",
    "WhenReader",
    "day_label",
    "decode_text",
    "distance_km",
    "export_files",
    "folded",
    "is_on_earth",
    "parse_clock",
    "parse_duration",
    "parse_end",
    "parse_id",
    "parse_number",
    "parse_position",
    "parse_span",
    "parse_weekdays",
    "preview_file",
    "read_caregivers",
    "read_grid",
    "read_outcomes",
    "read_patients",
    "read_sheets",
    "sheets_read_unasked",
    "weekday_name",
    "weekdays_text",
    "without_citizen_ids",
]
