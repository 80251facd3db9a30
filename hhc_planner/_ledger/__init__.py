"""The ledger: the state of every visit that has fallen due.

    orders + plans + log + now → `Ledger`

It is the only place where the past is worked out. It reads no file and no clock, and is never
stored. Begin with `ledger.py`, which puts the other modules together in this order:

    events, plans     what goes in
    identity, orders  which of today's rows is which stored order, and what each said when
    patients          the home and the rules that hold for all of a patient's orders
    absences          patients' stays away and caregivers' leave
    day_log, routes   one day replayed: what was reported, and how far each caregiver has come
    day               that day's bookings, each with its attempts and its state
    schedules         when the visits of each kind of order fall due
    replay, accounts  one order replayed over the days: its due visits, and what became of each
    totals            the sum for a period

`look_back.py` says how many of the stored days a ledger needs, and `lookup.py` which due visit the
coordinator means by an order and a day.
"""

from .absences import LASTING_KINDS, Absences, Stay, days_away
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
    StayEvent,
    StayOrLeave,
    VisitEvent,
    WhyReported,
)
from .identity import unused_id
from .ledger import DueToday, Ledger, Planning
from .look_back import recent_days
from .lookup import due_on, is_due_on, just_lost, next_to_come
from .orders import Order, Register, extra_visit
from .patients import corrected_homes, with_rows_placed
from .plans import Care, Day, Now, OrderRow, Place, Plan, PlanRoute, PlanStep, PlanVisit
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
    "OrderRow",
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
    "State",
    "Stay",
    "StayEvent",
    "StayOrLeave",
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
