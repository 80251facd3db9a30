"""Reading a day's published plan and its earlier revisions, whichever release wrote them."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from hhc_planner import InputError
from jobs.messages.catalogue import Message

from .first_release import is_from_first_release, upgraded
from .layout import day_folder
from .plan_file import PLAN_FILE, PlanRecord, read_plan
from .publishing import record_of, revision_folders, was_published


def published_plan(out_dir: Path, day: dt.date) -> PlanRecord | None:
    """The day's plan, or None if it has none. Raises InputError if it cannot be read."""
    folder = day_folder(out_dir, day)
    if not was_published(folder):
        return None
    plan = read_plan(folder / PLAN_FILE)
    if plan.date != day:
        raise InputError(Message("plans.other_day", file=str(folder / PLAN_FILE), date=plan.date))
    return _in_this_releases_terms(plan, out_dir)


def remembered_plan(out_dir: Path, day: dt.date) -> PlanRecord | None:
    """`published_plan` with a cache, since each change at the desk reads two weeks of plans."""
    return _plan_of_version(out_dir, day, file_version(out_dir, day))


def file_version(out_dir: Path, day: dt.date) -> tuple[int, ...]:
    """A value that changes whenever the day's plan.json does."""
    try:
        status = (day_folder(out_dir, day) / PLAN_FILE).stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns


@lru_cache(maxsize=16)
def _plan_of_version(out_dir: Path, day: dt.date, _version: object) -> PlanRecord | None:
    return published_plan(out_dir, day)


def earlier_revisions(out_dir: Path, day: dt.date) -> Iterator[PlanRecord]:
    """The day's earlier revisions that are kept and can be read, the latest first."""
    return (_in_this_releases_terms(plan, out_dir) for plan in _stored_revisions(out_dir, day))


def first_revision(out_dir: Path, day: dt.date) -> PlanRecord | None:
    """The oldest of the `earlier_revisions`."""
    for folder in revision_folders(out_dir, day):
        with suppress(InputError):
            return _in_this_releases_terms(read_plan(record_of(folder)), out_dir)
    return None


def _stored_revisions(out_dir: Path, day: dt.date) -> Iterator[PlanRecord]:
    for folder in reversed(revision_folders(out_dir, day)):
        with suppress(InputError):
            yield read_plan(record_of(folder))


def _in_this_releases_terms(plan: PlanRecord, out_dir: Path) -> PlanRecord:
    if is_from_first_release(plan):
        return upgraded(plan, _stored_revisions(out_dir, plan.date))
    return plan
