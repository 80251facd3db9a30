"""Which of today's rows are the visits of a stored plan.

An id that the user gave is the visit's identity. A generated one follows the order of the rows:
deleting a patient's morning row gives its id to the afternoon visit, which must not pass for made.
Such rows are known by what they ask for.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence

from ._care import Visit


def need_of(visit: Visit) -> tuple[Hashable, ...]:
    """What a row asks for."""
    return visit.earliest_s, visit.latest_s, round(visit.duration_s), visit.skills


# From the surest likeness to the loosest, which is a row that was edited.
_LIKENESSES: tuple[Callable[[Visit], Hashable], ...] = (
    lambda visit: (need_of(visit), visit.notes, visit.visit_id),
    lambda visit: (need_of(visit), visit.notes),
    lambda visit: (need_of(visit), visit.visit_id),
    need_of,
    lambda visit: need_of(visit)[1:],  # the first release stored some windows with a later opening
    lambda visit: visit.visit_id,
    lambda visit: None,
)


def match_visits(
    rows: Sequence[Visit], stored: Sequence[Visit], made_s: Mapping[str, float] | None = None
) -> dict[str, str]:
    """Each row's id to the id of the stored visit that it is; a new row has none.

    `made_s` gives the starts of the stored visits that are over. One of those stands for an
    edited row only if it still meets that row's need.
    """
    made_s = made_s or {}
    by_id = {(visit.visit_id, visit.patient_id): visit for visit in stored}
    matches = {
        row.visit_id: row.visit_id
        for row in rows
        if not row._id_is_generated and (row.visit_id, row.patient_id) in by_id
    }
    candidates = defaultdict(list)
    # Of two that are alike, the one still to make goes first, so that it cannot be lost.
    for visit in sorted(stored, key=lambda visit: visit.visit_id in made_s):
        if visit.visit_id not in matches and visit._id_is_generated:
            candidates[visit.patient_id].append(visit)
    for likeness in _LIKENESSES:
        for row in rows:
            if row.visit_id in matches:
                continue
            for visit in candidates[row.patient_id]:
                if likeness(visit) == likeness(row) and _may_be(row, visit, made_s):
                    matches[row.visit_id] = visit.visit_id
                    candidates[row.patient_id].remove(visit)
                    break
    return matches


def meets(made: Visit, start_s: float, row: Visit) -> bool:
    """Whether a visit, made at that time, gave what the row now asks for."""
    return row.earliest_s <= start_s <= row.latest_s and row.skills <= made.skills


def _may_be(row: Visit, visit: Visit, made_s: Mapping[str, float]) -> bool:
    if visit.visit_id not in made_s or need_of(row) == need_of(visit):
        return True
    return row._id_is_generated and meets(visit, made_s[visit.visit_id], row)
