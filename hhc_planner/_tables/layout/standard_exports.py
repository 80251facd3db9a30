"""The standard headers and codes of the 43-file, JHCIS and HOSxP exports.

A header such as `HOUSE` or `DISCHARGE` has its meaning only among its fellows, so each layout is
known by two of its own headers. What the config maps or dismisses comes first.
"""

from dataclasses import dataclass, field
from functools import partial

from .grid import Grid
from .titles import title_key

# All three systems share these. A missing person keeps their row, as a status that is warned of.
_DISCHARGE_CODES = {"1": "เสียชีวิต", "2": "ย้ายออก", "3": "สาบสูญ", "9": "ไม่จำหน่าย"}
_STATUS_CODES = {
    **dict.fromkeys(("discharge", "dischargetype", "persondischargeid"), _DISCHARGE_CODES),
    "death": {"y": "เสียชีวิต", "n": ""},
}
_CODES_OF_PLACES = ("subdistrict", "district", "province")


@dataclass(frozen=True, kw_only=True)
class _Export:
    """One system's layout. Its headers are spelled as `title_key` gives them."""

    kind: str = "patient"
    columns: dict[str, str] = field(default_factory=dict)  # by header, the column that it is
    others: str  # its headers that have no bearing on a plan


_EXPORTS = {
    "43-file PERSON": _Export(
        columns={"discharge": "status"},
        others="hospcode hid ddischarge mstatus occupationold occupationnew race nation religion "
        "education fstatus father mother couple vstatus movein abogroup rhgroup labor passport "
        "typearea dupdate",
    ),
    "43-file HOME": _Export(
        columns={"house": "house_no", "village": "moo", "villaname": "village", "soimain": "soi"}
        | {"ampur": "district"},
        others="hospcode hid houseid housetype roomno condo soisub nfamily locatype vhvid headid "
        "toilet water watertype garbage housing durability cleanliness ventilation light watertm "
        "mfood bcontrol acontrol chemical outdate dupdate",
    ),
    "43-file APPOINTMENT": _Export(
        columns={"apdate": "date"}, others="hospcode dateserv aptype apdiag provider dupdate"
    ),
    "43-file PROVIDER": _Export(
        kind="caregiver",
        columns={"outdate": "end_date"},
        others="hospcode provider registerno council providertype movefrom moveto dupdate",
    ),
    "JHCIS": _Export(
        columns={"dischargetype": "status", "homehealthmeaning": "care", "pname": "name"}
        | {"dateappoint": "next_visit", "visitdate": "last_visit"},
        others="pcucode pcucodeperson hcode villcode typelive userh visitno xgis hno",
    ),
    "HOSxP": _Export(
        columns={"nextdate": "date", "nexttime": "earliest", "nexttimeend": "latest"}
        | {"ptname": "name", "oappstatus": "status", "oappstatusname": "status"}
        | {"persondischargeid": "status", "death": "status", "deathday": "death_date"}
        | {"addrpart": "house_no", "moopart": "moo", "hometel": "phone"},
        others="vstdate vsttime oappid clinicname doctorname houseregisttypeid lastupdate",
    ),
}
# These are usual in other tables too, so they show no layout.
_EVERYDAY = frozenset(
    {"discharge", "dischargetype", "hno", "death", "house", "village", "pname", "visitdate"}
    | {"visitno", "provider", "race"}
    | {"nation", "religion", "education", "father", "mother", "passport", "water", "toilet"}
    | {"clinicname", "doctorname", "lastupdate", "roomno", "condo", "council", "nextdate"}
)


def read_standard_headers(grid: Grid) -> None:
    """Give the columns of a standard export their meanings, and its codes their words."""
    places = {title_key(title): at for at, title in enumerate(grid.titles) if title}
    for export in _EXPORTS.values():
        others = places.keys() & export.others.split()
        own = others | (places.keys() & export.columns.keys())
        if export.kind != grid.schema.kind or len(own) < 2 or own <= _EVERYDAY:
            continue
        grid.harmless |= {places[header] for header in others}
        for header, column in export.columns.items():
            at = places.get(header)
            if at is not None and grid.vocabulary.leaves_open(grid.titles[at], column):
                _claim(grid, at, header, column)
        for header in export.columns.keys() & places.keys() & _STATUS_CODES.keys():
            grid.rewrite(places[header], partial(_in_words, _STATUS_CODES[header]))
        for column in _CODES_OF_PLACES:
            grid.rewrite(column, lambda cell: "" if cell.isdecimal() else cell)
        grid.join("phone", grid.alternatives_to("phone"), ", ")


def _in_words(codes: dict[str, str], cell: str) -> str:
    return codes.get(cell.lower().lstrip("0"), cell)


def _claim(grid: Grid, at: int, header: str, column: str) -> None:
    """Read the column `at` as `column`, unless its cells or another column speak against that."""
    if column == "moo" and not grid.holds(at, str.isdecimal):
        return
    if header == "visitdate":
        # It stays the date too, so that a row with no appointment is not due every day.
        if "next_visit" in grid.columns and "last_visit" not in grid.columns:
            grid.put("last_visit", grid.cells(at), grid.titles[at])
        return
    if column == "status" and column in grid.columns:
        grid.alternatives[at] = column
    elif column not in grid.columns:
        grid.read_as(at, column)
