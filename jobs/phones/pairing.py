"""Pairing: a link that works once is exchanged for a phone's secret, until that is revoked.

A caregiver has one phone and one link at most. A new one ends the old, so that a lost phone is
shut out even if nobody thinks of revoking it.
"""

import datetime as dt
import hashlib
import secrets
import sqlite3
import time
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from hhc_planner import InputError
from jobs.config import Config
from jobs.messages.catalogue import Message
from jobs.planning.requests import require_caregiver

from .database import database
from .roster import roster

LINK_LASTS_H = 24

_CONTACT_NOTED_EVERY_S = 120


class Phone(NamedTuple):
    """A row of the table of phones. It is known by the digest of its secret."""

    digest: str
    caregiver_id: str
    paired: float
    contact: float  # when it was last heard from, to within a few minutes
    is_revoked: bool


class Pairing(NamedTuple):
    """How things stand with one caregiver."""

    paired: dt.datetime | None = None
    contact: dt.datetime | None = None
    link_expires: dt.datetime | None = None  # of a link that has not been used


def new_link(config: Config, caregiver_id: str) -> str:
    """Make a caregiver's pairing link, which ends any earlier one."""
    if config.phones.url is None:
        raise InputError(Message("phones.are_off"))
    require_caregiver(caregiver_id, roster(config))
    code, expires = secrets.token_urlsafe(18), time.time() + LINK_LASTS_H * 3600
    with database(config.output.dir, writes=True) as rows:
        rows.execute("REPLACE INTO links VALUES (?, ?, ?)", (caregiver_id, _digest(code), expires))
    # A browser keeps what follows "#" to itself, so no proxy logs the code and no preview sees it.
    # The query has LINE open the phone's own browser, where the pairing will last.
    return f"{config.phones.url}/pair?openExternalBrowser=1#{code}"


def pair(config: Config, code: str, old_secret: str) -> str | None:
    """Spend a link's code on a new secret. None if it is unknown, used or expired."""
    out_dir, now = config.output.dir, time.time()
    find = "SELECT caregiver_id FROM links WHERE digest = ? AND expires > ?"
    with database(out_dir) as rows:  # a stranger's guess takes no lock
        link = rows.execute(find, (_digest(code), now)).fetchone()
    if link is None or link[0] not in roster(config):
        return None
    secret = secrets.token_urlsafe(32)
    with database(out_dir, writes=True) as rows:
        if not rows.execute("DELETE FROM links WHERE digest = ?", (_digest(code),)).rowcount:
            return None
        _revoke(rows, link[0])
        rows.execute("DELETE FROM phones WHERE digest = ?", (_digest(old_secret),))
        rows.execute(
            "INSERT INTO phones VALUES (?, ?, ?, ?, 0)", (_digest(secret), *link, now, now)
        )
    return secret


def phone_with(out_dir: Path, secret: str) -> Phone | None:
    with database(out_dir) as rows:
        row = rows.execute("SELECT * FROM phones WHERE digest = ?", (_digest(secret),)).fetchone()
    return Phone(*row) if row else None


def note_contact(out_dir: Path, phone: Phone) -> None:
    if abs((now := time.time()) - phone.contact) > _CONTACT_NOTED_EVERY_S:
        with database(out_dir, writes=True) as rows:
            rows.execute("UPDATE phones SET contact = ? WHERE digest = ?", (now, phone.digest))


def revoke(out_dir: Path, caregiver_id: str) -> None:
    """End the caregiver's phone and link."""
    with database(out_dir, writes=True) as rows:
        _revoke(rows, caregiver_id)


def revoke_all_but(out_dir: Path, caregiver_ids: Collection[str]) -> None:
    """Revoke everyone else for good, so that a newcomer with the same id inherits no phone."""
    with database(out_dir) as rows:
        query = "SELECT caregiver_id FROM phones WHERE NOT is_revoked"
        known = rows.execute(f"{query} UNION SELECT caregiver_id FROM links").fetchall()
    for (caregiver_id,) in known:
        if caregiver_id not in caregiver_ids:
            revoke(out_dir, caregiver_id)


def forget(out_dir: Path, phone: Phone) -> None:
    """Drop a revoked phone that has been told so."""
    with database(out_dir, writes=True) as rows:
        rows.execute("DELETE FROM phones WHERE digest = ?", (phone.digest,))


def pairings(config: Config) -> dict[str, Pairing]:
    """The pairing of each caregiver who has a phone, or a link that still works."""

    def moment(time_s: float) -> dt.datetime:
        return dt.datetime.fromtimestamp(int(time_s), config.timezone)

    with database(config.output.dir) as rows:
        phones = map(Phone._make, rows.execute("SELECT * FROM phones WHERE NOT is_revoked"))
        found = {p.caregiver_id: Pairing(moment(p.paired), moment(p.contact)) for p in phones}
        query = "SELECT caregiver_id, expires FROM links WHERE expires > ?"
        for who, expires in rows.execute(query, (time.time(),)):
            found[who] = found.get(who, Pairing())._replace(link_expires=moment(expires))
    return found


def _revoke(rows: sqlite3.Connection, caregiver_id: str) -> None:
    rows.execute("UPDATE phones SET is_revoked = 1 WHERE caregiver_id = ?", (caregiver_id,))
    for table in ("links", "sent_routes"):
        rows.execute(f"DELETE FROM {table} WHERE caregiver_id = ?", (caregiver_id,))


def _digest(secret: str) -> str:
    """Hash a secret. It is random and long, so a slow or salted hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
