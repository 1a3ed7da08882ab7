"""Finished estimates of an exposure on the study's grid, and draws of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri, owens_t

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.intervals import INTERVAL_WIDTH
from oncoburden._core.risk_inputs import NO_YEAR
from oncoburden._risk.context import RiskContext
from oncoburden._risk.fractions import RiskWriter

Array = NDArray[np.float64]

_QUANTITIES = ["value", "se", "sd"]
_BISECTIONS = 24


@dataclass(frozen=True)
class Exposure:
    """Arrays over the grid's locations, year, sex and the ages from `first_age`.

    The last three axes have length 1 where nothing varies. A location without data is NaN.
    """

    mean: Array
    se: Array
    sd: Array
    """Between people; NaN if not given."""
    first_age: int
    is_proportion: bool
    streams: Sequence[tuple[str, ...]]
    """Names of each location's random stream. Those that borrow one estimate share its error."""
    sexes: Sequence[str] = SEXES
    """The other sex is 0, because the risk does not act on it. That is no estimate to publish."""

    def has(self, leaf: int) -> bool:
        return not np.isnan(self.mean[leaf]).any()

    def is_uncertain(self, leaf: int) -> bool:
        return bool(self.se[leaf].any())

    def at(self, leaf: int | slice, deviates: Array) -> Array:
        """The values at standard normal deviates, on a new last axis.

        They are log-normal or, for a proportion, probit-normal, with the given mean and error.
        """
        mean, spread = self.mean[leaf][..., None], self._spread[leaf][..., None]
        if self.is_proportion:
            return np.asarray(ndtr(ndtri(mean) * np.sqrt(1 + spread**2) + spread * deviates))
        return mean * np.exp(spread * deviates - spread**2 / 2)

    def deviates(self, leaf: int, context: RiskContext) -> Array:
        """One for each draw, shared by the location's years, sexes and ages; one 0 if certain."""
        return context.normals(*self.streams[leaf]) if self.is_uncertain(leaf) else np.zeros(1)

    def draws(self, leaf: int, context: RiskContext) -> Array:
        """Over year, sex, age and draw, always with every draw."""
        values = self.at(leaf, self.deviates(leaf, context))
        return np.broadcast_to(values, (*values.shape[:-1], context.draws))

    def publish(self, out: RiskWriter, quantity: str, unit: str) -> None:
        limits = self.at(slice(None), np.array([-0.5, 0.5]) * INTERVAL_WIDTH)
        limits[self.se == 0] = np.nan
        mean = self.mean
        if len(self.sexes) < len(SEXES):
            mean = np.where(np.isin(SEXES, self.sexes)[:, None], mean, np.nan)
        out.exposure(quantity, unit, self.first_age, mean, limits[..., 0], limits[..., 1])

    @cached_property
    def _spread(self) -> Array:
        """The standard deviation on the log or probit scale."""
        spread = np.zeros(self.mean.shape)
        varies = (self.se > 0) & (self.mean > 0) & ~(self.is_proportion & (self.mean >= 1))
        mean, variance = self.mean[varies], self.se[varies] ** 2
        if not self.is_proportion:
            spread[varies] = np.sqrt(np.log1p(variance / mean**2))
            return spread
        # The variance is m(1 − m) − 2 T(Φ⁻¹(m), a), with Owen's T and a = 1/√(1 + 2σ²).
        height, wanted = ndtri(mean), (mean * (1 - mean) - variance) / 2
        slope = bisect(lambda a: owens_t(height, a) - wanted, 0.1, np.ones(len(mean)))
        spread[varies] = np.sqrt((slope**-2 - 1) / 2)
        return spread


def bisect(rising: Callable[[Array], Array], low: Array | float, high: Array) -> Array:
    """The root of each element between its bounds, or the nearer bound if it has none."""
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        is_above = rising(middle) > 0
        low, high = np.where(is_above, low, middle), np.where(is_above, middle, high)
    return (low + high) / 2


def load_exposure(
    context: RiskContext,
    name: str,
    out: RiskWriter,
    first_age: int,
    is_proportion: bool,
    years: Sequence[int] | None = None,
    sexes: Sequence[str] = SEXES,
) -> Exposure:
    """The one exposure of the source `name`, which is 0 for a sex that is not in `sexes`.

    Whatever had to be filled in becomes a caveat on `out`.
    """
    found = load_categories(context, name, out, first_age, is_proportion, years, sexes)
    if len(found) > 1:
        raise InputError(
            f"sources.{name}: has the categories {', '.join(found)}, where one exposure is needed. "
            "Pick one with the source's `rows`."
        )
    return next(iter(found.values()))


def load_amount(
    context: RiskContext,
    setting: str | float,
    out: RiskWriter,
    first_age: int,
    key: str | None = None,
) -> Exposure:
    """For the setting `key`, which is the name of a source or one number for all."""
    if isinstance(setting, str):
        return load_exposure(context, setting, out, first_age, is_proportion=False)
    if key:
        out.add_caveat(
            "stand-in", f"One {key}, {setting:g}, stands in for every place, year and sex."
        )
    mean = np.full((len(context.grid.locations), 1, 1, 1), setting, dtype=float)
    return Exposure(mean, np.zeros_like(mean), mean * np.nan, first_age, False, ())


def load_categories(
    context: RiskContext,
    name: str,
    out: RiskWriter,
    first_age: int,
    is_proportion: bool = True,
    years: Sequence[int] | None = None,
    sexes: Sequence[str] = SEXES,
) -> dict[str, Exposure]:
    """The exposures of the source `name` by category in lower case, or by "" if it has none."""
    source, leaves = context.sources[name], context.locations.is_leaf
    table = context.table(name)
    if is_proportion:
        _check_proportions(table)
    out.add_source_caveats(name)
    out.notify(table.attrs["outside"] and f"{name}: {table.attrs['outside']}")
    if table["se"].isna().any():
        out.notify(f"{name}: values without a standard error or interval are taken as exact.")

    def note_filled(how: str, where: NDArray[np.bool_]) -> None:
        if where[leaves].any():
            out.add_caveat(
                "derived", f"{name}: {how}.", locations=context.locations.codes[where & leaves]
            )

    found = {}
    for category, cells in table.fillna({"se": 0}).groupby("category"):
        values = _on_grid(
            cells, context, np.array(years or context.years), first_age, sexes, note_filled
        )
        origins = _borrow(values, context, source.fill == "region", note_filled)
        mean, se, sd = np.moveaxis(compact(values[leaves], axes=(1, 2, 3)), -1, 0)
        streams = [("exposure", name, str(category), origin) for origin in origins[leaves]]
        found[str(category)] = Exposure(mean, se, sd, first_age, is_proportion, streams, sexes)
    return found


def _check_proportions(table: pd.DataFrame) -> None:
    """Stop at the first row of the user's file whose value cannot be a proportion."""
    above = table[table["value"] > 1]
    if len(above):
        first = above.sort_values("row").iloc[0]
        raise InputError(
            f"{table.attrs['file']}, row {first['row']}: the value gives a proportion above 1 "
            f"({first['value']:.12g}). For percentages, set `scale: 0.01`."
        )


def anywhere(flags: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Over location: whether any of its years, sexes and ages is flagged."""
    return np.asarray(flags.any(axis=(1, 2, 3)))


def compact(values: Array, axes: Sequence[int]) -> Array:
    """With length 1 along each of `axes` on which nothing varies."""
    for axis in axes:
        first = values.take([0], axis)
        if np.array_equal(values, np.broadcast_to(first, values.shape), equal_nan=True):
            values = first
    return values


def _on_grid(
    cells: pd.DataFrame,
    context: RiskContext,
    years: NDArray[np.int64],
    first_age: int,
    sexes: Sequence[str],
    note_filled: Callable[[str, NDArray[np.bool_]], None],
) -> Array:
    """Over all locations, year, sex, age and `_QUANTITIES`."""
    codes, known = context.locations.codes, np.unique(cells["year"])
    values = np.full((len(codes), len(known), len(SEXES), len(AGES), len(_QUANTITIES)), np.nan)
    place, year = codes.get_indexer(pd.Index(cells["location"])), known.searchsorted(cells["year"])
    values[place, year, cells["sex"], cells["age"]] = cells[_QUANTITIES]
    is_wanted, youngest = np.isin(SEXES, sexes), AGES.index(first_age)

    values, is_held = _interpolate(values, 1, known, years)
    if known[0] != NO_YEAR:
        is_used = anywhere(is_held[:, :, is_wanted, youngest:])
        note_filled(
            "years before the first or after the last with data take that year's value", is_used
        )
    is_absent = anywhere(np.isnan(values[..., 0][:, :, is_wanted, youngest:]))
    values, _ = _interpolate(values, 3, np.array(AGES), np.array(AGES[youngest:]))
    values[:, :, ~is_wanted] = 0
    is_complete = ~anywhere(np.isnan(values[..., 0]))
    note_filled("age groups without data take the values of the nearest", is_absent & is_complete)
    values[~is_complete] = np.nan
    return values


def _interpolate(
    values: Array, axis: int, known: NDArray[np.number], wanted: NDArray[np.number]
) -> tuple[Array, NDArray[np.bool_]]:
    """Linearly over the gaps in each series, and flat beyond its ends; and where it is flat."""
    series = np.moveaxis(values, axis, 0)
    positions = np.arange(len(known)).reshape(-1, 1, 1, 1)
    has = ~np.isnan(series[..., 0])
    edge = np.ones((1, *has.shape[1:]), dtype=int)
    last = np.maximum.accumulate(np.concatenate([-edge, np.where(has, positions, -1)]))
    coming = np.concatenate([np.where(has, positions, len(known)), edge * len(known)])
    coming = np.minimum.accumulate(coming[::-1])[::-1]
    before, after = last[known.searchsorted(wanted, "right")], coming[known.searchsorted(wanted)]
    is_held = (before < 0) != (after == len(known))
    before = np.where(before < 0, after, before).clip(max=len(known) - 1)
    after = np.where(after == len(known), before, after)
    span = np.where(after > before, known[after] - known[before], np.inf)
    share = ((wanted.reshape(-1, 1, 1, 1) - known[before]) / span)[..., None]
    start, end = (np.take_along_axis(series, at[..., None], 0) for at in (before, after))
    return np.moveaxis(start + share * (end - start), 0, axis), np.moveaxis(is_held, 0, axis)


def _borrow(
    values: Array,
    context: RiskContext,
    from_region: bool,
    note_filled: Callable[[str, NDArray[np.bool_]], None],
) -> NDArray[np.object_]:
    """Fill locations without data in place, and say whose estimate each location now has."""
    places = context.locations.table.assign(world="world")
    origins = places["location"].to_numpy(dtype=object, copy=True)
    is_donor = ~np.isnan(values[:, 0, 0, 0, 0]) & context.locations.is_country
    levels = {"country": "their country's value"}
    if from_region:
        levels |= {
            level: f"the median of their {level.replace('_', '-')}'s countries"
            for level in ("region", "super_region")
        } | {"world": "the median of all countries"}
    for level, how in levels.items():
        groups, was_absent = places[level].to_numpy(), np.isnan(values[:, 0, 0, 0, 0])
        for group in set(groups[was_absent]) & set(groups[is_donor]):
            takers = was_absent & (groups == group)
            values[takers] = np.median(values[is_donor & (groups == group)], axis=0)
            origins[takers] = group
        note_filled(
            f"locations without data take {how}", was_absent & ~np.isnan(values[:, 0, 0, 0, 0])
        )
    return origins
