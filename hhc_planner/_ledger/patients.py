"""What holds for all of a patient's orders: the home, days away, and refused caregivers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from .._care import Visit
from .._tables import RejectedRow
from .events import CorrectedHome, DatedEvent


def with_rows_placed(
    visits: Sequence[Visit], rejected: Sequence[RejectedRow], events: Iterable[DatedEvent]
) -> tuple[list[Visit], list[RejectedRow]]:
    """Move each row that lacks only a position to the usable ones, if its home is placed."""
    homes, usable, bad = corrected_homes(events), list(visits), []
    for row in rejected:
        if (visit := row._unplaced) and (visit.patient_id, visit.lat, visit.lon) in homes:
            usable.append(visit)
        else:
            bad.append(row)
    return usable, bad


def with_patients_rules(visits: Sequence[Visit], events: Iterable[DatedEvent]) -> list[Visit]:
    """Give each row the stays away, the death and the refused caregivers of its patient's others.

    A home that the coordinator has corrected takes the place of the table's.
    """
    homes = corrected_homes(events)
    by_patient = defaultdict(list)
    for visit in visits:
        by_patient[visit.patient_id].append(visit)
    result = []
    for visit in visits:
        if len(rows := by_patient[visit.patient_id]) > 1:
            visit = _with_rules_of(rows, visit)
        if home := homes.get((visit.patient_id, visit.lat, visit.lon)):
            visit = replace(visit, lat=home.lat, lon=home.lon)
        result.append(visit)
    return result


def _with_rules_of(rows: Sequence[Visit], visit: Visit) -> Visit:
    """Give one row what any of its patient's `rows` says of days away, death and refusals."""
    when = visit.recurrence
    away = tuple(dict.fromkeys(d for row in (visit, *rows) for d in row.recurrence.away))
    death_date = min(filter(None, (row.recurrence.death_date for row in rows)), default=None)
    # A row that requires a caregiver says more about that caregiver than another row can.
    refused = frozenset().union(*(row.excluded_caregivers for row in rows)) - {visit.caregiver}
    if (away, death_date, refused) == (when.away, when.death_date, visit.excluded_caregivers):
        return visit
    preferred = None if visit.preferred_caregiver in refused else visit.preferred_caregiver
    return replace(
        visit,
        recurrence=replace(when, away=away, death_date=death_date),
        excluded_caregivers=refused,
        preferred_caregiver=preferred,
    )


def corrected_homes(events: Iterable[DatedEvent]) -> dict[tuple[str, float, float], CorrectedHome]:
    """The corrections in force, by the patient's id and the table's wrong position."""
    return {
        (event.patient_id, event.table_lat, event.table_lon): event
        for _, event in events
        if isinstance(event, CorrectedHome)
    }
