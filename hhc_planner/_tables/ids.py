"""Giving every row an id of its own, and finding the visit or caregiver that a cell names."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from .._care import Caregiver
from .._messages import Message
from .cells import QUOTED_CHARS, CellError, parse_id
from .entries import TableEntry
from .findings import Table


def visit_ids(entries: list[TableEntry], patient_ids: list[str]) -> list[str]:
    """Give each row its `visit_id`, or else its patient's id, numbered if that has several rows."""
    given = [entry.get("visit_id", parse_id) for entry in entries]
    taken = {*filter(None, given), *patient_ids}
    claimed = set(given)
    rows_of, seen = Counter(patient_ids), Counter[str]()
    first_rows: dict[str, TableEntry] = {}
    ids = []
    for entry, patient_id, own in zip(entries, patient_ids, given, strict=True):
        seen[patient_id] += 1
        if own and (entry.is_set_aside or first_rows.setdefault(own, entry) is entry):
            ids.append(own)
        elif own:
            entry.reject(
                "visit_id", Message("cells.repeated_visit_id", other=first_rows[own].place())
            )
            ids.append(unused_id(f"{own}-row-{entry.number}", taken))
        elif not patient_id:
            ids.append(unused_id(f"row-{entry.number}", taken))
        elif rows_of[patient_id] == 1 and patient_id not in claimed:
            ids.append(patient_id)
        else:
            ids.append(unused_id(f"{patient_id}-{seen[patient_id]}", taken))
    return ids


def unused_id(wanted: str, taken: set[str]) -> str:
    """Return `wanted`, with a suffix if that is taken, and add the result to `taken`."""
    candidate, attempt = wanted, 1
    while candidate in taken:
        attempt += 1
        candidate = f"{wanted}-{attempt}"
    taken.add(candidate)
    return candidate


class IdFinder:
    """Finds an id as it stands or, where only one fits, in another case or by its other name."""

    def __init__(self, ids_and_names: Iterable[tuple[str, str]]) -> None:
        self._ids: set[str] = set()
        self._fits: dict[str, set[str]] = defaultdict(set)
        for its_id, name in ids_and_names:
            self._ids.add(its_id)
            for text in filter(None, (its_id, name)):
                self._fits[text.casefold()].add(its_id)

    def find(self, text: str) -> str | None:
        if text in self._ids:
            return text
        fits = self._fits.get(text.casefold(), ())
        return next(iter(fits)) if len(fits) == 1 else None


class CaregiverFinder:
    """Finds a caregiver by id or by name.

    One whose own row was rejected or set aside is still known.
    Without a table, any id is taken as it stands.
    """

    def __init__(self, table: Table[Caregiver] | None) -> None:
        self._file = table.file if table else None
        people = []
        if table:
            people = [(each.caregiver_id, each.name) for each in table.records]
            unknown = [row for row in table.rejected if (row.caregiver_id, row.name) not in people]
            people += [(row.visit_id, row.name) for row in unknown]
            people += [(row.row_id, row.name) for row in table.set_aside]
        self._find = IdFinder(people).find
        self._unpadded = {_without_zeros(its_id): its_id for its_id, _ in people}

    def parse_one(self, text: str) -> str:
        if self._file is None:
            return parse_id(text)
        if found := self._find(text):
            return found
        raise CellError(
            Message("cells.unknown_caregiver", file=self._file, advice=self._advice(text))
        )

    def parse_several(self, text: str) -> frozenset[str]:
        # An id or a name may hold a space, so each piece is tried whole before it is split.
        pieces = [text] if self._find(text) else map(str.strip, re.split(r"[,;\n]", text))
        words = [word for p in pieces for word in ([p] if self._find(p) else p.split())]
        if self._file is None:
            return frozenset(map(parse_id, words))
        if unknown := next((word for word in words if not self._find(word)), None):
            raise CellError(
                Message(
                    "cells.unknown_among_caregivers",
                    who=unknown[:QUOTED_CHARS],
                    file=self._file,
                    advice=self._advice(unknown),
                )
            )
        return frozenset(filter(None, map(self._find, words)))

    def _advice(self, text: str) -> str:
        """Suggest an id that differs only in its zeros, spaces or dashes, if there is one."""
        if near := self._unpadded.get(_without_zeros(text)):
            return Message("cells.did_you_mean", near=near)
        return Message("cells.correct_the_id")


def _without_zeros(text: str) -> str:
    return re.sub(r"[\s_-]|(?<!\d)0+", "", text.casefold())
