"""Care orders over an output folder: what is owed, and which visits are due on a day.

The ledger goes in, and a day's `Agenda` comes out. Begin with `due.py`. It asks `owed.py` what the
orders need, and `choosing.py` which flexible visits to make today. `forecast.py` repeats that for
the coming days.
"""
