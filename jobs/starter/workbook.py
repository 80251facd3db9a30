"""An Excel workbook to fill in: headers that the planner reads, drop-down lists and examples."""

import io
import tomllib
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook

from . import template

_ROWS_WITH_LISTS = 3000
# From the centre to the example homes, in degrees, so that they lie on its map.
_STEPS = ((0.004, -0.003), (-0.005, 0.004), (0.002, 0.006), (-0.003, -0.005))


def template_name(language: str, tables: Sequence[str]) -> str:
    """The file name of a workbook that begins with the first of these tables."""
    return str(_layout()[tables[0]]["file"][language])


def is_example(row_id: str) -> bool:
    """Whether the id is still that of one of the template's example rows."""
    return row_id.startswith(tuple(_layout()["example"].values()))


def template_workbook(language: str, tables: Sequence[str], centre: tuple[float, float]) -> bytes:
    """The workbook, with a sheet for each of `tables`, which are "patients" or "caregivers"."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        for table in tables:
            _write_sheet(workbook, _layout()[table], language, centre)
    return content.getvalue()


def _write_sheet(
    workbook: Workbook, table: dict[str, Any], language: str, centre: tuple[float, float]
) -> None:
    sheet = workbook.add_worksheet(table["sheet"][language])
    example = _layout()["example"][language]  # the word with which the examples' ids begin
    # As text, Excel keeps the zeros of an id, and makes no date of 2/week or of a Buddhist year.
    text = workbook.add_format({"num_format": "@", "font_name": "Tahoma", "font_size": 10})
    homes = [f"{centre[0] + north:.5f}, {centre[1] + east:.5f}" for north, east in _STEPS]
    for at, column in enumerate(table["columns"]):
        words, colour = column[language], "#12569f" if column.get("is_required") else "#566170"
        look = {"bold": True, "font_name": "Tahoma", "font_color": "white", "bg_color": colour}
        sheet.set_column(at, at, column["width"], text)
        sheet.write_string(0, at, words["header"], workbook.add_format(look | {"font_size": 10}))
        for row, cell in enumerate(words.get("examples", ()), start=1):
            sheet.write(row, at, cell.format(example=example, home=homes[row - 1]), text)
        # A list only offers: other spellings, and several skills in a cell, are read too.
        rule = {"validate": "list", "source": words["list"]} if "list" in words else {}
        hint = {"validate": "any", "input_message": words["hint"], "show_error": False}
        sheet.data_validation(1, at, _ROWS_WITH_LISTS, at, hint | rule)
    is_unchanged = {
        "type": "formula",
        "criteria": f'=LEFT($A2,{len(example)})="{example}"',
        "format": workbook.add_format({"italic": True, "bg_color": "#fff3d6"}),
    }
    sheet.conditional_format(1, 0, _ROWS_WITH_LISTS, len(table["columns"]) - 1, is_unchanged)
    sheet.ignore_errors({"number_stored_as_text": "A:Z"})
    sheet.freeze_panes(1, 2)


def _layout() -> dict[str, Any]:
    return tomllib.loads(template("workbook.toml"))
