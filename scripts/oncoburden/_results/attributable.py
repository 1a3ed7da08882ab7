"""Attributable burden: fractions times burden in each draw, summed, and summarised last.

One year of a run of locations is in memory at a time, and is read once for all risks.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core.draws import Draws
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.intervals import mean_and_limits
from oncoburden._core.measures import disability_adjusted_life_years, years_of_life_lost
from oncoburden._results.strata import REPORTED_SEXES, ReportedStrata
from oncoburden._results.summaries import METRICS, RATE_PER, STATISTICS, Array, PlaceSums

ATTRIBUTED = ("deaths", "ylls", "ylds", "dalys")

_BLOCK_VALUES = 150_000
_RUN_DRAWS = 250_000
"""Locations times draws, which makes 40 MB for each array of one year."""
_MOST_SUMMED_VALUES = 200_000_000
"""In the aggregates' running sums. Beyond it, the combinations take turns."""
_SMALLEST = 1e-30

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Combination:
    """Risks or groups that have the same fractions."""

    risks: tuple[str, ...]
    fractions: Mapping[str, Callable[[int, slice], Draws]]
    """By cause: from a year's position and some leaves to draws over leaf, sex, age and draw."""
    estimated: Flags
    """Over leaf."""


@dataclass(frozen=True)
class Reporting:
    places: PlaceSums
    strata: ReportedStrata
    population: Array
    """Over place, year, sex and age."""

    @classmethod
    def of(
        cls,
        aggregates: pd.DataFrame,
        leaves: Sequence[str],
        population: Array,
        strata: ReportedStrata,
    ) -> "Reporting":
        places = PlaceSums.of(aggregates, leaves)
        return cls(places, strata, places.totals(population))

    def is_reported(self, estimated: Flags) -> Flags:
        """Over place. An aggregate needs all its locations."""
        return np.concatenate([~(self.places.members & ~estimated).any(axis=1), estimated])

    def runs(self, draws: int) -> Iterator[tuple[slice, slice]]:
        """Some leaves at a time: their positions among the leaves, and among the places."""
        (aggregates, leaves), size = self.places.members.shape, max(1, _RUN_DRAWS // draws)
        for start in range(0, leaves, size):
            stop = min(start + size, leaves)
            yield slice(start, stop), slice(aggregates + start, aggregates + stop)

    @property
    def aggregates(self) -> slice:
        """Their positions among the places."""
        return slice(0, len(self.places.members))

    def no_sums(self, draws: int, *first: int) -> Draws:
        shape = (*first, len(self.places.members), len(SEXES), len(AGES), draws)
        return np.zeros(shape, np.float32)

    def add(self, sums: Draws, counts: Draws, leaves: slice) -> None:
        for aggregate, leaf in zip(*np.nonzero(self.places.members[:, leaves]), strict=True):
            sums[aggregate] += counts[leaf]

    def blocks(self, counts: Draws, year: int, places: slice) -> Iterator[tuple[slice, Draws]]:
        """The `counts` of `places`, a few at a time, for all reported sexes and ages."""
        people, size = self.population[places, year], max(1, _BLOCK_VALUES // counts[0].size)
        for first in range(0, len(counts), size):
            block = slice(first, first + size)
            yield block, self.strata.expand(counts[block], people[block])

    def empty(self, *first: int, last: int = len(STATISTICS)) -> Array:
        return np.zeros((*first, len(REPORTED_SEXES), len(self.strata.ages), last), np.float32)

    def per_person(self, year: int) -> Array:
        return 1 / self.strata.denominator(self.population[:, year])[..., None]

    def rates(self, values: Callable[[int, slice], Draws], year: int, draws: int) -> Array:
        """Summaries of the population-weighted means of a quantity such as a SEV."""
        summary, sums = self.empty(len(self.places.names)), self.no_sums(draws)

        def summarise(counts: Draws, places: slice) -> None:
            first = _first_age(counts)
            for block, cells in self.blocks(counts, year, places):
                summary[places][block, :, first:] = mean_and_limits(
                    cells[:, :, first:], reorder=True
                )

        for leaves, places in self.runs(draws):
            counts = values(year, leaves) * self.population[places, year, ..., None].astype("f4")
            counts = np.broadcast_to(counts, (*counts.shape[:-1], draws))
            self.add(sums, counts, leaves)
            summarise(counts, places)
        summarise(sums, self.aggregates)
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
    whole: Callable[[int, slice], list[Draws]]
    """From a year's position and some leaves to the `given` measures over leaf, sex, age, draw."""
    part: Callable[[str, int, slice], list[Draws]] | None
    """The same for one cause of a sum."""
    years_lost: Array
    """By a death, over leaf, year, sex and age."""
    draws: int

    @property
    def measures(self) -> tuple[str, ...]:
        if "deaths" not in self.given:
            return ("ylds",)
        return ATTRIBUTED if "ylds" in self.given else ("deaths", "ylls")

    def added(self, parts: Iterator[list[Draws]], year: int, leaves: slice) -> list[Draws]:
        """The `measures`, from the `given` ones of each part. The first part is overwritten."""
        sums = next(parts)
        for part in parts:
            for total, more in zip(sums, part, strict=True):
                total += more
        if "deaths" in self.given:
            sums.insert(1, years_of_life_lost(sums[0], self.years_lost[leaves, year]))
        if "dalys" in self.measures:
            sums.append(disability_adjusted_life_years(ylls=sums[1], ylds=sums[2]))
        return sums


class _Whole:
    """One measure in one year and some places, of which shares are taken."""

    def __init__(self, total: Draws, year: int, places: slice, reporting: Reporting) -> None:
        self._blocks = partial(reporting.blocks, year=year, places=places)
        self._empty = partial(reporting.empty, 2, len(total))
        self._inverse = reporting.empty(len(total), last=total.shape[-1])
        for block, sums in self._blocks(total):
            self._inverse[block] = 1 / np.where(sums > _SMALLEST, sums, np.float32(np.inf))
        self._is_zero = ~self._inverse.any(axis=-1)

    def summaries(self, counts: Draws, cells: Array | None = None) -> Array:
        """Of attributable counts, and of their share of the burden.

        In a leaf's own cells the share of one cause is the fraction, whose summary is `cells`.
        """
        first, sexes, groups = _first_age(counts), len(SEXES), len(AGES)
        number, share = both = self._empty()
        parts: list[tuple[slice, slice]] = [np.s_[:, first:]]
        if cells is not None:
            share[:, :sexes, :groups] = cells
            parts = [np.s_[sexes:, first:], np.s_[:sexes, groups:]]
        for block, sums in self._blocks(counts):
            for part in parts:
                shares = sums[:, *part] * self._inverse[block, *part]
                share[block, *part] = mean_and_limits(shares, reorder=True)
            number[block, :, first:] = mean_and_limits(sums[:, :, first:], reorder=True)
        share[self._is_zero] = np.nan
        return both


def attribute(
    burden: Burden, combinations: Sequence[Combination], reporting: Reporting
) -> Iterator[tuple[int, Combination, Array]]:
    """By year: summaries over measure, metric, place, sex, age and `STATISTICS`, NaN if undefined.

    A share of a sum is of all its causes, whether or not the risk acts on them.
    """
    is_count = np.where(reporting.strata.is_standardised, np.nan, 1)[:, None]
    summed_values = reporting.no_sums(1, len(burden.measures)).size * burden.draws
    at_once = max(1, _MOST_SUMMED_VALUES // summed_values)
    turns = [combinations[first:][:at_once] for first in range(0, len(combinations), at_once)]
    for year, turn in product(range(reporting.population.shape[1]), turns):
        per_rate = RATE_PER * reporting.per_person(year)
        for combination, own in zip(turn, _summaries(burden, turn, year, reporting), strict=True):
            summary = np.array([[n * is_count, n * per_rate, 100 * share] for n, share in own])
            if not np.isfinite(summary[:, METRICS.index("rate")]).all():
                raise ValueError("Some attributable estimates are undefined")
            summary[:, :, ~reporting.is_reported(combination.estimated)] = np.nan
            yield year, combination, summary


def _summaries(
    burden: Burden, combinations: Sequence[Combination], year: int, reporting: Reporting
) -> Array:
    """Over combination, measure, number and share, place, sex, age and `STATISTICS`."""
    measures, aggregates = len(burden.measures), reporting.aggregates
    found = reporting.empty(len(combinations), measures, 2, len(reporting.places.names))
    whole_sums, *sums = reporting.no_sums(burden.draws, 1 + len(combinations), measures)
    for leaves, places in reporting.runs(burden.draws):
        totals = burden.added(iter([burden.whole(year, leaves)]), year, leaves)
        wholes = [_Whole(total, year, places, reporting) for total in totals]
        for measure, total in enumerate(totals):
            reporting.add(whole_sums[measure], total, leaves)
        for number, combination in enumerate(combinations):
            if not combination.estimated[leaves].any():
                continue
            cells = None
            if burden.part is None:
                (fractions,) = (own(year, leaves) for own in combination.fractions.values())
                counts, cells = [fractions * each for each in totals], _summary_of_cells(fractions)
            else:
                parts = _attributed(burden.part, combination, year, leaves)
                counts = burden.added(parts, year, leaves)
            for measure, own in enumerate(counts):
                reporting.add(sums[number][measure], own, leaves)
                found[number, measure, :, places] = wholes[measure].summaries(own, cells)
    for measure, total in enumerate(whole_sums):
        whole = _Whole(total, year, aggregates, reporting)
        for number, own in enumerate(sums):
            found[number, measure, :, aggregates] = whole.summaries(own[measure])
    return found


def _attributed(
    part: Callable[[str, int, slice], list[Draws]],
    combination: Combination,
    year: int,
    leaves: slice,
) -> Iterator[list[Draws]]:
    for cause, in_year in combination.fractions.items():
        fractions = in_year(year, leaves)
        yield [np.multiply(draws, fractions, out=draws) for draws in part(cause, year, leaves)]


def _summary_of_cells(fractions: Draws) -> Array:
    summary, first = np.zeros((*fractions.shape[:-1], len(STATISTICS))), _first_age(fractions)
    summary[:, :, first:] = mean_and_limits(fractions[:, :, first:], reorder=True)
    return summary
