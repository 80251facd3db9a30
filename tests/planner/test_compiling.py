"""A search's clock stops while the compiler holds it up, and any release of Numba will do."""

import gc
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from numba.core.compiler_lock import global_compiler_lock

from hhc_planner._solvers.compiling import compiling_excused
from hhc_planner._solvers.jit import entry_point
from hhc_planner._solvers.structs import Struct
from tests.support import run_python

# A release that linking.py was not tested on, so that the search must be compiled without it.
LATER_NUMBA = "import sys, numba; numba.__version__ = '99.0.0'\n"
WITHOUT_LINKING = "assert 'hhc_planner._solvers.linking' not in sys.modules\n"


def test_the_wait_for_another_threads_compiling_is_excused():
    budget = Mock()
    with ThreadPoolExecutor(1) as warm_up:
        # Compiling one function compiles those that it calls, so the lock is held several times.
        for _ in range(2):
            warm_up.submit(global_compiler_lock.acquire).result()
        with compiling_excused(budget):
            warm_up.submit(global_compiler_lock.release).result()
            warm_up.submit(global_compiler_lock.release)
            with global_compiler_lock:
                pass
    budget.excuse.assert_called_once()


def test_compiling_that_holds_nothing_up_is_not_excused():
    budget = Mock()
    with compiling_excused(budget), ThreadPoolExecutor(1) as warm_up:
        warm_up.submit(global_compiler_lock(lambda: None)).result()
    budget.excuse.assert_not_called()


@dataclass(frozen=True)
class Table(Struct):
    cells: np.ndarray


def test_a_copy_of_a_struct_points_at_its_own_arrays(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    original = Table(np.zeros(2))
    copied = deepcopy(original)
    copied.cells[1] = 7
    last = entry_point(lambda table: table.cells[-1])
    assert (last(original), last(copied)) == (0, 7)
    assert gc.isenabled()


def test_a_struct_refuses_an_array_that_kernels_would_misread():
    with pytest.raises(TypeError, match="contiguous"):
        Table(np.zeros((2, 2))[:, 0])


def printed_with_a_later_numba(script, folder):
    (folder / "script.py").write_text(LATER_NUMBA + script + WITHOUT_LINKING)
    places = {"NUMBA_CACHE_DIR": str(folder), "PYTHONPATH": str(Path(__file__).parents[2])}
    result = run_python(folder / "script.py", env=places, timeout=3600)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


def test_kernels_reach_the_fields_of_structs_with_a_later_numba(tmp_path):
    script = """
from dataclasses import dataclass
import numpy as np
from hhc_planner._solvers.jit import entry_point, inline, kernel, record
from hhc_planner._solvers.structs import Struct

@dataclass(frozen=True)
class Day(Struct):
    table: object
    sums: object
    factor: float

@dataclass(frozen=True)
class Week(Struct):
    days: tuple

@inline
def double(number):
    return 2 * number

@kernel
def count(day):
    day.sums.total += day.factor * double(day.table[-1][1])

week = Week(tuple(Day(np.arange(3 * n).reshape(n, 3), record(total=1), 0.5) for n in (2, 4)))
entry_point(lambda week: count(week.days[1]))(week)
print(*(day.sums.total for day in week.days))
"""
    assert printed_with_a_later_numba(script, tmp_path) == "1 11"


@pytest.mark.long
def test_both_searches_are_compiled_with_a_later_numba(tmp_path):
    script = """
from hhc_planner._solvers import solve, solve_periodic
from tests.planner.by_hand import caregiver, day, visit

problem = day([visit("A", "10:00-11:00"), visit("B", "08:00-09:00")], [caregiver("C")])
print(solve(problem, iterations=50).routes, solve_periodic([problem], []).days[0].routes)
"""
    assert printed_with_a_later_numba(script, tmp_path) == "((1, 0),) ((1, 0),)"
