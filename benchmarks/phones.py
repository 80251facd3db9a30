"""A hundred phones on a day of 1,000 visits: how soon a tap is stored, and that none is lost.

python -m benchmarks.phones [--seconds 60] [--taps-a-second 2]

The desk runs as its own process on this computer's loopback address, and gets no other traffic.
"""

import argparse
import csv
import datetime as dt
import json
import random
import re
import secrets
import sqlite3
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from itertools import cycle, islice
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Any

import time_machine

from jobs.config import Config, load_config
from jobs.phones.page import page, worker
from jobs.phones.pairing import new_link
from jobs.phones.taps import token_of
from jobs.planning.pipeline import plan_day
from jobs.starter.demo import write_demo
from jobs.storage.care_log import read_log
from jobs.storage.plan_file import PlanRecord, StopRecord
from tests.desk.client import Client, tokens
from tests.phones.proxy import free_port

ASK_EVERY_S = 10  # as the page does
TARGET_S = 0.3
MOST_REQUESTS = 10_000  # in one part, so that it ends even if a replan hangs
MOST_REPLANS, MOST_CONFIRMATIONS = 20, 4
SETTLING_S = 10  # the desk loads the roads and the search as it starts
AT_THIS_TIME = """
import sys, time_machine, jobs.cli
time_machine.travel(float(sys.argv.pop(1))).start()
jobs.cli.main()
"""


class Phone:
    """Makes the requests that the page makes, in the same order."""

    def __init__(self, config: Config, caregiver_id: str, link: str) -> None:
        self.settings, self.caregiver_id = config.phones, caregiver_id
        self.cookie, self.mark, self.day = "", "", {}
        self.stored: list[str] = []
        self.largest_answer = 0
        self.post("/pair", code=link.partition("#")[2])
        self.ask()
        self.to_tap = [(v, kind) for v in self.day["visits"] for kind in ("started", "done")]

    def post(self, path: str, **body: object) -> Any:
        with closing(HTTPConnection("127.0.0.1", self.settings.listening_port, timeout=60)) as line:
            headers = {"Origin": self.settings.url, "Cookie": self.cookie}
            line.request("POST", path, json.dumps(body), headers)
            response = line.getresponse()
            answer = response.read()
        if response.status != 200:
            raise RuntimeError(f"{path} answered {response.status}")
        self.cookie = response.headers.get("Set-Cookie", self.cookie).partition(";")[0]
        self.largest_answer = max(self.largest_answer, len(answer))
        return json.loads(answer)

    def ask(self) -> None:
        seen = {self.day["date"]: self.day["unseen"]} if self.day.get("unseen") else {}
        answer = self.post("/days", has=[self.mark, self.day.get("mark", "")], seen=seen)
        self.mark, self.day = answer["mark"], answer.get("days", [self.day])[0]
        self.contact = {"contact_s": answer["now_s"], "ahead_s": time.time() - answer["now_s"]}

    def tap(self, visit: dict[str, Any], kind: str) -> float:
        """Gives the seconds until the centre says that it is on its disk."""
        return self.send([self._tap_on(visit, kind)])

    def catch_up(self, stops: dict[str, StopRecord], now: dt.datetime) -> None:
        """Report the visits that are over by now, as planned."""
        taps = []
        while self.to_tap and (stop := stops[self.to_tap[0][0]["visit_id"]]).end <= now:
            visit, kind = self.to_tap.pop(0)
            typed = (
                {"start": f"{stop.start:%H:%M}"}
                if kind == "started"
                else {"end": f"{stop.end:%H:%M}"}
            )
            taps.append(self._tap_on(visit, kind) | typed)
        self.send(taps)

    def send(self, taps: list[dict[str, Any]]) -> float:
        began = time.perf_counter()
        stored = self.post("/taps", clock_s=time.time(), taps=taps)["stored"]
        took_s = time.perf_counter() - began
        if stored != [tap["id"] for tap in taps]:
            raise RuntimeError("A tap was refused.")
        self.stored += stored
        return took_s

    def _tap_on(self, visit: dict[str, Any], kind: str) -> dict[str, Any]:
        return {
            **{name: visit[name] for name in ("visit_id", "patient_id", "order", "due")},
            "id": secrets.token_hex(16),
            "kind": kind,
            "caregiver_id": self.caregiver_id,
            "day": self.day["date"],
            "stamp": {"clock_s": time.time(), **self.contact},
        }


def write_centre(folder: Path, visits: int, phones: int) -> tuple[Config, dt.date]:
    """The demo, with the work spread over that many caregivers."""
    day, path = write_demo(folder, visits), folder / "config.toml"
    with (folder / "caregivers.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    with (folder / "caregivers.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(
            rows[n % len(rows)] | {"caregiver_id": f"C{n + 1:03}"} for n in range(phones)
        )
    text = path.read_text(encoding="utf-8").replace("8766", str(free_port()))
    text = re.sub(r"time_limit = \d+", "time_limit = 10", text)
    path.write_text(text.replace("[rules]", "[rules]\nspread_work = true"), encoding="utf-8")
    return load_config(path), day


@contextmanager
def desk_at(config_path: Path, now: dt.datetime) -> Iterator[Client]:
    command = [*at(now), "desk", "--no-browser", "--config", str(config_path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as desk:
        try:
            yield Client(desk.stdout.readline().strip())
        finally:
            desk.kill()  # so that only what had reached the disk is counted


def at(now: dt.datetime) -> list[str]:
    return [sys.executable, "-c", AT_THIS_TIME, str(now.timestamp())]


def taps_during(work: Callable[[], object], phones: list[Phone], a_second: float) -> list[float]:
    """Taps come at random, each on time however slow the last was, among the phones' own asking."""
    dice, is_over = random.Random(len(phones[0].stored)), threading.Event()
    asks_a_second, tapped, asked = len(phones) / ASK_EVERY_S, [], []

    def tap_and_ask(phone: Phone, *what: Any) -> float:
        took_s = phone.tap(*what)
        phone.ask()
        return took_s

    def keep_coming() -> None:
        due = time.perf_counter()
        for phone in islice(cycle(phones), MOST_REQUESTS):
            due += dice.expovariate(a_second + asks_a_second)
            if is_over.wait(max(due - time.perf_counter(), 0)):
                return
            busiest = max(dice.sample(phones, 5), key=lambda each: len(each.to_tap))
            if dice.random() < a_second / (a_second + asks_a_second) and busiest.to_tap:
                tapped.append(pool.submit(tap_and_ask, busiest, *busiest.to_tap.pop(0)))
            else:
                asked.append(pool.submit(phone.ask))

    with ThreadPoolExecutor(len(phones)) as pool:
        coming = pool.submit(keep_coming)
        try:
            work()
        finally:
            is_over.set()
        coming.result()
    for each in asked:
        each.result()
    return [each.result() for each in tapped]


def replan_at_the_desk(desk: Client, plan: PlanRecord, seconds: float) -> None:
    """For that long: preview an absence, then cancel a visit, confirm that and open the day."""
    path, began, stored = f"/day/{plan.date}", time.perf_counter(), 0
    for route in plan.routes[:MOST_REPLANS]:
        tokens(desk.post("preview/absent", path, caregiver=route.caregiver_id, since="now"))
        answer = desk.post("preview/cancelled", path, visit=route.stops[-1].visit_id)
        for _ in range(MOST_CONFIRMATIONS):  # A preview that a tap has overtaken is shown again.
            if "html" in answer:
                answer = desk.post("confirm", path, preview=tokens(answer)[0])
        stored += "go" in answer
        desk.page(path)
        if time.perf_counter() - began > seconds:
            break
    print(f"The desk stored {stored} replans.")


def bare_append_s(folder: Path) -> float:
    """The peer: what this disk takes to commit one row to each of two SQLite files."""
    times_s = []
    for _ in range(50):
        began = time.perf_counter()
        for name in ("one", "two"):
            with closing(sqlite3.connect(folder / f"{name}.sqlite")) as database, database:
                database.execute("PRAGMA synchronous = EXTRA")
                database.execute("CREATE TABLE IF NOT EXISTS rows (body)")
                database.execute("INSERT INTO rows VALUES (?)", ["x" * 300])
        times_s.append(time.perf_counter() - began)
    return median(times_s)


def report(name: str, times_s: list[float], peer_s: float) -> None:
    in_time = sum(each < TARGET_S for each in times_s) / len(times_s)
    print(
        f"{name}: {len(times_s)} taps, {in_time:.1%} under {TARGET_S} s; "
        f"median {median(times_s):.3f} s ({median(times_s) / peer_s:.1f} bare appends), "
        f"99% {quantiles(times_s, n=100, method='inclusive')[-1]:.3f} s, "
        f"longest {max(times_s):.3f} s",
        flush=True,
    )


def main(folder: Path, visits: int, phones: int, seconds: float, taps_a_second: float) -> None:
    config, day = write_centre(folder, visits, phones)
    plan = plan_day(config, day)
    stops, config_path = plan.stops(), folder / "config.toml"
    now = sorted(stop.end for stop in stops.values())[len(stops) // 3]
    with time_machine.travel(now):
        links = {p.caregiver_id: new_link(config, p.caregiver_id) for p in plan.roster}
    with desk_at(config_path, now) as desk:
        time.sleep(SETTLING_S)
        paired = [Phone(config, who, link) for who, link in links.items()]
        for phone in paired:
            phone.catch_up(stops, now)
        so_far, peer_s = sum(len(phone.stored) for phone in paired), bare_append_s(folder)
        print(f"{len(stops)} visits, {len(paired)} phones, and {so_far} taps by {now:%H:%M}")
        print(f"A bare append takes {peer_s:.4f} s.")
        absent = plan.routes[-1].caregiver_id
        replan = [*at(now), "replan", "--config", str(config_path), "--date", str(day), "--absent"]

        def replan_by_command() -> None:
            done = subprocess.run([*replan, absent], capture_output=True, text=True)
            if done.returncode not in (0, 3):
                raise RuntimeError(done.stderr)

        for name, work in {
            "With the desk idle": lambda: time.sleep(seconds),
            "While the desk replans": lambda: replan_at_the_desk(desk, plan, seconds),
            "While a command replans": replan_by_command,
        }.items():
            report(name, taps_during(work, paired, taps_a_second), peer_s)
        with ThreadPoolExecutor(len(paired)) as pool:
            at_once = list(pool.map(lambda p: p.tap(*p.to_tap[0]), (p for p in paired if p.to_tap)))
        report("All in the same instant", at_once, peer_s)
    log = read_log(config.output.dir)
    sent = [token_of(phone.caregiver_id, tap_id) for phone in paired for tap_id in phone.stored]
    logged = sum(entry.author.source == "phone" for entry in log.entries())
    lost = sum(log.entry_with(token) is None for token in sent)
    print(f"After a kill: {len(sent)} taps were sent, {logged} are logged, and {lost} are lost.")
    page_kb = (len(page("th").html.encode()) + len(worker())) / 1000
    days_kb = max(phone.largest_answer for phone in paired) / 1000
    print(f"The page is {page_kb:.0f} kB in Thai, and the longest day {days_kb:.0f} kB more.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visits", type=int, default=1000)
    parser.add_argument("--phones", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=60, help="of each part")
    parser.add_argument("--taps-a-second", type=float, default=2)
    with TemporaryDirectory() as scratch:
        main(Path(scratch), **vars(parser.parse_args()))
