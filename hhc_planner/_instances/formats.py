"""Parses Solomon's and VRPLIB's text into fields, with rows in the order of their node numbers.

The vrplib package reads the headers. The tables are read here, because it drops their node numbers,
cuts Solomon's values to integers, and takes a matrix's line ends for its rows.
"""

import math
import re
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError

Fields = dict[str, Any]

_SOLOMON_HEADER_LINES = 6
_SOLOMON_COLUMNS = 7
_SECTION = re.compile(r"^[ \t]*(\w+)_SECTION[ \t:]*$", re.MULTILINE)
# Whether a triangle's values, taken in turn, fill the rows of the lower half or of the upper.
_IS_LOWER = {"LOWER_ROW": True, "UPPER_COL": True, "UPPER_ROW": False, "LOWER_COL": False}


def parse_fields(text: str, suffix: str) -> Fields:
    is_vrplib = "_SECTION" in text or suffix.lower() == ".vrp"
    try:
        return _parse_vrplib(text) if is_vrplib else _parse_solomon(text)
    except InputError:
        raise
    except (ArithmeticError, LookupError, RuntimeError, TypeError, ValueError) as error:
        kind = "VRPLIB" if is_vrplib else "Solomon"
        raise InputError(
            f"not a readable {kind} instance ({str(error).strip().rstrip('.')}). "
            "Compare it with a published one."
        ) from error


def _parse_solomon(text: str) -> Fields:
    from vrplib.parse import parse_solomon

    lines = [
        (number, line)
        for number, line in enumerate(map(str.strip, text.splitlines()), start=1)
        if line and not line.startswith("#")
    ]
    header = [line for _, line in lines[:_SOLOMON_HEADER_LINES]]
    blank_table = ["0 " * _SOLOMON_COLUMNS] * 2
    fields: Fields = parse_solomon("\n".join(header + blank_table), compute_edge_weights=False)
    rows = [_solomon_row(number, line) for number, line in lines[_SOLOMON_HEADER_LINES:]]
    table = np.array(_by_number("The table", rows)).reshape(-1, _SOLOMON_COLUMNS)
    return fields | {
        "edge_weight_type": "EUC_2D",
        "node_coord": table[:, 1:3],
        "demand": table[:, 3],
        "time_window": table[:, 4:6],
        "service_time": table[:, 6],
    }


def _solomon_row(line_number: int, line: str) -> list[float]:
    try:
        row = [float(cell) for cell in line.split()]
    except ValueError:
        row = []
    if len(row) != _SOLOMON_COLUMNS:
        raise InputError(
            f"line {line_number} must hold seven numbers: customer, x, y, demand, ready time, "
            "due date and service time."
        )
    return row


def _parse_vrplib(text: str) -> Fields:
    from vrplib.parse import parse_vrplib

    content = re.split(r"^\s*EOF\b", re.sub(r"(?m)^\s*#.*$", "", text), flags=re.MULTILINE)[0]
    header, *sections = _SECTION.split(content)
    fields: Fields = parse_vrplib(header, compute_edge_weights=False)
    numbers: dict[str, list[float]] = {}
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if (name := title.lower()) in fields:
            raise InputError(f"{title} is given twice. Keep one.")
        if name in ("edge_weight", "depot"):  # one stream of values, however it is wrapped
            values = _values(title, body)
            fields[name] = values[values != -1] if name == "depot" else _matrix(fields, values)
            continue
        lines = filter(str.strip, body.splitlines())
        rows = _by_number(title, [_values(title, line).tolist() for line in lines])
        fields[name] = [row[1] if len(row) == 2 else row[1:] for row in rows]
        if name != "capacity":  # whose rows are vehicles
            numbers[title] = [row[0] for row in rows]
    return _with_depot_as_row(fields, numbers)


def _values(title: str, text: str) -> NDArray[np.float64]:
    try:
        return np.array(text.split(), dtype=np.float64)
    except ValueError:
        raise InputError(f"{title} must hold only numbers.") from None


def _by_number(title: str, rows: list[list[float]]) -> list[list[float]]:
    """Sort rows by the node number in their first column, which must not repeat."""
    for number, count in Counter(row[0] for row in rows).items():
        if count > 1:
            raise InputError(f"{title} has {count} rows numbered {number:g}. Give each its own.")
    return sorted(rows)


def _with_depot_as_row(fields: Fields, numbers: dict[str, list[float]]) -> Fields:
    """Turn the depot's node number into its row.

    `numbers` has each section's node numbers, on which the sections must agree.
    """
    nodes = max(numbers.values(), key=len, default=[])
    for title, own in numbers.items():
        if strangers := sorted(set(own) - set(nodes)):
            raise InputError(
                f"{title} has a node {strangers[0]:g} that another section lacks. "
                "Number the nodes alike in every section."
            )
    if "depot" in fields:
        row_of = {number: row for row, number in enumerate(nodes)}
        fields["depot"] = [row_of.get(n, -1) if nodes else n - 1 for n in fields["depot"]]
    return fields


def _matrix(fields: Fields, values: NDArray[np.float64]) -> NDArray[np.float64]:
    """The full matrix, from values that may be only one triangle of it."""
    layout = str(fields.get("edge_weight_format"))
    is_lower, off_diagonal = _IS_LOWER.get(layout.replace("_DIAG", "")), int("_DIAG" not in layout)
    if layout == "FULL_MATRIX":
        size = fields.get("dimension", math.isqrt(len(values)))
        wanted = size * size
    elif is_lower is not None:
        size = fields.get("dimension", math.isqrt(2 * len(values)) + off_diagonal)
        wanted = size * (size + 1) // 2 - size * off_diagonal
    else:
        raise InputError("Give an EDGE_WEIGHT_FORMAT, such as FULL_MATRIX or LOWER_ROW.")
    if len(values) != wanted:
        raise InputError(f"EDGE_WEIGHT holds {len(values)} values. It must hold {wanted}.")
    if is_lower is None:
        return values.reshape(size, size)
    half = np.zeros((size, size))
    cells = (
        np.tril_indices(size, -off_diagonal) if is_lower else np.triu_indices(size, off_diagonal)
    )
    half[cells] = values
    return half + half.T
