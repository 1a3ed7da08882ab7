"""Incidence, YLLs and DALYs as formulas, which follow from other draws cell by cell."""

from pathlib import Path

import xarray as xr

from oncoburden._core.formulas import Compute, Formula, grid_of
from oncoburden._core.grid import DIMS
from oncoburden._core.measures import (
    disability_adjusted_life_years,
    incidence,
    on_grid,
    years_of_life_lost,
)


def incidence_formula(deaths: str | Path, mir: str | Path) -> Formula:
    """New cases, from the files of a cause's deaths and mortality-to-incidence ratios."""
    return Formula.of("incidence", deaths, mir)


def evaluate_incidence(formula: Formula) -> Compute:
    """Divide the first input, deaths, by the second, the ratio."""
    return lambda block, deaths, mir: incidence(deaths, mir)


def ylls_formula(deaths: str | Path, years_lost: xr.DataArray) -> Formula:
    """Years of life lost, from the file of a cause's deaths and the years that one death loses."""
    grid = grid_of(deaths)
    table = xr.Dataset({"years_lost": (DIMS, on_grid(years_lost, grid))}, grid.labels)
    return Formula("ylls", grid, [Path(deaths)], arrays={"life_table": table})


def evaluate_ylls(formula: Formula) -> Compute:
    """Multiply the input, deaths, by `years_lost` of the group `life_table`."""
    years_lost = formula.arrays["life_table"]["years_lost"].to_numpy()
    return lambda block, deaths: years_of_life_lost(deaths, years_lost[block])


def dalys_formula(ylls: str | Path, ylds: str | Path) -> Formula:
    """Disability-adjusted life years, from the files of a cause's YLLs and YLDs."""
    return Formula.of("dalys", ylls, ylds)


def evaluate_dalys(formula: Formula) -> Compute:
    """Add the two inputs, YLLs and YLDs."""
    return lambda block, ylls, ylds: disability_adjusted_life_years(ylls, ylds)
