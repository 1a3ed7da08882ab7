"""Where there is no survey, related estimates err together, as they depart together elsewhere."""

import numpy as np
from numpy.typing import NDArray

from oncoburden._stats.joint_process import MIN_COUNTRIES, JointProcess
from oncoburden._stats.kernels import Floats
from oncoburden._stats.linear_stage import LinearStage
from oncoburden._stats.observations import Observations, Posterior

_LEAST_SD = 1e-9


def departure(observations: Observations, linear: LinearStage, posterior: Posterior) -> Floats:
    """What the covariates leave unexplained, and NaN in locations without surveys.

    It is all NaN for the paper's process, whose draws are independent.
    """
    values = np.full(posterior.mean.shape, np.nan)
    if isinstance(posterior, JointProcess):
        at = np.unique(observations.cells[0])
        values[at] = posterior.mean[at] - linear.prediction[at]
        for name, term in linear.terms.items():
            values[at] -= posterior.shifts[name] * term[at]
    return values


def correlation(first: Floats, second: Floats) -> float | None:
    """Between locations, of two arrays over location and more axes, with NaN without surveys.

    None if too few locations have both to show it.
    """
    pair = np.stack([first, second]).reshape(2, len(first), -1)
    pair = pair[:, ~np.isnan(pair).any(axis=(0, 2))]
    if pair.shape[1] < MIN_COUNTRIES:
        return None
    one, other = (pair - pair.mean(axis=1, keepdims=True)).reshape(2, -1)
    return float(one @ other / max(np.linalg.norm(one) * np.linalg.norm(other), _LEAST_SD))


def standard_scores(draws: NDArray, centre: Floats, sd: Floats) -> NDArray[np.float32]:
    """Each draw's distance from the centre, in standard deviations."""
    precision = (1 / np.maximum(sd, _LEAST_SD)).astype(np.float32)
    return (draws - centre[..., None].astype(np.float32)) * precision[..., None]


def following(
    draws: NDArray, centre: Floats, sd: Floats, leader: NDArray, correlation: float
) -> NDArray[np.float32]:
    """Normal `draws`, made to correlate with independent standard ones. They keep mean and SD."""
    own = float(np.sqrt(max(1 - correlation**2, 0)))
    rest, gain = (x[..., None].astype(np.float32) for x in ((1 - own) * centre, correlation * sd))
    return np.asarray(own * draws + rest + gain * leader, np.float32)
