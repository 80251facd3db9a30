"""`paper` and `exact` refuse a day that they cannot plan properly, rather than ignore a rule."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from .._care import Visit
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
    if rules := [*_hard_rules(problem), *_soft_rules(problem)]:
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
    if len(problem.visits) > _EXACT_MAX_VISITS:
        return f"{_EXACT_MAX_VISITS} visits, and this day has {len(problem.visits)}"
    if (legs := sum(int(crew.arcs().sum()) for crew in crews_of(problem))) > _EXACT_MAX_LEGS:
        return f"{_EXACT_MAX_LEGS} possible legs, and this day's windows and roster allow {legs}"
    return None


def _hard_rules(problem: Problem) -> Iterator[str]:
    visits = problem.visits
    if ids := [person.caregiver_id for person in problem.caregivers if person.rest]:
        yield f"breaks ({_some('caregiver', ids)}): clear break_min"
    if ids := [visit.visit_id for visit in visits if visit.staff > 1]:
        yield f"two-person visits ({_some('visit', ids)}): set staff to 1"
    if ids := _could_overlap(visits):
        yield (
            f"one patient's visits that could overlap ({_some('visit', ids)}): "
            "set earliest and latest so that each ends before the next can start"
        )
    if len({visit.priority for visit in visits}) > 1:
        yield "differing priorities: give every visit the same priority"


def _soft_rules(problem: Problem) -> Iterator[str]:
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


def _could_overlap(visits: Sequence[Visit]) -> list[str]:
    by_patient: dict[str, list[Visit]] = defaultdict(list)
    for visit in visits:
        by_patient[visit.patient_id].append(visit)
    ids = (
        visit.visit_id
        for own in by_patient.values()
        for one, other in combinations(own, 2)
        if one.latest_s + one.duration_s > other.earliest_s
        and other.latest_s + other.duration_s > one.earliest_s
        for visit in (one, other)
    )
    return list(dict.fromkeys(ids))


def _some(noun: str, ids: Sequence[str]) -> str:
    more = f" and {len(ids) - _IDS_SHOWN} more" if len(ids) > _IDS_SHOWN else ""
    return f"{noun}{'s' if len(ids) > 1 else ''} {', '.join(ids[:_IDS_SHOWN])}{more}"
