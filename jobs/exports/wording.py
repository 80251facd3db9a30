"""What pages and texts say of a plan's visits, in the reader's language."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping
from functools import cache

from jobs.messages.wording import Wording
from jobs.storage.plan_file import BookingRecord, ChangeRecord, RouteRecord, StopRecord, VisitRecord

from .changes import team
from .itinerary import ItineraryEntry
from .view import PlanView, StopView

# Each field of a visit that can be edited has the word by which a caregiver is told of it.
_FIELDS = {
    **{name: name for name in ("name", "address", "phone", "care", "notes", "skills", "staff")},
    **dict.fromkeys(("lat", "lon"), "position"),
    **dict.fromkeys(("earliest", "latest", "windows"), "window"),
    **dict.fromkeys(("after", "gap_min", "gap_max_min", "linked_visit"), "link"),
    "duration_min": "duration",
}


def joined(*parts: str) -> str:
    return " · ".join(filter(None, parts))


class PlanWording(Wording):
    """The phrases of one plan, which templates know as `say`.

    A method that has nothing to say returns an empty text.
    """

    def __init__(
        self, view: PlanView, language: str, names: Callable[[], Mapping[str, str]] = dict
    ) -> None:
        super().__init__(language, cache(lambda: {**names(), **view.patient_names}))
        self._view = view

    def revision(self) -> str:
        created = self._view.plan.created.astimezone(self._view.midnight.tzinfo)
        made = {"date": self.short_date(created), "time": f"{created:%H:%M}"}
        return self("visit.revision", revision=self._view.plan.revision, **made)

    def period(self, start: dt.datetime, end: dt.datetime) -> str:
        return f"{self._view.clock(start)}–{self._view.clock(end)}"

    def window(self, visit: VisitRecord) -> str:
        if visit.windows:
            periods = [self.period(window.earliest, window.latest) for window in visit.windows]
            return self("visit.windows", periods=periods)
        earliest, latest = (t and self._view.clock(t) for t in (visit.earliest, visit.latest))
        if earliest and latest:
            form = "at" if earliest == latest else "between"
        elif earliest or latest:
            form = "from" if earliest else "until"
        else:
            return ""
        return self(f"visit.window_{form}", earliest=earliest, latest=latest)

    def ordered(self, stop: StopRecord) -> str:
        """Give the ordered minutes, where a stop's start and end show a learnt length instead."""
        if not (self._view.plan.learnt and self._view.plan.learnt.orders and stop.duration_min):
            return ""
        return self("learning.ordered", time=self.duration(stop.duration_min))

    def skills(self, visit: VisitRecord) -> str:
        return self("visit.skills", skills=visit.skills) if visit.skills else ""

    def link(self, visit: VisitRecord) -> str:
        """Say which visit this one follows.

        That visit is named by its time and caregiver, since it may be another patient's.
        """
        other = self._view.stop_by_visit.get(visit.after) if visit.after else None
        return self._link_text("link", visit, other) if other else ""

    def followers(self, stop: StopRecord) -> list[str]:
        """Name the visits that are linked to this one, and that its delay would hold up."""
        others = self._view.followers_by_visit.get(stop.visit_id, [])
        to_come = (other for other in others if other.record.outcome != "done")
        return [self._link_text("follower", other.record, other) for other in to_come]

    def _link_text(self, side: str, second: VisitRecord, other: StopView) -> str:
        """Word the link that ties `second` to an earlier visit, naming the stop at its `other` end.

        `side` is "link" on the sheet of the second visit, and "follower" on that of the first.
        """
        least, most = second.gap_min, second.gap_max_min
        if most is None:
            form = "after" if not least else "least"
        else:
            form = "together" if most == 0 else "between" if least else "most"
        caregiver_ids = (other.route.caregiver.caregiver_id, other.record.partner_id)
        return self(
            "visit.link_together" if form == "together" else f"visit.{side}_{form}",
            time=self._view.clock(other.record.start),
            caregiver=self.labels(sorted(filter(None, caregiver_ids))),
            least=self.duration(least or 0),
            most=self.duration(most or 0),
        )

    def partner(self, stop: StopRecord) -> str:
        partner_id = stop.partner_id
        return self("visit.partner", partner=self._view.label(partner_id)) if partner_id else ""

    def outcome(self, stop: StopRecord) -> str:
        if stop.made_by:
            return self("visit.done_by", caregiver=self._view.label(stop.made_by))
        return "" if stop.outcome == "planned" else self(f"visit.{stop.outcome}")

    def pin(self, stop: StopRecord) -> str:
        if stop.pinned_caregiver and stop.pinned_start:
            return self("visit.pinned_both")
        if stop.pinned_caregiver or stop.pinned_start:
            return self("visit.pinned_start" if stop.pinned_start else "visit.pinned_caregiver")
        return ""

    def lateness(self, stop: StopRecord) -> str:
        late_min = stop.late_min
        return self("visit.late", time=self.duration(max(late_min, 1))) if late_min else ""

    def overtime(self, route: RouteRecord) -> str:
        return self("report.overtime", time=self.duration(max(route.overtime_min, 1)))

    def chance(self, record: StopRecord | RouteRecord) -> str:
        return self("report.chance", percent=round(100 * (record.on_time_chance or 0)))

    def expected(self, stop: StopRecord) -> str:
        if stop.outcome != "planned" or not (stop.expected_from and stop.expected_until):
            return ""
        return self("visit.expected", period=self.period(stop.expected_from, stop.expected_until))

    def entry(self, entry: ItineraryEntry) -> str:
        """Name an entry of the itinerary that is neither a visit nor a drive."""
        if entry.kind in ("leave", "reach"):
            return self(f"sheet.{entry.kind}_{entry.place}")
        return self(f"visit.{entry.kind}")

    def entry_time(self, entry: ItineraryEntry) -> str:
        if entry.kind in ("leave", "reach"):
            return self._view.clock(entry.start)
        return self.period(entry.start, entry.step.end)

    def booking(self, booking: BookingRecord | None) -> str:
        if booking is None or booking.start is None or not booking.caregiver_ids:
            return self("visit.unassigned") if booking else ""
        return f"{self._view.clock(booking.start)} {self.labels(booking.caregiver_ids)}"

    def booked(self, stop: StopView) -> str:
        return f"{self._view.clock(stop.record.start)} {stop.route.caregiver.label}"

    def edits(self, change: ChangeRecord) -> str:
        fields = dict.fromkeys(_FIELDS.get(name, "other") for name in change.edited)
        names = [self(f"visit.field_{field}") for field in fields]
        return self("visit.edited", fields=names) if names else ""

    def change_for(self, change: ChangeRecord, caregiver_id: str) -> str:
        """Describe a change as it affects one of the visit's caregivers."""
        before, after = team(change.before), team(change.after)
        if caregiver_id not in after:
            if change.kind == "done":
                return self("visit.taken_done")
            if after:
                return self("visit.taken_moved", caregiver=self.labels(after))
            return self("visit.taken_unassigned" if change.after else "visit.taken_cancelled")
        if caregiver_id not in before:
            return self("visit.added")
        was, now = self.start(change.before), self.start(change.after)
        return joined(
            self("visit.retimed", time=was) if was != now else "",
            self("visit.new_partner") if set(before) != set(after) else "",
            self.edits(change),
        )

    def start(self, booking: BookingRecord | None) -> str:
        return self._view.clock(booking.start) if booking and booking.start else ""

    def labels(self, caregiver_ids: Iterable[str]) -> str:
        return ", ".join(map(self._view.label, caregiver_ids))
