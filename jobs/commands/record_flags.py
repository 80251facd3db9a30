"""From the flags of `record` to requests."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

from hhc_planner import InputError
from hhc_planner._care import END_OF_DAY_S, Result
from hhc_planner._ledger import Leave, Retry
from hhc_planner._tables import CellError, parse_clock, parse_end
from jobs.planning.requests import (
    CareEnds,
    ComesHome,
    ExtraVisit,
    GoesAway,
    MoveVisit,
    Report,
    Request,
)

from .flags import seconds_of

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
        named = list(
            dict.fromkeys((f, name) for f, own in self.named.items() for name in own or ())
        )
        for detail, flags in _GOES_WITH.items():
            is_given = getattr(self, detail) not in (None, "", False)
            if is_given and named and not any(flag in flags for flag, _ in named):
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
    start, _, end = text.replace("–", "-").partition("-")
    try:
        return parse_clock(start.strip()), parse_end(end.strip())
    except CellError:
        raise InputError(f"--hours {text}: write it as in --hours 13:00-16:30.") from None
