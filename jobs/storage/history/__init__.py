"""What ran, when, on which inputs, and how it ended: ids, codes and counts, never users' text."""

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
