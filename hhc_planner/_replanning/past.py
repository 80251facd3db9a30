"""What has happened by now: the records where there are any, else the published plan.

Nothing is assumed of a step that was published after its time, or of a caregiver who was not
there. What a recorded delay pushes beyond the present has not begun.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from .._bookings import bookings_of
from .._constraints import back_by_s
from .._day_log import DayLog, Period
from .._problem import Problem, travel_of
from .._timetable import Step
from .._timing import drive_s
from .published import Published, PublishedRoute
from .recorded import RecordedVisit, recorded_visits
from .route_so_far import RouteSoFar
from .waiting import put_off_by_links, put_off_by_partners


class Past:
    """`routes` are the begun steps of each caregiver who has any, and `made` their visits."""

    def __init__(self, problem: Problem, published: Published, log: DayLog) -> None:
        self._problem, self._log, self._now_s = problem, log, problem.now_s
        self._roster = {person.caregiver_id: person for person in problem.caregivers}
        self._published = {
            person.caregiver_id: PublishedRoute(caregiver=person, base=base.start)
            for person, base in zip(problem.caregivers, problem.bases, strict=True)
        } | dict(published)
        self.booked = bookings_of({who: route.steps for who, route in published.items()})
        self._recorded = defaultdict[str, list[RecordedVisit]](list)
        self._timed: set[str] = set()  # visits done at a known time that has come
        for visit_id, makers in recorded_visits(problem, self.booked, log):
            known = makers.keys() & self._published.keys()
            for who in known:
                if makers[who].step.start_s < self._now_s or self._are_out(known):
                    self._recorded[who].append(makers[who])
                    self._timed.add(visit_id)
        not_made = log.with_outcome("missed") | log.with_outcome("cancelled")
        self._not_before_s: dict[str, float] = {}  # of visits that waited for someone else
        self._held_up: set[str] = set()  # visits that are pushed beyond the present
        while True:
            self.routes = {
                who: steps for who in self._published if (steps := self._replay(who, not_made))
            }
            self.made = bookings_of(self.routes)
            # A two-person visit is assumed only of both, and one's delay reaches the other.
            halves, put_off_s = set(self._made_by_too_few()), self._put_off()
            if not halves and not put_off_s:
                break
            not_made |= halves
            self._not_before_s |= put_off_s

    def is_on_roster(self, who: str, time_s: float) -> bool:
        """Whether the tables, as they are now, have the caregiver at work then."""
        if (person := self._roster.get(who)) is None:
            return bool(self._log.absences.get(who))  # then the log knows better until when
        end_s = back_by_s(self._problem, person)
        gaps = (busy for busy in person.busy if busy.off_duty)
        in_a_gap = any(gap.start_s < time_s < gap.end_s for gap in gaps)
        return person.shift_start_s <= time_s < end_s and not in_a_gap

    def _made_by_too_few(self) -> Iterator[str]:
        for visit_id, (_, team) in self.made.items():
            if visit_id not in self._log.outcomes and len(team) < len(self.booked[visit_id].team):
                yield visit_id

    def _put_off(self) -> dict[str, float]:
        times = {v: Period(step.start_s, step.end_s) for v, (step, _) in self.made.items()}
        for visit_id in self._held_up - times.keys():
            step = self.booked[visit_id].step
            start_s = max(step.start_s, self._now_s)
            times[visit_id] = Period(start_s, start_s + _length_s(step))
        by_links = put_off_by_links(
            self.booked, times, self.made.keys() - self._log.outcomes.keys()
        )
        return put_off_by_partners(self.routes.values(), self._timed) or by_links

    def _are_out(self, team: Collection[str]) -> bool:
        """Whether any of them has set out, and is at work."""
        return any(
            step.start_s < self._now_s and self._log.was_there(who, self._now_s)
            for who in team
            for step in self._published[who].steps[:1]
        )

    def _replay(self, who: str, not_made: Collection[str]) -> list[Step]:
        route = self._published[who]
        person = self._roster.get(who, route.caregiver)
        matrix, traffic = travel_of(self._problem, person), self._problem.traffic
        so_far = RouteSoFar(
            route.base,
            min(person.shift_start_s, route.caregiver.shift_start_s),
            lambda origin, to, leave_s: drive_s(traffic, float(matrix[origin, to]), leave_s),
        )
        # What is known for sure, and where the plan must give way to it.
        facts = deque(
            sorted([*self._recorded[who], *self._log.absences.get(who, ())], key=_start_s)
        )
        origins = [route.base, *(step.place for step in route.steps)]
        skipped = {*not_made, *self._timed}
        ahead = deque(
            (step, origin)
            for step, origin in zip(route.steps, origins, strict=False)
            if not (step.visit and step.visit.visit_id in skipped)
        )
        is_behind = False
        while ahead:
            step, origin = ahead[0]
            start_s = max(step.start_s, self._soonest_s(step, so_far))
            if facts and _comes_first(facts[0], [each for each, _ in ahead], start_s, so_far):
                self._add_fact(facts.popleft(), so_far)
                continue
            ahead.popleft()
            is_behind |= start_s >= self._now_s
            if step.visit and step.visit.visit_id in self._log.outcomes:
                self._add_done(who, step, so_far)
            elif is_behind:
                self._held_up.update([step.visit.visit_id] if step.visit else [])
            elif step.kind == "drive" and origin != so_far.place:
                continue
            elif step not in route.backdated and self._was_there(who, step, start_s, so_far):
                so_far.add(self._with_its_new_length(step), start_s)
        for fact in facts:
            self._add_fact(fact, so_far)
        if not is_behind and self._log.was_there(who, so_far.free_s):
            so_far.drive_back(so_far.free_s, before_s=self._now_s)
        return so_far.steps

    def _soonest_s(self, step: Step, so_far: RouteSoFar) -> float:
        not_before_s = self._not_before_s.get(step.visit.visit_id, 0) if step.visit else 0
        return max(so_far.soonest_s(step), not_before_s)

    def _was_there(self, who: str, step: Step, start_s: float, so_far: RouteSoFar) -> bool:
        is_present = self._log.was_there(who, step.start_s) and self._log.was_there(who, start_s)
        # Whoever is still out when their hours end goes home all the same.
        goes_home = bool(so_far.steps) and not step.visit and step.place == so_far.base
        goes_home &= step.kind == "drive" or step.off_duty
        return is_present and (goes_home or self.is_on_roster(who, step.start_s))

    def _add_fact(self, fact: RecordedVisit | Period, so_far: RouteSoFar) -> None:
        if isinstance(fact, RecordedVisit):
            so_far.add_recorded(fact.step)
        elif fact.start_s <= self._now_s:
            so_far.leave_work(fact, self._now_s)

    def _add_done(self, who: str, step: Step, so_far: RouteSoFar) -> None:
        """A visit done at an unknown time: as planned or, if that is still to come, just now."""
        assert step.visit is not None
        by = self._log.outcomes[step.visit.visit_id].caregiver_id
        team = self.booked[step.visit.visit_id].team
        has_come = step.start_s < self._now_s
        wanted_s = step.start_s if has_come else self._now_s - _length_s(step)
        start_s = max(wanted_s, self._soonest_s(step, so_far))
        is_past = has_come and start_s < self._now_s
        if by and by not in team:
            stays = is_past and self._was_there(who, step, start_s, so_far)
        else:
            stays = is_past or (self._are_out(team) and self._log.was_there(who, start_s))
        if stays:
            so_far.add(step, start_s)

    def _with_its_new_length(self, step: Step) -> Step:
        """A visit that is still going on lasts as long as its row says now."""
        if step.visit is None or step.end_s <= self._now_s:
            return step
        return replace(step, end_s=max(step.start_s + step.visit.duration_s, self._now_s))


def _comes_first(
    fact: RecordedVisit | Period, ahead: Sequence[Step], start_s: float, so_far: RouteSoFar
) -> bool:
    """Whether the fact lies before the next of the steps ahead, which would start then."""
    step = ahead[0]
    if isinstance(fact, Period):
        return fact.start_s <= start_s
    if step.start_s <= fact.planned_s:  # the planned order stands, unless the record rules it out
        return fact.step.start_s < start_s + (0 if step.visit else _length_s(step))
    # It was made late, or for someone else. Only what fits in whole comes before it.
    step = next((each for each in ahead if each.visit), ahead[-1])
    end_s = max(start_s, step.start_s, so_far.soonest_s(step)) + _length_s(step)
    return end_s + so_far.drive_s(step.place, fact.step.place, end_s) > fact.step.start_s


def _start_s(fact: RecordedVisit | Period) -> float:
    return fact.step.start_s if isinstance(fact, RecordedVisit) else fact.start_s


def _length_s(step: Step) -> float:
    return step.end_s - step.start_s
