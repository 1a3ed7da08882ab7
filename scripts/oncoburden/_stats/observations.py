"""What a spatiotemporal model is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oncoburden._core.draws import DrawGrid
from oncoburden._core.grid import DIMS
from oncoburden._core.locations import Locations
from oncoburden._stats.kernels import Floats

if TYPE_CHECKING:
    import xarray as xr

Cells = tuple[NDArray[np.intp], ...]

Streams = Callable[..., np.random.Generator]
"""Gives the random stream of some names: `seeds.generator` with its first arguments filled."""

Sampler = Callable[[int], NDArray[np.float32]]
"""Gives a location's draws over year, sex, age and draw. The same location gets the same draws."""


@dataclass(frozen=True)
class Frame:
    """The cells to estimate. Arrays over them have the axes location, year, sex and age."""

    locations: Locations
    years: tuple[int, ...]
    sexes: tuple[str, ...]
    ages: tuple[int, ...]

    @classmethod
    def of(cls, dataset: "xr.Dataset") -> "Frame":
        """The frame of a dataset that was given its `coordinates`."""
        years, sexes, ages = (tuple(dataset[dim].values.tolist()) for dim in DIMS[1:])
        return cls(Locations.of(dataset), years, sexes, ages)

    @property
    def coordinates(self) -> dict[str, Any]:
        """The `labels`, and the places that each location lies in."""
        return self.labels | self.locations.coordinates()

    @property
    def labels(self) -> dict[str, list]:
        axes = (tuple(self.locations.codes), self.years, self.sexes, self.ages)
        return {dim: list(labels) for dim, labels in zip(DIMS, axes, strict=True)}

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.locations.table), len(self.years), len(self.sexes), len(self.ages)

    @property
    def leaves(self) -> list[int]:
        """The positions of the locations that draws are written for."""
        return np.flatnonzero(self.locations.is_leaf).tolist()

    def cells(self, rows: pd.DataFrame) -> Cells:
        """Each row's position along each axis."""
        positions = []
        for dim, labels in self.labels.items():
            code, seen = pd.factorize(rows[dim])
            found = pd.Index(labels).get_indexer(seen)
            if (found < 0).any():
                raise ValueError(f"{dim} {seen[found < 0][0]} is not among the cells to estimate")
            positions.append(found[code])
        return tuple(positions)

    def draw_grid(self, years: tuple[int, int], draws: int) -> DrawGrid:
        """The cells of a file of draws from the first to the last of `years`."""
        leaves = tuple(self.locations.codes[self.locations.is_leaf])
        return DrawGrid(leaves, tuple(range(years[0], years[1] + 1)), draws, self.sexes)

    def years_of(self, grid: DrawGrid) -> slice:
        return slice(self.years.index(grid.years[0]), self.years.index(grid.years[-1]) + 1)

    def total(self, cells: Cells, values: Floats) -> Floats:
        """The sum of the values in each cell."""
        flat = np.ravel_multi_index(cells, self.shape)
        sums = np.bincount(flat, values, int(np.prod(self.shape)))
        return sums.astype(float, copy=False).reshape(self.shape)


@dataclass(frozen=True)
class Observations:
    """Points on the model's scale. A cell may have any number."""

    cells: Cells
    value: Floats
    variance: Floats
    """Of the error that is a point's own, such as sampling error. NaN is imputed."""
    shared_sd: Floats
    """Of an error that moves all the points of a location's source together."""
    source: NDArray
    """A label. Points with the same one were made in the same way, in whichever location."""
    representative: NDArray[np.bool_]
    whole: NDArray[np.intp] | None = None
    """Numbers the points that were split. Only the mean of a number's pieces was measured."""

    def pooled(self, values: Floats) -> Floats:
        """For each piece, the mean of `values` over its whole, weighted by precision."""
        if self.whole is None:
            return values
        totals = (np.bincount(self.whole, x / self.variance)[self.whole] for x in (values, 1))
        return np.divide(*totals)


class Posterior(Protocol):
    """A normal distribution over the cells of a frame, on the model's scale."""

    @property
    def mean(self) -> Floats: ...

    @property
    def variance(self) -> Floats: ...

    @property
    def description(self) -> str:
        """The variances that were used, in a sentence for the analyst."""

    def sampler(self, years: slice, draws: int, streams: Streams) -> Sampler: ...
