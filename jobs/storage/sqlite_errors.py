"""Telling a damaged SQLite file from one that is locked or out of reach."""

import sqlite3

_SIGNS_OF_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_PRIMARY_CODE = 0xFF


def means_damage(error: sqlite3.Error) -> bool:
    """Whether the file is damaged. An error with no code is Python's, about a garbled cell."""
    code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT)
    return code & _PRIMARY_CODE in _SIGNS_OF_DAMAGE
