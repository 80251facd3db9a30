"""Progress and warnings, on stderr. Users' text is never read as markup."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

_stderr = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)


class Listener:
    """Collects progress and warnings for a page to show, in place of the terminal.

    The warnings may quote patients' rows, so they must not reach a log.
    """

    def __init__(self) -> None:
        self.share = 0.0  # how much of the present step is done
        self.delay = ""  # why that step has not begun
        self.warnings: list[str] = []

    def note_progress(self, share: float, _remark: str = "") -> None:
        self.share, self.delay = share, ""


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send this thread's progress and warnings to the listener. Only `fail` still prints."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def say(message: str) -> None:
    if not _listener.get():
        _stderr.print(message)


def explain_delay(message: str) -> None:
    """Say why work has not begun. A page shows this until there is progress."""
    if listener := _listener.get():
        listener.delay = message
    else:
        _stderr.print(message)


def warn(message: str) -> None:
    if listener := _listener.get():
        listener.warnings.append(message)
    else:
        _stderr.print(f"Warning: {message}", style="yellow")


def fail(message: str) -> None:
    _stderr.print(f"Error: {message}", style="red")


@contextmanager
def working(title: str) -> Iterator[Callable[[float, str], None]]:
    """Show that work is going on. The yielded function takes the share done and a remark.

    A terminal gets a bar; a log gets the title and a line for each quarter.
    """
    if listener := _listener.get():
        listener.note_progress(0)
        yield listener.note_progress
        return
    if not _stderr.is_terminal:
        say(f"{title}...")
        quarters_said = 0

        def log(share: float, remark: str) -> None:
            nonlocal quarters_said
            if quarters_said < int(share * 4) < 4:
                quarters_said = int(share * 4)
                say(f"{title}: {share:.0%} {remark}".rstrip())

        yield log
        return
    label = TextColumn("{task.description}", markup=False)
    with Progress(label, BarColumn(), TimeElapsedColumn(), console=_stderr, transient=True) as bar:
        task = bar.add_task(title, total=None)
        yield lambda share, remark: bar.update(
            task, total=1, completed=share, description=f"{title} {remark}"
        )
