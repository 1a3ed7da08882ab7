"""Ages, sexes and years as publishers write them."""

import re
from collections.abc import Callable, Collection
from functools import partial
from itertools import pairwise
from typing import TypeVar

import pandas as pd

from oncoburden._core.grid import AGE_WIDTH, OPEN_END, SEXES
from oncoburden._sources import words
from oncoburden._sources.age_labels import ALL_AGES, NO_AGE, Span, parse_age
from oncoburden._sources.faults import column_fault, raise_together, refuse
from oncoburden._sources.numerals import numbers
from oncoburden._sources.words import folded, plain

__all__ = ["ALL_AGES", "NO_AGE", "parse_age", "plain"]

T = TypeVar("T")

AGE = ["age_start", "age_end"]
PERIOD = ["year_start", "year_end"]
LONE_NUMBER = r"\d+(\.0)?"

_SEX_OF = {
    label: sex
    for sex, labels in {
        "male": words.MALE | {"m", "1"},
        "female": words.FEMALE | {"f", "w", "2"},
        "both": words.BOTH_SEXES,
        "unknown": words.UNKNOWN | {"u", "i", "9"},
    }.items()
    for label in labels
}
# Initials whose meaning follows from the other one: M is `mujer` beside H, and U `uomo` beside D.
_PAIRS_OF_INITIALS = (("h", "m"), ("h", "f"), ("u", "d"))
_AROUND_A_YEAR = re.compile(r"^(?:year|yr|ano|annee|jahr|anno|[xy])[ _]?|[年*]+$| ?\(?[pr]\)?$")
_IARC_UNKNOWN_AGE = 19


def parse_sex(label: str, beside: Collection[str] = ()) -> str:
    """One of male, female, both and unknown. The numbers are ISO 5218's: 1, 2 and 9.

    `beside` are the other labels of its column, which settle what an initial stands for.
    """
    text, initials = folded(label).removesuffix(".0").removesuffix("."), set(map(folded, beside))
    if text == "m" and initials & set("dfhmuv") == {"m", "v"}:
        raise ValueError("is the Dutch for a man beside V, and the Spanish for a woman")
    if sex := sexes_of_initials([label, *beside]).get(text):
        return sex
    if sex := _SEX_OF.get(text) or _SEX_OF.get(re.sub(r"^\d\W+|^sex[_ ]", "", text)):
        return sex
    raise ValueError("is not male, female, both or unknown")


def sexes_of_initials(labels: Collection[str]) -> dict[str, str]:
    """By `plain` label, the sexes of two initials that settle each other's meaning."""
    initials = set(map(folded, labels)) & set("dfhmuv")
    pairs = [pair for pair in _PAIRS_OF_INITIALS if initials == set(pair)]
    return dict(zip(pairs[0], SEXES, strict=True)) if pairs else {}


def parse_period(label: str) -> tuple[int, int]:
    """The first and last year of `2015`, `2015年`, `2013-2017` or `2013–17`."""
    text = _AROUND_A_YEAR.sub("", folded(label))
    if match := re.fullmatch(r"(\d{4})(?:\.0)?(?: ?(?:-|to|a|bis|~) ?(\d{4}|\d\d))?", text):
        first, last = int(match[1]), int(match[2] or match[1])
        if last < 100:
            last += first - first % 100 + (100 if last < first % 100 else 0)
        if 1900 <= first <= last <= min(2100, first + 50):
            return first, last
    raise ValueError("is not a year or a period such as 2013-2017")


def parse_year(label: str) -> int:
    """A single year, which in a long series of populations may lie before 1900."""
    if match := re.fullmatch(
        r"(1[89]\d\d|2[01]\d\d)(?:\.0)?", _AROUND_A_YEAR.sub("", folded(label))
    ):
        return int(match[1])
    raise ValueError("is not a single year, such as 2019")


def parse_years_since(label: str) -> int:
    """The whole years since diagnosis of `5`, `5 years` or `5-year`."""
    if match := re.fullmatch(
        r"0?([1-9]\d?)(?:\.0)?[-_ ]?(?:y|yrs?|years?|an[on]?s?|anni|jahre?|年)?", folded(label)
    ):
        return int(match[1])
    raise ValueError("is not a whole number of years since diagnosis, from 1")


def parse_each(labels: pd.Series, parse: Callable[[str], T], remedy: str) -> dict[str, T]:
    """What each distinct label of a column means. The error names all that mean nothing."""
    meanings: dict[str, T] = {}
    unknown: dict[str, list[str]] = {}
    for label in labels.unique():
        try:
            meanings[label] = parse(label)
        except ValueError as error:
            unknown.setdefault(str(error), []).append(label)
    raise_together(
        column_fault(labels, labels.isin(alike), f"{complaint}. {remedy}", names_all=True)
        for complaint, alike in unknown.items()
    )
    return meanings


def ages(labels: pd.Series, remedy: str = "Correct it.") -> pd.DataFrame:
    """`age_start` and `age_end` for a column of `read_rows`. A lone number is a single year."""
    return pairs(labels, _age_spans(labels, remedy), AGE)


def numbered_ages(labels: pd.Series, age_numbers: str | None, remedy: str) -> pd.DataFrame:
    """Like `ages`, with a lone number read as the setting `age_numbers` says."""
    found = _age_spans(labels, remedy)
    lone = {text: found[text][0] for text in found if re.fullmatch(LONE_NUMBER, text)}
    is_closed = [text not in lone and 0 < end < OPEN_END for text, (_, end) in found.items()]
    if lone and age_numbers is None and not any(is_closed):
        refuse(
            labels,
            labels.isin(lone),
            "may be one year, the first age of a group, or the number of a group. Set "
            "age_numbers to single_years, first_ages or group_numbers.",
        )
    if age_numbers == "first_ages":
        found |= _to_the_next_group(found, lone)
    if age_numbers == "group_numbers":
        wrong = [text for text, n in lone.items() if not 1 <= n <= _IARC_UNKNOWN_AGE]
        refuse(labels, labels.isin(wrong), f"is not a group from 1 to 19. {remedy}")
        last = max((n for n in lone.values() if n != _IARC_UNKNOWN_AGE), default=0)
        for text, n in lone.items():
            span = AGE_WIDTH * (n - 1), OPEN_END if n == last else AGE_WIDTH * n
            found[text] = NO_AGE if n == _IARC_UNKNOWN_AGE else span
    return pairs(labels, found, AGE)


def _age_spans(labels: pd.Series, remedy: str) -> dict[str, Span]:
    """Each label's ages, with the two habits that only the whole column shows."""
    found = parse_each(labels, parse_age, remedy)
    # In 0-, 5-, 10- ... 85- only the last group is open.
    unended = [text for text in found if re.search(r"\d ?[-~〜] ?[岁歳]?$", plain(text))]
    found |= _to_the_next_group(found, unended)
    # In 5-10, 10-15, 15-20 each group ends before the age that its label ends with.
    ranges = sorted({(a, b) for a, b in found.values() if a + 1 < b < OPEN_END})
    if len(ranges) > 2 and all(first[1] - 1 == second[0] for first, second in pairwise(ranges)):
        found |= {text: (a, b - 1) for text, (a, b) in found.items() if (a, b) in ranges}
    return found


def _to_the_next_group(found: dict[str, Span], labels: Collection[str]) -> dict[str, Span]:
    starts = sorted({start for start, _ in found.values()})
    ends = dict(zip(starts, [*starts[1:], OPEN_END], strict=False))
    return {text: (found[text][0], ends[found[text][0]]) for text in labels}


def periods(labels: pd.Series, remedy: str = "Correct it.") -> pd.DataFrame:
    """`year_start` and `year_end` for a column of `read_rows`."""
    return pairs(labels, parse_each(labels, parse_period, remedy), PERIOD)


def years(labels: pd.Series, remedy: str = "Correct it.") -> pd.Series:
    """The single year of each row of a column of `read_rows`."""
    return labels.map(parse_each(labels, parse_year, remedy)).astype(int)


def years_since(labels: pd.Series, remedy: str) -> pd.Series:
    """The years since diagnosis of each row of a column of `read_rows`."""
    return labels.map(parse_each(labels, parse_years_since, remedy)).astype(int)


def sexes(labels: pd.Series, remedy: str = "Correct it.") -> pd.Series:
    """Male, female, both or unknown for a column of `read_rows`."""
    parse = partial(parse_sex, beside=labels.unique().tolist())
    return labels.map(parse_each(labels, parse, remedy))


def pairs(labels: pd.Series, found: dict[str, tuple[int, int]], names: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(list(found.values()), list(found), names, dtype="int16")
    return table.iloc[table.index.get_indexer(pd.Index(labels))].set_axis(labels.index)


def calendar_years(rows: pd.DataFrame, column: str) -> pd.Series:
    return numbers(rows, column, minimum=1800, maximum=2200, whole=True).astype(int)
