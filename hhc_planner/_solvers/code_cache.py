"""Keeps compiled code on the disk, so that the search is compiled once on each computer.

This takes the place of Numba's own cache, which has three faults for us. It crashes on a damaged
file. It does not notice a change to a kernel in another file. And it first tries to write beside
the source, which can hang on Windows if the installation is read-only.

jit.py says what kernels and entry points are.
"""

import hashlib
import os
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite  # type: ignore[import-untyped]
import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from platformdirs import user_cache_path

_HERE = Path(__file__).parent
_SUFFIX = ".hhc-code"
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_UNUSED_KEPT_S = 60 * 24 * 3600


class CodeCache(NullCache):  # type: ignore[misc]
    """An entry point's machine code, in one file for each set of argument types.

    A file is named for all that it was made from, and begins with a checksum. One that is damaged
    counts as absent, and a folder that cannot be written costs only time.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._source = _source_digest(Path(function.__code__.co_filename).parent)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        path = self._path(signature, context.codegen())
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        content = stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(content).digest() != stored[:_CHECKSUM_BYTES]:
            return None
        with suppress(OSError):
            os.utime(path)
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # These are addresses in this process.
            return
        content = serialize.dumps(result._reduce())
        path = self._path(signature, result.codegen)
        draft = path.with_suffix(f".{secrets.token_hex(4)}{_SUFFIX}")
        with suppress(OSError):
            path.parent.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.parent.mkdir(exist_ok=True)
            try:
                draft.write_bytes(hashlib.sha256(content).digest() + content)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
            _remove_unused(beside=path)

    def _path(self, signature: Any, codegen: Any) -> Path:
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        origin = self._name, self._source, str(signature), codegen.magic_tuple(), versions
        name = hashlib.sha256(repr(origin).encode()).hexdigest()[:24]
        root = numba.config.CACHE_DIR or user_cache_path("hhc-planner", appauthor=False)
        return Path(root, "compiled", name + _SUFFIX)


@cache
def _source_digest(folder: Path) -> str:
    """A hash of every file in which an entry point in `folder` may find a kernel."""
    folders = dict.fromkeys((_HERE, _HERE / "ruin_recreate", folder))
    paths = (path for each in folders for path in sorted(each.glob("*.py")))
    return hashlib.sha256(b"".join(map(Path.read_bytes, paths))).hexdigest()


def _remove_unused(beside: Path) -> None:
    """Delete code that has long been unused, since each upgrade leaves the last release's behind.

    Ages are counted from the new file, since the disk's clock need not be the program's.
    """
    now_s = beside.stat().st_mtime
    for path in beside.parent.glob(f"*{_SUFFIX}"):
        if now_s - path.stat().st_mtime > _UNUSED_KEPT_S:
            path.unlink()
