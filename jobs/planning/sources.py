"""What a day is planned from: the tables, and the ledger of the plans and the care log."""

import datetime as dt
from dataclasses import dataclass, replace

from hhc_planner import Caregiver
from hhc_planner._learning import LearntTimes
from hhc_planner._ledger import DayState, Ledger, Planning, Register
from jobs.config import Config
from jobs.storage.clock import DayClock
from jobs.storage.plan_file import PlanRecord
from jobs.storage.stored_days import StoredDays

from .inputs import Inputs, read_inputs


@dataclass(frozen=True, kw_only=True)
class Sources:
    """All that has been read for planning one day."""

    config: Config
    clock: DayClock
    inputs: Inputs
    caregivers: tuple[Caregiver, ...]  # the roster, with the leave that the log has
    days: StoredDays
    ledger: Ledger
    published: PlanRecord | None  # the revision of this day that the new one builds on
    learnt: LearntTimes | None = None  # None without `learn_times`

    @property
    def today(self) -> DayState:
        return self.ledger.day(self.clock.day)


def sources_for(
    days: StoredDays, inputs: Inputs, day: dt.date, now_s: float, published: PlanRecord | None
) -> Sources:
    """Draw up the ledger and the roster for planning `day` from `now_s` on."""
    config = days.config
    caregivers = days.absences.with_leave(inputs.caregivers, day)
    overtime_s = config.rules.overtime_min * 60
    roster = {
        person.caregiver_id: replace(person, shift_end_s=person.shift_end_s + overtime_s)
        for person in config.rules.calendar().on_duty(caregivers, day)
    }
    ledger = days.ledger(
        register_of(config, inputs),
        day,
        since=day - dt.timedelta(config.rules.continuity_days),
        planning=Planning(now_s, roster),
    )
    return Sources(
        config=config,
        clock=DayClock(day, config.timezone),
        inputs=inputs,
        caregivers=caregivers,
        days=days,
        ledger=ledger,
        published=published,
    )


def register_of(config: Config, inputs: Inputs) -> Register:
    rules = config.rules
    return Register(
        inputs.visits,
        rules.calendar(),
        inputs.rejected_visits,
        carry_over=rules.carry_over,
        moves_from_closed_days=rules.move_from_closed_days,
    )


def read_ledger(
    days: StoredDays, today: dt.date | None = None, since: dt.date | None = None
) -> Ledger:
    """The ledger by the tables as they are now, on the present day unless another is given."""
    register = register_of(days.config, read_inputs(days.config))
    return days.ledger(register, today or days.now.date, since=since)
