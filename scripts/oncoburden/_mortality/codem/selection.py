"""Covariate selection by level, sign and significance."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from oncoburden._mortality.codem.domain import RESPONSES, Domain, Points
from oncoburden._mortality.codem.linear import Pool, mixed_models
from oncoburden._settings.codem import CodemSettings
from oncoburden._stats.mixed_pool import Flags

CovariateSet = frozenset[int]
Test = Callable[[Sequence[CovariateSet]], Sequence[bool]]

SIGNIFICANCE = 0.05
MOST_SETS = 300
"""For each response. CODEm's limit at 20 hold-outs."""

_SETS_AT_ONCE = 1024


def select_pool(
    domain: Domain,
    points: Points,
    candidates: pd.DataFrame,
    settings: CodemSettings,
    random: np.random.Generator,
) -> Pool:
    """`candidates` has the `level` and `direction` of each of the domain's covariates.

    A response for which no covariate passes gets the one model without any.
    """
    models = mixed_models(domain, points, settings)
    direction, count = candidates["direction"].to_numpy(int), len(candidates)
    critical = special.ndtri(1 - SIGNIFICANCE / 2)

    def sets_for(response: int) -> list[CovariateSet]:
        def passes(sets: Sequence[CovariateSet]) -> list[bool]:
            verdicts: list[bool] = []
            for first in range(0, len(sets), _SETS_AT_ONCE):
                marks = _marks(sets[first : first + _SETS_AT_ONCE], count)
                fit = models.fit(marks, np.full(len(marks), response))
                significant = np.abs(fit.coefficients) > critical * fit.standard_errors
                plausible = fit.coefficients * direction >= 0
                verdicts += list(fit.converged & (~marks | significant & plausible).all(axis=1))
            return verdicts

        sets = select_sets(candidates["level"].tolist(), passes) or [frozenset()]
        return [sets[k] for k in np.sort(random.permutation(len(sets))[:MOST_SETS])]

    chosen = [sets_for(response) for response in range(len(RESPONSES))]
    response = np.repeat(np.arange(len(RESPONSES)), [len(sets) for sets in chosen])
    return Pool(_marks([one for sets in chosen for one in sets], count), response)


def select_sets(levels: Sequence[int], passes: Test) -> list[CovariateSet]:
    """Every subset of level 1 that passes, extended by level 2 and then by level 3."""
    first, *later = ([k for k, own in enumerate(levels) if own == level] for level in (1, 2, 3))
    subsets = [frozenset(c) for n in range(len(first)) for c in combinations(first, n + 1)]
    kept = [one for one, ok in zip(subsets, passes(subsets), strict=True) if ok] or [frozenset()]
    for covariates in later:
        kept += _extensions(kept, covariates, passes)
    return [one for one in kept if one]


def _extensions(
    bases: Sequence[CovariateSet], covariates: Sequence[int], passes: Test
) -> list[CovariateSet]:
    """For each base, the largest passing combinations that cover the additions that pass alone."""
    singles = [(base, covariate) for base in bases for covariate in covariates]
    additions: dict[CovariateSet, list[int]] = {base: [] for base in bases}
    for (base, covariate), ok in zip(singles, passes([b | {c} for b, c in singles]), strict=True):
        if ok:
            additions[base].append(covariate)
    uncovered = {base: set(added) for base, added in additions.items()}
    found = []
    for size in range(len(covariates), 1, -1):
        trials = [
            (base, frozenset(added))
            for base in bases
            for added in combinations(additions[base], size)
            if uncovered[base].intersection(added)
        ]
        for (base, added), ok in zip(trials, passes([b | a for b, a in trials]), strict=True):
            if ok and uncovered[base] & added:
                uncovered[base] -= added
                found.append(base | added)
    return found + [base | {left} for base in bases for left in sorted(uncovered[base])]


def _marks(sets: Sequence[CovariateSet], count: int) -> Flags:
    return np.array([[k in one for k in range(count)] for one in sets], dtype=bool)
