"""Deaths from all the causes that are not selected, which CoDCorrect needs beside the cancers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit, logit

from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.formulas import Compute, Formula, leaf_by_leaf
from oncoburden._core.grid import AGES, DIMS
from oncoburden._core.ledger import Account
from oncoburden._core.rounds import DEFAULT_ROUND, Round
from oncoburden._mortality.stgpr import (
    frame_of,
    log_rates,
    on_frame,
    signed_covariates,
    usable_points,
)
from oncoburden._mortality.stgpr_units import demography_arrays
from oncoburden._reference.causes import Cause, causes
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.error_variance import logit_variance
from oncoburden._stats.kernels import Floats
from oncoburden._stats.linear_stage import fit_linear
from oncoburden._stats.observations import Frame, Observations, Posterior, Sampler, Streams
from oncoburden._stats.posterior_arrays import posterior_arrays, posterior_of
from oncoburden._stats.smoother import space_weights
from oncoburden._stats.stgpr import refine, second_stage

_LEAST_REMAINDER = 0.01


@dataclass(frozen=True)
class RemainderModel:
    """Of the logit of the remainder's share of all deaths, at the ages in which a cancer occurs."""

    frame: Frame
    demography: xr.Dataset
    expected: Floats
    posterior: Posterior | None

    def sampler(self, grid: DrawGrid, streams: Streams) -> Sampler:
        """A leaf's deaths, by its position among the leaves."""
        years, draws = self.frame.years_of(grid), grid.draws
        all_causes = self.demography["population"] * self.demography["death_rate"]
        envelope = on_frame(all_causes, replace(self.frame, ages=AGES)).astype(np.float32)
        sample = self.posterior.sampler(years, draws, streams) if self.posterior else None
        leaves = self.frame.leaves

        def deaths(position: int) -> Draws:
            location = leaves[position]
            values = np.repeat(envelope[location, years, ..., None], draws, axis=-1)
            share = sample(location) if sample else self.expected[location, years, ..., None]
            values[:, :, -len(self.frame.ages) :] *= expit(share)
            return values

        return deaths


def remainder_formula(model: RemainderModel, grid: DrawGrid, seed: int) -> Formula:
    """Deaths from the causes that are not selected, before CoDCorrect."""
    arrays = {
        "first_stage": xr.Dataset({"expected": (DIMS, model.expected)}, model.frame.coordinates),
        "demography": demography_arrays(model.demography.sel(sex=list(grid.sexes))),
    }
    if model.posterior:
        arrays["posterior"] = posterior_arrays(model.posterior)
    parameters = {"seed": seed, "stream": ["remainder"]}
    return Formula("remainder", grid, parameters=parameters, arrays=arrays)


def evaluate_remainder(formula: Formula) -> Compute:
    """Draw all-cause deaths · expit(posterior), or expit(`expected`) if there is no posterior.

    Parameters: `seed`, `stream`. Groups: `first_stage`, with `expected`; `demography`; and
    `posterior`, if any source observes all the selected cancers.
    """
    arrays = formula.arrays
    model = RemainderModel(
        Frame.of(arrays["first_stage"]),
        demography=arrays["demography"],
        expected=arrays["first_stage"]["expected"].to_numpy(),
        posterior=posterior_of(arrays["posterior"]) if "posterior" in arrays else None,
    )
    return leaf_by_leaf(model.sampler(formula.grid, formula.streams))


def fit_remainder(
    sex: str,
    points: Mapping[str, pd.DataFrame],
    demography: xr.Dataset,
    covariates: xr.Dataset,
    settings: StgprSettings,
    account: Account,
    round: Round = DEFAULT_ROUND,
) -> RemainderModel:
    """ST-GPR on the cells that observe every selected cancer. `points` are noise-reduced.

    The first stage is what the cancers' own smoothed estimates leave over. So a country that
    reports only lung cancer does not take its whole remainder from its neighbours.
    """
    selected = [causes(round)[slug] for slug in sorted(points) if sex in causes()[slug].sexes]
    usable = {cause: usable_points(cause, sex, points[cause.slug]) for cause in selected}
    frame = frame_of(min(selected, key=lambda cause: cause.first_age), sex, demography)
    cancers = np.zeros(frame.shape)
    for cause, rows in usable.items():
        fraction = _smoothed_fraction(cause, sex, rows, demography, covariates, settings)
        cancers[..., -fraction.shape[-1] :] += fraction
    expected = logit(np.maximum(1 - cancers, _LEAST_REMAINDER))

    complete = complete_cells(usable)
    if complete.empty:
        account.notify(
            f"remainder, {sex}",
            "No source observes all the selected cancers in one cell. The remainder is what their "
            "smoothed estimates leave of all deaths, without uncertainty of its own.",
        )
        return RemainderModel(frame, demography, expected, None)
    observations = _logit_remainders(frame, complete)
    departures = replace(observations, value=observations.value - expected[observations.cells])
    linear = replace(fit_linear(frame, departures, {}), prediction=expected)
    posterior = refine(frame, observations, linear, settings)
    account.notify(
        f"remainder, {sex}",
        f"{complete['location'].nunique()} locations observe all the selected cancers. "
        f"{posterior.description}",
    )
    return RemainderModel(frame, demography, expected, posterior)


def complete_cells(points: Mapping[Cause, pd.DataFrame]) -> pd.DataFrame:
    """The cancers' summed `fraction`, where one kind of data has all that can occur at the age."""
    cells = (
        pd.concat(points.values())
        .groupby([*DIMS, "kind"], as_index=False, observed=True)
        .agg(
            fraction=("fraction", "sum"),
            sample_size=("sample_size", "min"),
            representative=("representative", "all"),
            seen=("cause", "nunique"),
        )
    )
    possible = sum(cells["age"] >= cause.first_age for cause in points)
    return cells[(cells["seen"] == possible) & (cells["fraction"] < 1)]


def _smoothed_fraction(
    cause: Cause,
    sex: str,
    points: pd.DataFrame,
    demography: xr.Dataset,
    covariates: xr.Dataset,
    settings: StgprSettings,
) -> Floats:
    """A cancer's share of all deaths after the first two stages of its own ST-GPR."""
    frame = frame_of(cause, sex, demography)
    observations = log_rates(frame, points, demography)
    linear = fit_linear(frame, observations, signed_covariates(cause, frame, covariates, points))
    space = space_weights(frame.locations, settings.space_weight)
    log_rate = second_stage(frame, observations, linear.prediction, space, settings)
    return np.exp(log_rate) / on_frame(demography["death_rate"], frame)


def _logit_remainders(frame: Frame, cells: pd.DataFrame) -> Observations:
    cancers, size = cells["fraction"].to_numpy(), cells["sample_size"].to_numpy(float)
    return Observations(
        frame.cells(cells),
        -logit(cancers),
        logit_variance(cancers, cancers * (1 - cancers) / size),
        shared_sd=np.zeros(len(cells)),
        source=cells["kind"].to_numpy(str),
        representative=cells["representative"].to_numpy(bool),
    )
