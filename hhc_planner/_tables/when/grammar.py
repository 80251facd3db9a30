"""The grammar: which runs of tokens are dates, repeats, weekdays, hours or labels."""

import re
from collections.abc import Callable, Iterator
from functools import cache

from ..dates import DateReader
from . import meanings
from .notation import Match, compile_rule, spelled
from .phrases import (
    DateRanges,
    FreeText,
    NotUnderstoodError,
    Phrase,
    Repeat,
    Separator,
    TimeRange,
    WeekdayNames,
)
from .tokens import Token, is_misspelt_day, tokens_of

_NUMBERED_PLACE = re.compile(r"(?:room|ward|moo|village|zone|ห้อง|หมู่|โซน|(?<![ก-๎])ม\.?) ?\d")

_Meaning = Callable[[Match, DateReader], Phrase]
_Rules = list[tuple[str, _Meaning]]
_HOURS_BEFORE_A_DATE: _Rules = [
    # In `Wed 9-12, 15 Mar 2027 13-15`, the first two numbers are no days of March.
    (
        "(?<= weekday|date|year) (?P<start> number) dash (?P<end> number)"
        "(?= comma DATES (number|clock|part))",
        meanings.span_of,
    ),
]
_RANGES: _Rules = [
    ("(?P<until> until) (?P<dates> DATES)", meanings.ranges_of),
    ("(?P<from> between) (?P<dates> NAME? FULL and NAME? FULL)", meanings.ranges_of),
    (
        "(?P<from> from|between)? (?P<dates> DATES)"
        "(?P<open> onwards | to unknown_end | (dash|until) (?= END))?",
        meanings.ranges_of,
    ),
    (
        "from? (PARTIAL LINK){0,40} (NTH_DAY of? month | month NTH_DAY (?! year))",
        meanings.refuse_without_year,
    ),
    ("number slash number (?! dash number (?! slash))", meanings.refuse_without_year),
]
_REPEATS: _Rules = [
    ("(?P<length> number) dash (?P<unit> adverb)", meanings.frequency_of),
    ("(?P<visits> number) (?P<unit> adverb)", meanings.number_and_adverb_of),
    ("(?P<visits> COUNT) (times|day) (?P<unit> adverb)", meanings.frequency_of),
    (
        "(?P<visits> COUNT) ((times|day) (per|every)? | per | every)"
        "(other | (?P<length> number|ordinal))? (?P<unit> UNIT)",
        meanings.frequency_of,
    ),
    (
        "(every other | every? (?P<length> number | (?<= every) ordinal)?) (?P<unit> UNIT)"
        "(apiece|per)? (?P<visits> COUNT)? times"
        "(?! part)",
        meanings.frequency_of,
    ),
    ("(?P<length> number)? (?P<unit> UNIT) apiece (?P<visits> COUNT) day?", meanings.frequency_of),
    (
        "(?P<unit> UNIT) except (?P<length> number)? (?P<skipped> UNIT) (?! weekday)",
        meanings.frequency_of,
    ),
    ("(?P<days> DAY) except (?P<again> DAY)", meanings.every_few_weeks_of),
    ("every other (?! UNIT (?! weekday|to|initial)) (?P<days> DAYS)", meanings.every_few_weeks_of),
    ("every (?P<nth> ordinal) (?P<days> DAYS) (?! OF_MONTH|ITEM|to)", meanings.every_few_weeks_of),
    ("every? (?P<nth> NTHS) (?P<days> DAYS) (of|per)? every? months", meanings.weeks_of_month_of),
    ("every? (?P<nth> NTHS) (?! UNIT) (?P<days> DAYS)", meanings.weeks_of_month_of),
    ("every? (?P<nth> NTHS) week (of|per) every? months", meanings.weeks_of_month_of),
    (
        "every? week (?P<nth> THAI_NTHS) NO_DATE ((of|per) every? months)?",
        meanings.weeks_of_month_of,
    ),
    (
        "(?P<days> DAYS) (?P<nth> THAI_NTHS) NO_DATE ((of|per) every? months)?",
        meanings.weeks_of_month_of,
    ),
    (
        "(every|times per) (other | (?P<length> number|ordinal)) (?P<unit> UNIT)",
        meanings.frequency_of,
    ),
    ("every (?P<unit> week) (?= day? weekday)", meanings.frequency_of),
    (
        "(every (?! day | weekday (?<! months) | weekday .) | times per) (?P<unit> UNIT)",
        meanings.frequency_of,
    ),
    ("(?P<unit> adverb)", meanings.frequency_of),
]
_WEEKDAYS: _Rules = [
    (
        "(?P<days> (every day comma?)? DAYS | every day)? (comma? except (?P<left_out> DAYS))?"
        "(?<= weekday|weekdays|initial|day) (colon | dash (?= clock))?",
        meanings.weekdays_of,
    ),
]
_HOURS: _Rules = [
    ("between (?P<start> TIME) (and|to) (?P<end> TIME) NO_DATE", meanings.span_of),
    (
        "(from|after)? (?P<start> TIME) to (?P<end> TIME) NO_DATE (?! to (?! word|label))",
        meanings.span_of,
    ),
    ("(?P<before> before|until) (?P<time> TIME) NO_DATE", meanings.instant_of),
    (
        "(?P<after> after|from)? (?P<time> TIME) NO_DATE"
        "((?P<open> onwards | (plus|dash) (?= END)) | (?! to))",
        meanings.instant_of,
    ),
    ("half day? comma? part | times? part (half day)? (dash (?= times? part))?", meanings.part_of),
    ("all_day", lambda match, dates: TimeRange()),
    ("half day", meanings.refuse_half_a_day),
]
_LABEL = (
    "((?<= clock|suffix|part) dash | (?! to) inside_label)?"
    "(word|label) (inside_label{0,2} (word|label))* (colon|dash)?"
)
# Of the rules for the phrases that a column takes, the first that matches is used.
_GRAMMAR = [
    (kind, compile_rule(rule), meaning)
    for kind, rules in (
        (Separator, [("(comma|semicolon|and|or)+ (?! except)", meanings.separator_of)]),
        (DateRanges, _HOURS_BEFORE_A_DATE + _RANGES),
        (Repeat, _REPEATS),
        (WeekdayNames, _WEEKDAYS),
        (TimeRange, _HOURS),
        (FreeText, [(_LABEL, meanings.label_of)]),
    )
    for rule, meaning in rules
]
_BROKEN_LINE = re.compile(r"\s*\n\s*(?=-|to\b|until|ถึง)|(?:(?<=-)|(?<=\bto)|(?<=ถึง))\s*\n")


def phrases_of(text: str, dates: DateReader, kinds: tuple[type[Phrase], ...]) -> Iterator[Phrase]:
    """Phrases of these kinds that together use every word of a plain text. Raises `CellError`."""
    if "\n" in text:
        text = _BROKEN_LINE.sub(" ", text)
    tokens = _without_brackets(tokens_of(text), text)
    rules = _rules_for(frozenset(kinds))
    letters, at = spelled(tokens), 0
    while at < len(tokens):
        start = tokens[at].start
        for rule, meaning in rules:
            if (found := rule.match(letters, at)) and found.end() > at:
                at, end = found.end(), tokens[found.end() - 1].end
                try:
                    phrase = meaning(Match(found, tokens), dates)
                except NotUnderstoodError:
                    raise NotUnderstoodError(text[start:end]) from None
                break
        else:
            raise NotUnderstoodError(text[start:])
        phrase.text = text[start:end]
        is_at_an_end = at == len(tokens) or not found.start()
        if isinstance(phrase, Separator) and is_at_an_end and re.search(r"\w", phrase.text):
            raise NotUnderstoodError(phrase.text)
        if isinstance(phrase, FreeText) and (
            is_misspelt_day(phrase.text) or _NUMBERED_PLACE.search(text, start, end + 2)
        ):
            raise NotUnderstoodError(text[start:])
        yield phrase


@cache
def _rules_for(kinds: frozenset[type[Phrase]]) -> list[tuple[re.Pattern[str], _Meaning]]:
    return [(rule, meaning) for kind, rule, meaning in _GRAMMAR if kind in (Separator, *kinds)]


def _without_brackets(tokens: list[Token], text: str) -> list[Token]:
    """What stands in brackets counts like the rest, provided that they pair up and hold it."""
    brackets = [token for token in tokens if "bracket" in token.kinds]
    opened: list[Token] = []
    for bracket in brackets:
        if bracket.text in "([":
            opened.append(bracket)
        elif not opened or not text[opened.pop().end : bracket.start].strip():
            raise NotUnderstoodError(text[bracket.start :])
    if opened:
        raise NotUnderstoodError(text[opened[0].start :])
    return [token for token in tokens if "bracket" not in token.kinds] if brackets else tokens
