"""The coming days, planned one after the other as the nights would, and stored nowhere."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from hhc_planner import Caregiver
from hhc_planner._orders.history import LAPSE_DAYS
from hhc_planner._orders.order import DAY, days_from
from hhc_planner._orders.roster import working_s
from hhc_planner._orders.schedule import Schedule
from hhc_planner._replanning import cut_day
from jobs.config import Config
from jobs.exports.forecast import Forecast, ForecastDay
from jobs.planning.agenda import build_problem, on_the_map, with_familiar_caregivers
from jobs.planning.draft import make_draft
from jobs.planning.inputs import Inputs, read_inputs
from jobs.planning.pipeline import solve_day
from jobs.planning.preparing import PreparedDay
from jobs.planning.present import has_begun
from jobs.planning.sources import Sources, with_additions
from jobs.storage.care_log import read_log
from jobs.storage.clock import Clock
from jobs.storage.day_log import day_log
from jobs.storage.past import PastDay, PastDays, visits_of
from jobs.storage.plan_file import PlanRecord
from jobs.travel import load_travel

from .due import agenda_by_orders
from .owed import owed_on

_SHOWN_ANYWAY = ("closed_day", "nothing_due", "order_unmet", "coming_days_full")


@dataclass
class _SupposedDays(PastDays):
    """The stored days before `today`, with the forecast's plans in place of theirs."""

    today: dt.date = dt.date.max
    plans: dict[dt.date, PlanRecord] = field(default_factory=dict)

    def dates(self) -> list[dt.date]:
        return sorted({*super().dates(), *self.plans})

    def day(self, date: dt.date) -> PastDay:
        if date > self.today:  # it will be planned anew, so only the log counts
            return PastDay(date, None, visits_of(None, day_log(self.log, date, None)))
        if not (plan := self.plans.get(date)):
            return super().day(date)
        # A forecast of a day gone by supposes that it had been published in time.
        visits = [
            each._replace(outcome="planned") if each.outcome == "not_made" else each
            for each in visits_of(plan, day_log(self.log, date, None))
        ]
        return PastDay(date, plan, visits)

    def mark(self, date: dt.date) -> object:
        return object() if date in self.plans or date > self.today else super().mark(date)


def make_forecast(config: Config, first: dt.date, days: int) -> Forecast:
    """A published day that has begun is shown as it is. Every other is planned from the tables."""
    log = read_log(config.output.dir)
    inputs, past = with_additions(read_inputs(config), log), _SupposedDays(config.output.dir, log)
    calendar, last = config.rules.calendar(), first + (days - 1) * DAY
    forecast, unmet = [], dict[str, None]()
    schedule = None
    for date in days_from(_first_to_plan(config, past, first), last):
        past.today = date
        if date.weekday() == 0:
            schedule = None  # last week's search saw this week's load, but not what it would owe
        if date == first or (date > first and date.weekday() == 0):
            unmet |= dict.fromkeys(owed_on(config, inputs, past, date).unmet())
        plan = past.day(date).plan
        if not (plan and has_begun(plan)):
            prepared = _prepared(config, inputs, past, schedule)
            plan = make_draft(prepared, solve_day(prepared), now_was_given=False).plan
            past.plans[date] = plan
            # One search serves the week, until a full day leaves something to make up.
            is_full = any(visit.reason == "day_full" for visit in plan.unassigned)
            schedule = None if is_full else prepared.agenda.schedule
        if date >= first:
            at_work = [
                p
                for p in calendar.on_duty(inputs.caregivers, date)
                if p.caregiver_id not in plan.absent
            ]
            forecast.append(ForecastDay(plan, calendar.is_open(date), _roster_min(at_work)))
    notices = [*log.warnings, *past.warnings, *(n for day in forecast for n in day.plan.warnings)]
    warnings = dict.fromkeys(notice.text for notice in notices if notice.code not in _SHOWN_ANYWAY)
    return Forecast(forecast, list(unmet), list(warnings))


def _first_to_plan(config: Config, past: PastDays, first: dt.date) -> dt.date:
    """The nights between the last plan and `first` are still to come, and not missed."""
    last_stored = max((date for date in past.dates() if date < first), default=None)
    if last_stored is None:
        return first
    tomorrow = config.today() + DAY
    start = min(max(last_stored + DAY, tomorrow), first)
    return max(start, first - 2 * LAPSE_DAYS * DAY)


def _prepared(
    config: Config, inputs: Inputs, past: _SupposedDays, schedule: Schedule | None
) -> PreparedDay:
    clock, log = Clock(past.today, config.timezone), day_log(past.log, past.today, None)
    sources = Sources(
        config=config, clock=clock, inputs=inputs, log=past.log, past=past, published=None
    )
    asked = agenda_by_orders(sources, 0, chooses_days=True, schedule=schedule)
    travel = load_travel(config, asked.places(), vehicles=[p.vehicle for p in asked.caregivers])
    agenda = with_familiar_caregivers(on_the_map(asked, travel), sources)
    return PreparedDay(
        sources=sources,
        replaced=None,
        events=(),
        undoes=None,
        agenda=agenda,
        due_ids=asked.due_ids(),
        travel=travel,
        log=log,
        cut=cut_day(build_problem(config, agenda, travel), {}, log, ()),
        made_from=None,
    )


def _roster_min(caregivers: Iterable[Caregiver]) -> dict[str, float]:
    minutes = defaultdict[str, float](float)
    for person in caregivers:
        for skill in ("", *person.skills):
            minutes[skill] += working_s(person) / 60
    return dict(minutes)
