"""Surveys with one row per respondent, tabulated by sex and five-year age group."""

from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, AGES, OPEN_END, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.survey_sources import INDICATORS, Question, SurveyMicrodata, Term
from oncoburden._sources import labels
from oncoburden._sources.estimates import GAPS
from oncoburden._sources.faults import refuse
from oncoburden._sources.files import numbers, read_chunks
from oncoburden._sources.places import outside_study, study_rows
from oncoburden._sources.survey_tables import middle_years
from oncoburden._stats.survey_design import domain_means

CELL = ["location", "year", "sex", "age_start", "age_end"]

_SHOWS_A_LIMIT = 30
"""Ours: with this many respondents in an age group, its first year is not absent by chance."""


def read_microdata(
    name: str, source: SurveyMicrodata, data_dir: Path, locations: Locations, account: Account
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The survey's points, and the single answers behind its means."""
    rows = read_respondents(source, data_dir)
    people = design(rows, source, locations)
    if outside := outside_study(rows[source.columns.location], people["location"]):
        account.notify(name, outside)
    rows = rows.loc[people.index]
    is_placed = people["sex"].isin(SEXES) & people["age_start"].notna()
    if not is_placed.all():
        account.notify(name, f"Respondents without a sex or age: {(~is_placed).sum():,}.")
    if lonely := (people.groupby("stratum")["unit"].nunique() == 1).sum():
        account.notify(name, f"Strata with one sampling unit, centred on the mean: {lonely:,}.")
    groups = people[is_placed].groupby(CELL)
    cells = groups.size().index.to_frame(index=False).astype(dict.fromkeys(labels.AGE, int))
    domain = groups.ngroup().reindex(people.index, fill_value=0)

    points, amounts = [], []
    for question in source.questions:
        value = answers(rows, question).where(is_placed & (people["weight"] > 0))
        if value.isna().all():
            raise InputError(
                f"{rows.attrs['file']}: nobody answered {question.indicator}. "
                f"Check its columns and codes in sources.{name}.questions."
            )
        keys = {"indicator": question.indicator, "definition": question.definition}
        points.append(cells.join(tabulate(value, domain, people), how="inner").assign(**keys))
        if question.amount and not question.definition:
            answered = people[[*CELL, "age", "weight"]].assign(
                value=value, indicator=question.indicator
            )
            amounts.append(answered.dropna(subset="value"))
    return (
        pd.concat(points).assign(survey="", representative=source.representative),
        pd.concat(amounts) if amounts else pd.DataFrame(),
    )


def tabulate(value: pd.Series, domain: pd.Series, people: pd.DataFrame) -> pd.DataFrame:
    plan = (people[column].to_numpy() for column in ("weight", "stratum", "unit"))
    return domain_means(value.to_numpy(float), domain.to_numpy(), *plan)


def read_respondents(source: SurveyMicrodata, data_dir: Path) -> pd.DataFrame:
    """Only the columns that the settings name, since a survey may have thousands."""
    named = source.columns.model_dump()
    constants = {named[key]: v for key in ("location", "year") if (v := getattr(source, key))}
    asked = [column for question in source.questions for column in question.columns()]
    columns = [c for c in dict.fromkeys([*named.values(), *asked]) if c and c not in constants]
    chunks = read_chunks(data_dir / source.path, source.encoding, columns=columns)
    return pd.concat([chunk[columns] for chunk in chunks]).assign(**constants)


def design(rows: pd.DataFrame, source: SurveyMicrodata, locations: Locations) -> pd.DataFrame:
    """Each respondent's cell, weight, stratum and unit. Each location and year is a survey."""
    names = source.columns
    location = study_rows(rows[names.location], locations)
    rows = rows.loc[location.index]
    year = middle_years(rows[names.year])
    remedy = "Give ages in years, and leave an unknown one empty."
    age = numbers(rows, names.age, missing=GAPS, minimum=0, maximum=120, remedy=remedy)
    oldest = min(source.oldest_age or AGES[-1], AGES[-1]) // AGE_WIDTH * AGE_WIDTH
    start = (age // AGE_WIDTH * AGE_WIDTH).clip(upper=oldest)

    def numbered(column: str | None, default: object) -> pd.Series:
        if column:
            refuse(rows[column], rows[column].isin(GAPS), "is missing. Fill it in on every row.")
        keys = pd.DataFrame({"l": location, "y": year, "k": rows[column] if column else default})
        return keys.groupby(list(keys)).ngroup()

    end = (start + AGE_WIDTH).mask(start == oldest, OPEN_END)
    # A survey of ages 18-69 says nothing of those aged 15-17.
    ages = np.floor(age).groupby([location, year])
    is_large = age.groupby([location, year, start]).transform("size") >= _SHOWS_A_LIMIT
    start = start.mask(is_large & (start < ages.transform("min")), ages.transform("min"))
    sex = rows[names.sex]
    return pd.DataFrame(
        {
            "location": location,
            "year": year,
            "sex": labels.sexes(sex.mask(sex.isin(GAPS), "unknown")),
            "age": age,
            "age_start": start,
            "age_end": end,
            "weight": numbers(rows, names.weight, minimum=0) if names.weight else 1.0,
            "stratum": numbered(names.stratum, 0),
            "unit": numbered(names.sampling_unit, rows.index),
        }
    )


def answers(rows: pd.DataFrame, question: Question) -> pd.Series:
    """1 or 0 for a proportion, the amount for a mean, and NaN for no answer."""
    asked = _matches(rows, question.among) if question.among else pd.Series(True, rows.index)
    if not question.amount:
        is_case, is_other = _matches(rows, question.cases), _matches(rows, question.others)
        complaint = f"is among both the cases and the others of {question.indicator}. Correct them."
        refuse(rows[question.columns()[0]], asked & is_case & is_other, complaint)
        return is_case.astype(float).where(asked & (is_case | is_other))
    rows = rows[asked]
    terms = [_term(rows, term) for term in question.amount]
    amount = pd.Series(question.factor * np.prod(terms, axis=0), rows.index)
    greatest = INDICATORS[question.indicator].greatest
    refuse(
        rows[question.amount[0].column],
        amount > greatest,
        f"puts {question.indicator} above {greatest:g}. If it is a code, list it under `missing`.",
    )
    return amount.reindex(asked.index)


def _code(text: str) -> str:
    return labels.plain(text).removesuffix(".0").removesuffix(",0")


def _codes(column: pd.Series) -> pd.Series:
    return column.map({text: _code(text) for text in column.unique()})


def _matches(rows: pd.DataFrame, alternatives: tuple[dict[str, tuple[str, ...]], ...]) -> pd.Series:
    found = [
        np.all([_codes(rows[c]).isin(list(map(_code, codes))) for c, codes in one.items()], axis=0)
        for one in alternatives
    ]
    return pd.Series(np.any(found, axis=0), rows.index)


def _term(rows: pd.DataFrame, term: Term) -> pd.Series:
    codes = _codes(rows[term.column])
    recoded = codes.map({_code(code): number for code, number in term.recode.items()})
    is_code = codes.isin(list(map(_code, term.missing))) | recoded.notna()
    plain = rows.assign(**{term.column: rows[term.column].mask(is_code, "")})
    remedy = "If it is a code, list it under `missing`."
    amounts = numbers(plain, term.column, missing=GAPS, minimum=0, remedy=remedy)
    return amounts.fillna(recoded.astype(float))
