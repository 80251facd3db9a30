"""The desk in Chromium: how long the coordinator waits, beside the commands that it replaces.

python -m benchmarks.desk DATA [day-400 | day-4000]
"""

import datetime as dt
import json
import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Page

from jobs.storage.plan_file import PLAN_FILE, PlanRecord, read_plan
from tests.exports.browser import chromium

from .data_folder import DataFolder, parser_with_data
from .exports import NEXT_FRAME, seconds

COMMAND = [sys.executable, "-m", "jobs"]
REPEATS = 5
SETTLING_S = 8  # the desk loads the roads and the search as it starts
ANSWER = "#preview, #slots, .error:not([hidden])"
# Timed within the page, from the click to the painted answer, without the driver's round trips.
# It watches the dialog alone, since searching a large page again and again would slow the desk.
PRESS_AND_WAIT = f"""async (answer) => {{
  const dialog = document.querySelector("dialog");
  const began = performance.now();
  await new Promise((done) => {{
    new MutationObserver(() => dialog.open && dialog.querySelector(answer) && done())
      .observe(dialog, {{ subtree: true, childList: true, attributes: true }});
    dialog.querySelector(".primary").click();
  }});
  await {NEXT_FRAME};
  return (performance.now() - began) / 1000;
}}"""


def own_config(source: Path, folder: Path) -> Path:
    """A copy that reads the same tables and map, and publishes in `folder`."""

    def absolute(match: re.Match[str]) -> str:
        path = source.parent / match[1]
        return json.dumps(str(path.resolve())) if path.is_file() else match[0]

    text = re.sub(r'"([^"]+)"', absolute, source.read_text(encoding="utf-8"))
    (folder / "config.toml").write_text(text, encoding="utf-8")
    return folder / "config.toml"


def report(name: str, times_s: list[float], peer: str = "", peer_s: float = 0) -> None:
    ratio = f"; {median(times_s) / peer_s:.2f} of {peer} ({peer_s:.2f} s)" if peer_s else ""
    print(
        f"{name}: median {median(times_s):.2f} s, longest {max(times_s):.2f} s{ratio}", flush=True
    )


def until_painted(page: Page, action: Callable[[], object], selector: str) -> float:
    began = time.perf_counter()
    action()
    page.wait_for_function("s => document.querySelector(s)", arg=selector)
    page.evaluate(NEXT_FRAME)
    return time.perf_counter() - began


def submitted(page: Page) -> float:
    wait_s = page.evaluate(PRESS_AND_WAIT, ANSWER)
    if page.locator("dialog p.error[role=alert]:visible").count():
        raise RuntimeError(page.inner_text("dialog .error"))
    return wait_s


def time_move(page: Page, plan: PlanRecord, index: int) -> float:
    """From the middle of one route to the caregiver of the next."""
    giver, taker = plan.routes[index : index + 2]
    page.dispatch_event(f'.bars [data-visit="{index}.{len(giver.stops) // 2 + 1}"]', "click")
    page.dispatch_event("[data-action=move]", "click")
    page.select_option("[name=to]", taker.caregiver_id)
    return submitted(page)


def time_absence(page: Page, caregiver_id: str) -> float:
    page.dispatch_event(f'.who [value="{caregiver_id}"]', "click")
    page.click("[data-get$=absent]")
    page.check("[name=since][value=start]")
    return submitted(page)


def time_slots(page: Page, patient_id: str) -> float:
    page.click("#add")
    page.fill("[name=patient]", patient_id)
    page.locator("[name=order]").first.check()
    return submitted(page)


def time_confirming(page: Page) -> float:
    def confirm() -> None:
        with page.expect_navigation():
            page.dispatch_event("#confirm", "click")

    return until_painted(page, confirm, "#tell")


def time_desk(page: Page, address: str, config: Path, date: dt.date, repeats: int) -> None:
    folder = config.parent / "plans" / str(date)
    plan = read_plan(folder / PLAN_FILE)
    print(f"{plan.totals.visits} visits, {len(plan.routes)} caregivers")

    def opened(url: str) -> float:
        return until_painted(page, lambda: page.goto(url), "#scale:not(:empty)")

    def replan(*flags: str) -> float:
        if repeats == 1:  # a quick look, for a day on which the command takes minutes
            return 0
        command = [*COMMAND, "replan", "--config", config, "--date", str(date), "--dry-run", *flags]
        return seconds(lambda: subprocess.run(command, capture_output=True))

    def each(measure: Callable[[int], float], times: int = repeats) -> list[float]:
        return [(measure(n), page.keyboard.press("Escape"))[0] for n in range(times)]

    file_s = min(opened((folder / "report.html").as_uri()) for _ in range(2))
    report("The page opens", [opened(address) for _ in range(repeats)], "report.html", file_s)
    ids = [route.caregiver_id for route in plan.routes]
    command_s = replan("--assign", f"{plan.routes[0].stops[1].visit_id}={ids[1]}")
    moves_s = each(lambda n: time_move(page, plan, n), REPEATS)  # It has a limit on every day.
    report("A move's preview", moves_s, "replan", command_s)
    report("Three slots", each(lambda n: time_slots(page, plan.routes[n].stops[0].patient_id)))
    command_s = replan("--absent", ids[0])
    report("An absence's preview", each(lambda n: time_absence(page, ids[n])), "replan", command_s)
    whole_s = [time_absence(page, ids[0]) + time_confirming(page)]
    report("An absence, previewed, stored and shown", whole_s)


def main(data: DataFolder, name: str, repeats: int, search_s: float) -> None:
    today = dt.datetime.now(dt.UTC).date()
    monday = today + dt.timedelta(14 - today.weekday())
    with TemporaryDirectory() as scratch:
        config = own_config(data.days / name / "config.toml", Path(scratch))
        flags = ["--config", str(config), "--date", str(monday), "--time-limit", str(search_s)]
        subprocess.run([*COMMAND, "plan", *flags], capture_output=True)
        command = [*COMMAND, "desk", "--no-browser", "--config", config]
        with (
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as desk,
            chromium() as web,
        ):
            try:
                address = desk.stdout.readline().strip()
                page = web.new_page(viewport={"width": 1366, "height": 768})
                page.set_default_timeout(300_000)
                time.sleep(SETTLING_S)
                time_desk(page, address, config, monday, repeats)
            finally:
                desk.terminate()


if __name__ == "__main__":
    parser = parser_with_data(__doc__)
    parser.add_argument("name", nargs="?", default="day-400")
    parser.add_argument("--repeats", type=int, default=REPEATS)
    parser.add_argument("--search-s", type=float, default=5, help="for the first plan")
    main(**vars(parser.parse_args()))
