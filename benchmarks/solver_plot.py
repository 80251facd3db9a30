"""How each solver's best plan improves with time."""

import math
from collections.abc import Mapping
from pathlib import Path

from .solver_runs import Run


def plot_convergence(runs: Mapping[str, Run], path: Path) -> None:
    from matplotlib.figure import Figure

    runs = {name: run for name, run in runs.items() if math.isfinite(run.completion)}
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, run in runs.items():
        seconds, values_s = zip(*run.trace, (run.seconds, run.completion), strict=True)
        label = f"{name}: {run.completion / 3600:.2f} h, {run.caregivers} caregivers"
        axes.step(seconds, [value / 3600 for value in values_s], where="post", label=label)
    finals_h = [run.completion / 3600 for run in runs.values()]
    axes.set(
        title="400 visits in Chiang Mai, one core",
        xlabel="Search time (s)",
        ylabel="Completion time of the best plan (h)",
        xlim=(0, None),
        ylim=(min(finals_h) * 0.98, max(finals_h) * 1.1),
    )
    axes.grid(alpha=0.3)
    axes.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=120)
