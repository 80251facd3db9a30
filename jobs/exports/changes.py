"""A revision's changes, as each caregiver must hear them."""

from collections.abc import Iterable
from typing import NamedTuple

from jobs.storage.plan_file import BookingRecord, ChangeRecord, PlanRecord


class RouteChanges(NamedTuple):
    """The changes that one caregiver must be told of. It is false if there are none."""

    visits: list[ChangeRecord]
    has_other_breaks: bool = False  # the break or a busy time is not as it was

    def __bool__(self) -> bool:
        return bool(self.visits) or self.has_other_breaks


def team(booking: BookingRecord | None) -> list[str]:
    return booking.caregiver_ids if booking else []


def caregivers_to_tell(changes: Iterable[ChangeRecord]) -> list[str]:
    """List everyone who had or has a changed visit. For a done visit, only those who lost it."""
    to_tell = set[str]()
    for change in changes:
        was, now = set(team(change.before)), set(team(change.after))
        to_tell |= was - now if change.kind == "done" else was | now
    return sorted(to_tell)


def by_caregiver(changes: Iterable[ChangeRecord]) -> dict[str, list[ChangeRecord]]:
    """Group the changes by who must be told of them, each in the order of that person's day."""
    theirs: dict[str, list[ChangeRecord]] = {}
    for change in changes:
        for caregiver_id in caregivers_to_tell([change]):
            theirs.setdefault(caregiver_id, []).append(change)
    return {id_: sorted(found, key=lambda c: _start_for(c, id_)) for id_, found in theirs.items()}


def changes_in(plan: PlanRecord) -> dict[str, RouteChanges]:
    """Return, by caregiver id, how the plan differs from its revision before."""
    visits = by_caregiver(plan.changes)
    return {
        who: RouteChanges(visits.get(who, []), who in plan.breaks_changed)
        for who in (*visits, *plan.breaks_changed)
    }


def _start_for(change: ChangeRecord, caregiver_id: str) -> float:
    booking = change.after if caregiver_id in team(change.after) else change.before
    return booking.start.timestamp() if booking and booking.start else 0
