"""The grammar: which runs of tokens are dates, repeats, weekdays, hours or labels.

A rule is a pattern in the `notation`, with the function of `meanings` that makes a phrase of its
match. At each token the rules are tried in order, and the first that matches is used. The comment
above a rule gives cells that it reads.
"""

import re
from collections.abc import Callable, Iterator

from ..dates import DateReader
from . import meanings
from .notation import Match, compile_rule, spelled
from .phrases import FreeText, NotUnderstoodError, Phrase, Separator, TimeRange
from .tokens import Token, is_misspelt_day, tokens_of

_Meaning = Callable[[Match, DateReader], Phrase]
Grammar = list[tuple[str, _Meaning]]


def _rules(meaning: _Meaning, *patterns: str) -> Grammar:
    return [(pattern, meaning) for pattern in patterns]


_AND = _rules(meanings.separator_of, "(comma|semicolon|and)+ (?! except)")
_AND_OR = _rules(meanings.separator_of, "(comma|semicolon|and|or)+ (?! except)")
_DATES = [
    *_rules(
        meanings.span_of,
        # In `Wed 9-12, 15 Mar 2027 13-15`, the first two numbers are hours, not days of March.
        "(?<= weekday|date|year) (?P<start> number) dash (?P<end> number)"
        "(?= comma DATES (number|clock|part))",
    ),
    *_rules(
        meanings.ranges_of,
        # until 15/3/70
        "(?P<until> until) (?P<dates> DATES)",
        # between 10/3/70 and 15/3/70
        "(?P<from> between) (?P<dates> NAME? FULL and NAME? FULL)",
        # 10, 12 March 2027 · 28 มี.ค. - 2 เม.ย. 2570 · from 10/3/70 onwards
        "(?P<from> from|between)? (?P<dates> DATES)"
        "(?P<open> onwards | to unknown_end | (dash|until) (?= END))?",
    ),
    *_rules(
        meanings.refuse_without_year,
        # 10-15 มี.ค. · March 10
        "from? (PARTIAL LINK){0,40} (NTH_DAY MONTH | month NTH_DAY (?! year))",
        # 10/3
        "number slash number (?! dash number (?! slash))",
    ),
]
# Frequencies that count visits, and so are only for patients.
_COUNTED_FREQUENCIES = [
    # 3 monthly
    *_rules(meanings.number_and_adverb_of, "(?P<visits> number) (?P<unit> adverb)"),
    *_rules(
        meanings.counted_frequency_of,
        # twice weekly · 3 days weekly
        "(?P<visits> COUNT) (times|day) dash? (?P<unit> adverb)",
        # x2 weekly · x2/week
        "times (?P<visits> COUNT) per? (?P<unit> adverb|UNIT)",
        # 2/week · 3 times in 2 weeks · 2 ครั้งต่อสัปดาห์
        "(?P<visits> COUNT) ((times|day) (per|every)? | per | every)"
        "(other | (?P<length> number|ordinal))? (?P<unit> UNIT)",
        # สัปดาห์ละ 2 ครั้ง · 3 เดือนครั้ง · ทุก 2 เดือน 1 ครั้ง
        "(every other | every? (?P<length> number | (?<= every) ordinal)?) (?P<unit> UNIT)"
        "(apiece|per)? (?P<visits> COUNT)? times (?! part)",
        # weekly 2 visits
        "(?P<unit> adverb) per? (?P<visits> COUNT) times (?! part)",
        # สัปดาห์ละ 3 วัน
        "(?P<length> number)? (?P<unit> UNIT) apiece (?P<visits> COUNT) day?",
        # ครั้ง/2 สัปดาห์
        "times per (other | (?P<length> number|ordinal))? (?P<unit> UNIT)",
    ),
]
_REPEATS = [
    *_rules(
        meanings.frequency_of,
        # 4-weekly
        "(?P<length> number) dash (?P<unit> adverb)",
        # วันเว้นวัน · วันเว้นสองวัน
        "(?P<unit> UNIT) except (?P<length> number)? (?P<skipped> UNIT) (?! weekday)",
    ),
    *_rules(
        meanings.every_few_weeks_of,
        # อังคารเว้นอังคาร
        "(?P<days> DAY) except (?P<again> DAY)",
        # every other Tuesday
        "every other (?! UNIT (?! weekday|to|initial)) (?P<days> DAYS)",
        # every 2nd Tuesday
        "every (?P<nth> ordinal) (?P<days> DAYS) (?! OF_MONTH|adverb|ITEM|to)",
    ),
    *_rules(
        meanings.weeks_of_month_of,
        # 1st and 3rd Tue · last Friday of the month
        "every? (?P<nth> NTHS) (?P<days> DAYS) OF_MONTH",
        "every? (?P<nth> NTHS) (?! UNIT) (?P<days> DAYS)",
        # first week of the month
        "every? (?P<nth> NTHS) week OF_MONTH",
        # สัปดาห์ที่ 1 และ 3
        "every? week (?P<nth> THAI_NTHS) NO_DATE OF_MONTH?",
        # พุธที่ 2 ของเดือน
        "(?P<days> DAYS) (?P<nth> THAI_NTHS) OF_MONTH",
    ),
    *_rules(
        meanings.frequency_of,
        # every 14 days · q2w · every other week
        "every (other | (?P<length> number|ordinal)) (?P<unit> UNIT)",
        # ทุกอาทิตย์ วันพุธ, in which อาทิตย์ is a week and no Sunday
        "every (?P<unit> week) (?= day? weekday)",
        # every month. `every day` and a lone ทุกอาทิตย์ are left to the rule for weekdays.
        "every (?! day | weekday (?<! months) | weekday .) (?P<unit> UNIT)",
        # weekly · monthly visit
        "(?P<unit> adverb) (per? times (?! part|number))?",
    ),
]
# พุธที่ 2 is the second Wednesday of the month only in a column that takes no dates.
_NTH_WEEKDAY = _rules(meanings.weeks_of_month_of, "(?P<days> DAYS) (?P<nth> THAI_NTHS) NO_DATE")
_WEEKDAYS = _rules(
    meanings.weekdays_of,
    # Mon Wed Fri · from Monday to Friday · ทุกวัน จ-ศ · daily except Sun · not Wed
    "(from (?= DAY to DAY))? (?P<days> (every day comma?)? DAYS | every day)?"
    "(comma? except (?P<left_out> DAYS))? (?<= weekday|weekdays|initial|day)"
    "(colon | dash (?= clock))?",
)
_HOURS = [
    *_rules(
        meanings.span_of,
        # between 9 and 11
        "between (?P<start> TIME) (and|to) (?P<end> TIME) NO_DATE",
        # 9-5 · 08.30-10.00 น. · บ่าย 2-4 โมง
        "(from|after)? (?P<start> TIME) to (?P<end> TIME) NO_DATE (?! to (?! word|label))",
    ),
    *_rules(
        meanings.instant_of,
        # before 10:00 · morning before 10
        "(?P<within> part)? (?P<before> before|until) (?P<time> TIME) NO_DATE",
        # 9 โมง · after 13:00 · 10:00 onwards · afternoon after 2
        "((?P<within> part)? (?P<after> after|from))? (?P<time> TIME) NO_DATE"
        "((?P<open> onwards | (plus|dash) (?= END)) | (?! to))",
    ),
    *_rules(
        meanings.part_of,
        # ครึ่งวันบ่าย
        "half day? comma? part",
        # morning · รอบเช้า · afternoon of · เช้า-, where another part follows the dash
        "(every|times)? part (half day)? (of | dash (?= times? part))?",
    ),
    *_rules(lambda match, dates: TimeRange(), "all_day"),
    *_rules(meanings.refuse_half_a_day, "half day"),
]
_LABELS = _rules(
    meanings.label_of,
    # อบรม · diabetes clinic: · - team meeting. After a date, a dash may begin an open end instead.
    "((?<= clock|suffix|part) dash | dash (?= label) | (?! to|from) inside_label dash?)?"
    "(word|label) (inside_label{0,2} (word|label))* numbered? (colon|dash)?",
)

# What each kind of column takes. Only a visit may be at this time "or" that.
VISIT_DAYS = _AND_OR + _COUNTED_FREQUENCIES + _REPEATS + _NTH_WEEKDAY + _WEEKDAYS + _HOURS
VISIT_TIMES = _AND_OR + _HOURS
STAYS_AWAY = _AND + _DATES + _WEEKDAYS + _LABELS
SHIFTS = _AND + _DATES + _REPEATS + _WEEKDAYS + _HOURS
ABSENCES = SHIFTS + _LABELS

_BROKEN_LINE = re.compile(r"\s*\n\s*(?=-|to\b|until|ถึง)|(?:(?<=-)|(?<=\bto)|(?<=ถึง))\s*\n")
_NUMBERED_PLACE = re.compile(r"(?:room|ward|moo|village|zone|ห้อง|หมู่|โซน|(?<![ก-๎])ม\.?) ?\d")
# A sign before a year is dropped, so that no rule takes it for the link in a list or a range.
_SIGN_BEFORE_YEAR = (
    # 14-Mar-27, but not 14 Mar - 27 Mar 2027
    "(?<= month) (dash|slash) (?= year (?! MONTH))"
    # Mar 14, 27, but not where the list goes on to a year that is written in another way
    "| month NTH_DAY? comma (?= year (?! MONTH? (LINK NAME? PARTIAL){0,40}"
    "(comma? long_year | (?<= month) year (?! comma? year))))"
)


def phrases_of(text: str, dates: DateReader, grammar: Grammar) -> Iterator[Phrase]:
    """Yield phrases that together use every word of a plain text. Raises `CellError`."""
    if "\n" in text:
        text = _BROKEN_LINE.sub(" ", text)
    tokens = _without_brackets(tokens_of(text), text)
    letters, at = spelled(tokens), 0
    if signs := {found.end() - 1 for found in compile_rule(_SIGN_BEFORE_YEAR).finditer(letters)}:
        tokens = [token for place, token in enumerate(tokens) if place not in signs]
        letters = spelled(tokens)
    while at < len(tokens):
        start = tokens[at].start
        for rule, meaning in grammar:
            if (found := compile_rule(rule).match(letters, at)) and found.end() > at:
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
            raise NotUnderstoodError(phrase.text)  # `Mon and` has lost something
        if isinstance(phrase, FreeText) and (
            is_misspelt_day(phrase.text) or _NUMBERED_PLACE.search(text, start, end + 2)
        ):
            raise NotUnderstoodError(text[start:])
        yield phrase


def _without_brackets(tokens: list[Token], text: str) -> list[Token]:
    """Drop the brackets, so that what they hold counts like the rest of the cell.

    A bracket that is empty or has no partner is refused.
    """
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
