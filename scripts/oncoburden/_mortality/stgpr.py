"""Deaths from one cancer in one sex, by a single ST-GPR model of the log death rate."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.errors import InputError
from oncoburden._core.formulas import Compute, Formula, leaf_by_leaf
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._mortality.stgpr_errors import persistent_errors
from oncoburden._mortality.stgpr_units import anchored_in, demography_arrays, leaf_sampler
from oncoburden._reference.causes import Cause
from oncoburden._reference.covariates import candidates
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.error_variance import log_variance
from oncoburden._stats.kernels import Floats
from oncoburden._stats.linear_stage import Covariate
from oncoburden._stats.observations import Frame, Observations, Posterior, Sampler, Streams
from oncoburden._stats.posterior_arrays import posterior_arrays, posterior_of
from oncoburden._stats.stgpr import fit_stgpr

MIN_LOCATIONS_FOR_COVARIATES = 5
"""Ours. With fewer, slopes follow chance trends, and run wild in the years without data."""


@dataclass(frozen=True)
class MortalityModel:
    frame: Frame
    demography: xr.Dataset
    posterior: Posterior
    anchored: set[str]
    """Locations with representative data of their own."""

    def sampler(self, grid: DrawGrid, streams: Streams) -> Sampler:
        """A leaf's deaths, by its position among the leaves. The envelope bounds them."""
        years, draws = self.frame.years_of(grid), grid.draws
        sample = self.posterior.sampler(years, draws, streams)
        population, all_cause_rate = (
            on_frame(self.demography[name], self.frame)[:, years, ..., None].astype(np.float32)
            for name in ("population", "death_rate")
        )

        def deaths_in(location: int) -> Draws:
            return np.exp(sample(location)) * population[location]

        envelope = population * all_cause_rate
        scaled = leaf_sampler(self.frame.locations, deaths_in, self.anchored)
        leaves = self.frame.leaves

        def deaths(position: int) -> Draws:
            own, location = scaled(leaves[position]), leaves[position]
            values = np.zeros((*own.shape[:2], len(AGES), draws), dtype=np.float32)
            np.minimum(own, envelope[location], out=values[:, :, -len(self.frame.ages) :])
            return values

        return deaths


def stgpr_formula(model: MortalityModel, grid: DrawGrid, seed: int, cause: str) -> Formula:
    """Deaths before CoDCorrect."""
    arrays = {
        "posterior": posterior_arrays(model.posterior),
        "demography": demography_arrays(model.demography.sel(sex=list(grid.sexes)), model.anchored),
    }
    parameters = {"seed": seed, "stream": ["mortality", cause]}
    return Formula("stgpr", grid, parameters=parameters, arrays=arrays)


def evaluate_stgpr(formula: Formula) -> Compute:
    """Draw population · exp(posterior), with units scaled to their country, up to all-cause deaths.

    Parameters: `seed`, `stream`. Groups: `posterior`, `demography`.
    """
    posterior, demography = formula.arrays["posterior"], formula.arrays["demography"]
    model = MortalityModel(
        Frame.of(posterior), demography, posterior_of(posterior), anchored_in(demography)
    )
    return leaf_by_leaf(model.sampler(formula.grid, formula.streams))


def fit_mortality(
    cause: Cause,
    sex: str,
    points: pd.DataFrame,
    demography: xr.Dataset,
    covariates: xr.Dataset,
    settings: StgprSettings,
    account: Account,
) -> MortalityModel:
    """`points` are the cancer's, noise-reduced."""
    frame = frame_of(cause, sex, demography)
    points = usable_points(cause, sex, points)
    observations = log_rates(frame, points, demography)
    if settings.process == "by_age":
        redistribution_sd = np.sqrt(points["redistribution_variance_log"].to_numpy())
        observations = replace(observations, shared_sd=redistribution_sd)
    signed = signed_covariates(cause, frame, covariates, points)
    model = fit_stgpr(frame, observations, signed, settings)
    subject = f"{cause.slug}, {sex}"
    account.notify(subject, model.description)
    if not _can_show_slopes(points):
        account.notify(
            subject,
            f"Fewer than {MIN_LOCATIONS_FOR_COVARIATES} locations have data, so no covariate is "
            f"used. The data span {points['year'].min()} to {points['year'].max()}, and other "
            "years only continue their level and trend.",
        )
    offered = candidates(cause.slug, sex, cause.round).set_index("covariate")["status"]
    for name in model.linear.coefficients:
        if offered[name] != "published":
            account.notify(cause.slug, f"Covariate {name} is {offered[name]}.")
    if unseen := sorted(set(frame.ages) - set(points["age"])):
        account.notify(
            subject,
            f"No location has data for the age groups from {', '.join(map(str, unseen))}. They "
            "take the death rates of the nearest ages, which can be far too high at young ages.",
        )
    anchored = set(points.loc[points["representative"], "location"])
    return MortalityModel(frame, demography, model.posterior, anchored)


def frame_of(cause: Cause, sex: str, demography: xr.Dataset) -> Frame:
    ages = np.array(AGES)[cause.allowed()[SEXES.index(sex)]]
    years = tuple(demography["year"].values.tolist())
    return Frame(Locations.of(demography), years, (sex,), tuple(ages.tolist()))


def on_frame(grid: xr.DataArray, frame: Frame) -> Floats:
    dims = [dim for dim in DIMS if dim in grid.dims]
    return grid.sel({dim: frame.labels[dim] for dim in dims}).transpose(*dims).to_numpy()


def usable_points(cause: Cause, sex: str, points: pd.DataFrame) -> pd.DataFrame:
    """The points of a sex, but for those in which every death is from the cancer."""
    usable = points[(points["sex"] == sex) & (points["fraction"] < 1)]
    if not usable["deaths"].sum() > 0:
        raise InputError(
            f"{cause.slug}: no source has any {sex} deaths or cases in the years of the models, so "
            "its mortality cannot be estimated. Look in the ledger for what was dropped, add a "
            "source, or leave the cancer out of causes."
        )
    return usable


def log_rates(frame: Frame, points: pd.DataFrame, demography: xr.Dataset) -> Observations:
    """ln(fraction × all-cause rate), with the errors that persist in each source."""
    cells = frame.cells(points)
    fraction, size = points["fraction"].to_numpy(), points["sample_size"].to_numpy(float)
    source, shared_sd = persistent_errors(points)
    return Observations(
        cells,
        np.log(fraction * on_frame(demography["death_rate"], frame)[cells]),
        log_variance(fraction, fraction * (1 - fraction) / size),
        shared_sd,
        source,
        representative=points["representative"].to_numpy(bool),
    )


def signed_covariates(
    cause: Cause, frame: Frame, covariates: xr.Dataset, points: pd.DataFrame
) -> dict[str, Covariate]:
    """The papers' covariates for the cancer that the study has and that have an expected sign."""
    if not _can_show_slopes(points):
        return {}
    (sex,) = frame.sexes
    offered = candidates(cause.slug, sex, cause.round).sort_values("level", kind="stable")
    return {
        name: Covariate(on_frame(covariates[name], frame), direction)
        for name, direction in zip(offered["covariate"], offered["direction"], strict=True)
        if direction and name in covariates
    }


def _can_show_slopes(points: pd.DataFrame) -> bool:
    return points["location"].nunique() >= MIN_LOCATIONS_FOR_COVARIATES
