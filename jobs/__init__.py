"""The program that a centre runs, which joins `geodata` and `hhc_planner`.

A config and the centre's tables go in, and published plans, the care log and pages come out. Its
interface is the `hhc-planner` command, and all of its modules are private. `cli` has the flags, and
`commands` the work behind them. Begin with `planning/pipeline.py`, which plans one day.
"""

__all__: list[str] = []
