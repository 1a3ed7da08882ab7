"""The pool's mixed models, and what they predict."""

from dataclasses import dataclass

import numpy as np

from oncoburden._mortality.codem.domain import LOG_RATE, Cells, Domain, Points, Singles
from oncoburden._settings.codem import CodemSettings
from oncoburden._stats.mixed import Codes, Floats
from oncoburden._stats.mixed_pool import Flags, MixedPool, PoolFit

MODEL_VARIANCE = 0.05
"""Ours: the variance of a well-measured log rate about a mixed model. It gives a point of about 20
deaths half the weight of one without sampling error."""

_FEWEST_PRIOR_ROWS_PER_UNKNOWN = 2


@dataclass(frozen=True)
class Pool:
    """The mixed models to fit. Each gives a linear and a space-time component.

    With F models, component k is linear and component F + k is space-time.
    """

    sets: Flags
    """Over model and covariate."""
    response: Codes
    """In rising order."""

    def __len__(self) -> int:
        return len(self.response)


def row_weights(domain: Domain, points: Points, settings: CodemSettings) -> Floats:
    """A row's share of its country's population, times its precision unless set as published.

    Otherwise the many cells with next to no deaths, whose log rates are noisy and too low, count
    as much as the best measured.
    """
    share = domain.population_share[points.index]
    if settings.row_weights == "published":
        return share
    return share / (1 + points.sampling_variance[:, LOG_RATE] / MODEL_VARIANCE)


def mixed_models(domain: Domain, points: Points, settings: CodemSettings) -> MixedPool:
    return MixedPool(
        domain.nesting,
        domain.country[points.location],
        points.age,
        domain.covariates[points.location, points.year],
        points.response,
        row_weights(domain, points, settings),
    )


def fit_pool(domain: Domain, points: Points, pool: Pool, settings: CodemSettings) -> PoolFit:
    """With subnational data, a first fit to the countries alone is the coefficients' prior."""
    standard = domain.is_country[points.location]
    unknowns = domain.shape[1] + pool.sets.sum(axis=1).max()
    prior = None
    if _FEWEST_PRIOR_ROWS_PER_UNKNOWN * unknowns <= standard.sum() < len(points):
        prior = mixed_models(domain, points.take(standard), settings).fit(pool.sets, pool.response)
    return mixed_models(domain, points, settings).fit(pool.sets, pool.response, prior)


class Surface:
    """Each model's prediction, in its own response, as a sum of small tables."""

    def __init__(self, domain: Domain, fit: PoolFit) -> None:
        self._domain = domain
        by_region = fit.super_region[:, domain.nesting.super_region_of_region] + fit.region
        by_age = by_region[:, :, None] + fit.region_age + fit.age[:, None]
        self._region_age = np.ascontiguousarray(by_age.reshape(len(by_age), -1).T, np.float32)
        place_years = domain.covariates.reshape(domain.shape[0] * domain.shape[2], -1)
        self._covariates = (place_years @ fit.coefficients.T).astype(np.float32)
        self._country = np.ascontiguousarray(fit.country.T[domain.country], np.float32)

    def without_country(self, at: Cells) -> Singles:
        """Over cell and model: where the space-time components start from."""
        _, ages, years = self._domain.shape
        values = self._covariates.take(at.location * years + at.year, axis=0)
        values += self._region_age.take(self._domain.region[at.location] * ages + at.age, axis=0)
        return values

    def country_effect(self, at: Cells) -> Singles:
        return self._country.take(at.location, axis=0)
