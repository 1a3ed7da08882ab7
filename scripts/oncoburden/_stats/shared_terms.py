"""Unknowns that move the prior of every location at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from oncoburden._stats.kernels import Floats
from oncoburden._stats.observations import Observations


@dataclass(frozen=True)
class SharedTerm:
    """With δ ~ N(0, 1), the prior rises by δ · `field`, and points are δ · `error` too high."""

    name: str
    field: Floats
    error: Floats
    least: float = -np.inf
    """A bound on the estimate of δ."""


def shared_terms(
    observations: Observations, terms: Mapping[str, Floats], smooth: Callable[[Floats], Floats]
) -> list[SharedTerm]:
    """`terms` are the covariates' parts of the first stage, and `smooth` is the second stage's.

    The first stage takes a country's years as independent, so each coefficient is multiplied by
    1 + δ, though its sign may not turn. And as one procedure makes a source's data everywhere, its
    persistent error has a part that all locations share, taken to be as large as their own.

    A term whose name starts with _ is an error of the first stage, and may take either sign.
    """
    shared = []
    for name, term in terms.items():
        centred = term - term[observations.cells].mean()
        field = centred - smooth(observations.pooled(centred[observations.cells]))
        least = -np.inf if name.startswith("_") else -1
        shared.append(SharedTerm(name, field, np.zeros_like(observations.value), least))
    for source in np.unique(observations.source[observations.shared_sd > 0]):
        error = observations.shared_sd * (observations.source == source)
        shared.append(SharedTerm(f"error of {source}", -smooth(error), error))
    return shared


def estimate_terms(products: Floats, terms: Sequence[SharedTerm]) -> tuple[Floats, Floats]:
    """(1, δ) by generalised least squares, and a root of the covariance of δ.

    `products` is Tᵀ V⁻¹ T, where T (1, δ) is the prior less the corrected points.
    """
    lower = np.linalg.cholesky(products[1:, 1:] + np.eye(len(terms)))
    root = np.linalg.inv(lower).T
    best = -root @ root.T @ products[1:, 0]
    least = np.array([term.least for term in terms])
    if (best < least).any():
        from scipy.optimize import lsq_linear

        best = lsq_linear(lower.T, lower.T @ best, (least, np.inf), method="bvls").x
    return np.append(1, best), root
