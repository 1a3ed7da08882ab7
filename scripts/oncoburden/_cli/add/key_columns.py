"""Which columns hold the years, sexes, ages and sites, by their values and then their names."""

import re
from collections.abc import Callable
from functools import partial

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.samples import NUMBER
from oncoburden._cli.add.sites import codes_of_site
from oncoburden._sources import labels
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.dates import years_of
from oncoburden._sources.words import is_total, mentions

# Enough of a column's labels to judge it by.
_LABELS_TRIED = 400
_MOST, _SOME = 0.6, 0.25
_WHAT = {"code": "the cause or site", "cause": "the site", "years": "the years since diagnosis"}


def find_key_columns(draft: Draft) -> None:
    """Give each key the column that fits it best. A key without one may stand in the header."""
    for key in draft.request.keys:
        scores = {name: _score(key, name, draft) for name in draft.free_columns}
        best = max(scores.values(), default=(0.0,))
        if best[0] > 0:
            rivals = _unlike([name for name, score in scores.items() if score == best], draft.rows)
            question = f"Which column of {draft.name} holds {_WHAT.get(key, f'the {key}')}?"
            draft.columns[key] = draft.asker.pick(question, rivals)
    _fill_down(draft)


def reads(parse: Callable[[str], object], label: str) -> bool:
    """Whether `parse` finds a meaning in the label."""
    try:
        return parse(label) is not None
    except ValueError:
        return False


def is_named_for(key: str, column: str) -> bool:
    return mentions(column, vocabulary.KEYS["code" if key == "cause" else key])


def _score(key: str, name: str, draft: Draft) -> tuple[float, ...]:
    """Above 0 if the column can hold the key, and the higher the likelier."""
    own = [label for label in draft.distinct(name)[:_LABELS_TRIED] if not is_total(label)]
    is_named = is_named_for(key, name)
    is_a_measure = any(
        mentions(name, said) for said in (*vocabulary.MEASURES.values(), vocabulary.RATE)
    )
    in_words = [label for label in own if not re.fullmatch(NUMBER, label)]
    if not own:
        return (float(is_named and bool(draft.distinct(name)) and key in ("sex", "age")),)

    def share(parse: Callable[[str], object], among: list[str] = own) -> float:
        return sum(reads(parse, label) for label in among) / len(own)

    if key == "year":
        years = years_of(pd.Series(own, dtype="str")).tolist()
        fits = share(labels.parse_period, years) > _MOST and not mentions(name, vocabulary.BIRTH)
        is_number = (is_a_measure or mentions(name, vocabulary.NUMBER)) and not in_words
        is_header = reads(labels.parse_period, name) or reads(labels.parse_age, name)
        return float(fits and (is_named or not (is_number or is_header))), is_named, is_a_measure
    if key == "sex":
        worded = share(partial(_male_or_female, beside=own), in_words)
        return float(worded > _SOME or (is_named and len(own) <= 4)), is_named, worded > _SOME
    if key == "age":
        worded = share(labels.parse_age, [label for label in in_words if re.search(r"\d", label)])
        is_header = reads(labels.parse_age, name) or bool(re.search(r"\d", name))
        is_lone = is_named and share(labels.parse_age) > _MOST and not (is_header or is_a_measure)
        return float(worded > _MOST or is_lone), worded > _MOST, is_named
    if key == "years":
        return (float(is_named and share(labels.parse_years_since) > _MOST),)
    by_names = share(codes_of_site, in_words)
    if key == "cause":
        return float(by_names > _SOME or (is_named and bool(in_words))), by_names
    by_codes = share(partial(parse_code, coding="icd10", beside=own))
    in_icd9 = (
        is_named
        and share(_neoplasm_of_icd9) > _SOME / 2
        and share(partial(parse_code, coding="icd9")) > _MOST
    )
    has_cancers = any(re.search(r"(?i)(?<![a-z])c\d\d", label) for label in own)
    fits = (by_codes > _SOME and has_cancers) or in_icd9 or by_names > _SOME
    return float(fits), round(by_codes, 1), in_icd9, mentions(name, vocabulary.UNDERLYING)


def _male_or_female(label: str, beside: list[str]) -> bool | None:
    return labels.parse_sex(label, beside) in ("male", "female") or None


def _neoplasm_of_icd9(label: str) -> bool | None:
    return bool(re.match(r"1[4-9]\d|20\d", parse_code(label, "icd9"))) or None


def _unlike(names: list[str], rows: pd.DataFrame) -> list[str]:
    """Of columns that say the same in other words, such as a label and its code, the first."""
    kept: list[str] = []
    for name in sorted(names, key=lambda name: rows[name].str.len().mean()):
        pairs = (len(rows[[name, other]].drop_duplicates()) for other in kept)
        if not any(
            n == rows[name].nunique() == rows[o].nunique() for n, o in zip(pairs, kept, strict=True)
        ):
            kept.append(name)
    return kept


def _fill_down(draft: Draft) -> None:
    """A printed table names a group only in its first row, so that each label starts a run."""
    labelled = [
        *draft.columns.values(),
        *(n for n in draft.free_columns[:2] if not draft.rows[n].str.fullmatch(NUMBER).any()),
    ]
    for name in labelled:
        is_blank = draft.rows[name] == ""
        starts = (~is_blank).to_numpy().nonzero()[0]
        lengths = set(pd.Series([*starts, len(is_blank)]).diff().dropna())
        if (
            not is_blank.iloc[0]
            and len(lengths) <= 2
            and max(lengths) > 1
            and is_blank.mean() >= 0.5
        ):
            draft.settings.setdefault("fill_down", []).append(name)
            draft.rows = draft.rows.assign(**{name: draft.rows[name].replace("", None).ffill()})
