"""One row of the history. Every later release must read it, so a new field needs a default."""

import datetime as dt
import uuid
from collections import Counter
from enum import StrEnum
from importlib.metadata import version
from typing import Self

from pydantic import AwareDatetime, BaseModel, ConfigDict

from jobs.storage.plan_file import PlanRecord

from .causes import Cause, Failure


class RunOutcome(StrEnum):
    RUNNING = "running"
    PUBLISHED = "published"
    RESTORED = "restored"  # a damaged plan.json was replaced by its spare
    CLOSED = "closed"  # a closed day for which no visit is named
    FAILED = "failed"


class Run(BaseModel):
    model_config = ConfigDict(frozen=True)

    id: str
    command: str
    day: dt.date | None  # None where the config could not be read
    started: AwareDatetime
    finished: AwareDatetime | None = None
    outcome: RunOutcome = RunOutcome.RUNNING
    cause: Cause | None = None
    hint: str = ""
    plan_created: AwareDatetime | None = None  # the `created` of the plan.json that it published
    caregivers: int | None = None
    visits: int | None = None
    unassigned: int | None = None
    rejected_rows: int | None = None
    reasons: dict[str, int] = {}  # unassigned visits by reason
    warnings: list[str] = []  # codes
    fingerprints: dict[str, str] = {}
    seed: int | None = None
    version: str

    @classmethod
    def begin(cls, command: str, day: dt.date | None, fingerprints: dict[str, str]) -> Self:
        return cls(
            id=uuid.uuid4().hex,
            command=command,
            day=day,
            started=_now(),
            fingerprints=fingerprints,
            version=version("hhc-planner"),
        )

    def ended(self, outcome: RunOutcome) -> Self:
        return self.model_copy(update={"outcome": outcome, "finished": _now()})

    def failed(self, failure: Failure) -> Self:
        return self.ended(RunOutcome.FAILED).model_copy(update=failure._asdict())

    def published(self, plan: PlanRecord) -> Self:
        facts = {
            "plan_created": plan.created,
            "caregivers": plan.totals.caregivers,
            "visits": plan.totals.visits,
            "unassigned": len(plan.unassigned),
            "rejected_rows": plan.rejected_rows,
            "reasons": dict(Counter(visit.reason for visit in plan.unassigned)),
            "warnings": sorted({notice.code for notice in plan.warnings}),
            "seed": plan.solver.seed,
        }
        return self.ended(RunOutcome.PUBLISHED).model_copy(update=facts)

    @property
    def failure(self) -> Failure | None:
        return Failure(self.cause, self.hint) if self.cause else None

    @property
    def summary(self) -> str:
        if self.failure:
            return f"failed. {self.failure}"
        if self.outcome is not RunOutcome.PUBLISHED:
            return self.outcome
        reasons = ", ".join(f"{reason} {count}" for reason, count in self.reasons.items())
        parts = [
            f"published: visits {self.visits}",
            f"caregivers {self.caregivers}",
            f"unassigned {self.unassigned}" + (f" ({reasons})" if reasons else ""),
            f"rejected rows {self.rejected_rows}" if self.rejected_rows else "",
            f"warnings: {' '.join(self.warnings)}" if self.warnings else "",
        ]
        return ", ".join(filter(None, parts))


def _now() -> dt.datetime:
    return dt.datetime.now(dt.UTC).replace(microsecond=0)
