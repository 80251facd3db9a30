"""Who has had to wait because someone else was late."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from .._bookings import Booking
from .._constraints import follows_the_end, gaps_s
from .._day_log import Period
from .._timetable import Step

_ROUNDING_S = 1  # a plan is stored in whole seconds


def put_off_by_partners(
    routes: Iterable[Sequence[Step]], recorded: Container[str]
) -> dict[str, float]:
    """By visit id: when both of its caregivers are there, if they come at different times."""
    starts_s = defaultdict(set)
    for steps in routes:
        for step in steps:
            if step.visit and step.visit.visit_id not in recorded:
                starts_s[step.visit.visit_id].add(step.start_s)
    return {visit_id: max(own) for visit_id, own in starts_s.items() if len(own) > 1}


def put_off_by_links(
    booked: Mapping[str, Booking], times: Mapping[str, Period], assumed: Container[str]
) -> dict[str, float]:
    """By visit id: when an `assumed` visit can start, if a linked one was too late for it.

    `times` has the visits that have begun or are held up. Only a delay is passed on, so a link
    that is edited afterwards unmakes no visit.
    """
    return {
        visit_id: start_s
        for visit_id, start_s in sorted(_soonest_starts_s(booked, times))
        if visit_id in assumed and times[visit_id].start_s + _ROUNDING_S < start_s
    }


def _soonest_starts_s(
    booked: Mapping[str, Booking], times: Mapping[str, Period]
) -> Iterator[tuple[str, float]]:
    def delayed_s(visit_id: str, by: str) -> float:
        went, planned = times[by], booked[by].step
        delay_s = max(went.start_s - planned.start_s, went.end_s - planned.end_s)
        return booked[visit_id].step.start_s + delay_s

    known = {visit_id: booked[visit_id].step.visit for visit_id in times.keys() & booked.keys()}
    for second, visit in known.items():
        if not (visit and (link := visit.link) and (before := known.get(link.after))):
            continue
        first, (least_s, most_s) = link.after, gaps_s(link, before.duration_s)
        at_its_end = follows_the_end(link, before.duration_s)
        from_s = times[first].end_s if at_its_end else times[first].start_s + least_s
        yield second, min(from_s, delayed_s(second, by=first))
        if most_s == 0:  # together, so the first waits too
            yield first, min(times[second].start_s, delayed_s(first, by=second))
