"""The demo: a centre of invented people, on schematic streets."""

import datetime as dt
from hashlib import sha256
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

from geodata import write_schematic_city
from hhc_planner import InputError

from . import encoded, template
from .invented import CENTRE, as_csv, invent_caregivers, invent_patients

# The hashes of what the demo has written, by which it tells its own files from the user's.
_RECEIPT = ".demo-files"
_TIME_ZONE = "Asia/Bangkok"
_STREETS = "schematic-city.osm"
_WRITTEN = ("config.toml", "patients.csv", "caregivers.csv", _STREETS, "plans")
_VISITS_PER_SEARCH_S = 40
_SHORTEST_SEARCH_S = 3


def write_demo(folder: Path, visits: int = 60) -> dt.date:
    """Write the demo's files, and return the day on which its orders begin, which is tomorrow."""
    _refuse_to_overwrite(folder)
    tomorrow = dt.datetime.now(ZoneInfo(_TIME_ZONE)).date() + dt.timedelta(days=1)
    contents = _project(visits, tomorrow)
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / _RECEIPT).open("a", encoding="ascii") as receipt:
        receipt.writelines(f"{_hash(content)}\n" for content in contents.values())
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return tomorrow


def _project(visits: int, first_day: dt.date) -> dict[str, bytes]:
    """The content of each of the demo's files, by its name."""
    search_s = max(_SHORTEST_SEARCH_S, visits // _VISITS_PER_SEARCH_S)
    config = Template(template("demo.toml"))
    texts = {
        "config.toml": config.substitute(
            zone=_TIME_ZONE, lat=CENTRE[0], lon=CENTRE[1], time_limit=search_s
        ),
        "patients.csv": as_csv(invent_patients(visits, first_day)),
        "caregivers.csv": as_csv(invent_caregivers(visits)),
    }
    with TemporaryDirectory() as scratch:
        write_schematic_city(Path(scratch, _STREETS))
        streets = Path(scratch, _STREETS).read_bytes()
    return {name: encoded(name, text) for name, text in texts.items()} | {_STREETS: streets}


def _refuse_to_overwrite(folder: Path) -> None:
    """Raise InputError if the demo would replace any file that it did not write itself."""
    if folder.is_file():
        raise InputError(f"{folder} is a file. Name a new folder for the demo.")
    receipt = folder / _RECEIPT
    ours = set(receipt.read_text("ascii", "replace").split()) if receipt.is_file() else set()
    for path in (folder / name for name in _WRITTEN):
        if path.is_file():
            is_ours = _hash(path.read_bytes()) in ours
        else:
            is_ours = not path.exists() or (path.name == "plans" and bool(ours))
        if not is_ours:
            raise InputError(
                f"{path} is not as the demo left it, and the demo overwrites nothing of yours. "
                "Name a new folder, or plan this one as it is with `hhc-planner plan --config`."
            )


def _hash(content: bytes) -> str:
    return sha256(content).hexdigest()
