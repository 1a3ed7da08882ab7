"""The linear mixed model with independent random intercepts, fitted by REML.

    y = Xβ + Σₖ uₖ[groupₖ] + ε,    uₖ ~ N(0, σₖ²),    εᵢ ~ N(0, σ²/wᵢ)

This is lme4's `lmer(y ~ 0 + X + (1 | g1) + (1 | g2), weights = w)`. The factors may be nested or
crossed. For many fits to the same rows, `mixed_pool` is far quicker.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import linalg, sparse

Floats = NDArray[np.float64]
Codes = NDArray[np.intp]

COLLINEAR = 1e-9
"""A column is left out if earlier ones explain all but this share of its sum of squares."""

_LARGEST_LOG_RATIO = 20.0
_EXACT_FIT = 1e-14


@dataclass(frozen=True)
class MixedFit:
    coefficients: Floats
    """One for each column of the design; 0 where not `estimable`."""
    covariance: Floats
    estimable: NDArray[np.bool_]
    """False for a column that earlier columns determine."""
    effects: tuple[Floats, ...]
    """For each factor, the conditional mean of each code up to the largest seen; 0 if unseen."""
    effect_variances: tuple[Floats, ...]
    """Their variances given the data and β. An unseen code has its factor's variance."""
    variances: Floats
    """σₖ² of each factor. It is 0 in a singular fit, and where the rows cannot tell it."""
    residual_variance: float
    criterion: float
    """−2 log restricted likelihood, as lme4's `REMLcrit`."""
    converged: bool

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    def effect(self, factor: int, codes: ArrayLike) -> Floats:
        """The random effect of each code, which is 0 for one that the fit has not seen."""
        known = self.effects[factor]
        return np.append(known, 0.0)[np.minimum(codes, len(known))]

    def predict(self, design: ArrayLike, groups: Sequence[ArrayLike] = ()) -> Floats:
        """Xβ plus the effects of the first `len(groups)` factors."""
        fixed = np.asarray(design, dtype=float) @ self.coefficients
        return fixed + sum(self.effect(factor, codes) for factor, codes in enumerate(groups))


def fit_mixed(
    y: ArrayLike,
    design: ArrayLike,
    groups: Sequence[ArrayLike],
    weights: ArrayLike | None = None,
) -> MixedFit:
    """Fit by REML. `design` is rows by columns and holds its own intercept, if one is wanted.

    Each of `groups` gives every row a whole-number code from 0, as `pandas.factorize` does. A
    factor has no variance if the design already spans it (one level, say), if each row has a level
    of its own, or if it groups the rows as an earlier factor does.
    """
    response, columns = np.asarray(y, dtype=float), np.asarray(design, dtype=float)
    w = np.ones(len(response)) if weights is None else np.asarray(weights, dtype=float)
    codes = [np.asarray(group, dtype=np.intp) for group in groups]
    if not (len(w) and np.isfinite(response).all() and np.isfinite(columns).all() and w.min() > 0):
        raise ValueError("A mixed model needs rows, finite values and positive weights")

    root = np.sqrt(w)
    estimable = independent_columns((columns.T * w) @ columns)
    # An orthonormal design and a response free of it keep the cross-products well conditioned.
    basis, triangle = np.linalg.qr(columns[:, estimable] * root[:, None])
    least_squares = basis.T @ (response * root)
    residual = response * root - basis @ least_squares
    free = _identified(codes, root, basis) if residual @ residual > _EXACT_FIT * w.sum() else []
    problem = _Problem([codes[k] for k in free], root, np.column_stack([basis, residual]))
    ratios, converged = problem.optimum()
    solution = problem.solve(ratios)

    scale = solution.sum_of_squares / problem.freedom
    back = np.linalg.inv(triangle)
    coefficients = np.zeros(len(estimable))
    coefficients[estimable] = back @ (least_squares + solution.coefficients)
    covariance = np.zeros((len(estimable), len(estimable)))
    covariance[np.ix_(estimable, estimable)] = scale * back @ solution.unscaled_covariance @ back.T
    variances = np.zeros(len(codes))
    variances[free] = scale * ratios
    effects = [np.zeros(code.max() + 1) for code in codes]
    spreads = [np.full(code.max() + 1, variances[k]) for k, code in enumerate(codes)]
    for position, k in enumerate(free):
        seen, own = np.unique(codes[k]), problem.factor == position
        effects[k][seen] = solution.effects[own]
        spreads[k][seen] = scale * solution.unscaled_effect_variances[own]
    constant = 2 * np.log(np.abs(np.diag(triangle))).sum() - np.log(w).sum()
    return MixedFit(
        coefficients,
        covariance,
        estimable,
        tuple(effects),
        tuple(spreads),
        variances,
        scale,
        float(solution.criterion + constant),
        converged,
    )


def independent_columns(gram: Floats) -> NDArray[np.bool_]:
    """Given X'X, or a stack of them, the columns of X that earlier ones do not determine."""
    left = gram.copy()
    kept = np.zeros(gram.shape[:-1], dtype=bool)
    for j in range(gram.shape[-1]):
        kept[..., j] = left[..., j, j] > COLLINEAR * gram[..., j, j]
        scaled = left[..., j, j:] / np.where(kept[..., j], left[..., j, j], np.inf)[..., None]
        left[..., j:, j:] -= scaled[..., :, None] * left[..., j, None, j:]
    return kept


def _indicators(code: Codes, root: Floats) -> sparse.csr_array:
    level = np.unique(code, return_inverse=True)[1]
    return sparse.csr_array((root, (np.arange(len(code)), level)))


def _identified(codes: Sequence[Codes], root: Floats, basis: Floats) -> list[int]:
    """The factors whose variances the rows can tell from everything else."""
    free: list[int] = []
    levels = [len(np.unique(code)) for code in codes]
    for k, code in enumerate(codes):
        spanned = np.square(_indicators(code, root).T @ basis).sum() / (root @ root)
        repeats = any(
            levels[j] == levels[k] == len(np.unique(codes[j] * (code.max() + 1) + code))
            for j in free
        )
        if spanned < 1 - COLLINEAR and levels[k] < len(code) and not repeats:
            free.append(k)
    return free


@dataclass(frozen=True)
class _Solution:
    criterion: float
    gradient: Floats
    sum_of_squares: float
    coefficients: Floats
    unscaled_covariance: Floats
    effects: Floats
    unscaled_effect_variances: Floats


class _Problem:
    """The REML criterion as a function of the ratios σₖ²/σ², from cross-products alone.

    The factor with the most levels is eliminated first. Its block is diagonal, so its cost grows
    only in proportion to them.
    """

    def __init__(self, codes: Sequence[Codes], root: Floats, columns: Floats) -> None:
        blocks = [_indicators(code, root) for code in codes]
        z = sparse.hstack(blocks, format="csr") if blocks else sparse.csr_array((len(root), 0))
        levels = [block.shape[1] for block in blocks]
        self.factor = np.repeat(np.arange(len(blocks)), levels)
        self.is_first = self.factor == np.argmax([*levels, 0])
        zz = z.T @ z
        self.zz, self.zz_diagonal = zz[:, np.flatnonzero(~self.is_first)].toarray(), zz.diagonal()
        self.zx, self.xx = z.T @ columns, columns.T @ columns
        self.freedom = max(len(root) - columns.shape[1] + 1, 1)
        self.group_weight = np.array([root @ root / count for count in levels])

    def solve(self, ratios: Floats) -> _Solution:
        ratio, first, rest = ratios[self.factor], self.is_first, ~self.is_first
        growth = 1 + first * ratio * self.zz_diagonal
        pivot = (ratio / growth)[first, None]
        # The cross-products, weighted by the inverse of the covariance that the first factor gives.
        zz, zx = self.zz / growth[:, None], self.zx / growth[:, None]
        zz[rest] -= self.zz[first].T @ (pivot * self.zz[first])
        zx[rest] -= self.zz[first].T @ (pivot * self.zx[first])
        xx = self.xx - self.zx[first].T @ (pivot * self.zx[first])
        diagonal = self.zz_diagonal / growth
        diagonal[rest] = np.diag(zz[rest])

        sd = np.sqrt(ratio[rest])
        lower = linalg.cholesky(zz[rest] * np.outer(sd, sd) + np.eye(len(sd)), lower=True)
        whiten = linalg.lapack.dtrtri(lower, lower=1)[0] * sd if len(sd) else lower
        half_z, half_x = whiten @ zz.T, whiten @ zx[rest]
        # With V the covariance of the rows over σ²: [X y]'V⁻¹[X y] and Z'V⁻¹[X y].
        xvx, zvx = xx - half_x.T @ half_x, zx - half_z.T @ half_x
        covariance = np.linalg.inv(xvx[:-1, :-1])
        beta = covariance @ xvx[:-1, -1]
        squares = max(float(xvx[-1, -1] - beta @ xvx[:-1, -1]), np.finfo(float).tiny)
        score = zvx[:, -1] - zvx[:, :-1] @ beta
        through_rest = np.square(half_z).sum(0)
        trace = diagonal - through_rest - ((zvx[:, :-1] @ covariance) * zvx[:, :-1]).sum(1)
        criterion = (
            np.log(growth).sum()
            + 2 * np.log(np.diag(lower)).sum()
            + np.linalg.slogdet(xvx[:-1, :-1])[1]
            + self.freedom * (1 + np.log(2 * np.pi * squares / self.freedom))
        )
        slopes = trace - self.freedom * score**2 / squares
        gradient = np.bincount(self.factor, slopes, len(ratios)).astype(float)
        spread = ratio / growth + ratio**2 * through_rest
        spread[rest] = np.square(whiten).sum(0)
        return _Solution(criterion, gradient, squares, beta, covariance, ratio * score, spread)

    def optimum(self) -> tuple[Floats, bool]:
        """Search over log(1 + ratio × a group's weight), which is well scaled and reaches 0."""
        from scipy import optimize

        if not len(self.group_weight):
            return np.zeros(0), True

        def objective(position: Floats) -> tuple[float, Floats]:
            solution = self.solve(np.expm1(position) / self.group_weight)
            return solution.criterion, solution.gradient * np.exp(position) / self.group_weight

        start = np.log1p(np.minimum(self.group_weight, 1e4))
        found = optimize.minimize(
            objective,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=[(0.0, _LARGEST_LOG_RATIO)] * len(start),
            options={"ftol": 1e-13, "gtol": 1e-5},
        )
        downhill = np.where(found.x > 0, np.abs(found.jac), -found.jac)
        return np.expm1(found.x) / self.group_weight, bool(downhill.max() < 1e-2)
