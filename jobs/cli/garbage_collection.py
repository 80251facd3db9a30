"""Making the garbage collector run less often while someone waits for a command."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@contextmanager
def few_collections() -> Iterator[None]:
    """Raise the collector's threshold for a while.

    Planning imports hundreds of thousands of objects, none of which becomes garbage, and each
    collection would walk through them all.
    """
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
