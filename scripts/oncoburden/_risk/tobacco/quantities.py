"""A quantity of exposure in every cell, alike whether it was modelled, given or derived."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.grid import AGE_WIDTH, AGES, DIMS, SEXES
from oncoburden._core.intervals import mean_and_limits
from oncoburden._core.seeds import generator
from oncoburden._fractions.caveats import Caveat
from oncoburden._risk.context import RiskContext
from oncoburden._risk.exposures import Exposure
from oncoburden._risk.fractions import RiskWriter
from oncoburden._risk.surveys.borrowing import correlation, following, standard_scores
from oncoburden._risk.surveys.model import IndicatorModel, survey_frame
from oncoburden._stats.joint_process import MIN_COUNTRIES
from oncoburden._stats.kernels import Floats
from oncoburden._stats.observations import Frame

FIRST_AGE = 10
FIRST_ADULT_AGE = 15
FIRST_ATTRIBUTED_AGE = 30
TOBACCO_AGES = np.array(AGES[AGES.index(FIRST_AGE) :])
MID_AGES = TOBACCO_AGES + AGE_WIDTH / 2

_BELOW_ONE = 1 - 1e-6

Values = NDArray[np.float32]


@dataclass(frozen=True)
class Quantity:
    mean: Floats
    """Over the grid's locations, the layout's years, sex and `TOBACCO_AGES`. NaN without data."""
    draws: Callable[[int], Values]
    """A location's, over year, sex, age and draw. There is one draw if nothing is uncertain."""
    caveats: tuple[Caveat, ...] = ()
    """They reach only the results that rest on this quantity."""
    cv: Floats | None = None
    """Between people, in the shape of `mean`."""
    cv_range: tuple[Floats, Floats] | None = None
    """The least and greatest that `cv` may be, if it is unsure."""
    model: IndicatorModel | None = None
    """If it comes straight from one."""

    def has(self, leaf: int) -> bool:
        return not np.isnan(self.mean[leaf]).any()


def remembered(draws: Callable[[int], Values]) -> Callable[[int], Values]:
    """Several quantities and causes ask for the same location in turn."""
    return lru_cache(maxsize=1)(draws)


@contextmanager
def held_caveats(out: RiskWriter) -> Iterator[list[Caveat]]:
    """Keep the caveats made in the block off `out`, until the causes they concern are known."""
    before = len(out.caveats)
    caveats: list[Caveat] = []
    yield caveats
    caveats += out.caveats[before:]
    del out.caveats[before:]


def add_caveats_for_causes(out: RiskWriter, causes_by_caveat: dict[Caveat, list[str]]) -> None:
    out.caveats += [
        replace(caveat, causes=tuple(causes)) for caveat, causes in causes_by_caveat.items()
    ]


@dataclass(frozen=True)
class TobaccoGrid:
    """The cells of exposure. They start `lag` years before the estimates, or with the models."""

    context: RiskContext
    lag: int = 0

    @cached_property
    def frame(self) -> Frame:
        return survey_frame(self.population, FIRST_AGE)

    @property
    def population(self) -> xr.DataArray:
        return self.context.demography["population"].transpose(*DIMS)

    @cached_property
    def years(self) -> NDArray[np.int64]:
        first = min(self.frame.years[0], self.context.years[0] - self.lag)
        return np.arange(first, self.context.years[-1] + 1)

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.frame.leaves), len(self.years), len(SEXES), len(TOBACCO_AGES)

    @cached_property
    def people(self) -> Floats:
        return self.on_leaves(self.population.to_numpy()[..., -len(TOBACCO_AGES) :])

    def estimated(self, lag: int = 0) -> tuple[slice, slice, slice]:
        """Over year, sex and age: where the attributed cohorts were `lag` years earlier."""
        year, age = len(self.years) - lag, len(TOBACCO_AGES) - lag // AGE_WIDTH
        ages = len(AGES) - AGES.index(FIRST_ATTRIBUTED_AGE)
        return slice(year - len(self.context.years), year), slice(None), slice(age - ages, age)

    def on_leaves(self, values: Floats) -> Floats:
        """From the models' locations and years. Earlier years repeat the first."""
        return values[self.frame.leaves][:, self._model_year]

    def on_frame(self, values: Floats) -> Floats:
        """To the models' locations and years. A country is the mean of its units, a gap of all."""
        years, country = slice(-len(self.frame.years), None), self.frame.locations.ancestry()[:, 2]
        own = np.where(np.isnan(values), np.nanmean(values, axis=0), values)[:, years]
        is_in = (country[:, None] == country[self.frame.leaves]).astype(float)
        people = self.people[:, years]
        full = np.tensordot(is_in, own * people, 1) / np.tensordot(is_in, people, 1)
        full[self.frame.leaves] = own
        return full

    def users(self, prevalence: Floats) -> xr.DataArray:
        """The population times a prevalence over the models' cells."""
        share = lengthened(np.maximum(prevalence, 1e-9), len(AGES), axis=-1)
        return self.population * share

    def modelled(
        self,
        model: IndicatorModel,
        name: str,
        caveats: list[Caveat],
        origins: list[int] | None = None,
    ) -> Quantity:
        """`origins` are the model's locations that stand for the grid's, by default themselves."""
        streams = partial(generator, self.context.seed, "risk", "tobacco", name)
        sample = model.sampler(slice(None), self.context.draws, streams)
        leaves, years = origins or self.frame.leaves, self._model_year
        if len(self.years) > len(self.frame.years):
            message = (
                f"{name}: exposure before {self.frame.years[0]} is taken as that year's. "
                "`prepare.first_year` starts the models earlier."
            )
            caveats = [*caveats, Caveat("derived", message)]
        draws = remembered(lambda leaf: sample(leaves[leaf])[years])
        return Quantity(model.mean[leaves][:, years], draws, tuple(caveats), model=model)

    def tied(self, follower: Quantity, leader: Quantity) -> Quantity:
        """A proportion, with errors that go with the `leader`'s where neither has a survey."""
        own, other = follower.model, leader.model
        if not (own and other and (tie := correlation(own.departures, other.departures))):
            return follower

        def draws(leaf: int) -> Values:
            at = self.frame.leaves[leaf]
            if not (own.is_borrowed[at] and other.is_borrowed[at]):
                return follower.draws(leaf)
            led, leading = (
                (
                    model.scale.forward(quantity.draws(leaf).clip(max=_BELOW_ONE)),
                    model.centre[at, self._model_year],
                    model.sd[at, self._model_year],
                )
                for model, quantity in ((own, follower), (other, leader))
            )
            return own.scale.back(following(*led, standard_scores(*leading), tie))

        return replace(follower, draws=remembered(draws))

    def given(self, exposure: Exposure, caveats: list[Caveat]) -> Quantity:
        """Finished estimates up to the last year. Earlier years and ages repeat the first."""

        def full(values: NDArray, age_axis: int) -> NDArray:
            values = lengthened(values, len(TOBACCO_AGES), age_axis)
            values = lengthened(values, len(self.years), age_axis - 2)
            shape = self.shape if age_axis == -1 else (*self.shape[1:], values.shape[-1])
            return np.broadcast_to(values, shape)

        def draws(leaf: int) -> Values:
            values = exposure.at(leaf, exposure.deviates(leaf, self.context))
            return full(values.astype(np.float32), -2)

        cv = full(exposure.sd / np.where(exposure.mean > 0, exposure.mean, np.nan), -1)
        return Quantity(full(exposure.mean, -1), remembered(draws), tuple(caveats), cv)

    def is_surveyed(self, points: pd.DataFrame) -> NDArray[np.bool_]:
        """Over the grid's locations: whether their country has any of the points."""
        table = self.frame.locations.table
        used = points["location"][points["year"].isin(self.frame.years)]
        countries = table["country"][table["location"].isin(used)]
        return table["country"].isin(countries).to_numpy()[self.frame.leaves]

    def too_few_to_borrow(self, points: pd.DataFrame) -> NDArray[np.bool_]:
        """The locations without surveys, if too few countries have any to model the others."""
        has = self.is_surveyed(points)
        countries = self.frame.locations.table["country"].to_numpy()[self.frame.leaves]
        return ~has & (len(set(countries[has])) < MIN_COUNTRIES)

    def codes(self, where: NDArray[np.bool_]) -> tuple[str, ...]:
        return tuple(np.array(self.context.grid.locations)[where].tolist())

    def borrowing(self, points: pd.DataFrame, name: str) -> list[Caveat]:
        """A caveat for the locations whose country has none of the points."""
        takers = self.codes(~self.is_surveyed(points))
        places = ", ".join(sorted(points["location"].unique()))
        basis = f"{places} alone" if self.too_few_to_borrow(points).any() else "other countries"
        message = f"{name}: locations without data rest on those of {basis}."
        return [Caveat("stand-in", message, locations=takers)] if takers else []

    @cached_property
    def _model_year(self) -> NDArray[np.intp]:
        return np.maximum(self.years - self.frame.years[0], 0).astype(np.intp)


def lengthened(values: NDArray, count: int, axis: int) -> NDArray:
    """With the first value along `axis` repeated until there are `count`."""
    return values.take(np.maximum(np.arange(-count, 0) + values.shape[axis], 0), axis)


class Summary:
    """Gathers a quantity's mean and interval, a location at a time, for `exposure/`."""

    def __init__(self, layout: TobaccoGrid, quantity: Quantity) -> None:
        self._cells, self._quantity = layout.estimated(), quantity
        self._values = np.full((3, *quantity.mean[(slice(None), *self._cells)].shape), np.nan)

    def add(self, leaf: int) -> None:
        if self._quantity.has(leaf):
            draws = self._quantity.draws(leaf)[self._cells]
            self._values[:, leaf] = np.moveaxis(mean_and_limits(draws), -1, 0)
            if draws.shape[-1] == 1:
                # A value without draws has no interval, which is not one of no width.
                self._values[1:, leaf] = np.nan

    def publish(self, out: RiskWriter, name: str, unit: str) -> None:
        out.exposure(name, unit, FIRST_ATTRIBUTED_AGE, *self._values)
