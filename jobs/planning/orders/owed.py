"""What is owed, for the plan, `check`, `status` and the desk."""

from collections.abc import Sequence
from typing import NamedTuple

from hhc_planner import Caregiver
from hhc_planner._ledger import DAY, Ledger
from hhc_planner._orders import Outlook, Roster, obstacle_to, outlook_of
from jobs.config import Config
from jobs.planning.inputs import Inputs
from jobs.planning.sources import register_of
from jobs.storage.plan_file import OverdueRecord
from jobs.storage.stored_days import StoredDays

# Even where continuity counts for nothing, a weekday is not changed for a few seconds of driving.
_LEAST_NEW_WEEKDAY_S = 60


class Owed(NamedTuple):
    """What the orders ask of the coming days, and who is on duty then."""

    outlook: Outlook
    roster: Roster

    def unmet(self) -> list[str]:
        """A reason for each order that cannot be met."""
        return [why for each in self.outlook.standings if (why := obstacle_to(each, self.roster))]


def owed_by(ledger: Ledger, config: Config, caregivers: Sequence[Caregiver]) -> Owed:
    roster = Roster(caregivers, config.rules.calendar())
    new_weekday_s = max(config.rules.continuity_min * 60, _LEAST_NEW_WEEKDAY_S)
    return Owed(outlook_of(ledger, roster, new_weekday_s=new_weekday_s), roster)


def overdue_records(ledger: Ledger) -> list[OverdueRecord]:
    """The ledger's overdue visits, as plan.json lists them."""
    return [
        OverdueRecord(
            visit_id=order.visit_id,
            patient_id=order.patient_id,
            due=visit.due,
            name=order.name,
            skills=sorted(order.care.skills) if order.care else [],
            care=order.visit.care if order.visit else "",
            notes=order.visit.notes if order.visit else "",
        )
        for order, visit in ledger.overdue()
    ]


def overdue_now(days: StoredDays, inputs: Inputs) -> list[OverdueRecord]:
    """What is overdue today, and what the plans published since will leave overdue."""
    today, register, dates = days.now.date, register_of(days.config, inputs), days.dates()
    if dates and dates[0] > today:  # nothing has begun yet, so the present is after the last plan
        today = dates[-1] + DAY
    planned = {date for date in dates if date >= today and days.day(date).plan}
    after, last_plan = today, max(planned, default=today - DAY)
    while after <= last_plan and (after in planned or not register.calendar.is_open(after)):
        after += DAY
    found = {
        (each.due, each.visit_id): each
        for day in {today, after}
        for each in overdue_records(days.ledger(register, day))
    }
    return [found[key] for key in sorted(found)]
