"""Caregiver ids as names of files and worksheets, safe on every system."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_DIGEST_LENGTH = 8


def safe_names(
    ids: Collection[str], max_length: int = 60, taken: Collection[str] = ()
) -> dict[str, str]:
    """Map each id to itself where that is safe, and else to its plain characters, `~` and a digest.

    No unchanged name holds a `~`, so a changed name cannot be the same as one. An id that is
    among the names `taken` is changed too.
    """
    uses = Counter(map(_folded, [*ids, *taken]))
    return {
        id_: id_
        if uses[_folded(id_)] == 1 and len(id_) <= max_length and _is_safe(id_)
        else _with_digest(id_, max_length)
        for id_ in ids
    }


def _folded(name: str) -> str:
    """Return the form in which Windows and macOS compare file names."""
    return unicodedata.normalize("NFKC", name.upper()).casefold()


def _is_plain(character: str) -> bool:
    is_word = unicodedata.category(character)[0] in "LMN"  # M: Thai vowels and tone marks
    return character in "-_" or (is_word and character <= "\uffff")


def _is_safe(name: str) -> bool:
    return (
        bool(name)
        and name == name.strip(". ")
        and all(_is_plain(character) or character in ". " for character in name)
        and not _WINDOWS_DEVICE.match(name)
    )


def _with_digest(name: str, max_length: int) -> str:
    plain = "".join(character if _is_plain(character) else "_" for character in name)
    digest = hashlib.sha256(name.encode()).hexdigest()[:_DIGEST_LENGTH]
    return f"{plain[: max_length - _DIGEST_LENGTH - 1]}~{digest}"
