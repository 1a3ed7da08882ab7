"""Ages, sexes and years as publishers write them."""

import re
import unicodedata
from collections.abc import Callable
from typing import TypeVar

import pandas as pd

from oncoburden._core.grid import OPEN_END, UNKNOWN_AGE
from oncoburden._sources.faults import refuse
from oncoburden._sources.numerals import numbers

T = TypeVar("T")

AGE = ["age_start", "age_end"]
PERIOD = ["year_start", "year_end"]
ALL_AGES = (0, OPEN_END)
NO_AGE = (UNKNOWN_AGE, UNKNOWN_AGE)

_UNKNOWN = ("unknown", "unk", "unspecified", "not stated", "not specified", "ns", "missing")
_SEXES = {
    "male": ("male", "males", "m", "men", "man", "1"),
    "female": ("female", "females", "f", "women", "woman", "2"),
    "both": ("both", "both sexes", "all", "all sexes", "persons", "total", "male and female"),
    "unknown": (*_UNKNOWN, "u", "9"),
}
_SEX_OF = {label: sex for sex, labels in _SEXES.items() for label in labels}
_AGE_WORDS = re.compile(r"(?<![a-z])(?:age[ds]?|years?|yrs?|y|old|of)(?![a-z])|[\[\]]")
_OPEN = r"\+|plus|p|(?:and|or|&) ?(?:over|older|above|more|up)"
_DATE = re.compile(
    r"\d+[-/.]\d+[-/.]\d+(?:[ t]\d+:.*)?|\d\d?[/.]\d\d\.?|[345]\d{4}(?:\.0)?"
    r"|\d\d?\.?[-/ ]?[^\W\d]{3,4}\.?(?:[-/ ]\d+)?|[^\W\d]{3,4}\.?[-/ ]\d\d?"
)
_AGE_FORMS: dict[str, Callable[..., tuple[int, int]]] = {
    r"(\d+)(?:\.0)?": lambda age: (age, age + 1),
    r"(\d+) ?(?:-|to| ) ?(\d+)": lambda first, last: (first, last + 1),
    r"(\d+) ?(?:-|to) ?(?:<|under) ?(\d+)": lambda first, end: (first, end),
    r"(?:<|under|less than) ?(\d+)": lambda end: (0, end),
    r"(?:<=|≤) ?(\d+)": lambda last: (0, last + 1),
    rf"(\d+) ?(?:{_OPEN})": lambda first: (first, OPEN_END),
    r"(?:>=|≥) ?(\d+)": lambda first: (first, OPEN_END),
}


def plain(label: str) -> str:
    """A label without its differences of case, spacing and dashes."""
    text = re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", label))
    return " ".join(text.casefold().replace("’", "'").split())


def parse_age(label: str) -> tuple[int, int]:
    """The start and exclusive end of `0-4`, `<1`, `85+`, `Age_0_to_4`, `all` or `unknown`.

    A lone number is that single year. Raises ValueError for anything else.
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", label)
    text = " ".join(_AGE_WORDS.sub(" ", plain(spaced)).split())
    if text in ("all", "total"):
        return ALL_AGES
    if text in _UNKNOWN:
        return NO_AGE
    for form, ages in _AGE_FORMS.items():
        if match := re.fullmatch(form, text):
            start, end = ages(*map(int, match.groups()))
            if start < min(end, OPEN_END):
                return start, min(end, OPEN_END)
    if _DATE.fullmatch(plain(label)):
        raise ValueError(
            "is not an age group: a spreadsheet turns 1-4, 5-9 and 10-14 into a date. "
            "Format the column as text and type the group again"
        )
    raise ValueError("is not an age group such as 0-4, <1, 85+, all or unknown")


def parse_sex(label: str) -> str:
    """One of male, female, both and unknown. The numbers are ISO 5218's: 1, 2 and 9."""
    try:
        return _SEX_OF[plain(label).removesuffix(".0").removesuffix(".")]
    except KeyError:
        raise ValueError("is not male, female, both or unknown") from None


def parse_period(label: str) -> tuple[int, int]:
    """The first and last year of `2015`, `2013-2017` or `2013–17`."""
    if match := re.fullmatch(r"(\d{4})(?:\.0)?(?: ?(?:-|to) ?(\d{4}|\d\d))?", plain(label)):
        first, last = int(match[1]), int(match[2] or match[1])
        if last < 100:
            last += first - first % 100 + (100 if last < first % 100 else 0)
        if 1900 <= first <= last <= min(2100, first + 50):
            return first, last
    raise ValueError("is not a year or a period such as 2013-2017")


def parse_each(labels: pd.Series, parse: Callable[[str], T], remedy: str) -> dict[str, T]:
    """What each distinct label of a column means, or an InputError with the file and row."""
    meanings = {}
    for label in labels.unique():
        try:
            meanings[label] = parse(label)
        except ValueError as error:
            refuse(labels, labels == label, f"{error}. {remedy}")
    return meanings


def ages(labels: pd.Series, remedy: str = "Correct it.") -> pd.DataFrame:
    """`age_start` and `age_end` for a column of `read_rows`."""
    return pairs(labels, parse_each(labels, parse_age, remedy), AGE)


def periods(labels: pd.Series, remedy: str = "Correct it.") -> pd.DataFrame:
    """`year_start` and `year_end` for a column of `read_rows`."""
    return pairs(labels, parse_each(labels, parse_period, remedy), PERIOD)


def sexes(labels: pd.Series, remedy: str = "Correct it.") -> pd.Series:
    """Male, female, both or unknown for a column of `read_rows`."""
    return labels.map(parse_each(labels, parse_sex, remedy))


def pairs(labels: pd.Series, found: dict[str, tuple[int, int]], names: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(list(found.values()), list(found), names, dtype="int16")
    return table.iloc[table.index.get_indexer(pd.Index(labels))].set_axis(labels.index)


def calendar_years(rows: pd.DataFrame, column: str) -> pd.Series:
    return numbers(rows, column, minimum=1800, maximum=2200, whole=True).astype(int)
