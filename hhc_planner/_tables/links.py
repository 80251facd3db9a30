"""Reading the links between visits, which the column `after` makes."""

import re
from collections import Counter

from .._care import Link
from .._messages import Message
from .cells import parse_yes_no
from .entries import TableEntry
from .ids import IdFinder
from .source import Source
from .times import parse_duration

_IDS_SHOWN = 10
_FEW_ROWS = 3
_TERMS = ("gap_min", "gap_max_min", "same_caregiver")  # the columns that say what a link asks
_TIME_OR_MEAL = re.compile(
    r"\d\d?[:.]\d\d.*|\d+[/-]\d+[/-]\d+|\d\d? ?[ap]m|breakfast|lunch|dinner|meals?|noon"
)


def read_links(source: Source, ids: list[str], patient_ids: list[str]) -> list[Link | None]:
    """Return the link of each entry, if it has one. An unknown id or a cycle rejects its rows."""
    entries = source.entries
    if not source.has("after", "needs_after", *_TERMS):
        return [None] * len(entries)
    targets = _Targets(entries, ids, patient_ids)
    linked = [entry for entry in entries if entry.has("after")]
    if linked and not _are_links(linked, targets, patient_ids):
        source.pass_over("after", Message("table.no_visit_ids"))
    links = [None if entry.is_set_aside else _link(entry, targets) for entry in entries]
    by_id = {its_id: e for its_id, e in zip(ids, entries, strict=True) if not e.is_set_aside}
    after = {its_id: link.after for its_id, link in zip(ids, links, strict=True) if link}
    for cycle in _cycles(after):
        complaint = (
            Message("cells.link_cycle", ids=cycle[:_IDS_SHOWN])
            if cycle[1:]
            else Message("cells.link_to_itself")
        )
        for its_id in cycle:
            by_id[its_id].reject("after", complaint)
    return links


class _Targets:
    """The visits that `after` may name, by their ids or their patients'."""

    def __init__(self, entries: list[TableEntry], ids: list[str], patient_ids: list[str]) -> None:
        self.rows_of = Counter(patient_ids)
        self._finder = IdFinder(zip(ids, patient_ids, strict=True))
        # Such an id passes to another row when one of the patient's rows is deleted.
        self.numbered = {
            its_id
            for entry, its_id, patient_id in zip(entries, ids, patient_ids, strict=True)
            if its_id not in (entry.text("visit_id"), patient_id)
        }

    def find(self, entry: TableEntry) -> str | None:
        return self._finder.find(entry.text("after"))


def _are_links(linked: list[TableEntry], targets: _Targets, patient_ids: list[str]) -> bool:
    """Whether the column `after` names visits. It may as well hold `lunch` or `13:00`."""
    if any(targets.find(entry) or any(map(entry.has, _TERMS)) for entry in linked):
        return True
    if 2 * len(linked) > len(patient_ids) > _FEW_ROWS:  # so many slips would not all miss
        return False
    has_numbers_as_ids = any(map(str.isdecimal, patient_ids))
    return any(_looks_like_an_id(entry, has_numbers_as_ids) for entry in linked)


def _looks_like_an_id(entry: TableEntry, has_numbers_as_ids: bool) -> bool:
    """Whether a cell under `after` is a mistyped id, rather than a time or a meal."""
    text = entry.text("after").lower()
    if " " in text or not text.isascii() or _TIME_OR_MEAL.fullmatch(text):
        return False
    if entry.has("visit_id") or text.isdecimal():
        return entry.has("visit_id") or has_numbers_as_ids
    return bool(re.search(r"[a-z].*\d", text))


def _link(entry: TableEntry, targets: _Targets) -> Link | None:
    if not entry.has("after"):
        if entry.has(column := entry.first_filled(*_TERMS)):
            entry.warn(column, Message("cells.no_after"))
        if entry.optional("needs_after", parse_yes_no):
            entry.warn("needs_after", Message("cells.no_after"))
        return None
    gap_s = entry.get("gap_min", parse_duration)
    gap_max_s = entry.get("gap_max_min", parse_duration)
    same_caregiver = entry.get("same_caregiver", parse_yes_no)
    needs_after = entry.get("needs_after", parse_yes_no) or False
    if gap_s is not None and gap_max_s is not None and gap_max_s < gap_s:
        entry.reject("gap_max_min", Message("cells.gaps_backwards"))
        gap_max_s = None
    elif same_caregiver and gap_max_s == 0:
        entry.reject("same_caregiver", Message("cells.together_alone"))
    if not (after := targets.find(entry)):
        if targets.rows_of[entry.text("after")] > 1:
            entry.reject("after", Message("cells.link_to_several"))
        else:
            entry.reject("after", Message("cells.link_unknown"))
        return None
    if after in targets.numbered:
        entry.warn("after", Message("cells.link_to_numbered"))
    return Link(
        after=after,
        gap_s=gap_s,
        gap_max_s=gap_max_s,
        same_caregiver=same_caregiver,
        needs_after=needs_after,
    )


def _cycles(after: dict[str, str]) -> list[list[str]]:
    """Find the rings of visits in which each is after the next."""
    cycles = []
    reached_from: dict[str, str] = {}
    for start in after:
        path, at = [], start
        while at in after and at not in reached_from:
            reached_from[at] = start
            path.append(at)
            at = after[at]
        if path and reached_from.get(at) == start:
            cycles.append(path[path.index(at) :])
    return cycles
