"""Calling a function in a process of its own, which may hang or crash without harm."""

import ctypes
import faulthandler
import multiprocessing
import os
import signal
import struct
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import TypeVar

from jobs.storage.history import Cause, Failure

Result = TypeVar("Result")

_POLL_S = 0.2
_EXIT_WAIT_S = 5
_BACKSTOP_S = 60
# This is a 64-bit JOBOBJECT_EXTENDED_LIMIT_INFORMATION that sets only KILL_ON_JOB_CLOSE.
_JOB_LIMITS, _JOB_LIMITS_CLASS = struct.pack("16xI124x", 0x2000), 9


def call_in_child(
    function: Callable[[], Result], deadline_s: float, stop: threading.Event
) -> Result | Failure:
    """The function's result, or why there is none. The function must be picklable."""
    # A forked child would inherit the locks that other threads hold.
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_child_main, args=(function, sender.send, deadline_s))
    # This is wall time, so that a run that slept with the machine does not go on hours later.
    deadline = time.time() + deadline_s
    with receiver:
        with sender:
            process.start()
        try:
            while not receiver.poll(_POLL_S) and process.is_alive():
                if stop.is_set():
                    return Failure(Cause.INTERRUPTED)
                if time.time() > deadline:
                    return Failure(Cause.DEADLINE)
            with suppress(EOFError, OSError):
                if receiver.poll():
                    result: Result = receiver.recv()
                    return result
            process.join(_EXIT_WAIT_S)
            if stop.is_set():
                return Failure(Cause.INTERRUPTED)
            return Failure(Cause.CRASHED, f"exit code {process.exitcode}")
        finally:
            _kill(process)


def _kill(process: BaseProcess) -> None:
    if sys.platform != "win32" and process.pid:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)  # with any process that it started
    process.kill()
    process.join(_EXIT_WAIT_S)


def _child_main(
    function: Callable[[], object], send: Callable[[object], None], deadline_s: float
) -> None:
    """The child's entry point. It silences the child, and makes sure that it ends."""
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on
        _take_descendants_along()
    else:
        os.setsid()
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    if not os.isatty(2):  # a journal or a mail from cron must not get warnings that quote cells
        os.dup2(nowhere, 2)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # This ends the child even if compiled code keeps that thread from running.
    faulthandler.dump_traceback_later(deadline_s + _BACKSTOP_S, exit=True, file=nowhere)
    send(function())


def _exit_with_parent() -> None:
    """Wait for the parent to end, and then end this process and all that it started."""
    if parent := multiprocessing.parent_process():
        parent.join()
        if sys.platform != "win32":
            os.killpg(0, signal.SIGKILL)
        os._exit(1)


def _take_descendants_along() -> None:
    """On Windows, make the processes that this one starts end with it.

    Windows has no process groups to kill, but it ends a job object when its last handle closes.
    """
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        kernel.SetInformationJobObject(job, _JOB_LIMITS_CLASS, _JOB_LIMITS, len(_JOB_LIMITS))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(kernel.GetCurrentProcess()))
