"""What `check` finds in the tables, when it reads them as `plan` would."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from hhc_planner import Calendar, Caregiver, EndedRow, Finding, InputError, Recurrence, Table, Visit
from jobs.config import Config, load_config
from jobs.messages.catalogue import Message
from jobs.messages.console import counted, warn
from jobs.planning.inputs import (
    EitherTable,
    caregivers_table,
    check_day_size,
    not_covered,
    patients_table,
    why_unusable,
)
from jobs.planning.table_findings import future_last_visits
from jobs.read_back import ReadBack, recall, rows_of
from jobs.storage.risks import risks

from .coming_days import ComingDays, coming_days, today_for

Result = TypeVar("Result")

_DEFAULT_CONFIG = Path("config.toml")


@dataclass
class TableCheck:
    """All that `check` has found so far. Each step adds to it."""

    visits: list[Visit] = field(default_factory=list)
    caregivers: list[Caregiver] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    refusals: list[Finding] = field(default_factory=list)  # each of these would stop `plan`
    set_aside: list[tuple[str, EndedRow]] = field(default_factory=list)  # with its file
    ending: list[tuple[str, EndedRow]] = field(default_factory=list)
    coming: ComingDays = field(default_factory=ComingDays)
    summary: list[str] = field(default_factory=list)
    read_back: ReadBack | None = None
    language: str = "en"

    def attempt(self, path: Path, step: Callable[[], Result]) -> Result | None:
        """Run a step that reads `path`. If it refuses the file, note that and return None."""
        try:
            return step()
        except InputError as error:
            self.refusals.append(Finding(severity="error", file=path.name, message=str(error)))
            return None

    def add(self, table: EitherTable, noun: str) -> None:
        """Take in a table's findings and counts. `noun` is what one of its rows is called."""
        self.findings += table.findings
        read, rejected = counted(len(table.records), noun), counted(len(table.rejected), "row")
        set_aside = f", {counted(len(table.set_aside), 'row')} set aside" if table.set_aside else ""
        self.summary.append(f"{table.file}: {read} read, {rejected} rejected{set_aside}")
        self.set_aside += [(table.file, row) for row in table.set_aside]
        self.ending += [(table.file, row) for row in table.ending]
        if table.is_mostly_bad:
            message = why_unusable(table)
            self.refusals.append(Finding(severity="error", file=table.file, message=message))

    def problems(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity != "note"]

    def notes(self) -> list[str]:
        return [str(finding) for finding in self.findings if finding.severity == "note"]


def check_tables(
    config_path: Path | None, patients: Path | None, caregivers: Path | None, day: dt.date | None
) -> TableCheck:
    """Check the config's tables, or the ones that are named.

    Tables that are named need no config, but borrow the settings of one that is at hand.
    """
    report, config, path = TableCheck(), None, config_path or _DEFAULT_CONFIG
    wants_its_tables = bool(config_path) or not (patients or caregivers)
    if wants_its_tables or path.is_file():
        config = report.attempt(path, lambda: load_config(path))
    if config and wants_its_tables:
        for risk in risks(config, path):
            warn(risk)
        patients = patients or config.inputs.patients
        caregivers = caregivers or config.inputs.caregivers
    elif config:
        note = "its centre, column names and calendar are used; add --config for its tables too."
        report.findings.append(Finding(severity="note", file=path.name, message=note))
    _read(report, config, patients, caregivers, day)
    return report


def _read(
    report: TableCheck,
    config: Config | None,
    patients: Path | None,
    caregivers: Path | None,
    day: dt.date | None,
) -> None:
    """Read both tables into the report. With a `day`, keep only its visits and caregivers."""
    roster = orders = None
    if caregivers:
        roster = report.attempt(caregivers, lambda: caregivers_table(caregivers, config))
    if patients:
        orders = report.attempt(patients, lambda: patients_table(patients, config, roster))
    if orders:
        report.add(orders, "visit")
        report.visits = list(orders.records)
        today = today_for(config)
        report.findings += future_last_visits(orders, today)
        if past := sum(_is_over(visit.recurrence, today) for visit in orders.records):
            report.summary.append(f"{orders.file}: {counted(past, 'visit')} with only past dates")
    if roster:
        report.add(roster, "caregiver")
        report.caregivers = list(roster.records)
    if orders and roster:
        report.findings += _skills_nobody_has(orders, roster)
    if orders or roster:
        has_history = config is not None and patients == config.inputs.patients
        report.coming = coming_days(config, orders, roster, day, has_history=has_history)
        _look_ahead(report, orders, roster)
        is_own = config and has_history and caregivers == config.inputs.caregivers
        _read_back(report, config, orders, roster, remembers=bool(is_own))
    if day:
        calendar = config.rules.calendar() if config else Calendar()
        report.visits = report.coming.due_first
        report.caregivers = calendar.on_duty(report.caregivers, day)
        if patients:
            report.attempt(patients, lambda: check_day_size(report.visits, day))


def _look_ahead(
    report: TableCheck, orders: Table[Visit] | None, roster: Table[Caregiver] | None
) -> None:
    """Add the warnings about the coming days: dates not covered, unmet orders and holidays."""
    for table in (orders, roster):
        if table:
            report.findings += not_covered(
                table.file, table.dates_covered, report.coming.days[0].date
            )
    if orders:
        report.findings += [
            Finding(severity="warning", file=orders.file, message=why)
            for why in report.coming.unmet
        ]
    if unknown := report.coming.missing_holiday:
        report.findings.append(Finding(severity="warning", file="config.toml", message=unknown))


def _read_back(
    report: TableCheck,
    config: Config | None,
    orders: Table[Visit] | None,
    roster: Table[Caregiver] | None,
    *,
    remembers: bool,
) -> None:
    """Add the rows' sentences. With `remembers`, compare them with what they meant before."""
    rows = rows_of(report.visits, report.caregivers)
    before = (
        recall(config, rows, is_shown=True)
        if config and remembers and not report.refusals
        else None
    )
    calendar = config.rules.calendar() if config else Calendar()
    report.read_back = ReadBack(rows, before, calendar, report.coming.days[0].date)
    report.language = config.output.language if config else report.language
    report.findings += report.read_back.warnings(
        orders.file if orders else "", roster.file if roster else ""
    )


def _is_over(when: Recurrence, today: dt.date) -> bool:
    """Whether every day on which the visit could be due is past."""
    if when.date and not (when.weekdays or when.frequency):
        return when.date < today
    return max(when.end_date or today, when.date or dt.date.min) < today


def _skills_nobody_has(orders: Table[Visit], roster: Table[Caregiver]) -> list[Finding]:
    held = {skill for caregiver in roster.records for skill in caregiver.skills}
    first_needs = {
        skill: visit.visit_id for visit in reversed(orders.records) for skill in visit.skills - held
    }
    return [
        Finding(
            severity="warning",
            file=orders.file,
            column="skills",
            value=skill,
            message=Message(
                "inputs.skill_nobody_has", skill=repr(skill), visit_id=visit_id, file=roster.file
            ),
        )
        for skill, visit_id in sorted(first_needs.items())
    ]
