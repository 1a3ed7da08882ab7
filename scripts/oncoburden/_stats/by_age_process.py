"""The papers' Gaussian process: one over years for each location, sex and age."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.error_variance import non_sampling_variance
from oncoburden._stats.gaussian_process import path_factor, posterior_covariance, posterior_mean
from oncoburden._stats.kernels import Floats, distances, matern
from oncoburden._stats.observations import Frame, Observations, Sampler, Streams
from oncoburden._stats.robust import madn

_MIN_YEARS = 10


@dataclass(frozen=True)
class ByAgeProcess:
    frame: Frame
    mean: Floats
    covariance: Floats
    """The prior's, over year and year."""
    precision: Floats
    """The data's, over location, sex, age and year."""

    @property
    def variance(self) -> Floats:
        covariances = (posterior_covariance(self.covariance, seen) for seen in self.precision)
        return np.array([np.einsum("satt->tsa", covariance) for covariance in covariances])

    @property
    def description(self) -> str:
        return f"Each age has its own process, of amplitude {np.sqrt(self.covariance[0, 0]):.3g}."

    def sampler(self, years: slice, draws: int, streams: Streams) -> Sampler:
        def sample(location: int) -> NDArray[np.float32]:
            covariance = posterior_covariance(self.covariance, self.precision[location])
            factor = path_factor(covariance[..., years, years]).astype(np.float32)
            stream = streams(self.frame.locations.codes[location], *self.frame.sexes)
            paths = factor @ stream.standard_normal((*factor.shape[:-1], draws), np.float32)
            return np.moveaxis(paths, 2, 0) + self.mean[location, years, ..., None].astype("f4")

        return sample


def fit_by_age(
    frame: Frame,
    observations: Observations,
    linear: Floats,
    smoothed: Floats,
    settings: StgprSettings,
) -> ByAgeProcess:
    """Update the smoothed estimate with each series' own points."""
    cells = observations.cells
    residual = observations.value - smoothed[cells]
    variance = observations.variance + observations.shared_sd**2
    variance += non_sampling_variance(residual, variance, frame.locations.ancestry()[cells[0]])
    amplitude = settings.amplitude or madn_amplitude(frame, observations, linear, smoothed)
    covariance = amplitude**2 * matern(distances(frame.years), settings.scale)
    precision, weighted = (
        np.moveaxis(frame.total(cells, values / variance), 1, -1)
        for values in (np.ones_like(residual), residual)
    )
    departure = posterior_mean(covariance, precision, weighted)
    return ByAgeProcess(frame, smoothed + np.moveaxis(departure, -1, 1), covariance, precision)


def madn_amplitude(
    frame: Frame, observations: Observations, linear: Floats, smoothed: Floats
) -> float:
    """MADN(linear − smoothed), averaged over locations with 10 years of data, or else with any."""
    has_data = frame.total(observations.cells, np.ones_like(observations.value)) > 0
    years = has_data.any(axis=(2, 3)).sum(axis=1)
    chosen = years >= (_MIN_YEARS if years.max() >= _MIN_YEARS else 1)
    return float(madn((linear - smoothed)[chosen].reshape(chosen.sum(), -1), axis=1).mean())
