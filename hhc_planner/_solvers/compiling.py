"""Keeps Numba's compiling, and its loading of compiled code, off the search's clock."""

from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from .budget import Budget


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, budget: Budget) -> None:
        self._unannounced = [budget]

    def on_start(self, _: object) -> None:
        if self._unannounced:
            self._unannounced.pop().announce_compiling()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def compiling_excused(budget: Budget) -> Iterator[None]:
    """Wrap the first call of each entry point in this."""
    with (
        event.install_listener("numba:compile", _Announcer(budget)),
        event.install_timer("numba:compiler_lock", budget.excuse),
    ):
        yield
