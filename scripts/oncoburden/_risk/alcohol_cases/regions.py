"""The paper's groups of countries: the UN's regions and the levels of human development."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._reference.tables import reference_table

GLOBAL = "Global"
HDI_GROUPS = ("Low HDI", "Medium HDI", "High HDI", "Very high HDI")
NO_HDI = "Missing HDI"

_HDI_CUT_OFFS = (0.55, 0.7, 0.8)
"""UNDP's, since the Human Development Report of 2014."""


def un_regions(locations: Locations) -> pd.Series:
    """By country. One that has no ISO code keeps the region that the study gives it."""
    table = reference_table("un_regions")
    members = table.set_index("region")["locations"].str.split().explode()
    countries = locations.table[locations.is_country].set_index("location")["region"]
    return pd.Series(members.index, members.to_numpy()).reindex(countries.index).fillna(countries)


def hdi_groups(hdi: xr.DataArray, countries: pd.Index, year: int) -> pd.Series:
    """By each country's latest index before `year`. `hdi` is over location, year and sex."""
    earlier = hdi.isel(sex=0).sel(location=list(countries), year=slice(None, year - 1))
    latest = (
        pd.DataFrame(earlier.to_numpy(), countries)
        .ffill(axis="columns")
        .iloc[:, -1:]
        .max(axis="columns")
    )
    if (latest > 1).any():
        raise InputError("sources: the covariate hdi has values above 1. Give the index itself.")
    groups = np.array(HDI_GROUPS)[np.digitize(latest.round(3), _HDI_CUT_OFFS)]
    return pd.Series(groups, latest.index).mask(latest.isna(), NO_HDI)


def memberships(regions: pd.Series, hdi: pd.Series | None, account: Account) -> pd.DataFrame:
    """Over reported location and country: whether the one holds the other."""
    if hdi is None:
        account.notify("alcohol_cases", "No covariate is named hdi, so there are no HDI groups.")
    countries = regions.index.to_series()
    levels = [pd.Series(GLOBAL, regions.index), regions, hdi, countries]
    groups = [level[regions.index] for level in levels if level is not None]
    members = pd.concat(pd.get_dummies(group).T for group in groups)
    return members[~members.index.duplicated()]


def count_and_names(names: Sequence[str] | pd.Index) -> str:
    return f"{len(names)} ({', '.join(names)})"
