"""The patients that the desk knows: those of the table, and of the one-off visits."""

from typing import NamedTuple

from hhc_planner import InputError, Visit
from hhc_planner._ledger import CorrectedHome, Ledger, OneOffVisit, Order, corrected_homes
from hhc_planner._tables import Position
from jobs.messages.catalogue import Message
from jobs.planning.inputs import read_inputs
from jobs.planning.sources import read_ledger
from jobs.storage.stored_days import StoredDays


class Patient(NamedTuple):
    """A patient with all of their orders."""

    patient_id: str
    listed: list[Order]  # also those whose rows are bad, and the visits that the log added

    @property
    def orders(self) -> list[Order]:
        """The orders that have a usable row, and so can be repeated."""
        return [order for order in self.listed if order.row and order.visit]

    @property
    def rows(self) -> list[Visit]:
        """The patient's usable rows, at their corrected positions."""
        return [order.visit for order in self.listed if order.visit]

    @property
    def unplaced(self) -> list[Visit]:
        """The rows that lack only a position."""
        return [o.rejected._unplaced for o in self.listed if o.rejected and o.rejected._unplaced]

    @property
    def name(self) -> str:
        return next((order.name for order in self.listed if order.name), "")

    @property
    def label(self) -> str:
        return f"{self.name} · {self.patient_id}" if self.name else self.patient_id


class Correction(NamedTuple):
    """A corrected home, with its patient's name."""

    name: str
    home: CorrectedHome


def known_patients(days: StoredDays) -> list[Patient]:
    return patients_of(read_ledger(days))


def patients_of(ledger: Ledger) -> list[Patient]:
    patients: dict[str, Patient] = {}
    for order in ledger.orders:
        if order.patient_id:
            patient = patients.setdefault(order.patient_id, Patient(order.patient_id, []))
            patient.listed.append(order)
    return list(patients.values())


def corrections(days: StoredDays) -> list[Correction]:
    """The corrected homes that still hold, for the coordinator to copy into her table."""
    events, inputs = days.log.lasting_events(), read_inputs(days.config)
    one_offs = (event for _, event in events if isinstance(event, OneOffVisit))
    unplaced = (row._unplaced for row in inputs.rejected_visits if row._unplaced)
    rows: list[Visit | OneOffVisit] = [*inputs.visits, *unplaced, *one_offs]
    names = {(row.patient_id, row.lat, row.lon): row.name for row in rows}
    return [
        Correction(names[key], home)
        for key, home in corrected_homes(events).items()
        if key in names
    ]


def corrected_home(days: StoredDays, row: Visit, position: Position) -> CorrectedHome:
    """The event that moves a row's home.

    It names the table's position, also where it corrects an earlier correction.
    """
    in_the_table = {
        (home.lat, home.lon): (home.table_lat, home.table_lon)
        for _, home in corrections(days)
        if home.patient_id == row.patient_id
    }
    table_lat, table_lon = in_the_table.get((row.lat, row.lon), (row.lat, row.lon))
    lat, lon = position
    return CorrectedHome(
        patient_id=row.patient_id, lat=lat, lon=lon, table_lat=table_lat, table_lon=table_lon
    )


def matching(patients: list[Patient], text: str) -> list[Patient]:
    """The patient of that id or label or, failing that, all whose label has each word."""
    exact = [each for each in patients if text.strip() in (each.patient_id, each.label)]
    words = text.casefold().split()
    return exact or [each for each in patients if all(w in each.label.casefold() for w in words)]


def the_patient(patients: list[Patient], text: str) -> Patient:
    """The one patient that the text names. Raises InputError if it names none or several."""
    found = matching(patients, text) if text.strip() else []
    if len(found) != 1:
        raise InputError(Message("desk.several_patients" if found else "desk.no_such_patient"))
    return found[0]
