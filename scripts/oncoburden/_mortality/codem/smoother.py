"""CODEm's weighted mean of residuals over age, time and the places of a super-region.

A point's weight is its age weight times its time weight, normalised within its geographic tier
and multiplied by that tier's share. As the weights separate, the sums are a few matrix products.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oncoburden._mortality.codem.domain import Cells, Singles
from oncoburden._settings.codem import CodemSettings
from oncoburden._stats.kernels import distances, exponential
from oncoburden._stats.mixed import Codes, Floats
from oncoburden._stats.mixed_pool import Flags

_OWN, _OWN_UNREPRESENTATIVE, _COUNTRY, _REGION, _SUPER_REGION = range(5)


def time_weights(years: int, exponent: float) -> Floats:
    """Over target and point: [1 − (|Δt| / (m + 1))^λ]³, with m the target's largest |Δt|."""
    apart = distances(np.arange(years))
    return (1 - (apart / (apart.max(axis=1, keepdims=True) + 1)) ** exponent) ** 3


def tier_shares(has_data: Flags, zeta: float) -> Floats:
    """Over target and tier: ζ, ζ(1 − ζ), … from the nearest data, with the rest to the last.

    The rest of the country counts as a tier only if it has data. Of a location's own share, its
    unrepresentative points get 1 − ζ where it has both kinds.
    """
    own = has_data[:, _OWN] | has_data[:, _OWN_UNREPRESENTATIVE]
    nested = np.column_stack([own, has_data[:, _COUNTRY:]])
    counted = np.logical_or.accumulate(nested, axis=1)
    counted[:, 1] = nested[:, 1]
    shares = (1 - zeta) ** (counted.cumsum(axis=1) - 1.0) * [zeta, zeta, zeta, 1] * nested
    kinds = has_data[:, :_COUNTRY] * [zeta, 1 - zeta]
    kinds /= np.maximum(kinds.sum(axis=1, keepdims=True), 1e-300)
    shares = np.hstack([shares[:, :1] * kinds, shares[:, 1:]])
    return shares / shares.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class _Block:
    """The targets of one super-region that have the same λ."""

    rows: slice
    time: Singles
    tiers: list[tuple[Singles, Singles]]
    """Which series are in the tier of each target, and its share over its sum of weights."""


class Smoother:
    """A series is the representative or the unrepresentative points of one location."""

    def __init__(
        self,
        shape: tuple[int, ...],
        ancestry: Codes,
        points: Cells,
        representative: Flags,
        settings: CodemSettings,
    ) -> None:
        locations, self._ages, self._years = shape
        self._age = exponential(distances(np.arange(self._ages)), settings.age_omega).astype("f4")
        own_key = 2 * points.location + ~representative
        keys = np.flatnonzero(np.bincount(own_key))
        keys = keys[np.argsort(ancestry[keys // 2, 0], kind="stable")]
        series = np.zeros(2 * locations, dtype=np.intp)
        series[keys] = np.arange(len(keys))
        cell = (series[own_key] * self._ages + points.age) * self._years + points.year
        self._to_grid = sparse.csc_array(
            (np.ones(len(cell), "f4"), cell, np.arange(len(cell) + 1)),
            (len(keys) * self._ages * self._years, len(cell)),
        )
        counts = self._on_grid(np.ones((len(cell), 1), "f4"))

        # Targets with the same tiers share a row. Row 0 is for super-regions without data.
        self._row, self._rows = np.zeros(locations, dtype=np.intp), 1
        self._super_regions: list[tuple[slice, list[_Block]]] = []
        for super_region in np.unique(ancestry[keys // 2, 0]):
            own = np.flatnonzero(ancestry[keys // 2, 0] == super_region)
            members = slice(own[0], own[-1] + 1)
            targets = np.flatnonzero(ancestry[:, 0] == super_region)
            steps = (ancestry[targets, None] != ancestry[keys[own] // 2]).sum(axis=2)
            tier = np.where(steps == 0, keys[own] % 2, steps + 1)
            without_data = tier.min(axis=1) > _COUNTRY
            by_age = self._over_ages(counts[members])
            blocks = [
                self._block(targets[chosen], tier[chosen], by_age, exponent, zeta)
                for chosen, exponent, zeta in zip(
                    (~without_data, without_data),
                    settings.time_lambda,
                    settings.space_zeta,
                    strict=True,
                )
                if chosen.any()
            ]
            self._super_regions.append((members, blocks))

    def _block(
        self, targets: Codes, tier: Codes, counts: Singles, exponent: float, zeta: float
    ) -> _Block:
        seen: dict[bytes, int] = {}
        row = np.array([seen.setdefault(own.tobytes(), len(seen)) for own in tier])
        tier = tier[np.unique(row, return_index=True)[1]]
        self._row[targets] = self._rows + row
        self._rows += len(tier)
        time = time_weights(self._years, exponent).astype("f4")
        weights = (counts.reshape(-1, self._years) @ time.T).reshape(len(counts), -1)
        member = tier[:, None] == np.arange(_SUPER_REGION + 1)[:, None]
        shares = tier_shares(member.any(axis=2), zeta).astype("f4")
        tiers = []
        for level in np.flatnonzero(shares.any(axis=0)):
            inside = member[:, level].astype("f4")
            total = np.maximum(inside @ weights, np.finfo("f4").tiny)
            tiers.append((inside, (shares[:, level, None] / total)[:, :, None]))
        return _Block(slice(self._rows - len(tier), self._rows), time, tiers)

    def _on_grid(self, values: Singles) -> Singles:
        return (self._to_grid @ values).reshape(-1, self._ages, self._years, values.shape[1])

    def _over_ages(self, grid: Singles) -> Singles:
        return (self._age @ grid.reshape(len(grid), self._ages, -1)).reshape(grid.shape)

    def smooth(self, values: Singles) -> Singles:
        """Smooth each column of the points' `values`. Read the result with `at`."""
        grid = self._on_grid(values)
        field = np.zeros((self._rows, self._ages * self._years, values.shape[1]), "f4")
        for members, blocks in self._super_regions:
            by_age = self._over_ages(grid[members])
            for block in blocks:
                sums = (block.time @ by_age).reshape(len(by_age), -1)
                for inside, scale in block.tiers:
                    part = (inside @ sums).reshape(field[block.rows].shape)
                    part *= scale
                    field[block.rows] += part
        return field.reshape(-1, values.shape[1])

    def at(self, field: Singles, cells: Cells) -> Singles:
        row = (self._row[cells.location] * self._ages + cells.age) * self._years + cells.year
        return field.take(row, axis=0)
