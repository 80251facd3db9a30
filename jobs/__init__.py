"""What runs: config, command line, the day's pipeline, the nightly schedule and the exports.

The interface of this package is the `hhc-planner` command; its modules are private.
"""

__all__: list[str] = []
