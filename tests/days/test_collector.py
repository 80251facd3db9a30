"""Short commands spend little on collecting garbage, and leave the collector as it was."""

import gc
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from jobs.cli import app


@pytest.mark.parametrize("command", ["plan", "replan"])
def test_planning_is_not_interrupted_by_collections(monkeypatch, command):
    collections = []

    def run(*_):
        gc.collect(0)
        before = gc.get_stats()[0]["collections"]
        kept = [[] for _ in range(20_000)]
        collections.append(gc.get_stats()[0]["collections"] - before)
        return len(kept) % 2

    monkeypatch.setattr(f"jobs.commands.{command}.run", run)
    usual = gc.get_threshold()
    assert CliRunner().invoke(app, [command, "--date", "2026-12-21"]).exit_code == 0
    assert (collections, gc.get_threshold()) == ([0], usual)


def test_nothing_is_left_to_collect_on_the_way_out():
    code = (
        "import atexit, gc, jobs.cli\n"
        "atexit.register(lambda: print('frozen:', gc.get_freeze_count() > 10_000))\n"
        "jobs.cli.main()"
    )
    assert "frozen: True" in subprocess.check_output(
        [sys.executable, "-c", code, "--help"], text=True
    )
