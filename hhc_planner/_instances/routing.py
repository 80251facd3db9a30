"""The fields of a Solomon or VRPLIB instance, as a day to plan."""

import math

import numpy as np
from numpy.typing import NDArray

from .._care import Caregiver, Visit
from .._errors import InputError
from .._problem import Objective, Problem
from .formats import Fields

# Any other field may state a rule, and a plan that ignored it would be wrong.
_KNOWN_FIELDS = frozenset(
    {"name", "comment", "type", "dimension", "vehicles", "capacity", "depot"}
    | {"demand", "service_time", "time_window", "node_coord", "node_coord_type"}
    | {"edge_weight", "edge_weight_type", "edge_weight_format", "display_data", "display_data_type"}
)


def routing_problem(fields: Fields, customers: int | None, objective: Objective) -> Problem:
    if unknown := sorted(fields.keys() - _KNOWN_FIELDS):
        raise InputError(
            f"{', '.join(unknown).upper()} is not modelled. Remove it to solve with only time "
            "windows, service times and capacity."
        )
    travel = _travel(fields)
    size = len(travel)
    nodes = _nodes(fields, size, customers)
    demands = _per_node(fields, "demand", size)[nodes]
    durations = _per_node(fields, "service_time", size)[nodes]
    travel = travel[np.ix_(nodes, nodes)]
    if "time_window" in fields:
        windows = _windows(fields, size)[nodes]
    else:
        longest_route = math.ceil(durations.sum() + travel.max(axis=1).sum())
        windows = np.tile([0.0, longest_route + 1], (len(nodes), 1))
    visits = [
        Visit(
            visit_id=str(number),
            patient_id=str(number),
            duration_s=float(durations[number]),
            earliest_s=float(windows[number, 0]),
            latest_s=float(windows[number, 1]),
            demand=float(demands[number]),
        )
        for number in range(1, len(nodes))
    ]
    opens, closes = windows[0].tolist()
    caregivers = [
        Caregiver(caregiver_id=str(number), shift_start_s=opens, shift_end_s=closes, capacity=room)
        for number, room in enumerate(_capacities(fields, len(visits)), start=1)
    ]
    return Problem(visits=visits, caregivers=caregivers, travel_s=travel, objective=objective)


def _numbers(
    fields: Fields, name: str, shape: tuple[int, ...], *, signed: bool = False
) -> NDArray[np.float64]:
    """A field as an array of this shape. Its values must be finite, and only `signed` below 0."""
    try:
        values = np.asarray(fields[name], dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name.upper()} must hold only numbers, as many in each row.") from None
    if values.shape != shape:
        found, wanted = (" × ".join(map(str, s)) or "1" for s in (values.shape, shape))
        raise InputError(f"{name.upper()} holds {found} values. It must hold {wanted}.")
    sound = np.isfinite(values) & (signed | (values >= 0))
    if not sound.all():
        row = f", row {np.argwhere(~sound)[0, 0] + 1}," if shape else ""
        kind = "finite numbers" if signed else "finite numbers of 0 or more"
        raise InputError(f"{name.upper()}{row} must hold {kind}.")
    return values


def _count(fields: Fields, name: str, default: int) -> int:
    count = fields.get(name, default)
    if not isinstance(count, int) or count < 1:
        raise InputError(f"{name.upper()} is {count}. Give a whole number of 1 or more.")
    return count


def _travel(fields: Fields) -> NDArray[np.float64]:
    """The file's matrix, or else the distances between its coordinates."""
    source = "edge_weight" if "edge_weight" in fields else "node_coord"
    if len(fields.get(source, ())) < 2:
        raise InputError("no customers found. Give coordinates or a matrix for a depot and others.")
    size = _count(fields, "dimension", default=len(fields[source]))
    if source == "edge_weight":
        travel = _numbers(fields, source, (size, size)).copy()
        np.fill_diagonal(travel, 0)  # some files mark it with a huge number
        return travel
    x, y = _numbers(fields, source, (size, 2), signed=True).T
    # vrplib's own formula cancels digits, and can give NaN for two customers at one address.
    distances: NDArray[np.float64] = np.hypot(x[:, None] - x, y[:, None] - y)
    match fields.get("edge_weight_type", "EUC_2D"):
        case "EUC_2D" | "EXACT_2D":
            return distances
        case "FLOOR_2D":
            return np.floor(distances)
        case "CEIL_2D":
            return np.ceil(distances)
        case other:
            raise InputError(
                f"EDGE_WEIGHT_TYPE {other} cannot be worked out from coordinates. "
                "Use EUC_2D, or EXPLICIT with an EDGE_WEIGHT_SECTION."
            )


def _nodes(fields: Fields, size: int, customers: int | None) -> list[int]:
    """The depot, then the customers that are wanted, in the file's order."""
    depots = np.ravel(fields.get("depot", 0)).tolist()
    if len(depots) != 1 or depots[0] not in range(size):
        raise InputError(f"DEPOT_SECTION must name one node from 1 to {size}.")
    if customers is not None and not 0 < customers < size:
        raise InputError(f"it has {size - 1} customers. Ask for 1 to {size - 1}, not {customers}.")
    depot = int(depots[0])
    return [depot, *[node for node in range(size) if node != depot][:customers]]


def _per_node(fields: Fields, name: str, size: int) -> NDArray[np.float64]:
    """A value for each node: from a section, one figure for all, or 0 if the field is absent."""
    if name not in fields:
        return np.zeros(size)
    if np.isscalar(fields[name]):
        return np.full(size, _numbers(fields, name, ()))
    return _numbers(fields, name, (size,))


def _windows(fields: Fields, size: int) -> NDArray[np.float64]:
    windows = _numbers(fields, "time_window", (size, 2))
    for row, (opens, closes) in enumerate(windows, start=1):
        if closes < opens:
            raise InputError(
                f"TIME_WINDOW, row {row}, closes at {closes:g}, before it opens at {opens:g}. "
                "Swap the two."
            )
    return windows


def _capacities(fields: Fields, customers: int) -> list[float]:
    """Each vehicle's capacity. With no count of vehicles, there are as many as could be used."""
    if "capacity" in fields and not np.isscalar(fields["capacity"]):
        vehicles = _count(fields, "vehicles", default=len(fields["capacity"]))
        return [float(room) for room in _numbers(fields, "capacity", (vehicles,))]
    room = float(_numbers(fields, "capacity", ())) if "capacity" in fields else math.inf
    return [room] * min(_count(fields, "vehicles", default=customers), customers)
