import re

import pytest
from playwright.sync_api import expect

from tests.exports.plans import MARKUP


def sheet(day, pattern):
    return next((day / "caregivers").glob(f"{pattern}.html"))


def test_a_sheet_gives_the_day_in_order(visit, day):
    page = visit(sheet(day, "007"), width=360)
    expect(page.locator("li:not(.travel)")).to_contain_text(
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


def test_a_caregivers_files_hold_nothing_of_other_patients(day):
    for path in (day / "caregivers").glob("007.*"):
        text = path.read_text(encoding="utf-8")
        for theirs in ("Only Theirs", "alone", "99.02", "นางจันทร์ฟอง", "18.75"):
            assert theirs not in text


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


def test_thirty_visits_print_on_a_few_a4_pages(visit, large_day):
    pdf = visit(sheet(large_day, "C000")).pdf(prefer_css_page_size=True)
    pages = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert 1 <= len(pages) <= 3
    assert [float(points) for points in pages[0]] == pytest.approx([595, 842], abs=1)
