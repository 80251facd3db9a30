"""When to try again what has failed."""

import time
from dataclasses import dataclass

FIRST_WAIT_S = 60
LONGEST_WAIT_S = 30 * 60


@dataclass
class Backoff:
    """The wait after a failure. It doubles up to a limit, and ends when the inputs change."""

    _inputs: object = None
    _failed_at: float = 0
    _wait_s: float = 0

    def allows(self, inputs: object = None) -> bool:
        """Whether to try now. `inputs` is any value that stands for what is being tried."""
        waited_s = time.time() - self._failed_at  # negative if the clock was set back
        return inputs != self._inputs or not 0 <= waited_s < self._wait_s

    def note_failure(self, inputs: object = None) -> None:
        doubled_s = 2 * self._wait_s if inputs == self._inputs else 0
        self._wait_s = min(max(doubled_s, FIRST_WAIT_S), LONGEST_WAIT_S)
        self._inputs, self._failed_at = inputs, time.time()
