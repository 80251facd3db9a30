"""The caregivers that a patient's row names."""

import re

from .._care import Caregiver
from .._messages import Message
from .cells import QUOTED_CHARS, CellError, parse_id
from .findings import Table
from .ids import IdFinder


class Roster:
    """Finds a caregiver by id or by name.

    One whose own row was rejected or set aside is still known.
    Without a table, any id is taken as it stands.
    """

    def __init__(self, table: Table[Caregiver] | None) -> None:
        self._file = table.file if table else None
        people = [(each.caregiver_id, each.name) for each in (table.records if table else ())]
        people += [
            (row.visit_id, row.name)
            for row in (table.rejected if table else ())
            if (row.caregiver_id, row.name) not in people
        ]
        people += [(row.row_id, row.name) for row in (table.set_aside if table else ())]
        self._find = IdFinder(people).find
        self._unpadded = {_without_zeros(its_id): its_id for its_id, _ in people}

    def parse_one(self, text: str) -> str:
        if self._file is None:
            return parse_id(text)
        if found := self._find(text):
            return found
        raise CellError(
            Message("cells.unknown_caregiver", file=self._file, advice=self._advice(text))
        )

    def parse_several(self, text: str) -> frozenset[str]:
        # An id or a name may hold a space, so each piece is tried whole before it is split.
        pieces = [text] if self._find(text) else map(str.strip, re.split(r"[,;\n]", text))
        words = [word for p in pieces for word in ([p] if self._find(p) else p.split())]
        if self._file is None:
            return frozenset(map(parse_id, words))
        if unknown := next((word for word in words if not self._find(word)), None):
            raise CellError(
                Message(
                    "cells.unknown_among_caregivers",
                    who=unknown[:QUOTED_CHARS],
                    file=self._file,
                    advice=self._advice(unknown),
                )
            )
        return frozenset(filter(None, map(self._find, words)))

    def _advice(self, text: str) -> str:
        if near := self._unpadded.get(_without_zeros(text)):
            return Message("cells.did_you_mean", near=near)
        return Message("cells.correct_the_id")


def _without_zeros(text: str) -> str:
    return re.sub(r"[\s_-]|(?<!\d)0+", "", text.casefold())
