"""`paper` and `exact` refuse a day that they cannot plan properly, rather than ignore a rule."""

from collections.abc import Iterator, Sequence

from .._constraints import could_overlap, links, restriction_of, start_windows
from .._errors import InputError
from .._problem import Problem
from .exact.crews import crews_of

_IDS_SHOWN = 3
_EXACT_MAX_VISITS = 100
_EXACT_MAX_LEGS = 5000


def require_supported(problem: Problem, algorithm: str) -> None:
    """Raise InputError if `algorithm` does not model a rule of the day, or cannot take its size."""
    if algorithm == "tabu":
        return
    if rules := [*_roster_rules(problem), *_visit_rules(problem), *_soft_rules(problem)]:
        listed = "".join(f"\n- {rule}" for rule in rules)
        raise InputError(
            f"The {algorithm} algorithm does not model these rules. Use --algorithm tabu, which "
            f"does, or take them out:{listed}"
        )
    if algorithm == "exact" and (excess := _beyond_exact(problem)):
        raise InputError(
            f"The exact algorithm is for small days: it takes at most {excess}. "
            "Use --algorithm tabu, or plan fewer visits."
        )


def _beyond_exact(problem: Problem) -> str | None:
    """The limit on size that the day exceeds, in words, if there is one."""
    if len(problem.visits) > _EXACT_MAX_VISITS:
        return f"{_EXACT_MAX_VISITS} visits, and this day has {len(problem.visits)}"
    if (legs := sum(int(crew.arcs().sum()) for crew in crews_of(problem))) > _EXACT_MAX_LEGS:
        return f"{_EXACT_MAX_LEGS} possible legs, and this day's windows and roster allow {legs}"
    return None


def _roster_rules(problem: Problem) -> Iterator[str]:
    """Each of the roster's rules that only `tabu` keeps, with how to do without it."""
    people = problem.caregivers
    if ids := [person.caregiver_id for person in people if person.rest]:
        yield f"breaks ({_some('caregiver', ids)}): clear break_min"
    if ids := [p.caregiver_id for p in people if any(not busy.off_duty for busy in p.busy)]:
        yield f"busy times ({_some('caregiver', ids)}): clear busy"
    if ids := [p.caregiver_id for p in people if any(busy.off_duty for busy in p.busy)]:
        yield f"split shifts ({_some('caregiver', ids)}): give each one row for the day"
    if ids := [p.caregiver_id for p in people if p.vehicle in problem.travel_by_vehicle]:
        yield f"a vehicle for each caregiver ({_some('caregiver', ids)}): clear vehicle"
    if problem.rules.overtime_s:
        yield "overtime: set overtime_min = 0 in [rules]"


def _visit_rules(problem: Problem) -> Iterator[str]:
    """Each of the visits' rules that only `tabu` keeps, with how to do without it."""
    visits, late_s = problem.visits, problem.rules.late_s
    if ids := [visits[link.second].visit_id for link in links(problem)]:
        yield f"linked visits ({_some('visit', ids)}): clear after"
    if ids := [visit.visit_id for visit in visits if len(start_windows(problem, visit)) > 1]:
        yield f"several windows ({_some('visit', ids)}): give each visit one window"
    if ids := [v.visit_id for v in visits if (late_s if v.late_s is None else v.late_s)]:
        yield f"late starts ({_some('visit', ids)}): set late_min = 0 in [rules] and in the table"
    if ids := [visit.visit_id for visit in visits if restriction_of(problem, visit).pinned]:
        yield f"pins ({_some('visit', ids)}): release them"
    if ids := [visit.visit_id for visit in visits if visit.staff > 1]:
        yield f"two-person visits ({_some('visit', ids)}): set staff to 1"
    overlapping = {visit for pair in could_overlap(problem) for visit in pair}
    if ids := [visits[index].visit_id for index in sorted(overlapping)]:
        yield (
            f"one patient's visits that could overlap ({_some('visit', ids)}): "
            "set earliest and latest so that each ends before the next can start"
        )
    if len({visit.priority for visit in visits}) > 1:
        yield "differing priorities: give every visit the same priority"


def _soft_rules(problem: Problem) -> Iterator[str]:
    """Each of the centre's weights that only `tabu` prices, with how to turn it off."""
    rules, visits = problem.rules, problem.visits
    # Continuity is on by default, so past plans alone must not make every second day a refusal.
    if rules.continuity_s and (ids := [v.visit_id for v in visits if v.preferred_caregiver]):
        yield (
            f"continuity with a preferred_caregiver ({_some('visit', ids)}): "
            "set continuity_min = 0 in [rules]"
        )
    if rules.balance:
        yield "balance of working time: set balance_min = 0 in [rules]"
    if rules.spread_work:
        yield "spreading the work over everyone: set spread_work = false in [rules]"
    if rules.move_s and any(visit.visit_id in problem.promised for visit in visits):
        yield "keeping published visits with their caregiver: set move_min = 0 in [rules]"
    if rules.retime_s and any(visit.visit_id in problem.promised_starts_s for visit in visits):
        yield "keeping published visits at their times: set retime_min = 0 in [rules]"
    if rules.on_time is not None:
        yield "a chance of being on time: remove on_time from [rules]"
    if problem.objective == "travel-and-lateness":
        yield "lateness as a cost: choose another objective"


def _some(noun: str, ids: Sequence[str]) -> str:
    """The first few ids, as in "visits A, B, C and 4 more"."""
    more = f" and {len(ids) - _IDS_SHOWN} more" if len(ids) > _IDS_SHOWN else ""
    return f"{noun}{'s' if len(ids) > 1 else ''} {', '.join(ids[:_IDS_SHOWN])}{more}"
