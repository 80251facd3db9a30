import json
import math

import pytest
from typer.testing import CliRunner

from hhc_planner import InvalidPlanError, Solution
from jobs.cli import app
from tests.support import run_cli

HEADER = """TINY
VEHICLE
NUMBER CAPACITY
2 10
CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 200 0
1 3 4 4 60 90 8
2 1 1 4 10 50 7
"""
TOUR = math.sqrt(2) + math.sqrt(13) + 5


@pytest.fixture
def instance(tmp_path):
    """Its third customer cannot be reached in time."""
    path = tmp_path / "tiny.txt"
    path.write_text(HEADER + "3 30 40 1 0 49 5\n")
    return path


def solve(*args):
    return CliRunner().invoke(app, ["solve", "--iterations=200", "--workers=1", *map(str, args)])


@pytest.mark.parametrize("algorithm", ["tabu", "paper"])
@pytest.mark.parametrize(
    ("objective", "value"), [("completion", 73), ("last-visit", 68), ("travel", TOUR)]
)
def test_prints_json(instance, algorithm, objective, value):
    flags = ["--algorithm", algorithm, "--objective", objective]
    result = solve(instance, "--customers=2", "--json", *flags)
    assert result.exit_code == 0
    printed = json.loads(result.stdout)
    assert printed.pop("seconds") >= 0
    assert printed == {
        "objective": objective,
        "value": pytest.approx(value),
        "vehicles": 1,
        "travel": pytest.approx(TOUR),
        "routes": [[2, 1]],
        "unassigned": [],
    }


@pytest.mark.long
def test_exact_adds_its_bound_and_proof(instance):
    result = solve(instance, "--algorithm=exact", "--json")
    printed = json.loads(result.stdout)
    assert (printed["bound"], printed["proved_optimal"]) == (pytest.approx(73), True)
    assert (printed["unassigned"], result.exit_code) == ([3], 3)


def test_an_unassigned_customer_is_shown_and_needs_attention(instance):
    result = solve(instance)
    assert result.exit_code == 3
    assert "Route #1: 2 1\nUnassigned: 3 (window_unreachable)\n" in result.stdout
    assert "Value: 73.00" in result.stdout


def test_a_solution_that_the_checker_refuses_is_not_printed(instance, monkeypatch):
    late = Solution(routes=((0, 1), ()))
    monkeypatch.setattr("jobs.commands.solve.run_solver", lambda *_: late)
    result = solve(instance, "--customers=2")
    assert isinstance(result.exception, InvalidPlanError)
    assert result.stdout == ""


@pytest.mark.long
def test_a_bad_file_gets_a_message_and_exit_2(instance):
    instance.write_text(HEADER + "3 30 40\n")
    result = run_cli("solve", instance)
    assert (result.returncode, result.stdout) == (2, "")
    assert "tiny.txt: line 10" in result.stderr
    assert "Traceback" not in result.stderr
