"""Periodic instances in Cordeau's format, read as days to plan and orders to spread over them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._care import Caregiver, Visit
from .._errors import InputError
from .._problem import Objective, Problem
from .._solvers import MAX_DAYS, Pattern, PeriodicOrder

_PERIODIC = 1  # the first number of the file; the other kinds have windows, depots or one day
_CUSTOMER_COLUMNS = 7  # before the patterns


class PeriodicInstance(NamedTuple):
    days: list[Problem]
    orders: list[PeriodicOrder]


class _Line(NamedTuple):
    number: int
    values: list[float]


def is_periodic(text: str) -> bool:
    """Whether a file begins with four whole numbers, as no other format that we read does."""
    _, cells = next(_split_lines(text), (0, []))
    return len(cells) == 4 and all(cell.isdecimal() for cell in cells)


def periodic_instance(text: str, customers: int | None, objective: Objective) -> PeriodicInstance:
    """The days and orders of a file's text, or of only its first `customers`."""
    lines = [_Line(number, _numbers(number, cells)) for number, cells in _split_lines(text)]
    vehicles, size, day_count = _header(lines)
    if customers is not None and not 0 < customers <= size:
        raise InputError(f"it has {size} customers. Ask for 1 to {size}, not {customers}.")
    nodes = lines[1 + day_count :][: 1 + (customers or size)]
    orders = [_order(number, line, day_count) for number, line in enumerate(nodes)][1:]
    x, y, service, demand = np.array([line.values[1:5] for line in nodes]).T
    travel = np.hypot(x[:, None] - x, y[:, None] - y)
    no_limit = math.ceil(service.sum() + travel.max(axis=1).sum()) + 1
    days = []
    for day, line in enumerate(lines[1 : 1 + day_count]):
        longest, capacity = _limits(line)
        places = [number for number, order in enumerate(orders, start=1) if day in order.days]
        visits = [
            Visit(
                visit_id=str(place),
                patient_id=str(place),
                duration_s=float(service[place]),
                latest_s=longest or no_limit,
                demand=float(demand[place]),
            )
            for place in places
        ]
        fleet = [
            Caregiver(
                caregiver_id=str(number),
                shift_start_s=0,
                shift_end_s=longest or no_limit,
                capacity=capacity,
            )
            for number in range(1, min(vehicles, size) + 1)
        ]
        days.append(
            Problem(
                visits=visits,
                caregivers=fleet,
                travel_s=travel,
                visit_places=places,
                objective=objective,
            )
        )
    return PeriodicInstance(days, orders)


def _split_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each line that is not blank, as its number and its cells."""
    # Files from DOS may end in Ctrl-Z.
    for number, line in enumerate(text.replace("\x1a", "").splitlines(), start=1):
        if cells := line.split():
            yield number, cells


def _numbers(line_number: int, cells: list[str]) -> list[float]:
    try:
        values = [float(cell) for cell in cells]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise InputError(f"line {line_number} must hold only finite numbers.")
    return values


def _header(lines: list[_Line]) -> tuple[int, int, int]:
    """The numbers of vehicles, customers and days."""
    kind, vehicles, size, days = map(int, lines[0].values)
    if kind != _PERIODIC:
        raise InputError(
            f"line {lines[0].number} gives type {kind}. Of Cordeau's formats only type 1, "
            "the periodic one, is modelled."
        )
    if min(vehicles, size, days) < 1 or days > MAX_DAYS:
        raise InputError(
            f"line {lines[0].number} must give at least 1 vehicle, at least 1 customer, "
            f"and 1 to {MAX_DAYS} days."
        )
    if len(lines) != 2 + days + size:
        raise InputError(
            f"it has {len(lines)} lines. With {days} days, the depot and {size} customers, "
            f"it must have {2 + days + size}. Correct the first line, or fetch the file again."
        )
    return vehicles, size, days


def _limits(line: _Line) -> list[float]:
    """A day's longest route and its capacity."""
    if len(line.values) != 2 or min(line.values) < 0:
        raise InputError(
            f"line {line.number} must hold two numbers of 0 or more: "
            "a day's longest route and its capacity."
        )
    return line.values


def _order(node: int, line: _Line, days: int) -> PeriodicOrder:
    """The order of a customer's line. Node 0 is the depot, whose order has no days."""
    fixed, patterns = line.values[:_CUSTOMER_COLUMNS], line.values[_CUSTOMER_COLUMNS:]
    if len(fixed) < _CUSTOMER_COLUMNS or fixed[-1] != len(patterns) or min(fixed[3:]) < 0:
        raise InputError(
            f"line {line.number} must hold the number, x, y, then (each 0 or more) service, "
            "demand, frequency, the count of patterns, and that many patterns."
        )
    if fixed[0] != node:
        raise InputError(f"line {line.number} is numbered {fixed[0]:g}. It must be {node}.")
    frequency = fixed[-2]
    choices = []
    for bits in patterns or [0.0]:
        chosen = tuple(day for day in range(days) if int(bits) >> (days - 1 - day) & 1)
        if not bits.is_integer() or not 0 <= bits < 2**days or len(chosen) != frequency:
            raise InputError(
                f"line {line.number}: pattern {bits:g} must have {frequency:g} of its "
                f"{days} lowest bits set, and no others."
            )
        choices.append(Pattern(chosen))
    return PeriodicOrder((str(node),), tuple(choices))
