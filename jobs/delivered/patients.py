"""Each patient's visits, counted by what became of them."""

import datetime as dt
from collections import Counter
from typing import NamedTuple

from hhc_planner._ledger import DAY, Ledger, counts_by_patient
from jobs.storage.stored_days import StoredDays


class PatientTotal(NamedTuple):
    """One patient's `Counts` from the ledger, in the order of the workbook's columns."""

    patient_id: str
    name: str
    ordered: int
    done: int
    assumed: int
    missed: int
    owed: int
    cancelled: int
    unassigned: int
    planned: int
    not_made: int
    owed_before: int
    at_door: int  # the done visits on which Finish was tapped


def patient_totals(
    days: StoredDays, ledger: Ledger, first: dt.date, last: dt.date, at_door: Counter[str]
) -> list[PatientTotal]:
    eve = first - DAY
    month_before = eve.replace(day=1), eve
    before = counts_by_patient(days.ledger_as_stored(*month_before), *month_before)
    counts = counts_by_patient(ledger, first, last, before)
    names = {
        booking.patient_id: booking.visit.name
        for date in ledger.dates()
        for booking in ledger.day(date).bookings.values()
        if booking.visit and booking.visit.name
    }
    # One who was never booked is named only where a plan listed them as overdue.
    unnamed = counts.keys() - names.keys()
    for date in ledger.dates():
        plan = ledger.day(date).day.plan
        if (
            plan
            and any(who in unnamed for _, who, _ in plan.overdue)
            and (record := days.record(date))
        ):
            names |= {e.patient_id: e.name for e in record.overdue if e.patient_id in unnamed}
            unnamed -= names.keys()
    return [
        PatientTotal(
            patient_id=who, name=names.get(who, ""), at_door=at_door[who], **counts[who]._asdict()
        )
        for who in sorted(counts)
    ]
