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
from oncoburden._mir.cleaning import Ratios
from oncoburden._reference.causes import Cause
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.error_variance import logit_variance, proportion_variance
from oncoburden._stats.joint_process import MIN_COUNTRIES
from oncoburden._stats.linear_stage import Covariate, fit_linear
from oncoburden._stats.observations import Frame, Observations, Posterior, Sampler, Streams
from oncoburden._stats.stgpr import fit_stgpr

EDGE = 0.02
"""δ, which keeps ratio ÷ upper cap away from 1. GBD's is unreleased; this is ours. The lower cap
keeps it from 0, since ratios of thyroid and testicular cancer are often below δ."""

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(21)
_WEIGHTS /= _WEIGHTS.sum()
_NEWTON_STEPS = 4


@dataclass(frozen=True)
class MirModel:
    """A cause's posterior of the logit of ratio ÷ upper cap, and the caps by age."""

    occurs: NDArray[np.bool_]
    """Over sex and all ages: where the cause can occur."""
    frame: Frame
    caps: pd.DataFrame
    posterior: Posterior
    keeps_cases: bool
    """Whether cases that become deaths, and then cases again, keep their mean.

    An uncertain ratio would otherwise raise it twice: once as an error in the models of log deaths,
    and once because the mean of 1 ÷ ratio exceeds 1 ÷ its mean.
    """

    def summary(self) -> xr.Dataset:
        """The mean ratio `mir`, the SD `log_sd` of its logarithm, and `for_registries`."""
        ratios = self._ratios(self._at_nodes())
        logs = np.log(ratios)
        mean, mean_log = ratios @ _WEIGHTS, logs @ _WEIGHTS
        variables = {
            "mir": mean,
            "log_sd": np.sqrt((logs - mean_log[..., None]) ** 2 @ _WEIGHTS),
            "for_registries": np.exp(mean_log) if self.keeps_cases else mean,
        }
        return xr.Dataset(
            {name: (DIMS, self._all_ages(v[..., None])[..., 0]) for name, v in variables.items()},
            self.frame.labels | {"age": list(AGES)} | self.frame.locations.coordinates(),
        )

    def sampler(self, grid: DrawGrid, streams: Streams, shift: NDArray) -> Sampler:
        """The ratios that divide a leaf's deaths, given the model's own `shift`."""
        years, leaves = self.frame.years_of(grid), self.frame.leaves
        sample = self.posterior.sampler(years, grid.draws, streams)

        def ratios(position: int) -> NDArray:
            at = leaves[position]
            return self._all_ages(self._ratios(sample(at) + shift[at, years, ..., None]))

        return ratios

    def shift(self) -> NDArray[np.float32]:
        """What is added to the draws' logits, which is 0 unless the model `keeps_cases`.

        With it, the mean of 1 ÷ ratio is 1 ÷ the mean ratio without it.
        """
        if not self.keeps_cases:
            return np.zeros(self.frame.shape, dtype=np.float32)
        lower, upper = (self.caps[cap].to_numpy()[:, None] for cap in ("lower", "upper"))
        shift = np.zeros(self.frame.shape)
        for values, own in zip(self._at_nodes(), shift, strict=True):
            mean = self._ratios(values) @ _WEIGHTS
            for _ in range(_NEWTON_STEPS):
                ratios = self._ratios(values + own[..., None])
                inverse = (1 / ratios) @ _WEIGHTS
                fall = ((1 / ratios - 1 / upper) * (ratios > lower)) @ _WEIGHTS
                own += (np.log(inverse * mean) * inverse / np.maximum(fall, 1e-9)).clip(-1, 1)
        return shift.astype(np.float32)

    def _at_nodes(self) -> NDArray:
        return self.posterior.mean[..., None] + np.sqrt(self.posterior.variance)[..., None] * _NODES

    def _ratios(self, values: NDArray) -> NDArray:
        """max(lower cap, upper cap · expit(value)), over (..., age, draw)."""
        lower, upper = (
            self.caps[cap].to_numpy(values.dtype)[:, None] for cap in ("lower", "upper")
        )
        return np.maximum(lower, upper * expit(values))

    def _all_ages(self, values: NDArray) -> NDArray:
        """An age that is not modelled copies the next older one that is, or else the oldest."""
        copied = np.minimum(np.searchsorted(self.frame.ages, AGES), len(self.frame.ages) - 1)
        return values[..., copied, :] * self.occurs[..., None]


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
    return MirModel(cause.allowed(), frame, caps, model.posterior, settings.process == "joint")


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
