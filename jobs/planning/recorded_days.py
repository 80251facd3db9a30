"""The recorded routes of recent weeks, with a cache so that a night need not read all their plans.

A day's file is named for all that it was made from, so a late record or a replan leaves it unused.
One that is missing or damaged costs only time.
"""

import datetime as dt
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from hhc_planner._learning import RecordedRoute
from jobs.delivered.recorded_times import recorded_routes, speeds_of
from jobs.storage.layout import recorded_times_folder
from jobs.storage.plans import file_version
from jobs.storage.stored_days import StoredDays

_RECENT = dt.timedelta(weeks=8)
_JUST_PAST = dt.timedelta(weeks=1)
_FORMAT = 2  # Raise it when `recorded_routes` would give something else for the same day.
_ROUTES = TypeAdapter(list[RecordedRoute])


def recent_routes(days: StoredDays, before: dt.date) -> Iterator[RecordedRoute]:
    """Yield the routes of the eight weeks before a day, from the cache where it has them."""
    for date, file in _files(days, before).items():
        try:
            yield from _ROUTES.validate_json(file.read_bytes())
        except (OSError, ValidationError):
            yield from recorded_routes(days.day(date), speeds_of(days.config))


def cache_recent_routes(days: StoredDays, before: dt.date) -> None:
    """Add the days that the cache lacks, and remove the files that it no longer needs.

    The caller holds `output_lock`. Without `learn_times` this adds only the last week, whose plans
    have just been read. That costs next to nothing, and spares the first night with the setting
    from reading eight weeks.
    """
    folder, files = recorded_times_folder(days.config.output.dir), _files(days, before)
    first = dt.date.min if days.config.rules.learn_times else before - _JUST_PAST
    with suppress(OSError):
        for date, file in files.items():
            if date >= first and not file.exists() and (day := days.day(date)).plan:
                folder.mkdir(exist_ok=True)
                file.write_bytes(_ROUTES.dump_json(recorded_routes(day, speeds_of(days.config))))
        for unused in {*folder.glob("*.json")} - {*files.values()}:
            unused.unlink()


def _files(days: StoredDays, before: dt.date) -> dict[dt.date, Path]:
    """Name the cache file of each recent day for which anything was logged."""
    out_dir, speeds = days.config.output.dir, speeds_of(days.config)
    first = min(before, days.now.date + dt.timedelta(1)) - _RECENT
    files = {}
    for date in days.log.days():
        if first <= date < before:
            origin = _FORMAT, speeds, file_version(out_dir, date), days.log.mark(date)
            digest = hashlib.sha256(ascii(origin).encode()).hexdigest()[:16]
            files[date] = recorded_times_folder(out_dir) / f"{date}-{digest}.json"
    return files
