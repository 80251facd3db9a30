"""Subtour cuts, which raise the bound most where windows are wide.

A route that leaves a visit goes on to leave every group that holds the visit, and no sooner. So
both the caregivers and the clock time that leave a group are at least those that leave any one
of its visits. The relaxation dodges this by going round in circles; a minimum cut finds where.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from .crews import BASE, Floats
from .model import Flow, Model
from .program import Program

_WHOLE = 100_000  # SciPy's maximum flow takes integers
_WORTH_A_CUT = 0.02 * _WHOLE


def cut_subtours(model: Model, values: Floats) -> bool:
    """Add the cuts that `values` break, and say whether there were any."""
    return sum(_cut(model.program, flow, values) for flow in model.flows) > 0


def _cut(program: Program, flow: Flow, values: Floats) -> bool:
    """Add a cut for each group of visits that too little of this flow leaves. True if any."""
    size = 1 + max(map(max, flow), default=BASE)
    amounts = np.zeros((size, size))
    for arc, terms in flow.items():
        amounts[arc] = sum(values[column] * weight for column, weight in terms)
    capacity = (amounts.clip(0) * _WHOLE / max(1, amounts.max())).astype(np.int32)
    leaving = capacity.sum(axis=1)
    covered = {BASE}
    for node in np.argsort(-leaving).tolist():
        if node in covered:
            continue
        homeward = maximum_flow(csr_array(capacity), node, BASE)
        if homeward.flow_value < leaving[node] - _WORTH_A_CUT:
            spare = csr_array(capacity > homeward.flow.toarray())
            group = set(breadth_first_order(spare, node, return_predecessors=False).tolist())
            program.require(
                (
                    (column, sign * weight)
                    for (origin, destination), terms in flow.items()
                    if origin in group and (sign := (destination not in group) - (origin == node))
                    for column, weight in terms
                ),
                low=0,
            )
            covered |= group
    return len(covered) > 1
