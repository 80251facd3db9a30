"""How far each caregiver has come: by the reports where there are any, and else by the plan.

A step of the plan is assumed to have begun once its time has come, unless something that is known
rules it out. It may have been published too late, its caregiver may not have been there, or a
reported overrun may have pushed it beyond the present or beyond the end of the shift.
"""

import math
from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from .._care import Caregiver
from .._constraints import follows_the_end, gaps_s
from .day_log import MADE, Attempt, DayLog, Period
from .plans import Place, Plan, PlanStep

_ROUNDING_S = 1  # a plan is stored in whole seconds


class PlanAssignment(NamedTuple):
    """A visit's step in a stored plan, and the caregivers who have it in their routes."""

    step: PlanStep
    team: tuple[str, ...]


class _Reported(NamedTuple):
    step: PlanStep  # at its reported times
    planned_s: float  # its start in this caregiver's plan; -inf if it was not in it


def plan_assignments_of(routes: Mapping[str, Sequence[PlanStep]]) -> dict[str, PlanAssignment]:
    """Each visit's assignment by its id. `routes` has each caregiver's steps by their id."""
    assignments: dict[str, PlanAssignment] = {}
    for who, steps in routes.items():
        for step in steps:
            if step.visit_id is not None:
                first, team = assignments.get(step.visit_id, (step, ()))
                assignments[step.visit_id] = PlanAssignment(first, (*team, who))
    return assignments


def reported_times(attempt: Attempt, planned_s: float | None, duration_s: float) -> Period | None:
    """When a visit was made, with a missing start or end filled in. None if both are missing."""
    start_s, end_s = attempt.start_s, attempt.end_s
    if start_s is not None:
        return Period(start_s, start_s + duration_s if end_s is None else end_s)
    if end_s is None:
        return None
    if planned_s is not None and planned_s < end_s:
        return Period(planned_s, end_s)
    return Period(max(end_s - duration_s, 0), end_s)


class RoutesSoFar:
    """The steps that have begun by `now_s`.

    `steps` has them by caregiver id, without the drives that had to be made up to join them.
    `begun` has their visits, `held_up` those that a delay has pushed beyond the present, and
    `out_of_time` those that it has pushed beyond the shift.
    `called_off` are the visits that nobody is to make. `roster` is given while a day is replanned,
    since the tables may no longer have everyone at work as the plan has them.
    """

    def __init__(
        self,
        plan: Plan,
        log: DayLog,
        now_s: float,
        called_off: Collection[str],
        roster: Mapping[str, Caregiver] | None,
    ) -> None:
        self._plan, self._log, self._now_s, self._roster = plan, log, now_s, roster
        self._drives = _DriveTimes(plan)
        self.planned = plan_assignments_of({who: route.steps for who, route in plan.routes.items()})
        self._reported = defaultdict[str, list[_Reported]](list)
        self._timed: set[str] = set()  # the visits that were made at a known time that has come
        for visit_id in sorted(log.with_result(*MADE) & plan.visits.keys()):
            self._note_reported(visit_id)
        self._not_before_s: dict[str, float] = {}  # of the visits that waited for someone else
        self.held_up: set[str] = set()
        self.out_of_time: set[str] = set()
        not_made = {*called_off, *log.with_result("missed", "cancelled")}
        while True:  # what holds one caregiver up may reach the others
            self.steps = {w: steps for w in plan.routes if (steps := self._replay(w, not_made))}
            self.begun = plan_assignments_of(self.steps)
            impossible = set(self._impossible())
            put_off_s = self._put_off_by_partners() or self._put_off_by_links()
            if not impossible and not put_off_s:
                break
            not_made |= impossible
            self._not_before_s |= put_off_s

    def is_on_roster(self, who: str, time_s: float) -> bool:
        """Whether the tables, as they are now, have the caregiver at work then."""
        if self._roster is None:
            return True
        if (person := self._roster.get(who)) is None:
            return bool(self._log.time_off(who))  # then the log knows better until when
        gaps = (busy for busy in person.busy if busy.off_duty)
        in_a_gap = any(gap.start_s < time_s < gap.end_s for gap in gaps)
        return person.shift_start_s <= time_s < person.shift_end_s and not in_a_gap

    def _note_reported(self, visit_id: str) -> None:
        """Put a visit that was reported with a time among its caregivers' facts."""
        attempt, (visit, _, _, place) = self._log.outcomes[visit_id], self._plan.visits[visit_id]
        if planned := self.planned.get(visit_id):
            step, team = planned
        elif place:
            step, team = PlanStep("visit", 0, visit.duration_s, place, visit_id), ()
        else:
            return
        if not (times := reported_times(attempt, step.start_s if team else None, step.length_s)):
            return
        planned_s, by = step.start_s, attempt.caregiver_id
        if by and by not in team and len(team) < 2:
            planned_s, team = -math.inf, (by,) if by in self._plan.routes else ()
        if team and (times.start_s < self._now_s or self._are_out(team)):
            timed = step._replace(start_s=times.start_s, end_s=times.end_s)
            for who in team:
                self._reported[who].append(_Reported(timed, planned_s))
            self._timed.add(visit_id)

    def _are_out(self, team: Collection[str]) -> bool:
        """Whether any of these caregivers has set out, and is at work."""
        return any(
            step.start_s < self._now_s and self._log.was_there(who, self._now_s)
            for who in team
            for step in self._plan.routes[who].steps[:1]
        )

    def _replay(self, who: str, not_made: Collection[str]) -> list[PlanStep]:
        """Follow one caregiver's plan up to the present, fitting the known facts in.

        Each planned step starts as early as its time and the steps before it allow.
        """
        route, outcomes = self._plan.routes[who], self._log.outcomes
        person = (self._roster or {}).get(who, route.caregiver)
        shift_start_s = min(person.shift_start_s, route.caregiver.shift_start_s)
        shift_end_s = max([route.caregiver.shift_end_s, *(s.end_s for s in route.steps[-1:])])
        so_far = _RouteSoFar(route.base, shift_start_s, self._drives)
        facts = self._facts(who, shift_end_s)
        origins = [route.base, *(step.place for step in route.steps)]
        ahead = deque(
            (step, origin)
            for step, origin in zip(route.steps, origins, strict=False)
            if step.visit_id not in not_made and step.visit_id not in self._timed
        )
        is_behind = False
        while ahead:
            step, origin = ahead[0]
            start_s = max(step.start_s, self._soonest_s(step, so_far))
            if facts and _comes_first(facts[0], ahead, start_s, so_far):
                self._add_fact(facts.popleft(), so_far)
                continue
            ahead.popleft()
            is_behind |= start_s >= self._now_s
            if step.visit_id in outcomes:
                self._add_made(who, step, so_far)
            elif is_behind:
                self.held_up.update([step.visit_id] if step.visit_id else [])
            elif step.visit_id and start_s + step.length_s > shift_end_s + _ROUNDING_S:
                so_far.turn_back()
                self.out_of_time.update(
                    s.visit_id for s, _ in [(step, origin), *ahead] if s.visit_id
                )
                ahead = deque(each for each in ahead if each[0].visit_id in outcomes)
            elif step.kind == "drive" and origin != so_far.place:
                continue
            elif not step.backdated and self._was_there(who, step, start_s, so_far):
                so_far.add(step, start_s)
        for fact in facts:
            self._add_fact(fact, so_far)
        if not is_behind and self._log.was_there(who, so_far.free_s):
            so_far.drive_back(so_far.free_s, before_s=self._now_s)
        return so_far.steps

    def _facts(self, who: str, shift_end_s: float) -> deque[_Reported | Period]:
        """The caregiver's reported visits and times off, in order. The plan gives way to them."""
        visits = sorted(self._reported[who], key=_start_s)
        if visits and self._now_s < shift_end_s:
            # After the shift, a start without a finish is taken for a forgotten report.
            last = visits[-1].step
            if self._log.outcomes[last.visit_id or ""].result == "started":
                under_way = last._replace(end_s=max(last.end_s, self._now_s))
                visits[-1] = visits[-1]._replace(step=under_way)
        facts: list[_Reported | Period] = [*visits, *self._log.time_off(who)]
        return deque(sorted(facts, key=_start_s))

    def _soonest_s(self, step: PlanStep, so_far: "_RouteSoFar") -> float:
        return max(so_far.soonest_s(step), self._not_before_s.get(step.visit_id or "", 0))

    def _was_there(self, who: str, step: PlanStep, start_s: float, so_far: "_RouteSoFar") -> bool:
        """Whether the caregiver was at work to take this step of the plan."""
        is_present = self._log.was_there(who, step.start_s) and self._log.was_there(who, start_s)
        # Whoever is still out when their hours end goes home all the same.
        goes_home = bool(so_far.steps) and step.place == so_far.base
        goes_home &= step.kind == "drive" or step.off_duty
        return is_present and (goes_home or self.is_on_roster(who, step.start_s))

    def _add_fact(self, fact: _Reported | Period, so_far: "_RouteSoFar") -> None:
        if isinstance(fact, _Reported):
            so_far.add_reported(fact.step)
        elif fact.start_s <= self._now_s:
            so_far.leave_work(fact, self._now_s)

    def _add_made(self, who: str, step: PlanStep, so_far: "_RouteSoFar") -> None:
        """Add a visit made at an unknown time: as planned or, if that is to come, just now."""
        assert step.visit_id is not None
        by, team = self._log.outcomes[step.visit_id].caregiver_id, self.planned[step.visit_id].team
        has_come = step.start_s < self._now_s
        wanted_s = step.start_s if has_come else self._now_s - step.length_s
        start_s = max(wanted_s, self._soonest_s(step, so_far))
        is_past = has_come and start_s < self._now_s
        if by and by not in team:
            stays = is_past and self._was_there(who, step, start_s, so_far)
        else:
            stays = is_past or (self._are_out(team) and self._log.was_there(who, start_s))
        if stays:
            so_far.add(step, start_s)

    def _impossible(self) -> Iterator[str]:
        """The assumed visits that lack their second caregiver, or the visit that they need."""
        made = self.begun.keys() | self._log.with_result(*MADE)
        for visit_id, (_, team) in self.begun.items():
            if visit_id in self._log.outcomes:
                continue
            link = self._plan.visits[visit_id].visit.link
            lacks_first = link and link.needs_after and link.after not in made
            if link and lacks_first and link.after in self.held_up:
                self.held_up.add(visit_id)
            if lacks_first or len(team) < len(self.planned[visit_id].team):
                yield visit_id

    def _put_off_by_partners(self) -> dict[str, float]:
        """Start a two-person visit when the later caregiver is there. Times are by visit id."""
        starts_s = defaultdict(set)
        for steps in self.steps.values():
            for step in steps:
                if step.visit_id is not None and step.visit_id not in self._timed:
                    starts_s[step.visit_id].add(step.start_s)
        return {visit_id: max(own) for visit_id, own in starts_s.items() if len(own) > 1}

    def _put_off_by_links(self) -> dict[str, float]:
        """Start an assumed visit later if a linked one ran late. Times are by visit id."""
        times = {v: Period(step.start_s, step.end_s) for v, (step, _) in self.begun.items()}
        for visit_id in self.held_up - times.keys():
            step = self.planned[visit_id].step
            start_s = max(step.start_s, self._now_s)
            times[visit_id] = Period(start_s, start_s + step.length_s)
        return {
            visit_id: start_s
            for visit_id, start_s in sorted(self._soonest_by_links(times))
            if visit_id in self.begun and visit_id not in self._log.outcomes
            if times[visit_id].start_s + _ROUNDING_S < start_s
        }

    def _soonest_by_links(self, times: Mapping[str, Period]) -> Iterator[tuple[str, float]]:
        """For each linked visit, the earliest start that the other visit's times allow."""

        def delayed_s(visit_id: str, by: str) -> float:
            went, planned = times[by], self.planned[by].step
            delay_s = max(went.start_s - planned.start_s, went.end_s - planned.end_s)
            return self.planned[visit_id].step.start_s + delay_s

        known = {v: self._plan.visits[v].visit for v in times.keys() & self.planned.keys()}
        for second, visit in known.items():
            if not ((link := visit.link) and (before := known.get(link.after))):
                continue
            first, (least_s, most_s) = link.after, gaps_s(link, before.duration_s)
            at_its_end = follows_the_end(link, before.duration_s)
            from_s = times[first].end_s if at_its_end else times[first].start_s + least_s
            # Only a delay is passed on, so a gap that was already too short unmakes no visit.
            yield second, min(from_s, delayed_s(second, by=first))
            if most_s == 0:  # they start together, so the first waits too
                yield first, min(times[second].start_s, delayed_s(first, by=second))


class _DriveTimes:
    """The plan's drive times, which are all that the ledger knows of the roads."""

    def __init__(self, plan: Plan) -> None:
        self._between_s: dict[tuple[Place, Place], float] = {}
        self._to_s: dict[Place, float] = {}
        for route in plan.routes.values():
            here = route.base
            for step in route.steps:
                if step.kind == "drive" and step.place != here:
                    self._between_s[here, step.place] = self._to_s[step.place] = step.length_s
                    self._between_s.setdefault((step.place, here), step.length_s)
                here = step.place

    def between_s(self, origin: Place, to: Place) -> float:
        """The time of a drive. One that the plan lacks takes as long as its drive to `to`."""
        return 0 if origin == to else self._between_s.get((origin, to), self._to_s.get(to, 0))


class _RouteSoFar:
    """One caregiver's steps, added in order so that they are never in two places at once."""

    def __init__(self, base: Place, shift_start_s: float, drives: _DriveTimes) -> None:
        self.base, self._shift_start_s, self.drive_s = base, shift_start_s, drives.between_s
        self.steps: list[PlanStep] = []
        self._reported: set[PlanStep] = set()

    @property
    def place(self) -> Place:
        return self.steps[-1].place if self.steps else self.base

    @property
    def free_s(self) -> float:
        return self.steps[-1].end_s if self.steps else self._shift_start_s

    def soonest_s(self, step: PlanStep) -> float:
        """When the step could start next."""
        if step.kind in ("drive", "break"):
            return self.free_s if self.steps else step.start_s
        return self.free_s + self.drive_s(self.place, step.place)

    def add(self, step: PlanStep, start_s: float) -> None:
        """Add a step of the plan, for as long as was planned. A break is taken where they are."""
        if step.kind == "break":
            step = step._replace(place=self.place)
        if start_s != step.start_s:
            step = step._replace(start_s=start_s, end_s=start_s + step.length_s)
        self.steps.append(step)

    def add_reported(self, visit: PlanStep) -> None:
        """Add a visit at its reported times. What was only assumed before it is cut short."""
        while self.steps and not self.steps[-1].visit_id and self.steps[-1].start_s > visit.start_s:
            self.steps.pop()
        if self.steps:
            last = self.steps[-1]
            is_assumed = last.kind != "drive" and last not in self._reported
            leave_s = visit.start_s - (self.drive_s(last.place, visit.place) if is_assumed else 0)
            self.steps[-1] = last._replace(end_s=min(last.end_s, max(leave_s, last.start_s)))
            start_s = max(visit.start_s, self.free_s)
            visit = visit._replace(start_s=start_s, end_s=max(visit.end_s, start_s))
        self.steps.append(visit)
        self._reported.add(visit)

    def turn_back(self) -> None:
        """Take back the way to a visit for which the shift has no time left."""
        while self.steps and not self.steps[-1].visit_id:
            self.steps.pop()

    def leave_work(self, absence: Period, now_s: float) -> None:
        """Send the caregiver home. One who has seen nobody is taken never to have set out."""
        leave_s = max(absence.start_s, self.free_s)
        back_s = leave_s + self.drive_s(self.place, self.base)
        if back_s <= absence.end_s and not any(step.visit_id for step in self.steps):
            self.steps.clear()
        else:
            self.drive_back(leave_s, before_s=min(now_s, absence.end_s))

    def drive_back(self, leave_s: float, before_s: float) -> None:
        if self.place != self.base and leave_s < before_s:
            back_s = leave_s + self.drive_s(self.place, self.base)
            self.steps.append(PlanStep("drive", leave_s, back_s, self.base, is_estimate=True))


def _comes_first(
    fact: _Reported | Period,
    ahead: Sequence[tuple[PlanStep, Place]],
    start_s: float,
    so_far: _RouteSoFar,
) -> bool:
    """Whether the fact lies before the next of the steps ahead, which would start then."""
    step = ahead[0][0]
    if isinstance(fact, Period):
        return fact.start_s <= start_s
    if step.start_s <= fact.planned_s:  # the planned order stands, unless the report rules it out
        return fact.step.start_s < start_s + (0 if step.visit_id else step.length_s)
    # The visit was made late, or for someone else. Only what fits in whole comes before it.
    step = next((each for each, _ in ahead if each.visit_id), ahead[-1][0])
    end_s = max(start_s, step.start_s, so_far.soonest_s(step)) + step.length_s
    return end_s + so_far.drive_s(step.place, fact.step.place) > fact.step.start_s


def _start_s(fact: _Reported | Period) -> float:
    return fact.step.start_s if isinstance(fact, _Reported) else fact.start_s
