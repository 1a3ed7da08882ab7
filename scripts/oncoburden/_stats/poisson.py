"""Many Poisson regressions whose terms are all factors, fitted at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._stats.kernels import Floats

Codes = NDArray[np.intp]

_MAX_SWEEPS = 200
_TOLERANCE = 1e-7
_FAILURE = 1e-3
_RIDGE = 1e-9


@dataclass(frozen=True)
class PoissonFit:
    """By row. The rate is 0 at a level with under one event, and in a group that did not fit."""

    rate: Floats
    log_standard_error: Floats


def fit_factors(
    events: Floats, exposure: Floats, group: Codes, factors: Sequence[Codes]
) -> PoissonFit:
    """ln E[events] = ln exposure + Σ factors, separately for each group.

    With factors alone, the likelihood is greatest where fitted and observed totals agree at every
    level, so proportional fitting finds it without a design matrix.
    """
    group = pd.factorize(group)[0]
    levels = [pd.factorize(group * (factor.max() + 1) + factor)[0] for factor in factors]
    expected, failed = _match_totals(events, exposure, levels)
    expected[np.isin(group, group[failed])] = 0
    error = _log_standard_errors(expected, group, levels)
    for level in levels:
        expected[np.bincount(level, events)[level] < 1] = 0
    return PoissonFit(expected / exposure, np.where(expected > 0, error, 0))


def _match_totals(
    events: Floats, exposure: Floats, levels: list[Codes]
) -> tuple[Floats, NDArray[np.bool_]]:
    totals = [np.bincount(level, events) for level in levels]
    expected = exposure.astype(float)
    for _ in range(_MAX_SWEEPS):
        gaps = []
        for level, total in zip(levels, totals, strict=True):
            fitted = np.bincount(level, expected, len(total))
            ratio = np.divide(total, fitted, out=np.ones_like(total), where=fitted > 0)
            expected *= ratio[level]
            gaps.append(np.abs(ratio - 1))
        if max(gap.max() for gap in gaps) < _TOLERANCE:
            break
    unmatched = [gap[level] > _FAILURE for gap, level in zip(gaps, levels, strict=True)]
    return expected, np.logical_or.reduce(unmatched)


def _log_standard_errors(expected: Floats, group: Codes, levels: list[Codes]) -> Floats:
    """√(xᵀ (XᵀWX)⁻¹ x), with one indicator column for every level of every factor."""
    columns, widths = [], np.zeros(group.max() + 1, dtype=np.intp)
    for level in levels:
        owner = np.zeros(level.max() + 1, dtype=np.intp)
        owner[level] = group
        rank = pd.Series(owner).groupby(owner).cumcount().to_numpy()
        columns.append(widths[group] + rank[level])
        widths += np.bincount(owner)

    # Groups of like width share a batch, so that one with many levels does not widen them all.
    padded = -(-widths // 8) * 8
    variance = np.zeros(len(expected))
    for width in np.unique(padded):
        rows = np.flatnonzero(padded[group] == width)
        slot = (np.cumsum(padded == width) - 1)[group[rows]]
        own = [column[rows] for column in columns]
        pairs = np.array([(slot * width + i) * width + j for i in own for j in own])
        size = (slot.max() + 1) * width**2
        information = np.bincount(pairs.ravel(), np.tile(expected[rows], len(pairs)), size)
        information = information.reshape(-1, width, width)
        # The columns are redundant. A ridge picks one solution, and predictions do not feel which.
        diagonal = np.einsum("gii->gi", information)
        diagonal[:] = np.where(diagonal > 0, diagonal * (1 + _RIDGE), 1)
        variance[rows] = np.linalg.inv(information).ravel()[pairs].sum(axis=0)
    return np.sqrt(np.maximum(variance, 0))
