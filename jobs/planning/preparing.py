"""From the tables, the plans and the log to the problem of what is left of a day.

    requests → events → ledger → agenda → matrix → the part that has begun, and the remainder

Nothing here writes, so bad input and a refused request leave everything as it was.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from hhc_planner._ledger import DatedEvent, Extra, FreshStart, OneOffVisit, Pin
from hhc_planner._problem import Restriction
from hhc_planner._replanning import CutDay, cut_day
from jobs.config import Config
from jobs.storage.care_log import Entry, read_log
from jobs.storage.history import fingerprints
from jobs.storage.ledger_days import centre_of
from jobs.storage.plan_file import Notice, PlanRecord
from jobs.storage.publishing import revision_mark
from jobs.storage.stored_days import StoredDays
from jobs.travel import Place, Travel, load_travel

from .agenda import Agenda, build_problem, on_the_map, with_familiar_caregivers, with_links_resolved
from .inputs import Inputs, read_inputs
from .learning import as_learnt, with_learning
from .notices import require_rows_of_those_at_work, source_notices
from .orders.due import agenda_by_orders
from .published import plan_to_build_on
from .recording import entry_to_undo, last_to_undo
from .replan_events import events_of
from .request_events import RequestEvents
from .requests import Requests
from .sources import Sources, sources_for

# The desk repairs one day many times, and a large day's matrix takes over a second to put together.
_PLACES_WORTH_KEEPING = 1000
_last_travel: list[tuple[object, Travel]] = []


@dataclass(frozen=True, kw_only=True)
class Asked:
    """What this run adds to the log, as one entry that is stored with the plan."""

    events: Sequence[DatedEvent] = ()
    undoes: Entry | None = None
    passed_over: frozenset[str] = frozenset()  # as in `Requests`

    @property
    def placed_visit_ids(self) -> set[str]:
        return {e.visit_id for _, e in self.events if isinstance(e, Pin | Extra | OneOffVisit)}

    @property
    def added_visit_id(self) -> str | None:
        added = (event for _, event in self.events if isinstance(event, Extra | OneOffVisit))
        return next((event.visit_id for event in added), None)


@dataclass(frozen=True, kw_only=True)
class PreparedDay:
    """All that is needed to search a day's routes and then write them up."""

    sources: Sources  # its log has what is `asked` already
    asked: Asked
    replaced: PlanRecord | None  # the revision that is published now
    agenda: Agenda
    travel: Travel
    cut: CutDay
    made_from: object  # as `state_of` gave it before anything was read

    def due_fields(self, visit_id: str) -> dict[str, Any]:
        """The fields by which the plan says which due visit one of its visits is."""
        if due := self.agenda.due.get(visit_id):
            return {"order": due.order.key, "due": due.due}
        ledger, booking = self.sources.ledger, self.sources.today.bookings[visit_id]
        order = ledger.order_of(booking)
        visit = ledger.account(order).visit_on(booking.day, visit_id)
        return {"order": order.key, "due": visit.due if visit else booking.due}

    def with_agenda(self, agenda: Agenda) -> "PreparedDay":
        """The same day with another agenda, which has fewer visits to make."""
        agenda = with_links_resolved(agenda, self.sources)
        return replace(self, agenda=agenda, cut=_cut(self.sources, agenda, self.travel, self.asked))


def state_of(config: Config, day: dt.date) -> object:
    """A value that changes with the day's revision, the tables, the settings and the log.

    Taps do not change it, since they come all day. `is_overtaken` looks at those.
    """
    out_dir = config.output.dir
    return revision_mark(out_dir, day), read_log(out_dir).last_own_entry(), fingerprints(config)


def prepare_day(
    config: Config,
    day: dt.date,
    state: object,
    published: PlanRecord | None,
    now_s: float,
    requests: Requests,
    starts_afresh: bool = False,
    chooses_days: bool = False,
    supposed: Sequence[PlanRecord] = (),
) -> PreparedDay:
    """Read everything, apply the requests, and make the problem of what is left of the day.

    `starts_afresh` drops the day's absences, delays and pins. Unless it `chooses_days`, the day
    keeps the flexible visits and the learnt times that it was published with. The `supposed` plans
    of other days take the place of those that are stored.
    """
    inputs, stored = read_inputs(config), read_log(config.output.dir)
    if published and not starts_afresh:
        stored.require_readable()
    undoes = last_to_undo(stored, day) if requests.undo else None
    undoes = entry_to_undo(stored, requests.undo_entry) if requests.undo_entry else undoes
    log = stored.undoing(undoes, requests.author) if undoes else stored
    base = published and plan_to_build_on(config.output.dir, published, log, now_s)
    days = StoredDays(config, log)
    for plan in supposed:
        days = days.supposing(plan.date, plan)
    days = days.supposing(day, base)
    events, warnings = _events(days, inputs, day, now_s, requests, starts_afresh)
    days = days.with_log(log.adding(events, requests.author))

    sources = sources_for(days, inputs, day, now_s, base)
    if base and not starts_afresh:
        require_rows_of_those_at_work(inputs, base, sources.today.log)
    sources = with_learning(sources, keeps=None if chooses_days else base)
    agenda = agenda_by_orders(sources, chooses_days=chooses_days)
    notices = [*source_notices(sources, stored.last_entry), *warnings]
    agenda = replace(agenda, warnings=[*notices, *agenda.warnings, *days.warnings])
    asked = Asked(events=events, undoes=undoes, passed_over=requests.passed_over)
    return prepared(sources, agenda, asked, published, state)


def prepared(
    sources: Sources,
    agenda: Agenda,
    asked: Asked,
    replaced: PlanRecord | None = None,
    made_from: object = None,
) -> PreparedDay:
    """Give an agenda its matrix and its problem."""
    travel = _travel(sources, agenda)
    agenda = with_familiar_caregivers(on_the_map(agenda, travel), sources)
    agenda = with_links_resolved(agenda, sources)
    return PreparedDay(
        sources=sources,
        asked=asked,
        replaced=replaced,
        agenda=agenda,
        travel=travel,
        cut=_cut(sources, agenda, travel, asked),
        made_from=made_from,
    )


def _events(
    days: StoredDays,
    inputs: Inputs,
    day: dt.date,
    now_s: float,
    requests: Requests,
    starts_afresh: bool,
) -> tuple[list[DatedEvent], list[Notice]]:
    """The events that this run adds to the log, and the warnings that its requests raise."""
    state, calendar = days.state(day), days.config.rules.calendar()
    on_duty = calendar.on_duty(days.absences.with_leave(inputs.caregivers, day), day)
    writer = RequestEvents(days, since=day, inputs=inputs)
    events = events_of(requests, writer, state, on_duty, now_s)
    if starts_afresh and state.log.has_decisions:
        events.append((day, FreshStart()))
    return events, [Notice(code="request", message=warning) for warning in writer.warnings]


def _travel(sources: Sources, agenda: Agenda) -> Travel:
    """The matrix of the agenda and of the published routes, where caregivers may now be."""
    needed, plan = agenda.places(), sources.today.day.plan
    routes = [route for route in plan.routes.values() if route.steps] if plan else []
    centre = sources.published and centre_of(sources.published)
    been = (place for r in routes for place in (r.base, *(step.place for step in r.steps)))
    places = list(dict.fromkeys([*needed, *(Place(*place) for place in been if place != centre)]))
    vehicles = [p.vehicle for p in (*agenda.caregivers, *(route.caregiver for route in routes))]
    config, optional = sources.config, places[len(needed) :]
    if not plan or len(places) < _PLACES_WORTH_KEEPING:
        return load_travel(config, places, vehicles=vehicles, optional=optional)
    map_file = config.roads.file
    saved = map_file.stat().st_mtime_ns if map_file and map_file.exists() else None
    made_from = config.today(), saved, fingerprints(config), places, len(needed), {*vehicles}
    kept = [travel for then, travel in _last_travel if then == made_from]
    travel = kept[0] if kept else load_travel(config, places, vehicles=vehicles, optional=optional)
    _last_travel[:] = [(made_from, travel)]
    return travel


def _cut(sources: Sources, agenda: Agenda, travel: Travel, asked: Asked) -> CutDay:
    """Build the day's problem, and cut it at the present."""
    state = sources.today
    problem = build_problem(sources.config, agenda, travel, state.now_s)
    [problem] = as_learnt([problem], sources, agenda, travel)
    if asked.passed_over and asked.added_visit_id:
        others = Restriction(excluded_caregivers=asked.passed_over)
        problem = replace(problem, _restrictions={asked.added_visit_id: others})
    rows = {(place.id, place.lat, place.lon): row for row, place in enumerate(travel.places)}
    if sources.published:  # the centre may have been moved since
        rows[centre_of(sources.published)] = 0
    entry = sources.days.log.last_entry if asked.events else None
    new_pins = [e.event for e in state.day.events if e.entry == entry and isinstance(e.event, Pin)]
    return cut_day(problem, state, rows, travel.unreachable, new_pins)
