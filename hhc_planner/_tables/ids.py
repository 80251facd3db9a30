"""Giving every row an id of its own, and finding the one that a cell means."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from .._messages import Message
from .cells import parse_id
from .entries import Entry


def visit_ids(entries: list[Entry], patient_ids: list[str]) -> list[str]:
    """The row's own visit_id; else the patient's id, numbered where they have several rows."""
    given = [entry.get("visit_id", parse_id) for entry in entries]
    taken = {*filter(None, given), *patient_ids}
    claimed = set(given)
    rows_of, seen = Counter(patient_ids), Counter[str]()
    first_rows: dict[str, Entry] = {}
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
    """`wanted`, with a suffix if that is taken. It is then taken itself."""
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
