"""Planning home care, with no knowledge of maps, configs or output folders.

`Visit`s, `Caregiver`s and a travel matrix go into a `Problem`. `solve` makes a `Solution` of it,
`make_timetable` gives that its clock times, and `check_timetable` verifies the result.
`read_patients` and `read_caregivers` read a centre's tables. Begin with `_care.py` and
`_problem.py`.

Only the names in `__all__` are public.
"""

from ._calendar import Calendar
from ._care import Break, Busy, Caregiver, Link, Visit, Window
from ._checker import check_timetable
from ._errors import InputError, InvalidPlanError
from ._instances import read_instance
from ._problem import Base, Problem, Rules, Solution, Traffic
from ._recurrence import DateRange, Frequency, Recurrence
from ._solvers import Progress, require_supported, solve
from ._tables import (
    EndedRow,
    Finding,
    RejectedRow,
    Table,
    decode_text,
    parse_number,
    parse_weekdays,
    read_caregivers,
    read_grid,
    read_patients,
)
from ._timetable import Rest, Route, Step, Stop, Timetable, Unassigned
from ._timetabling import make_timetable

__all__ = [
    "Base",
    "Break",
    "Busy",
    "Calendar",
    "Caregiver",
    "DateRange",
    "EndedRow",
    "Finding",
    "Frequency",
    "InputError",
    "InvalidPlanError",
    "Link",
    "Problem",
    "Progress",
    "Recurrence",
    "RejectedRow",
    "Rest",
    "Route",
    "Rules",
    "Solution",
    "Step",
    "Stop",
    "Table",
    "Timetable",
    "Traffic",
    "Unassigned",
    "Visit",
    "Window",
    "check_timetable",
    "decode_text",
    "make_timetable",
    "parse_number",
    "parse_weekdays",
    "read_caregivers",
    "read_grid",
    "read_instance",
    "read_patients",
    "require_supported",
    "solve",
]
