"""The desk in real Chromium. A page may log nothing, and ask nothing of any other address."""

import datetime as dt

import pytest
from playwright.sync_api import expect

from benchmarks.desk import own_config
from geodata import write_schematic_city
from jobs.desk.server import serving
from jobs.storage.plans import published_plan
from tests.days.centre import MONDAY, carers, stops
from tests.desk.client import Client, desk_for, words
from tests.exports.browser import chromium
from tests.exports.plans import MARKUP

PATIENCE_MS = 120_000  # the search may have to be compiled
ROADS = '[roads]\nfile = "city.osm"'


@pytest.fixture(scope="module")
def browser():
    with chromium() as instance:
        yield instance


@pytest.fixture
def open_page(browser):
    context = browser.new_context(
        viewport={"width": 1366, "height": 768}, permissions=["clipboard-read", "clipboard-write"]
    )
    context.set_default_timeout(PATIENCE_MS)
    origins, requested, complaints = [], [], []
    context.on("request", lambda request: requested.append(request.url))
    context.on("weberror", lambda error: complaints.append(error.error))
    context.on("console", lambda message: complaints.append(message.text))

    def opened(desk):
        origins.append(f"{desk.origin}/")
        page = context.new_page()
        page.goto(desk.address)
        return page

    yield opened
    context.close()
    assert complaints == []
    assert [url for url in requested if not url.startswith(tuple(origins))] == []


def bar(page, name):
    return page.locator(f".route > .row .visit[title*='{name}']")


def drag(page, name, caregiver, hour=None):
    """Straight up or down, or so that the visit begins at that hour."""
    bar(page, name).scroll_into_view_if_needed()
    start = bar(page, name).bounding_box()
    track = page.locator(f"[data-caregiver={caregiver}] .track").first.bounding_box()
    left = start["x"] if hour is None else track["x"] + track["width"] * (hour - 8) / 8
    page.mouse.move(start["x"] + 5, start["y"] + 10)
    page.mouse.down()
    page.mouse.move(left + 5, track["y"] + 15, steps=3)
    page.mouse.up()


def confirm(page, button="#confirm"):
    page.wait_for_selector(button)
    with page.expect_navigation():
        page.locator(button).first.click()
    page.wait_for_selector("#banner.success")


def start_of(record, visit_id):
    return stops(record)[visit_id, carers(record)[visit_id]]["start"][11:16]


@pytest.mark.long
def test_a_whole_morning(open_page, desk, centre, set_clock):
    page = open_page(desk)
    assert "key" not in page.url

    # C2 never came, so the visit that the plan had begun is made by someone else, later.
    page.click("#roster")
    page.click("dialog [value=C2]")
    page.click("text=Mark absent")
    page.check("[name=since][value=start]")
    page.click("text=See what would change")
    page.wait_for_selector("#preview")
    expect(page.locator("#preview")).to_contain_text("นางเช้า2")
    assert centre.published()["absent"] == []
    confirm(page)
    record = centre.published()
    assert record["absent"] == ["C2"]
    assert "C2" not in carers(record).values()
    assert start_of(record, "E2") >= "08:50"
    page.click("[data-tell=C2] >> text=Copy the changes")
    page.wait_for_selector("[data-tell=C2].told")
    assert "Do not go" in page.evaluate("navigator.clipboard.readText()")

    # Only C1 dresses wounds.
    drag(page, "นายคำ", "C3")
    page.wait_for_selector("dialog .error")
    expect(page.locator("dialog .error")).to_contain_text("C3 lacks the skill: แผล")
    page.keyboard.press("Escape")
    assert centre.published() == record

    drag(page, "นางบัว", "C4", hour=13.5)
    page.wait_for_selector("#preview")
    expect(page.locator("#preview .figures")).to_contain_text("Driving")
    assert centre.published() == record
    confirm(page)
    record = centre.published()
    assert (carers(record)["F"], start_of(record, "F")) == ("C4", "13:30")

    page.click("#add")
    page.fill("[name=patient]", "นายคำ")
    expect(page.locator("#orders-of")).to_contain_text("already has this visit")
    page.click("dialog >> text=Other care")
    page.fill("[name=latest]", "10:30")
    page.fill("[name=notes]", "ไข้สูง")
    page.check("[name=urgent]")
    page.press("[name=notes]", "Enter")
    page.wait_for_selector(".slot")
    expect(page.locator(".slot")).to_have_count(3)
    offered = page.locator(".slot .heading").nth(1).inner_text()
    confirm(page, ".slot:nth-child(2) .button")
    record = centre.published()
    ((visit_id, who),) = (key for key, stop in stops(record).items() if stop["notes"] == "ไข้สูง")
    assert start_of(record, visit_id) in offered
    assert who in offered
    assert stops(record)[visit_id, who]["priority"] == 1

    set_clock("09:20")
    bar(page, "นางเช้า3").click()
    page.click("#card >> text=Missed")
    page.fill("[name=reason]", "ไม่อยู่บ้าน")
    page.press("[name=reason]", "Enter")
    confirm(page)
    missed = centre.published()
    assert [(v["visit_id"], v["outcome"]) for v in missed["off_route"]] == [("E3", "missed")]
    assert start_of(missed, "E3") >= "09:20"

    page.click("#undo")
    confirm(page)
    undone = centre.published()
    assert undone["off_route"] == []
    assert (carers(undone), start_of(undone, "E3")) == (carers(record), "08:30")


@pytest.mark.long
def test_a_move_by_keyboard_and_another_tab_that_follows_it(open_page, desk, centre):
    other, page = open_page(desk), open_page(desk)
    page.focus("#search")
    page.keyboard.type("onerror")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#card")).to_contain_text(MARKUP)
    while page.evaluate("document.activeElement.dataset.action") != "move":
        page.keyboard.press("Tab")
        assert page.evaluate("Boolean(document.activeElement.closest('#card'))")
    page.keyboard.press("Enter")
    page.wait_for_selector("[name=to]:focus")
    page.keyboard.type("C4")
    page.keyboard.press("Tab")
    page.keyboard.type("14.00\n")
    page.wait_for_selector("#confirm:focus")
    expect(page.locator("img")).to_have_count(0)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    record = centre.published()
    assert (carers(record)["M"], start_of(record, "M")) == ("C4", "14:00")
    other.wait_for_selector("#banner.warning")
    expect(other.locator("[data-caregiver=C4] > .row .pinned")).to_have_count(1)


@pytest.mark.long
def test_a_home_is_corrected_on_the_map_until_the_table_changes(open_page, centre):
    def plan(days=0):
        return published_plan(centre.folder / "plans", MONDAY + dt.timedelta(days))

    def position(days=0):
        return next((s.lat, s.lon) for r in plan(days).routes for s in r.stops if s.visit_id == "F")

    def write():
        text = centre.write().read_text()
        config.write_text(text.replace('[travel]\nmatrix_file = "matrix.csv"', ROADS))

    config = centre.folder / "on-roads.toml"
    write_schematic_city(centre.folder / "city.osm")
    write()
    with serving(desk_for(config), 0) as address:
        desk = Client(address)
        page = open_page(desk)
        confirm(page, "#plan")
        for across_px in (250, 280):  # a correction may itself be corrected
            before = position()
            bar(page, "นางบัว").click()
            page.click("#card >> text=Correct the position")
            page.click("[data-pick]")
            page.click("canvas", position={"x": across_px, "y": 250})
            chosen = page.input_value("[name=position]")
            page.keyboard.press("Enter")
            confirm(page)
            assert before != position() == tuple(map(float, chosen.split(",")))
        assert chosen.replace(",", "") in words(desk.page("/tables"))
        desk.post("plan", day="/day/2031-03-04")
        assert position(1) == position()

        centre.patients[4] |= {"lat": 18.79, "lon": 98.99}
        write()
        assert "Corrected positions" not in desk.page("/tables")
        desk.change("slots", who="new", name="คนใหม่", position="18.785, 98.985", duration="20")
        assert position() == (18.79, 98.99)
        assert "คนใหม่" in [stop.name for route in plan().routes for stop in route.stops]


@pytest.mark.long
def test_each_street_of_a_name_is_shown_in_turn_on_a_real_map(shared_data, tmp_path, open_page):
    def clicked_position():
        page.click("canvas")
        return [float(part) for part in page.input_value("[name=position]").split(",")]

    config = own_config(shared_data / "days/monaco/config.toml", tmp_path)
    with serving(desk_for(config), 0) as address:
        desk = Client(address)
        page = open_page(desk)
        page.goto(f"{desk.origin}/patient/place?id=M01")
        page.wait_for_selector("#streets option", state="attached")
        page.fill("#street", "Rue Grimaldi")
        assert clicked_position() == pytest.approx([43.735, 7.420], abs=0.003)
        page.click("#next-street")
        assert clicked_position()[0] > 43.76  # in Roquebrune
        page.fill("#street", "Boulevard Albert 1er")
        expect(page.locator("#next-street")).to_be_hidden()
