"""The measures that follow from others, draw by draw."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.grid import DIMS


def on_grid(values: xr.DataArray, grid: DrawGrid) -> NDArray[np.float64]:
    """The values in the locations and years of a file of draws, as (location, year, sex, age)."""
    cells = values.sel(location=list(grid.locations), year=list(grid.years))
    return cells.transpose(*DIMS).to_numpy().astype(float)


def years_of_life_lost(deaths: Draws, years_lost: NDArray[np.float64]) -> Draws:
    """Deaths times the reference life expectancy at the mean age of death."""
    return deaths * years_lost[..., None].astype(np.float32)


def disability_adjusted_life_years(ylls: Draws, ylds: Draws) -> Draws:
    """Years of life lost plus years lived with disability."""
    return ylls + ylds


def incidence(deaths: Draws, mir: Draws) -> Draws:
    """Deaths over the mortality-to-incidence ratio, which is 0 where the cause cannot occur."""
    return np.divide(deaths, mir, out=np.zeros_like(deaths), where=deaths > 0)


def implied_mir(deaths: Draws, cases: Draws) -> Draws:
    """The ratio that gave these cases, so that its own draws need not be kept."""
    return np.divide(deaths, cases, out=np.zeros_like(deaths), where=cases > 0)
