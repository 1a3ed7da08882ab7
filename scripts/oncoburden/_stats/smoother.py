"""Weighted means of residuals over space, time and age."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from oncoburden._core.grid import AGE_WIDTH
from oncoburden._core.locations import Locations
from oncoburden._settings.stgpr import StgprSettings, TieredSmoothing
from oncoburden._stats.kernels import Floats, distances, exponential, hierarchy_distances
from oncoburden._stats.observations import Frame, Observations

NON_REPRESENTATIVE_WEIGHT = 0.1
"""Force 2019, appendix, "Estimating mean functions"."""

MIN_OWN_POINTS = 5
"""A location has data if one age and sex has this many points. Force 2019, on the MIRs."""


def space_weights(locations: Locations, zeta: float) -> Floats:
    """w = ζ^d, where d is the number of steps up the hierarchy from a row's place to a column's."""
    steps = hierarchy_distances(locations.ancestry(), ~locations.is_country)
    return (zeta ** np.arange(steps.max() + 1.0))[steps]


def point_weights(observations: Observations) -> Floats:
    return np.where(observations.representative, 1.0, NON_REPRESENTATIVE_WEIGHT)


def smooth(
    frame: Frame,
    observations: Observations,
    residual: Floats,
    space: Floats,
    settings: StgprSettings,
) -> Floats:
    """Σ wᵢ rᵢ / Σ wᵢ for every cell, over the points of its sex, or 0 if none has any weight.

    wᵢ = space[place, placeᵢ] · exp(−λ |t − tᵢ|) · exp(−ω |a − aᵢ|). As that is a product, each sum
    is three matrix products over the grid. With `settings.tiered`, such a mean is taken within each
    tier of places, and `space` only tells which places count.
    """
    if settings.tiered is None:
        time = exponential(distances(frame.years), settings.time_decay)
        return _weighted_mean(frame, observations, residual, space, time, settings)[0]
    apart = distances(frame.years)
    time = (
        1 - (apart / (apart.max(axis=1, keepdims=True) + 1)) ** settings.tiered.time_lambda
    ) ** 3
    summed, total = np.zeros((2, *frame.shape))
    for members, share in _tiers(frame, observations, space, settings.tiered):
        mean, has_points = _weighted_mean(frame, observations, residual, members, time, settings)
        weight = share[:, None, None, None] * has_points
        summed += weight * mean
        total += weight
    return np.divide(summed, total, out=np.zeros_like(total), where=total > 0)


def tiered_space(
    frame: Frame, observations: Observations, space: Floats, settings: TieredSmoothing
) -> Floats:
    """The weight that the tiers give a point of each place, years and ages aside."""
    points = np.bincount(observations.cells[0], point_weights(observations), len(space))
    weights = np.zeros_like(space)
    for members, share in _tiers(frame, observations, space, settings):
        total = members @ points
        weights += members * (share / np.where(total > 0, total, 1))[:, None]
    return weights


def _tiers(
    frame: Frame, observations: Observations, space: Floats, settings: TieredSmoothing
) -> Iterator[tuple[Floats, Floats]]:
    """The places d steps from each, and their share: ξ (1 − ξ)^d, or all that is left at last."""
    steps = hierarchy_distances(frame.locations.ancestry(), ~frame.locations.is_country)
    points = frame.total(observations.cells, np.ones(len(observations.value))).sum(axis=1)
    has_data = (points.max(axis=(1, 2)) >= MIN_OWN_POINTS) & (space.diagonal() > 0)
    zeta = np.where(has_data, *settings.space_zeta)
    for step in range(int(steps.max()) + 1):
        share = (1 - zeta) ** step * np.where(step == steps.max(axis=1), 1, zeta)
        yield ((steps == step) & (space > 0)).astype(float), share


def _weighted_mean(
    frame: Frame,
    observations: Observations,
    residual: Floats,
    space: Floats,
    time: Floats,
    settings: StgprSettings,
) -> tuple[Floats, NDArray[np.bool_]]:
    """And where any point has weight."""
    age = exponential(distances(frame.ages) / AGE_WIDTH, settings.age_decay)
    seen = np.flatnonzero(np.bincount(observations.cells[0]))
    from_seen = space[:, seen]

    def spread(values: Floats) -> Floats:
        grid = frame.total(observations.cells, values)[seen] @ age
        grid = time @ grid.reshape(len(seen), len(time), len(frame.sexes) * len(age))
        return np.tensordot(from_seen, grid, axes=1).reshape(frame.shape)

    weight = point_weights(observations)
    total = spread(weight)
    mean = np.divide(spread(weight * residual), total, out=np.zeros_like(total), where=total > 0)
    return mean, total > 0
