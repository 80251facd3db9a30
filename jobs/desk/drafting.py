"""Dry runs with a search that suits someone who is waiting for them.

A change to one visit mostly needs that visit placed and no more, so a few steps of the search come
first, and on a large day only in the routes around it. The whole search follows only if those
leave somebody out.
"""

from collections.abc import Sequence
from itertools import islice

from jobs.config import Config
from jobs.planning.draft import Draft
from jobs.planning.pipeline import draft_repair
from jobs.planning.requests import Requests
from jobs.planning.slots import slots_for
from jobs.planning.solving import LONGEST_AT_THE_DESK_S, repair_time_limit_s
from jobs.storage.plan_file import PlanRecord
from jobs.travel import backing_off

_SLOTS = 3
_FEW_ITERATIONS = 1000


def draft_of(
    config: Config, plan: PlanRecord, requests: Requests, supposed: Sequence[PlanRecord] = ()
) -> Draft:
    """Work out a repair. The `supposed` plans take the place of their days' published ones."""
    with backing_off():
        if not (requests.absent or requests.back or requests.late_s):
            draft = draft_repair(_brief(config), plan.date, None, requests, supposed, nearby=True)
            if not _leaves_out(draft):
                return draft
        return draft_repair(_thorough(config, plan), plan.date, None, requests, supposed)


def best_slots(config: Config, plan: PlanRecord, requests: Requests) -> list[Draft]:
    """A draft for each of the best few caregivers who could take an added visit."""
    with backing_off():
        drafts = list(islice(slots_for(_brief(config), plan.date, requests, nearby=True), _SLOTS))
        if all(map(_leaves_out, drafts)):
            drafts = list(islice(slots_for(_thorough(config, plan), plan.date, requests), _SLOTS))
    return sorted(drafts, key=lambda draft: len(draft.plan.unassigned))


def _leaves_out(draft: Draft) -> bool:
    """Whether a visit that had a caregiver, or a new one, has none for want of room."""
    changed = {change.visit_id for change in draft.changes}
    return any(v.reason == "day_full" and v.visit_id in changed for v in draft.plan.unassigned)


def _brief(config: Config) -> Config:
    return config.changed("solver", time_limit=LONGEST_AT_THE_DESK_S, iterations=_FEW_ITERATIONS)


def _thorough(config: Config, plan: PlanRecord) -> Config:
    """The config for a whole search. Its own time limit is for the night, and too long."""
    limit_s = repair_time_limit_s(plan.totals.visits, at_the_desk=True)
    return config.changed(
        "solver", time_limit=limit_s if config.solver.iterations is None else None
    )
