"""CODEm for one cancer and sex: a global and a data-rich model for each range of ages."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, DIMS, OPEN_END, age_label
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._mortality.codem.diagnostics import describe, notify_of
from oncoburden._mortality.codem.domain import Domain
from oncoburden._mortality.codem.draws import EnsembleDraws, ensemble_draws
from oncoburden._mortality.codem.model import fit_model
from oncoburden._mortality.codem.offer import offered_covariates
from oncoburden._mortality.stgpr_units import leaf_sampler
from oncoburden._reference.causes import Cause
from oncoburden._settings.codem import CodemSettings
from oncoburden._settings.noise import NoiseSettings
from oncoburden._stats.observations import Sampler, Streams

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
    demography: xr.Dataset
    """Of the sex and years of the draws."""
    grid: DrawGrid
    parts: list[EnsembleDraws]
    """In order of age. Where two cover a cell, the later one is used."""
    anchored: set[str]
    diagnostics: dict[str, pd.DataFrame]

    def sampler(self) -> Sampler:
        """A leaf's deaths over year, sex, age and draw, by its position among the leaves."""
        locations = Locations.of(self.demography)
        first_age = min(part.first_age for part in self.parts)
        modelled = self.demography.sel(age=slice(first_age, None)).transpose(*DIMS)
        population = modelled["population"].to_numpy()[..., None].astype(np.float32)
        envelope = population * modelled["death_rate"].to_numpy()[..., None].astype(np.float32)
        by_code: dict[str, dict[int, Callable[[], Draws]]] = {code: {} for code in locations.codes}
        for part in self.parts:
            for position, code in enumerate(part.codes):
                by_code[code][part.first_age] = partial(part, position)
        by_age_range = list(by_code.values())

        def deaths_in(location: int) -> Draws:
            log_rate = np.concatenate([source() for source in by_age_range[location].values()])
            return np.exp(log_rate).swapaxes(0, 1)[:, None] * population[location]

        scaled = leaf_sampler(locations, deaths_in, self.anchored)
        leaves = np.flatnonzero(locations.is_leaf).tolist()

        def deaths(position: int) -> Draws:
            values, location = np.zeros(self.grid.shape[1:], dtype=np.float32), leaves[position]
            modelled = values[:, :, AGES.index(first_age) :]
            np.minimum(scaled(location), envelope[location], out=modelled)
            return values

        return deaths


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
    demography = inputs.demography.sel(sex=[sex])
    locations = Locations.of(demography)
    rows = inputs.points[inputs.points["sex"] == sex]
    rows = rows.astype(dict.fromkeys(["cause", "source", "kind", "location", "sex"], "category"))
    offer = offered_covariates(cause, sex, inputs.covariates, settings, account)
    candidates = offer[offer["available"]]
    first_year = int(demography["year"][0])
    estimated = slice(years[0] - first_year, years[1] - first_year + 1)

    parts, tables = [], []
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
            # The ranges of ages share their streams, so that a place's level is wrong in all alike.
            parts.append(ensemble_draws(model, estimated, draws, partial(streams, scope)))
            labels = {"cause": cause.slug, "sex": sex, "model": scope, "ages": ages}
            tables.append(describe(model, offer, draws, labels))
            notify_of(model, f"{cause.slug}, {sex}, {scope} model of ages {ages}", account)

    leaves = tuple(locations.codes[locations.is_leaf])
    return Estimate(
        demography.isel(year=estimated),
        DrawGrid(leaves, tuple(range(years[0], years[1] + 1)), draws, (sex,)),
        parts,
        set(rows.loc[rows["representative"], "location"]),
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
