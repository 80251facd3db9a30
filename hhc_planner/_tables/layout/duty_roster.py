"""A roster with a column a day becomes days off, working days, or rows with hours."""

import re
from collections import Counter
from collections.abc import Mapping
from enum import Enum, auto
from pathlib import Path

from ..._messages import Message
from ..._shifts import SHORTEST_DAY_WITH_BREAK_S
from ..cells import is_blank, parse_yes_no, plain, try_parse
from ..files import SheetRow
from ..limits import check_size
from ..when import parse_span
from .day_columns import DAYS_OFF, DayColumn, note_reading, take_day_columns
from .grid import Grid
from .options import USUAL_PARTS_OF_DAY
from .ticks import CROSSES

_BREAK = ("break_min", "break_earliest", "break_latest", "break_window")
_DUTY = re.compile(r"เวร|ทำงาน|ปฏิบัติงาน")  # เวรวันหยุด is duty on holidays, and no day off


class _Mark(Enum):
    """What a cell under a day says of a caregiver's duty."""

    BLANK = auto()
    TICK = auto()
    CROSS = auto()
    DAY_SHIFT = auto()
    LATE_SHIFT = auto()  # a health centre's บ่าย follows the usual day's work
    HOURS = auto()
    NIGHT = auto()
    DAY_OFF = auto()
    LEAVE = auto()
    UNKNOWN = auto()


_WORDS = {
    _Mark.DAY_SHIFT: r"(?:ด[ /,+]*)?(?:ช|เช้า)(?:[ /,+]*(?:บ|บ่าย|ด|ดึก))*|"
    r"ทำงาน|ปฏิบัติงาน|มา|ปกติ|d|day|m|morning|am|on|w|work",
    _Mark.LATE_SHIFT: r"(?:บ|บ่าย)(?:[ /,+]*(?:ด|ดึก))?|เวร|e|เย็น|evening|afternoon|pm|ot",
    _Mark.NIGHT: r"ด|ดึก|night",
    _Mark.DAY_OFF: r"o|off|day off|หยุด|วันหยุด|ห|ย|พัก|-",
    _Mark.LEAVE: r"ล|(?:ลา)?(?:ป|ป่วย|ก|กิจ|พ|พักร้อน|พักผ่อน|คลอด|บวช)?|อบรม|ประชุม|(?:ไป)?ราชการ|ขาด"
    r"|v|va|vac|vacation|l|al|sl|(?:on |annual |sick )?leave|sick|holiday|training",
}
_AT_WORK = frozenset({_Mark.TICK, _Mark.DAY_SHIFT, _Mark.LATE_SHIFT, _Mark.HOURS})
_MARKS_A_DAY_OFF = frozenset({_Mark.TICK, _Mark.DAY_OFF, _Mark.LEAVE})  # under `days off`
_PARTS = {"am": "morning", "เช้า": "morning", "pm": "afternoon", "บ่าย": "afternoon"}
_PARTS |= {"เย็น": "evening", **{part: part for part in USUAL_PARTS_OF_DAY}}


def _mark(cell: str) -> _Mark:
    if is_blank(cell) and cell != "-":
        return _Mark.BLANK
    if (text := plain(cell)) in CROSSES:
        return _Mark.CROSS
    word = text.removesuffix(".")
    if mark := next(
        (mark for mark, words in _WORDS.items() if word and re.fullmatch(words, word)), None
    ):
        return mark
    if (is_yes := try_parse(parse_yes_no, text)) is not None:
        return _Mark.TICK if is_yes else _Mark.DAY_OFF
    return _Mark.HOURS if _length_s(text) else _Mark.UNKNOWN


def _length_s(hours: str) -> int:
    """Return how long a range of times lasts, or 0 if the text is no such range."""
    start_s, end_s = try_parse(parse_span, hours) or (None, None)
    return 0 if start_s is None or end_s is None else max(0, end_s - start_s)


def read_duty(grid: Grid, path: Path, parts_of_day: Mapping[str, str]) -> None:
    """Rewrite a roster's marks under weekdays or dates as `days`, `days_off` or further rows."""
    if not (days := take_day_columns(grid, lambda cell: _mark(cell) is not _Mark.UNKNOWN)):
        return
    note_reading(grid, days)
    if all(DAYS_OFF.search(day.group) and not _DUTY.search(day.group) for day in days):
        _read_days_off(grid, days)
        return
    _warn_of_ticks_under_days_off(grid, days)
    cells = Counter(cell for day in days for cell in grid.cells(day.at))
    marks = {cell: _mark(cell) for cell in cells}
    _tell_late_from_leave(grid, days, marks)
    hours_of = _hours_of_marks(grid, days, marks, {**USUAL_PARTS_OF_DAY, **parts_of_day})
    counts = Counter[_Mark]()
    for cell, count in cells.items():
        counts[marks[cell]] += count
    off = _marks_of_days_off(grid, days, counts)
    title = grid.title_at(days[0].at)
    for column in ("days_off", "work_date" if grid.dates else "days", "shift"):
        grid.ensure(column, title)
    rows: list[SheetRow] = []
    for row in grid.rows:
        for day in days:
            if marks[row.cells[day.at]] is _Mark.UNKNOWN:
                grid.warn_of_cell(row, day.at, Message("layout.unknown_duty"))
        at_work = [day for day in days if marks[row.cells[day.at]] not in off]
        hours = {day: hours_of[cell] for day in at_work if (cell := row.cells[day.at]) in hours_of}
        if hours:
            rows += _shifts(grid, row, at_work, hours)
            check_size(path, len(rows), len(rows) * len(grid.titles))
            continue
        if grid.dates or grid.cell(row, "days") or _Mark.BLANK not in off:
            working = {day.day for day in at_work}
            texts = [
                grid.cell(row, "days_off"),
                *(day.text for day in days if day.day not in working),
            ]
            row.cells[grid.columns["days_off"]] = "; ".join(filter(None, dict.fromkeys(texts)))
        elif at_work:
            row.cells[grid.columns["days"]] = " ".join(day.text for day in at_work)
        else:
            grid.unticked.add(row.number)
        rows.append(row)
    grid.rows = rows


def _read_days_off(grid: Grid, days: list[DayColumn]) -> None:
    """Add to `days_off` the marks under a header such as `leave`, where hours are hours off."""
    at = grid.ensure("days_off", grid.title_at(days[0].at))
    for row in grid.rows:
        texts = [grid.cell(row, "days_off")]
        for day in days:
            mark = _mark(cell := row.cells[day.at])
            says_no = is_blank(cell) or try_parse(parse_yes_no, cell) is False
            if mark is _Mark.HOURS or plain(cell).rstrip(".") in _PARTS:
                texts.append(f"{day.text} {cell}")
            elif mark is _Mark.CROSS or (mark in _MARKS_A_DAY_OFF and not says_no):
                texts.append(f"{day.text} {day.time}".strip())
            elif mark is _Mark.UNKNOWN:
                grid.warn_of_cell(row, day.at, Message("layout.unknown_duty"))
        row.cells[at] = "; ".join(filter(None, dict.fromkeys(texts)))


def _warn_of_ticks_under_days_off(grid: Grid, days: list[DayColumn]) -> None:
    for day in days:
        if DAYS_OFF.search(day.group) and _Mark.TICK in map(_mark, set(grid.cells(day.at))):
            grid.say("warning", Message("layout.ticks_are_duty"), at=day.at)
            return


def _tell_late_from_leave(grid: Grid, days: list[DayColumn], marks: dict[str, _Mark]) -> None:
    """Read L as a late shift, and not as leave, in a roster that has E for an early one."""
    early, late = ([cell for cell in marks if plain(cell).rstrip(".") == word] for word in "el")
    if early and late:
        marks |= dict.fromkeys(early + late, _Mark.DAY_SHIFT)
        grid.say("warning", Message("layout.early_and_late"), at=days[0].at)


def _hours_of_marks(
    grid: Grid, days: list[DayColumn], marks: dict[str, _Mark], parts_of_day: Mapping[str, str]
) -> dict[str, str]:
    """Find the hours that each cell gives: its own, or those of the part of the day it names."""
    hours = {cell: cell for cell, mark in marks.items() if mark is _Mark.HOURS}
    parts = {cell: part for cell in marks if (part := _PARTS.get(plain(cell).rstrip(".")))}
    if not parts:
        return hours
    # On a ward, เช้า, บ่าย and ดึก are three shifts of eight hours.
    at_work = [cell for cell, mark in marks.items() if mark in _AT_WORK]
    is_of_a_ward = _Mark.NIGHT in marks.values() or (len(at_work) == 1 and not at_work[0].isascii())
    named = [f"{cell} {parts_of_day[part]}" for cell, part in sorted(parts.items())]
    if is_of_a_ward:
        grid.say("warning", Message("layout.parts_are_shifts", parts=named), at=days[0].at)
        return hours
    grid.say("note", Message("layout.parts_read", parts=named), at=days[0].at)
    return hours | {cell: parts_of_day[part] for cell, part in parts.items()}


def _marks_of_days_off(grid: Grid, days: list[DayColumn], counts: Counter[_Mark]) -> set[_Mark]:
    """Decide which marks are days off. Only the other marks show what a blank or cross means."""
    off, at = {_Mark.NIGHT, _Mark.DAY_OFF, _Mark.LEAVE, _Mark.CROSS}, days[0].at
    if counts[_Mark.CROSS] and not any(counts[mark] for mark in _AT_WORK):
        if counts[_Mark.CROSS] > counts[_Mark.BLANK] and not counts[_Mark.DAY_OFF]:
            grid.say("warning", Message("layout.crosses_are_duty"), at=at)
            return off - {_Mark.CROSS} | {_Mark.BLANK}
        grid.say("warning", Message("layout.crosses_are_days_off"), at=at)
        return off
    if not counts[_Mark.BLANK] or not any(counts[mark] for mark in _AT_WORK):
        return off
    if not any(counts[mark] for mark in _AT_WORK - {_Mark.LATE_SHIFT}):
        grid.say("warning", Message("layout.blanks_are_duty"), at=at)
        return off
    is_sure = not counts[_Mark.CROSS] and not counts[_Mark.DAY_OFF]
    grid.say("note" if is_sure else "warning", Message("layout.blanks_are_days_off"), at=at)
    return off | {_Mark.BLANK}


def _shifts(
    grid: Grid, row: SheetRow, at_work: list[DayColumn], hours: dict[DayColumn, str]
) -> list[SheetRow]:
    """Copy a caregiver's row for each day at work, with that day's hours if it has its own."""
    shifts = []
    for day in at_work:
        cells = {"work_date" if grid.dates else "days": day.text}
        if day in hours:
            cells |= {"shift": hours[day], "shift_start": "", "shift_end": ""}
            if _length_s(hours[day]) < SHORTEST_DAY_WITH_BREAK_S:
                cells |= dict.fromkeys(_BREAK, "")
        shifts.append(grid.changed(row, cells))
    return shifts
