"""The people behind each report, on the grid of sexes and five-year ages."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._prepare import strata

Grid = NDArray[np.float64]

# Of what is expected. Less means that "persons" are one sex, as in rates of prostate cancer.
_LEAST_REST = 0.1


def over_periods(values: xr.DataArray, reports: pd.DataFrame) -> Grid:
    """Over report, sex and age: a location's values summed over the report's years.

    A year outside the study borrows the nearest, which is good enough for an age pattern.
    """
    years = values["year"].to_numpy()
    array = values.transpose("location", "year", "sex", "age").to_numpy()
    place = values.indexes["location"].get_indexer(reports["location"])
    first, last = reports["year_start"].to_numpy(), reports["year_end"].to_numpy()
    total = np.zeros((len(reports), *array.shape[2:]))
    for offset in range(int((last - first).max(initial=0)) + 1):
        within = first + offset <= last
        year = np.clip(first[within] + offset - years[0], 0, len(years) - 1)
        total[within] += array[place[within], year]
    return total


def person_years_on_grid(
    reports: pd.DataFrame, own: pd.DataFrame, population: xr.DataArray
) -> tuple[Grid, NDArray[np.bool_]]:
    """Person-years over report, sex and age, and where the report itself states them.

    Wide groups are spread by the location's age structure. A row of both sexes supplies only what
    the rows of each sex leave over. Where a report states none, the location's population stands
    in, scaled to the share of it that the report covers elsewhere.
    """
    whole = over_periods(population, reports)
    own = own[own["person_years"] > 0]
    if own.empty:
        return whole, np.zeros(whole.shape, dtype=bool)
    is_joint, nothing = own["sex"] == "both", np.zeros(whole.shape)
    by_sex = _with_rows(own[~is_joint], whole, nothing, nothing)
    stated, named = _with_rows(own[is_joint], whole, *by_sex)
    is_stated = named > 1 - 1e-9
    covered, of_whole = ((grid * is_stated).sum(axis=(1, 2)) for grid in (stated, whole))
    scale = np.divide(covered, of_whole, out=np.ones(len(whole)), where=of_whole > 0)
    return np.where(is_stated, stated, whole * scale[:, None, None]), is_stated


def _with_rows(own: pd.DataFrame, whole: Grid, known: Grid, share_known: Grid) -> tuple[Grid, Grid]:
    """Add what `own` holds beyond the `known` person-years, and the share of each cell it names."""
    groups = own.groupby(["sex", "age_start", "age_end"], observed=True)
    keys = groups.size().index
    labels = [strata.describe(strata.stratum(sex, int(a), int(b))) for sex, a, b in keys]
    reach, extent = strata.reach(labels), strata.extent(labels)
    stated, named = known.copy(), share_known.copy()
    is_open = np.where(share_known > 1 - 1e-9, 0.0, 1 - share_known)
    for kind, (_, rows) in enumerate(groups):
        report, given = rows["report"].to_numpy(), rows["person_years"].to_numpy()
        within = whole[report] * reach[kind]
        weights = within * is_open[report]
        room = weights.sum(axis=(1, 2))
        rest = given - (known[report] * reach[kind]).sum(axis=(1, 2))
        adds = (room > 0) & (rest > _LEAST_REST * given * room / within.sum(axis=(1, 2)))
        np.add.at(stated, report[adds], weights[adds] * (rest[adds] / room[adds])[:, None, None])
        np.add.at(named, report[adds], extent[kind] * is_open[report[adds]])
    return stated, named
