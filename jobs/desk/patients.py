"""The patients that the desk knows: those of the table, and of the one-off visits."""

from collections import defaultdict
from typing import NamedTuple

from hhc_planner import InputError, Visit
from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.planning.inputs import read_inputs
from jobs.planning.sources import with_additions
from jobs.storage.care_log import CareLog

from .tables import read_tables


class Patient(NamedTuple):
    patient_id: str
    rows: list[Visit]  # at their corrected positions

    @property
    def name(self) -> str:
        return next((row.name for row in self.rows if row.name), "")

    @property
    def label(self) -> str:
        return f"{self.name} · {self.patient_id}" if self.name else self.patient_id

    @property
    def skills(self) -> list[str]:
        return sorted({skill for row in self.rows for skill in row.skills})

    @property
    def longest_visit_min(self) -> int:
        return round(max(row.duration_s for row in self.rows) / 60)


def known_patients(config: Config, log: CareLog) -> list[Patient]:
    rows = defaultdict(list)
    for row in with_additions(read_inputs(config), log).visits:
        rows[row.patient_id].append(row)
    return [Patient(*each) for each in rows.items()]


def matching(patients: list[Patient], text: str) -> list[Patient]:
    """The patient of that id or label or, failing that, all whose label has each word."""
    exact = [each for each in patients if text.strip() in (each.patient_id, each.label)]
    words = text.casefold().split()
    return exact or [each for each in patients if all(w in each.label.casefold() for w in words)]


def the_patient(patients: list[Patient], text: str) -> Patient:
    found = matching(patients, text) if text.strip() else []
    if len(found) != 1:
        raise InputError(Message("desk.several_patients" if found else "desk.no_such_patient"))
    return found[0]


def known_skills(config: Config) -> list[str]:
    caregivers = read_tables(config).caregivers
    return sorted({s for person in caregivers.records for s in person.skills} if caregivers else ())
