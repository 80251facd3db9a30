"""What is sent is current, and the desk remembers who has what."""

import datetime as dt
import json
import re

import pytest

from jobs.exports.plain_text import LINE_LIMIT, split_for_line
from tests.days.centre import MONDAY, carers
from tests.desk.client import DAY, tokens, words


def to_tell(desk):
    return re.findall(r'data-tell="(\w+)">', desk.page())


def tell_everyone(desk):
    for who in to_tell(desk):
        desk.post("text/day", caregiver=who)


@pytest.mark.long
def test_who_has_been_sent_what_outlasts_a_restart_and_a_damaged_file(desk, centre, open_desk):
    assert to_tell(desk) == ["C1", "C2", "C3"]
    tell_everyone(desk)
    desk.change("preview/cancelled", visit="W")
    desk = open_desk()
    assert to_tell(desk) == ["C1"]
    assert "Revision 1 sent 08:50 · 1 change" in words(desk.page())
    texts = [desk.post("text/changes", caregiver="C1")["copy"]["text"] for _ in range(2)]
    assert texts[0] == texts[1]
    assert "(W)\nDo not go" in texts[0]
    assert to_tell(desk) == []

    (centre.folder / "plans/.hhc-planner/sent.sqlite").write_text("not a database" * 99)
    assert to_tell(desk) == ["C1", "C2", "C3"]
    desk.post("text/day", caregiver="C2")
    assert to_tell(desk) == ["C1", "C3"]


@pytest.mark.long
def test_today_says_that_a_route_which_was_sent_ahead_is_out_of_date(desk, centre):
    tuesday = MONDAY + dt.timedelta(1)
    who, ahead = carers(centre.plan(tuesday))["F"], f"/day/{tuesday}"
    warning = "The routes that you sent for Tue 4 Mar may be out of date"
    centre.row("F")["notes"] = "4 units"
    centre.write()
    assert warning not in desk.page()
    desk.post("text/day", ahead, caregiver=who, as_it_is="yes")
    desk.change("preview/update")
    assert (warning in desk.page(), 'class="all-clear"' in desk.page()) == (True, False)
    desk.change("preview/update", ahead)
    assert warning in desk.page()
    assert "4 units" in desk.post("text/changes", ahead, caregiver=who)["copy"]["text"]
    assert (warning in desk.page(), 'class="all-clear"' in desk.page()) == (False, True)


def test_only_a_route_that_an_edit_touches_is_held_back(desk, centre):
    who = carers(centre.published())["F"]
    other = min({"C1", "C2", "C3"} - {who})
    centre.row("F")["notes"] = "4 units"
    centre.write()
    assert "นางบัว F notes: อินซูลิน → 4 units" in words(desk.page())
    assert "may be out of date" in desk.page(f"{DAY}/sheets")
    assert "copy" in desk.post("text/day", caregiver=other)
    assert "อินซูลิน" in desk.post("text/day", caregiver=who, as_it_is="yes")["copy"]["text"]
    (token,) = tokens(desk.post("text/day", caregiver=who))
    assert "4 units" in desk.post("confirm", preview=token)["copy"]["text"]
    (centre.folder / "patients.csv").unlink()
    assert "Nothing has been copied" in desk.post("text/day", caregiver=who)["html"]


@pytest.mark.long
def test_an_edit_is_noticed_though_the_history_is_gone(desk, centre):
    (centre.folder / "plans/.hhc-planner/history.sqlite").unlink()
    assert 'id="behind"' not in desk.page()
    centre.row("F")["notes"] = "4 units"
    centre.write()
    assert "อินซูลิน → 4 units" in words(desk.page())
    assert "all-clear" not in desk.page()
    assert "may be out of date" in desk.page(f"{DAY}/sheets")
    desk.change("preview/update")
    assert "may be out of date" not in desk.page(f"{DAY}/sheets")
    (centre.folder / "plans/.hhc-planner/history.sqlite").unlink()
    desk.change("preview/update")
    assert "may be out of date" not in desk.page(f"{DAY}/sheets")


def test_rows_and_shifts_that_changed_are_said_in_words(desk, centre):
    centre.patients.remove(centre.row("W"))
    centre.add("N", name="นางใหม่", days="Tue")
    centre.row("F")["days"], centre.row("C2")["shift"] = "Mon", "08:00-12:00"
    centre.write()
    text = words(desk.page())
    assert "นายคำ W The row is deleted" in text
    assert re.search(r"นางใหม่ N New row: \w* ?Tue", text)
    assert re.search(r"When: .very working day → \w* ?Mon", text)
    assert "C2 Hours: 08:00–16:00 → 08:00–12:00" in text


def test_a_new_meeting_alone_is_a_revision_and_is_told(centre, open_desk):
    centre.patients[:] = [centre.row("W")]
    centre.plan()
    desk = open_desk()
    tell_everyone(desk)
    centre.row("C1")["busy"] = "09:00-09:30"
    record = centre.replan()
    assert (record["revision"], record["changes"], record["breaks_changed"]) == (2, [], ["C1"])
    assert to_tell(desk) == ["C1"]
    text = desk.post("text/changes", caregiver="C1")["copy"]["text"]
    assert "has changed" in text
    assert "Busy at the centre 09:00–09:30" in text


def test_sheets_are_opened_alone_or_together_and_printing_counts_as_sending(desk):
    alone = desk.page(f"{DAY}/sheets?caregiver=C1")
    assert ("นายคำ" in alone, "นางเช้า2" in alone) == (True, False)
    assert desk.page(f"{DAY}/sheets").count("<article") == 3
    mark = re.search(r'name="mark" value="(.*?)"', alone)[1]
    assert "print" not in desk.post("printed", caregiver="C1", mark="older")
    assert desk.post("printed", caregiver="C1", mark=mark) == {"print": True}
    assert to_tell(desk) == ["C2", "C3"]


def test_a_long_text_is_split_between_visits_and_loses_nothing():
    visits = [f"{number}. " + "ก😀" * 150 for number in range(60)]
    parts = split_for_line("\n\n".join(visits) + "\n")
    assert [part[:5] for part in parts] == ["(1/3)", "(2/3)", "(3/3)"]
    assert [visit for part in parts for visit in part[6:-1].split("\n\n")] == visits
    parts += (pieces := split_for_line("😀" * LINE_LIMIT))
    assert "".join(pieces).count("😀") == LINE_LIMIT
    assert max(len(part.encode("utf-16-le")) // 2 for part in parts) <= LINE_LIMIT
    assert split_for_line("a" * LINE_LIMIT) == ["a" * LINE_LIMIT]


def test_the_care_is_shown_wherever_the_visit_is(centre, open_desk):
    for visit_id in ("W", "F"):
        centre.row(visit_id)["care"] = f"ทำแผล{visit_id}"
    centre.row("F")["skills"] = "nobody"
    centre.plan()
    folder, desk = centre.folder / f"plans/{MONDAY}", open_desk()
    for name in ("report.html", "stops.geojson", *(f"caregivers/C1.{e}" for e in ("html", "txt"))):
        assert "ทำแผลW" in (folder / name).read_text("utf-8"), name
    for name, care in (("caregivers/C1.csv", "ทำแผลW"), ("unassigned.csv", "ทำแผลF")):
        header, *rows = (folder / name).read_text("utf-8").splitlines()
        assert header.endswith(",care")
        assert any(row.endswith(care) for row in rows)
    for page in (DAY, "/patients", "/patient?id=F"):
        assert "ทำแผลF" in words(desk.page(page))


@pytest.mark.long
def test_the_care_is_shown_of_a_visit_that_is_being_changed(centre, open_desk):
    centre.row("W")["care"] = "ทำแผล"
    centre.plan()
    desk, chosen = open_desk(), f"{MONDAY} W"
    forms = [desk.form(name, visit="W") for name in ("done", "missed", "cancelled", "move")]
    forms.append(json.loads(desk.page(f"/visits/form/cancelled?chosen={MONDAY}+W"))["html"])
    assert all("ทำแผล" in form for form in forms)
    answer = desk.send("/visits/move", {"chosen": chosen, "day": MONDAY + dt.timedelta(1)})
    assert "นายคำ W · ทำแผล Taken off this day" in words(answer["html"])
    desk.send("/confirm", {"preview": tokens(answer)[0]})
    assert "Moved to Tue 4 Mar" in desk.page()
    assert "นายคำ · ทำแผล</del>" in desk.page(f"{DAY}/sheets?caregiver=C1")
    assert "Care: ทำแผล" in desk.post("text/changes", caregiver="C1")["copy"]["text"]


def test_the_care_is_shown_of_visits_that_are_late_unconfirmed_or_missed(
    centre, open_desk, set_clock
):
    centre.add("L", care="เจาะเลือด", earliest="07:00", latest="07:50", late_min=60, caregiver="C4")
    centre.keeps_to_the_plan = False
    centre.plan()
    desk = open_desk()

    def group(name):
        return words(desk.page().partition(f'id="{name}"')[2].partition("</table>")[0])

    assert "L · เจาะเลือด" in group("late")
    set_clock("10:00")
    assert "L · เจาะเลือด" in words(desk.form("caregiver", caregiver="C4"))
    centre.record("missed", "L")
    assert "L · เจาะเลือด" in group("not_made")


def test_a_caregiver_keeps_their_colour_when_others_are_off_or_join(centre):
    def colour_of_c1(day):
        centre.plan(day)
        sheet = (centre.folder / f"plans/{day}/caregivers/C1.html").read_text("utf-8")
        return re.search(r"--colour: (#\w+)", sheet)[1]

    centre.caregivers.reverse()
    first = colour_of_c1(MONDAY)
    centre.row("C4")["days_off"] = "Tue"
    centre.caregivers.remove(centre.row("C3"))
    centre.caregivers += [{"caregiver_id": "C5"}, {"caregiver_id": "C6"}]
    tuesday = MONDAY + dt.timedelta(1)
    assert colour_of_c1(tuesday) == first
    assert sorted(centre.published(tuesday)["colours"].values()) == [0, 1, 2, 3, 4]
