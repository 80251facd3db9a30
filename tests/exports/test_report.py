import pytest
from playwright.sync_api import expect

from jobs.exports.colours import ALARM
from jobs.messages.catalogue import Message
from jobs.storage.plan_file import Notice, UnassignedRecord
from tests.exports.plans import MARKUP, awkward_plan, export, plan, route, stop

# How many of the map's pixels have a colour, and their middle in CSS pixels.
FIND_COLOUR = """(canvas, colour) => {
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const { data, width } = copy.getImageData(0, 0, canvas.width, canvas.height);
  let [count, x, y] = [0, 0, 0];
  for (let i = 0; i < data.length / 4; i++) {
    const rgb = (data[4 * i] << 16) | (data[4 * i + 1] << 8) | data[4 * i + 2];
    if (rgb !== parseInt(colour.slice(1), 16) || data[4 * i + 3] < 255) continue;
    [count, x, y] = [count + 1, x + (i % width), y + Math.floor(i / width)];
  }
  return { count, x: x / count, y: y / count };
}"""


def on_map(page, colour):
    return page.locator("canvas").evaluate(FIND_COLOUR, colour)


def colours(page):
    return page.locator(".route").evaluate_all(
        "routes => routes.map(route => route.style.getPropertyValue('--colour'))"
    )


def test_what_needs_a_decision_comes_first(visit, day):
    page = visit(day / "report.html")
    sections = page.locator("section").evaluate_all("all => all.map(section => section.id)")
    assert sections == ["decisions", "totals", "routes", "workload"]
    expect(page.locator("#unassigned")).to_contain_text("Nobody on duty has the skill wound.")
    expect(page.locator("#rejected")).to_contain_text("row 17")
    expect(page.locator("#warnings")).to_contain_text("Row 23 is odd.")
    expect(page.locator("#unassigned")).to_contain_text("Skills: wound insulin 6 units")
    expect(page.locator("#at_risk [data-visit]")).to_have_text(["นางบัวผัน แก้วมา"])
    expect(page.locator("#at_risk")).to_contain_text("62% chance")
    expect(page.locator("#totals")).to_contain_text("1 of 2 repeat visits")
    for link in page.locator("#workload a").all():
        assert (day / link.get_attribute("href")).is_file()


@pytest.mark.long
def test_a_revised_day_puts_overdue_first_and_shows_each_stretched_rule(visit, revised_day):
    page = visit(revised_day / "report.html")
    groups = page.locator(".group").evaluate_all("all => all.map(group => group.id)")
    assert groups == ["overdue", "late", "at_risk", "warnings", "changes", "off_route"]
    expect(page.locator(".all-clear")).to_have_count(0)
    expect(page.locator("header")).to_contain_text("Revision 3")
    expect(page.locator("#overdue tr")).to_contain_text(["on this day: 09:00 C", "Not planned"])
    expect(page.locator("#late tr")).to_contain_text(["12 min after", "20 min past"])
    expect(page.locator("#at_risk tr")).to_contain_text(["ends at 16:00 50% chance"])
    expect(page.locator("#off_route")).to_contain_text("nobody came Planned again: 11:10 A")
    expect(page.locator("#totals")).to_contain_text("At the centre1 h")
    expect(page.locator("#changes a")).to_have_text(["B Boon", "A Anong"])
    for link in page.locator("#changes a").all():
        assert (revised_day / link.get_attribute("href")).is_file()
    row = page.locator(".route > .row").first
    expect(row.locator(".bars .visit")).to_have_text(["✓Done", "Assu…", "Moved", "Edit…"])
    for kind, count in {"drive": 8, "busy": 1, "off_duty": 1, "pinned": 1, "window": 3}.items():
        expect(row.locator(f".{kind}")).to_have_count(count)


def test_a_coded_sentence_is_thai_alone_and_one_without_a_code_stays_english(tmp_path):
    coded = Message("common.and_more", names=["P1"], count=2)
    warnings = [Notice(code="a", message=coded), Notice(code="b", message="From an old release.")]
    left_out = UnassignedRecord(visit_id="v", patient_id="p", reason="day_full", detail=coded)
    export(tmp_path, plan([], [left_out], warnings=warnings), "th")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count("P1 และอีก 2 รายการ") == 3  # the warning, the visit's row and its card
    assert coded not in page
    assert "From an old release." in page


@pytest.mark.long
def test_the_timeline_is_to_scale(visit, day):
    row = visit(day / "report.html").locator(".route > .row").first
    track = row.locator(".track").bounding_box()

    def hours(selector):
        box = row.locator(selector).first.bounding_box()
        return [8 + 8 * (box["x"] + w - track["x"]) / track["width"] for w in (0, box["width"])]

    assert hours(".break") == pytest.approx([12, 13], abs=0.02)
    assert hours(".visit") == pytest.approx([8.51, 9.01], abs=0.02)
    assert hours(".drive") == pytest.approx([8.34, 8.51], abs=0.02)
    assert hours(".window") == pytest.approx([8, 8.55], abs=0.02)


@pytest.mark.long
def test_choosing_a_caregiver_highlights_them_on_the_map_and_the_timeline(visit, day):
    page = visit(day / "report.html")
    first, second, _ = colours(page)
    assert on_map(page, second)["count"] > 100
    page.locator("#workload [data-route]").first.click()
    expect(page.locator("[aria-pressed=true]")).to_have_text("007 พยาบาลมาลี")
    expect(page.locator(".stops .row:visible")).to_have_count(3)
    assert on_map(page, first)["count"] > 1000
    assert on_map(page, second)["count"] == 0
    page.click("#show-all")
    expect(page.locator(".chosen")).to_have_count(0)
    assert on_map(page, second)["count"] > 100


@pytest.mark.long
def test_the_map_pans_zooms_and_tells_of_a_clicked_visit(visit, day):
    page = visit(day / "report.html")
    page.locator("#map").scroll_into_view_if_needed()
    box, before = page.locator("canvas").bounding_box(), on_map(page, ALARM)
    # The map never settles, so the click below lands on a picture that has only been slid.
    page.evaluate("() => { window.setTimeout = () => 0; }")
    page.mouse.move(box["x"] + 300, box["y"] + 300)
    page.mouse.down()
    page.mouse.move(box["x"] + 100, box["y"] + 260, steps=2)
    page.mouse.up()
    after = on_map(page, ALARM)
    assert (after["x"], after["y"]) == pytest.approx((before["x"] - 200, before["y"] - 40), abs=2)

    page.mouse.move(box["x"] + after["x"], box["y"] + after["y"])
    page.mouse.wheel(0, -500)
    expect(page.locator("#scale")).to_have_text("200 m")
    page.locator("canvas").click(position={"x": after["x"], "y": after["y"]})
    expect(page.locator("#card")).to_contain_text("Nobody on duty has the skill wound.")
    page.click("#zoom-fit")
    assert on_map(page, ALARM)["x"] == pytest.approx(before["x"], abs=1)


@pytest.mark.long
def test_a_patient_is_found_by_name_id_or_phone(visit, day):
    page = visit(day / "report.html")
    for query, count in [("บัวผัน", 1), ("๐๐๑๒๓", 1), ("0812345678", 1), ("นายคำ", 2), ("p17", 1)]:
        page.fill("#search", query)
        expect(page.locator("#matches button")).to_have_count(count)
    page.fill("#search", "nobody (")
    expect(page.locator("#matches")).to_have_text("No patient matches.")
    page.fill("#search", "theirs ONLY")
    page.press("#search", "Enter")
    expect(page.locator("[aria-pressed=true]")).to_have_text("CON")
    expect(page.locator("#card")).to_contain_text("09:00–09:30")


@pytest.mark.long
def test_an_id_finds_its_own_patient_before_those_that_contain_it(visit, tmp_path):
    record = plan([route("A", [stop("P10", "09:00"), stop("P1", "10:00")])])
    page = visit(export(tmp_path, record) / "report.html")
    page.fill("#search", "p1")
    expect(page.locator("#matches b")).to_have_text(["P1", "P10"])


@pytest.mark.long
def test_users_text_stays_text(visit, day):
    page = visit(day / "report.html")
    page.fill("#search", "onerror")
    page.locator("#matches button").last.click()
    expect(page.locator("#card")).to_contain_text(MARKUP)
    expect(page.locator("#rejected")).to_contain_text(MARKUP)
    expect(page.locator("img")).to_have_count(0)


@pytest.mark.long
def test_the_thai_report_fits_a_phone_and_labels_schematic_streets(visit, thai_demo_day):
    page = visit(thai_demo_day / "report.html", width=360)
    expect(page.locator("h1")).to_contain_text("21 ธันวาคม 2569")
    expect(page.locator("#map .credit")).to_contain_text("จำลอง")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.long
def test_the_last_visit_of_a_large_day_is_brought_into_view(visit, large_day):
    page = visit(large_day / "report.html")
    page.fill("#search", "P0")
    expect(page.locator("#matches")).to_contain_text("570 more")
    page.fill("#search", "P0599")
    page.press("#search", "Enter")
    expect(page.locator(".stops .chosen")).to_be_in_viewport()


@pytest.mark.long
def test_days_without_visits_or_roads_say_so(visit, tmp_path):
    page = visit(export(tmp_path / "empty", plan([], roads="none")) / "report.html")
    expect(page.locator("#decisions")).to_contain_text("No visits are due")
    record = awkward_plan(roads="none", absent=["CON"])
    page = visit(export(tmp_path / "straight", record) / "report.html")
    expect(page.locator("#map .credit")).to_contain_text("straight lines")
    expect(page.locator("#warnings")).to_contain_text("Absent today: CON")
