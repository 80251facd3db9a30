"""A copy in the care log of each day that is over, so that it outlives its folder."""

import datetime as dt
from contextlib import suppress
from pathlib import Path
from typing import Any

from hhc_planner import InputError

from .care_log import CareLog
from .plan_file import MADE_AFTERWARDS, PlanRecord
from .plans import published_plan
from .publishing import published_days, revision_mark

# What was owed and delivered can be worked out without these.
_NOT_KEPT = {"address": "", "phone": "", "care": "", "notes": "", "lat": 0, "lon": 0}


def with_days_archived(log: CareLog, out_dir: Path, today: dt.date) -> CareLog:
    """The log with a copy of each past day whose published revision it does not have yet."""
    for day in published_days(out_dir):
        known = log.archived.get(day)
        if day < today and (mark := revision_mark(out_dir, day)) != (known and known.body):
            with suppress(InputError):  # whoever reads that day is told
                if plan := published_plan(out_dir, day):
                    log = log.archiving(day, mark, _shortened(plan).model_dump_json())
    return log


def _shortened(plan: PlanRecord) -> PlanRecord:
    """The plan without its warnings and explanations, and with the fields of `_NOT_KEPT` blank."""

    def blanked(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: _NOT_KEPT.get(key, blanked(item)) for key, item in value.items()}
        return list(map(blanked, value)) if isinstance(value, list) else value

    without_sentences = {
        "warnings": [notice for notice in plan.warnings if notice.code == MADE_AFTERWARDS],
        "changes": [],
        "learnt": None,
        "unassigned": [
            v.model_copy(update={"detail": "", "wording": None}) for v in plan.unassigned
        ],
    }
    fields = blanked(plan.model_copy(update=without_sentences).model_dump())
    return PlanRecord.model_validate(fields | {"colours": plan.colours})  # its keys are users' ids
