"""Runs a small invented centre for two days with one release's commands, and stores its folder.

README.md has the command. Beside the centre's own files, `reported.json` keeps what the release
said of them afterwards, for later releases to agree with.
"""

import contextlib
import csv
import datetime as dt
import io
import json
import re
import shlex
import shutil
import sys
from pathlib import Path
from zoneinfo import ZoneInfo

import time_machine

from jobs.cli import app

TOWN = Path(__file__).parents[1] / "fixtures" / "format-1" / "town.osm"
EXPORT = "exported-log.csv"
AFTERWARDS = "2031-03-04 18:00"

CONFIG = """[centre]
name = "ศูนย์ตัวอย่าง"
lat = 18.75
lon = 98.95
[roads]
file = "town.osm"
[solver]
iterations = 50
workers = 1
[cache]
dir = "cache"
[output]
keep_revisions = 1
[rules]
buffer_min = 5
"""
# By the release that brought them. Each is added to the end of the config.
NEWER_KEYS = {
    "0.2.0": "carry_over = true\n",
    "0.3.0": 'learn_times = true\n[phones]\nurl = "https://visits.example.org"\n',
}
CAREGIVERS = "caregiver_id,name,skills\nC1,มาลี ตัวอย่าง,wound\nC2,Niran Example,\n"
PATIENTS = """patient_id,name,lat,lon,duration_min,earliest,latest,skills,days
P1,สมศรี ตัวอย่าง,18.75,98.9537989,30,08:30,09:30,wound,
P2,บุญมี ตัวอย่าง,18.752698,98.9594972,45,10:00,11:00,,
P3,Dao Example,18.7553959,98.95,20,13:00,15:00,,
P4,Fah Example,18.75,98.9566481,20,,,injection,Mon
"""

# The time, the release that brought the command, and the command.
DIARY = (
    ("2031-03-02 21:00", "0.1.0", "plan"),
    ("2031-03-03 07:00", "0.1.0", "replan --date 2031-03-03 --absent C2"),
    ("2031-03-03 07:10", "0.2.0", "replan --date 2031-03-03 --back C2 --assign P3=C2"),
    ("2031-03-03 09:30", "0.2.0", "record --date 2031-03-03 --done P1 --start 08:35 --end 09:10"),
    ("2031-03-03 09:35", "0.2.0", "replan --date 2031-03-03 --late C1=10 --release P3"),
    ("2031-03-03 11:30", "0.2.0", "record --date 2031-03-03 --cancelled P3"),
    ("2031-03-03 11:31", "0.2.0", "record --undo"),
    ("2031-03-03 16:00", "0.2.0", "record --date 2031-03-03 --missed P2 --reason ไม่อยู่บ้าน"),
    ("2031-03-03 16:05", "0.3.0", "record --date 2031-03-03 --move P4 --to 2031-03-06"),
    ("2031-03-03 16:10", "0.3.0", "record --date 2031-03-04 --extra P2"),
    ("2031-03-03 16:15", "0.3.0", "record --date 2031-03-05 --leave C2 --hours 13:00-16:00"),
    ("2031-03-03 21:00", "0.1.0", "plan"),
    ("2031-03-04 08:40", "0.2.0", "record --date 2031-03-04 --done P1"),
    ("2031-03-04 16:00", "0.3.0", "record --date 2031-03-04 --away P2"),
    ("2031-03-04 16:05", "0.3.0", "record --date 2031-03-06 --home P2"),
    ("2031-03-04 16:10", "0.3.0", "record --date 2031-03-07 --ended P3 --reason discharged"),
)


def at(time):
    moment = dt.datetime.fromisoformat(time).replace(tzinfo=ZoneInfo("Asia/Bangkok"))
    return time_machine.travel(moment)


def run(command):
    """What the command prints, in the centre whose folder is the current one."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            app(shlex.split(command))
        except SystemExit as stopped:
            if stopped.code not in (0, 3):
                raise RuntimeError(f"{command} ended with {stopped.code}") from None
    return printed.getvalue()


def report(release):
    """What the commands say of the centre, once its diary has ended."""
    with at(AFTERWARDS):
        said = {"runs": json.loads(run("status --json"))["runs"]}
        said |= {t: json.loads(run("check --json"))[t] for t in ("visits", "caregivers")}
        if release >= "0.2.0":
            delivered = json.loads(run("delivered --from 2031-03-03 --to 2031-03-04 --json"))
            said["delivered"] = {table: delivered[table] for table in ("patients", "caregivers")}
            run(f"record --export {EXPORT}")
            said["log"] = list(csv.DictReader(Path(EXPORT).read_text("utf-8-sig").splitlines()))
            Path(EXPORT).unlink()
    return said


def use_a_phone_and_the_desk():
    """A caregiver taps a visit and corrects its home, and the coordinator accepts that."""
    from jobs.desk.server import serving
    from tests.desk.client import Client, desk_for, tokens
    from tests.phones.phone import app_for, paired

    config, day = Path("config.toml").absolute(), "/day/2031-03-04"
    routes = json.loads(Path("plans/2031-03-04/plan.json").read_bytes())["routes"]
    (who,) = (r["caregiver_id"] for r in routes if any(s["visit_id"] == "P3" for s in r["stops"]))
    with at("2031-03-04 16:20"):
        phone = paired(app_for(config), config, who)
        phone.refresh()
        phone.tap("done", "P3")
        phone.tap("home", "P3", position={"lat": 18.7563, "lon": 98.95, "accuracy_m": 8})
        with serving(desk_for(config), 0) as address:
            desk = Client(address)
            key = re.search(r'name="report" value="([\d-]+)"', desk.page(day))[1]
            answer = desk.post("report/accept", day, report=key)
            if "html" in answer:
                answer = desk.post("confirm", day, preview=tokens(answer)[0])
            assert answer["notice"]["kind"] == "success", answer


def remove_what_is_made_again():
    """The caches, the locks and the exports, which nothing reads back, and which are large."""
    shutil.rmtree("cache")
    for path in sorted(Path("plans").rglob("*"), reverse=True):
        if path.is_dir():
            with contextlib.suppress(OSError):
                path.rmdir()
        elif not path.name.endswith(("plan.json", "plan.json.gz", ".manifest.json", ".sqlite")):
            path.unlink()


def store(release, folder):
    folder.mkdir(parents=True)
    shutil.copy(TOWN, folder)
    with contextlib.chdir(folder):
        newer = (keys for since, keys in NEWER_KEYS.items() if since <= release)
        Path("config.toml").write_text(CONFIG + "".join(newer), "utf-8")
        Path("patients.csv").write_text(PATIENTS, "utf-8")
        Path("caregivers.csv").write_text(CAREGIVERS, "utf-8")
        for time, since, command in DIARY:
            if since <= release:
                with at(time):
                    run(command)
        if release >= "0.3.0":
            use_a_phone_and_the_desk()
        said = json.dumps(report(release), indent=1, ensure_ascii=False)
        Path("reported.json").write_text(said + "\n", "utf-8")
        remove_what_is_made_again()
        if release >= "0.3.0":
            with at(AFTERWARDS):
                Path(run("backup .").strip()).rename("backup.zip")
            Path("plans/.hhc-planner/lock").unlink()


if __name__ == "__main__":
    store(sys.argv[1], Path(sys.argv[2]))
