"""Rows for any sex and span of ages, laid out over our sexes and five-year groups."""

import numpy as np
import pandas as pd

from oncoburden._core.grid import AGE_WIDTH, AGES, SEXES
from oncoburden._stats.kernels import Floats

_NEARLY_NOTHING = 1e-12


def spread_over_groups(
    rows: pd.DataFrame, values: Floats, weights: Floats, per: Floats | None = None
) -> Floats:
    """Amounts over location, sex, age and draw, which are NaN where no row applies.

    `rows` has the `position` of a location, `sex`, `age_start` and `age_end`, and `values` is over
    row and draw. A value is an amount, or an amount for each of `per` in the row's cells.

    Narrow rows come first. What a wider row holds beyond them goes to its other cells, in
    proportion to `weights`, so a total beside all of its parts is not counted.
    """
    amounts = np.full((*weights.shape[:3], values.shape[1]), np.nan)
    layouts = rows.groupby(["sex", "age_start", "age_end"]).indices.items()
    masks = [(_cells(*layout), members) for layout, members in layouts]  # type: ignore[misc]
    for mask, members in sorted(masks, key=lambda layout: layout[0].sum()):
        at = rows["position"].to_numpy()[members]
        cells = at[:, None], *mask.nonzero()
        known = amounts[cells]
        total = values[members] * (1 if per is None else per[cells].sum(axis=1))
        claims = np.isnan(known) * (weights[cells] + _NEARLY_NOTHING)
        rest = (total - np.nansum(known, axis=1)) / claims.sum(axis=1).clip(_NEARLY_NOTHING)
        amounts[cells] = np.where(np.isnan(known), claims * rest[:, None], known)
    return amounts


def sums_by_row(rows: pd.DataFrame, amounts: Floats) -> Floats:
    """What each row's cells hold of `amounts`, which is over location, sex and age."""
    sums, position = np.zeros(len(rows)), rows["position"].to_numpy()
    for layout, members in rows.groupby(["sex", "age_start", "age_end"]).indices.items():
        cells = _cells(*layout)  # type: ignore[misc]
        sums[members] = (amounts[position[members]] * cells).sum(axis=(1, 2))
    return sums


def _cells(sex: str, start: int, end: int) -> np.ndarray:
    """A limit inside a five-year group is moved down, so that 18-24 stands for 15-24."""
    first, ages = min(start - start % AGE_WIDTH, AGES[-1]), np.array(AGES)
    inside = (ages == first) | ((ages > first) & (ages + AGE_WIDTH <= end))
    return np.outer([sex in (own, "both") for own in SEXES], inside)
