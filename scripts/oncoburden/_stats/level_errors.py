"""How wrong a level is that was borrowed from other places, and which places are wrong together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from oncoburden._core.locations import LEVELS
from oncoburden._stats.kernels import Floats
from oncoburden._stats.observations import Frame, Observations, Streams
from oncoburden._stats.smoother import point_weights


@dataclass(frozen=True)
class LevelErrors:
    """Each place's true level is a sum u of the effects of its groups. The smoother predicts it
    by a weighted mean W u of other places' levels, so the errors are (I − W) u.
    """

    loading: Floats
    """Over sex, location and effect, in units of the SD of a country's own effect."""
    effects: list[tuple[str, str]]

    @cached_property
    def sd(self) -> Floats:
        """Over sex and location."""
        return np.linalg.norm(self.loading, axis=-1)

    def standard_draws(self, draws: int, streams: Streams) -> Floats:
        """Standard normal over sex, location and draw. The sexes share their effects."""
        effects = np.array([streams(*effect).standard_normal(draws) for effect in self.effects])
        return self.loading @ effects / self.sd[..., None]


def level_errors(
    frame: Frame, observations: Observations, space: Floats, place_variances: Floats
) -> LevelErrors:
    """`space` weighs other places, and `place_variances` are those of a mixed model's `LEVELS`."""
    table = frame.locations.table
    columns, effects = [], []
    for level, variance in zip(LEVELS, _relative(place_variances), strict=True):
        has_effect = ~frame.locations.is_country | (level != "location")
        group, names = pd.factorize(table[level][has_effect])
        entries = np.full(len(group), np.sqrt(variance)), (np.flatnonzero(has_effect), group)
        columns.append(sparse.csr_array(entries, (len(table), len(names))))
        effects += [(f"effect of {level}", name) for name in names]
    levels = sparse.hstack(columns, format="csr")

    data = frame.total(observations.cells, point_weights(observations)).sum(axis=(1, 3))
    seen = np.flatnonzero(data.any(axis=1))
    weights = space[:, seen] * data[seen].T[:, None, :]
    weights /= np.maximum(weights.sum(axis=-1, keepdims=True), np.finfo(float).tiny)
    borrowed = np.array([of_sex @ levels[seen] for of_sex in weights])
    return LevelErrors(levels.toarray() - borrowed, effects)


def _relative(variances: Floats) -> Floats:
    """Few places can leave a variance at 0 by chance, and none may seem a copy of its neighbour.

    So a country's is at least the mean of the three above units, and a unit's is a country's
    unless the data gave it one.
    """
    country = max(variances[2], variances[:3].mean())
    if country == 0:
        return np.ones(len(LEVELS))
    return np.array([*variances[:2], country, variances[3] or country]) / country
