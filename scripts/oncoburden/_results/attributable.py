"""Attributable burden: fractions times burden in each draw, summed, and summarised last.

One year of all locations is in memory at a time, so that the burden is read once for all risks.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core.draws import Draws
from oncoburden._core.grid import AGES, SEXES
from oncoburden._results.intervals import mean_and_interval
from oncoburden._results.strata import REPORTED_SEXES, Strata
from oncoburden._results.summaries import METRICS, STATISTICS, Array, Places

ATTRIBUTED = ("deaths", "ylls", "ylds", "dalys")

_RATE_PER = 100_000
_BLOCK_VALUES = 150_000
_SMALLEST = 1e-30

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Combination:
    """Risks or groups that have the same fractions."""

    risks: tuple[str, ...]
    fractions: Mapping[str, Callable[[int], Draws]]
    """By cause: from a year's position to draws over leaf, sex, age and draw."""
    estimated: Flags
    """Over leaf."""


@dataclass(frozen=True)
class Reporting:
    places: Places
    strata: Strata
    population: Array
    """Over place, year, sex and age."""

    @classmethod
    def of(
        cls, aggregates: pd.DataFrame, leaves: Sequence[str], population: Array, strata: Strata
    ) -> "Reporting":
        places = Places.of(aggregates, leaves)
        return cls(places, strata, places.totals(population))

    def is_reported(self, estimated: Flags) -> Flags:
        """Over place. An aggregate needs all its locations."""
        return np.concatenate([~(self.places.members & ~estimated).any(axis=1), estimated])

    def blocks(
        self, counts: Draws, year: int, wanted: Flags
    ) -> Iterator[tuple[NDArray[np.intp], Draws]]:
        """The `wanted` places, a few at a time, with their draws for all sexes and ages."""
        members, size = self.places.members, max(1, _BLOCK_VALUES // counts[0].size)
        chosen = np.flatnonzero(wanted)
        for first in range(0, len(chosen), size):
            block = chosen[first : first + size]
            values = np.empty((len(block), *counts.shape[1:]), np.float32)
            for row, place in zip(values, block, strict=True):
                if place >= len(members):
                    row[:] = counts[place - len(members)]
                else:
                    row[:] = 0
                    for leaf in np.flatnonzero(members[place]):
                        row += counts[leaf]
            yield block, self.strata.expand(values, self.population[block, year])

    def empty(self, *last: int) -> Array:
        cells = (len(self.places.names), len(REPORTED_SEXES), len(self.strata.ages))
        return np.zeros((*cells, *last), np.float32)

    def per_person(self, year: int) -> Array:
        return 1 / self.strata.denominator(self.population[:, year])[..., None]

    def rates(self, values: Draws, year: int, estimated: Flags) -> Array:
        """Summaries of the population-weighted means of a quantity such as a SEV."""
        people = self.population[len(self.places.members) :, year, ..., None].astype(np.float32)
        summary, first = self.empty(len(STATISTICS)), _first_age(values)
        for block, sums in self.blocks(values * people, year, self.is_reported(estimated)):
            summary[block, :, first:] = mean_and_interval(sums[:, :, first:])
        return summary * self.per_person(year)


def _first_age(values: Draws) -> int:
    """The position of the youngest group with any fraction. Younger ones need no summary."""
    return next((age for age in range(len(AGES)) if values[:, :, age].any()), len(AGES))


@dataclass(frozen=True)
class Burden:
    """Of one cause, or of the causes of a sum.

    YLLs and DALYs are worked out again, so that their draws need no disk.
    """

    given: tuple[str, ...]
    """Deaths and then ylds, or the one that an observed study has."""
    whole: Callable[[int], list[Draws]]
    """From a year's position to the `given` measures, over leaf, sex, age and draw."""
    part: Callable[[str, int], list[Draws]] | None
    """The same for one cause of a sum."""
    years_lost: Array
    """By a death, over leaf, year, sex and age."""

    @property
    def measures(self) -> tuple[str, ...]:
        if "deaths" not in self.given:
            return ("ylds",)
        return ATTRIBUTED if "ylds" in self.given else ("deaths", "ylls")

    def added(self, parts: Iterator[list[Draws]], year: int) -> list[Draws]:
        """The `measures`, from the `given` ones of each part. The first part is overwritten."""
        sums = next(parts)
        for part in parts:
            for total, more in zip(sums, part, strict=True):
                total += more
        if "deaths" in self.given:
            sums.insert(1, sums[0] * self.years_lost[:, year, ..., None].astype(np.float32))
        return [*sums, sums[1] + sums[2]] if "dalys" in self.measures else sums


class _Whole:
    """One measure in one year, of which shares are taken."""

    def __init__(self, total: Draws, year: int, reporting: Reporting) -> None:
        self._year, self._reporting = year, reporting
        self._inverse = reporting.empty(total.shape[-1])
        everywhere = np.ones(len(self._inverse), dtype=bool)
        for block, sums in reporting.blocks(total, year, everywhere):
            self._inverse[block] = 1 / np.where(sums > _SMALLEST, sums, np.float32(np.inf))
        self.is_zero = ~self._inverse.any(axis=-1)

    def summaries(self, counts: Draws, wanted: Flags, cells: Array | None) -> tuple[Array, Array]:
        """Of attributable counts, and of their share of the burden.

        In a leaf's own cells the share of one cause is the fraction, whose summary is `cells`.
        """
        reporting, first = self._reporting, _first_age(counts)
        number, share = reporting.empty(len(STATISTICS)), reporting.empty(len(STATISTICS))
        aggregates, sexes, groups = len(reporting.places.members), len(SEXES), len(AGES)
        everything = [np.s_[:, first:]]
        sums_only = [np.s_[sexes:, first:], np.s_[:sexes, groups:]]
        if cells is not None:
            share[aggregates:, :sexes, :groups] = cells
        for block, sums in reporting.blocks(counts, self._year, wanted):
            for part in sums_only if cells is not None and block[0] >= aggregates else everything:
                share[block, *part] = mean_and_interval(
                    sums[:, *part] * self._inverse[block, *part]
                )
            number[block, :, first:] = mean_and_interval(sums[:, :, first:])
        share[self.is_zero] = np.nan
        return number, share


def attribute(
    burden: Burden, combinations: Sequence[Combination], reporting: Reporting
) -> Iterator[tuple[int, Combination, Array]]:
    """By year: summaries over measure, metric, place, sex, age and `STATISTICS`, NaN if undefined.

    A share of a sum is of all its causes, whether or not the risk acts on them.
    """
    is_count = np.where(reporting.strata.is_standardised, np.nan, 1)[:, None]
    for year in range(reporting.population.shape[1] if combinations else 0):
        totals = burden.added(iter([burden.whole(year)]), year)
        wholes = [_Whole(total, year, reporting) for total in totals]
        per_rate = _RATE_PER * reporting.per_person(year)
        for combination in combinations:
            wanted, cells = reporting.is_reported(combination.estimated), None
            if burden.part is None:
                (fractions,) = (in_year(year) for in_year in combination.fractions.values())
                counts = [fractions * total for total in totals]
                cells = _summary_of_cells(fractions)
            else:
                counts = burden.added(_attributed(burden.part, combination, year), year)
            summary = np.array(
                [
                    [number * is_count, number * per_rate, 100 * share]
                    for whole, part in zip(wholes, counts, strict=True)
                    for number, share in [whole.summaries(part, wanted, cells)]
                ]
            )
            if not np.isfinite(summary[:, METRICS.index("rate")]).all():
                raise ValueError("Some attributable estimates are undefined")
            summary[:, :, ~wanted] = np.nan
            yield year, combination, summary


def _attributed(
    part: Callable[[str, int], list[Draws]], combination: Combination, year: int
) -> Iterator[list[Draws]]:
    for cause, in_year in combination.fractions.items():
        fractions = in_year(year)
        yield [np.multiply(draws, fractions, out=draws) for draws in part(cause, year)]


def _summary_of_cells(fractions: Draws) -> Array:
    summary, first = np.zeros((*fractions.shape[:-1], len(STATISTICS))), _first_age(fractions)
    adults = fractions[:, :, first:]
    summary[:, :, first:] = mean_and_interval(adults) if adults.shape[-1] > 1 else adults
    return summary
