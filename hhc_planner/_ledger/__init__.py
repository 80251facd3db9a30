"""The ledger: the state of every visit that has fallen due.

    orders + plans + log + now → `Ledger`

It is the only place where the past is worked out. It reads no file and no clock, and is never
stored. Begin with `ledger.py`, which puts the other modules together in this order:

    events, plans     what goes in
    identity, orders  which of today's rows is which stored order, and what each said when
    patients          stays away and the end of care, which hold for all of a patient's orders
    day_log, routes   one day replayed: what was reported, and how far each caregiver has come
    day               that day's bookings, each with its attempts and its state
    schedules         when the visits of each kind of order fall due
    replay, accounts  one order replayed over the days: its due visits, and what became of each
    totals            the sum for a period
"""

from .accounts import LAPSE_DAYS, Account, DueVisit
from .dates import DAY, days_from, gap_days_of, monday_of, period_of, sunday_of
from .day import Booking, DayState, State, replay_day
from .day_log import MADE, Attempt, DayLog, Period, in_order_made
from .events import (
    COMMAND,
    DESK,
    UNKNOWN,
    Absence,
    Author,
    Away,
    CorrectedHome,
    DatedEvent,
    Delay,
    Ended,
    Event,
    Extra,
    FreshStart,
    Home,
    Leave,
    LoggedEvent,
    Move,
    OneOffVisit,
    Outcome,
    PhoneReport,
    Pin,
    Release,
    ReportAnswer,
    Retry,
    Return,
    VisitEvent,
    WhyReported,
)
from .finding import due_on, is_due_on, just_lost, next_to_come
from .identity import unused_id
from .ledger import DueToday, Ledger, Planning
from .orders import Order, Register, extra_visit
from .patients import LASTING_KINDS, Absences, Stay, corrected_homes, days_away, with_rows_placed
from .plans import Care, Day, Now, Place, Plan, PlanRoute, PlanStep, PlanVisit, Row
from .reach import recent_days
from .routes import reported_times
from .schedules import (
    date_of,
    flex_days_of,
    flexible_frequency,
    is_flexible,
    next_visit,
    possible_days,
    suits,
)
from .totals import Counts, counts_by_patient

__all__ = [
    "COMMAND",
    "DAY",
    "DESK",
    "LAPSE_DAYS",
    "LASTING_KINDS",
    "MADE",
    "UNKNOWN",
    "Absence",
    "Absences",
    "Account",
    "Attempt",
    "Author",
    "Away",
    "Booking",
    "Care",
    "CorrectedHome",
    "Counts",
    "DatedEvent",
    "Day",
    "DayLog",
    "DayState",
    "Delay",
    "DueToday",
    "DueVisit",
    "Ended",
    "Event",
    "Extra",
    "FreshStart",
    "Home",
    "Leave",
    "Ledger",
    "LoggedEvent",
    "Move",
    "Now",
    "OneOffVisit",
    "Order",
    "Outcome",
    "Period",
    "PhoneReport",
    "Pin",
    "Place",
    "Plan",
    "PlanRoute",
    "PlanStep",
    "PlanVisit",
    "Planning",
    "Register",
    "Release",
    "ReportAnswer",
    "Retry",
    "Return",
    "Row",
    "State",
    "Stay",
    "VisitEvent",
    "WhyReported",
    "corrected_homes",
    "counts_by_patient",
    "date_of",
    "days_away",
    "days_from",
    "due_on",
    "extra_visit",
    "flex_days_of",
    "flexible_frequency",
    "gap_days_of",
    "in_order_made",
    "is_due_on",
    "is_flexible",
    "just_lost",
    "monday_of",
    "next_to_come",
    "next_visit",
    "period_of",
    "possible_days",
    "recent_days",
    "replay_day",
    "reported_times",
    "suits",
    "sunday_of",
    "unused_id",
    "with_rows_placed",
]
