"""`hhc-planner record`: add to the care log, take its last entry back, or export it."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from hhc_planner import InputError
from hhc_planner._care import END_OF_DAY_S, Result
from hhc_planner._ledger import LASTING_KINDS, Away, DatedEvent, Event, Leave, Move, Outcome, Retry
from hhc_planner._tables import CellError, parse_clock, parse_end, read_outcomes
from jobs.config import Config
from jobs.exports.log_csv import write_log_csv
from jobs.messages.console import warn
from jobs.messages.errors import Exit
from jobs.planning.recording import record, undo_last_entry
from jobs.planning.requests import (
    CareEnds,
    ComesHome,
    DatedRequest,
    ExtraVisit,
    GoesAway,
    MoveVisit,
    Report,
    Request,
)
from jobs.storage.care_log import read_log
from jobs.storage.publishing import published_days

from .flags import configured, require_not_own_file, seconds_of

_LISTED = 20
_RESULTS: tuple[Result, ...] = get_args(Result)
# For each flag that gives a detail, the flags that it may go with.
_GOES_WITH = {
    "start": _RESULTS,
    "end": ("done", "missed", "cancelled"),
    "by": _RESULTS,
    "reason": (*_RESULTS, "ended"),
    "on": ("done",),
    "retry": ("missed",),
    "to": ("move", "away", "leave"),
    "instead": ("extra",),
    "since": ("away", "home", "ended"),
    "hours": ("leave",),
}


@dataclass(frozen=True, kw_only=True)
class RecordFlags:
    """The flags that say what to log, as they were typed."""

    named: Mapping[str, Sequence[str] | None]  # by flag, the visits or people that it names
    reason: str
    start: dt.time | None
    end: dt.time | None
    by: str | None
    on: dt.date | None
    retry: Retry | None
    to: dt.date | None
    instead: bool
    since: dt.time | None
    hours: str | None

    def requests(self, day: dt.date | None) -> list[Request]:
        """A request for each visit or person named. Raises InputError for flags that clash."""
        named = list(
            dict.fromkeys((f, name) for f, own in self.named.items() for name in own or ())
        )
        for detail, flags in _GOES_WITH.items():
            is_given = getattr(self, detail) not in (None, "", False)
            is_harmless = detail == "reason" and not named  # as with --undo
            if is_given and not is_harmless and not any(flag in flags for flag, _ in named):
                raise InputError(f"--{detail} goes with {' or '.join(f'--{f}' for f in flags)}.")
        if (self.start, self.end, self.by) != (None, None, None) and len(named) != 1:
            raise InputError("--start, --end and --by are for one visit. Record each by itself.")
        visits = Counter(name for flag, name in named if flag in _RESULTS)
        if twice := [visit for visit, count in visits.items() if count > 1]:
            raise InputError(f"{twice[0]} is given two outcomes. Choose one.")
        return [self._request(flag, name, day or dt.date.min) for flag, name in named]

    def _request(self, flag: str, name: str, day: dt.date) -> Request:
        since_s = seconds_of(self.since)
        match flag:
            case "started" | "done" | "missed" | "cancelled":
                return Report(
                    visit=name,
                    outcome=flag,
                    start_s=seconds_of(self.start),
                    end_s=END_OF_DAY_S if self.end == dt.time() else seconds_of(self.end),
                    caregiver_id=self.by,
                    reason=self.reason,
                    retry=self.retry if self.retry and flag == "missed" else "today",
                    on=self.on if flag == "done" else None,
                )
            case "move" if self.to:
                return MoveVisit(visit=name, to=self.to)
            case "move":
                raise InputError("--move needs the day to move to, as in --to 2026-12-23.")
            case "extra":
                return ExtraVisit(visit=name, instead=self.instead)
            case "away":
                return GoesAway(patient_id=name, since_s=since_s, last=self.to)
            case "home":
                return ComesHome(patient_id=name, since_s=since_s)
            case "ended":
                return CareEnds(patient_id=name, since_s=since_s, reason=self.reason)
        start_s, end_s = _hours_s(self.hours) if self.hours else (0, END_OF_DAY_S)
        return Leave(caregiver_id=name, last=self.to or day, start_s=start_s, end_s=end_s)


def _hours_s(text: str) -> tuple[int, int]:
    """Read a range such as 13:00-16:30 as its two clock times."""
    start, _, end = text.replace("–", "-").partition("-")
    try:
        return parse_clock(start.strip()), parse_end(end.strip())
    except CellError:
        raise InputError(f"--hours {text}: write it as in --hours 13:00-16:30.") from None


def run(
    config_path: Path,
    day: dt.date | None,
    out: Path | None,
    requests: Sequence[Request] = (),
    file: Path | None = None,
    undo: bool = False,
    export: Path | None = None,
) -> Exit:
    if sum(map(bool, (requests, file, undo, export))) != 1:
        raise InputError(
            "Give one of these: what to log, such as --done or --move; --file; --undo; --export."
        )
    config = configured(config_path, out)
    if export:
        _export(config, config_path, day, export)
    elif undo:
        entry = undo_last_entry(config, day)
        print(f"Took back entry {entry.number}:")
        _list(entry.events)
        _advise_replan(config, entry.events)
    elif file:
        _record_file(config, file, day)
    elif day is None:
        raise InputError("Give the day of the visits, as in --date 2026-12-21.")
    else:
        _record(config, [DatedRequest(day, request) for request in requests], from_file=False)
    return Exit.DONE


def _record(config: Config, requests: Sequence[DatedRequest], from_file: bool) -> bool:
    """Log the requests, print what was new, and return whether anything was."""
    new, known, warnings = record(config, requests, from_file=from_file)
    for warning in warnings:
        warn(warning)
    count, before = len(_worth_listing(new)), len(_worth_listing(known))
    print(f"Logged {count}" + (f"; {before} had been logged before." if known else "."))
    _list(new)
    _advise_replan(config, [(date, event) for date, event in new if not _went_as_planned(event)])
    return bool(new)


def _went_as_planned(event: Event) -> bool:
    """Whether the event only confirms a visit, and so changes nobody's route."""
    if not isinstance(event, Outcome):
        return False
    return event.outcome == "done" and not (
        event.start_s or event.end_s or event.caregiver_id or event.order
    )


def _record_file(config: Config, file: Path, day: dt.date | None) -> None:
    """Log a table of outcomes. One bad row refuses them all."""
    table = read_outcomes(file)
    if errors := [str(finding) for finding in table.findings if finding.severity == "error"]:
        raise InputError("\n  ".join(["Nothing was logged.", *errors]))
    for finding in table.findings:
        if finding.severity == "warning":
            warn(str(finding))
    if day and any(row.date != day for row in table.records):
        warn(f"--date does not limit --file: each row of {file.name} is read for its own date.")
    requests = [
        DatedRequest(
            row.date,
            Report(
                visit=row.visit_id or row.patient_id or "",
                outcome=row.outcome,
                start_s=row.start_s,
                end_s=row.end_s,
                caregiver_id=row.caregiver_id,
                reason=row.reason,
                retry="later" if row.is_left_for_later else "today",
                patient_id=(row.visit_id and row.patient_id) or "",
            ),
            place=f"{file.name}, row {row.row}",
        )
        for row in table.records
    ]
    if _record(config, requests, from_file=True) and any(row.is_exported for row in table.records):
        warn(
            f"Only the outcomes of {file.name} were read. If it has moves, extra visits, stays or "
            "leave that this log lacks, record them again."
        )


def _export(config: Config, config_path: Path, day: dt.date | None, path: Path) -> None:
    require_not_own_file(path, config, config_path)
    log = read_log(config.output.dir)
    log.require_readable()
    for notice in log.warnings:
        warn(notice.message)
    print(f"Wrote {write_log_csv(path, log.entries(day), config.timezone)} rows to {path}.")


def _worth_listing(events: Sequence[DatedEvent]) -> list[DatedEvent]:
    """The events with each move once, though it is logged for every day that it touches."""
    return [(date, e) for date, e in events if not isinstance(e, Move) or date == e.due]


def _list(events: Sequence[DatedEvent]) -> None:
    events = _worth_listing(events)
    for date, event in events[:_LISTED]:
        ids = (getattr(event, name, "") for name in ("visit_id", "caregiver_id", "patient_id"))
        print(f"  {date}  {next(filter(None, ids), 'the day')}: {_in_words(event)}")
    if len(events) > _LISTED:
        print(f"  and {len(events) - _LISTED} more")


def _in_words(event: Event) -> str:
    match event:
        case Outcome(outcome="missed", retry="later"):
            return "missed, and left for another day"
        case Outcome():
            return event.outcome
        case Move():
            return f"moved to {event.to}"
        case Away(last=dt.date() as last) | Leave(last=last):
            return f"{event.kind} through {last}"
    return event.kind.replace("_", " ")


def _advise_replan(config: Config, events: Iterable[DatedEvent]) -> None:
    """Name the published days, from today on, whose routes the events may change."""
    dates = set[dt.date]()
    coming = [date for date in published_days(config.output.dir) if date >= config.today()]
    for date, event in events:
        is_of_its_day = event.kind not in (*LASTING_KINDS, "outcome")
        dates.update(day for day in coming if day == date or (day > date and not is_of_its_day))
    for date in sorted(dates):
        print(f"To bring the routes up to date: hhc-planner replan --date {date}")
