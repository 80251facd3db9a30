"""Each row in a sentence, and the rows whose sentence has changed, with what that comes to."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Literal, NamedTuple

from hhc_planner import Calendar, Caregiver, Finding, Visit
from jobs.messages.catalogue import Message

from .rows import Meaning, ReadBackRow, values_but_days, values_of
from .sentences import days_of, sentence_of
from .upcoming import Upcoming, UpcomingFinder

Kind = Literal["patients", "caregivers"]

# A change is large if it at least halves or doubles a row's visits or hours, by this much or more.
_LARGE = {"patients": 3, "caregivers": 16}


class Description:
    """A row's sentence and next dates. Each is worked out only if it is shown."""

    def __init__(self, meaning: Meaning, finder: UpcomingFinder, today: dt.date) -> None:
        self._meaning, self._finder, self._today = meaning, finder, today

    @cached_property
    def sentence(self) -> Message:
        return sentence_of(self._meaning, self._today)

    @cached_property
    def upcoming(self) -> Upcoming:
        return self._finder.of(self._meaning)

    @property
    def next_dates(self) -> Message:
        dates = self.upcoming.next_dates
        code = "read_back.next_chosen" if self.upcoming.is_chosen else "read_back.next"
        return Message(code if dates else "read_back.no_next", dates=dates)


class RowChange(NamedTuple):
    """A row whose meaning has changed, with what it was and what it is."""

    row: ReadBackRow  # as it is now, or as it last was
    old: Description | None
    new: Description | None  # None: it is deleted, set aside or rejected

    @property
    def amounts(self) -> tuple[float, float]:
        """The row's visits or hours in the next two weeks, before and after the change."""
        old, new = (round(said.upcoming.amount, 1) if said else 0 for said in (self.old, self.new))
        return old, new

    @property
    def effect(self) -> Message:
        old, new = (f"{amount:g}" for amount in self.amounts)
        is_rough = any(said and said.upcoming.is_chosen for said in (self.old, self.new))
        unit = "hours" if kind_of(self.row) == "caregivers" else "visits"
        return Message(f"read_back.effect_{'roughly' if is_rough else unit}", old=old, new=new)

    @property
    def is_large(self) -> bool:
        """Whether the change deserves a warning. A row that comes or goes is seldom misread."""
        less, more = sorted(self.amounts)
        stops = not self.amounts[1] and more > 1
        is_far = more >= 2 * less and more - less >= _LARGE[kind_of(self.row)]
        return bool(self.old and self.new) and (stops or is_far)


def kind_of(row: ReadBackRow) -> Kind:
    return "caregivers" if isinstance(row.meaning, Caregiver) else "patients"


class ReadBack:
    """Describes `rows` from the day `first` on, and compares them with the rows `before`."""

    def __init__(
        self,
        rows: Sequence[ReadBackRow],
        before: Sequence[ReadBackRow] | None,
        calendar: Calendar,
        first: dt.date,
    ) -> None:
        self.rows, self._before = rows, before
        self._today = first - dt.timedelta(1)
        self._finder = UpcomingFinder(calendar, first)
        self._descriptions: dict[int, Description] = {}

    def describe(self, row: ReadBackRow) -> Description:
        if (key := id(row.meaning)) not in self._descriptions:
            self._descriptions[key] = Description(row.meaning, self._finder, self._today)
        return self._descriptions[key]

    @cached_property
    def changes(self) -> list[RowChange]:
        """The rows that were added, removed or given another meaning, the patients' first."""
        if self._before is None:
            return []
        people: dict[tuple[Kind, str], tuple[list[ReadBackRow], list[ReadBackRow]]] = defaultdict(
            lambda: ([], [])
        )
        for side, rows in enumerate((self.rows, self._before)):
            for row in rows:
                people[kind_of(row), row.person_id][side].append(row)
        changes = (change for new, old in people.values() for change in self._changes(old, new))
        return sorted(changes, key=lambda change: kind_of(change.row) == "caregivers")

    def _changes(self, old: list[ReadBackRow], new: list[ReadBackRow]) -> Iterator[RowChange]:
        """Compare one person's rows. Like ones pair first, since deleting a row may shift ids."""
        for row in new.copy():
            if same := next((each for each in old if self._are_alike(each, row)), None):
                old.remove(same)
                new.remove(row)
        # Of the rest, rows with the same id are lined up first.
        old.sort(key=lambda row: row.row_id not in {each.row_id for each in new})
        new.sort(key=lambda row: [*(each.row_id for each in old), row.row_id].index(row.row_id))
        for before, after in zip_longest(old, new):
            yield RowChange(
                after or before, before and self.describe(before), after and self.describe(after)
            )

    def _are_alike(self, one: ReadBackRow, other: ReadBackRow) -> bool:
        """Whether two rows mean the same, apart from days that are past."""
        old, new = one.meaning, other.meaning
        if old is new or values_of(old) == values_of(new):
            return True
        if isinstance(old, Visit) and isinstance(new, Visit):
            if values_but_days(old) != values_but_days(new):
                return False
            return days_of(old.recurrence, self._today) == days_of(new.recurrence, self._today)
        return self.describe(one).sentence == self.describe(other).sentence

    def warnings(self, patients_file: str, caregivers_file: str) -> list[Finding]:
        """Warn of each row that comes to no visit or duty, and of each large change."""
        meanings = {id(row.meaning): row.meaning for row in self.rows}
        idle = {key for key, meaning in meanings.items() if self._finder.is_idle(meaning)}
        found = [
            (
                row,
                Message(
                    f"read_back.idle_{kind_of(row)}",
                    id=row.row_id,
                    meaning=self.describe(row).sentence,
                ),
            )
            for row in self.rows
            if id(row.meaning) in idle
        ]
        found += [
            (change.row, Message("read_back.large", id=change.row.row_id, effect=change.effect))
            for change in self.changes
            if change.is_large and id(change.row.meaning) not in idle
        ]
        files = {"patients": patients_file, "caregivers": caregivers_file}
        return [
            Finding(severity="warning", file=files[kind_of(row)], message=text)
            for row, text in found
        ]
