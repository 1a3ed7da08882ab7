"""Death rates for single years, from those of the UN's five-year periods."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

PERIOD = 5

_PANDEMIC_YEAR = 2020
# In log. A larger change within a year and a half follows a war or disaster, and is no trend.
_MAX_TREND = 0.1


def single_years(by_period: xr.DataArray, years: Sequence[int]) -> xr.DataArray:
    """Interpolate log rates from the middles of the periods to the middle of each year.

    A period runs from 1 July of its first year, which labels it here, to 30 June five years on.
    No line is drawn across the pandemic's start. Where that or the end of the file leaves a year
    without its nearer neighbour, the line from the other neighbour is continued, within a limit.
    """
    year = np.array(years)
    own = year - year % PERIOD
    offset = (year + 0.5 - (own + 0.5 + PERIOD / 2)) / PERIOD
    step = PERIOD * np.sign(offset).astype(int)
    weight = xr.DataArray(np.abs(offset), {"year": year})

    def log_rates(starts: np.ndarray) -> xr.DataArray:
        rates = by_period.reindex(year=np.unique(starts)).sel(year=starts).assign_coords(year=year)
        is_same_era = (starts < _PANDEMIC_YEAR) == (own < _PANDEMIC_YEAR)
        return xr.ufuncs.log(rates).where(weight.copy(data=is_same_era))

    level = log_rates(own)
    interpolated = weight * (log_rates(own + step) - level)
    continued = (weight * (level - log_rates(own - step))).clip(-_MAX_TREND, _MAX_TREND)
    return xr.ufuncs.exp(level + interpolated.fillna(continued).fillna(0))
