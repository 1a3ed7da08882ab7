"""The ages that one label stands for, in the languages of `words`."""

import re
from collections.abc import Callable
from functools import cache

from oncoburden._core.grid import AGE_WIDTH, OPEN_END, UNKNOWN_AGE
from oncoburden._sources import words
from oncoburden._sources.words import folded

Span = tuple[int, int]

ALL_AGES = (0, OPEN_END)
NO_AGE = (UNKNOWN_AGE, UNKNOWN_AGE)

_FILLERS = re.compile(
    r"(?<![a-z])(?:age[ds]?|years?|yrs?|y|old|of|groups?|anos?|edad(?:es)?|idades?|ans?"
    r"|jahren?|jahr|j|alter|altersgruppen|anni|anno|eta|de|di|da|von|que|las|as|le|les)(?![a-z])\.?"
    r"|[\[\]]|\(?再掲\)?|年齢|年龄|周岁|[歳才岁歲]|组$|^de(?=\d)"
)
_TO = r"(?:-|to|t|a|al|ai|ate|bis|~|〜|至|到)"
_UNDER = r"(?:<|under|less than|lt|menor(?:es)?|menos|moins|unter|meno|不满|小于)"
_UP_TO = r"(?:<=|≤|up to|hasta|ate|bis|fino a|jusqu'a)"
_AND = r"(?:and|or|&|o|e|ou|et|und|oder|u\.?|及)"
_OLDER = r"(?:\+|plus|p|over|older|above|more|up|mas|mais|mehr|piu|oltre|以上)"
# A number and an underscore that only keep the labels in order, as in `11_50 a 54`.
_ORDINAL = re.compile(r"\d\d?(?:_|[.):] )(?!\d+$)(.+)")
_DATE = re.compile(
    r"\d+[-/.]\d+[-/.]\d+(?:[ t]\d+:.*)?|\d\d?[/.]\d\d\.?|[345]\d{4}(?:\.0)?"
    r"|\d\d?\.?[-/ ]?[^\W\d]{3,4}\.?(?:[-/ ]\d+)?|[^\W\d]{3,4}\.?[-/ ]\d\d?"
)


def _above(age: int) -> Span:
    """`>84` is 85+, but `>85` is written for 85+ as often as for 86+."""
    return (age + 1, OPEN_END) if (age + 1) % AGE_WIDTH == 0 else (0, 0)


def _or_below(age: int) -> Span:
    """以下 includes its age in `14歳以下`, and not in `1岁以下` or `15岁以下`."""
    return 0, age + ((age + 1) % AGE_WIDTH == 0)


_FORMS: dict[str, Callable[..., Span]] = {
    r"(\d+)(?:\.0)?": lambda age: (age, age + 1),
    rf"(\d+) ?(?:{_TO}| ) ?(\d+)": lambda first, last: (first, last + 1),
    rf"(\d+) ?{_TO} ?{_UNDER} ?(\d+)": lambda first, end: (first, end),
    rf"{_UNDER} ?(\d+)": lambda end: (0, end),
    r"(\d+) ?未満": lambda end: (0, end),
    rf"{_UP_TO} ?(\d+)": lambda last: (0, last + 1),
    r"(\d+) ?及?以下": _or_below,
    rf"(\d+) ?(?:{_AND}? ?{_OLDER}|[-~〜])": lambda first: (first, OPEN_END),
    r"(?:>=|≥|ge|ab) ?(\d+)": lambda first: (first, OPEN_END),
    r"(?:>|over|mas|mais|plus|uber|oltre) ?(\d+)": _above,
}


@cache
def parse_age(label: str) -> Span:
    """The start and exclusive end of `0-4`, `<1`, `85 y más`, `Y_GE85`, `all` or `unknown`.

    A lone number is that single year. Raises ValueError for anything else.
    """
    ordered = _ORDINAL.fullmatch(label)
    if span := _span(label) or (ordered and _span(ordered[1])):
        return span
    if _DATE.fullmatch(folded(label)):
        raise ValueError(
            "is not an age group: a spreadsheet turns 1-4, 5-9 and 10-14 into a date. "
            "Format the column as text and type the group again"
        )
    raise ValueError("is not an age group such as 0-4, <1, 85+, all or unknown")


def _span(label: str) -> Span | None:
    spaced = words.plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", label))
    # Without its accent, the German for `older` would be the word for `age`.
    spaced = folded(re.sub(r"(?<=\d)(.*)(?:ä|ae|a)lter$", r"\1mehr", spaced))
    spelled = re.sub(r"^y le", "<=", spaced).replace("d'un ", "1 ")
    text = " ".join(_FILLERS.sub(" ", spelled).split())
    if text in words.TOTAL or text == "全":
        return ALL_AGES
    if text in words.UNKNOWN:
        return NO_AGE
    for form, ages in _FORMS.items():
        if match := re.fullmatch(form, text):
            start, end = ages(*map(int, match.groups()))
            if start < min(end, OPEN_END):
                return start, min(end, OPEN_END)
    return None
