"""Finding rows that were entered twice, and one id that was given to two people."""

from dataclasses import fields
from operator import attrgetter

from .._care import Visit
from .._messages import Message
from .coordinates import distance_km
from .entries import TableEntry
from .homes import SAME_HOME_KM

_all_but_the_id = attrgetter(*(f.name for f in fields(Visit) if f.compare and f.name != "visit_id"))
_timing = attrgetter("earliest_s", "latest_s", "recurrence", "link")


class EarlierRows:
    """Compares each good row with the same patient's rows above it."""

    def __init__(self) -> None:
        self._first_rows: dict[object, TableEntry] = {}  # by all that a row says but its id
        self._patients: dict[str, tuple[TableEntry, Visit]] = {}

    def compare(self, entry: TableEntry, visit: Visit) -> None:
        """Reject a row that repeats an earlier one, and warn of one that contradicts it."""
        first_row, first = self._patients.setdefault(visit.patient_id, (entry, visit))
        if first is visit:
            return
        self._first_rows.setdefault(_all_but_the_id(first), first_row)
        twin_row = self._first_rows.setdefault(_all_but_the_id(visit), entry)
        if twin_row is not entry and not entry.has("visit_id"):
            entry.reject("patient_id", Message("cells.repeated_row", other=twin_row.place()))
        elif first.name and visit.name and first.name != visit.name:
            entry.warn("patient_id", Message("cells.another_name", other=first_row.place()))
        elif distance_km((first.lat, first.lon), (visit.lat, visit.lon)) > SAME_HOME_KM:
            entry.warn("patient_id", Message("cells.another_position", other=first_row.place()))
        elif _timing(first) == _timing(visit) and not entry.has("visit_id"):
            entry.warn("patient_id", Message("cells.maybe_repeated", other=first_row.place()))
