"""What a phone is sent: its caregiver's sheets for today and the next published day."""

import datetime as dt
import json
from collections import deque
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from hhc_planner._care import END_OF_DAY_S, clock
from hhc_planner._ledger import Author, LoggedEvent, Outcome, PhoneReport
from jobs.config import Config
from jobs.exports.changes import RouteChanges
from jobs.exports.sheets import sheet_values
from jobs.exports.view import PlanView
from jobs.exports.wording import PlanWording
from jobs.messages.errors import JobError
from jobs.messages.wording import Wording
from jobs.storage.clock import DayClock
from jobs.storage.plan_file import PlanRecord, StopRecord, VisitRecord
from jobs.storage.publishing import was_published
from jobs.storage.stored_days import StoredDays, stored_days

from .live_day import LiveDay, live_day
from .page import TEMPLATES, digest, page
from .roster import roster
from .sent_routes import SentRoute, note_sent, unheard

_PLAIN_COLOUR = "#566170"

_views = deque[PlanView](maxlen=2)


def days_for(config: Config, caregiver_id: str, has: Collection[str]) -> dict[str, Any]:
    """A caregiver's sheets as JSON, without what the phone already `has`.

    The whole answer has a mark that changes with its content, and so has each sheet.
    """
    days = stored_days(config)
    days.log.require_readable()  # or a visit that was cancelled would come back
    sheets = [_Sheet(days, config.today(), caregiver_id)]
    if later := _next_published(config.output.dir, config.today()):
        with suppress(JobError):  # trouble with that plan must not hold back today's
            sheets.append(_Sheet(days, later, caregiver_id))
    mark = digest(json.dumps([(sheet.mark, sheet.visits) for sheet in sheets]))
    if mark in has:
        return {"mark": mark}
    whose = {"caregiver_id": caregiver_id, "zone": config.timezone.key}
    return {"mark": mark, **whose, "days": [sheet.as_json(has) for sheet in sheets]}


def _next_published(out_dir: Path, today: dt.date) -> dt.date | None:
    """The next day with a plan. Unlike `published_days`, it opens no earlier folder."""
    for folder in sorted(path for path in out_dir.glob("????-??-??") if path.name > str(today)):
        if was_published(folder):
            with suppress(ValueError):
                return dt.date.fromisoformat(folder.name)
    return None


def _view_of(plan: PlanRecord) -> PlanView:
    """A plan's view, which is kept because every phone wants a new sheet after a replan."""
    view = next((each for each in list(_views) if each.plan is plan), None)
    if view is None:
        _views.append(view := PlanView(plan))
    return view


class _WordingWithoutOutcomes(PlanWording):
    def outcome(self, stop: StopRecord) -> str:
        """Say nothing. The page shows outcomes, since it also knows the unsent taps."""
        return ""


class _Sheet:
    """One caregiver's day. Making it notes that the phone has been sent its route."""

    def __init__(self, days: StoredDays, date: dt.date, caregiver_id: str) -> None:
        self._days, self._date, self._who = days, date, caregiver_id
        self._live = live = live_day(days, date, caregiver_id)
        self._sent: list[SentRoute] = []
        self._changes, self._stops, off_route = RouteChanges([]), [], []
        if live:
            self._sent = note_sent(days.config.output.dir, live.plan, caregiver_id)
            self._changes = unheard(self._sent[:-1], live.plan, caregiver_id)
            self._stops = live.stops
            off_route = self._visits_off_the_route(live)
        self._off_route = list(map(self._visit, off_route))
        self.visits = [*map(self._visit, self._stops), *self._off_route]

    @cached_property
    def mark(self) -> str:
        """A digest of all that the sheet's HTML is made from."""
        plan, language = self._live and self._live.published, self._days.config.output.language
        made = plan and (plan.created, plan.revision)
        news = self._unseen, len(self._sent), self._off_route
        return digest(repr((page(language).mark, self._who, self._date, made, news)))

    def as_json(self, has: Collection[str]) -> dict[str, Any]:
        config = self._days.config
        say, day_clock = Wording(config.output.language), DayClock(self._date, config.timezone)
        return {
            "date": str(self._date),
            "label": say.short_date(self._date),
            "begins_s": day_clock.moment(0).timestamp(),
            "ends_s": day_clock.moment(END_OF_DAY_S).timestamp(),
            "unseen": self._unseen,
            "has_changes": bool(self._changes),
            "visits": self.visits,
            "mark": self.mark,
            **({} if self.mark in has else self._colour_and_html(say)),
        }

    def _colour_and_html(self, say: Wording) -> dict[str, str]:
        view = self._live and _view_of(self._live.published)
        if view and self._who in view.caregivers:
            return {"colour": view.caregivers[self._who].colour, "html": self._html(view)}
        return {"colour": _PLAIN_COLOUR, "html": self._html_without_a_sheet(say)}

    @property
    def _unseen(self) -> str:
        """The mark by which to acknowledge the route, if that is still to be done."""
        return self._sent[-1].mark if self._sent and self._sent[-1].seen is None else ""

    def _html(self, view: PlanView) -> str:
        say = _WordingWithoutOutcomes(view, self._days.config.output.language)
        return TEMPLATES.get_template("phone/day.html").render(
            sheet_values(view, self._who, self._changes, say),
            frame="phone/fragment.html",
            unseen=self._unseen,
            off_route=self._off_route,
        )

    def _html_without_a_sheet(self, say: Wording) -> str:
        return TEMPLATES.get_template("phone/no_sheet.html").render(
            say=say,
            caregiver_id=self._who,
            name=roster(self._days.config).get(self._who),
            date=self._date,
            has_plan=self._live is not None,
        )

    def _visits_off_the_route(self, live: LiveDay) -> list[VisitRecord]:
        """The visits that left the route unseen, or were tapped. The caregiver may be there."""
        own, plan = Author("phone", self._who), live.published
        ids = {change.visit_id for change in self._changes.visits}
        ids |= {v for v, logged in live.reports.items() if any(e.author == own for e in logged)}
        if not (ids := ids - {stop.visit_id for stop in self._stops}):
            return []
        sent = (stop for route in self._sent for stop in route.part.stops().values())
        known = (*plan.off_route, *plan.unassigned, *plan.stops().values(), *sent)
        return list({visit.visit_id: visit for visit in known if visit.visit_id in ids}.values())

    def _visit(self, visit: VisitRecord) -> dict[str, Any]:
        """A visit as the page's script takes it: its ids, and what has been reported of it."""
        assert self._live is not None
        logged = self._live.reports.get(visit.visit_id, [])
        if visit not in self._stops:  # what others do there is no longer this caregiver's business
            logged = [each for each in logged if each.author.caregiver_id == self._who]
        reports = list(map(self._report, logged))
        if visit in self._stops and self._live.is_called_off(visit.visit_id):
            reports.insert(sum(not each["is_held"] for each in reports), {"kind": "cancelled"})
        return {
            **visit.model_dump(mode="json", include={"visit_id", "patient_id", "order", "due"}),
            "name": visit.name or visit.patient_id,
            "reports": reports,
        }

    def _report(self, logged: LoggedEvent) -> dict[str, Any]:
        """A report as the page's script takes it. Only the phone that gave a reason gets it."""
        event, is_own = logged.event, logged.author == Author("phone", self._who)
        assert isinstance(event, Outcome | PhoneReport)
        return {
            "id": self._days.log.token_of(logged.entry).rpartition(":")[2] if is_own else None,
            "kind": event.outcome if isinstance(event, Outcome) else event.says,
            "start": None if event.start_s is None else clock(event.start_s),
            "end": None if event.end_s is None else clock(event.end_s),
            "reason": event.reason if is_own else "",
            "by": event.caregiver_id if event.caregiver_id != self._who else None,
            "is_held": isinstance(event, PhoneReport),
        }
