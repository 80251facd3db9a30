import json
import math
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from hhc_planner import InputError, InvalidPlanError, Solution
from jobs.cli import app
from jobs.commands import solve as command
from jobs.messages.errors import Exit

# Customer 1 must go on day 1 and customer 3 on day 3. Each of 2 and 4 lives beyond one of them.
TINY = """1 2 4 3
0 10
0 10
100 10
0 0 0 0 0 0 0
1 10 0 1 5 1 1 4
2 12 0 1 5 1 3 1 2 4
3 0 20 1 5 1 1 1
4 0 23 1 5 1 3 1 2 4
"""


@pytest.fixture
def instance(tmp_path):
    def write(text=TINY):
        (tmp_path / "no-suffix").write_text(text)
        return tmp_path / "no-suffix"

    return write


def solve(*args):
    return CliRunner().invoke(app, ["solve", "--iterations=500", *map(str, args)])


def test_prints_each_days_routes(instance):
    result = solve(instance(), "--json")
    answer = json.loads(result.stdout)
    assert [[sorted(route) for route in day] for day in answer["days"]] == [[[1, 2]], [], [[3, 4]]]
    assert (answer["objective"], answer["value"], result.exit_code) == ("travel", 70, 0)
    assert "Day 2\nDay 3\nRoute #1: " in solve(instance()).stdout
    assert json.loads(solve(instance(), "--json", "--customers=1").stdout)["value"] == 20


def test_the_longest_route_counts_service_and_a_customer_who_does_not_fit_is_listed(instance):
    result = solve(instance(TINY.replace("100 10", "40.5 10")), "--json")
    assert json.loads(result.stdout)["unassigned"] == [3]
    assert result.exit_code == Exit.ATTENTION


def test_a_solution_that_drops_a_customer_is_refused(instance, monkeypatch):
    search = command.solve_periodic

    def forgetful(*args, **options):
        solution = search(*args, **options)
        return replace(solution, days=(Solution(routes=((), ())), *solution.days[1:]))

    monkeypatch.setattr(command, "solve_periodic", forgetful)
    error = solve(instance()).exception
    assert isinstance(error, InvalidPlanError)
    assert "customer 1 are none of its patterns" in str(error)


def test_other_algorithms_are_refused(instance):
    assert "does not choose days" in str(solve(instance(), "--algorithm=paper").exception)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 2 4 3", "2 2 4 3", "type 2"),
        ("1 2 4 3", "1 0 4 3", "at least 1 vehicle"),
        ("1 2 4 3", "1 2 5 3", "it must have 10"),
        ("100 10", "100", "line 4 must hold two numbers"),
        ("1 10 0", "1 ten 0", "line 6 must hold only finite numbers"),
        ("1 10 0 1", "1 10 0 -1", "line 6 must hold the number"),
        ("5 1 1 4", "5 1 2 4", "line 6 must hold the number"),
        ("5 1 1 4", "5 1 1 8", "line 6: pattern 8"),
        ("5 1 1 4", "5 1 1 5", "line 6: pattern 5"),
        ("3 0 20", "7 0 20", "line 8 is numbered 7"),
    ],
)
def test_a_bad_file_is_refused_by_line(instance, old, new, message):
    error = solve(instance(TINY.replace(old, new))).exception
    assert isinstance(error, InputError)
    assert message in str(error)


def test_a_published_file_by_its_own_rules(shared_data):
    path = shared_data / "periodic" / "pr01.txt"
    days = json.loads(solve(path, "--json", "--iterations=5000").stdout)["days"]
    rows = [[float(cell) for cell in line.split()] for line in path.read_text().splitlines()]
    nodes, distance, bits = rows[5:], 0, [0] * 49
    for number, (routes, (longest, capacity)) in enumerate(zip(days, rows[1:5], strict=True)):
        assert len(routes) <= 2
        for route in routes:
            legs = zip([0, *route], [*route, 0], strict=True)
            length = sum(math.dist(nodes[a][1:3], nodes[b][1:3]) for a, b in legs)
            assert length + sum(nodes[customer][3] for customer in route) <= longest
            assert sum(nodes[customer][4] for customer in route) <= capacity
            distance += length
            for customer in route:
                bits[customer] += 8 >> number
    assert all(bits[customer] in nodes[customer][7:] for customer in range(1, 49))
    assert distance < 1.03 * 2209.02
