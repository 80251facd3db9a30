"""The coming days, planned one after the other as the nights would, and stored nowhere."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable

from hhc_planner import Caregiver
from hhc_planner._ledger import DAY, LAPSE_DAYS, days_from
from hhc_planner._orders import working_s
from jobs.config import Config
from jobs.exports.forecast import Forecast, ForecastDay
from jobs.planning.draft import make_draft
from jobs.planning.inputs import read_inputs
from jobs.planning.learning import with_learning
from jobs.planning.pipeline import solve_day, with_links_kept
from jobs.planning.preparing import Asked, prepared
from jobs.planning.published import has_begun
from jobs.planning.sources import sources_for
from jobs.storage.plan_file import PlanRecord
from jobs.storage.stored_days import StoredDays, stored_days

from .due import agenda_by_orders
from .owed import owed_by

_SHOWN_ANYWAY = ("closed_day", "nothing_due", "order_unmet", "coming_days_full")


def make_forecast(
    config: Config, first: dt.date, days: int, kept: Collection[dt.date] = ()
) -> Forecast:
    """Plan `days` days from `first` on, each as if those before it had been published.

    A published day that has begun, or is `kept`, is shown as it is.
    """
    inputs, stored, calendar = read_inputs(config), stored_days(config), config.rules.calendar()
    dates = list(days_from(_first_to_plan(config, stored, first), first + (days - 1) * DAY))
    supposed = stored
    for date in stored.dates():
        if date >= dates[0]:  # it will be planned anew, so until then only its log counts
            supposed = supposed.supposing(date, None)
    forecast, unmet, schedule = [], dict[str, None](), None
    last_made = None
    for date in dates:
        sources = sources_for(supposed, inputs, date, 0, None)
        if date.weekday() == 0:
            schedule = None  # last week's search saw this week's load, but not what it would owe
        if date == first or (date > first and date.weekday() == 0):
            unmet |= dict.fromkeys(owed_by(sources.ledger, config, sources.caregivers).unmet())
        if (plan := stored.record(date)) and (date in kept or has_begun(plan)):
            supposed = supposed.supposing(date, plan)
        else:
            # The days to come add no records, so what the first of them learns serves them all.
            sources = with_learning(sources, keeps=last_made)
            agenda = agenda_by_orders(sources, chooses_days=True, schedule=schedule)
            day, solution = with_links_kept(prepared(sources, agenda, Asked()), solve_day)
            plan = last_made = make_draft(day, solution, now_was_given=False).plan
            supposed = supposed.supposing(date, _published_in_time(plan))
            # One search serves the week, until a full day leaves something to make up.
            is_full = any(visit.reason == "day_full" for visit in plan.unassigned)
            schedule = None if is_full else agenda.schedule
        if date >= first:
            on_duty = calendar.on_duty(sources.caregivers, date)
            at_work = [person for person in on_duty if person.caregiver_id not in plan.absent]
            forecast.append(ForecastDay(plan, calendar.is_open(date), _roster_min(at_work)))
    notices = [*stored.log.warnings, *stored.warnings]
    notices += [notice for day in forecast for notice in day.plan.warnings]
    warnings = dict.fromkeys(notice.text for notice in notices if notice.code not in _SHOWN_ANYWAY)
    return Forecast(forecast, list(unmet), list(warnings))


def _published_in_time(plan: PlanRecord) -> PlanRecord:
    """The plan with no step backdated, as if its caregivers had had their routes in time."""
    routes = [
        route.model_copy(
            update={"steps": [step.model_copy(update={"backdated": False}) for step in route.steps]}
        )
        for route in plan.routes
    ]
    return plan.model_copy(update={"routes": routes})


def _first_to_plan(config: Config, stored: StoredDays, first: dt.date) -> dt.date:
    """Where the forecast must begin, so that the nights before `first` do not look missed."""
    last_stored = max((date for date in stored.dates() if date < first), default=None)
    if last_stored is None:
        return first
    tomorrow = config.today() + DAY
    start = min(max(last_stored + DAY, tomorrow), first)
    return max(start, first - 2 * LAPSE_DAYS * DAY)


def _roster_min(caregivers: Iterable[Caregiver]) -> dict[str, float]:
    """The caregivers' working minutes for each skill, and under "" for all of them."""
    minutes = defaultdict[str, float](float)
    for person in caregivers:
        for skill in ("", *person.skills):
            minutes[skill] += working_s(person) / 60
    return dict(minutes)
