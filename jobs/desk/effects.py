"""What a draft would do to the day, for the coordinator to weigh before she confirms it."""

from collections.abc import Iterator

from jobs.exports.changes import by_caregiver
from jobs.exports.decisions import Decisions
from jobs.exports.view import PlanView
from jobs.exports.wording import PlanWording
from jobs.messages.wording import Wording
from jobs.planning.draft import Draft
from jobs.storage.plan_file import PlanRecord
from jobs.storage.visit_records import visit_of

from .table_changes import edits_between

_GRAVEST_FIRST = ("unassigned", "cancelled", "new", "moved", "retimed", "edited", "done")


class Effects:
    """What a preview shows: the changes, their cost, and the problems that are new."""

    def __init__(self, draft: Draft, say: Wording) -> None:
        old, new = draft.day.replaced, draft.plan
        assert old is not None
        self.view = PlanView(new)
        self.say = PlanWording(self.view, say.language, say.names)
        asked = {getattr(event, "visit_id", None) for _, event in draft.day.asked.events}
        self.changes = sorted(
            draft.changes, key=lambda c: (c.visit_id not in asked, _GRAVEST_FIRST.index(c.kind))
        )
        self.breaks = draft.breaks_changed
        self.edits = dict(_edits(old, draft, say))
        self.to_tell = list(dict.fromkeys([*by_caregiver(draft.changes), *self.breaks]))
        self.extra_travel_min = new.totals.travel_min - old.totals.travel_min
        self.extra_out_min = _out_min(new) - _out_min(old)

        # Only what this draft brings about: the rest is on her page already.
        before, after = Decisions.of(PlanView(old)), Decisions.of(self.view)
        were_unassigned = {visit.visit_id for visit in old.unassigned}
        self.unassigned = [v for v in new.unassigned if v.visit_id not in were_unassigned]
        were_late = {(stop.record.visit_id, stop.record.late_min) for stop in before.late}
        self.late = [
            s for s in after.late if (s.record.visit_id, s.record.late_min) not in were_late
        ]
        had = {route.record.caregiver_id: route.record.overtime_min for route in before.overtime}
        self.overtime = [
            r for r in after.overtime if r.record.overtime_min > had.get(r.record.caregiver_id, 0)
        ]
        were_at_risk = {stop.record.visit_id for stop in before.stops_at_risk}
        self.at_risk = [s for s in after.stops_at_risk if s.record.visit_id not in were_at_risk]
        known = {notice.message for notice in old.warnings}
        self.warnings = [notice for notice in new.warnings if notice.message not in known]

    def signed(self, minutes: float) -> str:
        sign = "+" if round(minutes) > 0 else "−" if round(minutes) < 0 else ""
        return sign + self.say.duration(abs(minutes))


def _edits(old: PlanRecord, draft: Draft, say: Wording) -> Iterator[tuple[str, list[str]]]:
    """Each edited visit's id, with what its row said and says."""
    new, new_ids = draft.plan, draft.day.sources.ledger.new_ids
    edited = [change.visit_id for change in draft.changes if change.edited]
    if not edited:
        return
    was = {new_ids.get(v.visit_id, v.visit_id): v for v in (*old.unassigned, *old.stops().values())}
    now = {visit.visit_id: visit for visit in (*new.unassigned, *new.stops().values())}
    for visit_id in edited:
        before, after = (visit_of(new.clock, visits[visit_id]) for visits in (was, now))
        yield visit_id, list(edits_between(before, after, say))


def _out_min(plan: PlanRecord) -> float:
    """The minutes from leaving to returning, summed over the routes.

    Completion time would charge an idle caregiver's whole morning to their first visit.
    """
    return sum((route.return_ - route.depart).total_seconds() for route in plan.routes) / 60
