"""How a table's numbers are written: their decimal mark, and the marks that stand for none."""

import re

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.units import describe_unit
from oncoburden._cli.add.vocabulary import NUMERAL
from oncoburden._core.errors import InputError
from oncoburden._sources.numerals import numbers
from oncoburden._sources.words import folded, plain

_MARKS = {
    "zero": "a count of 0",
    "suppressed": "a small count that is withheld",
    "missing": "no information",
}
_TWO_READINGS = r"[1-9]\d{0,2}[.,]\d{3}"
# So many whole numbers below 1,000 show that the others have no decimals either.
_MANY_SMALL_COUNTS = 10


def describe_numbers(draft: Draft) -> None:
    """Say how the numbers are written, and in what unit they are."""
    if not draft.values:
        return
    values = _values(draft)
    if draft.request.is_of_counts:
        _settle_marks(draft, has_zeros=bool((values == 0).any()))
    describe_unit(draft, values)


def _values(draft: Draft) -> pd.Series:
    """Read the numbers, and settle the decimal mark if they do not show it."""
    cells = draft.cells()
    table = cells[cells.str.fullmatch(NUMERAL)].to_frame("number")
    table.attrs = draft.sample.rows.attrs | {"file": draft.name}
    try:
        return numbers(table, "number", of_people=draft.request.is_of_people)
    except InputError:
        if not table["number"].str.fullmatch(_TWO_READINGS).any():
            raise
    draft.settings["decimal"] = table.attrs["decimal"] = _decimal_mark(draft, table["number"])
    return numbers(table, "number")


def _decimal_mark(draft: Draft, texts: pd.Series) -> str:
    """Tell whether 1.234 is a thousand or a fraction, by the other numbers or else by asking."""
    example = texts[texts.str.fullmatch(_TWO_READINGS)].iloc[0]
    mark, other = (",", ".") if "," in example else (".", ",")
    choices = [f"a whole number, {example.replace(mark, '')}", "a number with three decimals"]
    small = texts[texts.str.fullmatch(r"\d{1,3}")].nunique()
    # Unless a population is said to be in thousands, both readings give the same people.
    is_same = draft.request.kind == "population" and not vocabulary.scale_in(draft.captions())
    is_evident = draft.request.is_of_people and (small >= _MANY_SMALL_COUNTS or is_same)
    is_fraction = not is_evident and draft.asker.choose(
        f'What is "{example}" in {draft.name}?', choices
    )
    draft.remarks.append(f'"{example}" is read as {choices[is_fraction]}.')
    return mark if is_fraction else other


def _settle_marks(draft: Draft, has_zeros: bool) -> None:
    """List each text that stands in place of a count under its meaning."""
    marks = [own for own in draft.cells().unique() if not re.fullmatch(NUMERAL, own)]
    for role in ("rate", "person_years"):
        if (name := draft.columns.get(role, "")) in draft.rows:
            marks += [own for own in draft.distinct(name) if folded(own) in vocabulary.MISSING]
    for mark in dict.fromkeys(marks):
        meaning = _evident_meaning(draft, mark, has_zeros)
        if meaning is None:
            shown = f'"{mark}"' if mark else "an empty cell"
            question = f"What does {shown} mean in {draft.name}?"
            meaning = list(_MARKS)[draft.asker.choose(question, list(_MARKS.values()))]
        if mark or meaning != "missing":
            draft.settings.setdefault(meaning, []).append(mark)
            draft.remarks.append(f'"{mark}" is read as {_MARKS[meaning]}.')


def _evident_meaning(draft: Draft, mark: str, has_zeros: bool) -> str | None:
    if not mark:  # A pivot table that writes no 0 leaves those cells empty.
        return "missing" if has_zeros or not draft.in_header else None
    if plain(mark) == "-":
        return None if has_zeros else "zero"
    if re.match(r"[<≤]|\d+ ?- ?\d", mark) or folded(mark) in vocabulary.WITHHELD:
        return "suppressed"
    return "missing" if folded(mark) in vocabulary.MISSING else None
