"""Which visits are due, and who is on duty, on a given day."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from ._care import Caregiver, Visit
from ._messages import Message
from ._recurrence import Recurrence, is_away, is_in_force, is_in_its_week
from ._shifts import at_work

# Public holidays on which state offices work, as the `holidays` package names them.
_WORKED_BY_THE_STATE = {"TH": "National Labor Day"}
_PLOUGHING_DAYS_OF_MAY = 5, 20  # the first and the last on which it is looked for


@dataclass(frozen=True, kw_only=True)
class Calendar:
    """The days on which the centre works. `open_dates` are open whatever the rest says."""

    weekdays: frozenset[int] = frozenset(range(7))  # Monday is 0
    holiday_country: str | None = None  # an ISO 3166 code, such as "TH": its public holidays
    government_country: str | None = None  # such a code: the days on which its state offices close
    closed_dates: frozenset[dt.date] = frozenset()
    open_dates: frozenset[dt.date] = frozenset()

    def is_open(self, day: dt.date) -> bool:
        """Whether the centre works on `day`."""
        if day in self.open_dates:
            return True
        if day.weekday() not in self.weekdays or day in self.closed_dates:
            return False
        if self.holiday_country and day in _public_holidays(self.holiday_country, day.year):
            return False
        country = self.government_country
        return not country or day not in _government_holidays(country, day.year)

    def due(self, visits: Iterable[Visit], day: dt.date) -> list[Visit]:
        """The visits that are wanted on `day`.

        On a closed day these include the ones that name it, by date or weekday, so that the caller
        can report them. A visit by frequency is given on each day that could be chosen for it.
        """
        return [visit for visit in visits if self.is_due(visit.recurrence, day)]

    def is_due(self, recurrence: Recurrence, day: dt.date) -> bool:
        """Whether `due` would give a visit of this recurrence."""
        return _falls_on(recurrence, day, is_open_for(self, recurrence, day))

    def on_duty(self, caregivers: Iterable[Caregiver], day: dt.date) -> list[Caregiver]:
        """The caregivers who work on `day`, each with that day's hours, break and busy times."""
        is_open = self.is_open(day)
        return [person for c in caregivers if (person := at_work(c, day, is_open=is_open))]


def is_open_for(calendar: Calendar, when: Recurrence, day: dt.date) -> bool:
    """Whether the centre would make this visit on `day`, if it were due."""
    return when.on_closed_days or calendar.is_open(day)


def missing_holiday(calendar: Calendar, day: dt.date) -> Message | None:
    """A warning if this year's Royal Ploughing Day may be still to come, and has no known date.

    It is announced year by year, so the `holidays` package never has it far ahead.
    """
    first, last = (dt.date(day.year, 5, number) for number in _PLOUGHING_DAYS_OF_MAY)
    if calendar.government_country != "TH" or day > last:
        return None
    of_the_state = _government_holidays("TH", day.year) - _public_holidays("TH", day.year)
    known = of_the_state | calendar.closed_dates | calendar.open_dates
    if any(first <= date <= last for date in known):
        return None
    return Message("orders.ploughing_day_unknown", year=str(day.year))


@cache
def _public_holidays(country: str, year: int) -> frozenset[dt.date]:
    import holidays

    return frozenset(holidays.country_holidays(country, years=year))


@cache
def _government_holidays(country: str, year: int) -> frozenset[dt.date]:
    """The days of the year on which the country's state offices are closed."""
    import holidays

    known = holidays.country_holidays(country).supported_categories
    categories = tuple({holidays.PUBLIC, holidays.GOVERNMENT}.intersection(known))
    found = holidays.country_holidays(country, years=year, categories=categories, language="en_US")
    worked = _WORKED_BY_THE_STATE.get(country)
    return frozenset(
        day
        for day in found
        if not (worked and all(name.startswith(worked) for name in found.get_list(day)))
    )


def _falls_on(when: Recurrence, day: dt.date, is_open: bool) -> bool:
    """Whether a visit is due on `day`. One that names the day is due even if it is closed."""
    if is_away(when, day):
        return False
    if day == when.date:
        return True
    if not is_in_force(when, day):
        return False
    runs_from_date = when.frequency or when.every_weeks > 1
    if when.date and runs_from_date and day < when.date:
        return False
    if when.weekdays:
        return day.weekday() in when.weekdays and is_in_its_week(when, day)
    if when.date and not when.frequency:
        return False
    return is_open or when.start_date == when.end_date == day
