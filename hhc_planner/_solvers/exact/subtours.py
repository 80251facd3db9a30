"""Subtour cuts, which raise the bound most where windows are wide."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from .crews import Floats
from .model import Model

_WHOLE = 100_000  # SciPy's maximum flow takes integers
_WORTH_A_CUT = 0.02 * _WHOLE


def cut_subtours(model: Model, values: Floats) -> bool:
    """Require a way in for each group of visits that the relaxation serves without one.

    Returns whether there was any.
    """
    node_of = {visit: node for node, visit in enumerate([None, *model.arrivals])}
    drives = {
        (node_of[origin], node_of[destination]): columns
        for (origin, destination), columns in model.drives.items()
        if origin in node_of
    }
    flow = np.zeros((len(node_of), len(node_of)), dtype=np.int32)
    for arc, columns in drives.items():
        flow[arc] = max(0, round(values[columns].sum() * _WHOLE))
    covered: set[int] = set()
    for visit, arrivals in model.arrivals.items():
        if (node := node_of[visit]) in covered:
            continue
        reaching = maximum_flow(csr_array(flow), 0, node)
        if reaching.flow_value < flow[:, node].sum() - _WORTH_A_CUT:
            spare = csr_array((flow - reaching.flow.toarray()).T > 0)
            group = set(breadth_first_order(spare, node, return_predecessors=False).tolist())
            ways_in = [
                (column, 1.0)
                for (origin, destination), columns in drives.items()
                if origin not in group and destination in group
                for column in columns
            ]
            model.program.require([*ways_in, *((column, -1) for column, _ in arrivals)], low=0)
            covered |= group
    return bool(covered)
