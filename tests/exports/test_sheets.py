import re

import pytest
from playwright.sync_api import expect

from tests.exports.plans import MARKUP, export, revised_plan


def sheet(day, pattern):
    return next((day / "caregivers").glob(f"{pattern}.html"))


def test_a_sheet_gives_the_day_in_order(visit, day):
    page = visit(sheet(day, "007"), width=360)
    expect(page.locator("li:not(.drive)")).to_contain_text(
        ["08:20 Leave the centre", "12/3 ถนนท่าแพ", "with ../B", "12:00–13:00 Break", "back door",
         "13:40 Back at the centre"]
    )  # fmt: skip
    links = page.locator(".visit").first.locator("a").all()
    assert [link.get_attribute("href") for link in links] == [
        "tel:0812345678",
        "tel:053123456",
        "https://www.google.com/maps/dir/?api=1&destination=18.800000,98.990000",
    ]
    assert all(link.bounding_box()["height"] >= 44 for link in links)


@pytest.mark.long
def test_a_sheet_follows_the_steps_of_a_day_that_did_not_go_as_planned(visit, revised_day):
    page = visit(sheet(revised_day, "A"), width=360)
    assert page.locator("li:not(.drive)").count() == 13
    expect(page.locator("li:not(.drive)")).to_contain_text(
        ["08:00 Leave the centre", "Mrs Done", "Mrs Assumed", "09:25 No visit is made here",
         "09:35 Back at the centre", "11:00 Leave the centre", "At least 3 h after the 08:10 visit",
         "11:50 Back at the centre", "12:00–13:00 Busy at the centre", "13:00–15:00 Off duty",
         "15:00 Leave the centre", "Windows 08:00–09:30, 14:30–16:00", "15:50 Back at the centre"]
    )  # fmt: skip
    expect(page.locator(".outcome")).to_have_text(["Done", "Time has passed, not confirmed"])
    expect(page.locator(".visit").last).to_contain_text("Tell the patient 15:00–15:30")
    expect(page.locator(".navigate:not([href$='travelmode=two-wheeler'])")).to_have_count(0)


@pytest.mark.long
def test_a_sheet_gives_its_revision_and_marks_what_changed(visit, revised_day):
    page = visit(sheet(revised_day, "A"), width=360)
    expect(page.locator("header")).to_contain_text("Revision 3")
    expect(page.locator("#changes p")).to_have_text(
        ["09:30 Mrs Cancelled Do not go: cancelled", "11:10 Mrs Moved New for you",
         "15:10 Mrs Edited Changed: notes"]
    )  # fmt: skip
    expect(page.locator(".changed h2")).to_contain_text(["Mrs Moved", "Mrs Edited"])
    expect(visit(sheet(revised_day, "C")).locator(".unchanged")).to_be_visible()


def test_a_caregiver_who_lost_every_visit_is_still_told(revised_day):
    for suffix in (".html", ".txt", ".changes.txt"):
        text = (revised_day / "caregivers" / f"B{suffix}").read_text(encoding="utf-8")
        assert "You have no visits" in text
        assert "Do not go: given to A Anong" in text
        assert re.findall(r"Mrs \w+", text) == ["Mrs Moved"]
    assert not list((revised_day / "caregivers").glob("Idle.*"))


def test_the_text_for_line_has_the_whole_day_or_only_its_changes(revised_day):
    whole, changes = (
        (revised_day / "caregivers" / name).read_text(encoding="utf-8")
        for name in ("A.txt", "A.changes.txt")
    )
    numbered = re.compile(r"^(\d\.|✖) \S+ Mrs (\w+)", re.MULTILINE)
    everyone = ["Cancelled", "Done", "Assumed", "Moved", "Edited"]
    assert [name for _, name in numbered.findall(whole)] == everyone
    assert numbered.findall(changes) == [("✖", "Cancelled"), ("3.", "Moved"), ("4.", "Edited")]
    for text in (whole, changes):
        assert "Notes: now 4 units 5. 15:00 forged\n" in text
        assert "destination=18.800000,98.990000&travelmode=two-wheeler\n" in text
    assert not (revised_day / "caregivers" / "C.changes.txt").exists()


def test_a_colour_stays_when_another_caregiver_loses_their_route(revised_day, tmp_path):
    record = revised_plan()
    alone = export(tmp_path, record.model_copy(update={"routes": record.routes[1:]}))
    colours = [
        re.search(r"--colour: (#\w+)", sheet(folder, id_).read_text(encoding="utf-8"))[1]
        for folder, id_ in [(revised_day, "C"), (alone, "C"), (revised_day, "A")]
    ]
    assert colours[0] == colours[1] != colours[2]


def test_a_caregivers_files_hold_nothing_of_other_patients(day):
    for path in (day / "caregivers").glob("007.*"):
        text = path.read_text(encoding="utf-8")
        for theirs in ("Only Theirs", "alone", "99.02", "นางจันทร์ฟอง", "18.75"):
            assert theirs not in text


@pytest.mark.long_after_the_first
@pytest.mark.parametrize(
    ("folder", "words"),
    [("day", ["Leave home", "2026"]), ("thai_demo_day", ["ออกจากบ้าน", "2569", "ผังถนนจำลอง"])],
)
def test_long_and_hostile_text_stays_text_within_a_phones_width(visit, request, folder, words):
    page = visit(sheet(request.getfixturevalue(folder), "*B~*"), width=360)
    assert all(word in page.inner_text("body") for word in words)
    expect(page.locator(".notes")).to_have_text(MARKUP)
    expect(page.locator("img, script, [href^=tel]")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.long
def test_thirty_visits_print_on_a_few_a4_pages(visit, large_day):
    pdf = visit(sheet(large_day, "C000")).pdf(prefer_css_page_size=True)
    pages = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert 1 <= len(pages) <= 3
    assert [float(points) for points in pages[0]] == pytest.approx([595, 842], abs=1)
