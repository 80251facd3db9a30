"""Helpers for tests of every package."""

import os
import subprocess
import sys

import pytest


def require(present, reason):
    """Skip where something optional is absent, except in CI, which must have everything."""
    if present:
        return
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def run_cli(*args, cwd=None, env=None, timeout=240):
    """Run hhc-planner in a process of its own, as a user would."""
    return subprocess.run(
        [sys.executable, "-m", "jobs", *map(str, args)],
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        encoding="utf-8",
        timeout=timeout,
        check=False,
    )
