"""The taps that are put to the coordinator, and what her answer to each asks of the log."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, replace

from hhc_planner._ledger import MADE, PhoneReport, ReportAnswer
from hhc_planner._tables import distance_km
from jobs.phones.live_day import open_reports
from jobs.planning.requests import MoveVisit, Report
from jobs.storage.plan_file import VisitRecord
from jobs.storage.stored_days import StoredDays


@dataclass(frozen=True)
class OpenReport:
    """One caregiver's word on one visit. A start and its finish are answered together."""

    day: dt.date
    entries: tuple[int, ...]
    report: PhoneReport
    visit: VisitRecord | None  # as the day's plan has it

    @property
    def key(self) -> str:
        """Names the report in a form. It changes with a finish, which she must read first."""
        return "-".join(map(str, self.entries))

    @property
    def is_for_information(self) -> bool:
        """Whether the report has nothing in it to accept."""
        report = self.report
        is_miss_to_come = report.says == "missed" and (report.made_on or self.day) < self.day
        is_needless = report.says == "missed" and report.why == "cancelled"
        return report.says == "late" or report.why == "taken_back" or is_miss_to_come or is_needless

    @property
    def distance_m(self) -> int | None:
        """How far the position that was sent lies from the plan's position of the home."""
        report, visit = self.report, self.visit
        if not visit or visit.lat is None or visit.lon is None:
            return None
        if report.lat is None or report.lon is None:
            return None
        return round(1000 * distance_km((visit.lat, visit.lon), (report.lat, report.lon)))

    def answer(self, is_accepted: bool) -> ReportAnswer:
        patient_id = self.report.patient_id
        return ReportAnswer(reports=self.entries, patient_id=patient_id, is_accepted=is_accepted)

    def outcome(self, is_accepted: bool) -> Report | MoveVisit | None:
        """What must be recorded with that answer, unless the log already agrees with it.

        A miss is left for another day, so to reject that is to try again today.
        """
        report = self.report
        if report.why == "retry":
            return None if is_accepted else MoveVisit(visit=report.visit_id, to=self.day)
        if report.says in ("late", "home") or self.is_for_information:
            return None
        if is_accepted == report.counts:
            return None
        if report.counts:
            return Report(visit=report.visit_id, outcome="missed")
        return Report(
            visit=report.visit_id,
            outcome=report.says,
            start_s=report.start_s,
            end_s=report.end_s,
            caregiver_id=report.caregiver_id,
            reason=report.reason,
            on=(report.made_on or self.day) if report.says in MADE else None,
        )


def reports_to_answer(days: StoredDays) -> list[OpenReport]:
    """The open reports of all days, so that a late one waits on no page that nobody opens."""
    found = []
    for date in days.log.days_with("phone_report"):
        if not open_reports(days.log.events(date)):  # so that its plan need not be read
            continue
        together = defaultdict(list)
        for logged, report in open_reports(days.day(date).events):
            is_attempt = report.says in MADE and report.why != "taken_back"
            key = (
                (report.visit_id, report.caregiver_id, report.counts)
                if is_attempt
                else logged.entry
            )
            together[key].append((logged.entry, report))
        found += [_as_one(days, date, own) for own in together.values()]
    return found


def _as_one(days: StoredDays, date: dt.date, own: list[tuple[int, PhoneReport]]) -> OpenReport:
    """Join one caregiver's start and finish of a visit into one report."""
    entries, reports = zip(*own, strict=True)
    report = next((each for each in reports if each.says == "done"), reports[-1])
    start_s = next((each.start_s for each in (report, *reports) if each.start_s is not None), None)
    report = replace(report, start_s=start_s)
    made = days.state(date).bookings[report.visit_id].report if report.counts else None
    if made and made.result == "done" and made.caregiver_id == report.caregiver_id:
        report = replace(report, says="done", start_s=made.start_s, end_s=made.end_s)
    plan = days.record(date)
    visits = (*plan.stops().values(), *plan.unassigned, *plan.off_route) if plan else ()
    visit = next((each for each in visits if each.visit_id == report.visit_id), None)
    return OpenReport(date, entries, report, visit)
