import multiprocessing
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import partial

import pytest

from jobs.nightly.child import call_in_child
from jobs.storage.history import Cause, Failure

PARENT = """
import functools, subprocess, sys, threading
from jobs.nightly.child import call_in_child
sleep = "import socket, time; line = socket.create_connection(('127.0.0.1', {})); time.sleep(600)"
sleeper = [sys.executable, "-c", sleep.format(sys.argv[1])]
call_in_child(functools.partial(subprocess.run, sleeper), 600, threading.Event())
"""


@pytest.mark.long
def test_a_crash_is_a_result():
    result = call_in_child(partial(os._exit, 9), 600, threading.Event())
    assert result == Failure(Cause.CRASHED, "exit code 9")


def test_a_hang_ends_at_the_deadline():
    result = call_in_child(partial(time.sleep, 600), 0.3, threading.Event())
    assert result == Failure(Cause.DEADLINE)
    assert multiprocessing.active_children() == []


@pytest.mark.long
def test_no_run_outlives_a_killed_service():
    """The run has started a process of its own, whose connection ends when it does."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(240)
        port = str(listener.getsockname()[1])
        with subprocess.Popen([sys.executable, "-c", PARENT, port]) as parent:
            try:
                line, _ = listener.accept()
            finally:
                parent.kill()
    with line, suppress(ConnectionResetError):
        line.settimeout(30)
        assert line.recv(1) == b""
