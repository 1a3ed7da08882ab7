"""Relative survival as publishers lay it out.

Each reader returns `site` (the file's name for the cancer), `place`, `year_start`, `year_end`,
`sex`, `age_start`, `age_end`, `years` since diagnosis, `survival` and `cases`, by row of the file.
Missing survival and cases are NaN.
"""

import re
from collections.abc import Collection
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import OPEN_END
from oncoburden._settings.survival_sources import (
    Concord,
    SeerStatSurvival,
    SeerSurvival,
    SurvivalTable,
)
from oncoburden._sources import labels
from oncoburden._sources.faults import all_or_faults, refuse
from oncoburden._sources.files import column_key, numbers, read_rows, require_columns
from oncoburden._sources.layouts import Layout
from oncoburden._sources.seerstat import read_dictionary

FOLLOW_UP_YEARS = 10

# Patients can outlive the general population by chance, but not by much.
_HIGHEST_SURVIVAL = 1.2
_MISSING = ("", ".", "NA")
_ADULTS = {"age_start": 15, "age_end": OPEN_END}
_SEERSTAT_VARIABLES = {
    "site": r"\bsites?\b",
    "year of diagnosis": r"\byear of diag",
    "sex": r"\bsex\b",
    "age": r"\bage\b",
}


def read_described(path: Path, source: SurvivalTable) -> pd.DataFrame:
    keys = ("cause", "location", "year", "sex", "age", "years")
    usual = {role: (role,) for role in (*keys, "survival", "cases")}
    layout = Layout(source, keys, usual=usual, encoding=source.encoding, value="survival")
    (table,) = layout.tables([path], "survival", ["cases"])
    for name in ("cause", "location"):
        refuse(table[name], table[name] == "", "is empty. Fill it in on every row.")
    periods, ages, sexes, years = all_or_faults(
        [
            partial(labels.periods, table["year"], layout.remedy("year")),
            partial(_ages, table["age"], layout.remedy("age")),
            partial(_sexes, table["sex"], layout.remedy("sex")),
            partial(labels.years_since, table["years"], layout.remedy("years")),
        ]
    )
    scale = source.scale or 1
    remedy = f"Give survival from 0 to {1 / scale:g}"
    remedy += "." if source.scale else ", or for percentages set `scale: 0.01`."
    survival = table.numbers(
        "survival", missing=_MISSING, minimum=0, maximum=_HIGHEST_SURVIVAL / scale, remedy=remedy
    )
    if scale < 1 and 0 < survival.max() <= _HIGHEST_SURVIVAL:
        complaint = "is the highest, so no percentage. Remove `scale`."
        refuse(table["survival"], survival == survival.max(), complaint)
    return periods.assign(
        **{key: ages[key].array for key in labels.AGE},
        site=table["cause"].array,
        place=table["location"].array,
        sex=sexes.array,
        years=years.array,
        survival=survival.to_numpy() * scale,
        cases=table.numbers("cases", missing=_MISSING, minimum=0).array
        if "cases" in table
        else np.nan,
    )


def read_seer(path: Path, source: SeerSurvival) -> pd.DataFrame:
    columns = {years: f"rs_{years}y" for years in range(1, FOLLOW_UP_YEARS + 1)}
    rows = read_rows(path, source.encoding, columns=["site", "age_at_dx", "n", *columns.values()])
    refuse(rows["site"], rows["site"] == "", "is empty. Fill it in on every row.")
    strata = _ages(rows["age_at_dx"].str.replace(r"(?i)^lt", "<", regex=True)).assign(
        site=rows["site"],
        place=source.location,
        year_start=source.years[0],
        year_end=source.years[1],
        sex="both",
        cases=_cases(rows, "n"),
    )
    return pd.concat(
        strata.assign(years=years, survival=_survival(rows, column))
        for years, column in columns.items()
    )


def read_concord(path: Path, source: Concord, sites: Collection[str]) -> pd.DataFrame:
    rows = read_rows(path, source.encoding, columns=["Entity", "Year", *source.sites.values()])
    refuse(rows["Entity"], rows["Entity"] == "", "is empty. Fill it in on every row.")
    present = [site for site in sites if column_key(site) in map(column_key, rows.columns)]
    rows = require_columns(rows, present)
    last = numbers(rows, "Year", minimum=1900, maximum=2100, whole=True)
    strata = pd.DataFrame({"place": rows["Entity"], "year_start": last - 4, "year_end": last})
    strata = strata.assign(sex="both", years=5, cases=np.nan, **_ADULTS)
    by_site = [strata.assign(site=s, survival=_survival(rows, s, percent=True)) for s in present]
    return pd.concat(by_site or [strata.assign(site="", survival=np.nan).iloc[:0]])


def read_seerstat(path: Path, source: SeerStatSurvival) -> pd.DataFrame:
    options = read_dictionary(path, source.encoding).options
    if options.get("MonthsPerInterval") != "12":
        raise InputError(
            f"{path}: MonthsPerInterval is {options.get('MonthsPerInterval', 'not given')}. "
            "Export the life page of a survival session with 12 months per interval."
        )
    columns = ["Interval", "Alive at Start", "Relative Survival (Cum)"]
    rows = read_rows(path, source.encoding, columns=columns)
    rows, variable = _seerstat_strata(rows, path)
    years = rows["Interval"].str.extract(r"< ?(\d+) y")[0].astype(float)
    refuse(rows["Interval"], years.isna(), "is not an interval such as 4-<5 yr. Export it again.")
    at_diagnosis = _cases(rows, "Alive at Start").where(years == 1)
    everyone = pd.Series("all", rows.index)
    age, sex = (rows[variable[role]] if role in variable else everyone for role in ("age", "sex"))
    is_percent = options.get("RatesDisplayedAs") != "Proportions"
    periods = labels.periods(rows[variable["year of diagnosis"]])
    return pd.concat([periods, _ages(age)], axis="columns").assign(
        site=rows[variable["site"]],
        place=source.location,
        sex=_sexes(sex),
        years=years,
        survival=_survival(rows, "Relative Survival (Cum)", is_percent),
        cases=at_diagnosis.groupby([rows[name] for name in variable.values()]).transform("max"),
    )


def _seerstat_strata(rows: pd.DataFrame, path: Path) -> tuple[pd.DataFrame, dict[str, str]]:
    """The rows of all stages, races and the like, and the column of each variable that we use."""
    variable: dict[str, str] = {}
    for name in rows.columns[: list(rows.columns).index("Interval")]:
        roles = [role for role, word in _SEERSTAT_VARIABLES.items() if re.search(word, name, re.I)]
        if roles and roles[0] not in variable:
            variable[roles[0]] = name
        elif name != "Page type":
            totals = rows[name][rows[name].str.match(r"(?i)all\b")].unique()
            if len(totals) != 1:
                raise InputError(
                    f'{path}: the variable "{name}" needs one value that starts with "All", and '
                    f"has {len(totals)}. Export with such a total, or without the variable."
                )
            rows = rows[rows[name] == totals[0]]
    for role in ("site", "year of diagnosis"):
        if role not in variable:
            raise InputError(f'{path}: no variable is named for the {role}. Export with "{role}".')
    return rows, variable


def _survival(rows: pd.DataFrame, column: str, percent: bool = False) -> pd.Series:
    whole = 100 if percent else 1
    remedy = f"Give survival from 0 to {whole}."
    highest = _HIGHEST_SURVIVAL * whole
    values = numbers(rows, column, missing=_MISSING, minimum=0, maximum=highest, remedy=remedy)
    if percent and 0 < values.max() <= _HIGHEST_SURVIVAL:
        refuse(rows[column], values == values.max(), f"is the highest, so no percentage. {remedy}")
    return values / whole


def _cases(rows: pd.DataFrame, column: str) -> pd.Series:
    return numbers(rows, column, missing=_MISSING, minimum=0)


def _ages(column: pd.Series, remedy: str = "Correct it.") -> pd.DataFrame:
    ages = labels.ages(column, remedy)
    refuse(column, ages["age_start"] < 0, "cannot be used for survival. Remove the row.")
    is_single = ages["age_end"] == ages["age_start"] + 1
    refuse(column, is_single & (ages["age_start"] > 0), "is one year. Give a band, such as 50-54.")
    return ages


def _sexes(column: pd.Series, remedy: str = "Correct it.") -> pd.Series:
    sexes = labels.sexes(column, remedy)
    refuse(column, sexes == "unknown", "cannot be used for survival. Remove the row.")
    return sexes
