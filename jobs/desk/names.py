"""The names behind ids, for sentences that know a patient or a caregiver only by id."""

from functools import cached_property

from hhc_planner import RejectedRow, Visit
from hhc_planner._ledger import Extra, OneOffVisit
from jobs.config import Config
from jobs.storage.care_log import read_log

from .tables import Tables, read_tables


class Names:
    """Patients' and caregivers' names. Nothing is read until one is asked for."""

    def __init__(self, config: Config) -> None:
        self._config = config

    def patient(self, its_id: str) -> str:
        """A patient's name, by their id or by that of one of their visits."""
        return self.patients.get(its_id) or its_id

    def caregiver(self, caregiver_id: str) -> str:
        return self.caregivers.get(caregiver_id, caregiver_id)

    @cached_property
    def patients(self) -> dict[str, str]:
        """The names, by the ids of patients and of their visits."""
        table = self._tables.patients
        rows: list[RejectedRow | Visit] = [*table.rejected, *table.records] if table else []
        names = {its_id: r.name for r in rows for its_id in (r.patient_id, r.visit_id) if r.name}
        for _, event in read_log(self._config.output.dir).lasting_events():
            if isinstance(event, OneOffVisit):
                names.setdefault(event.patient_id, event.name)
            if isinstance(event, OneOffVisit | Extra):
                names.setdefault(event.visit_id, names.get(event.patient_id, ""))
        return names

    @cached_property
    def care(self) -> dict[str, str]:
        """What is done at each of the table's visits, by the visit's id."""
        table = self._tables.patients
        return {row.visit_id: row.care for row in table.records} if table else {}

    @cached_property
    def caregivers(self) -> dict[str, str]:
        """Each id with its name, as the timeline has them."""
        people = self._tables.caregivers.records if self._tables.caregivers else ()
        return {p.caregiver_id: f"{p.caregiver_id} {p.name}".strip() for p in people}

    @cached_property
    def _tables(self) -> Tables:
        return read_tables(self._config)
