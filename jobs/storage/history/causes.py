"""Why a run failed, as a code. An error's own message may quote a patient's row."""

import errno
import re
import traceback
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from hhc_planner import InputError, InvalidPlanError
from jobs.config import Config
from jobs.messages.errors import JobError
from jobs.storage.publishing import FileInUseError, FolderBusyError


class Cause(StrEnum):
    BAD_CONFIG = "bad_config"
    BAD_INPUT = "bad_input"
    BUSY = "busy"
    CRASHED = "crashed"
    DAMAGED_PLAN = "damaged_plan"
    DEADLINE = "deadline"
    DISK_FULL = "disk_full"
    FILE_ERROR = "file_error"
    FILE_IN_USE = "file_in_use"
    INTERRUPTED = "interrupted"
    NOT_PLANNED = "not_planned"
    SHARED_FOLDER = "shared_folder"


_ADVICE = {
    Cause.BAD_CONFIG: "The config cannot be read. `hhc-planner check` says where.",
    Cause.BAD_INPUT: "An input cannot be used. `hhc-planner check` or `plan` says why.",
    Cause.BUSY: "Another run held the output folder for too long.",
    Cause.CRASHED: "The planner crashed. `hhc-planner plan` shows the error.",
    Cause.DAMAGED_PLAN: "plan.json is damaged. The day may be under way, so it was left alone. "
    "`hhc-planner plan --date` replaces it.",
    Cause.DEADLINE: "The run took longer than [nightly] deadline_min and was stopped.",
    Cause.DISK_FULL: "The disk is full. Free some space.",
    Cause.FILE_ERROR: "A file cannot be read or written. Check the folders and their permissions.",
    Cause.FILE_IN_USE: "A file of the day is open in Excel, QGIS or another program. Close it.",
    Cause.INTERRUPTED: "The run was stopped before it ended.",
    Cause.NOT_PLANNED: "The map or the solver failed. `hhc-planner plan` says why.",
    Cause.SHARED_FOLDER: "Another centre has the same [output] dir. Give each its own.",
}


class Failure(NamedTuple):
    """Why a run failed. As text, it says what to do."""

    cause: Cause
    hint: str = ""  # a file's name and rows, a system error code or a line of source

    def __str__(self) -> str:
        code = f"{self.cause}: {self.hint}" if self.hint else self.cause
        return f"{_ADVICE[self.cause]} ({code})"


def describe_failure(error: BaseException, config: Config) -> Failure:
    """An error as a cause and a hint, neither of which can hold a patient's data."""
    if not isinstance(error, Exception):
        return Failure(Cause.INTERRUPTED)
    if isinstance(error, InputError):
        return Failure(Cause.BAD_INPUT, _place_in_inputs(error, config))
    if isinstance(error, FileInUseError):
        return Failure(Cause.FILE_IN_USE)
    if isinstance(error, FolderBusyError):
        return Failure(Cause.BUSY)
    if code := _system_error_code(error):
        full = code in ("ENOSPC", "EDQUOT", "EFBIG")
        return Failure(Cause.DISK_FULL if full else Cause.FILE_ERROR, code)
    expected = isinstance(error, JobError | InvalidPlanError)
    return Failure(Cause.NOT_PLANNED if expected else Cause.CRASHED, _source_line(error))


def _place_in_inputs(error: InputError, config: Config) -> str:
    """The names of the input files and the first row numbers that the error mentions."""
    inputs = config.inputs
    files = (inputs.patients, inputs.caregivers, config.travel.matrix_file, config.roads.file)
    names = [file.name for file in files if file and file.name in str(error)]
    rows = dict.fromkeys(re.findall(r"\brow [0-9]{1,6}\b", str(error)))
    return ", ".join([*names, *list(rows)[:3]])


def _system_error_code(error: BaseException | None) -> str | None:
    """The code, such as ENOSPC, of a file error behind this one. Network errors have none."""
    while error is not None and not isinstance(error, ConnectionError | TimeoutError):
        if isinstance(error, OSError):
            return errno.errorcode.get(error.errno or 0)
        error = error.__cause__
    return None


def _source_line(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    place = f" at {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return type(error).__name__ + place
