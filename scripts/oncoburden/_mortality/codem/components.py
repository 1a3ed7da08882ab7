"""The four families of components, trained on one set of rows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from oncoburden._mortality.codem.domain import (
    LOGIT_FRACTION,
    RESPONSES,
    Cells,
    Domain,
    Points,
    Singles,
    bounded_log_rate,
)
from oncoburden._mortality.codem.linear import Pool, Surface, fit_pool
from oncoburden._mortality.codem.process import PoolProcess
from oncoburden._mortality.codem.smoother import Smoother
from oncoburden._mortality.codem.variance import DataVariance
from oncoburden._settings.codem import CodemSettings
from oncoburden._stats.mixed import Codes, Floats
from oncoburden._stats.mixed_pool import PoolFit

FAMILIES = ("linear", "space_time")
LINEAR, SPACE_TIME = range(2)

_MODELS_AT_ONCE = 48


@dataclass(frozen=True)
class Batch:
    """Some models of one response. Their predictions, over cell and model, are on its scale."""

    models: Codes
    response: int
    fit: PoolFit
    linear: Singles
    space_time: Singles
    amplitude: Singles
    process: PoolProcess


@dataclass(frozen=True)
class Prediction:
    """Log rates over cell and component."""

    mean: Singles
    variance: Singles | None
    """As the papers draw them, if asked for."""


class Components:
    def __init__(self, domain: Domain, pool: Pool, points: Points, settings: CodemSettings) -> None:
        self._domain, self._pool, self._points, self._settings = domain, pool, points, settings
        self.fit = fit_pool(domain, points, pool, settings)
        self._smoother = Smoother(
            domain.shape, domain.ancestry, points, points.representative, settings
        )
        self.data_variance = DataVariance(domain.shape, points, self._smoother)

    def batches(self, at: Cells, models: Codes) -> Iterator[Batch]:
        points, smoother = self._points, self._smoother
        variance = self.data_variance.of(points)
        for response in range(len(RESPONSES)):
            own = models[self._pool.response[models] == response]
            if not len(own):
                continue
            process = PoolProcess(
                self._domain.shape, points, variance[:, response], at, self._settings.scale
            )
            observed = points.response[:, [response]].astype(np.float32)
            for some in np.array_split(own, -(-len(own) // _MODELS_AT_ONCE)):
                fit = self.fit.take(some)
                surface = Surface(self._domain, fit)
                residuals = observed - surface.without_country(points)
                smoothed = smoother.smooth(residuals)
                residuals -= smoother.at(smoothed, points)
                amplitude = self.data_variance.amplitude(residuals)
                start = surface.without_country(at)
                space_time = start + smoother.at(smoothed, at)
                process.add_mean(space_time, residuals, amplitude)
                linear = start + surface.country_effect(at)
                yield Batch(some, response, fit, linear, space_time, amplitude, process)

    def predict(self, at: Cells) -> Prediction:
        models = len(self._pool)
        mean = np.empty((len(at), len(FAMILIES), models), dtype=np.float32)
        variance = np.empty_like(mean) if self._settings.uncertainty == "published" else None
        ceiling = self._domain.log_all_cause_rate[at.index][:, None]
        for batch in self.batches(at, np.arange(models)):
            own = slice(batch.models[0], batch.models[-1] + 1)
            for family, values in enumerate((batch.linear, batch.space_time)):
                mean[:, family, own] = bounded_log_rate(values, batch.response, ceiling)
            if variance is not None:
                variance[:, LINEAR, own] = self._coefficient_variance(at, batch.fit)
                variance[:, SPACE_TIME, own] = batch.process.variance(batch.amplitude)
                if batch.response == LOGIT_FRACTION:
                    variance[:, :, own] *= np.expm1(mean[:, :, own] - ceiling[:, :, None]) ** 2
        flat = len(at), len(FAMILIES) * models
        return Prediction(mean.reshape(flat), None if variance is None else variance.reshape(flat))

    def _coefficient_variance(self, at: Cells, fit: PoolFit) -> Floats:
        """xᵀΣx for each cell and model, where x marks the age and holds the covariates."""
        ages = self._domain.shape[1]
        x = self._domain.covariates[at.location, at.year]
        products = (x[:, :, None] * x[:, None]).reshape(len(x), x.shape[1] ** 2)
        variance = products @ fit.coefficient_covariance.reshape(len(fit.age), -1).T
        for age in range(ages):
            own, with_age = at.age == age, fit.covariance[:, age]
            variance[own] += with_age[:, age] + 2 * x[own] @ with_age[:, ages:].T
        return variance
