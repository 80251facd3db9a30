"""Putting a day into the output folder: whole or not at all, and one run at a time.

A function that writes a day's files goes into `publish`, and the day's folder comes out. Begin with
`transaction`. `lock` keeps other runs out, `manifest` tells our files from a user's, `retention`
keeps or removes what is old, and `thinning` and `streets` make it small.
"""

from jobs.storage.layout import day_folder

from .lock import FolderBusyError, is_locked, output_lock
from .manifest import record_of, restore_plan_file, was_published
from .retention import published_days, revision_folders, revision_mark
from .transaction import FileInUseError, has_leftovers, publish

__all__ = [
    "FileInUseError",
    "FolderBusyError",
    "day_folder",
    "has_leftovers",
    "is_locked",
    "output_lock",
    "publish",
    "published_days",
    "record_of",
    "restore_plan_file",
    "revision_folders",
    "revision_mark",
    "was_published",
]
