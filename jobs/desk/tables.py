"""The coordinator's two tables as they were read, whatever is wrong with them."""

import datetime as dt
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from hhc_planner import Caregiver, Finding, InputError, Table, Visit
from hhc_planner._ledger import with_rows_placed
from jobs.config import Config
from jobs.messages.catalogue import message_of
from jobs.planning.inputs import caregivers_table, patients_table, usable_tables
from jobs.read_back import ReadBack, ReadBackRow, recall, rows_of
from jobs.storage.care_log import read_log


@dataclass(frozen=True)
class Tables:
    """Both tables, or None for one that cannot be read, with all of their problems."""

    patients: Table[Visit] | None
    caregivers: Table[Caregiver] | None
    unreadable: list[str]  # why, for each file that could not be read at all
    read_back: ReadBack
    placed: Collection[str] = ()  # the patients whose rows lack a position that the log has

    @cached_property
    def problems(self) -> list[Finding]:
        tables = (table for table in (self.patients, self.caregivers) if table)
        found = [each for table in tables for each in table.findings if each.severity != "note"]
        found = [each for each in found if self.unplaced_patient(each) not in self.placed]
        files = (table.file if table else "" for table in (self.patients, self.caregivers))
        return found + self.read_back.warnings(*files)

    @property
    def unplaced(self) -> Collection[str]:
        """The patients who have a row that lacks only a position."""
        return self._unplaced.values()

    def unplaced_patient(self, finding: Finding) -> str | None:
        """The id of the patient whose row lacks only the position that this is about."""
        return self._unplaced.get((finding.row, finding.text))

    @cached_property
    def _unplaced(self) -> dict[tuple[int | None, str], str]:
        rows = self.patients.rejected if self.patients else ()
        return {(row.row, row.detail): row.patient_id for row in rows if row._unplaced}

    @property
    def is_usable(self) -> bool:
        return all(table and not table.is_mostly_bad for table in (self.patients, self.caregivers))

    @property
    def problem_count(self) -> int:
        return len(self.unreadable) + len(self.problems)


_last: dict[object, Tables] = {}


def read_tables(config: Config, *, is_shown: bool = False) -> Tables:
    """Read both tables without raising. With `is_shown`, she is about to see their changes."""
    with suppress(InputError):
        usable = usable_tables(config)
        tables, placed = _usable(config, *usable, is_shown), _placed(config, usable[0])
        return replace(tables, placed=placed) if placed else tables
    patients, caregivers, unreadable = None, None, []
    try:
        caregivers = caregivers_table(config.inputs.caregivers, config)
    except InputError as error:
        unreadable.append(message_of(error))
    try:
        patients = patients_table(config.inputs.patients, config, caregivers)
    except InputError as error:
        unreadable.append(message_of(error))
    rows = rows_of(patients.records if patients else (), caregivers.records if caregivers else ())
    return Tables(patients, caregivers, unreadable, _read_back(config, rows, None))


def _usable(
    config: Config, patients: Table[Visit], caregivers: Table[Caregiver], is_shown: bool
) -> Tables:
    """The `Tables` of two usable files. Every page needs them, so the last are kept."""
    key = config.today(), config.rules.calendar(), config.output.dir
    last = _last.get(key)
    if last and last.patients is patients and last.caregivers is caregivers and not is_shown:
        return last
    rows = rows_of(patients.records, caregivers.records)
    before = recall(config, rows, is_shown=is_shown)
    _last.clear()
    _last[key] = tables = Tables(patients, caregivers, [], _read_back(config, rows, before))
    return tables


def _read_back(
    config: Config, rows: list[ReadBackRow], before: list[ReadBackRow] | None
) -> ReadBack:
    return ReadBack(rows, before, config.rules.calendar(), config.today() + dt.timedelta(1))


def _placed(config: Config, patients: Table[Visit]) -> set[str]:
    """The patients whose rows lack a position, but whose homes she has placed on the map."""
    events = read_log(config.output.dir).lasting_events() if patients.rejected else []
    return {visit.patient_id for visit in with_rows_placed((), patients.rejected, events)[0]}
