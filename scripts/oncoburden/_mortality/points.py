"""The data of the mortality models: registered deaths, and registries' cases times the MIR."""

import pandas as pd
import xarray as xr

from oncoburden._core.grid import DIMS
from oncoburden._core.ledger import Account
from oncoburden._mortality.noise import cells
from oncoburden._reference.causes import Cause

MAX_REGISTRY_FRACTION = 0.7
"""Registry deaths above this share of all deaths are dropped, as in IHME's format_CoD_input.py."""


def point_shortage(cause: Cause, deaths: pd.DataFrame, incidence: pd.DataFrame) -> str:
    """Why the cancer's mortality cannot be modelled, or "" if it can."""
    is_usable = (deaths["deaths"] > 0) & (deaths["deaths"] < deaths["sample_size"])
    seen = {*deaths.loc[is_usable, "sex"], *incidence.loc[incidence["cases"] > 0, "sex"]}
    unseen = " or ".join(sex for sex in cause.sexes if sex not in seen)
    return f"no source has any {unseen} deaths or cases" if unseen else ""


def mortality_points(
    cause: str,
    deaths: pd.DataFrame,
    incidence: pd.DataFrame,
    mir: xr.Dataset,
    demography: xr.Dataset,
    account: Account,
) -> pd.DataFrame:
    """One cancer's `deaths`, and more rows of the kind `registry`.

    The added column `mir_log_sd` is the SD of the logarithm of the ratio that a row rests on.
    """

    def at_rows(grid: xr.DataArray) -> pd.Series:
        values = grid.transpose(*DIMS).to_numpy()[cells(incidence, grid)]
        return pd.Series(values, incidence.index)

    implied = incidence["cases"] * at_rows(mir["for_registries"])
    registry = incidence.assign(
        kind="registry",
        deaths=implied,
        deaths_before=implied,
        garbage=0.0,
        redistribution_sd=0.0,
        sample_size=incidence["person_years"] * at_rows(demography["death_rate"]),
        mir_log_sd=at_rows(mir["log_sd"]),
    )
    reason = pd.Series("", index=incidence.index)
    reason[implied > MAX_REGISTRY_FRACTION * registry["sample_size"]] = (
        f"cases × MIR exceed {MAX_REGISTRY_FRACTION:.0%} of the deaths expected from all causes"
    )
    reason[~(registry["sample_size"] > 0)] = "no person-years"
    account.record_rows("incidence", incidence, "cases", reason)
    registry = registry[reason == ""]
    if len(registry):
        account.notify(
            cause,
            f"{registry['cases'].sum():,.0f} cases in {registry['location'].nunique()} locations, "
            f"times their MIRs, enter the models as {registry['deaths'].sum():,.0f} deaths.",
        )
    deaths = deaths.assign(mir_log_sd=0.0)
    points = pd.concat([deaths, registry[deaths.columns]])
    return points.sort_values([*DIMS, "kind"], ignore_index=True)
