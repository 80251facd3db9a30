"""Who may have a phone: those whom the caregivers table lists, until their last day."""

from hhc_planner import Caregiver, InputError, Table
from jobs.config import Config
from jobs.planning.inputs import caregivers_table, why_unusable

_last_read: dict[object, Table[Caregiver]] = {}


def roster(config: Config) -> dict[str, str]:
    """The caregivers' names by id. Raises InputError if the table is unusable.

    A row with a mistake in it still counts, since a slip of the keyboard is no resignation.
    """
    table, today = _table(config), config.today()
    names = {row.caregiver_id: row.name for row in table.rejected if row.caregiver_id}
    staying = (each for each in table.records if each.end_date is None or each.end_date >= today)
    return names | {each.caregiver_id: each.name for each in staying}


def _table(config: Config) -> Table[Caregiver]:
    """Read the caregivers table if it has been saved since, as every request asks for it."""
    path = config.inputs.caregivers
    try:
        status = path.stat()
        version = (repr(config.inputs), status.st_ino, status.st_size, status.st_mtime_ns)
    except OSError:
        return caregivers_table(path, config)  # its error names the fix
    if (table := _last_read.get(version)) is None:
        table = caregivers_table(path, config)
        _last_read.clear()
        _last_read[version] = table
    if table.is_mostly_bad:
        raise InputError(why_unusable(table))
    return table
