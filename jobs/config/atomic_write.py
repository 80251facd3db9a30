"""Replacing a small file so that a reader, or a power cut, finds the old one or the new."""

import errno
import os
import secrets
import shutil
import time
from pathlib import Path

# Windows refuses to replace a file in the moment that another thread or program reads it.
_RETRY_PAUSES_S = (0.05, 0.1, 0.3, 1)


def write_atomically(path: Path, content: bytes) -> None:
    """Replace the file, or the one that it links to.

    It keeps its permissions, since it may hold passwords.
    """
    path = path.resolve()
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with draft.open("xb") as file:
            if path.exists():
                shutil.copymode(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        for pause_s in _RETRY_PAUSES_S:
            try:
                draft.replace(path)
                return
            except PermissionError:
                time.sleep(pause_s)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
