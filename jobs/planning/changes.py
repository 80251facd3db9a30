"""Who and what changed between two revisions of a day, for the coordinator to pass on."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple, Protocol

from hhc_planner._ledger import MADE
from jobs.exports.changes import RouteChanges, by_caregiver, caregivers_to_tell
from jobs.storage.plan_file import (
    BookingRecord,
    ChangeKind,
    ChangeRecord,
    PlanRecord,
    RouteRecord,
    VisitRecord,
)

_HEADINGS: dict[ChangeKind, str] = {
    "done": "Done",
    "edited": "Edited",
    "retimed": "Retimed",
    "cancelled": "Cancelled",
    "new": "New",
    "moved": "Moved",
    "unassigned": "Now unassigned",
}
_LINK = ("after", "gap_min", "gap_max_min")
# What a caregiver reads on their sheet.
_SHOWN = (
    "name", "lat", "lon", "earliest", "latest", "windows", "duration_min", "skills", "address",
    "phone", "care", "notes", *_LINK,
)  # fmt: skip
_shown = attrgetter(*_SHOWN)


class NamesVisit(Protocol):
    """Any record that says which due visit it is of."""

    @property
    def visit_id(self) -> str: ...
    @property
    def order(self) -> str | None: ...
    @property
    def due(self) -> dt.date | None: ...


class _PlannedVisit(NamedTuple):
    """A visit of a plan, with who is to make it and when. An unassigned one has neither."""

    visit: VisitRecord
    team: tuple[str, ...] = ()
    start: dt.datetime | None = None

    @property
    def as_told(self) -> tuple[object, ...]:
        """The team and the minute, since a start that moves within its minute is no news."""
        return self.team, self.start and (self.start.hour, self.start.minute)


def changes_between(
    old: PlanRecord, new: PlanRecord, new_ids: Mapping[str, str]
) -> list[ChangeRecord]:
    """List the visits whose caregivers, time or instructions differ between two plans.

    `new_ids` maps a visit's id in the old plan to its id in the new, where they differ.
    """
    earlier = _planned_visits(old)
    ids = {visit_id: new_ids.get(visit_id, visit_id) for visit_id in earlier}
    before = {ids[v]: entry for v, entry in earlier.items()}
    after = _planned_visits(new)
    stops = new.stops().values()
    done = {visit.visit_id for visit in new.off_route if visit.outcome in MADE}
    done |= {stop.visit_id for stop in stops if stop.outcome in MADE}
    over = {s.visit_id for s in stops if s.outcome == "done" or (new.now and s.end <= new.now)}
    changes = {}
    for visit_id, entry in (before | after).items():
        was, now = before.get(visit_id), after.get(visit_id)
        edited = _edited(was.visit, now.visit) if was and now and visit_id not in over else []
        if kind := _kind(was, now, visit_id in done, bool(edited)):
            changes[visit_id] = _change(visit_id, entry.visit, kind, was, now, edited)
    links = {(ids.get(first, first), ids[second]) for first, second in _links(earlier)}
    for visit_id in sorted(set(_at_the_other_end(links | _links(after), changes, after))):
        entry = after[visit_id]
        changes[visit_id] = _change(visit_id, entry.visit, "edited", entry, entry, ["linked_visit"])
    return list(changes.values())


def breaks_changed(old: PlanRecord, new: PlanRecord) -> list[str]:
    """The caregivers with a route in both plans whose break or busy times to come differ."""
    earlier = {route.caregiver_id: route for route in old.routes}

    def to_come(route: RouteRecord) -> list[str]:
        steps = (s for s in route.steps if s.kind in ("break", "busy"))
        return [f"{s.start:%H:%M}-{s.end:%H:%M}" for s in steps if not new.now or s.end > new.now]

    return [
        route.caregiver_id
        for route in new.routes
        if route.caregiver_id in earlier and to_come(route) != to_come(earlier[route.caregiver_id])
    ]


def changes_since(known: Iterable[PlanRecord], plan: PlanRecord, caregiver_id: str) -> RouteChanges:
    """What a caregiver must be told who may know any of the `known` routes.

    Each of those is a `part_of` an earlier revision.
    """
    changes: dict[str, ChangeRecord] = {}
    has_other_breaks = False
    for part in known:
        ids = {v: id_in(plan, stop) for v, stop in part.stops().items()}
        now = part_of(plan, caregiver_id, also=ids.values())
        for change in by_caregiver(changes_between(part, now, ids)).get(caregiver_id, []):
            changes.setdefault(change.visit_id, change)
        has_other_breaks |= caregiver_id in breaks_changed(part, now)
    return RouteChanges(by_caregiver(changes.values()).get(caregiver_id, []), has_other_breaks)


def id_in(plan: PlanRecord, visit: NamesVisit) -> str:
    """The id that the visit has now. One that came from the order of the rows may have changed."""
    if not (plan.renamed and visit.order):
        return visit.visit_id
    known = (*plan.stops().values(), *plan.unassigned, *plan.off_route)
    same = [each.visit_id for each in known if (each.order, each.due) == (visit.order, visit.due)]
    return visit.visit_id if visit.visit_id in same or not same else same[0]


def part_of(plan: PlanRecord, caregiver_id: str, also: Collection[str] = ()) -> PlanRecord:
    """Cut a plan down to one caregiver's route, the visits linked to it, and those in `also`."""
    own = [s for route in plan.routes if route.caregiver_id == caregiver_id for s in route.stops]
    own_ids = {stop.visit_id for stop in own}
    ids = {*own_ids, *also, *(stop.after for stop in own)}
    routes = []
    for route in plan.routes:
        stops = [stop for stop in route.stops if stop.visit_id in ids or stop.after in own_ids]
        if route.caregiver_id == caregiver_id:
            routes.append(route)
        elif stops:
            routes.append(route.model_copy(update={"stops": stops, "steps": []}))
    needed = (name for name, field in PlanRecord.model_fields.items() if field.is_required())
    fields = {name: getattr(plan, name) for name in (*needed, "revision", "now")} | {
        "routes": routes,
        "unassigned": [visit for visit in plan.unassigned if visit.visit_id in ids],
        "off_route": [visit for visit in plan.off_route if visit.visit_id in ids],
    }
    return PlanRecord(**fields)


def describe_changes(changes: Sequence[ChangeRecord], breaks: Sequence[str]) -> Iterator[str]:
    """The changes as lines for the terminal, ending with who must be told.

    `breaks` has the caregivers whose break or busy times have changed.
    """
    for kind, heading in _HEADINGS.items():
        if own := [change for change in changes if change.kind == kind]:
            yield f"{heading} ({len(own)}):"
            yield from (f"  {change.visit_id}: {_in_words(change)}" for change in own)
    if breaks:
        yield f"Other break or busy times: {', '.join(breaks)}"
    if to_tell := sorted({*caregivers_to_tell(changes), *breaks}):
        yield f"Tell: {', '.join(to_tell)}"
    else:
        yield "No caregiver needs to be told." if changes else "No visit has changed."


def _planned_visits(plan: PlanRecord) -> dict[str, _PlannedVisit]:
    entries = {visit.visit_id: _PlannedVisit(visit) for visit in plan.unassigned}
    for route in plan.routes:
        for stop in route.stops:
            team = sorted(filter(None, (route.caregiver_id, stop.partner_id)))
            entries[stop.visit_id] = _PlannedVisit(stop, tuple(team), stop.start)
    return entries


def _booking(entry: _PlannedVisit | None) -> BookingRecord | None:
    return BookingRecord(caregiver_ids=list(entry.team), start=entry.start) if entry else None


def _change(
    visit_id: str,
    visit: VisitRecord,
    kind: ChangeKind,
    before: _PlannedVisit | None,
    after: _PlannedVisit | None,
    edited: list[str],
) -> ChangeRecord:
    return ChangeRecord(
        visit_id=visit_id,
        patient_id=visit.patient_id,
        name=visit.name,
        care=visit.care,
        kind=kind,
        before=_booking(before),
        after=_booking(after),
        edited=edited,
    )


def _links(entries: Mapping[str, _PlannedVisit]) -> set[tuple[str, str]]:
    """Each visit that comes first, with the one that follows it."""
    return {(entry.visit.after, v) for v, entry in entries.items() if entry.visit.after}


def _at_the_other_end(
    links: Iterable[tuple[str, str]],
    changes: Mapping[str, ChangeRecord],
    entries: Mapping[str, _PlannedVisit],
) -> Iterator[str]:
    """The unchanged visits, yet to begin, whose sheets name a linked visit that has changed.

    Caregivers who hear of that change anyway need not hear of it twice.
    """
    for first, second in links:
        for changed, other in ((first, second), (second, first)):
            change, entry = changes.get(changed), None if other in changes else entries.get(other)
            if not (change and entry and getattr(entry.visit, "outcome", "") == "planned"):
                continue
            has_moved = change.kind not in ("done", "edited")
            has_new_terms = changed == second and not set(change.edited).isdisjoint(_LINK)
            told = set(caregivers_to_tell([change]))  # none, of a visit that is in no route
            if (has_moved or has_new_terms) and told and set(entry.team) - told:
                yield other


def _edited(was: VisitRecord, now: VisitRecord) -> list[str]:
    """The names of the fields on a caregiver's sheet that differ between two records of a visit."""
    if was.duration_min is None or now.duration_min is None:  # a row that could not be read
        return []
    if _shown(was) == _shown(now):
        return []
    return [name for name in _SHOWN if getattr(was, name) != getattr(now, name)]


def _kind(
    was: _PlannedVisit | None, now: _PlannedVisit | None, is_done: bool, is_edited: bool
) -> ChangeKind | None:
    """Name the change from one entry to another, or return None if there is none to tell."""
    if was and now and was.as_told == now.as_told:
        return "edited" if is_edited else None
    if is_done:
        return "done"
    if was is None or now is None:
        return "new" if now else "cancelled"
    if was.team == now.team:
        return "retimed"
    return "moved" if now.team else "unassigned"


def _in_words(change: ChangeRecord) -> str:
    bookings = [
        f"{' + '.join(each.caregiver_ids)} at {each.start:%H:%M}" if each.start else "unassigned"
        for each in (change.before, change.after)
        if each
    ]
    edits = f" (changed: {', '.join(change.edited)})" if change.edited else ""
    return " -> ".join(bookings[:1] if change.kind == "edited" else bookings) + edits
