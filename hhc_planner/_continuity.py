"""Continuity of care: which caregivers each patient knows."""

from collections import defaultdict
from collections.abc import Iterable

from ._care import Visit


def familiar_caregivers(
    visits: Iterable[Visit], meetings: Iterable[tuple[str, str]]
) -> dict[str, frozenset[str]]:
    """Each visit's familiar caregivers, by its id. A visit that has none is left out.

    They are its preferred caregiver, or else all who have met the patient. `meetings` are pairs of
    a patient's id and a caregiver's.
    """
    met = defaultdict(set)
    for patient_id, caregiver_id in meetings:
        met[patient_id].add(caregiver_id)
    return {
        visit.visit_id: frozenset(
            [visit.preferred_caregiver] if visit.preferred_caregiver else met[visit.patient_id]
        )
        for visit in visits
        if visit.preferred_caregiver or visit.patient_id in met
    }
