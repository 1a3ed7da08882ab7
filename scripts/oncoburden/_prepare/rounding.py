"""Rounded or perturbed tables, whose totals differ from their parts by chance."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Values = NDArray[np.float64]

# All the thresholds are ours.
PERTURBATION = 5
"""A perturbation is allowed as much room as rounding to this base."""
_LEAST_BASE, _LEAST_COUNTS = 3, 10
_LEAST_SHORTFALLS, _LEAST_SHORT_SHARE = 3, 0.02
_LEAST_SMALL_SHARE = 0.75
_SURPLUSES_PER_SHORTFALL = 0.25
_BLANK_STEPS = 10


def noise(base: int, terms: Values | int) -> Values:
    """How far rounding can set a total apart from the sum of `terms` parts.

    Each figure's error has an SD of at most half the base, and this is four SDs of their sum.
    """
    return np.asarray(2 * base * np.sqrt(terms + 1))


def common_base(counts: pd.Series) -> int:
    """The number from 3 up of which all whole counts are multiples, or 0 if they show none."""
    whole = counts[counts.between(1, 2**53) & (counts % 1 == 0)].to_numpy(dtype=np.int64)
    base = int(np.gcd.reduce(whole)) if len(whole) >= _LEAST_COUNTS else 0
    return base if base >= _LEAST_BASE else 0


def is_noisy(base: int, differences: pd.DataFrame, compared: int) -> bool:
    """Whether rounding to `base`, or a perturbation if that is 0, explains the `differences`.

    In an exact table no total is below its parts. Noise puts many a little below, and others a
    little above, whereas a row that is no true total is far off or always on one side.
    """
    gap = differences["total"] - differences["parts"]
    is_small = gap.abs() <= noise(base or PERTURBATION, differences["terms"].to_numpy())
    shortfalls = ((gap < 0) & (is_small | (differences["total"] > 0))).sum()
    if not is_small.any() or (is_small & (gap < 0)).sum() < _LEAST_SMALL_SHARE * shortfalls:
        return False
    return bool(base) or bool(
        shortfalls >= max(_LEAST_SHORTFALLS, _LEAST_SHORT_SHARE * compared)
        and (is_small & (gap > 0)).sum() >= _SURPLUSES_PER_SHORTFALL * shortfalls
    )


def without_blank_totals(cells: pd.DataFrame, base: int) -> pd.DataFrame:
    """Leave out a code's rows for both sexes if they are all 0 and the sexes have many counts."""
    is_joint = cells["sex"] == "both"
    joint, apart = (
        cells["count"].where(rows).groupby(cells["code"], observed=True).transform("sum")
        for rows in (is_joint, ~is_joint)
    )
    return cells[~(is_joint & (joint == 0) & (apart > _BLANK_STEPS * base))]


def offset_shortfalls(pieces: pd.DataFrame, pool: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Set negative remainders against the positive ones of their `pool`, the small ones first.

    Raising them to zero alone would turn noise into counts. Returns the pieces' counts, and each
    negative remainder's part of what its pool could not make up for.
    """
    count, short = pieces["count"].clip(lower=0), (-pieces["count"]).clip(lower=0).fillna(0)
    is_remainder = pieces["noise"].notna()
    for gives in (is_remainder & (count <= pieces["noise"] / 2), is_remainder):
        owed, held = (v.groupby(pool).transform("sum") for v in (short, count.where(gives, 0)))
        paid = np.minimum(owed, held)
        count = count.mask(gives & (held > 0), count * (1 - paid / held))
        short = short.mask(owed > 0, short * (1 - paid / owed))
    return count, short


def give_to_parts(pieces: pd.DataFrame, change: pd.Series, pool: pd.Series) -> pd.Series:
    """The pieces' counts, with each remainder's `change` spread over the other parts of its total.

    `change` is negative to take from them. Parts that are all 0 gain as their `pool` is made up,
    and failing that the gain stays in the remainder.
    """
    count, group = pieces["count"].copy(), pieces["group"]
    usual = count.groupby(pool).transform("sum").where(count.notna())
    kind, members = pd.factorize(pieces["members"])
    totals = pd.factorize(pieces["within"].where(change != 0))
    for position, total in enumerate(totals[1]):
        is_own = totals[0] == position
        is_part = np.array([not each & ~total for each in members])[kind] & ~is_own
        has_parts = count.where(is_part, 0).groupby(group).transform("sum") > 0
        weight = count.where(has_parts, usual).where(is_part, 0)
        held = weight.groupby(group).transform("sum")
        given = change.where(is_own, 0).groupby(group).transform("sum")
        count = count.mask(held > 0, (count + given * weight / held).clip(lower=0))
        count = count.mask(is_own & (held <= 0), count + change.clip(lower=0))
    return count
