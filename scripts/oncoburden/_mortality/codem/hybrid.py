"""CODEm for one cancer and sex: a global and a data-rich model for each range of ages."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import pandas as pd
import xarray as xr

from oncoburden._core.draws import DrawGrid
from oncoburden._core.errors import InputError
from oncoburden._core.grid import OPEN_END, age_label
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._mortality.codem.diagnostics import describe, notify_of
from oncoburden._mortality.codem.domain import Domain
from oncoburden._mortality.codem.draws import ensemble_arrays
from oncoburden._mortality.codem.formula import Hybrid
from oncoburden._mortality.codem.model import fit_model
from oncoburden._mortality.codem.offer import offered_covariates
from oncoburden._mortality.stgpr_units import demography_arrays
from oncoburden._reference.causes import Cause
from oncoburden._settings.codem import CodemSettings
from oncoburden._settings.noise import NoiseSettings
from oncoburden._stats.observations import Streams

DATA_RICH_STARS = 4
FEWEST_RICH_COUNTRIES = 5
"""Ours. A model of fewer knows too little of ages, trends and covariates to replace the global."""


@dataclass(frozen=True)
class Inputs:
    points: pd.DataFrame
    """The cancer's, before noise reduction."""
    stars: pd.DataFrame
    demography: xr.Dataset
    covariates: xr.Dataset


@dataclass(frozen=True)
class Estimate:
    """The fitted ensembles, and the tables that say how they were chosen."""

    hybrid: Hybrid
    diagnostics: dict[str, pd.DataFrame]


def estimate(
    cause: Cause,
    sex: str,
    inputs: Inputs,
    years: tuple[int, int],
    draws: int,
    settings: CodemSettings,
    noise: NoiseSettings,
    streams: Streams,
    account: Account,
) -> Estimate:
    """Fit every ensemble of a cancer and sex. Their draws must be given the same `streams`."""
    demography = inputs.demography.sel(sex=[sex])
    locations = Locations.of(demography)
    rows = inputs.points[inputs.points["sex"] == sex]
    rows = rows.astype(dict.fromkeys(["cause", "source", "kind", "location", "sex"], "category"))
    offer = offered_covariates(cause, sex, inputs.covariates, settings, account)
    candidates = offer[offer["available"]]
    first_year = int(demography["year"][0])
    estimated = slice(years[0] - first_year, years[1] - first_year + 1)

    ensembles, tables = {}, []
    for start, end in age_ranges(cause, settings):
        ages = age_label(start, end)
        of_ages = rows[(rows["age"] >= start) & (rows["age"] < end)]
        _require_deaths(of_ages, cause, sex, ages, settings)
        scopes = {"global": locations.codes.tolist()}
        rich = _data_rich(locations, inputs.stars, of_ages)
        if 0 < len(rich) < len(locations.codes):
            if shortfall := _shortfall(rich, of_ages):
                message = f"There is no data-rich model, as the data-rich countries {shortfall}."
                account.notify(f"{cause.slug}, {sex}, ages {ages}", message)
            else:
                scopes["data_rich"] = rich["location"].tolist()
        for scope, places in scopes.items():
            cells = demography.sel(location=places, age=slice(start, end - 1))
            domain = Domain.of(cells, inputs.covariates, candidates["covariate"].tolist())
            own = of_ages[of_ages["location"].isin(places)]
            model = fit_model(
                domain, own, candidates, settings, noise, partial(streams, scope, ages)
            )
            arrays = ensemble_arrays(model, estimated, draws, partial(streams, scope))
            ensembles[f"{scope}_from_{start}"] = arrays
            labels = {"cause": cause.slug, "sex": sex, "model": scope, "ages": ages}
            tables.append(describe(model, offer, draws, labels))
            notify_of(model, f"{cause.slug}, {sex}, {scope} model of ages {ages}", account)

    leaves = tuple(locations.codes[locations.is_leaf])
    grid = DrawGrid(leaves, tuple(range(years[0], years[1] + 1)), draws, (sex,))
    anchored = set(rows.loc[rows["representative"], "location"])
    return Estimate(
        Hybrid(grid, demography_arrays(demography.isel(year=estimated), anchored), ensembles),
        {name: pd.concat([own[name] for own in tables], ignore_index=True) for name in tables[0]},
    )


def age_ranges(cause: Cause, settings: CodemSettings) -> list[tuple[int, int]]:
    """The start and exclusive end of each model's ages."""
    breaks = next((own for slug, own in settings.age_breaks.items() if slug == cause.slug), ())
    starts = {cause.first_age, *(age for age in breaks if age > cause.first_age)}
    return list(pairwise([*sorted(starts), OPEN_END]))


def _data_rich(locations: Locations, stars: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """A country is data-rich, with its units, if it has deaths from the cancer and four or five
    stars, either of its own or in every unit.
    """
    table = locations.table
    country = table["country"]
    starred = table["location"].isin(stars.loc[stars["stars"] >= DATA_RICH_STARS, "location"])
    by_own = (starred & locations.is_country).groupby(country).transform("any")
    by_units = (starred | ~locations.is_leaf).groupby(country).transform("all")
    with_deaths = table["location"].isin(rows.loc[rows["deaths"] > 0, "location"])
    return table[(by_own | by_units) & with_deaths.groupby(country).transform("any")]


def _shortfall(rich: pd.DataFrame, rows: pd.DataFrame) -> str | None:
    """Why the data-rich locations cannot have a model of their own, if they cannot."""
    own = rows[rows["location"].isin(rich["location"])]
    if rich["country"].nunique() < FEWEST_RICH_COUNTRIES:
        return f"number fewer than {FEWEST_RICH_COUNTRIES}"
    if own["age"].nunique() < rows["age"].nunique():
        return "lack ages that others have"
    if 2 * own["year"].nunique() < rows["year"].nunique():
        return "have under half of the years that others have"
    return None


def _require_deaths(
    rows: pd.DataFrame, cause: Cause, sex: str, ages: str, settings: CodemSettings
) -> None:
    if not ((rows["deaths"] > 0) & (rows["deaths"] < rows["sample_size"])).any():
        is_split = len(age_ranges(cause, settings)) > 1
        raise InputError(
            f"{cause.slug}: no source has any {sex} deaths or cases at ages {ages} in the years "
            "of the models, so its mortality cannot be estimated. Look in the ledger for what was "
            "dropped, add a source, or "
            + ("change mortality.codem.age_breaks." if is_split else "leave it out of causes.")
        )
