"""Homes and addresses from the 43 files, the Thai Ministry of Public Health's standard export.

Its file PERSON is joined with HOME on HOSPCODE and HID.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from .._errors import InputError
from .._messages import Message
from .cells import is_blank, try_parse
from .columns import ADDRESS_PARTS
from .coordinates import Position, parse_angle
from .entries import TableEntry
from .files import Sheet, read_bytes, sheets_of
from .files.archive import open_archive
from .layout.joined_columns import address_part
from .layout.titles import heads_citizen_ids, title_key
from .limits import check_bytes, check_size

_FILE = re.compile(r"(person|home)(?:[ _-]?\d[\w -]*)?\.(?:txt|csv)", re.IGNORECASE)
_NEEDED = {
    "person": ("hospcode", "hid", "pid"),
    "home": ("hospcode", "hid", "latitude", "longitude"),
}
_IDS = ("hn", "pid", "cid")
_ADDRESS = {
    "house": "house_no",
    "village": "moo",
    "villaname": "village",
    "soimain": "soi",
    "road": "road",
}
_DEAD = "1"  # the code under DISCHARGE
_TOP_ROWS = 30  # among which the header is looked for

_Record = Mapping[str, str]


class Household(NamedTuple):
    position: Position | None
    address: str


class Households:
    """The homes of one table's patients."""

    def __init__(self, path: Path, entries: Sequence[TableEntry]) -> None:
        """`path` is the export's zip or folder. Raises `InputError`."""
        self._file = path.name
        people, homes = _read(path)
        self._homes = {key: _household(home) for key, home in _latest(homes, "hid").items()}
        self._people: dict[str, dict[str, list[_Record]]] = {f: defaultdict(list) for f in _IDS}
        for person in _latest(people, "pid").values():
            for field in filter(person.get, _IDS):
                self._people[field][_key(person[field])].append(person)
        # An id that is headed only `patient_id` may be any of the three.
        ids = {_key(entry.text("patient_id")) for entry in entries}
        known = {field: len(ids & self._people[field].keys()) for field in _IDS}
        self._likely = [field for field in _IDS if 2 * known[field] > max(known.values())]

    def of(self, entry: TableEntry) -> Household | Message:
        """Find the patient's home, or say why the export gives none."""
        title, its_id = entry.title("patient_id"), _key(entry.text("patient_id"))
        field = "cid" if heads_citizen_ids(title) else title_key(title).removeprefix("เลข")
        fields = [field] if field in _IDS else self._likely
        people = [person for each in fields for person in self._people[each].get(its_id, ())]
        name = entry.name()
        people = [p for p in people if p.get("name") and p["name"] in name] or people
        homes = {self._homes.get((_key(p["hospcode"]), _key(p["hid"]))) for p in people}
        if len(homes) != 1:
            return Message("table.several_homes" if homes else "table.no_person", file=self._file)
        if not (home := homes.pop()):
            return Message("table.no_home", file=self._file)
        person = people[0]
        if re.search("[ก-ฮ]", name) and person.get("name", "") not in name:
            entry.warn("patient_id", Message("table.other_person", file=self._file))
        elif person.get("discharge") == _DEAD:
            entry.warn("patient_id", Message("table.dead_in_export", file=self._file))
        return home


def _key(its_id: str) -> str:
    """Spell an id without what Excel or a typist changes: leading zeros, dashes and a `.0`."""
    return re.sub(r"(?<=\d)(?:[ -](?=\d)|\.0$)", "", its_id).casefold().lstrip("0")


def _latest(records: list[_Record], own_id: str) -> dict[tuple[str, str], _Record]:
    """Keep the newest of each record, since an export may repeat one for each change."""
    ordered = sorted(records, key=lambda record: record.get("dupdate", ""))
    return {(_key(r["hospcode"]), _key(r[own_id])): r for r in ordered if _key(r[own_id])}


def _household(home: _Record) -> Household:
    lat, lon = (try_parse(parse_angle, home[field]) for field in ("latitude", "longitude"))
    parts = {part: home.get(field, "") for field, part in _ADDRESS.items()}
    texts = [address_part(part, parts[part]) for part in ADDRESS_PARTS if parts.get(part)]
    return Household((lat, lon) if lat and lon else None, " ".join(texts))


def _read(path: Path) -> tuple[list[_Record], list[_Record]]:
    """Read the records of PERSON and of HOME."""
    records: dict[str, list[_Record]] = {}
    for kind, place, data in _files(path):
        records.setdefault(kind, []).extend(_records(sheets_of(data, place), _NEEDED[kind], place))
        check_size(path, len(records[kind]), 0)
    if missing := [f"{kind.upper()}.txt" for kind in _NEEDED if kind not in records]:
        raise InputError(Message("table.export_incomplete", path=str(path), missing=missing))
    return records["person"], records["home"]


def _files(path: Path) -> Iterator[tuple[str, Path, bytes]]:
    """Yield the kind, the place and the content of each PERSON and HOME file, in any folder."""
    if path.is_dir():
        for file in export_files(path):
            yield _kind_of(file.name), file, read_bytes(file)
        return
    if not (data := read_bytes(path)).startswith(b"PK"):
        raise InputError(Message("table.not_an_export", path=str(path)))
    archive = open_archive(data, path)
    for member in archive.infolist():
        if kind := _kind_of(name := PurePosixPath(member.filename.replace("\\", "/")).name):
            check_bytes(path / name, member.file_size)
            yield kind, path / name, archive.read(member)


def export_files(path: Path) -> list[Path]:
    """List the files on which the export at `path` depends, so that a change can be noticed."""
    if not path.is_dir():
        return [path]
    return sorted(file for file in path.rglob("*") if _kind_of(file.name) and file.is_file())


def _kind_of(name: str) -> str:
    """Return "person" or "home" for the name of such a file, and nothing for any other."""
    return found[1].lower() if (found := _FILE.fullmatch(name)) else ""


def _records(sheets: list[Sheet], needed: Sequence[str], path: Path) -> list[_Record]:
    """Read the fields that we use. A text comes as one sheet for each delimiter it might have."""
    wanted = {*needed, *_IDS, *_ADDRESS, "name", "discharge", "dupdate"}
    for sheet in sheets:
        rows = (cells for _, cells in sheet.read().rows)
        headers = (
            {title_key(t): at for at, t in enumerate(row)} for row in islice(rows, _TOP_ROWS)
        )
        if places := next((each for each in headers if each.keys() >= set(needed)), None):
            fields = [(field, at) for field, at in places.items() if field in wanted]
            return [
                {f: "" if at >= len(row) or is_blank(row[at]) else row[at] for f, at in fields}
                for row in rows
            ]
    names = [field.upper() for field in needed]
    raise InputError(Message("table.export_headers", path=str(path), headers=names))
