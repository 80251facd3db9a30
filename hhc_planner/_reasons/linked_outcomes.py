"""What became of the visits that are linked to one that is left out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from .._assignments import assignments_of, steps_by_caregiver
from .._care import Visit, clock
from .._messages import Message
from .._timetable import Route


class LinkedOutcomes:
    """Says where linked visits ended up. It is given the whole day, its past included."""

    def __init__(self, visits: Sequence[Visit], routes: Iterable[Route]) -> None:
        self.assignments = assignments_of(steps_by_caregiver(routes))
        self._due = {visit.visit_id for visit in visits}
        self._followers = defaultdict[str, list[str]](list)
        for visit in visits:
            if visit.link:
                self._followers[visit.link.after].append(visit.visit_id)

    def added_to(self, detail: str, visit_id: str, after: str | None) -> str:
        """Follow the `detail` of why a visit is left out with a sentence on each linked visit."""
        linked = [(after, "reasons.visit_before")] if after and after in self._due else []
        linked += [(other, "reasons.visit_after") for other in self._followers[visit_id]]
        others = [self._outcome_of(other, code) for other, code in linked]
        return Message("common.sentences", sentences=[detail, *others]) if others else detail

    def _outcome_of(self, visit_id: str, code: str) -> Message:
        visit = Message(code, other=visit_id)
        if visit_id not in self.assignments:
            return Message("reasons.linked_left_out", visit=visit)
        step, team = self.assignments[visit_id]
        code = "reasons.linked_begun" if step.begun else "reasons.linked_planned"
        return Message(code, visit=visit, start=clock(step.start_s), caregivers=list(team))
