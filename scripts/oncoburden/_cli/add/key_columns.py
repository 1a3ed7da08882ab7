"""Which columns hold the years, sexes, ages and sites, by their values and then their names."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.ages import age_unit_digits
from oncoburden._cli.add.codes import are_of_icd9
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.samples import FILE
from oncoburden._cli.add.sites import codes_of_site
from oncoburden._cli.add.vocabulary import NUMERAL, has_meaning, is_named_for, says_only
from oncoburden._sources import labels
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.dates import years_of
from oncoburden._sources.words import is_total, mentions

Score = tuple[float, ...]
"""Whether a column can hold a key, and then the signs that rank it, the strongest first."""

# Enough of a column's labels to judge it by.
_LABELS_TRIED = 400
_MOST, _SOME = 0.6, 0.25
_MOST_SEXES = 4
# A column with sparse labels has at least this share of empty cells.
_SPARSE = 0.3


@dataclass
class _Column:
    """A column's name and its distinct labels."""

    name: str
    all_labels: list[str]

    @cached_property
    def labels(self) -> list[str]:
        """Some of the labels from all over the column, without totals."""
        step = len(self.all_labels) // _LABELS_TRIED + 1
        return [label for label in self.all_labels[::step] if not is_total(label)]

    @cached_property
    def worded(self) -> list[str]:
        """Those of `labels` that are no numbers."""
        return [label for label in self.labels if not re.fullmatch(NUMERAL, label)]

    @property
    def names_a_measure(self) -> bool:
        return mentions(self.name, vocabulary.ANY_MEASURE) or vocabulary.names_a_rate(self.name)

    def share(self, parse: Callable[[str], object], among: list[str]) -> float:
        """Give the share of `labels` that are `among` these and have a meaning."""
        return sum(has_meaning(parse, label) for label in among) / max(len(self.labels), 1)


def find_key_columns(draft: Draft) -> None:
    """Give each key the column that fits it best. A key without one may stand in the header."""
    columns = {name: _Column(name, draft.distinct(name)) for name in draft.free_columns}
    for key in draft.request.keys:
        filled = [columns[name] for name in draft.free_columns if columns[name].all_labels]
        scores = {column.name: _SCORES[key](column) for column in filled}
        best = max(scores.values(), default=(False,))
        if best[0]:
            rivals = _unlike([name for name, score in scores.items() if score == best], draft.rows)
            question = f"Which column of {draft.name} holds the {vocabulary.KEY_NOUNS[key]}?"
            draft.columns[key] = draft.asker.pick(question, rivals)
    _fill_down(draft)


def _as_years(column: _Column) -> Score:
    name, is_named = column.name, is_named_for("year", column.name)
    dated = [label for label in column.labels if re.search(r"19|20|年", label)]
    if vocabulary.names_a_birth(name) or len(dated) <= _MOST * len(column.labels):
        return (False,)
    years = years_of(pd.Series(dated, dtype="str")).tolist()
    fits = column.share(labels.parse_period, years) > _MOST
    # Counts can lie around 2000 too.
    is_count = not column.worded and (column.names_a_measure or mentions(name, vocabulary.NUMBER))
    is_under_a_label = any(has_meaning(parse, name) for parse in _OF_A_WIDE_HEADER)
    return fits and (is_named or not (is_count or is_under_a_label)), is_named


def _as_sexes(column: _Column) -> Score:
    def male_or_female(label: str) -> bool | None:
        return labels.parse_sex(label, column.labels) in ("male", "female") or None

    is_named, is_few = is_named_for("sex", column.name), len(column.labels) <= _MOST_SEXES
    in_words = column.share(male_or_female, column.worded) >= _SOME and is_few
    return in_words or (is_named and is_few), is_named, in_words


def _as_ages(column: _Column) -> Score:
    name, is_named = column.name, is_named_for("age", column.name)
    groups = [label for label in column.worded if re.search(r"\d", label)]
    in_groups = column.share(labels.parse_age, groups) > _MOST
    are_ages = column.share(labels.parse_age, column.labels) > _MOST or not column.labels
    # `Age 5`, `All ages` and `Deaths by age` stand over counts, whereas `Age at death` does not.
    is_over_counts = has_meaning(labels.parse_age, name) or (
        bool(re.search(r"\d", name)) and not mentions(name, vocabulary.GROUP)
    )
    is_over_counts |= column.names_a_measure and not is_named_for("age", re.split(r"\W|_", name)[0])
    is_lone = is_named and not is_over_counts and (are_ages or age_unit_digits(column.labels))
    return in_groups or bool(is_lone), in_groups, is_named, says_only(name, vocabulary.KEYS["age"])


def _as_years_since(column: _Column) -> Score:
    is_named = is_named_for("years", column.name) or mentions(column.name, vocabulary.MONTHS)
    return (is_named and column.share(labels.parse_years_since, column.labels) > _MOST,)


def _as_causes(column: _Column) -> Score:
    by_names = column.share(codes_of_site, column.worded)
    by_codes = column.share(partial(parse_code, coding="icd10"), column.worded)
    is_named = is_named_for("cause", column.name) and bool(column.worded)
    return max(by_names, by_codes) > _SOME or is_named, by_names, by_codes


def _as_codes(column: _Column) -> Score:
    is_named, text = is_named_for("code", column.name), "\n".join(column.all_labels)
    by_codes = column.share(
        partial(parse_code, coding="icd10", beside=column.labels), column.labels
    )
    in_icd10 = by_codes > _SOME and bool(re.search(r"(?i)(?<![a-z])c\d\d", text))
    in_icd9 = is_named and are_of_icd9(column.all_labels)
    # Of a list of all causes of death, we know only the cancers by name.
    by_names = column.share(codes_of_site, column.worded) > (0 if is_named else _SOME)
    # Lymphomas and leukaemias tell a registry's ICD-10 from its ICD-O topography.
    has_blood = in_icd10 and bool(re.search(r"(?i)(?<![a-z])c(?:8[1-5]|9[0-5])", text))
    is_underlying = mentions(column.name, vocabulary.UNDERLYING)
    has_codes = in_icd10 or in_icd9
    return has_codes or by_names, has_codes, is_underlying, has_blood, round(by_codes, 1)


_OF_A_WIDE_HEADER = (labels.parse_period, labels.parse_age, labels.parse_sex, codes_of_site)
_SCORES: dict[str, Callable[[_Column], Score]] = {
    "year": _as_years,
    "sex": _as_sexes,
    "age": _as_ages,
    "years": _as_years_since,
    "cause": _as_causes,
    "code": _as_codes,
}


def _unlike(names: list[str], rows: pd.DataFrame) -> list[str]:
    """Keep the shortest of columns that say the same in other words, as a label and its code."""

    def are_alike(one: str, other: str) -> bool:
        pairs = len(rows[[one, other]].drop_duplicates())
        return pairs == rows[one].nunique() == rows[other].nunique()

    kept: list[str] = []
    for name in sorted(names, key=lambda name: rows[name].str.len().mean()):
        if not any(are_alike(name, other) for other in kept):
            kept.append(name)
    return kept


def _fill_down(draft: Draft) -> None:
    """Fill in the labels that a printed table gives only in the first row of each group."""
    names, keys = draft.sample.columns, list(draft.columns.values())
    stub = names[: max(map(names.index, keys), default=-1) + 1]
    labelled = [n for n in stub if n in keys or not draft.rows[n].str.fullmatch(NUMERAL).any()]
    sparse = [name for name in labelled if _is_sparse(draft.rows[name])]
    filled = draft.rows.assign(**{n: draft.rows[n].replace("", None).ffill() for n in sparse})
    # Records have empty cells for other reasons, and still repeat each other once filled.
    if sparse and not filled.duplicated([FILE, *labelled]).any():
        draft.settings["fill_down"], draft.rows = sparse, filled


def _is_sparse(column: pd.Series) -> bool:
    """Tell whether a column starts with a label, and then has empty cells in place of repeats."""
    is_empty = column == ""
    repeats = (column == column.shift()) & ~is_empty
    return not is_empty.iloc[0] and is_empty.mean() >= _SPARSE and repeats.mean() < _SPARSE / 10
