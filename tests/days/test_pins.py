import re

import pytest

from hhc_planner import InputError
from tests.days.centre import Centre, at_s, bookings, carers, codes, reasons, stops, warning

pytestmark = pytest.mark.usefixtures("without_exports")


@pytest.fixture
def centre(tmp_path):
    centre = Centre(tmp_path, patients=6)
    centre.row("C1")["skills"] = "insulin"
    centre.row("C3")["shift_end"] = "12:00"
    centre.add("A", earliest="09:00", latest="14:00", skills="insulin")
    centre.add("B", excluded_caregivers="C2")
    centre.add("R", caregiver="C2")
    centre.plan()
    return centre


@pytest.mark.long
def test_a_pin_holds_until_it_is_released(centre):
    centre.replan(assign={"B": ["C3"]})
    after = centre.replan(at_s={"B": at_s("10:17")})
    assert bookings(after)["B"][:2] == ("C3", "10:17")
    assert (
        stops(after)["B", "C3"]["pinned_caregiver"],
        stops(after)["B", "C3"]["pinned_start"],
    ) == (True, True)
    centre.add("urgent", earliest="10:17", latest="10:17", caregiver="C3", priority=1)
    assert list(reasons(centre.replan("08:30"))) == ["urgent"]
    assert reasons(centre.replan("08:31", release=["B"])) == {}


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("visit", "who", "time", "rule"),
    [
        ("A", "C2", None, "C2 lacks the skill: insulin"),
        ("A", None, "15:00", "outside its window, 09:00–14:00"),
        ("B", "C2", None, "C2 is excluded"),
        ("R", "C1", None, "required caregiver is C2"),
        ("B", "C3", "13:00", "C3"),
        ("R", None, "07:00", "07:00 has passed"),
        ("B", "C1", "11:10", "clashes with the pin on A"),
    ],
)
def test_a_pin_that_breaks_a_rule_changes_nothing_and_its_advice_works(
    centre, visit, who, time, rule
):
    centre.replan(at_s={"A": at_s("11:00")})
    before = centre.files()
    asked = {"assign": {visit: [who]} if who else {}, "at_s": {visit: at_s(time)} if time else {}}
    with pytest.raises(InputError, match=rule) as refusal:
        centre.replan("07:30", **asked)
    assert centre.files() == before
    who, time = re.search(r"would work with (\w+) at (\d\d:\d\d)", str(refusal.value)).groups()
    after = centre.replan("07:30", assign={visit: [who]}, at_s={visit: at_s(time)})
    assert bookings(after)[visit][:2] == (who, time)


@pytest.mark.long
def test_a_pin_on_one_who_falls_ill_does_not_cost_the_visit(centre):
    centre.replan(assign={"B": ["C3"]}, at_s={"B": at_s("10:00")})
    after = centre.replan(absent=["C3"])
    assert bookings(after)["B"][:2] == ("C1", "10:00")
    assert "release it" in warning(after, "pin_lifted")
    assert codes(centre.replan(release=["B"])) == []


def test_a_made_visit_cannot_be_pinned_until_it_is_recorded_as_missed(centre):
    with pytest.raises(InputError, match="record it as missed"):
        centre.replan("15:00", assign={"B": ["C1"]})
    centre.record("missed", "B")
    assert carers(centre.replan("15:00", assign={"B": ["C1"]}))["B"] == "C1"


def test_both_caregivers_of_a_two_person_visit_can_be_pinned(centre):
    centre.add("lift", staff=2)
    after = centre.replan(assign={"lift": ["C2", "C3"]})
    assert {who for visit, who in stops(after) if visit == "lift"} == {"C2", "C3"}


@pytest.mark.long
def test_a_patient_with_two_visits_must_be_named_by_the_visit(centre):
    centre.add("T", visit_id="T-am", latest="11:00")
    assert carers(centre.replan(assign={"T": ["C2"]}))["T-am"] == "C2"
    centre.add("T", visit_id="T-pm", earliest="15:00")
    with pytest.raises(InputError, match="several visits: T-am, T-pm"):
        centre.replan(assign={"T": ["C1"]})
