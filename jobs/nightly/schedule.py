"""Which days are due at a given moment. Only the config's time zone counts, never the host's."""

import datetime as dt

from jobs.config import Config
from jobs.storage.publishing import published_days

_DAY = dt.timedelta(days=1)
_LOOK_AHEAD_DAYS = 31


def today(config: Config, now: dt.datetime) -> dt.date:
    return now.astimezone(config.timezone).date()


def last_run_time(config: Config, now: dt.datetime) -> dt.datetime:
    """The latest moment up to `now` at which the centre's clock showed `[nightly] at`."""
    return _run_time(config, _last_run_day(config, now))


def next_run_time(config: Config, now: dt.datetime) -> dt.datetime:
    return _run_time(config, _last_run_day(config, now) + _DAY)


def next_working_day(config: Config, day: dt.date) -> dt.date:
    """The first working day after `day`, or simply the next day if a month has none."""
    later = [day + offset * _DAY for offset in range(1, _LOOK_AHEAD_DAYS)]
    return next(filter(config.rules.calendar().is_open, later), later[0])


def begins_after(config: Config, day: dt.date) -> bool:
    """Whether the centre's first plan is of the next working day, so that `day` needed none."""
    first = min(published_days(config.output.dir), default=dt.date.min)
    return day < first <= next_working_day(config, day)


def due_days(config: Config, now: dt.datetime) -> list[dt.date]:
    """Today, and the days up to the first working day after the last `[nightly] at`.

    So Friday night makes Monday due, and a machine that is off at the weekend still has it.
    """
    calendar = config.rules.calendar()
    first, last = today(config, now), _last_run_day(config, now) + _DAY
    while not calendar.is_open(last) and (last - first).days < _LOOK_AHEAD_DAYS:
        last += _DAY
    return [first + offset * _DAY for offset in range(max((last - first).days, 0) + 1)]


def _last_run_day(config: Config, now: dt.datetime) -> dt.date:
    day = today(config, now)
    while _run_time(config, day) > now:
        day -= _DAY
    return day


def _run_time(config: Config, day: dt.date) -> dt.datetime:
    # In UTC, a time that the clocks skip or repeat is still exactly one moment.
    return dt.datetime.combine(day, config.nightly.at, config.timezone).astimezone(dt.UTC)
