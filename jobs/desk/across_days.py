"""Changes that bear on more days than the coordinator has open, such as a stay in hospital.

They are logged as one entry, and each published day from then on is repaired. She first sees what
that would do, unless it changes no route and raises no doubt.
"""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from flask import Blueprint, abort, request

from hhc_planner import InputError
from hhc_planner._ledger import DESK, MADE, DatedEvent, Outcome
from jobs.config import Config
from jobs.messages.catalogue import Message, message_of
from jobs.messages.errors import JobError
from jobs.planning.draft import Draft
from jobs.planning.pipeline import DayChangedError, store_draft
from jobs.planning.preparing import Asked, state_of
from jobs.planning.recording import entry_to_undo
from jobs.planning.request_events import RequestEvents
from jobs.planning.requests import DatedRequest, Requests
from jobs.storage.care_log import read_log
from jobs.storage.plan_file import PlanRecord
from jobs.storage.plans import remembered_plan
from jobs.storage.publishing import output_lock, published_days
from jobs.storage.stored_days import StoredDays, stored_days

from .context import Context, context
from .drafting import draft_of
from .effects import Effects
from .tasks import Answer
from .wording import events_in_words

routes = Blueprint("across_days", __name__)


@dataclass(frozen=True, kw_only=True)
class Change:
    """What she asks for: some requests, or that an entry be taken back."""

    requests: Sequence[DatedRequest] = ()
    undo_entry: int | None = None
    remarks: Sequence[str] = ()  # for her to read before she confirms
    next_page: str | None = None  # by default, the one that she is on
    # A forecast's days. Those that the change touches are repaired on trial, to show its cost.
    forecast: Sequence[PlanRecord] = ()
    on_stored: Callable[[Sequence[PlanRecord]], None] = lambda repaired: None


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """A change that has been worked out, and waits for the coordinator to confirm it."""

    change: Change
    events: Sequence[DatedEvent]  # that it logs, or takes back
    warnings: Sequence[str]
    drafts: Sequence[Draft]  # of the published days, in order
    trials: Sequence[Draft]  # of the forecast's other days
    made_from: object  # `_state_of_days` when it was worked out


def propose(ctx: Context, requests: Sequence[DatedRequest]) -> Answer:
    return propose_change(ctx, Change(requests=requests))


def propose_change(ctx: Context, change: Change) -> Answer:
    """Start a task that shows what the change would do, or stores it if no route changes."""

    def work() -> Answer:
        proposal = _worked_out(ctx.config, change)
        is_news = any(draft.changes or draft.breaks_changed for draft in proposal.drafts)
        if is_news or proposal.warnings or change.forecast or change.undo_entry:
            return _shown(ctx, proposal)
        return _stored(ctx, proposal)

    return ctx.start(ctx.say("desk.working"), work)


@routes.post("/undo")
def undo() -> Answer:
    number = request.form.get("entry", type=int) or abort(400)
    return propose_change(context(), Change(undo_entry=number))


@routes.post("/confirm")
def confirm() -> Answer:
    ctx = context()
    proposal = ctx.desk.proposals.take(request.form["preview"])
    if not isinstance(proposal, Proposal):
        raise InputError(Message("plans.too_old"))
    return ctx.start(ctx.say("desk.saving"), lambda: _stored(ctx, proposal))


def _worked_out(config: Config, change: Change) -> Proposal:
    """Make the change's events, and repair each published day that they may touch."""
    made_from, days = _state_of_days(config), stored_days(config)
    days.log.require_readable()
    warnings = list(change.remarks)
    if change.undo_entry:
        events = list(entry_to_undo(days.log, change.undo_entry).events)
        asked = Requests(undo_entry=change.undo_entry, author=DESK)
    else:
        writer = RequestEvents(days, since=min(each.date for each in change.requests))
        events = [e for date, request, _ in change.requests for e in writer.of(date, request)]
        asked = Requests(events=events, author=DESK)
        warnings += dict.fromkeys([*writer.warnings, *_made_but_cancelled(days, events)])
    touched, drafts, trials = {date for date, _ in events}, list[Draft](), list[Draft]()
    try:
        for plan in _published_from(config, max(min(touched), days.now.date)):
            drafts.append(draft_of(config, plan, asked, [draft.plan for draft in drafts]))
        supposed = {plan.date: plan for plan in (*change.forecast, *(d.plan for d in drafts))}
        for date in sorted(touched & supposed.keys() - {draft.plan.date for draft in drafts}):
            trials.append(draft_of(config, supposed[date], asked, [*supposed.values()]))
            supposed[date] = trials[-1].plan
    except (InputError, JobError) as error:  # a death must be recorded even if no route can be
        warnings.append(Message("days.routes_stay", why=message_of(error)))
    return Proposal(
        change=change,
        events=events,
        warnings=warnings,
        drafts=drafts,
        trials=trials,
        made_from=made_from,
    )


def _made_but_cancelled(days: StoredDays, events: Sequence[DatedEvent]) -> Iterator[Message]:
    """Warn of each visit that she cancels though it is made, as her page may predate the tap."""
    for date, event in events:
        if isinstance(event, Outcome) and event.outcome == "cancelled":
            booking = days.state(date).bookings.get(event.visit_id)
            if booking and booking.state in MADE:
                yield Message("days.cancels_made", visit=event.visit_id)


def _published_from(config: Config, first: dt.date) -> list[PlanRecord]:
    dates = sorted(date for date in published_days(config.output.dir) if date >= first)
    return [plan for date in dates if (plan := remembered_plan(config.output.dir, date))]


def _state_of_days(config: Config) -> object:
    """A value that changes with the log, the tables, the settings and each coming day."""
    today = config.today()
    coming = (date for date in published_days(config.output.dir) if date > today)
    return [state_of(config, date) for date in (today, *sorted(coming))]


def _title(ctx: Context, proposal: Proposal) -> str:
    words = events_in_words(proposal.events, ctx.names, ctx.say)
    return ctx.say("desk.undo_title", entry=words) if proposal.change.undo_entry else words


def _shown(ctx: Context, proposal: Proposal, is_again: bool = False) -> Answer:
    """The dialog that asks her to confirm a proposal."""
    changed = [draft for draft in proposal.drafts if draft.changes or draft.breaks_changed]
    drafts = sorted([*changed, *proposal.trials], key=lambda draft: draft.plan.date)
    html = ctx.render(
        "proposal.html",
        title=_title(ctx, proposal),
        token=ctx.desk.proposals.add(proposal),
        warnings=proposal.warnings,
        days=[Effects(draft, ctx.say) for draft in drafts],
        on_trial={draft.plan.date for draft in proposal.trials},
        is_again=is_again,
    )
    return {"html": html}


def _stored(ctx: Context, proposal: Proposal) -> Answer:
    """Store a proposal or, if things have changed meanwhile, work it out and show it again."""
    config, change = ctx.config, proposal.change
    try:
        with output_lock(config.output.dir):
            _store(config, proposal)
            entry = read_log(config.output.dir).last_own_entry()
            change.on_stored([draft.plan for draft in (*proposal.drafts, *proposal.trials)])
    except DayChangedError:
        return _shown(ctx, _worked_out(config, change), is_again=True)
    text = ctx.say("days.saved", what=_title(ctx, proposal))
    notice = {"kind": "success", "text": text, "undo": None if change.undo_entry else entry}
    return {"go": change.next_page or "", "notice": notice}


def _store(config: Config, proposal: Proposal) -> None:
    """Store the log's entry and the repaired days. The caller holds `output_lock`.

    The first draft brings the entry with it, and the others find it there.
    """
    if proposal.made_from != _state_of_days(config):
        raise DayChangedError(Message("plans.changed_meanwhile"))
    if proposal.drafts:
        store_draft(proposal.drafts[0])
    elif number := proposal.change.undo_entry:
        log = read_log(config.output.dir)
        log.undoing(entry_to_undo(log, number), DESK).save()
    else:
        read_log(config.output.dir).adding(proposal.events, DESK).save()
    for draft in proposal.drafts[1:]:
        day = replace(draft.day, asked=Asked(), made_from=state_of(config, draft.plan.date))
        with suppress(DayChangedError):  # by a tap; that day's page then asks to be updated
            store_draft(replace(draft, day=day))
