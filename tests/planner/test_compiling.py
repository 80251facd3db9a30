"""A search's clock stops while the compiler holds it up, and any release of Numba will do."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import Mock

import pytest
from numba.core.compiler_lock import global_compiler_lock

from hhc_planner._solvers.compiling import compiling_excused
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


def printed_with_a_later_numba(script, folder):
    (folder / "script.py").write_text(LATER_NUMBA + script + WITHOUT_LINKING)
    places = {"NUMBA_CACHE_DIR": str(folder), "PYTHONPATH": str(Path(__file__).parents[2])}
    result = run_python(folder / "script.py", env=places, timeout=3600)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


def test_kernels_reach_a_list_of_tuples_with_a_later_numba(tmp_path):
    script = """
import numpy as np
from hhc_planner._solvers.jit import entry_point, inline, kernel, record
from hhc_planner._solvers.periodic.tuple_list import TupleList

@inline
def double(number):
    return 2 * number

@kernel
def count(item):
    item[1].total += double(item[0][-1])

items = TupleList([(np.arange(size), record(total=1)) for size in (3, 5)])
entry_point(lambda items: count(items[1]))(items)
print(items[0][1].total, items[1][1].total)
"""
    assert printed_with_a_later_numba(script, tmp_path) == "1 9"


@pytest.mark.long
def test_both_searches_are_compiled_with_a_later_numba(tmp_path):
    script = """
from hhc_planner._solvers import solve, solve_periodic
from tests.planner.by_hand import caregiver, day, visit

problem = day([visit("A", "10:00-11:00"), visit("B", "08:00-09:00")], [caregiver("C")])
print(solve(problem, iterations=50).routes, solve_periodic([problem], []).days[0].routes)
"""
    assert printed_with_a_later_numba(script, tmp_path) == "((1, 0),) ((1, 0),)"
