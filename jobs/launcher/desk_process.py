"""The launcher's child, which runs `hhc-planner desk` with its output in files."""

import faulthandler
import os
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from .files import LauncherFiles


def run_desk(config: Path | None, lifeline: Connection) -> None:
    """Run the desk until the launcher closes its end of `lifeline`, or dies."""
    files = LauncherFiles(config)
    for number, name, path in ((1, "stdout", files.output), (2, "stderr", files.log)):
        stream = path.open("a", buffering=1, encoding="utf-8")
        os.dup2(stream.fileno(), number)
        setattr(sys, name, stream)
    faulthandler.enable()
    # Wherever a shortcut begins, a config.toml that happens to lie there must not be opened.
    os.chdir(config.parent if config else files.folder)
    threading.Thread(target=_stop_when_cut, args=[lifeline], daemon=True).start()
    flags = ["--nightly", "--after-first-plan", "--no-browser"]
    sys.argv[1:] = ["desk", *flags, *(["--config", str(config)] if config else [])]

    from jobs.cli import main

    main()


def _stop_when_cut(lifeline: Connection) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()

    from jobs.desk.stopping import stop_desk

    stop_desk()
