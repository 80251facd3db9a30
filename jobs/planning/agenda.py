"""What the tables ask for on one day."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hhc_planner import Base, Caregiver, Problem, RejectedRow, Visit
from hhc_planner._calendar import is_open_for, missing_holiday
from hhc_planner._continuity import familiar_caregivers
from hhc_planner._orders.schedule import Schedule
from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.storage.clock import Clock
from jobs.storage.order_record import OrderRecord
from jobs.storage.plan_file import Notice, OverdueRecord, UnassignedRecord
from jobs.travel import Place, Travel

from .inputs import check_day_size
from .sources import Sources
from .visit_records import describe_unassigned

_HOLIDAY_WARNING_MONTH = 4  # the month before Royal Ploughing Day


@dataclass(frozen=True, kw_only=True)
class Agenda:
    """Every visit that is due is in `visits` or, with its reason, in `set_aside`."""

    clock: Clock
    centre: Place
    visits: Sequence[Visit]
    caregivers: Sequence[Caregiver]
    set_aside: Sequence[UnassignedRecord]
    warnings: Sequence[Notice]
    rejected_rows: int
    overdue: Sequence[OverdueRecord] = ()
    orders: Sequence[OrderRecord] = ()  # every row of the table, due or not
    # These three are as in `Problem`.
    flexible: frozenset[str] = frozenset()
    times_left_out: Mapping[str, int] = field(default_factory=dict)
    familiar: Mapping[str, frozenset[str]] = field(default_factory=dict)
    schedule: Schedule | None = None  # of the coming days, if they were searched to choose this one

    def base_of(self, person: Caregiver) -> Place:
        if person.lat is None or person.lon is None:
            return self.centre
        return Place.of_caregiver(person.caregiver_id, person.lat, person.lon)

    def places(self) -> list[Place]:
        """Each once, the centre first."""
        homes, bases = map(Place.of_visit, self.visits), map(self.base_of, self.caregivers)
        return list(dict.fromkeys([self.centre, *homes, *bases]))

    def due_ids(self) -> list[str]:
        return [*(v.visit_id for v in self.visits), *(v.visit_id for v in self.set_aside)]


def make_agenda(
    sources: Sources, due: Sequence[Visit], may_be_due: Callable[[RejectedRow], bool]
) -> Agenda:
    config, inputs, clock = sources.config, sources.inputs, sources.clock
    calendar, day = config.rules.calendar(), clock.day
    check_day_size(due, day)
    warnings = [Notice(code="table", message=text) for text in inputs.warnings_on(day)]
    warnings += [Notice(code="rejected_row", message=r.detail) for r in inputs.rejected_caregivers]
    set_aside = []
    for row in inputs.rejected_visits:
        if may_be_due(row):
            set_aside.append(_bad_row(row))
        else:
            warnings.append(Notice(code="rejected_row", message=row.detail))
    visits = [visit for visit in due if is_open_for(calendar, visit.recurrence, day)]
    set_aside += [
        describe_unassigned(clock, visit, "closed_day", Message("day.closed_for_visit", date=day))
        for visit in due
        if not is_open_for(calendar, visit.recurrence, day)
    ]
    if day.month >= _HOLIDAY_WARNING_MONTH and (unknown := missing_holiday(calendar, day)):
        warnings.append(Notice(code="holiday_unknown", message=unknown))
    if not calendar.is_open(day):
        warnings.append(Notice(code="closed_day", message=Message("day.closed", date=day)))
    elif not visits and not set_aside:
        # A column of registration dates, read as `date`, would otherwise hide every visit.
        message = Message("day.nothing_due", count=len(inputs.visits), date=day)
        warnings.append(Notice(code="nothing_due", message=message))
    return Agenda(
        clock=clock,
        centre=Place.of_centre(config),
        visits=visits,
        caregivers=calendar.on_duty(inputs.caregivers, day),
        set_aside=set_aside,
        warnings=warnings,
        rejected_rows=len(inputs.rejected_visits) + len(inputs.rejected_caregivers),
    )


def _bad_row(row: RejectedRow) -> UnassignedRecord:
    return UnassignedRecord(
        visit_id=row.visit_id,
        patient_id=row.patient_id,
        name=row.name,
        id_is_generated=row._id_is_generated,
        reason="bad_row",
        detail=row.detail,
    )


def on_the_map(agenda: Agenda, travel: Travel) -> Agenda:
    """Set aside the visits that no road reaches. A caregiver who lives so starts at the centre."""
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


def with_familiar_caregivers(agenda: Agenda, sources: Sources) -> Agenda:
    config, warnings = sources.config, list(agenda.warnings)
    familiar = familiar_caregivers(agenda.visits, _recent_meetings(sources))
    if familiar and config.rules.continuity_min and config.solver.algorithm != "tabu":
        message = Message("day.continuity_ignored", algorithm=config.solver.algorithm)
        warnings.append(Notice(code="continuity_ignored", message=message))
    return replace(agenda, familiar=familiar, warnings=warnings)


def _recent_meetings(sources: Sources) -> Iterator[tuple[str, str]]:
    day, days = sources.clock.day, sources.config.rules.continuity_days
    for past in sources.past.between(day - dt.timedelta(days), day - dt.timedelta(1)):
        for each in past.visits:
            if each.counts_as_made:
                yield from ((each.visit.patient_id, who) for who in each.caregiver_ids)


def build_problem(config: Config, agenda: Agenda, travel: Travel, now_s: float = 0) -> Problem:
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
