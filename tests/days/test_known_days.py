"""The small projects in cases/, each of which has one right answer."""

import json
import shutil
from pathlib import Path

import pytest

from jobs.commands import plan, replan
from jobs.messages.errors import Exit
from jobs.planning.requests import Requests
from jobs.planning.solving import SolverFlags
from tests.days.centre import FLAGS, MONDAY


@pytest.fixture
def planned(tmp_path):
    def planned(case, flags=FLAGS):
        shutil.copytree(Path(__file__).parent / "cases" / case, tmp_path, dirs_exist_ok=True)
        assert plan.run(tmp_path / "config.toml", MONDAY, None, flags, None) == Exit.DONE
        return only_route(tmp_path)

    return planned


def only_route(folder):
    """The start of each visit, in order, and the return."""
    (route,) = json.loads((folder / f"plans/{MONDAY}/plan.json").read_bytes())["routes"]
    return {s["visit_id"]: s["start"][11:19] for s in route["stops"]}, route["return"][11:19]


def test_visits_that_can_be_reached_only_through_each_other(planned):
    starts, back = planned("nonmetric-chain")
    assert ([*starts], back) == (["A", "B", "C"], "09:50:00")


def test_a_day_that_fits_by_the_true_clock_though_not_at_the_worst_traffic(planned):
    starts, back = planned("traffic-day-full")
    assert (len(starts), back) == (9, "16:17:49")


@pytest.mark.long
def test_exact_leaves_out_no_visit_for_pricing_legs_at_the_worst_traffic(planned):
    starts, _ = planned("traffic-day-full", SolverFlags(algorithm="exact", time_limit=0.5))
    assert len(starts) == 9


def test_a_shift_that_ends_at_midnight(planned):
    assert planned("shift-ends-midnight")[0]["D"] == "20:00:00"


def test_a_new_visit_goes_where_it_retimes_nobody(planned, tmp_path):
    before, _ = planned("replan-retimes-everyone")
    shutil.copy(tmp_path / "patients-after.csv", tmp_path / "patients.csv")
    replan.run(tmp_path / "config.toml", MONDAY, None, None, Requests(), FLAGS, False)
    assert only_route(tmp_path) == (before | {"NEW": "12:45:00"}, "13:25:00")
