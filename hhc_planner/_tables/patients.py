"""Reading the patients table, in which each row is an order for a visit or a series of visits."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from .._care import NORMAL_PRIORITY, Caregiver, Visit
from .._messages import Message, message_of
from .._recurrence import EVERY_WORKING_DAY, Recurrence
from .cells import CellError, parse_count, parse_id, parse_skills, plain
from .columns import PATIENTS
from .coordinates import Position
from .duplicates import EarlierRows
from .endings import Endings
from .entries import TableEntry
from .findings import RejectedRow, Table
from .homes import address_of, read_homes
from .households import Households
from .ids import CaregiverFinder, visit_ids
from .layout import TableOptions
from .links import read_links
from .plausibility import warn_of_unlikely_visit
from .schedule import ScheduleReader
from .source import Source
from .times import parse_duration

_LOWEST_PRIORITY = 99
_PRIORITY_WORDS = {
    **dict.fromkeys(("urgent", "ด่วน", "ด่วนมาก", "เร่งด่วน"), 1),
    **dict.fromkeys(("high", "สูง"), 2),
    **dict.fromkeys(("normal", "medium", "ปกติ", "ปานกลาง"), NORMAL_PRIORITY),
    **dict.fromkeys(("low", "ต่ำ"), 4),
}
_NOBODY: frozenset[str] = frozenset()
_CARE_COLUMNS = (
    *("duration_min", "demand", "skills", "priority", "staff", "late_min"),
    *("caregiver", "preferred_caregiver", "excluded_caregivers"),
)
_GIVE_MINUTES = Message("cells.give_minutes")


def read_patients(
    path: str | Path,
    *,
    centre: Position | None = None,
    caregivers: Table[Caregiver] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Sequence[str] | None = None,
    crs: str | None = None,
    default_duration_s: float | None = None,
    parts_of_day: Mapping[str, str] | None = None,
    homes: str | Path | None = None,
) -> Table[Visit]:
    """Read a patients table. Each row ends up in `.records`, `.rejected` or `.set_aside`.

    `centre` (latitude, longitude) shows up swapped and stray positions, and `caregivers` unknown
    ids. `columns` maps a column's name to the file's header; a name or a header that is mapped to
    "" is left unread. `sheet` picks worksheets or layers, "*" all. `crs`, such as "EPSG:32647", is
    that of positions in metres. `default_duration_s` is for rows that give none. `parts_of_day`
    gives "morning", "afternoon" or "evening" other hours, such as "08:30-11:30". `homes` is a
    43-file export, as a zip or folder, for the positions and addresses that the table lacks.
    Raises `InputError` if the file as a whole cannot be read.
    """
    options = TableOptions(
        columns=columns or {},
        sheet=sheet,
        crs=crs,
        default_duration_s=default_duration_s,
        parts_of_day=parts_of_day or {},
        homes=Path(homes) if homes else None,
    )
    source = Source(Path(path), PATIENTS, options)
    households = Households(options.homes, source.entries).of if options.homes else None
    entries, endings = source.entries, Endings(source)
    advice = Message("cells.give_patient_id")
    patient_ids = [entry.require("patient_id", parse_id, advice) or "" for entry in entries]
    ids = visit_ids(entries, patient_ids)
    positions = read_homes(source, centre, required=True, households=households)
    links = read_links(source, ids, patient_ids)
    schedule, earlier = ScheduleReader(source), EarlierRows()
    care_of = source.once_for_alike(
        _CARE_COLUMNS, partial(_care, roster=CaregiverFinder(caregivers))
    )
    visits, rejected = [], []
    for entry, visit_id, patient_id, home, link in zip(
        entries, ids, patient_ids, positions, links, strict=True
    ):
        endings.record(entry, visit_id)
        if entry.is_set_aside:
            continue
        recurrence = endings.cut_short(entry, schedule.recurrence(entry))
        (earliest_s, latest_s), windows = schedule.windows(entry)
        visit = Visit(
            visit_id=visit_id,
            _id_is_generated=visit_id != entry.text("visit_id"),
            patient_id=patient_id,
            lat=home[0] if home else 0,
            lon=home[1] if home else 0,
            earliest_s=earliest_s,
            latest_s=latest_s,
            windows=windows,
            recurrence=recurrence or EVERY_WORKING_DAY,
            link=link,
            name=entry.name(),
            address=address_of(entry, households),
            phone=entry.free_text("phone"),
            care=entry.free_text("care") if entry.has("care") else "",
            notes=entry.free_text("notes"),
            **care_of(entry),
        )
        if not entry.errors:
            earlier.compare(entry, visit)
        if entry.errors:
            rejected.append(_rejected(entry, visit, recurrence))
        else:
            warn_of_unlikely_visit(entry, visit)
            visits.append(visit)
    schedule.remark_on_undated()
    return source.table(visits, rejected)


def _rejected(entry: TableEntry, visit: Visit, recurrence: Recurrence | None) -> RejectedRow:
    """Keep what could be read of a bad row, so that its visit can be listed as unassigned."""
    lacks_only_a_position = len(entry.errors) == 1 and (visit.lat, visit.lon) == (0, 0)
    return RejectedRow(
        visit_id=visit.visit_id,
        patient_id=visit.patient_id,
        name=visit.name,
        detail=entry.detail(),
        recurrence=recurrence,
        row=entry.number,
        _id_is_generated=visit._id_is_generated,
        _unplaced=visit if lacks_only_a_position and visit.patient_id else None,
    )


def _care(entry: TableEntry, roster: CaregiverFinder) -> dict[str, Any]:
    """Read the visit's fields that `_CARE_COLUMNS` give. A bad cell gives the default."""
    required = entry.get("caregiver", roster.parse_one)
    excluded = entry.get("excluded_caregivers", roster.parse_several) or _NOBODY
    if required in excluded:
        entry.reject("caregiver", Message("cells.required_and_excluded"))
    return {
        "duration_s": entry.require("duration_min", _parse_length, _GIVE_MINUTES) or 0,
        "demand": entry.amount("demand") or 0,
        "skills": entry.get("skills", parse_skills) or _NOBODY,
        "priority": entry.get("priority", _parse_priority) or NORMAL_PRIORITY,
        "staff": entry.get("staff", _parse_staff) or 1,
        "caregiver": required,
        "preferred_caregiver": _preferred(entry, roster, excluded),
        "excluded_caregivers": excluded,
        "late_s": entry.optional("late_min", parse_duration),
    }


def _preferred(entry: TableEntry, roster: CaregiverFinder, excluded: frozenset[str]) -> str | None:
    """Read the preferred caregiver. A wish that cannot be met is only a warning."""
    if not entry.has("preferred_caregiver"):
        return None
    try:
        preferred = roster.parse_one(entry.text("preferred_caregiver"))
    except CellError as error:
        entry.warn(
            "preferred_caregiver", Message("cells.no_preference", complaint=message_of(error))
        )
        return None
    if preferred in excluded:
        entry.warn("preferred_caregiver", Message("cells.preferred_and_excluded"))
        return None
    return preferred


def _parse_length(text: str) -> int:
    """Read a visit's length, which unlike other durations may not be 0."""
    if not (duration_s := parse_duration(text)):
        raise CellError(Message("cells.no_time_at_all"))
    return duration_s


def _parse_priority(text: str) -> int:
    try:
        priority = _PRIORITY_WORDS.get(plain(text)) or parse_count(text)
    except CellError:
        priority = 0
    if not 1 <= priority <= _LOWEST_PRIORITY:
        raise CellError(
            Message("cells.not_priority", lowest=_LOWEST_PRIORITY, normal=NORMAL_PRIORITY)
        )
    return priority


def _parse_staff(text: str) -> int:
    if (staff := parse_count(text)) not in (1, 2):
        raise CellError(Message("cells.not_staff"))
    return staff
