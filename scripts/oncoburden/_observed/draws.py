"""Draws about a count: gamma, with the count as their mean and as their variance."""

import numpy as np
import xarray as xr

from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.formulas import Compute, Formula, leaf_by_leaf


def observed_formula(
    counts: xr.Dataset, cause: str, measure: str, draws: int, seed: int
) -> Formula:
    """The draws of one cause and measure of the study's `counts`."""
    own = counts[["count", "years", "leader"]].sel(cause=cause, measure=measure, drop=True)
    locations, years = (tuple(own[dim].to_numpy().tolist()) for dim in ("location", "year"))
    return Formula(
        "observed_counts",
        DrawGrid(locations, years, draws),
        parameters={"seed": seed, "stream": ["observed", measure, cause]},
        arrays={"counts": own.drop_attrs()},
    )


def evaluate_observed_counts(formula: Formula) -> Compute:
    """Draw about each count.

    Parameters: `seed`, `stream`. Group: `counts`, with `count`, `years` and `leader`.
    """
    counts, grid = formula.arrays["counts"], formula.grid

    def sample(leaf: int) -> Draws:
        stream = formula.streams(grid.locations[leaf])
        return count_draws(counts.isel(location=leaf), grid.draws, stream)

    return leaf_by_leaf(sample)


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
