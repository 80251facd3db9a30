"""Where things lie on the report's time axis."""

import datetime as dt
import math
import re
import unicodedata

from jobs.storage.plan_file import StopRecord

from .view import PlanView

_MOST_LABELS = 12
_LETTER_PX = 6.3  # the width of a letter on a bar
_FEWEST_LETTERS = 4  # A name that would be cut shorter than this is left off.
_TITLE = re.compile(r"^(นางสาว|นาง|นาย|น\.ส\.|ด\.[ชญ]\.|เด็ก(ชาย|หญิง)|คุณ|(Mrs?|Ms|Miss)\b\.?)\s*")


class TimeAxis:
    """An axis of whole hours, from the first shift's start to the last one's end."""

    def __init__(self, view: PlanView, width_px: int) -> None:
        self._view, self._width_px = view, width_px
        minutes = [
            view.minutes(time)
            for route in view.plan.routes
            for time in (route.shift_start, route.shift_end, route.depart, route.return_)
        ]
        minutes += [view.minutes(t) for p in view.plan.roster for t in (p.shift_start, p.shift_end)]
        minutes = minutes or [0]
        self.first_hour = math.floor(min(minutes) / 60)
        self.hours = max(math.ceil(max(minutes) / 60) - self.first_hour, 1)

    def labels(self) -> list[tuple[str, float]]:
        """List the hours to label, each with its place along the axis as a percentage."""
        step = math.ceil(self.hours / _MOST_LABELS)
        return [
            (f"{self.first_hour + hour:02}:00", round(100 * hour / self.hours, 2))
            for hour in range(0, self.hours, step)
        ]

    def place(self, start: dt.datetime | None, end: dt.datetime | None) -> str:
        """Return CSS that lays an element over a period. An open end reaches the edge."""
        left = self.percentage(start) if start else 0
        right = self.percentage(end) if end else 100
        return f"left:{left:.2f}%;width:{right - left:.2f}%"

    def name_on_bar(self, stop: StopRecord) -> str:
        """Return as much of the patient's first name as fits on the visit's bar, or nothing."""
        width_px = self._width_px * (stop.end - stop.start).total_seconds() / 3600 / self.hours
        room = int(width_px / _LETTER_PX)
        name = (_TITLE.sub("", stop.name).split() or [""])[0]
        # Thai vowels and tone marks above or below a letter take no width.
        starts = [at for at, letter in enumerate(name) if unicodedata.category(letter) != "Mn"]
        if len(starts) <= room:
            return name
        return name[: starts[room - 1]] + "…" if room > _FEWEST_LETTERS else ""

    def percentage(self, time: dt.datetime) -> float:
        hours = self._view.minutes(time) / 60 - self.first_hour
        return min(max(100 * hours / self.hours, 0), 100)
