"""The history of runs: what ran, when, on which inputs, and how it ended.

It holds ids, codes and counts, and never users' text. Work that is done inside `recording` becomes
a `Run`, which `RunHistory` keeps in SQLite and gives back to `status` and the nightly job. Begin
with `run`.
"""

from .causes import Cause, Failure, describe_failure
from .fingerprints import fingerprints
from .recorder import RunRecorder, recording
from .run import Run, RunOutcome
from .store import RunHistory

__all__ = [
    "Cause",
    "Failure",
    "Run",
    "RunHistory",
    "RunOutcome",
    "RunRecorder",
    "describe_failure",
    "fingerprints",
    "recording",
]
