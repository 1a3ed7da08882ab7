"""The mean and limits that a model's file holds, so that its estimate is read without drawing."""

from dataclasses import replace

import numpy as np
import xarray as xr

from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.formulas import SUMMARY, Formula, draws_reader
from oncoburden._core.grid import AGE_LABELS, DIMS
from oncoburden._core.intervals import mean_and_limits


def summarised(formula: Formula) -> Formula:
    """The formula with its `summary`, which takes one pass over its draws."""
    summary = np.empty((*formula.grid.shape[:-1], len(SUMMARY)), dtype=np.float32)
    with draws_reader() as read:
        source = read(formula)
        for block in formula.grid.blocks():
            summary[block] = mean_and_limits(source[block])
    return replace(formula, summary=summary)


def summary_dataset(summary: Draws, grid: DrawGrid) -> xr.Dataset:
    """A summary that belongs to no formula, with the variables that a formula's file has."""
    parts = {name: (DIMS, summary[..., position]) for position, name in enumerate(SUMMARY)}
    return xr.Dataset(parts, grid.labels | {"age": list(AGE_LABELS)})
