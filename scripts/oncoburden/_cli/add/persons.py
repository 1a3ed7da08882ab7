"""Files with one row per tumour or per death, and how they are told from tables of counts."""

import re

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.ages import age_unit_digits
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.samples import FILE
from oncoburden._core.errors import InputError
from oncoburden._sources.dates import years_of
from oncoburden._sources.labels import LONE_NUMBER
from oncoburden._sources.words import TOTAL, mentions

_RECORDS = "none: each row is one person"
_MORPHOLOGY = r"(?:M-?)?[89]\d{3}(?:/?\d)?"
# With fewer rows, counts may all differ by chance.
_FEWEST_SERIALS = 30
_MONTHS = 12
# Codes that only ICD-10 has, and the one that only ICD-O has.
_OF_ICD10, _OF_ICDO = r"(?i)c(?:4[356]|8[1-9]|9\d)", r"(?i)c42"


def columns_of_counts(draft: Draft, numeric: list[str]) -> list[str] | None:
    """List the columns that may hold the counts, or give None if each row is one person."""
    if not {"code", "age"} <= draft.columns.keys():
        return numeric
    said = vocabulary.MEASURES[draft.request.kind] | vocabulary.NUMBER
    possible = [name for name in numeric if not _is_serial(draft.rows[name])]
    if any(vocabulary.says_only(name, said | TOTAL) for name in possible):
        return possible
    if _is_of_persons(draft):
        return None
    possible = [name for name in possible if not draft.repeats_a_key(name)]
    repeats, has_single_ages = (
        draft.rows.duplicated([FILE, *draft.identity()]).any(),
        _has_single_ages(draft),
    )
    if not possible:
        return None if repeats or has_single_ages or not numeric else numeric
    is_named = any(mentions(name, said) or vocabulary.names_a_rate(name) for name in possible)
    if not repeats or (is_named and not has_single_ages):
        return numeric
    question = f"Which column of {draft.name} holds the counts?"
    answer = draft.asker.pick(question, [_RECORDS, *possible])
    return None if answer == _RECORDS else [answer]


def describe_records(draft: Draft) -> None:
    """Find the columns that set some tumours apart, and stop at what records cannot be read by."""
    for name in draft.free_columns:
        is_a_unit = vocabulary.is_named_for("age", name) and mentions(name, vocabulary.UNIT)
        if is_a_unit and len(draft.distinct(name)) > 1:
            raise InputError(
                f'{draft.name}: the column "{name}" seems to give some ages in days or months, '
                "which would be read as years. Give a file with all ages in years."
            )
    if draft.request.kind != "cases":
        return
    codes, morphologies = pd.Series(draft.labels_of("code"), dtype="str"), _morphologies(draft)
    is_icd10 = codes.str.match(_OF_ICD10).any() or not codes.str.match("(?i)c").any()
    if morphologies and not is_icd10:
        question = f"Which column of {draft.name} holds the morphology?"
        draft.columns["morphology"] = draft.asker.pick(question, morphologies)
    elif codes.str.match(_OF_ICDO).any():
        raise InputError(
            f"{draft.name}: its sites are ICD-O topography, which needs a column of morphology to "
            "tell lymphomas and melanomas apart. Export that too, or the codes of ICD-10."
        )
    _find_behaviour(draft)


def _is_serial(column: pd.Series) -> bool:
    """Tell whether a column numbers the rows: no number comes twice, and they have one length."""
    if len(column) <= _FEWEST_SERIALS or not column.str.isdecimal().all():
        return False
    numbers = column.astype("float64")
    return column.is_unique and (numbers.is_monotonic_increasing or column.str.len().nunique() == 1)


def _is_of_persons(draft: Draft) -> bool:
    """Look for what no table of counts has: days, morphologies, or ages with a unit."""
    dates = pd.Series(draft.labels_of("year"), dtype="str")
    has_days = len(dates) > _MONTHS * years_of(dates).nunique()
    return has_days or bool(_morphologies(draft) or age_unit_digits(draft.labels_of("age")))


def _has_single_ages(draft: Draft) -> bool:
    own = draft.labels_of("age")
    return 2 * sum(bool(re.fullmatch(LONE_NUMBER, label)) for label in own) > len(own)


def _morphologies(draft: Draft) -> list[str]:
    """List the columns of morphology: most values of one that is named so, or else nearly all."""
    shares = {n: draft.rows[n].str.fullmatch(_MORPHOLOGY).mean() for n in draft.free_columns}
    named = [n for n, share in shares.items() if share > 0.5 and mentions(n, vocabulary.MORPHOLOGY)]
    return named or [name for name, share in shares.items() if share > 0.95]


def _find_behaviour(draft: Draft) -> None:
    """Take the column of behaviour, without which tumours in situ would count as cancers."""
    question = f"Which column of {draft.name} holds the behaviour?"
    if named := [name for name in draft.free_columns if mentions(name, vocabulary.BEHAVIOUR)]:
        draft.columns["behaviour"] = draft.asker.pick(question, named)
    elif "morphology" in draft.columns:
        alike = [
            name
            for name in draft.free_columns
            if {"3"} < set(draft.distinct(name)) <= set("012369")
            and (draft.rows[name] == "3").mean() > 0.5
        ]
        if (answer := draft.asker.choose(question, [*alike, "none"])) < len(alike):
            draft.columns["behaviour"] = alike[answer]
