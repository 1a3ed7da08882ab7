"""Means and 95% intervals. Every sum and ratio is taken in each draw, and summarised last."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.draws import Draws, DrawSource
from oncoburden._core.grid import AGES, MEASURES
from oncoburden._core.intervals import mean_and_limits
from oncoburden._core.measures import on_grid
from oncoburden._results.strata import REPORTED_SEXES, ReportedStrata

Array = NDArray[np.float64]

METRICS = ("number", "rate", "percent")
STATISTICS = ("val", "lower", "upper")
RATE_PER = 100_000
_CACHED_VALUES = 500_000


@dataclass(frozen=True)
class PlaceSums:
    """The aggregates and then the leaves, and which leaves each is the sum of."""

    names: tuple[str, ...]
    members: NDArray[np.bool_]
    """Over aggregate and leaf."""

    @classmethod
    def of(cls, aggregates: pd.DataFrame, leaves: Sequence[str]) -> "PlaceSums":
        groups = dict(list(aggregates.groupby("aggregate", sort=False)["location"]))
        members = np.array([pd.Index(leaves).isin(group) for group in groups.values()])
        return cls((*map(str, groups), *leaves), members)

    def totals(self, by_leaf: Array) -> Array:
        return np.concatenate([np.tensordot(self.members, by_leaf, axes=1), by_leaf])

    def draws(self, of_leaf: Callable[[int], Draws]) -> Iterator[tuple[int, Draws]]:
        """Each place's position and draws, which must not be changed.

        The leaves are taken region by region, and a sum is given up once it is complete, so only a
        few places are in memory however many there are.
        """
        parts, order = self._nesting
        missing = [len(own) for own in parts]
        wholes: list[list[int]] = [[] for _ in self.names]
        for aggregate, own in enumerate(parts):
            for part in own:
                wholes[part].append(aggregate)
        sums: dict[int, Draws] = {}

        def completed(place: int, counts: Draws) -> Iterator[tuple[int, Draws]]:
            yield place, counts
            for aggregate in wholes[place]:
                if aggregate in sums:
                    sums[aggregate] += counts
                else:
                    sums[aggregate] = counts.copy()
                missing[aggregate] -= 1
                if not missing[aggregate]:
                    yield from completed(aggregate, sums.pop(aggregate))

        for leaf in order:
            yield from completed(len(parts) + leaf, of_leaf(leaf))

    @cached_property
    def _nesting(self) -> tuple[list[list[int]], list[int]]:
        """The fewest places that add up to each aggregate, and the leaves with neighbours together.

        The narrowest aggregates are listed last. One that cuts across them is a sum of leaves.
        """
        leaves = np.arange(len(self.members), len(self.names))
        widest, parts, nested = leaves.copy(), [], [leaves]
        for aggregate, inside in reversed(list(enumerate(self.members))):
            if np.isin(widest[~inside], widest[inside]).any():
                parts.append(leaves[inside].tolist())
            else:
                parts.append(np.unique(widest[inside]).tolist())
                widest[inside] = aggregate
                nested.append(inside)
        return parts[::-1], np.lexsort(nested).tolist()


def estimates_and_changes(
    files: Mapping[str, DrawSource],
    demography: xr.Dataset,
    years_lost: xr.DataArray,
    aggregates: pd.DataFrame,
    age_ranges: Sequence[str],
    year_pairs: Sequence[tuple[int, int]],
    standard: pd.Series | None = None,
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """One cause's estimates and percent changes, for each measure and metric in turn."""
    grid = next(iter(files.values())).grid
    places, strata = (
        PlaceSums.of(aggregates, grid.locations),
        ReportedStrata.of(age_ranges, standard),
    )
    deaths = demography["population"] * demography["death_rate"]
    population = places.totals(on_grid(demography["population"], grid))
    all_causes = {"deaths": deaths, "ylls": deaths * years_lost}
    per_rate = RATE_PER / np.array([strata.denominator(people) for people in population])
    is_count = np.where(strata.is_standardised, np.nan, 1)
    starts, ends = ([grid.years.index(pair[end]) for pair in year_pairs] for end in (0, 1))
    years = pd.DataFrame({"year": grid.years})
    periods = pd.DataFrame(list(year_pairs), columns=["year_start", "year_end"])

    for measure, file in files.items():
        if file.grid != grid:
            raise ValueError(f"The draws of {measure} do not cover the same cells as the others")
        levels, ratios = _levels_and_ratios(file, places, strata, population, starts, ends)
        # Denominators have no draws, so every metric is a multiple of the same summaries.
        scales = {"number": np.broadcast_to(is_count, per_rate.shape), "rate": per_rate}
        if measure in all_causes:
            totals = places.totals(on_grid(all_causes[measure], grid))
            scales["percent"] = 100 * is_count / np.array([strata.denominator(t) for t in totals])
        for metric, scale in scales.items():
            level = levels * scale[..., None]
            change = 100 * (ratios * (scale[:, ends] / scale[:, starts])[..., None] - 1)
            yield (
                _table(level, measure, metric, places, years, strata),
                _table(change, measure, metric, places, periods, strata),
            )


def age_ratios(
    files: Mapping[str, DrawSource],
    demography: xr.Dataset,
    aggregates: pd.DataFrame,
    pairs: Sequence[tuple[str, str]],
    standard: pd.Series,
) -> pd.DataFrame:
    """One range's standardised rate over another's, where that is above 0 in every draw."""
    grid = next(iter(files.values())).grid
    places = PlaceSums.of(aggregates, grid.locations)
    strata = ReportedStrata.of(
        list(dict.fromkeys(label for pair in pairs for label in pair)), standard
    )
    population = places.totals(on_grid(demography["population"], grid))
    above, below = (
        [strata.ages.index(f"{label} age-standardised") for label in labels]
        for labels in zip(*pairs, strict=True)
    )
    years, tables = pd.DataFrame({"year": grid.years}), []
    for measure, file in files.items():
        cells = (len(places.names), len(years), len(REPORTED_SEXES), len(pairs))
        ratios = np.empty((*cells, len(STATISTICS)))
        for place, counts in _by_place(file, places):
            rates = strata.expand(counts, population[place]).astype(float)
            base = rates[:, :, below]
            ratios[place] = mean_and_limits(
                rates[:, :, above] / np.where(base > 0, base, np.nan), reorder=True
            )
        for number, (age, reference) in enumerate(pairs):
            table = _table(ratios[..., [number], :], measure, "rate", places, years, strata)
            table.insert(table.columns.tolist().index("val"), "reference_age", reference)
            tables.append(table.drop(columns="metric").assign(age=age))
    return pd.concat(tables, ignore_index=True)


def _by_place(file: DrawSource, places: PlaceSums) -> Iterator[tuple[int, Draws]]:
    return places.draws(lambda leaf: file[leaf : leaf + 1][0])


def _levels_and_ratios(
    file: DrawSource,
    places: PlaceSums,
    strata: ReportedStrata,
    population: Array,
    starts: list[int],
    ends: list[int],
) -> tuple[Array, Array]:
    """Over place, year or pair of years, sex, age and `STATISTICS`.

    A ratio is NaN if it starts from 0 in any draw.
    """
    cells = (len(REPORTED_SEXES), len(strata.ages), len(STATISTICS))
    years = len(file.grid.years)
    levels = np.zeros((len(places.names), years, *cells))
    ratios = np.empty((len(places.names), len(starts), *cells))
    at_once = max(1, _CACHED_VALUES // (cells[0] * cells[1] * file.grid.draws))
    for place, counts in _by_place(file, places):
        start, end = (strata.expand(counts[own], population[place, own]) for own in (starts, ends))
        ratios[place] = mean_and_limits(
            end / np.where(start > 0, start.astype(float), np.nan), reorder=True
        )
        first_age = next((age for age in range(len(AGES)) if counts[:, :, age].any()), len(AGES))
        for first in range(0, years, at_once):
            some = slice(first, first + at_once)
            values = strata.expand(counts[some], population[place, some])
            levels[place, some, :, first_age:] = mean_and_limits(
                values[:, :, first_age:], reorder=True
            )
    if not np.isfinite(levels).all():
        raise ValueError("Some estimates are undefined")
    return levels, ratios


def _table(
    summary: Array,
    measure: str,
    metric: str,
    places: PlaceSums,
    times: pd.DataFrame,
    strata: ReportedStrata,
) -> pd.DataFrame:
    """The cells of `summary` that are defined, one to a row."""
    is_defined = ~np.isnan(summary[..., 0])
    place, time, sex, age = np.nonzero(is_defined)

    def labelled(codes: NDArray[np.intp], labels: Sequence[str]) -> "pd.Categorical[str]":
        return pd.Categorical.from_codes(codes, pd.Index(labels))

    return pd.DataFrame(
        {
            "measure": labelled(np.full_like(place, MEASURES.index(measure)), MEASURES),
            "metric": labelled(np.full_like(place, METRICS.index(metric)), METRICS),
            "location": labelled(place, places.names),
            **{str(name): times[name].to_numpy(np.int16)[time] for name in times},
            "sex": labelled(sex, REPORTED_SEXES),
            "age": labelled(age, strata.ages),
            **{name: summary[..., k][is_defined] for k, name in enumerate(STATISTICS)},
        },
        copy=False,
    )
