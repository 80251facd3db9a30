"""Remembering what the tables meant before they last changed.

The file holds the rows as they are `now`, as they were `before`, and the day on which the change
was first `shown`. It is a cache: without it, no change is shown. A row's meaning is the `Visit` or
`Caregiver` that was read from it.
"""

import datetime as dt
import hashlib
import json
import uuid
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from hhc_planner import Caregiver, Visit
from jobs.config import Config

from .rows import FIELDS_SAID, Meaning, ReadBackRow, impersonal

_KINDS: dict[str, type[Meaning]] = {"visit": Visit, "caregiver": Caregiver}


def recall(
    config: Config, rows: Sequence[ReadBackRow], *, is_shown: bool
) -> list[ReadBackRow] | None:
    """Note these rows, and return the earlier ones to compare them with, if there are any.

    A change is news until the end of the day on which it is first shown. Those that were
    never shown add up, so that the night's plan hides none.
    """
    path, today = _file(config), config.today().isoformat()
    now, meanings = _as_json(rows)
    stored = _load(path)
    state = stored or {"now": now, "before": None, "shown": None}
    if state["now"] != now:
        is_unseen = state["before"] and not state["shown"]
        state = {"now": now, "before": state["before" if is_unseen else "now"], "shown": None}
    if state["shown"] and state["shown"] < today:
        state = state | {"before": None, "shown": None}
    if is_shown and state["before"]:
        state = state | {"shown": today}
    if state is not stored:
        _save(path, state)
    try:
        return _from_json(state["before"], meanings) if state["before"] else None
    except (LookupError, TypeError, ValueError):  # another release wrote it
        return None


def _file(config: Config) -> Path:
    """Name the centre's own file, since several centres may share one cache."""
    centre = hashlib.sha256(bytes(config.output.dir.absolute())).hexdigest()[:16]
    return config.cache.dir / "read-back" / f"{centre}.json"


def _load(path: Path) -> dict[str, Any] | None:
    with suppress(OSError, LookupError, TypeError, ValueError):
        state = json.loads(path.read_bytes())
        return {"now": state["now"], "before": state["before"], "shown": str(state["shown"] or "")}
    return None


def _save(path: Path, state: dict[str, Any]) -> None:
    draft = path.with_suffix(f".{uuid.uuid4().hex}")
    with suppress(OSError):  # a cache that cannot be written must not stop a plan
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            draft.write_text(json.dumps(state), encoding="utf-8")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


@cache
def _adapter(kind: str) -> TypeAdapter[Meaning]:
    return TypeAdapter(_KINDS[kind])


def _as_json(rows: Sequence[ReadBackRow]) -> tuple[dict[str, list[Any]], dict[str, Meaning]]:
    """Return the rows as they are stored, with no name or home, and each meaning by its text.

    Each meaning is written once, as a text of its own, so that only those which have changed need
    to be read again.
    """
    meanings = {id(row.meaning): row.meaning for row in rows}
    indices = {key: at for at, key in enumerate(meanings)}
    text_of = cache(lambda field, value: f'"{field}":{json.dumps(_plain(value))}')
    texts = [
        "{" + ",".join([text_of(field, getattr(each, field)) for field in FIELDS_SAID]) + "}"
        if isinstance(each, Visit)
        else json.dumps(_plain(impersonal(each)))
        for each in meanings.values()
    ]
    columns: dict[str, list[Any]] = {
        "row_ids": [row.row_id for row in rows],
        "person_ids": [row.person_id for row in rows],
        "places": [indices[id(row.meaning)] for row in rows],
    }
    return {"meanings": texts, **columns}, dict(zip(texts, meanings.values(), strict=True))


def _plain(value: Any) -> Any:
    """Turn a value into what JSON can hold, in an order that is the same in every process."""
    if hasattr(value, "__dataclass_fields__"):
        fields = value.__dataclass_fields__.items()
        return {n: _plain(v) for n, field in fields if (v := getattr(value, n)) != field.default}
    if isinstance(value, frozenset | tuple):
        return [_plain(item) for item in (value if isinstance(value, tuple) else sorted(value))]
    return value.isoformat() if isinstance(value, dt.date) else value


def _from_json(stored: dict[str, list[Any]], known: dict[str, Meaning]) -> list[ReadBackRow]:
    """Read stored rows. A meaning whose text is `known` is not parsed again."""
    meanings = [known.get(text) or _meaning_of(json.loads(text)) for text in stored["meanings"]]
    rows = zip(stored["row_ids"], stored["person_ids"], stored["places"], strict=True)
    return [ReadBackRow(row_id, person_id, meanings[at]) for row_id, person_id, at in rows]


def _meaning_of(fields: dict[str, Any]) -> Meaning:
    if "caregiver_id" in fields:
        return _adapter("caregiver").validate_python(fields)
    return _adapter("visit").validate_python(fields | {"visit_id": "", "patient_id": ""})
