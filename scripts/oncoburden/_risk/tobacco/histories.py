"""Current smokers' pack-years, from what their birth cohort smoked at each earlier age.

    pack-years = Σⱼ Dⱼ(I) · Cⱼ / 20

I is the age of initiation, Dⱼ the years smoked in age group j, and Cⱼ the daily cigarettes at that
age, in the years when the cohort was in it. The paper samples such histories. Their mean and
variance are worked out here instead, which leaves no sampling noise.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oncoburden._core.grid import AGE_WIDTH
from oncoburden._risk.tobacco.quantities import MID_AGES, TOBACCO_AGES, Quantity, Values, remembered
from oncoburden._risk.tobacco.spread import Shapes
from oncoburden._stats.ensemble import Ensemble
from oncoburden._stats.kernels import Floats

PACK = 20
HALF_YEAR = 0.5
"""An age in completed years is this much below the exact age."""

_SHARES = (np.arange(24) + 0.5) / 24
_GROUPS = np.arange(len(TOBACCO_AGES))
_STARTS = np.append(0, TOBACCO_AGES[1:])
"""Smoking before the first group counts at that group's amount."""
_ENDS = np.minimum(TOBACCO_AGES + AGE_WIDTH, MID_AGES[:, None])
"""Over present age and earlier age group."""


class Histories(NamedTuple):
    """Over year, sex and present age."""

    mean: Floats
    cv: Floats
    """With a first axis for each value of tracking."""
    durations: Values
    """With one more axis: the mean years smoked in each age group."""
    elasticity: Floats
    """Of the mean, with respect to the mean age of initiation."""


def _years_then(count: int) -> NDArray[np.intp]:
    """Over year, present age and earlier age group: the year when the cohort was in the middle of
    its time in that group. What lies before the first year is taken as that year."""
    ago = np.maximum(AGE_WIDTH * (_GROUPS[:, None] - _GROUPS), 1)
    return np.maximum(np.arange(count)[:, None, None] - ago, 0)


def _along_cohorts(values: Floats) -> Floats:
    """From year, sex and age to year, sex, present age and earlier age group."""
    return np.moveaxis(values[_years_then(len(values)), :, _GROUPS], -1, 1)


def histories(
    amount: Floats,
    amount_cv: Floats,
    start: Floats,
    start_cv: Floats,
    starts: Ensemble,
    tracking: Sequence[float],
) -> Histories:
    """One location's. `tracking` is the correlation between one smoker's amounts at two ages."""
    ages = starts.quantile(_SHARES, np.ones(1), start_cv[..., None])
    ages *= (start[..., None] + HALF_YEAR) / ages.mean(axis=-1, keepdims=True)
    latest = MID_AGES[:, None] - HALF_YEAR
    begun = np.minimum(ages, latest)[..., None]
    durations = np.maximum(_ENDS[:, None] - np.maximum(_STARTS, begun), 0)
    packs = _along_cohorts(amount) / PACK
    sds = packs * _along_cohorts(amount_cv)

    given_start = (durations @ packs[..., None])[..., 0]
    together = (durations @ sds[..., None])[..., 0] ** 2
    apart = (durations**2 @ sds[..., None] ** 2)[..., 0]
    gain = np.multiply.outer(tracking, (together - apart).mean(axis=-1))
    variance = given_start.var(axis=-1) + apart.mean(axis=-1) + gain
    mean = np.maximum(given_start.mean(axis=-1), 1e-9)
    at_start = np.take_along_axis(packs, _STARTS.searchsorted(begun[..., 0], "right") - 1, -1)
    elasticity = -(at_start * ages * (ages < latest)).mean(axis=-1) / mean
    average = durations.mean(axis=-2).astype(np.float32)
    return Histories(mean, np.sqrt(variance) / mean, average, elasticity)


def pack_years(
    amount: Quantity, start: Quantity, starts: Shapes, tracking: tuple[float, float]
) -> Quantity:
    assert amount.cv is not None and start.cv is not None
    mean, least, greatest = np.full((3, *amount.mean.shape), np.nan)
    found = {}
    for leaf in range(len(mean)):
        if amount.has(leaf) and start.has(leaf):
            given = amount.mean[leaf], amount.cv[leaf], start.mean[leaf], start.cv[leaf]
            found[leaf] = histories(*given, starts.ensemble(leaf), tracking)
            mean[leaf], (least[leaf], greatest[leaf]) = found[leaf][:2]
    then = _years_then(mean.shape[1])

    def draws(leaf: int) -> Values:
        per_day, own = amount.draws(leaf), found[leaf]
        total = np.empty(per_day.shape, np.float32)
        for age in _GROUPS:
            earlier = per_day[then[:, age, : age + 1], :, _GROUPS[: age + 1]].swapaxes(1, 2)
            total[:, :, age] = (own.durations[:, :, age, None, : age + 1] @ earlier)[:, :, 0]
        later = (start.draws(leaf) + HALF_YEAR) / (start.mean[leaf, ..., None] + HALF_YEAR)
        power = own.elasticity[..., None].astype(np.float32)
        return np.asarray(total / PACK * np.exp(power * np.log(later, dtype=np.float32)))

    cv, caveats = np.sqrt((least**2 + greatest**2) / 2), (*amount.caveats, *start.caveats)
    cv_range = (least, greatest) if tracking[0] < tracking[1] else None
    return Quantity(mean, remembered(draws), caveats, cv, cv_range)
