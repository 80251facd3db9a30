"""The config's two tables, read for planning."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hhc_planner import (
    Caregiver,
    DateRange,
    Finding,
    InputError,
    RejectedRow,
    Table,
    Visit,
    read_caregivers,
    read_patients,
)
from jobs.config import Config
from jobs.messages import console
from jobs.messages.catalogue import Message
from jobs.read_back import recall, rows_of
from jobs.storage.history import fingerprints

from .table_findings import SHOWN_OF_A_KIND, abridged, ended_rows, is_unread_absence

MAX_VISITS_A_DAY = 5_000
_ABSENCES_SHOWN = 50

EitherTable = Table[Visit] | Table[Caregiver]

_last_read: dict[str, tuple[Table[Visit], Table[Caregiver]]] = {}


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """The rows of both tables, with what the readers had to say of them."""

    visits: tuple[Visit, ...]
    caregivers: tuple[Caregiver, ...]
    rejected_visits: tuple[RejectedRow, ...]
    rejected_caregivers: tuple[RejectedRow, ...]
    warnings: tuple[str, ...]  # each a `Message`
    patient_rows: int  # of the file, whatever became of them
    caregiver_rows: int
    unread_absences: tuple[str, ...] = ()  # warnings that need a decision
    ids_are_private: bool = False  # they are citizen ids, so logs and alerts may only count them
    dates_covered: tuple[tuple[str, DateRange], ...] = ()  # by each file with a column a date

    def warnings_on(self, day: dt.date) -> list[str]:
        """The `warnings`, and one more for a table of dates that says nothing of `day`."""
        stale = (finding for each in self.dates_covered for finding in not_covered(*each, day))
        return [*self.warnings, *(finding.text for finding in stale)]


def read_inputs(config: Config) -> Inputs:
    """Both tables. Raises InputError if one is unreadable or has mostly bad rows."""
    patients, caregivers = usable_tables(config)
    findings = patients.findings + caregivers.findings
    for note in abridged([each for each in findings if each.severity == "note"]):
        console.say(f"Note: {note}")
    return inputs_of(patients, caregivers)


def usable_tables(config: Config) -> tuple[Table[Visit], Table[Caregiver]]:
    """Read both tables, unless their content is as it was the last time.

    Raises InputError if one is unreadable or has mostly bad rows.
    """
    source = str((config.inputs, fingerprints(config)))
    if tables := _last_read.get(source):
        return tables
    caregivers = caregivers_table(config.inputs.caregivers, config)
    _refuse_if_mostly_bad(caregivers)
    patients = patients_table(config.inputs.patients, config, caregivers)
    _refuse_if_mostly_bad(patients)
    _last_read.clear()
    if source == str((config.inputs, fingerprints(config))):  # or one was saved meanwhile
        _last_read[source] = patients, caregivers
    recall(config, rows_of(patients.records, caregivers.records), is_shown=False)
    return patients, caregivers


def inputs_of(patients: Table[Visit], caregivers: Table[Caregiver]) -> Inputs:
    tables = (patients, caregivers)
    warnings = [each for table in tables for each in table.findings if each.severity == "warning"]
    return Inputs(
        visits=patients.records,
        caregivers=caregivers.records,
        rejected_visits=patients.rejected,
        rejected_caregivers=caregivers.rejected,
        unread_absences=tuple(abridged(list(filter(is_unread_absence, warnings)), _ABSENCES_SHOWN)),
        warnings=(
            *abridged([each for each in warnings if not is_unread_absence(each)]),
            *ended_rows(patients),
            *ended_rows(caregivers),
        ),
        patient_rows=patients.rows_read,
        caregiver_rows=caregivers.rows_read,
        ids_are_private=patients.ids_are_private or caregivers.ids_are_private,
        dates_covered=tuple((t.file, t.dates_covered) for t in tables if t.dates_covered),
    )


def caregivers_table(path: Path, config: Config | None) -> Table[Caregiver]:
    if config is None:
        return read_caregivers(path)
    inputs = config.inputs
    return read_caregivers(
        path,
        centre=(config.centre.lat, config.centre.lon),
        columns=inputs.caregiver_columns,
        sheet=inputs.caregivers_sheet if path == inputs.caregivers else None,
        crs=inputs.crs,
        parts_of_day=inputs.parts_of_day(),
    )


def patients_table(
    path: Path, config: Config | None, caregivers: Table[Caregiver] | None
) -> Table[Visit]:
    if config is None:
        return read_patients(path, caregivers=caregivers)
    inputs = config.inputs
    return read_patients(
        path,
        centre=(config.centre.lat, config.centre.lon),
        caregivers=caregivers,
        columns=inputs.patient_columns,
        sheet=inputs.patients_sheet if path == inputs.patients else None,
        crs=inputs.crs,
        default_duration_s=inputs.default_duration_min and inputs.default_duration_min * 60,
        parts_of_day=inputs.parts_of_day(),
        homes=inputs.homes,
    )


def check_day_size(due: Sequence[Visit], day: dt.date) -> None:
    """Refuse a day too large to plan, before its matrix takes the memory."""
    if len(due) > MAX_VISITS_A_DAY:
        raise InputError(
            Message("inputs.day_too_large", visits=len(due), day=day, limit=MAX_VISITS_A_DAY)
        )


def not_covered(file: str, dates: DateRange | None, day: dt.date) -> list[Finding]:
    """A warning if a table with a column for each date has none for `day`."""
    if not dates or dates.first <= day <= dates.last:
        return []
    message = Message("inputs.not_covered", first=dates.first, last=dates.last, day=day)
    return [Finding(severity="warning", file=file, message=message)]


def why_unusable(table: EitherTable) -> Message:
    rows = len(table.records) + len(table.rejected)
    return Message("inputs.mostly_bad", file=table.file, bad=len(table.rejected), rows=rows)


def _refuse_if_mostly_bad(table: EitherTable) -> None:
    if table.is_mostly_bad:
        errors = [each.text for each in table.findings if each.severity == "error"]
        lines = [Message("inputs.line", text=error) for error in errors[:SHOWN_OF_A_KIND]]
        raise InputError(Message("inputs.refused", why=why_unusable(table), errors=lines))
