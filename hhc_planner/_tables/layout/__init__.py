"""From the rows of a file to plain grids, which have one header and a row for each visit or shift.

A file goes in, with its titles, headings, totals, merged cells or columns of ticks. A `Grid` comes
out for each table in it, with findings about its layout, so that the readers of cells see only the
columns that `columns` lists.

Begin with `plain_grids`. It chooses the `sheets`, cuts them into `blocks` under their
`header_rows`, and picks out the `rows` that are about somebody. `_make_plain` then lists the steps
that reshape the columns.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from ..._messages import Message
from ..cells import quoted
from ..columns import OUTCOMES, PATIENTS, Schema
from ..files import Content, SheetRow
from ..findings import Finding
from ..limits import MAX_COLUMNS, check_size, check_tables
from . import (
    absence_columns,
    appointments,
    duty_roster,
    formatting,
    joined_columns,
    status_columns,
    ticks,
    units,
    unread_columns,
)
from .blocks import blocks, is_cut_short, stranded_above
from .grid import Grid
from .options import TableOptions
from .rows import RowPicker
from .sheets import OpenSheet, Selection, names_to_tell, select_sheets
from .standard_exports import read_standard_headers
from .titles import folded
from .vocabulary import DAY_COLUMNS, Vocabulary, check_mapping

__all__ = ["Grid", "TableOptions", "plain_grids"]


def plain_grids(path: Path, schema: Schema, options: TableOptions) -> list[Grid]:
    """Make a grid of each table on each sheet that is read. Raises `InputError`."""
    check_mapping(schema, options.columns)
    vocabulary = Vocabulary(schema, options.columns, options.optional_columns)
    sheets = select_sheets(path, vocabulary, options.sheet)
    is_in_parts = bool(sheets.names[1:] or sheets.incomplete)  # then their names are headings
    grids: list[Grid] = []
    for table in sheets.to_read:
        name = table.sheet.name if sheets.has_others else None
        rows = _rows_within_limits(table, grids, path)
        header, _, past = table.header_rows
        is_cut = table.content.ends_mid_line and is_cut_short(rows[past:], header.row)
        stranded = stranded_above(rows, table.header_rows, schema.id_column)
        for block in blocks(rows, table.header_rows, vocabulary):
            grids.append(grid := Grid(path.name, name, block.header_rows.header, vocabulary))
            check_tables(path, len(grids))
            grid.captions = [*block.captions, table.sheet.name]
            if schema is OUTCOMES:  # a log has no layout to speak of
                grid.rows = list(filter(grid.fit, block.rows))
                continue
            RowPicker(grid, table.content).fill(block, name if is_in_parts else None)
            _make_plain(grid, table.content, options, path)
        if stranded:
            message = Message(
                "layout.above_header", count=len(stranded), header_row=header.row.number
            )
            grids[-1].say("warning", message, row=stranded[0].number)
        if is_cut:
            grids[-1].say("warning", Message("layout.cut_short"), row=rows[-1].number)
        if encoding := table.content.guessed_encoding:
            grids[-1].say("note", Message("layout.encoding", encoding=encoding))
    check_size(path, sum(len(grid.rows) for grid in grids), 0)
    grids[0].findings += _sheets_left_out(sheets, grids)
    if schema is not OUTCOMES:
        grids[0].findings += _remarks_on_file(grids, sheets)
    return grids


def _make_plain(grid: Grid, content: Content, options: TableOptions, path: Path) -> None:
    """Reshape the grid's columns in place. Each step sees what the earlier ones have made."""
    is_patients = grid.schema is PATIENTS
    formatting.warn_of_hidden_and_struck(grid, content)
    read_standard_headers(grid)
    joined_columns.join_merged(grid, content.spans)
    absence_columns.join_from_and_to(grid)
    units.apply_units(grid, options.default_duration_s)
    units.project_metres(grid, options.crs)
    if is_patients:
        joined_columns.join_address(grid)
        appointments.settle_days_and_date(grid)
        appointments.prefer_next_visit(grid)
        ticks.read_ticks(grid, path)
        joined_columns.join_alternatives(grid, path)
        appointments.split_times_off(grid)
    else:
        units.split_break(grid)
        duty_roster.read_duty(grid, path, options.parts_of_day)
        joined_columns.join_alternatives(grid, path)
    status_columns.gather_statuses(grid)
    unread_columns.judge_unread(grid)


def _rows_within_limits(table: OpenSheet, earlier: list[Grid], path: Path) -> list[SheetRow]:
    """Load a sheet's rows, as long as it and the `earlier` ones stay within the limits."""
    before = sum(len(grid.rows) for grid in earlier) - table.header_rows.past
    cells = sum(len(grid.rows) * len(grid.titles) for grid in earlier)
    width = min(len(table.header.row.cells), MAX_COLUMNS)
    rows = []
    for row in chain(table.top, table.content.rows):
        rows.append(row)
        cells += max(width, len(row.cells))
        check_size(path, before + len(rows), cells)
    return rows


def _sheets_left_out(sheets: Selection, grids: list[Grid]) -> Iterator[Finding]:
    """Warn of each sheet that seems to hold people but is hidden or lacks a column."""
    schema, read = grids[0].schema, quoted(sheets.names[0])
    messages = [
        Message("layout.sheet_incomplete", name=quoted(name), missing=missing, read=read)
        for name, missing in sheets.incomplete.items()
    ]
    ids = (its_id for grid in grids for its_id in grid.cells(schema.id_column))
    messages += [
        Message("layout.sheet_hidden", name=quoted(name))
        for name in names_to_tell(sheets.hidden, ids)
    ]
    for message in messages:
        if schema is not OUTCOMES:
            message = Message("layout.or_choose_sheets", complaint=message, kind=schema.kind)
        yield Finding(severity="warning", file=grids[0].file, message=message)


def _remarks_on_file(grids: list[Grid], sheets: Selection) -> Iterator[Finding]:
    """Say which sheets were read, whether the ids are private, and what the config misspells."""
    first = grids[0]
    kind, vocabulary = first.schema.kind, first.vocabulary
    note = partial(Finding, severity="note", file=first.file)
    warning = partial(Finding, severity="warning", file=first.file)
    read, others = list(map(quoted, sheets.names)), list(map(quoted, sheets.unread))
    if others:
        yield warning(
            message=Message(
                "layout.sheets_unread", count=len(read), read=read, others=others, kind=kind
            )
        )
    elif read[1:]:
        yield note(message=Message("layout.sheets_read", read=read))
    if any(grid.has_citizen_ids() for grid in grids):
        yield note(
            column=first.title(first.schema.id_column), message=Message("layout.citizen_ids")
        )
    known = {folded(grid.title_at(at)) for grid in grids for at in range(len(grid.titles))}
    known.update(map(folded, (DAY_COLUMNS, *first.schema.aliases)))
    for name, key in vocabulary.dismissed.items():
        if name not in known and (near := vocabulary.resembles(key)):
            yield warning(
                message=Message("layout.nothing_dismissed", key=key, near=near, kind=kind)
            )
