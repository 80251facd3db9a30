"""Finding the rows whose visits or duty have ended: by a status, a date, or no day being ticked."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .._messages import Message
from .._recurrence import Recurrence
from .cells import plain, quoted, try_parse
from .columns import ABSENCE_COLUMNS
from .dates import dates_and_words
from .entries import TableEntry
from .findings import EndedRow
from .source import Source
from .statuses import Status, status_of

_LAST_DAYS = {"patient": ("death_date", "discharge_date"), "caregiver": ("end_date",)}
_HINT = re.compile(
    r"เสียชีวิต|ตาย|จำหน่าย|ยกเลิก|ย้าย|งดเยี่ยม|นอน|ลาออก|ลาคลอด|dead|died|deceased|discharg|cancel|moved|resign",
    re.IGNORECASE,
)


class _Ending(NamedTuple):
    reason: str
    detail: str
    last_day: dt.date | None = None


class Endings:
    """Knows which rows of a table have ended, and when.

    Making it sets those rows aside, so that their other cells are not judged.
    """

    def __init__(self, source: Source, rotation: Mapping[TableEntry, bool] | None = None) -> None:
        """`rotation` says of each row of a rotating shift whether its last day is the person's."""
        kind = source.schema.kind
        self._rotation = rotation or {}
        self._source, self._kind = source, kind
        self._status_of = partial(status_of, kind=kind)
        self._dates = source.dates(*_LAST_DAYS[kind], "status", "date", "days_off")
        self._ended: dict[TableEntry, _Ending] = {}
        self._gone: dict[str, TableEntry] = {}  # by id: the row that says they died or left
        self._paused: dict[str, TableEntry] = {}  # by id: the row that says they are on hold
        if source.has("status", *_LAST_DAYS[kind]) or any(grid.unticked for grid in source.grids):
            for entry in source.entries:
                self._read(entry)
        self._remarks = set(filter(self._holds_a_status, source.values("name", "notes")))
        for entry in source.entries if self._gone or self._paused or self._remarks else ():
            if entry not in self._ended:
                self._warn_if_ended_elsewhere(entry)

    def last_day(self, entry: TableEntry) -> dt.date | None:
        return self._ended[entry].last_day if entry in self._ended else None

    def cut_short(self, entry: TableEntry, when: Recurrence | None) -> Recurrence | None:
        """End a patient's visits on the row's last day, if it has one."""
        if not when or not (last_day := self.last_day(entry)):
            return when
        if when.date and when.date > last_day:
            if last_day == self._date(entry, "discharge_date"):
                entry.warn("discharge_date", Message("cells.date_after_discharge"))
            # Only weekdays that come each week are due before the row's date.
            is_weekly = when.weekdays and not when.frequency and when.every_weeks == 1
            when = replace(when, date=None, start_date=when.start_date if is_weekly else when.date)
        end_date = min(when.end_date or last_day, last_day)
        return replace(when, end_date=end_date, death_date=self._date(entry, "death_date"))

    def record(self, entry: TableEntry, row_id: str) -> None:
        """List the row in its table, if it has ended."""
        if ended := self._ended.get(entry):
            reason, detail, last_day = ended
            rows = self._source.set_aside if entry.is_set_aside else self._source.ending
            rows.append(
                EndedRow(
                    row_id=row_id,
                    name=entry.name(),
                    row=entry.number,
                    reason=reason,
                    detail=detail,
                    last_day=last_day,
                )
            )

    def _read(self, entry: TableEntry) -> None:
        """Set the row aside, or note its last day, if its cells say so."""
        if entry.number in entry.grid.overflow:
            return  # its cells may have shifted
        status = self._status(entry)
        column, last_day = self._last_day(entry, status)
        if status is Status.GONE or (last_day and column in ("death_date", "end_date")):
            self._gone.setdefault(entry.text(self._source.schema.id_column), entry)
        is_dead = status is Status.GONE and self._kind == "patient"
        if status > Status.ACTIVE and (is_dead or status < Status.ENDED or not last_day):
            if status < Status.ENDED:
                entry.warn("status", Message("cells.status_paused"))
            if status is Status.PAUSED and self._kind == "patient":
                self._paused.setdefault(entry.text("patient_id"), entry)
            self._set_aside(entry, "status", Message("cells.status_ends", who=_who(entry)))
        elif entry.number in entry.grid.unticked:
            message = Message("table.unticked", who=_who(entry))
            finding = entry.grid.finding("warning", message, row=entry.number)
            if not entry.grid.dates:  # a month without a visit is usual
                self._source.findings.append(finding)
            self._ended[entry] = _Ending(Message("table.no_tick"), finding.text)
            entry.is_set_aside = True
        elif last_day:
            self._end_on(entry, column, last_day)

    def _status(self, entry: TableEntry) -> Status:
        """Read the status. Words that cannot be acted on get a warning, and count as ACTIVE."""
        if not entry.has("status"):
            return Status.ACTIVE
        status = entry.attempt("status", self._status_of)
        absence, *first_and_last = ABSENCE_COLUMNS[self._kind]
        if not isinstance(status, Status):
            entry.warn("status", Message("cells.status_unknown"))
        elif status is Status.POSTPONED and (
            entry.has("days") or entry.has("frequency") or not entry.has("date")
        ):
            entry.warn("status", Message("cells.status_postponed"))
        elif status is Status.PAUSED and dates_and_words(plain(entry.text("status")))[0]:
            entry.warn("status", Message("cells.status_with_dates", column=absence))
        elif status is not Status.PAUSED or not all(map(entry.has, first_and_last)):
            return status
        return Status.ACTIVE

    def _last_day(self, entry: TableEntry, status: Status) -> tuple[str, dt.date | None]:
        """Find the earliest date that ends the row, and the column that gives it."""
        columns = _LAST_DAYS[self._kind] if self._rotation.get(entry, True) else ()
        days = {c: day for c in columns if (day := entry.date(c, self._dates, optional=True))}
        if discharged := days.get("discharge_date"):
            # Care that began, or went on, after a discharge follows a stay in hospital.
            since = (self._date(entry, column) for column in ("start_date", "last_visit"))
            if status < Status.ENDED and any(day and day > discharged for day in since):
                entry.warn("discharge_date", Message("cells.care_after_discharge"))
                del days["discharge_date"]
        # The date in `cancelled 21/12/69` is when it was cancelled.
        if status >= Status.ENDED and not entry.has("date"):
            for text in dates_and_words(plain(entry.text("status")))[0][:1]:
                if day := try_parse(self._dates.parse, text):
                    days["status"] = day
        column = min(days, key=days.__getitem__, default="")
        return column, days.get(column)

    def _end_on(self, entry: TableEntry, column: str, last_day: dt.date) -> None:
        """Note the row's last day, or set it aside if its only visit comes after that."""
        date = self._date(entry, "date")
        if date and date > last_day and not (entry.has("days") or entry.has("frequency")):
            if column == "discharge_date":
                entry.warn(column, Message("cells.date_after_discharge"))
            self._set_aside(entry, column, Message("cells.status_ends", who=_who(entry)))
            return
        finding = entry.finding(
            "note", column, Message("cells.last_day", who=_who(entry), day=last_day)
        )
        self._ended[entry] = _Ending(Message("table.until", day=last_day), finding.text, last_day)

    def _date(self, entry: TableEntry, column: str) -> dt.date | None:
        return try_parse(self._dates.parse, entry.text(column))

    def _set_aside(self, entry: TableEntry, column: str, complaint: Message) -> None:
        reason = quoted(entry.text(column))
        if column != "status":
            reason = Message("table.finding", place=entry.title(column), message=reason)
        self._ended[entry] = _Ending(reason, entry.finding("note", column, complaint).text)
        entry.is_set_aside = True

    def _warn_if_ended_elsewhere(self, entry: TableEntry) -> None:
        """Warn if another of the person's rows, or a remark in this one, says that it has ended."""
        column = self._source.schema.id_column
        its_id = entry.text(column)
        other = self._gone.get(its_id) if entry.has(column) else None
        if other and other is not entry and not self._rotation.get(other):
            entry.warn(column, Message("cells.ended_in_another_row", other=other.place()))
        elif entry.has(column) and (other := self._paused.get(its_id)):
            entry.warn(column, Message("cells.paused_in_another_row", other=other.place()))
        for column in ("name", "notes"):
            if entry.text(column) in self._remarks:
                entry.warn(column, Message("cells.status_in_remark"))

    def _holds_a_status(self, remark: str) -> bool:
        """Whether a name or a note, or a part of one, is a status that ends or pauses a row."""
        pieces = [remark, *re.split(r"[()\n,;*]| [-/] ", remark)] if _HINT.search(remark) else []
        return any((self._status_of(piece) or 0) > Status.ACTIVE for piece in pieces)


def _who(entry: TableEntry) -> str:
    """Say whose row this is, by its id or else its name."""
    return entry.text(entry.grid.schema.id_column) or entry.name()
