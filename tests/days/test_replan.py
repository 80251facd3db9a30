import pytest

from hhc_planner import InputError
from tests.days.centre import MONDAY, Centre, carers, reasons, seconds, stops, timings

pytestmark = pytest.mark.usefixtures("without_exports")


@pytest.fixture
def centre(tmp_path):
    return Centre(tmp_path, patients=24, caregivers=5)


def begun(record, now):
    past = {key: s for key, s in stops(record).items() if s["start"][11:19] < f"{now}:00"}
    return {key: stop | {"outcome": ""} for key, stop in past.items()}


def busiest(record):
    return max(record["routes"], key=lambda route: len(route["stops"]))


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("now", [None, "09:10", "11:47", "18:00"])
def test_with_nothing_new_nothing_changes(centre, capsys, now):
    centre.caregivers[0] |= {"break_min": 45}
    before = centre.plan()
    assert timings(centre.replan(now)) == timings(before)
    assert "No visit has changed." in capsys.readouterr().out


def test_an_absence_moves_only_that_caregivers_visits(centre, capsys):
    before = centre.plan()
    who = busiest(before)["caregiver_id"]
    after = centre.replan(absent=[who])
    assert who not in carers(after).values()
    assert (after["totals"]["visits"], centre.exit) == (24, 0)
    others = {visit: carer for visit, carer in carers(before).items() if carer != who}
    assert others.items() <= carers(after).items()
    assert f"Moved ({24 - len(others)}):" in capsys.readouterr().out
    assert not (centre.folder / f"plans/{MONDAY}/caregivers/{who}.csv").exists()
    assert list(centre.folder.glob(f"plans/.hhc-planner/revisions/{MONDAY}/*/plan.json"))


def test_an_absence_is_remembered(centre):
    who = busiest(centre.plan())["caregiver_id"]
    centre.replan(absent=[who])
    centre.add("needs-them", caregiver=who)
    assert reasons(centre.replan()) == {"needs-them": "caregiver_off"}


def test_visits_that_an_absent_caregiver_is_taken_to_have_made_are_named(centre):
    before = centre.plan()
    route = busiest(before)
    who, first = route["caregiver_id"], route["stops"][0]
    after = centre.replan("11:00", [who])
    (notice,) = (n for n in after["warnings"] if n["code"] == "absent_visits_kept")
    assert first["visit_id"] in notice["message"]
    after = centre.replan("11:00", [who], since=notice["wording"]["values"]["since"])
    assert who not in carers(after).values()


def test_a_visit_for_a_caregiver_who_is_out_but_absent_says_so(centre):
    who = busiest(centre.plan())["caregiver_id"]
    centre.add("needs-them", caregiver=who)
    assert reasons(centre.replan("11:00", [who]))["needs-them"] == "caregiver_off"


def test_a_cancelled_visit_leaves_everyone_elses_time_alone(centre, capsys):
    before = centre.plan()
    gone = centre.patients.pop(5)["patient_id"]
    after = centre.replan()
    starts = {key: stop["start"] for key, stop in stops(before).items() if key[0] != gone}
    assert {key: stop["start"] for key, stop in stops(after).items()} == starts
    assert f"Cancelled (1):\n  {gone}:" in capsys.readouterr().out


def test_a_new_visit_whose_window_has_passed_is_unassigned(centre):
    centre.plan()
    centre.add("missed", latest="09:00")
    centre.add("urgent")
    after = centre.replan("10:00")
    assert reasons(after) == {"missed": "window_unreachable"}
    assert seconds(stops(after)["urgent", carers(after)["urgent"]]["start"]) > 36_000


def test_deleting_a_made_visits_row_does_not_hide_the_patients_next(tmp_path):
    centre = Centre(tmp_path)
    morning = centre.add("A", earliest="08:30", latest="09:00")
    centre.add("A", earliest="12:00", latest="12:30")
    centre.plan()
    centre.patients.remove(morning)
    centre.add("A", earliest="15:00", latest="15:10")
    after = centre.replan("10:00")
    assert sorted(s["start"][11:16] for s in stops(after).values()) == ["08:30", "12:00", "15:00"]


def test_a_made_visit_that_is_given_a_later_window_is_made_again(tmp_path):
    centre = Centre(tmp_path)
    row = centre.add("A", earliest="08:30", latest="09:00")
    centre.plan()
    row |= {"earliest": "14:00", "latest": "15:00"}
    after = centre.replan("10:00")
    assert sorted(s["start"][11:16] for s in stops(after).values()) == ["08:30", "14:00"]


def test_others_visits_do_move_when_nothing_else_makes_room(tmp_path):
    centre = Centre(tmp_path, caregivers=2)
    centre.caregivers[0]["skills"] = "injection"
    centre.add("wash", earliest="09:00", latest="09:00", preferred_caregiver="C1")
    assert carers(centre.plan()) == {"wash": "C1"}
    centre.add("jab", earliest="09:00", latest="09:00", skills="injection")
    assert carers(centre.replan()) == {"jab": "C1", "wash": "C2"}


def test_bad_requests_say_what_to_do(centre):
    with pytest.raises(InputError, match="hhc-planner plan"):
        centre.replan()
    before = centre.plan()
    with pytest.raises(InputError, match="Did you mean C"):
        centre.replan(absent=["C11"])
    assert centre.published() == before


@pytest.mark.long_after_the_first
@pytest.mark.parametrize("seed", range(5))
def test_a_day_of_phone_calls_keeps_the_past_and_loses_nothing(tmp_path, seed):
    centre = Centre(tmp_path, patients=20, caregivers=6, seed=seed)
    dice = centre.dice
    centre.settings = dice.choice(["", 'traffic = "chiang-mai"\n']) + "[rules]\nbuffer_min = 3"
    for person in centre.caregivers:
        person |= {"break_min": 40, "break_earliest": "11:00", "break_latest": "13:30"}
        person["max_visits"] = 7
    for row in dice.sample(centre.patients, 3):
        row["staff"] = 2
    centre.add("P1")
    for number, row in enumerate(centre.patients):
        row["visit_id"] = f"V{number}"
    before = centre.plan()
    for hour in sorted(dice.sample(range(8, 15), 3)):
        now = f"{hour:02}:{dice.randrange(60):02}"
        centre.patients.pop(dice.randrange(len(centre.patients)))
        centre.add(f"N{hour}", visit_id=f"N{hour}")
        away = dice.sample(centre.caregivers, dice.randint(0, 1))
        after = centre.replan(now, [person["caregiver_id"] for person in away])
        assert begun(after, now) == begun(before, now)
        made = {visit for visit, _ in begun(before, now)}
        assert {*carers(after), *reasons(after)} == made | {r["visit_id"] for r in centre.patients}
        assert all(
            who not in after["absent"] for _, who in stops(after).keys() - begun(after, now).keys()
        )
        for route in after["routes"]:
            assert len(route["stops"]) <= 7
            assert route["breaks"] or route["caregiver_id"] in after["absent"] or now > "12:50"
        before = after
