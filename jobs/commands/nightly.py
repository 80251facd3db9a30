"""`hhc-planner nightly`: keep each centre's due days published, once or as a service."""

from collections.abc import Sequence
from pathlib import Path
from threading import Event

from jobs.config import Config, load_config
from jobs.messages.console import fail
from jobs.messages.errors import Exit
from jobs.nightly.centre import Centre, Shared
from jobs.nightly.service import run_once, serve
from jobs.storage.history import Cause, Run, RunOutcome
from jobs.storage.plan_file import UNREAD_ABSENCE

_BAD_INPUT = {Cause.BAD_CONFIG, Cause.BAD_INPUT, Cause.SHARED_FOLDER}


def run(config_paths: Sequence[Path], once: bool, stop: Event | None = None) -> Exit:
    shared = Shared(stop or Event())
    distinct = {path.resolve(): path for path in config_paths}.values()
    centres = [Centre(path, shared) for path in distinct]
    usable = [_is_usable(centre) for centre in centres]
    if any(usable) and not once:
        serve(centres, shared.stop)
        return Exit.DONE
    runs_by_centre = run_once(centres, shared.stop)
    for centre, runs in zip(centres, runs_by_centre, strict=True):
        lines = [f"{run.day or 'all days'} {run.summary}" for run in runs]
        lines += [f"backed up to {centre.backups.made}"] if centre.backups.made else []
        lines += [centre.backups.failure] if centre.backups.failure else []
        for line in lines or ["nothing to do"]:
            print(f"{centre.config_path}: {line}")
    if any(centre.backups.failure for centre in centres):
        return Exit.FAILED
    return _exit_code([run for runs in runs_by_centre for run in runs])


def _is_usable(centre: Centre) -> bool:
    """Whether the centre can be planned. A fault in its config is printed in full.

    The log gets only the fault's code, so this is where whoever starts the command learns of it.
    """
    try:
        load_config(centre.config_path)
    except Exception as error:  # whatever it is, the other centres go on
        fail(str(error))
    return isinstance(centre.read_config(), Config)


def _exit_code(runs: Sequence[Run]) -> Exit:
    if causes := {run.cause for run in runs if run.cause}:
        wrote_a_plan = any(run.outcome is RunOutcome.PUBLISHED for run in runs)
        return Exit.BAD_INPUT if causes <= _BAD_INPUT and not wrote_a_plan else Exit.FAILED
    if any(run.unassigned or run.rejected_rows or UNREAD_ABSENCE in run.warnings for run in runs):
        return Exit.ATTENTION
    return Exit.DONE
