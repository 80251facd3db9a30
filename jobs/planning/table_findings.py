"""What the tables' readers found, cut to a length that a report can show."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence

from hhc_planner import Caregiver, EndedRow, Finding, Table, Visit
from jobs.messages.catalogue import Message

SHOWN_OF_A_KIND = 5
_ENDED_ROWS_SHOWN = 30
_UNREAD_ABSENCES = ("cells.away_unread", "cells.leave_unread", "cells.part_passed_over")


def is_unread_absence(finding: Finding) -> bool:
    """Whether a finding is of a cell whose loss may plan visits for someone who is not there."""
    return finding.code in _UNREAD_ABSENCES


def future_last_visits(table: Table[Visit], today: dt.date) -> list[Finding]:
    """Warn of each `last_visit` that is still to come. The reader has no clock to see that."""
    return [
        Finding(
            severity="warning",
            file=table.file,
            column="last_visit",
            value=str(day),
            message=Message("table.last_visit_to_come", visit_id=visit.visit_id, day=day),
        )
        for visit in table.records
        if (day := visit.recurrence.last_visit) and day > today
    ]


def ended_rows(table: Table[Visit] | Table[Caregiver]) -> Iterator[Message]:
    """Say which rows the table has set aside or ends."""
    if rows := table.set_aside:
        yield Message("inputs.set_aside", file=table.file, count=len(rows), rows=_listed(rows))
    if rows := tuple(
        sorted(table.ending, key=lambda row: row.last_day or dt.date.min, reverse=True)
    ):
        yield Message("inputs.ending", file=table.file, count=len(rows), rows=_listed(rows))


def _listed(rows: Sequence[EndedRow]) -> list[Message] | Message:
    shown = [
        Message(
            "inputs.ended_row",
            who=f"{row.row_id} {row.name}".strip(),
            row=row.row,
            reason=row.reason,
        )
        for row in rows[:_ENDED_ROWS_SHOWN]
    ]
    more = len(rows) - len(shown)
    return Message("inputs.and_more_rows", rows=shown, more=more) if more else shown


def abridged(findings: list[Finding], shown: int = SHOWN_OF_A_KIND) -> Iterator[str]:
    """A few findings of each kind in each column, and a count of the rest."""
    counts = Counter[tuple[str, str | None, str]]()
    for finding in findings:
        counts[kind := (finding.file, finding.column, finding.code)] += 1
        if counts[kind] <= shown:
            yield finding.text
    for (file, column, _), count in counts.items():
        if count > shown:
            more = Message("inputs.more", more=count - shown)
            yield Finding(severity="warning", file=file, column=column, message=more).text
