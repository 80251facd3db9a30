"""From taps to the ledger, and to what the coordinator is asked."""

import re
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import pytest

from hhc_planner._care import clock
from jobs.config import load_config
from jobs.delivered import delivered_care
from jobs.exports.delivered import delivered_json, delivered_page
from jobs.messages.wording import Wording
from jobs.nightly.days import PlanState, assess
from jobs.storage.history import RunHistory
from jobs.storage.stored_days import stored_days
from tests.days.centre import MONDAY, carers
from tests.desk.client import tokens, words
from tests.desk.conftest import moment

pytestmark = pytest.mark.usefixtures("without_exports")

TUESDAY = MONDAY.replace(day=4)


@pytest.fixture
def days(centre):
    return lambda: stored_days(load_config(centre.folder / "config.toml"))


@pytest.fixture
def told(days):
    """A visit's state, and each of its attempts in words."""

    def tell(visit_id, day=MONDAY):
        booking = days().state(day).bookings[visit_id]
        attempts = [
            [a.result, a.caregiver_id, *(t and clock(t) for t in (a.start_s, a.end_s)), a.reason]
            for a in booking.attempts
        ]
        return booking.state, *(" ".join(filter(None, each)) for each in attempts)

    return tell


def part(html, name):
    found = re.search(rf'<(details|section) id="{name}".*?</\1>', html, re.DOTALL)
    return found[0] if found else ""


def asked(desk, path=f"/day/{MONDAY}"):
    return words(part(desk.page(path), "phone_reports"))


def answer(desk, verdict, day=f"/day/{MONDAY}"):
    key = re.search(r'name="report" value="([\d-]+)"', desk.page(day))[1]
    result = desk.post(f"report/{verdict}", day, report=key)
    if "html" in result:
        result = desk.post("confirm", day, preview=tokens(result)[0])
    assert result["notice"]["kind"] == "success", result


def heard(desk):
    return re.search(r'data-heard="(\d+)"', desk.page())[1]


@pytest.mark.long
def test_taps_count_once_and_rightly_in_any_order_days_late(phone_of, set_clock, told, days):
    phone = phone_of("C1", ahead_s=-7 * 3600)
    taps = []
    for time, kind, fields in [
        ("08:31", "started", {}),
        ("08:36", "missed", {"reason": "refused", "note": " asleep,\nback later"}),
        ("09:10", "started", {}),
        ("09:40", "done", {}),
    ]:
        set_clock(time)
        taps.append(phone.make(kind, "A1", **fields))
    set_clock("10:00", days=3)
    for number, order in enumerate(permutations(taps)):
        set_clock(f"10:{number:02}", days=3)
        again = [tap | {"id": f"{tap['id']}-{number}"} for tap in order]
        before = days().log.last_entry
        assert phone.send(*again, *again) == [tap["id"] for tap in again] * 2
        assert days().log.last_entry == before + 4
        miss = "missed C1 08:36 The patient refused · asleep, back later"
        assert told("A1") == ("done", miss, "done C1 09:10 09:40")
        phone.send(*(tap | {"is_taken_back": True} for tap in again))
        assert told("A1") == ("assumed",)


def test_taking_back_holds_even_if_it_overtakes_the_tap(phone_of, told, desk):
    phone = phone_of("C1")
    tap = phone.make("missed", "A1", reason="not_home")
    phone.take_back(tap)
    phone.send(tap)
    assert told("A1") == ("planned",)
    phone.tap("started", "A1")
    assert 'id="undo"' not in desk.page()


def test_a_forgotten_tap_has_its_typed_times_unless_they_are_to_come(phone_of, set_clock, told):
    phone = phone_of("C1")
    set_clock("12:00")
    phone.tap("done", "A1", start="08:40", end="09:05")
    phone.tap("done", "A2", start="10:00", end="22:30")
    assert told("A1") == ("done", "done C1 08:40 09:05")
    assert told("A2") == ("done", "done C1 10:00")


def test_either_partner_reports_and_the_other_sees_it(phone_of, set_clock, told, desk):
    one, other = phone_of("C1"), phone_of("C2")
    set_clock("14:02")
    one.tap("started", "T")
    (report,) = other.refresh()["visits"][-1]["reports"]
    assert (report["kind"], report["start"], report["by"]) == ("started", "14:02", "C1")
    set_clock("14:40")
    other.tap("done", "T")
    one.tap("done", "T")
    assert told("T") == ("done", "done C1 14:02 14:40")
    assert asked(desk) == ""


def test_one_miss_that_both_partners_tap_outlasts_one_taking_it_back(phone_of, told, desk):
    one, other = phone_of("C1"), phone_of("C2")
    first = one.tap("missed", "T", reason="not_home")
    other.tap("missed", "T", reason="in_hospital")
    assert told("T") == ("owed", "missed C1 08:00 Nobody home")
    assert "hospital" not in asked(desk)
    one.take_back(first)
    assert "The patient is in hospital" in asked(desk)
    answer(desk, "accept")
    assert told("T")[1] == "missed C2 08:00 The patient is in hospital"


@pytest.mark.long
def test_a_visit_made_after_it_was_given_away(phone_of, set_clock, told, desk, centre):
    phone, taker = phone_of("C1"), phone_of("C3")
    desk.change("preview/move", visit="A2", to="C3")
    taker.refresh()
    taker.acknowledge()
    set_clock("09:50")
    phone.tap("started", "A2")
    set_clock("09:58")
    phone.tap("done", "A2")
    assert told("A2") == ("done", "done C1 09:50 09:58")
    assert "Do not go: already made" in taker.refresh()["html"]
    assert "C1 มาลี: Done 09:50–09:58 The visit was no longer in their route." in asked(desk)
    assert "No longer on your route" in phone.refresh()["html"]
    assert carers(centre.published())["A2"] == "C3"
    answer(desk, "accept")
    assert (asked(desk), carers(centre.published())["A2"]) == ("", "C1")
    desk.change("preview/undo")
    assert asked(desk)


def test_rejecting_a_visit_that_counted_makes_it_due_again(phone_of, told, desk):
    phone = phone_of("C1")
    desk.change("preview/move", visit="A2", to="C3")
    phone.tap("done", "A2")
    answer(desk, "reject")
    assert (told("A2")[0], asked(desk)) == ("planned", "")


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("hers", "kind", "why", "kept", "accepted"),
    [
        ({"outcome": "cancelled"}, "done", "had been cancelled", "cancelled", "done"),
        ({"outcome": "done"}, "missed", "was made", "done", "owed"),
        ({"outcome": "done", "by": "C3"}, "done", "was made", "done", "done"),
        ({"outcome": "done", "end": "08:10"}, "done", "other times", "done", "done"),
        ({"outcome": "missed"}, "started", "was not made", "owed", "assumed"),
    ],
)
def test_a_tap_does_not_overrule_her_and_is_put_to_her_on_a_later_day(
    phone_of, set_clock, told, desk, centre, hers, kind, why, kept, accepted
):
    phone, tuesday = phone_of("C1"), f"/day/{TUESDAY}"
    set_clock("09:00")
    tap = phone.make(kind, "A1", reason="not_home")
    set_clock("09:30")
    centre.record(visit="A1", **hers)
    set_clock("07:00", days=1)
    before = told("A1")
    phone.send(tap)
    assert (told("A1"), before[0]) == (before, kept)
    assert re.search(f"Mon 3 Mar C1.*{why}.*only if you accept", asked(desk, tuesday))
    answer(desk, "reject", tuesday)
    assert (told("A1"), asked(desk, tuesday)) == (before, "")
    centre.undo()
    answer(desk, "accept", tuesday)
    assert told("A1")[0] == accepted
    assert told("A1")[-1].startswith(f"{kind} C1 09:00")
    phone.take_back(tap)
    assert "taken this back" in asked(desk, tuesday)


def test_nobody_goes_back_after_a_miss_until_she_says_so(phone_of, set_clock, told, desk):
    phone = phone_of("C1")
    phone.acknowledge()
    set_clock("10:02")
    start = phone.make("started", "A2")
    set_clock("10:05")
    phone.tap("missed", "A2", reason="not_home")
    assert not phone.refresh()["unseen"]
    desk.change("preview/cancelled", visit="B2")
    phone.send(start)
    assert told("A2") == ("owed", "missed C1 10:05 Nobody home")
    assert re.match(r"1 Reports.*Not made 10:05 · Nobody home.*Try again today", asked(desk))
    answer(desk, "reject")
    assert (told("A2"), asked(desk)) == (("planned", "missed C1 10:05 Nobody home"), "")


def test_a_miss_needs_no_answer_once_the_caregiver_has_got_in(phone_of, set_clock, told, desk):
    phone = phone_of("C1")
    for time, kind in (("10:02", "missed"), ("10:20", "done")):
        set_clock(time)
        phone.tap(kind, "A2", reason="not_home")
    assert (told("A2")[0], asked(desk)) == ("done", "")


def test_a_start_that_ends_in_a_miss_is_one_question(phone_of, set_clock, desk):
    phone = phone_of("C1")
    desk.change("preview/move", visit="A2", to="C3")
    for time, kind in (("09:40", "started"), ("09:45", "missed")):
        set_clock(time)
        phone.tap(kind, "A2", reason="refused")
    assert re.match(r"1 Reports.*Not made 09:45", asked(desk))


def test_a_miss_that_she_had_heard_of_does_not_undo_the_second_try(phone_of, set_clock, told, desk):
    phone = phone_of("C1")
    set_clock("10:02")
    tap = phone.make("missed", "A2", reason="not_home")
    set_clock("10:05")
    desk.change("preview/missed", visit="A2")
    phone.send(tap)
    assert (told("A2"), asked(desk)) == (("planned", "missed"), "")


def test_a_revoked_phones_last_taps_count_only_if_she_accepts(phone_of, set_clock, told, desk):
    phone = phone_of("C1")
    set_clock("08:35")
    tap = phone.make("missed", "A1", reason="not_home")
    desk.post("/phones/revoke", caregiver="C1")
    assert phone.post("/days", has_taps=True).status_code == 401  # as after a failure to send it
    assert phone.send(tap) == [tap["id"]]
    assert phone.post("/taps", clock_s=0, taps=[tap]).json == {}
    assert told("A1") == ("assumed",)
    assert "has been revoked" in asked(desk)


def test_cancelling_from_a_page_that_predates_the_tap_warns_her(phone_of, set_clock, desk):
    def warns(visit_id):
        answer = desk.send("/visits/cancelled", {"chosen": f"{MONDAY} {visit_id}"})
        return "reported as started or done" in answer["html"]

    phone = phone_of("C1")
    set_clock("09:05")
    phone.tap("done", "A1")
    assert (warns("A1"), warns("A2")) == (True, False)


def test_tomorrows_visit_made_today(phone_of, set_clock, told, desk, days):
    phone = phone_of("C1")
    set_clock("15:00")
    phone.tap("done", "A2", day=1)
    assert told("A2", TUESDAY) == ("planned",)
    assert "tapped on Mon 3 Mar" in asked(desk)
    answer(desk, "accept")
    assert days().state(TUESDAY).bookings["A2"].moved_to == MONDAY
    phone.refresh()
    assert "Do not go" in phone.days[1]["html"]


def test_a_position_changes_nothing_until_she_accepts_it(phone_of, desk, centre):
    lat, lon = centre.points["A3"]
    phone_of("C1").tap("home", "A3", position={"lat": lat + 0.001, "lon": lon, "accuracy_m": 8.2})
    assert "It is 111 m away, give or take 8 m." in asked(desk)
    assert 'id="corrections"' not in desk.page("/tables")
    answer(desk, "accept")
    assert f"{lat + 0.001:.6f}" in part(desk.page("/tables"), "corrections")
    assert asked(desk) == ""


def test_a_tap_finds_its_visit_after_a_new_row_has_changed_its_id(centre, phone_of, told):
    phone = phone_of("C3")
    phone.acknowledge()
    centre.add("D1", name="นางแสงดา", earliest="11:00", latest="12:00", caregiver="C3")
    assert [each["new"] for each in centre.replan()["renamed"]] == ["D1-1"]
    phone.tap("done", "D1")
    assert (told("D1-1")[0], told("D1-2")[0]) == ("done", "planned")
    changes = words(part(phone.refresh()["html"], "changes"))
    assert changes == "Your route has changed 11:00 นางแสงดา New for you I have seen this"


@pytest.mark.long
def test_changes_stay_marked_until_acknowledged_and_she_sees_who_has(phone_of, desk, centre):
    def receipts():
        return words(part(desk.page(), "receipts")).removeprefix("Who has seen their route ")

    phone = phone_of("C1")
    assert receipts() == "C1 มาลี: on the phone, not yet seen"
    phone.acknowledge()
    assert receipts() == "✓ C1 มาลี: revision 1"
    desk.change("preview/move", visit="A2", to="C3")
    assert receipts() == "C1 มาลี: has not reached the phone · last saw revision 1"
    first_change = phone.refresh()["unseen"]
    centre.row("A1")["notes"] = "Mixtard 2"
    centre.write()
    desk.change("preview/update")
    changes = words(part(phone.refresh()["html"], "changes"))
    assert "Changed: notes" in changes
    assert "นายคำปัน Do not go: given to C3" in changes
    changes = words(part(phone.refresh({str(MONDAY): first_change})["html"], "changes"))
    assert ("Changed: notes" in changes, "Do not go" in changes) == (True, False)
    assert "C1" in part(desk.page(), "tell")
    assert "นายคำปัน" not in phone.acknowledge()["html"]
    desk.change("preview/cancelled", visit="B2")
    assert (receipts(), phone.refresh()["unseen"]) == ("✓ C1 มาลี: revision 4", "")
    assert "C1" not in part(desk.page(), "tell")


@pytest.mark.long
def test_a_visit_that_is_taken_away_and_given_back_is_still_a_change(phone_of, desk):
    phone = phone_of("C1")
    phone.acknowledge()
    desk.change("preview/move", visit="A2", to="C3")
    phone.refresh()
    desk.change("preview/undo")
    assert "นายคำปัน New for you" in words(phone.refresh()["html"])


def test_a_cancellation_reaches_the_phone_before_any_repair(phone_of, centre):
    phone = phone_of("C1")
    phone.acknowledge()
    centre.record("cancelled", "A2")
    day = phone.refresh()
    assert "Do not go: cancelled" in day["html"]
    assert day["visits"][1]["reports"][-1]["kind"] == "cancelled"
    phone.acknowledge()
    centre.replan()
    assert not phone.refresh()["unseen"]


def test_an_unstarted_visit_is_put_to_her_with_a_repair(phone_of, set_clock, desk, centre):
    phone, before = phone_of("C1"), centre.published()
    phone.tap("done", "A1")
    set_clock("10:29")
    assert part(desk.page(), "phone_risks") == ""
    set_clock("10:31")
    risks = words(part(desk.page(), "phone_risks"))
    assert risks.startswith("1 Visits that may miss their window นายคำปัน")  # others use LINE
    assert "Not started, and must start by 10:45." in risks
    assert centre.published() == before
    desk.change("not-started", visit="A2", caregiver="C1")
    assert carers(centre.published())["A2"] != "C1"
    assert part(desk.page(), "phone_risks") == ""


def test_a_delay_or_an_overrun_puts_later_visits_at_risk(phone_of, set_clock, desk, centre):
    phone, before = phone_of("C1"), centre.published()
    set_clock("08:30")
    phone.tap("started", "A1")
    slight = phone.tap("late", "A2", minutes=30)
    assert part(desk.page(), "phone_risks") == ""
    phone.take_back(slight)
    grave = phone.tap("late", "A2", minutes=60)
    assert "Now expected at 11:00, but must start by 10:45." in desk.page()
    assert "นายคำปัน" in desk.post("preview/update")["html"]
    phone.take_back(grave)
    set_clock("10:44")
    assert "Now expected at 10:" in part(desk.page(), "phone_risks")
    assert centre.published() == before


def test_the_nightly_job_does_not_repair_a_day_for_its_own_taps(phone_of, set_clock, centre):
    set_clock("06:00")
    centre.replan()
    phone_of("C1").tap("late", "A1", minutes=90)
    config = load_config(centre.folder / "config.toml")
    assert (
        assess(config, RunHistory(config.output.dir), MONDAY, moment("06:00")).state
        is PlanState.READY
    )


def test_only_a_tap_that_bears_on_her_form_makes_it_stale(phone_of, set_clock, desk, told):
    one, other = phone_of("C1"), phone_of("C2")
    set_clock("09:10")
    opened = {"version": desk.version(), "heard": heard(desk)}
    other.tap("done", "B1")
    assert "html" in desk.post("preview/missed", visit="A1", **opened)
    assert "html" in desk.post(
        "preview/late", caregiver="C1", minutes="20", reached="all", **opened
    )
    one.tap("missed", "A1", reason="not_home")
    for path, fields in [("done", {"visit": "A1"}), ("late", {"caregiver": "C1", "minutes": "20"})]:
        assert desk.post(f"preview/{path}", **fields, **opened)["notice"]["kind"] == "warning"
    assert told("A1")[0] == "owed"


@pytest.mark.long
def test_only_a_tap_that_bears_on_her_preview_has_it_worked_out_again(
    phone_of, set_clock, desk, told
):
    one, other = phone_of("C1"), phone_of("C2")
    set_clock("08:35")
    one.tap("started", "A1")
    set_clock("09:00")
    (token,) = tokens(desk.post("preview/move", visit="A2", to="C3"))
    one.tap("done", "A1")
    other.tap("missed", "B1", reason="not_home")
    assert desk.post("confirm", preview=token)["notice"]["kind"] == "success"
    assert (told("A1")[0], told("B1")[0]) == ("done", "owed")
    for tap in (lambda: one.tap("late", "T", minutes=10), lambda: one.tap("started", "A3")):
        (token,) = tokens(desk.post("preview/cancelled", visit="A3"))
        tap()
        assert 'class="caution"' in desk.post("confirm", preview=token)["html"]


def test_delivered_says_which_visits_were_confirmed_at_the_door(phone_of, set_clock, centre, days):
    phone = phone_of("C1")
    set_clock("12:00")
    phone.tap("done", "A1", start="08:30", end="09:00")
    phone.tap("started", "A2")
    centre.record("done", "A1")
    centre.record("done", "B1")
    delivered = delivered_care(days().config, MONDAY, MONDAY)
    figures = delivered_json(delivered)
    counts = {p["patient_id"]: (p["done"], p["at_door"]) for p in figures["patients"] if p["done"]}
    assert counts == {"A1": (1, 1), "B1": (1, 0)}
    (visit,) = figures["at_door"]
    assert list(visit.values()) == ["2031-03-03", "A1", "A1", "นางบัวคำ", "C1", "08:30", "09:00"]
    assert "08:30–09:00" in part(delivered_page(delivered, Wording("en")), "at-door")


def test_a_damaged_plan_takes_no_route_from_a_phone_and_loses_no_tap(phone_of, centre, told):
    phone, file = phone_of("C1"), centre.folder / f"plans/{MONDAY}/plan.json"
    tap, whole = phone.make("done", "A1"), file.read_bytes()
    file.write_bytes(whole[:100])
    assert phone.post("/days").status_code == 503
    assert phone.post("/taps", clock_s=0, taps=[tap]).status_code == 503
    file.write_bytes(whole)
    (centre.folder / f"plans/{TUESDAY}/plan.json").write_text("{")
    phone.send(tap)
    assert (told("A1")[0], phone.refresh()["date"]) == ("done", str(MONDAY))


def test_taps_from_many_requests_at_once_are_each_stored_once(phone_of, days):
    phones = [phone_of(who) for who in ("C1", "C2", "C3")]
    visits = [(phone, visit["visit_id"]) for phone in phones for visit in phone.days[0]["visits"]]
    taps = [(phone, phone.make(kind, v)) for phone, v in visits for kind in ("started", "done")]
    with ThreadPoolExecutor(8) as pool:
        stored = list(pool.map(lambda each: each[0].send(each[1]), taps * 2))
    assert stored == [[tap["id"]] for _, tap in taps * 2]
    assert days().log.last_entry == len(taps)
    assert {booking.state for booking in days().state(MONDAY).bookings.values()} == {"done"}
