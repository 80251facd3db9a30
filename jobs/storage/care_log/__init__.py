"""The care log: what happened and what the coordinator decided. It only grows.

The ledger's events go in and come out, grouped as entries. The log cannot be rebuilt, so it is kept
twice, and each row carries a checksum of all before it. Begin with `log.py`. `copies.py` keeps the
two files in step, and `rows.py` reads and writes one of them.
"""

from .copies import DamagedLogError
from .log import CareLog, Entry, LoggedTap, read_log

__all__ = ["CareLog", "DamagedLogError", "Entry", "LoggedTap", "read_log"]
