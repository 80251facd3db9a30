"""Which column of a header row is which."""

import difflib
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ..._errors import InputError
from ..._messages import Message
from ..cells import plain
from ..columns import ADDRESS_PARTS, CAREGIVERS, MINUTE_COLUMNS, OUTCOMES, PATIENTS, Schema
from ..files import SheetRow
from ..limits import MAX_COLUMNS
from .titles import (
    BRACKETS,
    LONGEST_TITLE_CHARS,
    PERIODS,
    TIME_UNITS,
    folded,
    period,
    time_unit,
    title_key,
)

DAY_COLUMNS = "day_columns"  # in a mapping, stands for all the columns that are headed by days

_MISSPELLING_LIKENESS = 0.8
_LAST_RANK = 100
# A shapefile keeps ten bytes of a header, which may be three Thai letters.
_CUT_BY_SHAPEFILES = {
    column[:10]: column
    for column in (*PATIENTS.aliases, *CAREGIVERS.aliases)
    if column[10:] and column[9] != "_"
} | {"ชื่": "name", "ระย": "duration_min"}
_LONG_UNITS = re.compile(r"\W*(?:days?|weeks?|months?|years?|วัน|สัปดาห์|เดือน|ปี)\W*")
# Headers that are too like everyday ones for a near miss to mean anything.
_NEVER_GUESSED = frozenset(
    {*ADDRESS_PARTS, "title", "active", "death_date", "discharge_date", "care"}
)
_ONLY_OF_PATIENTS = frozenset({"patientid", "hn", "รหัสผู้ป่วย"})
_ONLY_OF_ROSTERS = frozenset({"shift", "days_off", "break_min", "max_visits", "capacity"})


@dataclass(frozen=True)
class Header:
    """A header row, with the meaning of its titles and the required columns that it lacks."""

    row: SheetRow
    columns: dict[str, int]  # where each known column stands
    alternatives: dict[int, str]  # further headers for a column that is read from elsewhere
    missing: list[str]


def check_mapping(schema: Schema, mapping: Mapping[str, str]) -> None:
    """Refuse a config's mapping unless each key is a column, or a header that is mapped to ""."""
    for column, title in mapping.items():
        if column in schema.aliases or not title:
            continue
        if title in schema.aliases:
            advice = Message("table.mapping_reversed", column=title, title=column)
        elif near := Vocabulary(schema, {}).resembles(column):
            advice = Message("cells.did_you_mean", near=near)
        else:
            advice = Message("table.use_one_of", columns=list(schema.aliases))
        raise InputError(
            Message("table.mapping_unknown", kind=schema.kind, key=column, advice=advice)
        )


class Vocabulary:
    """The headers that a table may have: the schema's, and those of the config's `mapping`.

    A column that the config maps goes by that header alone. A header or column that it maps to ""
    is dismissed, which means left unread. A title's rank says which of two is read: the lower.
    """

    def __init__(
        self, schema: Schema, mapping: Mapping[str, str], optional: Collection[str] = ()
    ) -> None:
        self.schema = schema
        self.mapping = {column: title for column, title in mapping.items() if title}
        self.dismissed = {folded(key): key for key, title in mapping.items() if not title}
        self._required = [group for group in schema.required if group[0] not in optional]
        self._exact = {folded(title): (column, 0) for column, title in self.mapping.items()}
        self._configured = set(mapping)
        self._ranked = {
            title_key(title): (column, _LAST_RANK)
            for title, column in _CUT_BY_SHAPEFILES.items()
            if column in schema.aliases
        } | {
            title_key(title): (column, rank)
            for column in schema.aliases
            for rank, title in enumerate(schema.headers(column))
        }

    def match(self, title: str) -> tuple[str, float] | None:
        """Find the column under this title, and the title's rank among that column's headers."""
        if not title:
            return None
        if (name := folded(title)) in self._exact:
            return self._exact[name]
        found = None if name in self.dismissed else self._usual(title)
        return None if found and found[0] in self._configured else found

    def is_dismissed(self, title: str) -> bool:
        """Whether the config asks that this header be left unread."""
        found = self._usual(title)
        return folded(title) in self.dismissed or bool(found and folded(found[0]) in self.dismissed)

    def leaves_open(self, title: str, column: str) -> bool:
        """Whether the config says nothing of this header, or of this column."""
        is_configured = column in self._configured or folded(title) in self._exact
        return not (is_configured or self.is_dismissed(title))

    def _usual(self, title: str) -> tuple[str, float] | None:
        """Match a header as if there were no config, with or without its remark in brackets."""
        if found := self._ranked.get(title_key(title)) or self._with_unit(title):
            return found
        if not (bracket := BRACKETS.search(title)):
            return None
        # A unit, a hint or a translation in brackets.
        outside, inside = title_key(BRACKETS.sub("", title)), title_key(bracket[1])
        found = self._ranked.get(outside)
        if not found and inside.isascii() and not outside.isascii():
            found = self._ranked.get(inside)
        if not found:
            return None
        hint = f" ({bracket[1].lower()})"
        if found[0] in MINUTE_COLUMNS:
            is_other_unit = _LONG_UNITS.fullmatch(hint)
        else:
            is_other_unit = TIME_UNITS["hours"].search(hint) or TIME_UNITS["seconds"].search(hint)
        return None if is_other_unit else (found[0], found[1] + 0.5)

    def _with_unit(self, title: str) -> tuple[str, float] | None:
        """Match such as `duration (hours)` or `visits per week`, which rank after plain headers."""
        words = plain(title[:LONGEST_TITLE_CHARS])
        if unit := time_unit(title):
            rest = title_key(TIME_UNITS[unit].sub("", words))
            column = self._ranked.get(rest, ("", 0))[0]
            if self.schema is PATIENTS and (column == "window" or rest in ("", "จำนวน")):
                return "duration_min", _LAST_RANK
            return (column, _LAST_RANK) if column in MINUTE_COLUMNS and unit != "minutes" else None
        if self.schema is PATIENTS and (template := period(title)):
            rest = title_key(PERIODS[template].sub("", words))
            if re.fullmatch("(?:จำนวน)?(?:ครั้ง)?(?:การ|ที่)?(?:เยี่ยม)?|visits?", rest):
                return "frequency", _LAST_RANK
        return None

    def resembles(self, title: str) -> str | None:
        """Find the column of whose header this title may be a misspelling."""
        keys = [
            key
            for key, (column, rank) in self._ranked.items()
            if rank < _LAST_RANK and column not in _NEVER_GUESSED and column not in self._configured
        ]
        near = difflib.get_close_matches(title_key(title), keys, 1, _MISSPELLING_LIKENESS)
        return self._ranked[near[0]][0] if near else None

    def header(self, row: SheetRow) -> Header:
        """Read a row as a header. Of two titles for one column, the better ranked is read."""
        titles = row.cells[:MAX_COLUMNS]
        matches = {at: found for at, title in enumerate(titles) if (found := self.match(title))}
        columns: dict[str, int] = {}
        for at in sorted(matches, key=lambda at: matches[at][1]):
            columns.setdefault(matches[at][0], at)
        alternatives = {at: column for at, (column, _) in matches.items() if columns[column] != at}
        groups = [*self._required, *((column,) for column in self.mapping)]
        missing = [group[0] for group in groups if columns.keys().isdisjoint(group)]
        if not missing and self.heads_the_other_table(row, columns):
            missing.append(self.schema.id_column)
        return Header(row, columns, alternatives, list(dict.fromkeys(missing)))

    def heads_the_other_table(self, row: SheetRow, columns: dict[str, int]) -> bool:
        """Whether this is a roster's header where patients are wanted, or the other way round.

        Both tables have ids, names and homes, and both may name a caregiver.
        """
        if self.schema is OUTCOMES:
            return False
        names_patients = not _ONLY_OF_PATIENTS.isdisjoint(map(title_key, row.cells[:MAX_COLUMNS]))
        if self.schema is CAREGIVERS:
            optional = ["duration_min"] if names_patients else []
            return not Vocabulary(PATIENTS, {}, optional).header(row).missing
        if "duration_min" in columns or names_patients:
            return False
        titles = Vocabulary(CAREGIVERS, {})
        return any(
            (titles.match(title) or [""])[0] in _ONLY_OF_ROSTERS
            or title_key(title).startswith("shift")
            for title in row.cells[:MAX_COLUMNS]
        )
