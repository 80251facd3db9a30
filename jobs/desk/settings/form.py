"""A posted form of settings, as changes to the config."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from werkzeug.datastructures import MultiDict

from hhc_planner import InputError
from hhc_planner._tables import CellError
from jobs.config import Config
from jobs.config.editing import Changes, save_changes
from jobs.config.mistakes import Key
from jobs.desk.context import Context
from jobs.messages.catalogue import Message, message_of

from .kinds import Setting
from .table import SETTINGS


def changes_in(form: MultiDict[str, str], config: Config, config_path: Path) -> dict[Key, object]:
    """The fields that differ from what the page showed. Others' edits since then are kept."""
    changes: dict[Key, object] = {}
    for name, setting in SETTINGS.items():
        text, shown = " ".join(form.getlist(name)).strip(), form.get(f"was.{name}")
        if shown is not None and (text != shown.strip() or (not text and setting.is_required)):
            changes.update(changes_of(setting, text, config, config_path))
    return changes


def changes_of(setting: Setting, text: str, config: Config, config_path: Path) -> Changes:
    """The config's changes for one field. Raises InputError, naming it, if it is wrong."""
    label = Message(setting.code)
    if setting.is_required and not text:
        raise InputError(Message("desk.empty_field", field=label))
    try:
        return setting.changes(text, config, config_path)
    except CellError as error:
        why = message_of(error)
    except (OSError, ValueError):  # the system cannot even look for such a name
        why = Message("settings.not_a_path")
    raise InputError(Message("desk.bad_field", field=label, text=text, why=why))


def save(ctx: Context, changes: Changes) -> Config:
    with refusals_worded():
        return save_changes(ctx.config_path, changes)


@contextmanager
def refusals_worded() -> Iterator[None]:
    """Say in any language that the config refused a change, and that nothing was written."""
    try:
        yield
    except InputError as error:
        if isinstance(message_of(error), Message):
            raise
        raise InputError(Message("settings.refused", why=str(error))) from error
