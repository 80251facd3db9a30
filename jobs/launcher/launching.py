"""Starting the desk once, however often it is clicked, and watching over it."""

import multiprocessing
import signal
import socket
import sys
import time
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import TextIO
from urllib.parse import urlsplit

from filelock import Timeout

from .crash import show_crash
from .desk_process import run_desk
from .files import LauncherFiles, last_centre

_LOOK_EVERY_S = 0.2
_PATIENCE_S = 300  # A virus scanner reads every library at the first start.
_STOPPING_S = 20
_ENDED_BY_WINDOWS = 0x40010004  # This is a process's exit code when its user signs out.


def open_desk(config: Path | None, opens_browser: bool) -> bool:
    """Show the desk, and start it if it is not running. Returns False if it crashed.

    The launcher that starts the desk returns only when the desk has ended.
    """
    # The shortcut and the last centre's own file are two ways to one desk.
    last = last_centre()
    if last and config in (None, last) and _is_running(other := None if config else last):
        config = other
    files = LauncherFiles(config)
    lock, deadline = files.lock(), time.monotonic() + _PATIENCE_S
    while time.monotonic() < deadline:
        with suppress(Timeout), lock.acquire(timeout=_LOOK_EVERY_S):
            exit_code = _run_and_watch(config, files, opens_browser)
            break
        if address := _address_if_open(files):
            _show(address, opens_browser)
            return True
    else:
        show_crash(files, "no answer")
        return False
    if exit_code:
        show_crash(files, f"exit code {exit_code:{'#x' if exit_code > 255 else 'd'}}")
    return not exit_code


def stop_running_desk(config: Path | None) -> bool:
    """Ask the desk to stop. Returns whether one was running, and has now stopped."""
    if not _is_running(config):
        return False
    files = LauncherFiles(config)
    files.stop_request.touch()
    with suppress(Timeout), files.lock().acquire(timeout=2 * _STOPPING_S):
        return True
    return False


def _is_running(config: Path | None) -> bool:
    with suppress(Timeout), LauncherFiles(config).lock().acquire(timeout=0):
        return False
    return True


def _run_and_watch(config: Path | None, files: LauncherFiles, opens_browser: bool) -> int:
    """Run the desk until it ends. Returns its exit code, or 0 if someone meant it to stop."""
    files.stop_request.unlink(missing_ok=True)
    files.output.write_bytes(b"")
    with suppress(OSError):
        files.log.replace(files.log.with_stem("previous"))
    files.log.write_bytes(b"")
    context = multiprocessing.get_context("spawn")
    its_end, lifeline = context.Pipe(duplex=False)
    desk = context.Process(target=run_desk, args=(config, its_end))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with its_end:
        desk.start()
    exit_code, address = 0, None
    with files.log.open(encoding="utf-8", errors="replace") as log:
        with lifeline, suppress(KeyboardInterrupt):
            while desk.is_alive() and not files.stop_request.exists():
                if not address and (address := files.address()):
                    # Some browsers return only when they are closed.
                    Thread(target=_show, args=(address, opens_browser), daemon=True).start()
                _echo(log)
                desk.join(_LOOK_EVERY_S)
            exit_code = desk.exitcode or 0
        desk.join(_STOPPING_S)
        desk.kill()
        _echo(log)
    return 0 if files.was_told_to_stop() or exit_code == _ENDED_BY_WINDOWS else exit_code


def _address_if_open(files: LauncherFiles) -> str | None:
    """The address of a desk that answers, or None while it is starting or stopping."""
    if (address := files.address()) and not files.was_told_to_stop():
        parts = urlsplit(address)
        # A computer that lost its power leaves the address of a desk that is no more.
        with suppress(OSError), socket.create_connection((parts.hostname, parts.port or 80), 5):
            return address
    return None


def _show(address: str, opens_browser: bool) -> None:
    with suppress(OSError):
        print(address, flush=True)
    if opens_browser:
        webbrowser.open(address)


def _echo(log: TextIO) -> None:
    """Copy what is new in the desk's log to the launcher's terminal, if it has one."""
    if sys.stderr:
        with suppress(OSError):
            print(log.read(), end="", file=sys.stderr, flush=True)
