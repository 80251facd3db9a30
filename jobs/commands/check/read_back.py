"""The rows' sentences and their changes, as `check` prints them."""

from collections.abc import Iterator
from itertools import groupby, islice

from jobs.messages.wording import Wording
from jobs.read_back import Description, ReadBack, ReadBackRow, RowChange, kind_of

# A sentence takes longer to make than its row does to read, so a huge table is said only in part.
_SHOWN_OF_A_TABLE = 200
_GIVEN_OF_A_TABLE = 1000  # as JSON


def read_back_lines(read_back: ReadBack, say: Wording, every_row: bool) -> Iterator[str]:
    """A line for each row. After a change, only the changed rows are given, unless `every_row`."""
    changes, most = read_back.changes, None if every_row else _SHOWN_OF_A_TABLE
    rows = _first(read_back, most) if every_row or not changes else []
    yield from (f"{_who(row)}: {_in_full(read_back.describe(row), say)}" for row in rows)
    left_out = len(changes) - len(changes[:most]) if changes else len(read_back.rows) - len(rows)
    if changes:
        yield say("read_back.changes", count=len(changes)) + ":"
    for change in changes[:most]:
        old = say.text(change.old.sentence) if change.old else say("read_back.added")
        new = _in_full(change.new, say) if change.new else say("read_back.gone")
        yield _who(change.row)
        yield f"  {say('read_back.was')}: {old}"
        yield f"  {say('read_back.is')}: {new}"
        yield f"  {say.text(change.effect)}"
    if left_out:
        yield f"{left_out:,} more rows are not shown. Add --all to see them."


def _first(read_back: ReadBack, most: int | None) -> list[ReadBackRow]:
    """The first `most` rows of each table."""
    return [row for _, rows in groupby(read_back.rows, kind_of) for row in islice(rows, most)]


def _who(row: ReadBackRow) -> str:
    return f"{row.row_id} {row.name}".strip()


def _in_full(said: Description, say: Wording) -> str:
    return f"{say.text(said.sentence)} {say.text(said.next_dates)}"


def read_back_json(read_back: ReadBack | None, say: Wording, every_row: bool) -> dict[str, object]:
    """The fields `read_back` and `changes` of `check --json`."""
    if not read_back:
        return {"read_back": [], "changes": []}
    rows = _first(read_back, None if every_row else _GIVEN_OF_A_TABLE)

    def meaning(row: ReadBackRow) -> dict[str, object]:
        said = read_back.describe(row)
        return {
            "table": kind_of(row),
            "id": row.row_id,
            "meaning": say.text(said.sentence),
            "next_dates": said.upcoming.next_dates,
        }

    def change(each: RowChange) -> dict[str, object]:
        return {
            "table": kind_of(each.row),
            "id": each.row.row_id,
            "old": each.old and say.text(each.old.sentence),
            "new": each.new and say.text(each.new.sentence),
            "effect": say.text(each.effect),
        }

    return {
        "read_back": list(map(meaning, rows)),
        "changes": list(map(change, read_back.changes)),
    }
