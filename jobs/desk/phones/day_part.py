"""What a day's page shows of the phones, and how it learns that this has changed."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from flask import Blueprint

from hhc_planner._care import clock
from hhc_planner._ledger import DayState
from jobs.messages.catalogue import message_of
from jobs.messages.errors import JobError
from jobs.messages.wording import Wording
from jobs.phones.live_day import live_day
from jobs.phones.page import digest
from jobs.phones.pairing import Pairing, pairings
from jobs.phones.sent_routes import sent_on, sent_routes, unheard
from jobs.storage.clock import DayClock
from jobs.storage.stored_days import StoredDays, stored_days

from ..context import context
from ..tasks import Answer
from .pairing_page import port_trouble
from .reports import OpenReport, reports_to_answer
from .risks import Risk, risks

routes = Blueprint("phones_of_day", __name__)


class Receipt(NamedTuple):
    """How far the day's present route has come on one phone."""

    stage: Literal["not_received", "not_seen", "seen"]
    seen_revision: int | None  # the last that was acknowledged


@dataclass
class PhonesOfDay:
    """All that a day's page shows of the phones."""

    heard: int  # the log's last entry, so that a form can tell which taps came after it
    reports: list[OpenReport]
    troubles: list[str] = field(default_factory=list)
    pairings: dict[str, Pairing] = field(default_factory=dict)
    sent: object = None  # changes when a phone is sent a route, or acknowledges one
    receipts: dict[str, Receipt] = field(default_factory=dict)
    risks: list[Risk] = field(default_factory=list)
    times: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # by caregiver id

    @property
    def needs_a_decision(self) -> bool:
        return bool(self.reports or self.risks or self.troubles)

    @property
    def seen_by(self) -> set[str]:
        """The caregivers who have seen their route, and so need not be told by LINE."""
        return {who for who, receipt in self.receipts.items() if receipt.stage == "seen"}

    def last_contact(self, caregiver_id: str, say: Wording) -> str:
        contact = self.pairings[caregiver_id].contact
        assert contact is not None
        is_today = contact.date() == dt.datetime.now(contact.tzinfo).date()
        return f"{contact:%H:%M}" if is_today else f"{say.short_date(contact)} {contact:%H:%M}"

    @property
    def mark(self) -> str:
        """A value that changes when the page should show something else."""
        visits = [(risk.visit_id, risk.expected_s is None) for risk in self.risks]
        return digest(repr((self.heard, self.troubles, self.sent, visits)))


@routes.get("/day/<date:date>/phones")
def mark(date: dt.date) -> Answer:
    return {"mark": _without_receipts(stored_days(context().config), date).mark}


def phones_of_day(days: StoredDays, date: dt.date) -> PhonesOfDay:
    found = _without_receipts(days, date)
    found.receipts = _receipts(days, date, found.pairings)
    return found


def _without_receipts(days: StoredDays, date: dt.date) -> PhonesOfDay:
    """The phones' part of a day, less the receipts, which are slow to work out.

    Reports and times are shown even after the phones have been turned off.
    """
    config, state = days.config, days.state(date)
    found = PhonesOfDay(days.log.last_entry, reports_to_answer(days), times=_door_times(state))
    if config.phones.url is None or date < days.now.date:
        return found
    try:
        found.sent, found.pairings = sent_on(config.output.dir, date), pairings(config)
    except JobError as error:
        found.troubles.append(message_of(error))
    paired = {who: each.paired for who, each in found.pairings.items() if each.paired}
    if paired and (trouble := port_trouble()):
        found.troubles.append(trouble)
    if date == days.now.date:
        found.risks = risks(state, DayClock(date, config.timezone), paired)
    return found


def _receipts(days: StoredDays, date: dt.date, known: dict[str, Pairing]) -> dict[str, Receipt]:
    """A receipt for each caregiver who has a phone, and has or had visits that day."""
    receipts: dict[str, Receipt] = {}
    for who in sorted(who for who, pairing in known.items() if pairing.paired):
        if (live := live_day(days, date, who)) is None:
            break
        sent = sent_routes(days.config.output.dir, date, who)
        seen_revision = sent[0].part.revision if sent and sent[0].seen else None
        if not sent or unheard(sent[-1:], live.plan, who):
            receipts[who] = Receipt("not_received", seen_revision)
        elif sent[-1].seen is None:
            receipts[who] = Receipt("not_seen", seen_revision)
        else:  # a later revision that changes nothing for them needs no acknowledgement
            receipts[who] = Receipt("seen", live.published.revision)
        if not live.stops and not any(route.part.routes for route in sent):
            del receipts[who]
    return receipts


def _door_times(state: DayState) -> dict[str, list[dict[str, Any]]]:
    """When visits really began and ended. One that is under way reaches up to the present."""
    times: dict[str, list[dict[str, Any]]] = {}
    for booking in state.bookings.values():
        report = booking.report
        known_s = [t for t in (report.start_s, report.end_s) if t is not None] if report else []
        if report and known_s:
            is_open = booking.state == "started"
            told = "–".join("" if t is None else clock(t) for t in (report.start_s, report.end_s))
            time = {
                "hours": [known_s[0] / 3600, (state.now_s if is_open else known_s[-1]) / 3600],
                "isUnderWay": is_open,
                "title": f"{told} {booking.visit.name if booking.visit else ''}".strip(),
            }
            for who in booking.team:
                times.setdefault(who, []).append(time)
    return times
