"""Population and all-cause death rates, in a tidy layout or the UN's.

Each reader returns an array over the study's locations and years, sex and the file's own ages,
which are five-year groups or finer. It is NaN where the file has no age profile.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, AGES, DIMS, OPEN_END, SEXES
from oncoburden._core.locations import Locations
from oncoburden._sources import labels
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.five_year_periods import PERIOD, single_years
from oncoburden._sources.optional_columns import either_column
from oncoburden._sources.places import outside_study, study_rows

_MAX_POPULATION = 2e9
_OLD_AGE = 85
_YOUNGEST_OPEN_GROUP = 65
_MAX_RATE, _MAX_OLD_AGE_RATE = 1, 10


def read_demography(
    folder: Path, source: Mapping[str, Any], locations: Locations, years: Sequence[int]
) -> xr.DataArray:
    """Read any source of population or death rates. Its `attrs` are `path` and `outside`."""
    reader = {
        "population": _tidy_population,
        "wpp_population": _wpp_population,
        "death_rates": _tidy_death_rates,
        "wpp_death_rates": _wpp_death_rates,
    }[source["reader"]]
    path = folder / source["path"]
    values = reader(path, source.get("encoding"), locations, years)
    return values.reindex(location=locations.codes, year=list(years)).assign_attrs(path=str(path))


def _tidy_population(
    path: Path, encoding: str | None, locations: Locations, years: Sequence[int]
) -> xr.DataArray:
    rows, cells = _tidy_cells(path, encoding, "population", locations, years)
    return _populations(cells.assign(value=_persons(rows, "population", unit=1)))


def _tidy_death_rates(
    path: Path, encoding: str | None, locations: Locations, years: Sequence[int]
) -> xr.DataArray:
    rows, cells = _tidy_cells(path, encoding, "death_rate", locations, years)
    return _profiles(cells.assign(value=_rates(rows, "death_rate", cells["age"])))


def _tidy_cells(
    path: Path, encoding: str | None, column: str, locations: Locations, years: Sequence[int]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows to use, and their keys. Totals over sex or age are left aside."""
    rows = read_rows(path, encoding, columns=("year", "sex", column))
    places = either_column(rows, "location", "iso3")
    location = study_rows(places, locations)
    rows = rows.loc[location.index]
    cells = _ages(either_column(rows, "age", "age_start")).assign(
        location=location, year=labels.calendar_years(rows, "year"), sex=labels.sexes(rows["sex"])
    )
    refuse(rows["sex"], cells["sex"] == "unknown", "cannot be used. Share it between the sexes.")
    is_total = (cells["sex"] == "both") | ((cells["age"] == 0) & (cells["end"] == OPEN_END))
    is_used = cells["year"].isin(years) & ~is_total
    cells.attrs = cells.attrs | {"outside": outside_study(places, location)}
    return rows[is_used], cells[is_used]


def _wpp_population(
    path: Path, encoding: str | None, locations: Locations, years: Sequence[int]
) -> xr.DataArray:
    columns = ("LocID", "Variant", "Time", "AgeGrpStart", "PopMale", "PopFemale")
    rows = read_rows(path, encoding, columns=columns)
    is_medium = rows["Variant"].str.casefold().isin(["medium", "estimates"])
    if not is_medium.any():
        refuse(rows["Variant"], ~is_medium, "is not Medium. Use the file of the Medium variant.")
    location = study_rows(rows["LocID"][is_medium], locations, "m49")
    year = labels.calendar_years(rows.loc[location.index], "Time")
    rows = rows.loc[year.index[year.isin(years)]]
    cells = _ages(rows["AgeGrpStart"]).assign(
        location=location.loc[rows.index], year=year.loc[rows.index]
    )
    by_sex = [
        cells.assign(sex=sex, value=_persons(rows, column, unit=1000))
        for sex, column in zip(SEXES, ("PopMale", "PopFemale"), strict=True)
    ]
    return _populations(pd.concat(by_sex))


def _wpp_death_rates(
    path: Path, encoding: str | None, locations: Locations, years: Sequence[int]
) -> xr.DataArray:
    rows = read_rows(path, encoding, columns=("country_code", "period", "age", "mxM", "mxF"))
    location = study_rows(rows["country_code"], locations, "m49")
    rows = rows.loc[location.index]
    period = labels.periods(rows["period"])
    is_regular = (period["year_end"] - period["year_start"] == PERIOD) & (
        period["year_end"] % PERIOD == 0
    )
    refuse(rows["period"], ~is_regular, "is not a five-year period such as 2010-2015. Correct it.")
    cells = _ages(rows["age"]).assign(location=location, year=period["year_start"].astype(int))
    by_sex = [
        cells.assign(sex=sex, value=_rates(rows, column, cells["age"]))
        for sex, column in zip(SEXES, ("mxM", "mxF"), strict=True)
    ]
    return single_years(_profiles(pd.concat(by_sex)), years)


def _persons(rows: pd.DataFrame, column: str, unit: int) -> pd.Series:
    return unit * numbers(
        rows, column, minimum=0, maximum=_MAX_POPULATION / unit, of_people=unit == 1
    )


def _rates(rows: pd.DataFrame, column: str, age: pd.Series) -> pd.Series:
    rates = numbers(rows, column, minimum=0)
    refuse(
        rows[column],
        rates == 0,
        "allows no death. Use smoothed rates, such as those of a published life table.",
    )
    refuse(
        rows[column],
        rates > np.where(age < _OLD_AGE, _MAX_RATE, _MAX_OLD_AGE_RATE),
        "is too high. Give deaths per person-year, not per 1,000 or 100,000.",
    )
    return rates


def _ages(column: pd.Series) -> pd.DataFrame:
    """`age` and its exclusive `end`, which is NaN for a lone number: a group's first year."""
    spans = labels.ages(column)
    refuse(column, spans["age_start"] < 0, "cannot be used. Share it among the known ages.")
    is_lone = column.str.fullmatch(r"\d+(\.0)?")
    cells = pd.DataFrame(
        {"age": spans["age_start"].astype(int), "end": spans["age_end"].mask(is_lone)}
    )
    cells.attrs = column.attrs
    return cells


def _populations(cells: pd.DataFrame) -> xr.DataArray:
    population = _profiles(cells)
    totals = cells.groupby(["location", "year", "sex"])["value"].transform("sum")
    for row, cell in cells[(totals == 0).to_numpy()].head(1).iterrows():
        raise fault(cells, row, f"{_name(cell)} has 0 people at every age. Correct or remove them.")
    return population


def _profiles(cells: pd.DataFrame) -> xr.DataArray:
    """The cells as an array, once every location, year and sex is known to have the same ages."""
    if cells.empty:
        raise InputError(
            f"{cells.attrs.get('file')} has no rows by sex and age for the study's locations and "
            "years. Check `years` and `prepare.first_year`, or remove the source."
        )
    repeated = cells.duplicated(list(DIMS)).to_numpy()
    for row, cell in cells[repeated].head(1).iterrows():
        first = cells.index[(cells[list(DIMS)] == cell[list(DIMS)]).all(axis=1)][0]
        raise fault(
            cells, row, f"{_name(cell)}, age {cell['age']}, repeats row {first}. Remove one."
        )
    _check_ages(cells)
    values = cells.set_index(list(DIMS))["value"].to_xarray()
    values = values.reindex(sex=list(SEXES)).sortby("age").rename(None)
    return values.assign_attrs(outside=cells.attrs.get("outside", ""))


def _check_ages(cells: pd.DataFrame) -> None:
    ages = np.sort(cells["age"].unique())
    profiles = cells.groupby(["location", "year", "sex"]).ngroup().to_numpy()
    needed = np.union1d(ages, _implied_ages(ages))
    is_short = np.bincount(profiles)[profiles] < len(needed)
    for row, cell in cells[is_short].head(1).iterrows():
        absent = np.setdiff1d(needed, cells["age"][profiles == profiles[is_short][0]])
        raise fault(
            cells,
            row,
            f"{_name(cell)} has no group from age {', '.join(map(str, absent[:8]))}. Give "
            "every location and year the same five-year or finer groups, up to an open one "
            "such as 85+.",
        )
    next_age = np.append(ages[1:], OPEN_END)[np.searchsorted(ages, cells["age"])]
    is_misfit = (cells["end"].notna() & (cells["end"] != next_age)).to_numpy()
    for row, cell in cells[is_misfit].head(1).iterrows():
        raise fault(
            cells,
            row,
            f"the group from age {cell['age']} ({_name(cell)}) does not end where the next starts. "
            "Groups must not overlap or leave gaps, and the last must be open, such as 95+.",
        )


def _implied_ages(ages: np.ndarray) -> np.ndarray:
    """Our groups, and all five years of a group that is given in single years, except 0 and 1-4."""
    inner = ages[(ages % AGE_WIDTH > 0) & (ages != 1)]
    singles = (inner - inner % AGE_WIDTH)[:, None] + np.arange(AGE_WIDTH)
    # A table that stops at 84 or 89 has lost its open group.
    last = max(_YOUNGEST_OPEN_GROUP, ages.max() + -ages.max() % AGE_WIDTH)
    return np.union1d([age for age in AGES if age <= last], singles[singles <= ages.max()])


def _name(cell: pd.Series) -> str:
    return f"{cell['location']}, {cell['year']}, {cell['sex']}"
