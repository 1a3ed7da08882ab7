"""Covariates from a table with one row per location and year."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.grid import SEXES
from oncoburden._core.locations import Locations
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.labels import calendar_years
from oncoburden._sources.optional_columns import either_column
from oncoburden._sources.places import outside_study, study_rows

_GAPS = ("", "NA", "N/A", "n/a", "NaN", "nan", "#N/A", "NULL", "null", ".", "..")

# By covariate: the least and greatest possible value, and the unit.
_SCALES: dict[str, tuple[float, float | None, str]] = {
    "sdi": (0, 1, "an index from 0 to 1"),
    "haq_index": (0, 100, "an index from 0 to 100"),
    "income": (1, None, "income per person"),
    "education": (0, 25, "mean years of schooling"),
    "lag_distributed_income": (1, None, "income per person"),
    "fertility_under_25": (0, 6, "births per woman before the age of 25"),
    "smoking_prevalence": (0, 1, "a proportion from 0 to 1"),
    "cigarettes": (0, None, "cigarettes per adult and year"),
    "alcohol": (0, None, "litres per adult and year"),
    "fruit": (0, None, "kilograms per person and year"),
    "vegetables": (0, None, "kilograms per person and year"),
    "pm25": (0, None, "micrograms per cubic metre"),
    "clean_cooking": (0, 100, "a percentage"),
    "bmi": (10, 60, "mean kilograms per square metre"),
    "diabetes": (0, 100, "a percentage"),
}


def read_covariates(
    folder: Path, source: Mapping[str, Any], locations: Locations, years: Sequence[int]
) -> xr.Dataset:
    """Over the study's locations, the years of the file and of the study, and sex; NaN in gaps."""
    columns = {
        name: [column] * len(SEXES) if isinstance(column, str) else [column[sex] for sex in SEXES]
        for name, column in source["columns"].items()
    }
    wanted = dict.fromkeys(["year", *(column for pair in columns.values() for column in pair)])
    rows = read_rows(folder / source["path"], source.get("encoding"), columns=wanted)
    places = either_column(rows, "location", "iso3")
    location = study_rows(places, locations)
    rows = rows.loc[location.index]
    year = calendar_years(rows, "year")
    keys = pd.MultiIndex.from_arrays([location, year])
    for row in rows.index[keys.duplicated()][:1]:
        first = rows.index[(location == location[row]) & (year == year[row])][0]
        raise fault(
            rows,
            row,
            f"{location[row]}, {year[row]} repeats row {first}. Keep one row per location and "
            "year, with a column for each sex where they differ.",
        )
    span = np.arange(min(year.min(), years[0]), max(year.max(), years[-1]) + 1)
    at = locations.codes.get_indexer(pd.Index(location)), year.to_numpy() - span[0]
    variables = {}
    for name, pair in columns.items():
        values = np.full((len(locations.codes), len(span), len(SEXES)), np.nan)
        values[at] = np.column_stack([_values(rows, column, name) for column in pair])
        variables[name] = (("location", "year", "sex"), values)
    grid = {"location": locations.codes.tolist(), "year": span, "sex": list(SEXES)}
    return xr.Dataset(variables, grid, {"outside": outside_study(places, location)})


def _values(rows: pd.DataFrame, column: str, name: str) -> pd.Series:
    least, greatest, unit = _SCALES.get(name, (None, None, "a number"))
    remedy = f"Give {name} as {unit}, and leave a gap empty."
    values = numbers(rows, column, missing=_GAPS, minimum=least, maximum=greatest, remedy=remedy)
    if values.isna().all():
        raise InputError(
            f'{rows.attrs.get("file")}: column "{column}" has no value for any location of the '
            f"study. Fill it in, or remove {name} from the source's `columns`."
        )
    if name == "haq_index" and values.max() <= 1:
        refuse(rows[column], values.notna(), f"is at most 1, like the whole column. {remedy}")
    return values
