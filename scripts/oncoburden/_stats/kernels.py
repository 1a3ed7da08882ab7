"""How much one year, age or place says about another."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def distances(positions: ArrayLike) -> Floats:
    """|x − x′| for every pair of positions."""
    x = np.asarray(positions, dtype=float)
    return np.abs(x[:, None] - x)


def exponential(distance: Floats, decay: float) -> Floats:
    """w = exp(−decay · d). The decay is λ for years and ω for age groups."""
    return np.exp(-decay * distance)


def hierarchy_distances(ancestry: NDArray[np.intp], is_unit: NDArray[np.bool_]) -> NDArray[np.int8]:
    """For every pair of places, the steps up from the first to a group that holds the second.

    `ancestry` numbers each place's super-region, region, country and itself. From a country, its
    region is 1 step away, its super-region 2 and the world 3. From a subnational unit each is one
    more, and the rest of its own country is 1.
    """
    steps = np.zeros((len(ancestry), len(ancestry)), dtype=np.int8)
    for level in ancestry.T:
        steps += level[:, None] != level
    return np.maximum(steps - ~is_unit[:, None], 0)


def matern(distance: Floats, scale: float) -> Floats:
    """The Matérn correlation with ν = 2: x² K₂(x) / 2, where x = √(2ν) · d / scale."""
    from scipy.special import kv

    x = 2 * np.asarray(distance, dtype=float) / scale
    apart = np.where(x > 0, x, 1.0)
    return np.where(x > 0, apart**2 * kv(2, apart) / 2, 1.0)
