"""Many REML fits of one nested mixed model, which differ in their covariates and response.

    y = α(age) + βᵀx + u(super-region) + u(region) + u(region × age) + u(country) + ε

Each fit has its own variances and is run to convergence. They start from a pilot fit to the same
rows, so nothing outside those rows can touch them.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from oncoburden._stats.mixed import Codes, Floats, independent_columns
from oncoburden._stats.mixed_system import (
    COUNTRY,
    FACTORS,
    REGION,
    REGION_AGE,
    NestedSystem,
    Solutions,
)

Flags = NDArray[np.bool_]

TOLERANCE = 1e-6
"""A fit has converged when a further step promises to lower the criterion by less than this."""

_MOST_STEPS = 60
_SMALLEST_RATIO = 1e-9
_LARGEST_RATIO = 1e6
_BATCH = 64


@dataclass(frozen=True)
class Nesting:
    """All groups for which effects are wanted, whether or not they have rows."""

    region_of_country: Codes
    super_region_of_region: Codes
    ages: int


@dataclass(frozen=True)
class PoolFit:
    """All are over fits first. A group without rows has the mean effect of its siblings, or 0."""

    coefficients: Floats
    """Over covariates; 0 where not `estimable`."""
    estimable: Flags
    """In the fit's set, and not determined by the ages and earlier covariates."""
    age: Floats
    """An age without rows takes the effect of the nearest that has some."""
    covariance: Floats
    """Of the age effects and then the coefficients."""
    super_region: Floats
    region: Floats
    region_age: Floats
    country: Floats
    variances: Floats
    """Over `FACTORS`."""
    residual_variance: Floats
    criterion: Floats
    """−2 log restricted likelihood, as lme4's `REMLcrit`."""
    converged: Flags

    @property
    def coefficient_covariance(self) -> Floats:
        ages = self.age.shape[1]
        return self.covariance[:, ages:, ages:]

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.abs(np.einsum("kii->ki", self.coefficient_covariance)))

    def take(self, fits: Codes | slice) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[fits] for f in fields(self)})


class MixedPool:
    def __init__(
        self,
        nesting: Nesting,
        country: Codes,
        age: Codes,
        covariates: Floats,
        responses: Floats,
        weights: Floats,
    ) -> None:
        """`covariates` and `responses` are over rows first. Standardise the covariates."""
        self._nesting = nesting
        seen = np.flatnonzero(np.bincount(country))
        self._countries = seen[np.argsort(nesting.region_of_country[seen], kind="stable")]
        self._regions, region = np.unique(
            nesting.region_of_country[self._countries], return_inverse=True
        )
        self._super_regions, super_region = np.unique(
            nesting.super_region_of_region[self._regions], return_inverse=True
        )
        self._ages = np.flatnonzero(np.bincount(age))
        self._nearest_age = np.abs(np.arange(nesting.ages)[:, None] - self._ages).argmin(axis=1)
        position = np.zeros(seen[-1] + 1, dtype=np.intp)
        position[self._countries] = np.arange(len(seen))
        columns = np.hstack([covariates, responses])
        self._system = NestedSystem(
            position[country], self._nearest_age[age], region, super_region, columns, weights
        )
        self._first_covariate = len(self._super_regions) + len(self._ages)
        self._first_response = self._first_covariate + covariates.shape[1]
        self._rows, self._constant = len(weights), -np.log(weights).sum()
        # Where two levels group the rows alike, the variance is credited to the lower one.
        tops, regions, ages = len(self._super_regions), len(self._regions), len(self._ages)
        leaves = np.count_nonzero(self._system.has_rows)
        self._free = np.array(
            [
                1 < tops < regions,
                1 < regions < len(seen),
                max(ages, regions) < leaves < self._rows,
                1 < len(seen) < self._rows,
            ]
        )
        self._pilot: Floats | None = None

    def fit(self, sets: Flags, response: Codes, prior: PoolFit | None = None) -> PoolFit:
        """Fit each row of `sets`, which marks its covariates, to the column given by `response`.

        With `prior`, the same fits to other rows, their coefficients and covariance are a normal
        prior for the coefficients here.
        """
        top, fixed = self._system.super_regions, slice(self._system.super_regions, None)
        active = np.zeros((len(sets), len(self._system.gram)), dtype=bool)
        active[:, : self._first_covariate] = True
        active[:, self._first_covariate : self._first_response] = sets
        masked = self._system.gram[fixed, fixed] * active[:, None, fixed] * active[:, fixed, None]
        active[:, fixed] = independent_columns(masked)
        freedom = self._rows + top - active.sum(axis=1)
        column = self._first_response + response
        extra = None
        if prior is not None:
            extra, freedom = self._prior_gram(prior, column), freedom + prior.estimable.sum(axis=1)
        fits = _Fits(self._system, self._free, active, column, np.maximum(freedom, 1.0), extra)
        if self._pilot is None:
            self._pilot = fits.optimise(np.array([len(sets) // 2]), np.ones(len(FACTORS)))[0][0]
        return self._described(*fits.optimise(np.arange(len(sets)), self._pilot), active)

    def _prior_gram(self, prior: PoolFit, column: Codes) -> Floats:
        """The cross-products of one pseudo-row for each coefficient of the prior."""
        both = prior.estimable[:, :, None] & prior.estimable[:, None]
        unscaled = prior.coefficient_covariance / prior.residual_variance[:, None, None]
        precision = np.linalg.inv(np.where(both, unscaled, np.eye(both.shape[1]))) * both
        unit = np.eye(len(self._system.gram))
        rows = unit[self._first_covariate : self._first_response]
        rows = rows + prior.coefficients[:, :, None] * unit[column][:, None]
        return rows.mT @ precision @ rows

    def _described(self, ratios: Floats, at: Solutions, converged: Flags, active: Flags) -> PoolFit:
        system, nesting, top = self._system, self._nesting, self._system.super_regions
        slopes = np.arange(self._first_covariate, self._first_response)
        fixed = np.concatenate([top + self._nearest_age, slopes])
        regions, ages = len(nesting.super_region_of_region), nesting.ages
        leaves = (self._regions[:, None] * ages + self._ages).ravel()[system.has_rows]
        variance = at.residual_variance
        return PoolFit(
            coefficients=at.border[:, slopes],
            estimable=active[:, slopes],
            age=at.border[:, top + self._nearest_age],
            covariance=at.border_covariance[:, fixed[:, None], fixed] * variance[:, None, None],
            super_region=_filled(
                at.border[:, :top],
                self._super_regions,
                np.zeros(nesting.super_region_of_region.max() + 1, dtype=np.intp),
            ),
            region=_filled(
                system.effects(at, REGION), self._regions, nesting.super_region_of_region
            ),
            region_age=_filled(
                system.effects(at, REGION_AGE)[:, system.has_rows],
                leaves,
                np.repeat(np.arange(regions), ages),
            ).reshape(-1, regions, ages),
            country=_filled(
                system.effects(at, COUNTRY), self._countries, nesting.region_of_country
            ),
            variances=np.where(ratios > _SMALLEST_RATIO, ratios, 0) * variance[:, None],
            residual_variance=variance,
            criterion=at.criterion + self._constant,
            converged=converged,
        )


def _filled(effects: Floats, seen: Codes, parent: Codes) -> Floats:
    family = np.eye(parent.max() + 1)[parent[seen]]
    complete = (effects @ family / np.maximum(family.sum(axis=0), 1))[:, parent]
    complete[:, seen] = effects
    return complete


@dataclass(frozen=True)
class _Fits:
    system: NestedSystem
    free: Flags
    active: Flags
    response: Codes
    freedom: Floats
    extra_gram: Floats | None

    def solve(self, which: Codes, ratios: Floats) -> Solutions:
        parts = []
        for first in range(0, len(which), _BATCH):
            some, own = which[first : first + _BATCH], ratios[first : first + _BATCH]
            extra = None if self.extra_gram is None else self.extra_gram[some]
            arguments = self.active[some], self.response[some], self.freedom[some], extra
            parts.append(self.system.solve(own, *arguments))
        names = [field.name for field in fields(Solutions)]
        return Solutions(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))

    def optimise(self, which: Codes, start: Floats) -> tuple[Floats, Solutions, Flags]:
        """Newton's method on the variance ratios, with step halving, for all fits together."""
        ratios = np.tile(np.where(self.free, start, _SMALLEST_RATIO), (len(which), 1))
        best = self.solve(which, ratios)
        length = np.ones((len(which), 1))
        for _ in range(_MOST_STEPS):
            step, promise = _newton_step(ratios, best.gradient, best.curvature, self.free)
            going = np.flatnonzero((promise > TOLERANCE) & (length[:, 0] > 1e-3))
            if not len(going):
                break
            trial = np.clip((ratios + length * step)[going], _SMALLEST_RATIO, _LARGEST_RATIO)
            found = self.solve(which[going], trial)
            better = found.criterion < best.criterion[going]
            moved = going[better]
            change = trial - ratios[going], found.gradient - best.gradient[going]
            found = replace(found, curvature=_secant(found.curvature, *change, ratios[going]))
            for field in fields(Solutions):
                getattr(best, field.name)[moved] = getattr(found, field.name)[better]
            ratios[moved] = trial[better]
            length[going, 0] = np.where(better, 1, length[going, 0] / 4)
        return ratios, best, promise < 1e4 * TOLERANCE


def _secant(curvature: Floats, step: Floats, change: Floats, ratios: Floats) -> Floats:
    """After a short step, the BFGS correction that matches the change in the gradient."""
    pushed = (curvature @ step[:, :, None])[:, :, 0]
    assumed, found = (pushed * step).sum(axis=1), (change * step).sum(axis=1)
    trusted = (np.abs(step) < 0.5 * ratios).all(axis=1) & (assumed > 0) & (found > 0.1 * assumed)

    def term(vector: Floats, norm: Floats) -> Floats:
        return vector[:, :, None] * (vector / np.where(trusted, norm, np.inf)[:, None])[:, None]

    return curvature + term(change, found) - term(pushed, assumed)


def _newton_step(
    ratios: Floats, gradient: Floats, curvature: Floats, free: Flags
) -> tuple[Floats, Floats]:
    """The step, which stops at a ratio of 0, and the fall in the criterion that it promises."""
    unit = np.eye(len(FACTORS))
    own = np.maximum(np.abs(np.einsum("kii->ki", curvature)), 1e-12)
    curvature = curvature + 1e-6 * own[:, None] * unit + 1e-12 * unit
    to_zero = _SMALLEST_RATIO - ratios
    held = ~free | ((ratios <= _SMALLEST_RATIO) & (gradient > 0))
    for _ in FACTORS:
        system = np.where(held[:, :, None], unit, curvature)
        step = np.linalg.solve(system, np.where(held, to_zero, -gradient)[:, :, None])[:, :, 0]
        crossing = ~held & (step < to_zero)
        if not crossing.any():
            break
        # Only the first to reach 0 is held there, as that may spare the others.
        first = np.where(crossing, to_zero / np.minimum(step, -1e-300), np.inf).argmin(axis=1)
        held |= crossing & (np.arange(len(FACTORS)) == first[:, None])
    step = np.where(held, to_zero, step)
    return step, np.abs((gradient * step).sum(axis=1)) / 2
