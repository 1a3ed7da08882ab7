"""Populations or death rates by age, checked for gaps and overlaps and made into an array.

The cells have `location`, `year`, `sex`, `age`, its exclusive `end`, `value` and `file`, and their
index is their row in that file.
"""

from collections.abc import Hashable

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, AGES, DIMS, OPEN_END, SEXES

_YOUNGEST_OPEN_GROUP = 65


def without_totals(cells: pd.DataFrame) -> pd.DataFrame:
    """Without all ages, and any group that narrower ones fill, as 85-89 and 90+ fill 85+."""
    spans = set(zip(*cells[["age", "end"]].drop_duplicates().to_numpy().T.tolist(), strict=True))

    def is_filled(start: int, end: int) -> bool:
        parts = [range(a, b) for a, b in spans - {(start, end)} if start <= a and b <= end]
        return set().union(*parts) == set(range(start, end))

    totals = [(0, OPEN_END), *(span for span in spans if is_filled(*span))]
    return cells[~pd.MultiIndex.from_frame(cells[["age", "end"]]).isin(totals)]


def population_profiles(cells: pd.DataFrame) -> xr.DataArray:
    """As `profiles`, once every location, year and sex is known to have somebody."""
    population = profiles(cells)
    totals = cells.groupby(["location", "year", "sex"])["value"].transform("sum")
    for row, cell in cells[(totals == 0).to_numpy()].head(1).iterrows():
        raise _fault(cell, row, f"{_name(cell)} has 0 people at every age. Correct or remove them.")
    return population


def profiles(cells: pd.DataFrame) -> xr.DataArray:
    """The cells as an array, once every location, year and sex is known to have the same ages."""
    if cells.empty:
        raise InputError(
            f"{cells.attrs.get('file')} has no rows by sex and age for the study's locations and "
            "years. Check `years` and `prepare.first_year`, or remove the source."
        )
    repeated = cells.duplicated(list(DIMS)).to_numpy()
    for row, cell in cells[repeated].head(1).iterrows():
        first = cells.index[(cells[list(DIMS)] == cell[list(DIMS)]).all(axis=1).to_numpy()][0]
        raise _fault(
            cell,
            row,
            f"{_name(cell)}, age {cell['age']}, repeats row {first}. Remove one, or set `rows`.",
        )
    _check_ages(cells)
    values = cells.set_index(list(DIMS))["value"].to_xarray()
    return values.reindex(sex=list(SEXES)).sortby("age").rename(None)


def _check_ages(cells: pd.DataFrame) -> None:
    ages = np.sort(cells["age"].unique())
    profiles = cells.groupby(["location", "year", "sex"]).ngroup().to_numpy()
    needed = np.union1d(ages, _implied_ages(ages))
    is_short = np.bincount(profiles)[profiles] < len(needed)
    for row, cell in cells[is_short].head(1).iterrows():
        absent = np.setdiff1d(needed, cells["age"][profiles == profiles[is_short][0]])
        raise _fault(
            cell,
            row,
            f"{_name(cell)} has no group from age {', '.join(map(str, absent[:8]))}. Give "
            "every location and year the same five-year or finer groups, up to an open one "
            "such as 85+.",
        )
    next_age = np.append(ages[1:], OPEN_END)[np.searchsorted(ages, cells["age"])]
    is_misfit = (cells["end"] != next_age).to_numpy()
    for row, cell in cells[is_misfit].head(1).iterrows():
        raise _fault(
            cell,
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


def _fault(cell: pd.Series, row: Hashable, message: str) -> InputError:
    return InputError(f"{cell['file']}, row {row}: {message}")
