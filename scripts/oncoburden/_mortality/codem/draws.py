"""The ensemble's draws of the log rate, one location at a time."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from oncoburden._mortality.codem.components import LINEAR, SPACE_TIME, Batch
from oncoburden._mortality.codem.domain import LOG_RATE, Singles, bounded_log_rate
from oncoburden._mortality.codem.ensemble import share_draws
from oncoburden._mortality.codem.model import Model
from oncoburden._stats.gaussian_process import path_factor
from oncoburden._stats.mixed import Codes
from oncoburden._stats.observations import Sampler, Streams


class EnsembleDraws(ABC):
    """A draw comes from the same component in every location. Components are in random order.

    It is stored in place of its draws, so it keeps only what they need of the model.
    """

    def __init__(self, model: Model, years: slice, draws: int, streams: Streams) -> None:
        self._shape, self._years, self._streams = model.domain.shape, years, streams
        self.first_age = int(model.domain.demography["age"][0])
        self.codes = model.domain.locations.codes.tolist()
        counts = share_draws(model.weights, draws)
        component = streams("order").permutation(np.repeat(np.arange(len(counts)), counts))
        self._family, self._model = np.divmod(component, len(model.pool))
        self._ceiling = model.domain.log_all_cause_rate[:, :, years, None]

    def _batches_of(self, model: Model) -> list[Batch]:
        cells = model.domain.all_cells()
        return list(model.trained.components.batches(cells, np.unique(self._model)))

    def _draws_of(self, batch: Batch, family: int) -> tuple[Codes, Codes]:
        """Which draws they are, and the position in the batch of the model of each."""
        own = np.flatnonzero(np.isin(self._model, batch.models) & (self._family == family))
        return own, np.searchsorted(batch.models, self._model[own])

    def _means(self, batch: Batch, family: int) -> Singles:
        values = batch.linear if family == LINEAR else batch.space_time
        return values.reshape(*self._shape, -1)[:, :, self._years]

    @abstractmethod
    def __call__(self, location: int) -> Singles:
        """Over age, year and draw."""


class JointDraws(EnsembleDraws):
    """Each component's mean, plus an error that is joint over ages and years."""

    def __init__(self, model: Model, years: slice, draws: int, streams: Streams) -> None:
        super().__init__(model, years, draws, streams)
        errors = model.trained.errors
        assert errors is not None
        means: list[Singles] = []
        self._source = np.zeros(draws, dtype=np.intp)
        for batch in self._batches_of(model):
            for family in (LINEAR, SPACE_TIME):
                own, position = self._draws_of(batch, family)
                used, source = np.unique(position, return_inverse=True)
                self._source[own] = sum(mean.shape[-1] for mean in means) + source
                values = self._means(batch, family)[..., used]
                means.append(bounded_log_rate(values, batch.response, self._ceiling))
        self._means_used = np.concatenate(means, axis=-1)
        centre = errors.centre[:, :, years, None]
        shares = (np.bincount(self._source) / draws).astype(np.float32)[:, None]
        ensemble = self._means_used @ shares
        self._gap = (ensemble - centre) * errors.informed[:, None, None, None]
        # The components' disagreement is a part of the whole error, and does not come on top of it.
        whole = errors.variance[:, :, years, None] + np.square(self._gap)
        between = np.square(self._means_used - ensemble) @ shares
        self._scale = np.sqrt(np.maximum(whole - between, 0) / np.maximum(whole, 1e-12))
        # The gap is to widen the draws, not to raise their mean by exp(gap² / 2).
        self._offset = centre + self._scale * np.square(self._gap) / 2
        self._posterior = errors.posterior

    @cached_property
    def _sample(self) -> Sampler:
        return self._posterior.sampler(self._years, len(self._source), self._streams)

    def __call__(self, location: int) -> Singles:
        stream = self._streams("gap", self.codes[location])
        values = self._gap[location] * stream.standard_normal(len(self._source), dtype=np.float32)
        values += self._sample(location)[:, 0].swapaxes(0, 1)
        values -= self._offset[location]
        values *= self._scale[location]
        values += self._means_used[location].take(self._source, axis=-1)
        return bounded_log_rate(values, LOG_RATE, self._ceiling[location])


class PublishedDraws(EnsembleDraws):
    """Linear components draw their fixed effects, and the others a path for each age apart."""

    def __init__(self, model: Model, years: slice, draws: int, streams: Streams) -> None:
        super().__init__(model, years, draws, streams)
        self._batches, self._covariates = self._batches_of(model), model.domain.covariates
        covariance = model.trained.components.fit.covariance
        normal = streams("fixed effects").standard_normal((draws, covariance.shape[-1], 1))
        self._fixed = (path_factor(covariance)[self._model] @ normal)[:, :, 0].T.astype("f4")

    def __call__(self, location: int) -> Singles:
        stream = self._streams("paths", self.codes[location])
        ceiling = self._ceiling[location]
        covariates = self._covariates[location, self._years].astype(np.float32)
        values = np.empty((*ceiling.shape[:2], len(self._model)), dtype=np.float32)
        for batch in self._batches:
            for family in (LINEAR, SPACE_TIME):
                own, position = self._draws_of(batch, family)
                if family == LINEAR:
                    by_age, slopes = np.split(self._fixed[:, own], [len(values)])
                    error = by_age[:, None] + covariates @ slopes
                else:
                    amplitude = batch.amplitude[location][:, position]
                    error = batch.process.paths(location, amplitude, stream)[:, self._years]
                mean = self._means(batch, family)[location][..., position]
                values[..., own] = bounded_log_rate(mean + error, batch.response, ceiling)
        return values


def ensemble_draws(model: Model, years: slice, draws: int, streams: Streams) -> EnsembleDraws:
    kind = PublishedDraws if model.trained.errors is None else JointDraws
    return kind(model, years, draws, streams)
