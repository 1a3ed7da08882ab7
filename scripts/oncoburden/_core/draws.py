"""Draws on disk: float32 over location, year, sex, age and draw, streamed by location."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import netCDF4
import numpy as np
from numpy.typing import NDArray

from oncoburden._core.artefacts import check_format, replacing, stamp
from oncoburden._core.grid import AGE_LABELS, AGES, DIMS, SEXES

Draws = NDArray[np.float32]

_BLOCK_VALUES = 1_200_000


@dataclass(frozen=True)
class DrawGrid:
    """The cells of a file of draws. It always holds all age groups."""

    locations: tuple[str, ...]
    years: tuple[int, ...]
    draws: int
    sexes: tuple[str, ...] = SEXES

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.locations), len(self.years), len(self.sexes), len(AGE_LABELS), self.draws

    @property
    def labels(self) -> dict[str, list]:
        """The labels of its cells, with each age group as its first year."""
        axes = (self.locations, self.years, self.sexes, AGES)
        return {dim: list(labels) for dim, labels in zip(DIMS, axes, strict=True)}

    def blocks(self) -> Iterator[slice]:
        """Runs of locations that are small enough to hold many of in memory."""
        size = max(1, _BLOCK_VALUES // int(np.prod(self.shape[1:])))
        for first in range(0, len(self.locations), size):
            yield slice(first, min(first + size, len(self.locations)))


class DrawSource(Protocol):
    """Draws that are read as `source[block]`, from a file or a formula."""

    @property
    def grid(self) -> DrawGrid: ...

    def __getitem__(self, block: slice) -> Draws: ...


def check_draws(values: NDArray[np.floating], grid: DrawGrid, block: slice) -> None:
    # A NaN fails both comparisons, so this is the last guard against one being published.
    if not (values.min() >= 0 and values.max() < np.inf):
        raise ValueError(f"Negative or undefined draws in {grid.locations[block]}")


class DrawFile:
    """An open file of draws, read and written as `file[block]`."""

    def __init__(self, dataset: netCDF4.Dataset) -> None:
        dataset.set_auto_mask(False)
        self._values = next(v for v in dataset.variables.values() if v.ndim == len(DIMS) + 1)
        self.attributes: dict[str, str] = {k: dataset.getncattr(k) for k in dataset.ncattrs()}
        self.grid = DrawGrid(
            tuple(dataset["location"][:]),
            tuple(dataset["year"][:].tolist()),
            len(dataset.dimensions["draw"]),
            tuple(dataset["sex"][:]),
        )
        self.written = np.zeros(len(self.grid.locations), dtype=bool)

    def __getitem__(self, block: slice) -> Draws:
        return np.asarray(self._values[block])

    def in_year(self, position: int, leaves: slice) -> Draws:
        """Over location, sex, age and draw."""
        return np.asarray(self._values[leaves, position])

    def __setitem__(self, block: slice, values: NDArray[np.floating]) -> None:
        check_draws(values, self.grid, block)
        self._values[block] = values
        self.written[block] = True


@contextmanager
def read_draws(path: str | Path) -> Iterator[DrawFile]:
    with netCDF4.Dataset(path) as dataset:
        file = DrawFile(dataset)
        check_format(path, file.attributes)
        yield file


@contextmanager
def write_draws(
    path: str | Path,
    name: str,
    grid: DrawGrid,
    simulated: bool,
    notes: Mapping[str, str] | None = None,
) -> Iterator[DrawFile]:
    """Create a file with the one variable `name`. It appears once every location is written."""
    coordinates: dict[str, Sequence[str] | Sequence[int]] = {
        "location": grid.locations,
        "year": grid.years,
        "sex": grid.sexes,
        "age": AGE_LABELS,
        "draw": range(grid.draws),
    }
    with replacing(path) as partial, netCDF4.Dataset(partial, "w") as dataset:
        dataset.setncatts({**(notes or {}), **stamp(simulated)})
        for dim, labels in coordinates.items():
            dataset.createDimension(dim, len(labels))
            if isinstance(labels[0], str):
                dataset.createVariable(dim, str, (dim,))[:] = np.array(labels, dtype=object)
            else:
                dataset.createVariable(dim, "i4", (dim,))[:] = np.array(labels)
        dataset.createVariable(name, "f4", tuple(coordinates), contiguous=True, fill_value=False)
        file = DrawFile(dataset)
        yield file
        if not file.written.all():
            raise ValueError(f"{path}: not every location was written")
