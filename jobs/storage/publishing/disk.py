"""File operations that differ between systems."""

import ctypes
import errno
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

RETRY_PAUSES_S = (0.1, 0.2, 0.5, 1, 2, 2, 4)
_AT_FDCWD = -100
_RENAME_EXCHANGE = 2  # macOS's RENAME_SWAP has the same value


def exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step. False, with nothing changed, where that cannot be done."""
    if sys.platform == "win32":
        return False
    libc = ctypes.CDLL(None)
    one, other = os.fsencode(first), os.fsencode(second)
    if hasattr(libc, "renameat2"):
        return bool(libc.renameat2(_AT_FDCWD, one, _AT_FDCWD, other, _RENAME_EXCHANGE) == 0)
    if hasattr(libc, "renamex_np"):
        return bool(libc.renamex_np(one, other, _RENAME_EXCHANGE) == 0)
    return False


def is_in_use(error: OSError) -> bool:
    """Whether the error is how Windows, or a Windows share, refuses to move an open file."""
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def rename_patiently(source: Path, target: Path) -> None:
    """Rename, outwaiting a virus scanner or a sync client that has a file open."""
    for pause_s in RETRY_PAUSES_S:
        try:
            source.rename(target)
        except OSError as error:
            if not is_in_use(error):
                raise
            time.sleep(pause_s)
        else:
            return
    source.rename(target)


def replace_file(path: Path, content: bytes, scratch: Path) -> None:
    """Write a file whole or not at all, by way of a folder on the same disk."""
    path.parent.mkdir(exist_ok=True)
    draft = scratch / path.name
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
    flush_folder(path.parent)


def flush_tree(folder: Path) -> None:
    """Put a folder's contents on the disk, so that a power cut cannot leave its files empty."""
    for path in folder.rglob("*"):
        if path.is_dir():
            flush_folder(path)
        else:
            with path.open("rb+") as file:  # Windows flushes only what is open for writing
                os.fsync(file.fileno())
    flush_folder(folder)


def flush_folder(folder: Path) -> None:
    """Put a folder's list of names on the disk. Windows and some shares have no way to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
