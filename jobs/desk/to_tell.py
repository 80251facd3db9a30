"""Who has yet to hear of a day's changes.

A plan knows only how it differs from the revision before. If she makes two changes and then writes
to the caregivers, each must hear of both, so the changes are gathered here until she copies them.
"""

import threading
from itertools import takewhile
from pathlib import Path

from jobs.exports.changes import by_caregiver, team
from jobs.storage.plan_file import ChangeRecord, PlanRecord
from jobs.storage.plans import earlier_revisions


class ToTell:
    def __init__(self) -> None:
        self.told: set[str] = set()
        self._changes: dict[str, dict[str, ChangeRecord]] = {}  # by caregiver, then by visit
        self._revision = 0
        self._lock = threading.Lock()

    def follow(self, plan: PlanRecord, out_dir: Path) -> None:
        """Take in the published revision, and any that commands have made since the last look."""
        with self._lock:
            if 0 < self._revision < plan.revision - 1:
                earlier = earlier_revisions(out_dir, plan.date)
                for unseen in [*takewhile(lambda p: p.revision > self._revision, earlier)][::-1]:
                    self._add(unseen)
            self._add(plan)

    def changes(self) -> dict[str, list[ChangeRecord]]:
        with self._lock:
            return {who: list(changes.values()) for who, changes in self._changes.items()}

    def _add(self, plan: PlanRecord) -> None:
        if plan.revision == self._revision:
            return
        self._revision = plan.revision
        self._changes = {who: own for who, own in self._changes.items() if who not in self.told}
        self.told = set()
        for caregiver_id, changes in by_caregiver(plan.changes).items():
            untold = self._changes.setdefault(caregiver_id, {})
            for change in changes:
                earlier = untold.get(change.visit_id, change)
                untold[change.visit_id] = _combined(earlier, change, caregiver_id)


def _combined(earlier: ChangeRecord, later: ChangeRecord, caregiver_id: str) -> ChangeRecord:
    """From the booking that they know. If the two cancel out, the later is told, to be safe."""
    is_theirs = caregiver_id in (*team(earlier.before), *team(later.after))
    before = earlier.before if is_theirs and earlier.before != later.after else later.before
    edited = list(dict.fromkeys([*earlier.edited, *later.edited]))
    return later.model_copy(update={"before": before, "edited": edited})
