"""The manual's commands are run, page by page, at a small invented centre, and so is its code."""

import contextlib
import datetime as dt
import re
import shlex
import shutil
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pytest
import time_machine
import typer

from jobs.cli import app
from jobs.config import load_config
from tests.docs.pages import PAGES, ROOT, all_blocks, blocks
from tests.released.surface import INSTANCE

ZONE = ZoneInfo("Asia/Bangkok")
TOWN = ROOT / "tests" / "fixtures" / "format-1"


def commands(block):
    """Ours, and `cd`. Installing is tried by .ci/run, and benchmarks take too long."""
    for part in re.split(r"&&|\n", block):
        words = shlex.split(part, comments=True)
        if words and Path(words[0]).name in ("hhc-planner", "cd"):
            yield [Path(words[0]).name, *words[1:]]


def run(*args):
    try:
        app(list(args))
    except SystemExit as stopped:
        return stopped.code


def try_command(*args):
    if args[0] == "restore":  # the zip's name has the second at which it was made
        (backup,) = Path(args[1]).parent.glob("*.zip")
        assert run("restore", str(backup), args[2]) == 0
    elif args[0] == "desk" or (args[0] == "nightly" and "--once" not in args):
        # These never end, so only their flags are read. Each has tests of its own.
        typer.main.get_command(app).commands[args[0]].make_context(args[0], list(args[1:]))
    else:
        assert run(*args) in (0, 3), args


def write_centre(folder):
    """With each patient, caregiver and file that an example names. Its map is a file."""
    centre = load_config(TOWN / "config.toml").centre
    shutil.copy(TOWN / "town.osm", folder)
    (folder / "config.toml").write_text(
        f"[centre]\nlat = {centre.lat}\nlon = {centre.lon}\n[roads]\nfile = 'town.osm'\n"
        "[solver]\niterations = 20\nworkers = 1\n[phones]\nurl = 'https://visits.example.org'\n"
    )
    rows = [["patient_id", "lat", "lon", "duration_min"]]
    rows += [[name, centre.lat, centre.lon, 20] for name in ("P001", "P002", "P003", "P004", "P4")]
    (folder / "patients.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for name in ("list.xlsx", "with-ten-more.xlsx"):
        workbook.save(folder / name)
    (folder / "caregivers.csv").write_text("caregiver_id\nC001\nC002\nC003\n")
    (folder / "without-her.csv").write_text("caregiver_id\nC001\nC002\n")
    more_customers = "".join(f"{n} {n} {n % 5} 0 0 100 0\n" for n in range(3, 26))
    (folder / "R101.txt").write_text(INSTANCE + more_customers)


@pytest.fixture(scope="module")
def centre(tmp_path_factory):
    """Planned on the evening before the Monday of the examples."""
    folder = tmp_path_factory.mktemp("centre")
    write_centre(folder)
    with time_machine.travel(dt.datetime(2026, 12, 20, 22, 30, tzinfo=ZONE)):
        assert run("plan", "--config", str(folder / "config.toml")) == 0
    return folder


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The README's first run."""
    folder = tmp_path_factory.mktemp("clone")
    follow("README.md", folder)
    return folder


def follow(page, folder):
    for block in blocks(page, "sh"):
        with contextlib.ExitStack() as folders:
            folders.enter_context(contextlib.chdir(folder))
            for program, *args in commands(block):
                if program == "cd":
                    folders.enter_context(contextlib.chdir(*args))
                else:
                    try_command(*args)


@pytest.mark.long
def test_the_readme_plans_a_day_for_the_desk_to_open(demo):
    (desk,) = (c for block in blocks("README.md", "sh") for c in commands(block) if "desk" in c)
    config = load_config(demo / desk[-1])
    assert len(list(config.output.dir.glob("*/report.html"))) == 1


@pytest.mark.long
@pytest.mark.parametrize(
    "page",
    [
        page
        for page in PAGES
        if page != "README.md" and any(any(commands(block)) for block in blocks(page, "sh"))
    ],
)
def test_a_pages_commands_run_in_order(page, centre, tmp_path):
    shutil.copytree(centre, tmp_path, dirs_exist_ok=True)
    shutil.copytree(centre, tmp_path / "clinic")
    with time_machine.travel(dt.datetime(2026, 12, 21, 10, 30, tzinfo=ZONE)):
        follow(page, tmp_path)


@pytest.mark.parametrize(("page", "code"), all_blocks("python"), ids=lambda text: text[:20])
def test_python_examples_run(page, code, demo):
    with contextlib.chdir(demo):
        exec(compile(code, page, "exec"), {})


@pytest.mark.parametrize(("page", "code"), all_blocks("toml"), ids=lambda text: text[:20])
def test_config_examples_load(page, code, tmp_path):
    centre = "" if "[centre]" in code else "[centre]\nlat = 18.7883\nlon = 98.9853\n"
    (tmp_path / "config.toml").write_text(code + centre, encoding="utf-8")
    assert load_config(tmp_path / "config.toml").centre.lat == 18.7883
