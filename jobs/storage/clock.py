"""Converting between the planner's seconds after midnight and the date-times of plan.json."""

import datetime as dt
from typing import NamedTuple
from zoneinfo import ZoneInfo

from hhc_planner._care import END_OF_DAY_S


class DayClock(NamedTuple):
    """One day's wall clock. On it, 08:00 is 08:00 even on the day that summer time begins."""

    day: dt.date
    zone: ZoneInfo

    def moment(self, time_s: float) -> dt.datetime:
        return self._midnight + dt.timedelta(seconds=round(time_s))

    def seconds(self, moment: dt.datetime) -> float:
        # Within one zone, date-times subtract by the wall clock.
        return (moment.astimezone(self.zone) - self._midnight).total_seconds()

    def present_s(self) -> float:
        """The time now on this day's clock: 0 before the day, and 24:00 after it."""
        now = dt.datetime.now(self.zone).replace(microsecond=0)
        return min(max(self.seconds(now), 0), END_OF_DAY_S)

    @property
    def _midnight(self) -> dt.datetime:
        return dt.datetime.combine(self.day, dt.time(), self.zone)
