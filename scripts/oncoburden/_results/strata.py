"""The sexes and ages that are reported, and the sums that give them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_LABELS, AGES, OPEN_END, SEXES, age_range
from oncoburden._reference.standards import published_standard

REPORTED_SEXES = (*SEXES, "both")


@dataclass(frozen=True)
class ReportedStrata:
    """The reported ages: the groups, then the `spans` summed, then the spans standardised."""

    ages: tuple[str, ...]
    spans: NDArray[np.bool_]
    """Over span and age group. The first span is all ages."""
    standards: NDArray[np.float64]
    """Over span and age group: the weight, within the span, of the standard's group around it."""
    pooled: NDArray[np.bool_]
    """Over two age groups: whether they lie in one group of the standard."""

    @classmethod
    def of(cls, age_ranges: Sequence[str], standard: pd.Series | None = None) -> "ReportedStrata":
        """`standard` has shares by the first year of each of its groups, and is GBD's if None."""
        standard = published_standard("gbd") if standard is None else standard
        for label in age_ranges:
            if inside := set(age_range(label)) - {*standard.index, OPEN_END}:
                raise InputError(
                    f'results.age_ranges: "{label}" divides a group of the standard population at '
                    f"age {min(inside)}. Change the range, or choose a finer standard."
                )
        group = np.searchsorted(standard.index, AGES, side="right") - 1
        limits = map(age_range, ("0+", *age_ranges))
        spans = np.array([[start <= age < end for age in AGES] for start, end in limits])
        weights = spans * standard.to_numpy()[group]
        standardised = ("age-standardised", *(f"{span} age-standardised" for span in age_ranges))
        ages = (*AGE_LABELS, "all", *age_ranges, *standardised)
        total = weights[:, np.isin(AGES, standard.index)].sum(axis=1, keepdims=True)
        return cls(ages, spans, weights / total, group[:, None] == group)

    @property
    def is_standardised(self) -> NDArray[np.bool_]:
        return np.arange(len(self.ages)) >= len(AGES) + len(self.spans)

    def expand(self, counts: NDArray[np.floating], population: NDArray[np.floating]) -> np.ndarray:
        """From counts over (year, sex, age, draw) to all reported sexes and ages.

        The standardised ages hold rates per person, and all others counts.
        """
        years, _, groups, draws = counts.shape
        values = np.empty((years, len(REPORTED_SEXES), len(self.ages), draws), counts.dtype)
        values[:, :-1, :groups] = counts
        counts.sum(axis=1, out=values[:, -1, :groups])
        people = np.concatenate([population, population.sum(axis=1, keepdims=True)], axis=1)
        standardising = self.standards / (people @ self.pooled)[:, :, None, :]
        summing = np.broadcast_to(self.spans, standardising.shape)
        weights = np.concatenate([summing, standardising], axis=2).astype(counts.dtype)
        values[:, :, groups:] = weights @ values[:, :, :groups]
        return values

    def denominator(self, counts: NDArray[np.floating]) -> NDArray[np.float64]:
        """Population or all-cause counts over (year, sex, age), for all reported sexes and ages.

        It is 1 for the standardised ages, which are rates already.
        """
        totals = self.expand(counts[..., None].astype(float), np.ones(counts.shape))[..., 0]
        return np.where(self.is_standardised, 1.0, totals)
