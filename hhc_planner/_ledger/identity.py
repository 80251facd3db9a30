"""Which of a table's rows is which order.

An order has a key, which it gets once and keeps. An id that the user gave settles which order a
row is. A generated id does not, since it follows the order of the rows: deleting a patient's
morning row gives its id to the afternoon's. Such a row is known by what it asks for and when, and
goes on under the id that it had before.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from .._recurrence import Recurrence
from .plans import OrderRow

OrderId = tuple[str, str]  # the patient's id, and the order's key


class KnownOrders:
    """The orders of the stored tables, each as its newest row had it. Add the newest first."""

    def __init__(self) -> None:
        self._rows: dict[str, dict[str, OrderRow]] = defaultdict(dict)  # by patient id, then by key
        self._current: set[OrderId] = set()  # the orders of the newest table
        self._has_table = False

    def rows(self) -> list[OrderRow]:
        return [row for rows in self._rows.values() for row in rows.values()]

    def add_table(self, rows: Sequence[OrderRow], later: Sequence[OrderRow] = ()) -> list[OrderRow]:
        """Add a stored table, and return its rows with their orders' keys.

        An earlier release stored no keys, so its rows are matched to those of a `later` table.
        """
        if any(row.key is None for row in rows):
            rows = self._with_keys(rows, {order_id(row) for row in later})
        if not self._has_table:
            self._has_table, self._current = True, {order_id(row) for row in rows}
        self.add(rows)
        return list(rows)

    def add(self, rows: Iterable[OrderRow]) -> None:
        for row in rows:
            self._rows[row.patient_id].setdefault(row.key or "", row)

    def identify(self, rows: Sequence[OrderRow], planned_s: Mapping[str, float]) -> list[OrderRow]:
        """Today's rows, each with its order's key and the id that it is to go by.

        `planned_s` gives today's starts by visit id. Where one of two equal rows is deleted, the
        later visit stays, so that it cannot pass for made.
        """
        keyed = self._with_keys(rows, self._current, planned_s)
        if not self._rows:
            return keyed
        # Ids that the user gave come first, then the ids that are kept, and then new ones.
        ids = {index: row.visit_id for index, row in enumerate(rows) if not row.id_is_generated}
        taken = set(ids.values())
        for index, row in enumerate(keyed):
            old = self._rows.get(row.patient_id, {}).get(row.key or "")
            if index in ids or not (old and old.id_is_generated) or old.visit_id in taken:
                continue
            # The patient's own id would name one visit among several, so it is not kept for that.
            if old.visit_id != row.patient_id or row.visit_id == row.patient_id:
                ids[index] = old.visit_id
                taken.add(old.visit_id)
        taken.update(planned_s)
        return [
            row._replace(visit_id=ids[index] if index in ids else unused_id(row.visit_id, taken))
            for index, row in enumerate(keyed)
        ]

    def key_of_visits(
        self, visits: Sequence[OrderRow], table: Sequence[OrderRow]
    ) -> dict[str, str]:
        """Find the order's key for each visit of a plan from a release that stored none."""
        rows_of = _by_patient(table)
        keys = {}
        for patient_id, own in _by_patient(visits).items():
            known = {row.key or "": row for row in rows_of.get(patient_id, ())}
            others = self._rows.get(patient_id, {}).items()
            known |= {key: row for key, row in others if key not in known}
            current = {order_id(row) for row in rows_of.get(patient_id, ())}
            found = _matches(own, list(known.values()), current, {}, may_be_edited=False)
            for index, visit in enumerate(own):
                old = found.get(index)
                keys[visit.visit_id] = old.key or "" if old else unused_id(visit.visit_id, {*known})
        return keys

    def _with_keys(
        self,
        rows: Sequence[OrderRow],
        current: set[OrderId],
        planned_s: Mapping[str, float] | None = None,
    ) -> list[OrderRow]:
        """Give each row the key of the known order that it matches, or else a new key."""
        keyed = [row._replace(key=row.visit_id) for row in rows]
        places = defaultdict(list)
        for place, row in enumerate(rows):
            if row.patient_id in self._rows:
                places[row.patient_id].append(place)
        for patient_id, own in places.items():
            known = self._rows[patient_id]
            found = _matches([rows[at] for at in own], [*known.values()], current, planned_s or {})
            taken = set(known)
            for index, at in enumerate(own):
                key = found[index].key if index in found else unused_id(rows[at].visit_id, taken)
                keyed[at] = rows[at]._replace(key=key)
        return keyed


def order_id(row: OrderRow) -> OrderId:
    return row.patient_id, row.key or ""


def unused_id(wanted: str, taken: set[str], joint: str = "-") -> str:
    """Return `wanted`, with a number after it if that is taken, and add it to `taken`."""
    numbered = (f"{wanted}{joint}{number}" for number in count(2))
    free = next(each for each in numbered if each not in taken) if wanted in taken else wanted
    taken.add(free)
    return free


def _by_patient(rows: Iterable[OrderRow]) -> dict[str, list[OrderRow]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.patient_id].append(row)
    return grouped


def _matches(
    rows: Sequence[OrderRow],
    known: Sequence[OrderRow],
    current: set[OrderId],
    planned_s: Mapping[str, float],
    may_be_edited: bool = True,
) -> dict[int, OrderRow]:
    """Match one patient's rows to their known orders. The result is by index in `rows`.

    The most alike pair goes first. Only a `current` order can have been edited: one that was
    deleted is not revived by a new row that merely resembles it.
    """
    still_there = sum(order_id(old) in current for old in known)
    pairs = []
    for index, row in enumerate(rows):
        for old in known:
            is_current = order_id(old) in current
            is_alone = len(rows) == still_there == 1
            if likeness := _likeness(row, old, is_current and may_be_edited, is_alone):
                later_s = planned_s.get(old.visit_id, 0) if len(rows) < still_there else 0
                rank = (*likeness, is_current, later_s, row.visit_id == old.visit_id)
                pairs.append((rank, index, old))
    found: dict[int, OrderRow] = {}
    for _, index, old in sorted(pairs, key=lambda pair: pair[0], reverse=True):
        if index not in found and old not in found.values():
            found[index] = old
    return found


def _likeness(
    row: OrderRow, old: OrderRow, may_be_edited: bool, is_alone: bool
) -> tuple[int, ...] | None:
    """How alike two rows of one patient are, or None if they cannot be one order."""
    same_id = row.visit_id == old.visit_id
    if not row.id_is_generated and not old.id_is_generated:
        return (2,) if same_id else None
    same_days = row.when == old.when or _days(row.when) == _days(old.when)
    if row.care is None or old.care is None:  # a bad row takes what the good ones leave
        return (0, 0, 0, same_days) if same_id or may_be_edited else None
    parts = [mine == theirs for mine, theirs in zip(row.care[:4], old.care[:4], strict=True)]
    same_care, same_skills = all(parts), row.care.skills == old.care.skills
    same_notes = row.care.notes_checksum == old.care.notes_checksum != 0
    if may_be_edited:
        is_same = is_alone or same_days or same_care or same_notes
    else:
        may_have_its_days = same_days or row.when is None or old.when is None
        is_same = may_have_its_days and (same_care or (same_id and same_skills))
    likeness = 1, same_care + same_days + same_notes, sum(parts), row.when == old.when
    return likeness if is_same else None


def _days(when: Recurrence | None) -> Recurrence | None:
    """A row's days, without what changes as its care goes on."""
    return when and replace(
        when,
        start_date=None,
        end_date=None,
        death_date=None,
        last_visit=None,
        flex_days=None,
        away=(),
    )
