"""Reading a table of what became of visits, for the care log."""

import datetime as dt
import re
from dataclasses import dataclass
from pathlib import Path

from .._care import Result
from .._messages import Message
from .cells import CellError, parse_id, parse_yes_no, plain
from .columns import OUTCOMES
from .dates import DateReader
from .entries import TableEntry
from .findings import RejectedRow, Table
from .layout import TableOptions
from .layout.options import ALL_SHEETS
from .source import Source
from .when import parse_clock, parse_end

_WORDS: dict[Result, str] = {
    "started": r"started|เริ่ม(?:เยี่ยม)?แล้ว",
    "done": r"done|made|visited|completed?|seen|"
    r"เยี่ยม(?:แล้ว|สำเร็จ)?|ได้เยี่ยม|(?:ทำ|เสร็จ|สำเร็จ|เรียบร้อย)(?:แล้ว)?",
    "missed": r"miss(?:ed)?|not (?:done|made|visited|seen|(?:at )?home)|no[ -]show|"
    r"พลาด|ขาด(?:เยี่ยม)?|ไม่(?:ได้(?:ไป)?เยี่ยม|ได้ไป|สำเร็จ|พบ(?:ผู้ป่วย)?|อยู่บ้าน)",
    "cancelled": r"cancel(?:l?ed)?|(?:ยกเลิก|งด)(?:นัด|(?:การ)?เยี่ยม)?(?:แล้ว)?",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class OutcomeRow:
    """What became of one visit, which is known by its `visit_id`, its `patient_id` or both."""

    row: int
    date: dt.date
    visit_id: str | None
    patient_id: str | None
    outcome: Result
    start_s: int | None
    end_s: int | None
    caregiver_id: str | None
    reason: str
    is_exported: bool  # from a care log
    is_left_for_later: bool  # only an exported row says this of a miss


def read_outcomes(path: str | Path) -> Table[OutcomeRow]:
    """Read a table of outcomes. Raises `InputError`.

    In an exported care log, other events and those that were undone are passed over.
    """
    source = Source(Path(path), OUTCOMES, TableOptions(columns={}, sheet=ALL_SHEETS, crs=None))
    dates = source.dates("date")
    outcomes, rejected = [], []
    for entry in source.entries:
        is_another_event = entry.text("event") not in ("", "outcome") and not entry.has("outcome")
        if is_another_event or entry.get("undone", parse_yes_no):
            continue
        if outcome := _outcome(entry, dates):
            outcomes.append(outcome)
        else:
            rejected.append(
                RejectedRow(
                    visit_id=entry.text("visit_id"),
                    patient_id=entry.text("patient_id"),
                    detail=entry.detail(),
                    row=entry.number,
                )
            )
    return source.table(outcomes, rejected)


def _outcome(entry: TableEntry, dates: DateReader) -> OutcomeRow | None:
    entry.check_width()
    errors = len(entry.errors)
    if not (date := entry.date("date", dates)) and len(entry.errors) == errors:
        entry.reject("date", Message("cells.not_date"))
    outcome = entry.require("outcome", _parse_outcome, Message("cells.give_outcome"))
    if not entry.has("visit_id") and not entry.has("patient_id"):
        column = "visit_id" if "visit_id" in entry.grid.columns else "patient_id"
        entry.reject(column, Message("cells.empty", advice=Message("cells.give_visit_or_patient")))
    start_s, end_s = entry.get("start", parse_clock), entry.get("end", parse_end)
    if start_s is not None and end_s is not None and end_s < start_s:
        entry.reject("end", Message("cells.ends_before_it_starts"))
    visit_id, patient_id, caregiver_id = (
        entry.get(column, parse_id) for column in ("visit_id", "patient_id", "caregiver_id")
    )
    if entry.errors or not date or not outcome:
        return None
    return OutcomeRow(
        row=entry.number,
        date=date,
        visit_id=visit_id,
        patient_id=patient_id,
        outcome=outcome,
        start_s=start_s,
        end_s=end_s,
        caregiver_id=caregiver_id,
        reason=entry.free_text("reason"),
        is_exported=entry.text("event") == "outcome",
        is_left_for_later=outcome == "missed" and "retry: later" in entry.text("details"),
    )


def _parse_outcome(text: str) -> Result:
    for outcome, words in _WORDS.items():
        if re.fullmatch(words, plain(text)):
            return outcome
    raise CellError(Message("cells.not_outcome"))
