"""The log's entries and the table's rows in words, so that a button can say what it will do."""

import datetime as dt
from collections.abc import Sequence

from hhc_planner import Visit
from hhc_planner._care import END_OF_DAY_S, NO_DEADLINE_S, clock
from hhc_planner._ledger import (
    Absence,
    Away,
    DatedEvent,
    Delay,
    Ended,
    Event,
    Extra,
    FreshStart,
    Home,
    Leave,
    Move,
    Outcome,
    Pin,
    Return,
)
from jobs.exports.wording import joined
from jobs.messages.wording import Wording

from .names import Names

_EVENTS_NAMED = 2


def events_in_words(events: Sequence[DatedEvent], names: Names, say: Wording) -> str:
    """Say in a few words what one entry of the log does."""
    # A visit that is added or made may bring moves with it, which nobody asked for.
    implied = {
        (event.order, date)
        for date, event in events
        if isinstance(event, Extra) or (isinstance(event, Outcome) and event.outcome != "missed")
    }
    asked = [(d, e) for d, e in events if not (isinstance(e, Move) and (e.order, e.to) in implied)]
    # What touches several days is logged for each, and is said once.
    words = list(dict.fromkeys(event_in_words(date, event, names, say) for date, event in asked))
    if len(words) > _EVENTS_NAMED:
        return say("common.and_more", names=words[0], count=len(words) - 1)
    return joined(*words) or say("desk.update")


def event_in_words(date: dt.date, event: Event, names: Names, say: Wording) -> str:
    if isinstance(event, FreshStart):
        return say("desk.event_fresh_start")
    if isinstance(event, Absence | Return | Delay | Leave):
        return _of_caregiver(date, event, names.caregiver(event.caregiver_id), say)
    patient = getattr(event, "name", "") or names.patient(event.patient_id)
    match event:
        case Outcome():
            return f"{patient}: {say(f'visit.{event.outcome}')}"
        case Pin():
            time = "" if event.start_s is None else clock(event.start_s)
            booking = joined(", ".join(map(names.caregiver, event.caregiver_ids)), time)
            return say("desk.event_pin", patient=patient, booking=booking)
        case Move():
            return say("desk.event_move", patient=patient, date=say.short_date(event.to))
        case Extra(instead=True):
            return say("desk.event_instead", patient=patient)
        case Away(since_s=time_s) | Ended(since_s=time_s) | Home(at_s=time_s):
            since = f"{say.short_date(date)} {clock(time_s) if time_s else ''}".strip()
            last = event.last if isinstance(event, Away) else None
            return joined(
                say(f"desk.event_{event.kind}", patient=patient, since=since),
                say("people.until_day", date=say.short_date(last)) if last else "",
                getattr(event, "reason", ""),
            )
        case _:
            return say(f"desk.event_{event.kind}", patient=patient)


def _of_caregiver(
    date: dt.date, event: Absence | Return | Delay | Leave, who: str, say: Wording
) -> str:
    match event:
        case Absence(since_s=0):
            return say("desk.event_absent_all_day", caregiver=who)
        case Absence():
            return say("desk.event_absent", caregiver=who, time=clock(event.since_s))
        case Return():
            return say("desk.event_back", caregiver=who)
        case Delay():
            return say("desk.event_late", caregiver=who, time=clock(event.until_s))
        case Leave():
            days = " – ".join(map(say.short_date, dict.fromkeys((date, event.last))))
            return say("desk.event_leave", caregiver=who, days=joined(days, _hours(event, say)))


def _hours(leave: Leave, say: Wording) -> str:
    if leave.end_s >= END_OF_DAY_S:
        return say("people.from_time", time=clock(leave.start_s)) if leave.start_s else ""
    if not leave.start_s:
        return say("people.until_time", time=clock(leave.end_s))
    return f"{clock(leave.start_s)}–{clock(leave.end_s)}"


def care_in_words(row: Visit, say: Wording) -> str:
    """Say in one line what a row's visit is, and who may make it."""
    return joined(
        row.care,
        ", ".join(sorted(row.skills)),
        say("visit.two_person") if row.staff > 1 else "",
        say("desk.order_after", visit=row.link.after) if row.link else "",
        say("desk.order_only", caregiver=row.caregiver) if row.caregiver else "",
        say("desk.order_never", caregivers=sorted(row.excluded_caregivers))
        if row.excluded_caregivers
        else "",
        row.notes,
    )


def windows_in_words(row: Visit) -> str:
    windows = row.windows or [(row.earliest_s, row.latest_s)]
    return ", ".join(f"{clock(a)}–{clock(b)}" for a, b in windows if (a, b) != (0, NO_DEADLINE_S))
