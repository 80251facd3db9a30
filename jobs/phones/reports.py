"""What a tap comes to in the care log, and when it is put to the coordinator.

A tap counts at once, unless it would replace what somebody else has said. Then it is held until
she answers. One that counts is still put to her if it goes against the plan, since a second dose
is prevented best by believing the first. Times are seconds after midnight.
"""

import datetime as dt
from dataclasses import replace
from functools import cached_property
from typing import Any

from hhc_planner._care import DAY_S, END_OF_DAY_S
from hhc_planner._ledger import (
    MADE,
    Absence,
    Attempt,
    Day,
    DayLog,
    Delay,
    Event,
    LoggedEvent,
    Outcome,
    PhoneReport,
    PlanStep,
    Return,
    WhyReported,
)
from jobs.exports.wording import joined
from jobs.messages.wording import Wording
from jobs.planning.changes import id_in
from jobs.storage.clock import DayClock
from jobs.storage.stored_days import StoredDays

from .live_day import read_day
from .sent_routes import was_sent
from .taps import Tap

_SAME_TIME_S = 30 * 60  # two people's times for one attempt may differ by this much
_TYPED_AHEAD_S = 5 * 60


class TapOnDay:
    """A tap, with what the plan and the log have to say of its visit. `time_s` is since 1970."""

    def __init__(self, days: StoredDays, tap: Tap, time_s: float | None) -> None:
        self._days, self._tap, self._who = days, tap, tap.caregiver_id
        self._clock = DayClock(tap.day, days.config.timezone)
        self._record, self._day = read_day(days, tap.day)
        self._visit_id = id_in(self._record, tap) if self._record else tap.visit_id
        # The day on which it was made, and the time on that day. Either may be unknown.
        self._made_on = min(tap.day, days.now.date)
        self._made_s: float | None = None
        if time_s is not None and time_s > self._clock.moment(-366 * DAY_S).timestamp():
            moment = dt.datetime.fromtimestamp(time_s, days.config.timezone)
            self._made_on = moment.date()
            self._made_s = round(DayClock(moment.date(), self._clock.zone).seconds(moment))

    @property
    def is_allowed(self) -> bool:
        """Whether the visit is in the caregiver's route, or has been while on their phone."""
        tap, stop = self._tap, self._record and self._record.stops().get(self._tap.visit_id)
        ids = tap.patient_id, tap.order, tap.due
        if stop and (stop.patient_id, stop.order, stop.due) == ids and self._who in self._team:
            return True
        return was_sent(self._days.config.output.dir, tap.day, self._who, tap)

    def events(self, *, is_revoked: bool) -> list[Event]:
        """The tap's events: an outcome or a delay, a report for the coordinator, or both."""
        tap = self._tap
        if is_revoked:
            return [self._report("revoked")]
        if tap.kind == "home":
            return [self._report("position")]
        if tap.kind == "late":
            return [self._delay() or self._report("delay_overtaken")]
        if self._made_on != tap.day:
            return [self._report("other_day")]
        if why := self._why_held():
            return [self._report(why)]
        outcome = Outcome(outcome=tap.kind, **self._fields)
        if not self._team:  # the plan may no longer say which due visit it is
            outcome = replace(outcome, order=tap.order, due=tap.due)
        if tap.kind == "missed":
            # Or the next repair, whatever it was for, would send someone straight back.
            return [replace(outcome, retry="later"), replace(self._report("retry"), counts=True)]
        why = self._against_the_plan()
        return [outcome, replace(self._report(why), counts=True)] if why else [outcome]

    def _why_held(self) -> WhyReported | None:
        """Why the tap must wait for the coordinator before it counts, or None."""
        standing = self._log.outcomes.get(self._visit_id)
        if standing and standing.result == "cancelled":
            return "cancelled"
        if self._visit_id in self._log.moved_to:
            return "moved"
        made = standing if standing and standing.result in MADE else None
        return (
            self._against_a_miss(made)
            if self._tap.kind == "missed"
            else self._against_a_visit(made)
        )

    def _against_a_miss(self, made: Attempt | None) -> WhyReported | None:
        """What speaks against a tap of *Not made*. `made` is a report that it was."""
        if any(map(self._is_the_same_miss, self._misses_of_others)):
            return "missed_already"
        if made is None:
            return None if self._who in self._team else "not_theirs"
        is_by_phone = made.author.source == "phone"
        if is_by_phone and (made.caregiver_id == self._who or self._came_before(made)):
            return None
        ends_a_start = made.result == "started" and self._who in self._team
        return None if ends_a_start and self._is_of_the_team(made) else "made_already"

    def _against_a_visit(self, made: Attempt | None) -> WhyReported | None:
        """What speaks against a *Start* or a *Finish*. `made` is an earlier such report."""
        if made and not self._is_of_the_team(made):
            return "made_already"
        if made and made.author.source != "phone":
            pairs = (made.start_s, self._fields["start_s"]), (made.end_s, self._fields["end_s"])
            if any(a is not None and b is not None and abs(a - b) > _SAME_TIME_S for a, b in pairs):
                return "other_times"
        for miss in [] if made else filter(self._came_before, self._misses_of_others):
            if miss.author.source != "phone":  # a finish is better evidence than her guess
                return "missed_since" if self._tap.kind == "started" else None
            if self._tap.kind == "done" or not self._is_of_the_team(miss):
                return "missed_since"
        return None

    def _against_the_plan(self) -> WhyReported | None:
        """Why a tap that counts should still be put to the coordinator, or None.

        She is not asked about the finish of a visit whose start she knows of, nor about the start
        of an attempt that ended in a miss.
        """
        standing, time_s = self._log.outcomes.get(self._visit_id), self._time_s
        if standing and standing.result in MADE and standing.caregiver_id == self._who:
            return None
        attempts = self._log.attempts.get(self._visit_id, ())
        if since := [a for a in attempts if a.result == "missed" and self._came_before(a)]:
            return None if since[0].author.source == "phone" else "missed_since"
        if self._who not in self._team:
            return "not_theirs"
        if time_s is None:
            return None
        stays = self._days.absences.patients_on(self._tap.day).get(self._tap.patient_id, ())
        if any(start_s <= time_s < end_s for start_s, end_s in stays):
            return "patient_away"
        is_off = any(start_s <= time_s < end_s for start_s, end_s in self._log.time_off(self._who))
        return "caregiver_off" if is_off else None

    def _delay(self) -> Delay | None:
        """The tap's delay, or None if it has no time or later word has overtaken it."""
        made_s, steps = self._made_s, self._steps
        index = next((i for i, step in enumerate(steps) if step.visit_id == self._visit_id), None)
        if index is None or made_s is None or self._made_on != self._tap.day:
            return None
        if self._log.absent_since_s(self._who) <= made_s or any(map(self._overtakes, self._events)):
            return None
        visit, before = steps[index], steps[max(index - 1, 0)]
        arrives_s = min(max(visit.start_s, made_s) + (self._tap.minutes or 0) * 60, END_OF_DAY_S)
        # The planner counts any drive that has not begun from the end of a delay.
        drive_s = before.length_s if before.kind == "drive" and before.start_s >= made_s else 0
        at_s = before.start_s if drive_s else min(made_s, visit.start_s)
        return Delay(caregiver_id=self._who, at_s=at_s, until_s=arrives_s - drive_s)

    def _overtakes(self, logged: LoggedEvent) -> bool:
        """Whether the coordinator has logged this of the caregiver since the tap was made."""
        event, made_s = logged.event, self._made_s or 0
        if not isinstance(event, Absence | Return | Delay) or event.caregiver_id != self._who:
            return False
        return logged.author.source != "phone" and self._logged_s(logged.logged) > made_s

    def _report(self, why: WhyReported) -> PhoneReport:
        tap, fields = self._tap, self._fields
        position = tap.position.model_dump() if tap.position and tap.kind == "home" else {}
        made_on = self._made_on if self._made_on != tap.day else None
        details = {"made_on": made_on, "minutes": tap.minutes, **position}
        return PhoneReport(says=tap.kind, why=why, **fields, **details)

    def _is_of_the_team(self, attempt: Attempt) -> bool:
        """Whether the attempt was this caregiver's or their partner's, or names nobody."""
        partners = self._team if self._who in self._team else ()
        return attempt.caregiver_id in (None, self._who, *partners)

    def _is_the_same_miss(self, miss: Attempt) -> bool:
        """Whether a partner tapped this miss too, or the coordinator had heard of it."""
        if miss.author.source != "phone":
            return self._came_before(miss)
        apart_s = abs(self._time_s - miss.start_s) if self._time_s and miss.start_s else 0
        return apart_s <= _SAME_TIME_S

    def _came_before(self, attempt: Attempt) -> bool:
        """Whether the tap was made before the attempt or, if that has no time, its logging."""
        times_s = (attempt.start_s, attempt.end_s, self._logged_s(attempt.logged))
        return (self._time_s or 0) < next(each for each in times_s if each is not None)

    def _logged_s(self, logged: dt.datetime | None) -> float:
        return self._clock.seconds(logged) if logged else 0

    @property
    def _time_s(self) -> float | None:
        """The time that the tap reports: its start, or else its end."""
        times_s: list[float | None] = [self._fields["start_s"], self._fields["end_s"]]
        return next((each for each in times_s if each is not None), None)

    @cached_property
    def _fields(self) -> dict[str, Any]:
        """The fields that an `Outcome` and a `PhoneReport` share."""
        tap, say = self._tap, Wording(self._days.config.output.language)
        start_s, end_s = (None, self._made_s) if tap.kind == "done" else (self._made_s, None)
        if tap.start or tap.end:
            start_s, end_s = map(self._typed_s, (tap.start, tap.end))
        reason = say(f"phone.reason_{tap.reason}") if tap.kind == "missed" else ""
        return {
            "visit_id": self._visit_id,
            "patient_id": tap.patient_id,
            "caregiver_id": self._who,
            "start_s": start_s,
            "end_s": end_s if tap.kind == "done" else None,
            "reason": reason and joined(reason, " ".join(tap.note.split())),
        }

    def _typed_s(self, time: dt.time | None) -> float | None:
        """A typed time in seconds. One that has not come is a slip, and is dropped."""
        if time is None:
            return None
        time_s = time.hour * 3600 + time.minute * 60
        return time_s if time_s <= self._days.now.on(self._made_on) + _TYPED_AHEAD_S else None

    @property
    def _misses_of_others(self) -> list[Attempt]:
        attempts = self._log.attempts.get(self._visit_id, ())
        others = (each for each in attempts if each.author.caregiver_id != self._who)
        return [attempt for attempt in others if attempt.result == "missed"]

    @cached_property
    def _events(self) -> list[LoggedEvent]:
        """The day's events without the other visits', which keeps a tap quick."""
        events, own = self._day.events, self._visit_id
        return [each for each in events if getattr(each.event, "visit_id", own) == own]

    @cached_property
    def _log(self) -> DayLog:
        day = Day(self._tap.day, self._day.plan, self._events)
        return DayLog(day, self._days.absences.leave_on(day.date))

    @cached_property
    def _team(self) -> list[str]:
        """The caregivers to whom the plan now gives the visit."""
        routes = self._record.routes if self._record else ()
        return [r.caregiver_id for r in routes for s in r.stops if s.visit_id == self._visit_id]

    @property
    def _steps(self) -> list[PlanStep]:
        plan = self._day.plan
        return list(plan.routes[self._who].steps) if plan and self._who in plan.routes else []
