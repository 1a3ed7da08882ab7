"""Mortality-to-incidence ratios for every cell, by ST-GPR on the logit of ratio ÷ upper cap."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy.special import expit, logit

from oncoburden._core.draws import DrawGrid
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.settings.stgpr import StgprSettings
from oncoburden._mir.cleaning import Ratios
from oncoburden._reference.causes import Cause
from oncoburden._stats.error_variance import logit_variance, proportion_variance
from oncoburden._stats.joint_process import MIN_COUNTRIES
from oncoburden._stats.linear_stage import Covariate, fit_linear
from oncoburden._stats.observations import Frame, Observations, Posterior, Sampler, Streams
from oncoburden._stats.stgpr import fit_stgpr

EDGE = 0.02
"""δ, which keeps ratio ÷ upper cap away from 1. GBD's is unreleased; this is ours. The lower cap
keeps it from 0, since ratios of thyroid and testicular cancer are often below δ."""

_QUADRATURE_NODES = 21


@dataclass(frozen=True)
class MirModel:
    cause: Cause
    frame: Frame
    caps: pd.DataFrame
    posterior: Posterior

    def summary(self) -> xr.Dataset:
        """The mean ratio `mir`, and `log_sd`, the SD of its logarithm."""
        z, weights = np.polynomial.hermite_e.hermegauss(_QUADRATURE_NODES)
        weights /= weights.sum()
        sd = np.sqrt(self.posterior.variance)
        ratios = self._ratios(self.posterior.mean[..., None] + sd[..., None] * z)
        logs = np.log(ratios)
        log_sd = np.sqrt((logs - (logs @ weights)[..., None]) ** 2 @ weights)
        variables = {"mir": ratios @ weights, "log_sd": log_sd}
        return xr.Dataset(
            {name: (DIMS, self._all_ages(v[..., None])[..., 0]) for name, v in variables.items()},
            self.frame.labels | {"age": list(AGES)} | self.frame.locations.coordinates(),
        )

    def sampler(self, grid: DrawGrid, streams: Streams) -> Sampler:
        """A leaf's ratios, by its position among the leaves."""
        sample = self.posterior.sampler(self.frame.years_of(grid), grid.draws, streams)
        leaves = self.frame.leaves
        return lambda position: self._all_ages(self._ratios(sample(leaves[position])))

    def _ratios(self, values: NDArray) -> NDArray:
        """max(lower cap, upper cap · expit(value)), over (..., age, draw)."""
        lower, upper = (
            self.caps[cap].to_numpy(values.dtype)[:, None] for cap in ("lower", "upper")
        )
        return np.maximum(lower, upper * expit(values))

    def _all_ages(self, values: NDArray) -> NDArray:
        """An age that is not modelled copies the next older one that is, or else the oldest."""
        copied = np.minimum(np.searchsorted(self.frame.ages, AGES), len(self.frame.ages) - 1)
        return values[..., copied, :] * self.cause.allowed()[..., None]


def fit_mir(
    cause: Cause, ratios: Ratios, haq: xr.DataArray, settings: StgprSettings, account: Account
) -> MirModel:
    """logit(MIR ÷ upper cap) = α + β HAQ + γ year + age + sex, then smoothing and a process."""
    pairs, caps = ratios.pairs, ratios.caps
    locations = Locations.of(haq.to_dataset(name="haq"))
    frame = Frame(locations, tuple(haq["year"].values.tolist()), SEXES, tuple(caps.index))
    lower, upper = caps.loc[pairs["age"]].to_numpy().T
    cases = pairs["cases"].to_numpy(float)
    ratio = pairs["deaths"].to_numpy(float) / cases
    share = np.minimum(np.clip(ratio, lower, upper) / upper, 1 - EDGE)
    observations = Observations(
        frame.cells(pairs),
        logit(share),
        logit_variance(share, proportion_variance(share, cases)),
        shared_sd=np.zeros(len(pairs)),
        source=pairs["source"].to_numpy(str),
        representative=pairs["representative"].to_numpy(bool),
    )
    covariates = _covariates(frame, observations, haq, settings)
    model = fit_stgpr(frame, observations, covariates, settings)
    account.notify(cause.slug, model.description)
    if "haq_index" not in model.linear.coefficients:
        account.notify(
            cause.slug,
            "The pairs do not show ratios falling as the HAQ Index rises, so it is left out. "
            "Ratios are then likely to be too low, and incidence too high, where care is poorer.",
        )
    for sex in sorted(set(cause.sexes) - set(pairs["sex"])):
        account.notify(
            cause.slug,
            f"No {sex} pair is left, so {sex} ratios are the other sex's mixed model, without any "
            "location's own data. A lower mir.min_cases may keep some.",
        )
    return MirModel(cause, frame, caps, model.posterior)


def _covariates(
    frame: Frame, observations: Observations, haq: xr.DataArray, settings: StgprSettings
) -> dict[str, Covariate]:
    """The HAQ Index, and in the joint model the calendar year.

    Ratios fall faster over time than the index explains. The process gives each location with pairs
    its own trend, so without the year all others would keep the ratios of the pairs' mean year.
    """
    index = haq.transpose(*DIMS[:3]).to_numpy()
    if settings.process == "by_age":
        return {"haq_index": Covariate(index, direction=-1)}
    location, year = observations.cells[:2]
    mean = np.broadcast_to(index.mean(axis=1, keepdims=True), index.shape)
    if frame.locations.table["country"].iloc[np.unique(location)].nunique() < MIN_COUNTRIES:
        # So few countries cannot tell the year from the change in their index.
        change = Covariate(index - mean, -1)
        return {"haq_index": Covariate(mean, -1), "change in haq_index": change}
    # The trend is not continued beyond the years of the pairs.
    years = np.arange(len(frame.years)).clip(year.min(), year.max()) - year.mean()
    trend = {"year": Covariate(np.broadcast_to(years[:, None], index.shape), -1)}
    covariates = {"haq_index": Covariate(index, -1), **trend}
    if "haq_index" in fit_linear(frame, observations, covariates).coefficients:
        return covariates
    # Changes within countries outvote the differences between them, which may yet show a slope.
    return {"haq_index": Covariate(mean, -1), **trend}
