"""The notation of the grammar: regular expressions whose letters are kinds of token.

In `"every (?P<length> number) UNIT"`, a name in lower case matches one token of that kind, and a
name in capitals stands for one of `_PARTS`. Spaces do not count, and all else is as in `re`. A cell
is spelled with one letter for each token, so that `re` itself does the matching.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from .tokens import KINDS, Token

_LETTERS = {kinds: chr(0x100 + number) for number, kinds in enumerate(KINDS)}
_NAME = re.compile(r"\(\?P<\w+>|\(\?\(\w+\)|[A-Za-z_]+|\s+")

# The parts that several rules share.
_PARTS = {
    # Dates. In a list, the PARTIAL ones take their month or year from the FULL one that ends it.
    "NAME": "day? weekday numbered?",
    "NTH_DAY": "numbered? (?! long_year) (number|ordinal)",
    "MONTH": "(of|dash|slash)? month",
    # Two digits are no year if they begin a day or a time, as in `15 Mar 20-22 Mar 2027`.
    "YEAR": "comma? long_year | year (?! month|suffix|to (number|clock) (?! MONTH))",
    "PARTIAL": "NTH_DAY (MONTH | slash number | (?! dash month)) | month NTH_DAY",
    "FULL": "numbered? date | NTH_DAY MONTH YEAR | month NTH_DAY year"
    "| month? NTH_DAY comma? long_year",
    "THROUGH": "to | (comma|semicolon) until",
    "LINK": "THROUGH | comma? (?!slash) and | comma",
    "DATES": "(NAME (?! number dash number comma))? (PARTIAL LINK NAME?){0,40} FULL"
    "((THROUGH | slash (?=date)) NAME? FULL)?",
    # Weekdays. An ITEM of a list is a day, a range of days, or a word such as "weekends".
    "DAY": "every? day? (weekday|initial)",
    "ITEM": "DAY (to DAY)* | every? weekdays",
    "DAYS": "ITEM ((comma? (and|or) | comma)? ITEM)*",
    # Repeats. NTHS stand before their weekday, as in English, and THAI_NTHS after it.
    "UNIT": "day|week|months|period",
    "COUNT": "number ((to|or) number)?",
    "NTHS": "ordinal ((comma? and | comma)? ordinal)*",
    "THAI_NTHS": "(numbered number | numbered? ordinal)"
    "((comma? and | comma) numbered? (number|ordinal))*",
    "OF_MONTH": "(of|per)? every? months",
    # Times. NO_DATE follows a number, and makes sure that it is not the day of a month.
    "TIME": "((every|times)? part)? (number (decimal number)? | clock | noon) (suffix? half)?+"
    "suffix?+ (part (?! number|clock))?",
    "NO_DATE": "(?! (?<= number) MONTH)",
    "END": "$ | comma | semicolon",
}


@cache
def compile_rule(rule: str) -> re.Pattern[str]:
    """Compile a rule. This is done when it is first tried, since most commands need few rules."""

    def expand(found: re.Match[str]) -> str:
        name = found[0].strip()
        if name.isupper():
            return f"(?:{_NAME.sub(expand, _PARTS[name])})"
        if name.isidentifier():
            return f"[{''.join(letter for kinds, letter in _LETTERS.items() if name in kinds)}]"
        return name

    return re.compile(_NAME.sub(expand, rule))


def spelled(tokens: Sequence[Token]) -> str:
    """Spell the tokens with one letter each, for the rules to match."""
    return "".join([_LETTERS[tuple(token.kinds)] for token in tokens])


class Match:
    """The tokens that a rule has matched, by the names of its groups."""

    __slots__ = ("_found", "_tokens")

    def __init__(self, found: re.Match[str], tokens: Sequence[Token]) -> None:
        self._found, self._tokens = found, tokens

    def tokens(self, group: str | int = 0) -> Sequence[Token]:
        """Return a group's tokens, which are none if the rule lacks it or it matched nothing."""
        try:
            start, end = self._found.span(group)
        except IndexError:
            return ()
        return self._tokens[start:end]

    def values(self, kind: str, group: str | int = 0) -> list[Any]:
        """Return the value of each token of this kind in a group."""
        return [token.kinds[kind] for token in self.tokens(group) if kind in token.kinds]

    def value(self, group: str) -> Any:
        """Return the value of a group's one token, or None if it has no token."""
        tokens = self.tokens(group)
        return next(iter(tokens[0].kinds.values())) if tokens else None

    def each(self, rule: str, group: str | int = 0) -> list["Match"]:
        """Find the matches of a smaller rule within a group of this one."""
        start, end = self._found.span(group)
        found = compile_rule(rule).finditer(self._found.string, start, end) if start >= 0 else ()
        return [Match(each, self._tokens) for each in found]
