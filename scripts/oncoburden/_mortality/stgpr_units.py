"""Draws for the most detailed locations, in keeping with national data."""

from functools import lru_cache

import numpy as np
import xarray as xr

from oncoburden._core.draws import Draws
from oncoburden._core.grid import DIMS
from oncoburden._core.locations import Locations
from oncoburden._stats.observations import Sampler


def demography_arrays(demography: xr.Dataset, anchored: set[str] | None = None) -> xr.Dataset:
    """The `population` and all-cause `death_rate` that a model of deaths is stored with.

    `anchored`, if given, marks the locations that have representative data of their own.
    """
    arrays = demography[["population", "death_rate"]].transpose(*DIMS).drop_attrs()
    if anchored is None:
        return arrays
    return arrays.assign(anchored=arrays["location"].isin(sorted(anchored)))


def anchored_in(arrays: xr.Dataset) -> set[str]:
    """The locations that `demography_arrays` marked."""
    return set(arrays["location"].values[arrays["anchored"].values].tolist())


def leaf_sampler(locations: Locations, deaths_in: Sampler, anchored: set[str]) -> Sampler:
    """The deaths of a leaf, by its position among all locations.

    The units of a country that is `anchored` by data of its own are scaled, draw by draw, to add up
    to the country. Their draws are made twice, so that only one unit's are held at a time.
    """
    codes, countries = locations.codes.tolist(), locations.table["country"].to_numpy()
    is_leaf = np.asarray(locations.is_leaf)

    @lru_cache(maxsize=2)
    def scale(country: str) -> Draws:
        units = np.flatnonzero(is_leaf & (countries == country)).tolist()
        return deaths_in(codes.index(country)) / sum(map(deaths_in, units))

    def sample(location: int) -> Draws:
        country = countries[location]
        is_scaled = country in anchored and country != codes[location]
        return scale(country) * deaths_in(location) if is_scaled else deaths_in(location)

    return sample
