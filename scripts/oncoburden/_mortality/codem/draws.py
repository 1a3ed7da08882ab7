"""What the draws of a fitted ensemble need of it, as labelled arrays.

A draw comes from the same component in every location, and components are in random order.
`sampling.py` draws from these arrays.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from oncoburden._core.array_groups import Groups
from oncoburden._mortality.codem.components import LINEAR, SPACE_TIME, Batch
from oncoburden._mortality.codem.domain import RESPONSES, Singles, bounded_log_rate
from oncoburden._mortality.codem.ensemble import share_draws
from oncoburden._mortality.codem.joint_errors import JointErrors
from oncoburden._mortality.codem.model import Model
from oncoburden._mortality.codem.sampling import log_rate_sampler
from oncoburden._stats.gaussian_process import path_factor
from oncoburden._stats.mixed import Codes
from oncoburden._stats.observations import Sampler, Streams
from oncoburden._stats.posterior_arrays import posterior_arrays

_CELLS = ("location", "age", "year")


@dataclass(frozen=True)
class _Drawn:
    """The components of one batch and family that some draw comes from."""

    batch: Batch
    batch_number: int
    family: int
    positions: Codes
    """Of their models in the batch."""

    def means(self, shape: tuple[int, ...], years: slice) -> Singles:
        """Their predictions on the response's scale, as (location, age, year, component)."""
        values = self.batch.linear if self.family == LINEAR else self.batch.space_time
        return values.reshape(*shape, -1)[:, :, years][..., self.positions]


def ensemble_arrays(model: Model, years: slice, draws: int, streams: Streams) -> Groups:
    """The group `ensemble`, and those of its errors, as `log_rate_sampler` describes them."""
    counts = share_draws(model.weights, draws)
    component = streams("order").permutation(np.repeat(np.arange(len(counts)), counts))
    families, models = np.divmod(component, len(model.pool))
    drawn, source = _drawn_components(model, families, models)
    labels = model.domain.demography.isel(year=years)
    ensemble = xr.Dataset(
        {
            "component_of_draw": ("draw", source),
            "log_all_cause_rate": (_CELLS, model.domain.log_all_cause_rate[:, :, years]),
        },
        {dim: labels[dim].to_numpy() for dim in _CELLS},
    )
    if model.trained.errors is not None:
        return _with_joint_errors(ensemble, drawn, model, model.trained.errors, years)
    covariance = model.trained.components.fit.covariance
    normal = streams("fixed effects").standard_normal((draws, covariance.shape[-1], 1))
    fixed = (path_factor(covariance)[models] @ normal)[:, :, 0].T.astype(np.float32)
    return _with_published_errors(ensemble, drawn, model, fixed, years)


def ensemble_draws(model: Model, years: slice, draws: int, streams: Streams) -> Sampler:
    """A location's draws of the log rate, as (age, year, draw), by its position in the domain."""
    return log_rate_sampler(ensemble_arrays(model, years, draws, streams), streams)


def _drawn_components(model: Model, families: Codes, models: Codes) -> tuple[list[_Drawn], Codes]:
    """The components that have a draw, and the position of each draw's among them all."""
    drawn: list[_Drawn] = []
    source = np.zeros(len(models), dtype=np.intp)
    batches = model.trained.components.batches(model.domain.all_cells(), np.unique(models))
    for number, batch in enumerate(batches):
        for family in (LINEAR, SPACE_TIME):
            own = np.flatnonzero(np.isin(models, batch.models) & (families == family))
            used, among = np.unique(np.searchsorted(batch.models, models[own]), return_inverse=True)
            source[own] = sum(len(earlier.positions) for earlier in drawn) + among
            drawn.append(_Drawn(batch, number, family, used))
    return drawn, source


def _with_joint_errors(
    ensemble: xr.Dataset, drawn: list[_Drawn], model: Model, errors: JointErrors, years: slice
) -> Groups:
    """Each component's mean, plus an error that is joint over ages and years."""
    ceiling, source = (
        ensemble["log_all_cause_rate"].values[..., None],
        ensemble["component_of_draw"],
    )
    means = np.concatenate(
        [
            bounded_log_rate(own.means(model.domain.shape, years), own.batch.response, ceiling)
            for own in drawn
        ],
        axis=-1,
    )
    centre = errors.centre[:, :, years, None]
    shares = (np.bincount(source) / len(source)).astype(np.float32)[:, None]
    estimate = means @ shares
    gap = (estimate - centre) * errors.informed[:, None, None, None]
    # The components' disagreement is a part of the whole error, and does not come on top of it.
    whole = errors.variance[:, :, years, None] + np.square(gap)
    between = np.square(means - estimate) @ shares
    scale = np.sqrt(np.maximum(whole - between, 0) / np.maximum(whole, 1e-12))
    # The gap is to widen the draws, not to raise their mean by exp(gap² / 2).
    offset = centre + scale * np.square(gap) / 2
    ensemble = ensemble.assign(
        component_mean=((*_CELLS, "component"), means),
        gap=(_CELLS, gap[..., 0]),
        scale=(_CELLS, scale[..., 0]),
        offset=(_CELLS, offset[..., 0]),
    )
    return {
        "ensemble": ensemble.assign_attrs(uncertainty="joint"),
        "posterior": posterior_arrays(errors.posterior),
    }


def _with_published_errors(
    ensemble: xr.Dataset, drawn: list[_Drawn], model: Model, fixed: Singles, years: slice
) -> Groups:
    """Linear components draw their `fixed` effects, and the others a path for each age apart."""
    domain, sizes = model.domain, [len(own.positions) for own in drawn]
    means = np.concatenate([own.means(domain.shape, years) for own in drawn], axis=-1)
    amplitude = np.concatenate([own.batch.amplitude[..., own.positions] for own in drawn], axis=-1)
    by_age, slopes = np.split(fixed, [domain.shape[1]])
    ensemble = ensemble.assign_coords(covariate=np.array(domain.covariate_names, dtype=str)).assign(
        component_mean=((*_CELLS, "component"), means),
        component_amplitude=(("location", "age", "component"), amplitude),
        component_batch=("component", np.repeat([own.batch_number for own in drawn], sizes)),
        component_response=("component", np.repeat([own.batch.response for own in drawn], sizes)),
        component_is_linear=("component", np.repeat([x.family == LINEAR for x in drawn], sizes)),
        covariates=(("location", "year", "covariate"), domain.covariates[:, years].astype("f4")),
        age_error=(("age", "draw"), by_age),
        slope_error=(("covariate", "draw"), slopes),
    )
    labels = {dim: domain.demography[dim].to_numpy() for dim in _CELLS}
    processes = {RESPONSES[own.batch.response]: own.batch.process for own in drawn}
    return {
        "ensemble": ensemble.assign_attrs(uncertainty="published"),
        **{
            name: process.path_arrays().assign_coords(labels) for name, process in processes.items()
        },
    }
