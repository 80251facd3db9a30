"""Keeps Numba's compiling, and its loading of compiled code, off the search's clock.

An entry point is a compiled function that Python calls.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from .budget import Budget


class _Announcer(event.Listener):  # type: ignore[misc]
    """Tells the search's caller, once, that compiling has begun."""

    def __init__(self, budget: Budget) -> None:
        self._unannounced = [budget]

    def on_start(self, _: object) -> None:
        if self._unannounced:
            self._unannounced.pop().announce_compiling()

    def on_end(self, _: object) -> None:
        pass


class _ThreadTimer(event.TimingListener):  # type: ignore[misc]
    """Times the events of the thread that made it.

    Numba tells a listener of every thread's events. Its own timer then loses count when another
    thread, such as the desk's warm-up, ends what it began before the timer was there.
    """

    def __init__(self) -> None:
        super().__init__()
        self._thread = threading.current_thread()

    def notify(self, happening: object) -> None:
        if threading.current_thread() is self._thread:
            super().notify(happening)


@contextmanager
def compiling_excused(budget: Budget) -> Iterator[None]:
    """Stop the clock while this thread compiles, loads compiled code or waits for the compiler.

    Wrap the first call of each entry point in this.
    """
    timer = _ThreadTimer()
    with (
        event.install_listener("numba:compile", _Announcer(budget)),
        event.install_listener("numba:compiler_lock", timer),
    ):
        yield
    if timer.done:
        budget.excuse(timer.duration)
