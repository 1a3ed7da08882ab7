"""Laying out a cube of values, as JSON-stat and PC-Axis hold them, as a long table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._sources.typed_cells import CsvWriter

_ROWS_AT_ONCE = 1 << 18


@dataclass(frozen=True)
class Dimension:
    name: str
    labels: list[str]
    codes: list[str]


def count_cells(name: str, dimensions: Sequence[Dimension]) -> int:
    """Count the cells that the dimensions span, or refuse them as too many."""
    size = math.prod(len(dimension.labels) for dimension in dimensions)
    if size > limits.CUBE_CELLS:
        raise InputError(
            f"{name} has {size:,} cells, and the limit is {limits.CUBE_CELLS:,}. Export fewer."
        )
    return size


def write_cube(dimensions: Sequence[Dimension], values: Sequence[str], out: CsvWriter) -> None:
    """Write a row for each value. The last dimension is the one that changes with every value."""
    size = count_cells(out.name, dimensions)
    if len(values) != size:
        raise InputError(
            f"{out.name} has {len(values):,} values, but its dimensions make {size:,} cells. "
            "Export it again."
        )
    keys = []
    for axis, dimension in enumerate(dimensions):
        keys.append((dimension.name, axis, pa.array(dimension.labels, pa.string())))
        if dimension.codes != dimension.labels:
            keys.append((f"{dimension.name} code", axis, pa.array(dimension.codes, pa.string())))
    names, shape = [name for name, _, _ in keys], [len(own.labels) for own in dimensions]
    for start in range(0, size, _ROWS_AT_ONCE):
        some = pa.array(values[start : start + _ROWS_AT_ONCE], pa.string())
        positions = np.unravel_index(start + np.arange(len(some)), shape)
        columns = [texts.take(positions[axis]) for _, axis, texts in keys]
        out.write_columns([*names, "value"], [*columns, some])
