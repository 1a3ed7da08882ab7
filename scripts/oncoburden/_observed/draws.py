"""Draws about a count: gamma, with the count as their mean and as their variance."""

import numpy as np
import xarray as xr

from oncoburden._core.draws import Draws
from oncoburden._stats.observations import Sampler, Streams


def count_sampler(counts: xr.Dataset, draws: int, streams: Streams) -> Sampler:
    """The draws of a measure of `on_grid`, by the position of a location."""
    codes = counts["location"].to_numpy().tolist()
    return lambda leaf: count_draws(counts.isel(location=leaf), draws, streams(codes[leaf]))


def count_draws(counts: xr.Dataset, draws: int, rng: np.random.Generator) -> Draws:
    """Over year, sex, age and draw, for one location of `on_grid`.

    A sum of cells so has the distribution of their total count, however they were split. The draws
    of each cell are scaled to have exactly its count as their mean.
    """
    count, years, leader = (
        counts[name].to_numpy()[..., None] for name in ("count", "years", "leader")
    )
    values = rng.standard_gamma(count * years, (*count.shape[:-1], draws))
    values = np.take_along_axis(values, leader, axis=0)
    mean = values.mean(axis=-1, keepdims=True)
    # Every draw of a minute fraction of a count may be too small for a float.
    relative = np.divide(values, mean, out=np.ones_like(values), where=mean > 0)
    return np.asarray(count * relative, dtype=np.float32)
