"""The mixed-model equations of the nested model, for many sets of covariates at once.

The unknowns fall into three blocks, which are eliminated in turn:

- leaves: the region × age effects, whose block is diagonal;
- middles: each region's effect and those of its countries, one small block for each region;
- the border: super-regions, ages and covariates, with the responses carried along beside them.

Where regions have more countries than there are ages, the two change places: the countries are the
leaves. So the work grows only in proportion to them. The rows enter only through cross-products,
which are formed once.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import lapack

from oncoburden._stats.mixed import Codes, Floats

FACTORS = ("super_region", "region", "region_age", "country")
SUPER_REGION, REGION, REGION_AGE, COUNTRY = range(4)

_SMALLEST_FOR_CHOLESKY = 10


@dataclass(frozen=True)
class Solutions:
    """All are over fits first. Variances are ratios to σ², and derivatives are in those ratios."""

    criterion: Floats
    gradient: Floats
    curvature: Floats
    residual_variance: Floats
    border: Floats
    border_covariance: Floats
    middle: Floats
    leaf: Floats


@dataclass(frozen=True)
class _Region:
    leaves: slice
    middles: slice
    gram: Floats
    """The middles' cross-products with themselves and the border."""
    through_leaves: Floats
    """Over leaf and flattened `gram`: what eliminating that leaf takes from it, per unit pivot."""


class NestedSystem:
    def __init__(
        self,
        country: Codes,
        age: Codes,
        region_of_country: Codes,
        super_region_of_region: Codes,
        columns: Floats,
        weights: Floats,
    ) -> None:
        """Every code must occur, and countries must be numbered in the order of their regions."""
        countries, regions, ages = len(region_of_country), region_of_country[-1] + 1, age.max() + 1
        self.super_regions = int(super_region_of_region.max()) + 1
        cells = sparse.csc_array(
            (weights, country * ages + age, np.arange(len(age) + 1)), (countries * ages, len(age))
        )
        count = cells.sum(axis=1).reshape(countries, ages, 1)
        in_super_region = np.eye(self.super_regions)[super_region_of_region[region_of_country]]
        # Over country, age and border column: the weighted sum of that column.
        sums = np.concatenate(
            [
                count * in_super_region[:, None],
                count * np.eye(ages),
                (cells @ columns).reshape(countries, ages, -1),
            ],
            axis=2,
        )
        indicators = np.vstack([in_super_region.T @ sums.sum(axis=1), sums.sum(axis=0)])
        values = np.hstack([indicators[:, -columns.shape[1] :].T, (columns.T * weights) @ columns])
        self.gram = np.vstack([indicators, values])

        sizes = np.bincount(region_of_country)
        is_crowded = np.square(sizes).mean() > ages**2
        self.leaf_factor, inner = (COUNTRY, REGION_AGE) if is_crowded else (REGION_AGE, COUNTRY)
        units = {COUNTRY: countries, REGION_AGE: regions * ages}
        self._is_region = np.zeros(units[inner] + regions, dtype=bool)
        self.leaf_middle = np.zeros((units[self.leaf_factor], len(self._is_region)))
        self.leaf_border = np.zeros((units[self.leaf_factor], len(self.gram)))
        self.regions = []
        leaves = middles = slice(0)
        for region in range(regions):
            # Over inner effect and leaf.
            weight, totals = (
                by_cell[region_of_country == region].swapaxes(0, int(is_crowded))
                for by_cell in (count[..., 0], sums)
            )
            leaves = slice(leaves.stop, leaves.stop + weight.shape[1])
            middles = slice(middles.stop, middles.stop + len(weight) + 1)
            self._is_region[middles.stop - 1] = True
            nesting = np.hstack([np.eye(len(weight)), np.ones((len(weight), 1))])
            own = self.leaf_middle[leaves, middles] = weight.T @ nesting
            self.leaf_border[leaves] = totals.sum(axis=0)
            gram = nesting.T @ np.hstack(
                [weight.sum(axis=1)[:, None] * nesting, totals.sum(axis=1)]
            )
            through = _row_products(own, np.hstack([own, self.leaf_border[leaves]]))
            self.regions.append(_Region(leaves, middles, gram, through))
        self.leaf_count = self.leaf_middle[:, self._is_region].sum(axis=1)
        self.has_rows = np.add.reduceat(count, sizes.cumsum() - sizes).ravel() > 0
        """Over region and age, flattened."""
        self.through_leaves = _row_products(self.leaf_border, self.leaf_border)
        self.middle_factor = np.eye(len(FACTORS))[np.where(self._is_region, REGION, inner)]

    def effects(self, at: Solutions, factor: int) -> Floats:
        """Over fit and group, for any factor below the super-regions."""
        is_own = self.middle_factor[:, factor] > 0
        return at.leaf if factor == self.leaf_factor else at.middle[:, is_own]

    def solve(
        self,
        ratios: Floats,
        active: NDArray[np.bool_],
        response: Codes,
        freedom: Floats,
        extra_gram: Floats | None = None,
    ) -> Solutions:
        """Solve at positive `ratios`, with each fit's `active` border columns and response."""
        fits, width, top = len(ratios), len(self.gram), slice(self.super_regions)
        lowest = self.leaf_factor
        leaf_ratio, top_ratio = ratios[:, lowest, None], ratios[:, SUPER_REGION, None]
        middle_ratio = ratios @ self.middle_factor.T

        growth = 1 + leaf_ratio * self.leaf_count
        pivot = leaf_ratio / growth
        log_det = np.log(growth).sum(axis=1) + np.log(middle_ratio).sum(axis=1)
        coupling = np.empty((fits, len(self._is_region), width))
        reach = np.empty_like(coupling)
        inverses = []
        for region in self.regions:
            size = len(region.gram)
            taken = pivot[:, region.leaves] @ region.through_leaves
            rows = region.gram - taken.reshape(fits, size, -1)
            block = rows[:, :, :size]
            _diagonal(block)[:] += 1 / middle_ratio[:, region.middles]
            inverse, block_log_det = _invert(block)
            inverses.append(inverse)
            log_det += block_log_det
            coupling[:, region.middles] = rows[:, :, size:]
            np.matmul(inverse, rows[:, :, size:], out=reach[:, region.middles])

        schur = self.gram - (pivot @ self.through_leaves).reshape(fits, width, width)
        schur -= coupling.mT @ reach
        if extra_gram is not None:
            schur += extra_gram
        _diagonal(schur)[:, top] += 1 / top_ratio
        both_active = active[:, :, None] & active[:, None, :]
        covariance, border_log_det = _invert(np.where(both_active, schur, np.eye(width)))
        covariance *= both_active
        log_det += border_log_det + self.super_regions * np.log(top_ratio[:, 0])

        with_response = schur[np.arange(fits), response]
        border = _times(covariance, with_response)
        contrast = np.eye(width)[response] - border
        squares = np.maximum((with_response * contrast).sum(axis=1), 1e-12)
        middle = _times(reach, contrast)
        leaf = pivot * (contrast @ self.leaf_border.T - middle @ self.leaf_middle.T)
        variance = squares / freedom

        # The diagonal of the whole inverse, worked back from the border.
        across = reach @ covariance
        middle_spread = np.empty_like(middle)
        carried = covariance.reshape(fits, -1) @ self.through_leaves.T
        for region, inverse in zip(self.regions, inverses, strict=True):
            own = across[:, region.middles]
            block = inverse + own @ reach[:, region.middles].mT
            middle_spread[:, region.middles] = _diagonal(block)
            rows = np.concatenate([block, -2 * own], axis=2).reshape(fits, -1)
            carried[:, region.leaves] += rows @ region.through_leaves.T

        def by_factor(tops: Floats, middles: Floats, leaves: Floats) -> Floats:
            totals = middles @ self.middle_factor
            totals[:, SUPER_REGION], totals[:, lowest] = tops.sum(axis=1), leaves.sum(axis=1)
            return totals

        # The gradient is tr(Z'PZ) − |Z'Py|²/σ², and Z'Py is the effect over its ratio.
        expected = by_factor(
            (1 - _diagonal(covariance)[:, top] / top_ratio) / top_ratio,
            (1 - middle_spread / middle_ratio) / middle_ratio,
            self.leaf_count / growth - carried / growth**2,
        )
        scores = border[:, top] / top_ratio, middle / middle_ratio, leaf / leaf_ratio
        observed = by_factor(*(score**2 for score in scores))

        # The average information matrix, from one forward elimination for each factor.
        leaf_load = scores[2] / growth
        middle_load = self.middle_factor.T * (scores[1] / middle_ratio)[:, None]
        middle_load[:, lowest] = -leaf_load @ self.leaf_middle
        border_load = -middle_load @ reach
        border_load[:, SUPER_REGION, top] += scores[0] / top_ratio
        border_load[:, lowest] -= leaf_load @ self.leaf_border
        solved = [
            middle_load[:, :, region.middles] @ inverse
            for region, inverse in zip(self.regions, inverses, strict=True)
        ]
        information = -np.concatenate(solved, axis=2) @ middle_load.mT
        information -= border_load @ covariance @ border_load.mT
        direct = observed / ratios
        direct[:, lowest] = (scores[2] * leaf_load) @ self.leaf_count
        _diagonal(information)[:] += direct
        information -= observed[:, :, None] * observed[:, None] / squares[:, None, None]
        # Rescaled towards the expected information, with which a balanced design needs one step.
        rescale = np.sqrt(np.abs(expected) / np.maximum(observed, 1e-100))
        return Solutions(
            criterion=log_det + freedom * (1 + np.log(2 * np.pi * variance)),
            gradient=expected - observed / variance[:, None],
            curvature=information * rescale[:, :, None] * rescale[:, None],
            residual_variance=variance,
            border=border,
            border_covariance=covariance,
            middle=middle,
            leaf=leaf,
        )


def _row_products(left: Floats, right: Floats) -> Floats:
    return (left[:, :, None] * right[:, None]).reshape(len(left), -1)


def _diagonal(matrices: Floats) -> Floats:
    """A view that can be written to."""
    return np.einsum("kii->ki", matrices)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _invert(matrices: Floats) -> tuple[Floats, Floats]:
    """And their log determinants. Cholesky's way takes half the time, unless they are small."""
    if matrices.shape[-1] >= _SMALLEST_FOR_CHOLESKY:
        roots = matrices.copy()
        # The transposes are in Fortran's order, so LAPACK works in place.
        if not any(
            lapack.dpotrf(root.T, overwrite_a=True)[1] or lapack.dtrtri(root.T, overwrite_c=True)[1]
            for root in roots
        ):
            return roots.mT @ roots, -2 * np.log(_diagonal(roots)).sum(axis=1)
    return np.linalg.inv(matrices).astype(float, copy=False), np.linalg.slogdet(matrices)[1]
