"""On a large day, the desk searches only the routes around a visit, and redoes little else."""

import pytest

from hhc_planner._ledger import ledger
from hhc_planner._replanning import nearby
from jobs.config import load_config
from jobs.planning import chances, route_records
from jobs.planning.pipeline import draft_repair
from jobs.planning.requests import Report, Requests
from tests.days.centre import MONDAY, Centre, at, at_s, carers, stops

pytestmark = pytest.mark.usefixtures("without_exports")


@pytest.fixture
def centre(tmp_path, set_clock, monkeypatch):
    """It counts as large, and only one other route as near."""
    for name, value in (("_FEWEST_VISITS", 1), ("_NEAR_ROUTES", 1), ("_IDLE_CAREGIVERS", 1)):
        monkeypatch.setattr(nearby, name, value)
    centre = Centre(tmp_path, patients=24, caregivers=12)
    centre.settings = "[solver]\niterations = 300\nworkers = 1\n"
    for person in centre.caregivers:
        person["max_visits"] = 3
    centre.row("P1")["staff"], centre.row("P2")["after"] = 2, "P3"
    centre.row("P2").update(earliest="08:00", latest="15:00")
    return centre


def test_a_move_into_a_full_route_keeps_every_rule_and_searches_few_routes(
    centre, open_desk, monkeypatch
):
    def part_of(problem, routes, visits):
        searched.append(len(routes))
        return real(problem, routes, visits)

    real, searched = nearby._part_of, []
    monkeypatch.setattr(nearby, "_part_of", part_of)
    before, desk = carers(centre.plan()), open_desk()
    visit_id = next(visit_id for visit_id, who in before.items() if who != before["P2"])
    desk.change("preview/move", visit=visit_id, caregiver=before[visit_id], to=before["P2"])
    record = centre.published()  # which audits it
    assert (visit_id, before["P2"]) in stops(record)
    assert (carers(record).keys(), record["unassigned"]) == (before.keys(), [])
    assert 0 < max(searched) < 10


def test_an_edit_to_a_route_further_off_is_repaired_too(centre, open_desk):
    before = carers(centre.plan())
    for row in centre.patients[4:]:
        row["excluded_caregivers"] = before[row["patient_id"]]
    open_desk().change("preview/move", visit="P4", to=before["P4"])
    after = carers(centre.published())
    assert [n for n in range(5, 25) if after.get(f"P{n}") in (None, before[f"P{n}"])] == []


@pytest.mark.long
def test_what_is_kept_from_the_last_preview_changes_nothing_in_the_next(centre):
    def preview(time="07:00", **asked):
        def drafted():
            with at(time):
                config = load_config(centre.write())
                return draft_repair(config, MONDAY, None, Requests(**asked)).plan.model_dump()

        after_the_last = drafted()
        for kept in (chances._last_groups, route_records._last_records, ledger._recent_accounts):
            kept.clear()
        assert after_the_last == drafted()

    centre.add("P4", visit_id="again", earliest="14:00", latest="15:00")
    booked = carers(centre.plan())
    preview()
    preview(assign={"P5": [booked["P5"]]})
    preview(at_s={"P3": at_s(centre.row("P3")["earliest"].zfill(5)) + 3600})
    centre.row("P6")["notes"], centre.row("P7")["duration_min"] = "4 units", 35
    preview()
    centre.settings += "[rules]\ncare_spread = 0.5\n"
    preview()
    preview("11:00", late_s={booked["P3"]: 1800})
    reports = [Report(visit="P8", outcome="done"), Report(visit="P9", outcome="missed")]
    preview("11:00", reports=reports)
