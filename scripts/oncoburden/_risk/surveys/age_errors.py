"""Errors of a model's age pattern: those that all locations share, and a location's own."""

import numpy as np

from oncoburden._stats.joint_process import ASSUMED_LEVEL_SD
from oncoburden._stats.kernels import Floats, distances, matern
from oncoburden._stats.observations import Observations
from oncoburden._stats.surfaces import AGE_SCALE

_AGE_EFFECT_SD = 0.3
_JITTER = 1e-8
_DIVERGING_FROM, _DOUBLING_YEARS = 50, 20


def age_spread(ages: np.ndarray) -> Floats:
    """Ours: how far a location's age pattern departs from the common one, relative to the young.

    Differences in quitting and survival add up over life. Most respondents are young, so one
    variance for all ages would be theirs.
    """
    return np.asarray(2 ** (np.maximum(ages - _DIVERGING_FROM, 0) / _DOUBLING_YEARS))


def age_errors(ages: Floats, is_seen: np.ndarray) -> Floats:
    """Over age and independent error. `is_seen` flags the groups that have points of their own.

    The first stage weighs a cell of ten respondents like one of a thousand, so each seen age has an
    error for the process to correct. The other ages have a smooth one, which grows with the
    distance from those that are seen, up to the spread that is assumed between countries.
    """
    correlation = matern(distances(ages), AGE_SCALE) + _JITTER * np.eye(len(ages))
    order = np.argsort(~is_seen, kind="stable")
    errors = np.empty(correlation.shape)
    # With the seen ages first, the later columns are a root of the covariance given those ages.
    errors[order] = ASSUMED_LEVEL_SD * np.linalg.cholesky(correlation[np.ix_(order, order)])
    return np.hstack([_AGE_EFFECT_SD * np.eye(len(ages)), errors[:, is_seen.sum() :]])


def unseen_variance(observations: Observations, errors: Floats, is_seen: np.ndarray) -> Floats:
    """For each piece: how the errors that no survey can correct vary within its point."""
    unseen = errors[:, ~errors[is_seen].any(axis=0)][observations.cells[3]]
    variance = np.zeros(len(unseen))
    for error in unseen.T:
        variance += observations.pooled((error - observations.pooled(error)) ** 2)
    return variance


def within_locations(observations: Observations, errors: Floats, locations: int) -> Floats:
    """Over error, location and age: each error less its mean at the location's surveyed ages.

    Countries that survey different ages then cannot pass their levels off as an age pattern.
    """
    location, _, _, age = observations.cells
    weights = np.zeros((locations, len(errors)))
    np.add.at(weights, (location, age), 1 / observations.variance)
    has_data = weights.any(axis=1)
    weights[has_data] /= weights[has_data].sum(axis=1, keepdims=True)
    weights[~has_data] = weights[has_data].mean(axis=0)
    return np.asarray(errors.T[:, None, :] - (weights @ errors).T[..., None])
