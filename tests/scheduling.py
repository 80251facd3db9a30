"""A pytest plugin that keeps every core busy in a whole run.

One worker compiles the search for the first file, while the others take the tests that need none.
The slow folders come next, so that the workers end together.
"""

import gc
from functools import cache

import pytest
from filelock import FileLock

FIRST = "tests/planner/test_tabu_against_brute_force.py"
WITHOUT_SEARCH = (
    "tests/backup/",
    "tests/exports/",
    "tests/messages/",
    "tests/orders/test_accounts.py",
    "tests/orders/test_many_nights.py",
    "tests/planner/test_exact.py",
    "tests/planner/test_imports.py",
    "tests/roads/",
    "tests/tables/",
)
EXCEPT = (
    "tests/roads/test_vehicles.py",
    "tests/tables/test_citizen_ids.py",
    "tests/tables/test_commands.py",
    "tests/tables/test_read_back.py",
)
SLOW = (
    "tests/desk/",
    "tests/phones/",
    "tests/ledger/",
    "tests/nightly/",
    "tests/orders/",
    "tests/days/",
    "tests/docs/",
)


def pytest_itemcollected(item):
    if item.get_closest_marker("long_after_the_first") and any(item.callspec.indices.values()):
        item.add_marker("long")


def pytest_collection_modifyitems(config, items):
    if is_whole_run(config):
        items.sort(key=turn)
        gc.freeze()  # the libraries and the collected tests never become garbage
        gc.set_threshold(10_000)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if is_whole_run(item.config) and needs_search(item):
        compile_search(item.config.rootpath / ".pytest_cache" / "compiling.lock")


def is_whole_run(config):
    return config.args_source is config.ArgsSource.TESTPATHS


def needs_search(item):
    return item.nodeid.startswith(EXCEPT) or not item.nodeid.startswith(WITHOUT_SEARCH)


def turn(item):
    name = item.nodeid
    return not name.startswith(FIRST), needs_search(item), not name.startswith((*EXCEPT, *SLOW))


@cache
def compile_search(lock_file):
    """Whoever comes second waits, and then loads the first one's work from the disk."""
    from hhc_planner import solve
    from hhc_planner._solvers import solve_periodic
    from tests.planner.by_hand import caregiver, day, visit

    problem = day([visit("V")], [caregiver("C")])
    with FileLock(lock_file):
        solve(problem, iterations=1)
        solve(problem, "paper", iterations=1)
        solve_periodic([problem], [], iterations=1)
