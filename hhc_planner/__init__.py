"""Care: visits and caregivers, the problem, its solvers, the timetable and the checker."""

from ._calendar import Calendar
from ._care import Break, Caregiver, Recurrence, Visit
from ._errors import InputError, InvalidPlanError
from ._problem import Base, Problem, Rules, Solution, Traffic
from ._timetable import Timetable

__all__ = [
    "Base",
    "Break",
    "Calendar",
    "Caregiver",
    "InputError",
    "InvalidPlanError",
    "Problem",
    "Recurrence",
    "Rules",
    "Solution",
    "Timetable",
    "Traffic",
    "Visit",
]
