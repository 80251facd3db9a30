"""The tokenizer, which cuts a cell into words, figures and signs, and drops only fillers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

from ..._messages import Message
from ..cells import CellError
from ..months import MONTH
from ..weekdays import WEEKDAY_NAMES
from .words import meanings_by_word


class Token(NamedTuple):
    """A word, figure or sign, with its value for each kind that it can be.

    อาทิตย์, for example, is both a weekday and a unit. `start` and `end` are its place in the text.
    """

    kinds: Mapping[str, Any]
    text: str
    start: int
    end: int


# Thai has no spaces, so a word as short as these is also a piece of many longer ones.
_SHORT_THAI = re.compile(r"(?:[ก-๎]\.?){1,2}|(?:มี\.?ค|เม\.?ย|มิ\.?ย)\.?")
_INITIALS = re.compile(r"(m)?(tu?)?(w)?(th?)?(f)?(sa?)?(su?)?")
_MISSPELT_THAI = re.compile("จันท|อังคา|พุ[ทดธ]|พฤ|ศุก|เสา|อาทิ")
_ENGLISH_DAYS = [names.split()[0] for names in WEEKDAY_NAMES]
_MISSPELLING_LIKENESS = 0.8
_MOST_TOKENS = 800  # enough for each date of a year


def _key(word: str) -> str:
    """Spell a word without its dots, spaces and dashes. A run of dots or dashes is one sign."""
    return re.sub("[. -]", "", word) or (".." if word[0] == "." else "-")


def _any_of(words: list[str]) -> str:
    """Make a pattern for the longest of the words, which branches on the first letter for speed."""
    endings = defaultdict(list)
    for word in sorted(words, key=len, reverse=True):
        ending = re.escape(word[1:]).replace(r"\.", r"\.?").replace(r"\ ", "[ -]?")
        endings[re.escape(word[0])].append(ending)
    return "|".join(f"{first}(?:{'|'.join(rest)})" for first, rest in endings.items())


_SPELLINGS = meanings_by_word()
_MEANINGS = {_key(word): kinds for word, kinds in _SPELLINGS.items()}
_CLOCK = r"\d+(?: ?[:.] ?\d+|h\d\d)(?::\d\d(?:[.,]\d+(?![\d:]))?|\.00)?"
_LEXEME = re.compile(
    # Databases and Excel put their day zero before a bare time, and midnight after a bare date.
    rf"(?:1899-12-3[01]|19(?:00|04|70)-01-01)[ t](?P<stored>{_CLOCK})|(?P<midnight>1900-01-01)"
    r"|(?!\d\d?\.\d\d\.00)(?P<date>\d{4}(?P<a>[/.-])\d\d?(?P=a)\d\d?|\d{14}|\d{8}|[3-6]\d{4}"
    r"|\d\d?(?: ?/ ?\d\d? ?/ ?|(?P<b> ?[.-] ?)\d\d?(?P=b))(?:\d{4}|\d\d))(?![\d:])"
    r"(?:[ t]00:00(?::00)?(?! ?- ?\d\d?[:.]\d\d(?![./]\d)))?"
    rf"|(?P<clock>0,\d{{3,}}|{_CLOCK})"
    rf"|(?P<ordinal>\d\d?)(?:st|nd|rd|th)(?:\b|(?={MONTH}))|(?P<number>\d+)"
    r"|(?P<era>[พค]\.? ?ศ\.?|b\.?e\.?)(?= ?(?:25\d\d|20[2-9]\d(?! ?- ?2\d{3})|[5-9]\d)(?![\d:]))"
    r"|(?P<decimal>(?<=\d),(?=\d))|(?P<comma>[,\n])|(?P<sign>\.\.+|-+|[^\w\s.'\"ก-๎])"
    rf"|(?:(?P<known>(?:{_any_of([w for w in _SPELLINGS if w[0].isalpha() and w.isascii()])})"
    r"(?![a-z]|'s)|[xq](?=d\b|day|w|mo|m\b)"
    rf"|(?<![เ-ไ])(?:{_any_of([w for w in _SPELLINGS if 'ก' <= w[0] <= '๎'])})(?![ะ-ฺ็-๎]))"
    r"|(?P<word>[a-z]+(?:'[a-z]+)?|[ก-๎]))(?:\.(?!\.))?|(?P<strange>[^\s.'\"])"
)
_WORD, _RESERVED = {"word": None}, {"reserved": None}
_LEXEME_KINDS: dict[str, Mapping[str, Any]] = {
    **{name: {name: None} for name in ("date", "clock", "comma", "word")},
    "stored": {"clock": None},
    "midnight": {"noon": 24},
    "decimal": {"comma": None, "decimal": None},
    "strange": _RESERVED,
}
_NUMBERS = [("number", "year"), ("number", "year", "long_year")]
# Every set of kinds that a token can have.
KINDS = sorted({*map(tuple, [*_MEANINGS.values(), *_LEXEME_KINDS.values()]), *_NUMBERS})


def tokens_of(text: str) -> list[Token]:
    """Cut a plain text into tokens. Unknown letters are a `word`, and unknown signs `reserved`."""
    found = chain.from_iterable(map(_tokens, _LEXEME.finditer(text)))
    if len(tokens := list(islice(found, _MOST_TOKENS + 1))) > _MOST_TOKENS:
        raise CellError(Message("cells.too_long"))
    if not text.isascii():
        _keep_thai_words_whole(tokens)
    return [token for token in tokens if "filler" not in token.kinds]


def _tokens(found: re.Match[str]) -> Iterator[Token]:
    """Yield the tokens of one lexeme. `MWF` and a word that is short for others give several."""
    kind = found.lastgroup or ""
    text, (start, end) = found[kind], found.span()
    kinds: Mapping[str, Any] | None = None
    if kind in ("known", "sign"):
        kinds = _MEANINGS.get(text) or _MEANINGS.get(_key(text), _RESERVED)
    elif kind == "word" and text.isascii() and (initials := _INITIALS.fullmatch(text)):
        yield from (Token(_MEANINGS[day], day, start, end) for day in initials.groups() if day)
    elif kind != "era":
        kinds = _kinds_of_lexeme(kind, text)
    if kinds and "short_for" in kinds:
        yield from (each._replace(start=start, end=end) for each in tokens_of(kinds["short_for"]))
    elif kinds:
        yield Token(kinds, found[0] if kind == "known" else text, start, end)


def _kinds_of_lexeme(kind: str, text: str) -> Mapping[str, Any]:
    """Give the kinds of a lexeme that is not in the vocabulary. A number may also be a year."""
    if kind == "number":
        number = int(text[:9])
        if len(text) == 4 and (1950 <= number < 2700 or number in (2999, 9999)):
            return dict.fromkeys(_NUMBERS[1], number)
        return dict.fromkeys(_NUMBERS[0], number) if 20 <= number <= 99 else {"number": number}
    return {"ordinal": int(text)} if kind == "ordinal" else _LEXEME_KINDS[kind]


def _keep_thai_words_whole(tokens: list[Token]) -> None:
    """Unmake short words that are only pieces of longer ones: the อ of อบจ. is no Tuesday."""
    touching = [
        at
        for at, (left, right) in enumerate(pairwise(tokens))
        if left.end == right.start and "ก" <= left.text[0] <= "๎" and "ก" <= right.text[0] <= "๎"
    ]
    for at in [*touching, *reversed(touching)]:
        pair = tokens[at : at + 2]
        if not pair[0].text.endswith(".") and _are_one_word(*pair):
            tokens[at : at + 2] = [t._replace(kinds=_WORD) if _is_short(t) else t for t in pair]
    for at in touching:
        left, right = tokens[at : at + 2]
        if "weekday" in left.kinds and left.text.endswith(".") and "word" in right.kinds:
            tokens[at] = left._replace(kinds=_RESERVED)  # อ.เมือง is a district, or else a Tuesday


def _is_short(token: Token) -> bool:
    return bool(_SHORT_THAI.fullmatch(token.text)) and "reserved" not in token.kinds


def _are_one_word(left: Token, right: Token) -> bool:
    """Whether two tokens that touch are pieces of an unknown Thai word.

    Initials of weekdays run together only in the week's order, so จพศ are days, but สสอ is not.
    """
    if "word" in left.kinds or "word" in right.kinds:
        return True
    first, second = left.kinds.get("weekday"), right.kinds.get("weekday")
    is_ordered = first and second and first < second
    return bool(first or second) and not is_ordered and _is_short(left) and _is_short(right)


def is_misspelt_day(label: str) -> bool:
    """Whether a label holds what is more likely a weekday, such as `Wde` or พุทธ."""
    return bool(_MISSPELT_THAI.search(label)) or any(
        sorted(word) == sorted(day[:3]) or (word[0] == day[0] and _is_cut_from(word, day))
        for word in re.findall("[a-z]{3,12}", label)
        for day in _ENGLISH_DAYS
    )


def _is_cut_from(word: str, day: str) -> bool:
    """Whether `word` is the name of `day` with letters left out, or nearly that name."""
    letters = iter(day)
    return all(letter in letters for letter in word) or bool(
        get_close_matches(word, [day], cutoff=_MISSPELLING_LIKENESS)
    )
