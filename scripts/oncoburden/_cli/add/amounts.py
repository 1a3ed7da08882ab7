"""What a table's numbers are: their marks, decimal mark and unit, and what an absent row means."""

import math
import re
from functools import partial, reduce
from operator import or_
from typing import Any

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.key_columns import reads
from oncoburden._cli.add.samples import NUMBER
from oncoburden._cli.add.value_columns import has_fractions
from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._settings.layout import IGNORE
from oncoburden._sources.code_labels import REMAINDER, parse_code
from oncoburden._sources.numerals import numbers
from oncoburden._sources.words import folded, mentions, plain

_MARKS = {
    "zero": "a count of 0",
    "suppressed": "a small count that is withheld",
    "missing": "no information",
}
_CANCERS = {"icd10": "C00-C97", "icd9": "140-208"}
_LANDMARKS = {"icd10": ("C80", "C34", "C44"), "icd9": ("199", "162", "173")}
# A list with this many three-character codes of cancer, or of other diseases, is a full one.
_MANY_SITES, _MANY_DISEASES = 40, 100
# The highest death rate by age, per person-year, lies between these in any population.
_HIGHEST_DEATH_RATE = (0.03, 3)


def describe_numbers(draft: Draft) -> None:
    """Say how the numbers are written, and in what unit they are."""
    if not draft.values:
        return
    kind, values = draft.request.kind, _values(draft)
    title = " ".join(
        [draft.sample.titles, draft.columns[draft.request.role], *_constant_labels(draft)]
    )
    if draft.request.is_of_counts:
        _marks(draft, values)
        _rates(draft, title)
    elif kind == "survival" and values.max() > 1.5:
        draft.settings["scale"] = 0.01
    elif kind == "death_rates":
        low, high = _HIGHEST_DEATH_RATE
        fitting = [per for per in (1, 1000, 100_000) if low < values.max() / per < high]
        units = {f"per {per:,} person-years": per for per in fitting or (1, 1000, 100_000)}
        if (
            per := units[
                draft.asker.pick(f"In what unit are the rates of {draft.name}?", list(units))
            ]
        ) > 1:
            draft.settings["scale"] = 1 / per
            draft.remarks.append(f"The rates are read as per {per:,}.")
    elif kind == "population":
        is_said = mentions(title, vocabulary.THOUSANDS) or re.search(
            r"(?<![\d,.])1[ ,.]?000(?![\d,.])|'000", title
        )
        is_doubtful = has_fractions(draft, draft.values) and values.max() < 100_000
        if is_said or (
            is_doubtful
            and draft.asker.choose(
                f"The numbers of {draft.name} are not whole. What are they?",
                ["persons", "thousands"],
            )
        ):
            draft.settings["scale"] = 1000
            draft.remarks.append("The population is read as thousands.")


def describe_coverage(draft: Draft) -> None:
    """Say whether ill-defined codes are there, and for which codes an absent row is a zero."""
    coding = draft.settings.get("coding", "icd10")
    own = [draft.meaning("code", label) for label in draft.labels_of("code")] or [
        draft.settings["code"]
    ]
    parse = partial(parse_code, coding=coding, beside=[label for label in own if "_" in label][:1])
    texts = {parse(label) for label in own if label != IGNORE and reads(parse, label)} - {REMAINDER}
    if not texts:
        raise InputError(
            f"{draft.name}: none of its sites is known. Describe it by hand, as "
            "docs/inputs/tables.md shows."
        )
    sets = [icd.parse(text, coding) for text in texts]
    cancers = icd.parse(_CANCERS[coding], coding)
    unknown_site, lung, skin = (icd.parse(code, coding) for code in _LANDMARKS[coding])
    narrow = [codes for codes in sets if codes.bit_count() <= 12]
    stems = [
        {int(icd.members(codes)[0]) // 10 for codes in narrow if bool(codes & cancers) == is_cancer}
        for is_cancer in (True, False)
    ]
    everything = reduce(or_, sets)
    has_every_site = len(stems[0]) >= _MANY_SITES
    has_every_cause = len(stems[1]) >= _MANY_DISEASES and draft.request.kind == "deaths"
    if has_every_cause:
        scope = icd.ALL_CAUSES
    elif has_every_site:
        scope = icd.describe(cancers if everything & skin else cancers & ~skin, coding)
    else:
        whole = (
            sum(0x3FF << 10 * stem for stem in stems[0])
            if not draft.values or len(narrow) == len(sets)
            else 0
        )
        scope = icd.describe((whole or everything) & cancers or everything, coding)
    if not draft.values:
        draft.settings["scope"] = scope
        draft.remarks.append(
            f"The records are taken to be all those of {scope}, so that none means 0."
        )
        return
    has_unknown = any(codes & unknown_site and not codes & lung for codes in sets)
    is_whole = (
        has_every_site
        or has_every_cause
        or (everything & cancers).bit_count() > 0.9 * cancers.bit_count()
    )
    draft.settings["ill_defined"] = "present" if has_unknown and is_whole else "absent"
    if _leaves_out_zeros(draft):
        draft.settings["scope"] = scope
        draft.remarks.append(
            "The table has no rows of 0, so an absent row within `scope` is read as 0."
        )


def _constant_labels(draft: Draft) -> list[str]:
    chosen = [*draft.free_columns, *draft.settings.get("rows", ())]
    return [labels[0] for name in chosen if len(labels := draft.distinct(name)) == 1]


def _values(draft: Draft) -> pd.Series:
    """The numbers, once the decimal mark is settled."""
    cells = draft.cells()
    table = cells[cells.str.fullmatch(NUMBER)].to_frame("number")
    table.attrs = draft.sample.rows.attrs | {"file": draft.name}
    is_of_people = draft.request.kind in ("cases", "deaths", "population")
    try:
        return numbers(table, "number", of_people=is_of_people)
    except InputError as error:
        if "`decimal:" not in str(error):
            raise
    texts = table["number"]
    example = texts[texts.str.contains("[.,]")].iloc[0]
    mark, other = (",", ".") if "," in example else (".", ",")
    # Whole counts up to 999 beside numbers that all have three digits after the mark.
    small = texts[~texts.str.contains(mark, regex=False)].nunique()
    choices = [f"a whole number, {example.replace(mark, '')}", "a number with three decimals"]
    is_plain = is_of_people and small >= 10 and texts.str.fullmatch(r"\d{1,3}(?:[.,]\d{3})*").all()
    is_fraction = not is_plain and draft.asker.choose(
        f'What is "{example}" in {draft.name}?', choices
    )
    draft.settings["decimal"] = table.attrs["decimal"] = mark if is_fraction else other
    draft.remarks.append(f'"{example}" is read as {choices[is_fraction]}.')
    return numbers(table, "number")


def _marks(draft: Draft, values: pd.Series) -> None:
    beside = [
        draft.columns[role]
        for role in ("rate", "person_years")
        if draft.columns.get(role) in draft.rows
    ]
    cells = draft.cells()
    has_zeros = bool((values == 0).any())
    marks = [mark for mark in cells.unique() if not re.fullmatch(NUMBER, mark)]
    for name in beside:
        marks += [
            m for m in draft.distinct(name) if folded(m) in vocabulary.MISSING and m not in marks
        ]
    for mark in marks:
        if (mark == "" and has_zeros) or (mark == "" and not draft.in_header):
            continue
        if plain(mark) == "-" and not has_zeros:
            meaning = "zero"
        elif re.match(r"[<≤]|\d+ ?- ?\d", mark) or folded(mark) in vocabulary.WITHHELD:
            meaning = "suppressed"
        elif folded(mark) in vocabulary.MISSING:
            meaning = "missing"
        else:
            question = f"What does {f'{mark!r}' if mark else 'an empty cell'} mean in {draft.name}?"
            meaning = list(_MARKS)[draft.asker.choose(question, list(_MARKS.values()))]
        if mark or meaning != "missing":
            draft.settings.setdefault(meaning, []).append(mark)
            draft.remarks.append(f'"{mark}" is read as {_MARKS[meaning]}.')


def _rates(draft: Draft, title: str) -> None:
    name = draft.columns[draft.request.role]
    is_named = mentions(name, vocabulary.RATE)
    if not (is_named or has_fractions(draft, draft.values)):
        return
    units = {
        "counts": 0,
        "rates per 100,000": 100_000,
        "rates per 1,000,000": 10**6,
        "rates per 1,000": 1000,
    }
    question = f"The numbers of {draft.name} are not whole. What are they?"
    is_usual = re.search(r"(?<![\d,.])100[ ,.]?000(?![\d,.]\d)|10万", title)
    per = 100_000 if is_usual else units[draft.asker.pick(question, list(units))]
    if per:
        draft.columns.pop("rate", None)
        draft.settings["rate_per"] = per
        if "person_years" not in draft.columns:
            draft.settings["person_years"] = _population_of_the_study(draft)


def _population_of_the_study(draft: Draft) -> dict[str, Any]:
    described = [source for source in draft.request.populations if source.named_columns()]
    if not described:
        raise InputError(
            f"{draft.name} holds rates, which need a population to become counts. Add that first, "
            "with --as population, and then this file."
        )
    shared = {
        "path",
        "columns",
        "location",
        "year",
        "sex",
        "rows",
        "labels",
        "scale",
        "header_rows",
    }
    shared |= {"fill_down", "skip_columns", "sum_over", "add_repeats", "age_numbers"}
    settings = described[0].model_dump(mode="json", include=shared, exclude_defaults=True)
    settings["columns"]["person_years"] = settings["columns"].pop("population")
    return {"age_numbers": "first_ages"} | settings


def _leaves_out_zeros(draft: Draft) -> bool:
    keys = [
        draft.columns[key]
        for key in ("year", "sex", "age", "code", "location")
        if key in draft.columns
    ]
    distinct = draft.rows[keys].drop_duplicates()
    is_full = len(distinct) == math.prod(distinct[key].nunique() for key in keys)
    totals = draft.amounts()
    if (
        is_full
        or (totals == 0).any()
        or "rate_per" in draft.settings
        or not _lacks_more_than_sexes(draft, distinct)
    ):
        return False
    if totals.min() <= 1:
        return True
    found = f"{draft.name} lacks some rows, and none that it has is below {totals.min():g}."
    if not draft.asker.may_ask:  # A gap gives no wrong number, as `check` names it.
        draft.remarks.append(f"{found} An absent row is read as unknown. If it is 0, give `scope`.")
        return False
    choices = ["no information, or a small count that is withheld", "a count of 0"]
    return bool(draft.asker.choose(f"{found} What does an absent row mean?", choices))


def _lacks_more_than_sexes(draft: Draft, distinct: pd.DataFrame) -> bool:
    """A full table still has no row for a site in the sex that cannot have it."""
    series = [draft.columns[key] for key in ("sex", "code") if key in draft.columns]
    others = [name for name in distinct if name not in series]
    count = len(distinct[series].drop_duplicates()) if series else 1
    return len(distinct) < count * math.prod(distinct[name].nunique() for name in others)
