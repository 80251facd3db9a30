"""What imports what, beyond the contracts that import-linter holds."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SLOW_TO_LOAD = {"geopandas", "networkx", "numba", "osmnx", "pandas", "scipy"}


def modules_imported_by(path):
    package = ".".join(path.parent.parts)
    for node in ast.walk(ast.parse((ROOT / path).read_bytes())):
        if isinstance(node, ast.ImportFrom):
            yield resolve_name("." * node.level + (node.module or ""), package)


def test_the_packages_of_hhc_planner_enter_each_other_through_their_init():
    paths = [path.relative_to(ROOT) for path in (ROOT / "hhc_planner").rglob("*.py")]
    reaching_in = [
        f"{path} imports {module}"
        for path in paths
        for module in modules_imported_by(path)
        if module.startswith("hhc_planner.") and module.count(".") > 1
        if module.split(".")[1] != path.parts[1]
    ]
    assert reaching_in == []


@pytest.mark.parametrize(
    ("modules", "unwanted"),
    [
        ("jobs.cli", {*SLOW_TO_LOAD, "hhc_planner", "numpy", "pydantic"}),
        ("hhc_planner", {*SLOW_TO_LOAD, "pydantic"}),
        ("jobs.commands.backup, jobs.commands.record, jobs.commands.status", SLOW_TO_LOAD),
    ],
)
def test_what_must_start_quickly_loads_no_slow_library(modules, unwanted):
    program = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert unwanted.isdisjoint(loaded.split())
