"""Obstacles in when a visit could be made. Times here include traffic, as the timetable's do."""

import math
from bisect import bisect_left
from collections.abc import Sequence

from .._care import Window, clock
from .._constraints import clipped, own_windows
from .._messages import Message
from .._timing import Workday, timings
from .trial import ANY_TIME, Obstacle, Trial


def time_obstacle(trial: Trial, days: Sequence[Workday], who: Message) -> Obstacle | None:
    """Find why none of these caregivers has a time for the visit. `who` names them in the text."""
    windows = own_windows(trial.problem, trial.visit)
    if windows and windows[-1].latest_s < trial.problem.now_s:
        return "window_unreachable", _closed_window(trial, days, who)
    if trial.fits(days, trial.windows):
        return None
    hopeful = (day for day in days if trial.fits([trial.at_best(day)], trial.windows))
    if any(trial.fits([trial.by_shortest_ways(day)], trial.windows) for day in hopeful):
        trial.lacks_direct_way = True
        return None
    if not trial.fits(days, ANY_TIME):
        return _no_room(trial, days, who)
    if trial.fits(days, windows):
        return "window_unreachable", _restricted(trial, who)
    still_open = [window for window in windows if window.latest_s >= trial.problem.now_s]
    return "window_unreachable", _missed_window(trial, days, who, still_open)


def _closed_window(trial: Trial, days: Sequence[Workday], who: Message) -> Message:
    """Explain a visit whose last window has closed, and say when it could still start."""
    closed = clock(trial.visit.due_s)
    allowed = clipped(ANY_TIME, trial.restriction.earliest_s, trial.restriction.latest_s)
    if (soonest_s := trial.soonest_s(days, allowed)) == math.inf:
        return Message("reasons.closed_for_today", closed=closed, who=who)
    return Message("reasons.closed", closed=closed, who=who, soonest=_clock_rounded_up(soonest_s))


def _no_room(trial: Trial, days: Sequence[Workday], who: Message) -> Obstacle:
    """Explain a visit that fits at no time of day, whatever its window."""

    def length_s(day: Workday) -> float:
        rest_s = day.rest.duration_s if day.rest else 0
        return trial.return_s(day, trial.arrival_s(day)) - day.person.shift_start_s + rest_s

    if all(day.person.shift_start_s + length_s(day) > day.back_by_s for day in days):
        minutes = round(min(map(length_s, days)) / 60)
        code = "reasons.too_long_now" if trial.problem.now_s else "reasons.too_long"
        return "too_long", Message(code, minutes=minutes, who=who)
    if not any(timings(day, []) for day in days):
        return "window_unreachable", Message("reasons.no_room_for_break", who=who)
    return "too_long", Message("reasons.no_long_stretch", who=who)


def _restricted(trial: Trial, who: Message) -> Message:
    """Explain a visit that would fit its window, but not the times that a pin or a link allows."""
    earliest_s, latest_s = max(trial.restriction.earliest_s, 0), trial.restriction.latest_s
    if latest_s < max(earliest_s, trial.problem.now_s):
        code = "reasons.pin_passed" if trial.restriction.pinned else "reasons.link_passed"
        return Message(code)
    when = Message("reasons.from_time", earliest=clock(earliest_s))
    if latest_s < math.inf:
        when = _in_words([Window(earliest_s, latest_s)])[0]
    code = "reasons.pinned_time" if trial.restriction.pinned else "reasons.tied_time"
    return Message(code, when=when, who=who)


def _missed_window(
    trial: Trial, days: Sequence[Workday], who: Message, windows: Sequence[Window]
) -> Message:
    """Explain a visit that would fit at some time of day, but not in its window."""
    if not windows:
        return Message("reasons.empty_window")
    opens_s, closes_s = windows[0].earliest_s, windows[-1].latest_s
    if closes_s < (soonest_s := trial.soonest_s(days, ANY_TIME)):
        code = "reasons.too_soon_now" if trial.problem.now_s else "reasons.too_soon"
        return Message(code, latest=clock(closes_s), who=who, soonest=_clock_rounded_up(soonest_s))

    def is_too_late(minute: int) -> bool:
        return not trial.fits(days, [Window(60 * minute, math.inf)])

    if not trial.fits(days, [Window(opens_s, math.inf)]):
        minutes = range(int(max(day.back_by_s for day in days) // 60) + 1)
        last_s = 60 * (bisect_left(minutes, True, key=is_too_late) - 1)
        return Message("reasons.too_late", earliest=clock(opens_s), who=who, last=clock(last_s))
    code = "reasons.while_busy" if any(day.busy for day in days) else "reasons.between_shifts"
    return Message(code, when=_in_words(windows), who=who)


def _in_words(windows: Sequence[Window]) -> list[Message]:
    return [
        Message("reasons.at_time", time=clock(opens_s))
        if opens_s == closes_s
        else Message("reasons.range", earliest=clock(max(opens_s, 0)), latest=clock(closes_s))
        for opens_s, closes_s in windows
    ]


def _clock_rounded_up(time_s: float) -> str:
    return clock(60 * math.ceil(time_s / 60))
