"""Spatiotemporal Gaussian process regression: a mixed model, smoothed residuals, a process."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.by_age_process import fit_by_age
from oncoburden._stats.error_variance import impute_variance
from oncoburden._stats.joint_process import fit_joint
from oncoburden._stats.kernels import Floats
from oncoburden._stats.level_errors import level_errors
from oncoburden._stats.linear_stage import Covariate, LinearStage, fit_linear
from oncoburden._stats.observations import Frame, Observations, Posterior
from oncoburden._stats.shared_terms import shared_terms
from oncoburden._stats.smoother import smooth, space_weights, tiered_space
from oncoburden._stats.surfaces import surfaces


@dataclass(frozen=True)
class Stgpr:
    linear: LinearStage
    posterior: Posterior

    @property
    def description(self) -> str:
        slopes = ", ".join(f"{k} {slope:+.3g}" for k, slope in self.linear.coefficients.items())
        return f"Covariates: {slopes or 'none'}. {self.posterior.description}"


def fit_stgpr(
    frame: Frame,
    observations: Observations,
    covariates: Mapping[str, Covariate],
    settings: StgprSettings,
) -> Stgpr:
    linear = fit_linear(frame, observations, covariates)
    return Stgpr(linear, refine(frame, observations, linear, settings))


def refine(
    frame: Frame,
    observations: Observations,
    linear: LinearStage,
    settings: StgprSettings,
    rough: bool = False,
    static: bool = False,
    age_spread: Floats | float = 1,
) -> Posterior:
    """The second and third stages, after any first stage. `rough` is quicker, for hold-outs."""
    if np.isnan(observations.variance).any():
        ancestry = frame.locations.ancestry()[observations.cells[0]]
        variance = impute_variance(observations.variance, ancestry)
        observations = replace(observations, variance=variance)
    space = space_weights(frame.locations, settings.space_weight)
    if settings.process == "by_age":
        smoothed = second_stage(frame, observations, linear.prediction, space, settings)
        return fit_by_age(frame, observations, linear.prediction, smoothed, settings)
    # A location's own points enter once, in the process, so its residuals are out of sample.
    np.fill_diagonal(space, 0)
    if settings.tiered:
        space = tiered_space(frame, observations, space, settings.tiered)
    prior = second_stage(frame, observations, linear.prediction, space, settings)
    levels = level_errors(frame, observations, space, linear.place_variances)
    smoother = partial(smooth, frame, observations, space=space, settings=settings)
    terms = shared_terms(observations, linear.terms, smoother)
    precision = np.bincount(observations.cells[3], 1 / observations.variance, len(frame.ages))
    shapes = surfaces(frame, settings.scale, precision / precision.sum(), rough, age_spread)
    return fit_joint(frame, observations, prior, shapes, levels, terms, rough, static)


def second_stage(
    frame: Frame, observations: Observations, linear: Floats, space: Floats, settings: StgprSettings
) -> Floats:
    """The linear prediction plus its smoothed residuals."""
    residual = observations.value - linear[observations.cells]
    return linear + smooth(frame, observations, residual, space, settings)
