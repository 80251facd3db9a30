"""Takes the manual's pictures of the desk: `python -m tests.desk.pictures FOLDER LANGUAGE`.

They show a bad morning: the day after a holiday, with 16 visits overdue and six people to tell.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.desk.coordinator import coordinator, feb
from tests.desk.thai_centre import CAREGIVERS, patients
from tests.exports.browser import chromium


def take(she, folder, suffix):
    def picture(name, selector=None):
        she.page.evaluate("document.querySelector('#banner').hidden = true")
        she.page.mouse.move(0, 0)
        subject = she.page.locator(selector) if selector else she.page
        subject.screenshot(path=folder / f"{name}{suffix}.png")

    she.patients[8]["days"] = "Mon Wde Fri"
    she.save()
    she.at(19, "07:10")
    picture("guide-first")
    she.patients[8]["days"] = "Mon Wed Fri"

    for row in she.patients[20:22]:
        row["days"] = "Mon Thu"
    she.save()
    for day in range(18, 23):
        she.night(day)
    she.at(23, "07:10")
    picture("desk")

    she.click("#overdue [data-tick-all]")
    she.see_through(lambda: she.press("days.visit_today", "#overdue"))
    for who in she.to_tell():
        she.copy(who)
    she.at(23, "09:40")
    she.patients[1]["notes"] = "Mixtard 2 ยูนิต"
    she.save()
    she.page.wait_for_selector("#behind")
    she.choose_visit(she.patients[0]["name"])
    picture("guide-card")
    she.update()
    picture("guide-tell", "#tell")

    she.click(".who [value=N2]")
    she.press("desk.absent")
    she.press("desk.since_now")
    she.press("desk.see_changes")
    she.page.wait_for_selector("#preview")
    picture("guide-preview", "dialog")
    she.page.keyboard.press("Escape")

    she.leads_on("desk.tab_week", "nav")
    she.page.locator(f"#week [data-day='{feb(24)}'] .due").first.wait_for()
    picture("guide-week")

    she.leads_on("desk.tab_month", "nav")
    she.page.wait_for_selector("#content .figures")
    picture("guide-month")


if __name__ == "__main__":
    folder, language = Path(sys.argv[1]), sys.argv[2]
    with TemporaryDirectory() as scratch, chromium() as browser:
        (centre := Path(scratch, "centre")).mkdir()
        rules = "spread_work = true"
        with coordinator(browser, centre, patients(), CAREGIVERS, language, rules) as she:
            take(she, folder, "-th" if language == "th" else "")
