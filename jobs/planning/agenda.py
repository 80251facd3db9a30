"""The visits that one day is to make, and those that it cannot."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hhc_planner import Base, Caregiver, Link, Problem, RejectedRow, Visit
from hhc_planner._calendar import is_open_for, missing_holiday
from hhc_planner._continuity import familiar_caregivers
from hhc_planner._ledger import DayState, DueToday, Move, with_rows_placed
from hhc_planner._orders import VisitSchedule
from hhc_planner._replanning import links_without
from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.storage.clock import DayClock
from jobs.storage.plan_file import UNREAD_ABSENCE, Notice, OverdueRecord, UnassignedRecord
from jobs.storage.visit_records import describe_unassigned
from jobs.travel import Place, Travel

from .inputs import check_day_size
from .sources import Sources

_HOLIDAY_WARNING_MONTH = 4  # the month before Royal Ploughing Day


@dataclass(frozen=True, kw_only=True)
class Agenda:
    """One day's visits and caregivers, before any route is made.

    Every visit that is `due` is in `visits` or, with its reason, in `set_aside`. One that has been
    cancelled or left for another day is in neither.
    """

    clock: DayClock
    centre: Place
    due: Mapping[str, DueToday]  # by visit id
    visits: Sequence[Visit]
    caregivers: Sequence[Caregiver]
    set_aside: Sequence[UnassignedRecord]
    warnings: Sequence[Notice]
    rejected_rows: int
    overdue: Sequence[OverdueRecord] = ()
    # These three are as in `Problem`.
    flexible: frozenset[str] = frozenset()
    times_left_out: Mapping[str, int] = field(default_factory=dict)
    familiar: Mapping[str, frozenset[str]] = field(default_factory=dict)
    schedule: VisitSchedule | None = (
        None  # of the coming days, if they were searched to choose this one
    )

    def base_of(self, person: Caregiver) -> Place:
        if person.lat is None or person.lon is None:
            return self.centre
        return Place.of_caregiver(person.caregiver_id, person.lat, person.lon)

    def places(self) -> list[Place]:
        """The places that the day's matrix needs, each once, with the centre first."""
        homes, bases = map(Place.of_visit, self.visits), map(self.base_of, self.caregivers)
        return list(dict.fromkeys([self.centre, *homes, *bases]))


def make_agenda(sources: Sources, due: Sequence[DueToday]) -> Agenda:
    """Sort the due visits into those to plan and those to set aside, and note the warnings."""
    config, inputs, clock, state = sources.config, sources.inputs, sources.clock, sources.today
    calendar, day = config.rules.calendar(), clock.day
    wanted = [each for each in due if not state.is_called_off(each.visit_id)]
    readable = [each.visit for each in wanted if each.visit]
    check_day_size(readable, day)
    warnings = [Notice(code="table", message=text) for text in inputs.warnings_on(day)]
    warnings += [Notice(code=UNREAD_ABSENCE, message=text) for text in inputs.unread_absences]
    bad_today = {each.order for each in wanted if each.order.rejected}
    others = (o.rejected for o in sources.ledger.orders if o.rejected and o not in bad_today)
    for row in (*inputs.rejected_caregivers, *others):
        warnings.append(Notice(code="rejected_row", message=row.detail))
    set_aside = [_bad_row(bad, each.visit_id) for each in wanted if (bad := each.order.rejected)]
    _, bad_visits = with_rows_placed((), inputs.rejected_visits, sources.days.log.lasting_events())
    visits = []
    for visit in readable:
        if is_open_for(calendar, visit.recurrence, day) or _is_asked_for(visit, state):
            visits.append(visit)
        else:
            closed = Message("day.closed_for_visit", date=day)
            set_aside.append(describe_unassigned(clock, visit, "closed_day", closed))
    if day.month >= _HOLIDAY_WARNING_MONTH and (unknown := missing_holiday(calendar, day)):
        warnings.append(Notice(code="holiday_unknown", message=unknown))
    if not calendar.is_open(day):
        warnings.append(Notice(code="closed_day", message=Message("day.closed", date=day)))
    elif not due:
        # A column of registration dates, read as `date`, would otherwise hide every visit.
        message = Message("day.nothing_due", count=len(inputs.visits), date=day)
        warnings.append(Notice(code="nothing_due", message=message))
    return Agenda(
        clock=clock,
        centre=Place.of_centre(config),
        due={each.visit_id: each for each in due},
        visits=visits,
        caregivers=calendar.on_duty(sources.caregivers, day),
        set_aside=set_aside,
        warnings=warnings,
        rejected_rows=len(bad_visits) + len(inputs.rejected_caregivers),
    )


def _is_asked_for(visit: Visit, state: DayState) -> bool:
    """Whether the coordinator has put the visit on this very day, open or not."""
    events = (logged.event for logged in state.day.events)
    moved_here = (e for e in events if isinstance(e, Move) and e.to == state.day.date)
    return visit.visit_id in state.log.pins or any(e.visit_id == visit.visit_id for e in moved_here)


def _bad_row(row: RejectedRow, visit_id: str) -> UnassignedRecord:
    return UnassignedRecord(
        visit_id=visit_id,
        patient_id=row.patient_id,
        name=row.name,
        id_is_generated=row._id_is_generated,
        reason="bad_row",
        detail=row.detail,
    )


def on_the_map(agenda: Agenda, travel: Travel) -> Agenda:
    """Set aside the visits that no road reaches.

    A caregiver whose home no road reaches starts at the centre.
    """
    lost = {travel.places[index]: why for index, why in travel.unreachable.items()}
    caregivers, warnings = [], [*agenda.warnings, *travel.warnings]
    for person in agenda.caregivers:
        home = travel.places.index(agenda.base_of(person))
        if why := travel.unreachable_by(person.vehicle).get(home):
            message = Message("day.starts_at_centre", why=why, caregiver=person.caregiver_id)
            warnings.append(Notice(code="caregiver_off_map", message=message))
        caregivers.append(replace(person, lat=None, lon=None) if why else person)
    off_map = [
        describe_unassigned(agenda.clock, visit, "off_map", lost[Place.of_visit(visit)])
        for visit in agenda.visits
        if Place.of_visit(visit) in lost
    ]
    return replace(
        agenda,
        visits=[visit for visit in agenda.visits if Place.of_visit(visit) not in lost],
        caregivers=caregivers,
        set_aside=[*agenda.set_aside, *off_map],
        warnings=warnings,
    )


def with_links_resolved(agenda: Agenda, sources: Sources) -> Agenda:
    """Set aside the visits that need one which is not made, and bridge the links of the others."""
    visits, blocked = links_without(agenda.visits, *made_and_links(sources))
    set_aside = [
        describe_unassigned(
            agenda.clock, visit, "needs_after", Message("day.needs_after", other=link.after)
        )
        for visit in blocked
        if (link := visit.link)
    ]
    return replace(agenda, visits=visits, set_aside=[*agenda.set_aside, *set_aside])


def made_and_links(sources: Sources) -> tuple[set[str], dict[str, Link]]:
    """The ids of today's visits that have begun, and the links of all rows by their ids."""
    rows = (order.visit for order in sources.ledger.orders if order.visit)
    return sources.today.made_ids(), {row.visit_id: row.link for row in rows if row.link}


def with_familiar_caregivers(agenda: Agenda, sources: Sources) -> Agenda:
    """Add who has visited each patient lately, so that the search can prefer them."""
    config, warnings = sources.config, list(agenda.warnings)
    familiar = familiar_caregivers(agenda.visits, _recent_meetings(sources))
    if familiar and config.rules.continuity_min and config.solver.algorithm != "tabu":
        message = Message("day.continuity_ignored", algorithm=config.solver.algorithm)
        warnings.append(Notice(code="continuity_ignored", message=message))
    return replace(agenda, familiar=familiar, warnings=warnings)


def _recent_meetings(sources: Sources) -> Iterator[tuple[str, str]]:
    """Yield a patient's id and a caregiver's for each visit of the last `continuity_days`."""
    day, days = sources.clock.day, sources.config.rules.continuity_days
    for date in sources.ledger.dates():
        if day - dt.timedelta(days) <= date < day:
            for booking in sources.ledger.day(date).bookings.values():
                if booking.counts_as_made:
                    yield from ((booking.patient_id, who) for who in booking.team)


def build_problem(config: Config, agenda: Agenda, travel: Travel, now_s: float = 0) -> Problem:
    """The agenda as the solver's problem, with the config's rules and objective."""
    row = {place: index for index, place in enumerate(travel.places)}
    bases = [row[agenda.base_of(person)] for person in agenda.caregivers]
    rules = config.rules.weights()
    return Problem(
        visits=agenda.visits,
        caregivers=agenda.caregivers,
        travel_s=travel.seconds,
        travel_by_vehicle=travel.seconds_by_vehicle,
        visit_places=[row[Place.of_visit(visit)] for visit in agenda.visits],
        bases=[Base(base, base) for base in bases],
        objective=config.solver.objective,
        # The other algorithms would refuse every repair for a cost that is on by default.
        rules=rules if config.solver.algorithm == "tabu" else replace(rules, retime_s=0),
        traffic=config.travel.traffic_profile(),
        familiar=agenda.familiar,
        flexible=agenda.flexible,
        times_left_out=agenda.times_left_out,
        now_s=now_s,
    )
