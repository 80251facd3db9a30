"""Long work, done in a thread of its own while the page asks how far it has come."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from jobs.messages.console import Listener, listening

Answer = dict[str, Any]  # what the page's script is to do: see `follow` in requests.js
Item = TypeVar("Item")


def go_to(path: str, text: str, kind: str = "success") -> Answer:
    """The answer that opens a page with a notice on it. An empty `path` reloads her page."""
    return {"go": path, "notice": {"kind": kind, "text": text}}


class Task(Listener):
    """Work that runs in its own thread, and keeps its progress and warnings for the page."""

    def __init__(self, title: str, work: Callable[[], Answer]) -> None:
        super().__init__()
        self.title = title
        self._work = work
        self._done = threading.Event()
        self._result: Answer | Exception = {}
        # A daemon, since whatever is stored survives being cut short.
        threading.Thread(target=self._run, daemon=True).start()

    @property
    def has_failed(self) -> bool:
        return isinstance(self._result, Exception)

    def answer(self, wait_s: float) -> Answer | None:
        """Wait a little for the result, and return None if the work goes on. Errors are raised."""
        if not self._done.wait(wait_s):
            return None
        if isinstance(self._result, Exception):
            raise self._result
        return self._result

    def _run(self) -> None:
        try:
            with listening(self):
                self._result = self._work()
        except Exception as error:
            self._result = error
        self._done.set()


class Recent(Generic[Item]):
    """The last few items, each under a token that a page can hand back."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._items: OrderedDict[str, Item] = OrderedDict()
        self._lock = threading.Lock()

    def add(self, item: Item) -> str:
        token = secrets.token_hex(8)
        with self._lock:
            self._items[token] = item
            if len(self._items) > self._size:
                self._items.popitem(last=False)
        return token

    def get(self, token: str) -> Item | None:
        return self._items.get(token)

    def take(self, token: str) -> Item | None:
        with self._lock:
            return self._items.pop(token, None)
