"""`hhc-planner replan`: repair a published day, and print what has changed."""

import datetime as dt
from pathlib import Path

from jobs.messages.errors import Exit
from jobs.planning.changes import describe_changes
from jobs.planning.pipeline import replan_day
from jobs.planning.requests import Requests
from jobs.planning.solving import SolverFlags

from .flags import configured, seconds_of
from .plan import print_summary, where_published


def run(
    config_path: Path,
    day: dt.date,
    out: Path | None,
    now: dt.time | None,
    requests: Requests,
    flags: SolverFlags,
    dry_run: bool = False,
) -> Exit:
    config = configured(config_path, out, flags)
    if flags.time_limit is None:
        # The config's limit is for the night; now someone is waiting on the phone.
        config = config.changed("solver", time_limit=None)
    draft = replan_day(config, day, seconds_of(now), requests, dry_run=dry_run)
    print(*describe_changes(draft.changes, draft.breaks_changed), sep="\n")
    exit_code = print_summary(draft.plan)
    print("Dry run: nothing was stored." if dry_run else where_published(config, draft.plan))
    return exit_code
