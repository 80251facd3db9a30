"""The last word on a plan: every rule, recomputed from the problem alone.

Nothing here is shared with the solvers or the timetable maker, so that one mistake cannot pass
both. Faults name ids only, because they reach the logs.
"""

from .._problem import Problem
from .._timetable import Timetable
from .accounts import account_faults
from .clockwork import clock_faults
from .staffing import staffing_faults


def check_timetable(problem: Problem, timetable: Timetable) -> list[str]:
    """A sentence for each rule that the timetable breaks; none if it can be published."""
    # The other checks look visits and caregivers up, so they need the accounts to be right.
    return list(account_faults(problem, timetable)) or [
        *staffing_faults(timetable),
        *clock_faults(problem, timetable),
    ]
