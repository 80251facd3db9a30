"""Everything that a program written against a release can depend on, as lines of text.

To add a release's list, run this file with that release installed; README.md has the command.
"""

import contextlib
import csv
import datetime as dt
import importlib
import inspect
import io
import json
import shutil
import sqlite3
import tempfile
import zipfile
from itertools import chain
from pathlib import Path
from typing import get_args
from zoneinfo import ZoneInfo

import openpyxl
import time_machine
import typer
from pydantic import BaseModel

from hhc_planner._tables.columns import CAREGIVERS, OUTCOMES, PATIENTS
from jobs.cli import app
from jobs.config import Config
from jobs.storage.plan_file import PlanRecord

PROJECT = Path(__file__).parents[1] / "fixtures" / "format-1"
INSTANCE = """T
VEHICLE
NUMBER CAPACITY
2 10
CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 100 0
1 3 4 1 0 100 1
2 6 8 1 0 100 1
"""
PERIODIC_INSTANCE = "1 1 1 2\n0 10\n0 10\n0 0 0 0 0 0 0\n1 10 0 1 5 1 2 1 2\n"
HOME_CARE_INSTANCE = """{
 "patients": [{"id": "p1", "time_window": [0, 5], "required_caregivers": [{"service": "wash"}]}],
 "services": [{"id": "wash", "default_duration": 15}],
 "caregivers": [{"id": "c1", "abilities": ["wash"]}],
 "central_offices": [{"id": "d"}],
 "distances": [[0, 9], [10, 0]]
}"""
ZONE = ZoneInfo("Asia/Bangkok")
KEYED_BY_DATA = (".runs.reasons", ".runs.fingerprints", ".colours")
COMMANDS = typer.main.get_command(app).commands


def surface(folder):
    inputs = (python_names(), flags(), config_keys(Config), table_columns())
    results = (each(folder) for each in (outputs, later_outputs, outputs_from_phones, solutions))
    return sorted(set(chain(*inputs, *results, stored_fields(PlanRecord))))


def python_names():
    for package in map(importlib.import_module, ("geodata", "hhc_planner")):
        for name in package.__all__:
            path, thing = f"{package.__name__}.{name}", getattr(package, name)
            yield f"name {path}"
            yield from parameters(path, thing)
            for member, value in vars(thing).items() if inspect.isclass(thing) else ():
                if not member.startswith("_"):
                    yield f"name {path}.{member}"
                    yield from parameters(f"{path}.{member}", value)


def parameters(path, thing):
    is_ours = getattr(thing, "__module__", "").startswith(("geodata", "hhc_planner"))
    if (
        not callable(thing)
        or not is_ours
        or (inspect.isclass(thing) and issubclass(thing, Exception))
    ):
        return
    every = inspect.signature(thing).parameters.values()
    for position, each in enumerate(every):
        if each.name.startswith("_"):
            continue
        yield f"parameter {path}({each.name})"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"parameter {path}({each.name}) at position {position}"
        if each.default is not each.empty:
            yield f"parameter {path}({each.name}) is optional"
    required = [each.name for each in every if each.default is each.empty]
    if not any(name.startswith("_") for name in required):
        yield f"call {path}({', '.join(required)})"


def flags():
    for name, command in COMMANDS.items():
        for parameter in command.params:
            is_option = parameter.param_type_name == "option"
            for flag in parameter.opts if is_option else ["ARGUMENT"]:
                yield f"flag {name} {flag}"


def table_columns():
    for table, schema in {"patients": PATIENTS, "staff": CAREGIVERS, "outcomes": OUTCOMES}.items():
        yield from (f"column {table} {name}" for name in schema.aliases)


def stored_fields(annotation, path=""):
    """Every field that plan.json can have, since no one day has a value for them all."""
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield f"field plan.json {path}.{field.alias or name}"
            yield from stored_fields(field.annotation, f"{path}.{field.alias or name}")
    for inner in get_args(annotation):
        yield from stored_fields(inner, path)


def config_keys(model, section=""):
    for name, field in model.model_fields.items():
        if inspect.isclass(field.annotation) and issubclass(field.annotation, BaseModel):
            yield from config_keys(field.annotation, f"[{name}] ")
        else:
            yield f"key {section}{name}"


def outputs(folder):
    shutil.copytree(PROJECT, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("plans"))
    (folder / "instance.txt").write_text(INSTANCE)
    config = ("--config", folder / "config.toml")
    run("plan", "--date", "2099-01-13", *config)
    for command in (
        ("check", *config),
        ("status", *config),
        ("solve", folder / "instance.txt", "--iterations", 9),
    ):
        yield from fields(f"{command[0]} --json", json.loads(run(*command, "--json")))
    day = folder / "plans" / "2099-01-13"
    for path in day.rglob("[!.]*.*"):
        name = path.name if path.parent == day else "caregivers/ID" + "".join(path.suffixes)
        yield f"file {name}"
        yield from (f"field {name} {column}" for column in columns(path))
        if path.suffix in (".json", ".geojson"):
            yield from fields(name, json.loads(path.read_bytes()))


def later_outputs(folder):
    """What the commands give on the morning after the day that `outputs` has planned."""
    config, day = ("--config", folder / "config.toml"), ("--date", "2099-01-13")
    with time_machine.travel(dt.datetime(2099, 1, 14, 7, tzinfo=ZONE)):
        run("record", *config, *day, "--done", "00101", "--start", "08:40", "--end", "09:20")
        run("record", *config, *day, "--missed", "00102", "--reason", "not at home")
        patients = folder / "patients.csv"
        patients.write_bytes(patients.read_bytes().replace(b",45,10:00", b",50,10:00"))
        for command in (("check",), ("status",), ("delivered",), ("forecast", "--days", 1)):
            printed = json.loads(run(*command, *config, "--json"))
            yield from fields(f"{command[0]} --json", printed)
        run("record", *config, "--export", folder / "log.csv")
        yield from (f"field record --export {column}" for column in columns(folder / "log.csv"))
        run("delivered", *config)
        workbook = folder / "plans" / "delivered" / "2099-01.xlsx"
        yield from (f"field delivered.xlsx {column}" for column in columns(workbook, ids=()))
        if "backup" in COMMANDS:
            with zipfile.ZipFile(run("backup", folder / "usb", *config).strip()) as backup:
                manifest = json.loads(backup.read("backup.json"))
            only_files = {"files": list(manifest["files"].values()), "originals": []}
            yield from fields("backup.json", manifest | only_files)


def outputs_from_phones(folder):
    """The fields that only taps on a phone give a value to, from a stored centre that has some."""
    if "pair" in COMMANDS:
        centre = shutil.copytree(Path(__file__).with_name("0.3.0"), folder / "with-phones")
        with time_machine.travel(dt.datetime(2031, 3, 5, tzinfo=ZONE)):
            printed = run("delivered", "--json", "--config", centre / "config.toml")
        yield from fields("delivered --json", json.loads(printed))


def solutions(folder):
    """What `solve` gives for the other two kinds of instance."""
    for kind, text in {"periodic": PERIODIC_INSTANCE, "home-care": HOME_CARE_INSTANCE}.items():
        instance, solution = folder / "instance.txt", folder / "solution.json"
        instance.write_text(text)
        printed = run("solve", instance, "--iterations", 9, "--json", "--solution", solution)
        yield from fields(f"solve --json ({kind})", json.loads(printed))
        yield from fields(f"solve --solution ({kind})", json.loads(solution.read_bytes()))


def run(*args):
    with contextlib.redirect_stdout(io.StringIO()) as stdout, contextlib.suppress(SystemExit):
        app(list(map(str, args)))
    return stdout.getvalue()


def fields(name, value, path=""):
    if isinstance(value, list):
        yield from (line for item in value for line in fields(name, item, path))
    elif isinstance(value, dict) and path not in KEYED_BY_DATA:
        for key, item in value.items():
            yield f"field {name} {path}.{key}"
            yield from fields(name, item, f"{path}.{key}")


def columns(path, ids=("C1", "C2", "C3")):
    """A file's columns, with their positions where a reader may go by those.

    A sheet that is named after one of the caregivers' `ids` is listed as ID.
    """
    if path.suffix == ".csv":
        header = next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
        yield from (f"{name} at position {position}" for position, name in enumerate(header))
    elif path.suffix == ".xlsx":
        for sheet in openpyxl.load_workbook(path):
            title = "ID" if sheet.title.startswith(ids) else sheet.title
            yield from (f"{title}.{cell.value} at position {cell.column - 1}" for cell in sheet[1])
    elif path.suffix == ".gpkg":
        with contextlib.closing(sqlite3.connect(path)) as database:
            query = "SELECT table_name, name FROM gpkg_contents, pragma_table_info(table_name)"
            yield from (".".join(row) for row in database.execute(query))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        # The values of a sentence change with its words, so they are no promise.
        lines = (line for line in surface(Path(scratch)) if ".wording.values." not in line)
        print(*lines, sep="\n")
