"""The mean and limits that a model's file holds, so that its estimate is read without drawing."""

from dataclasses import replace

import numpy as np

from oncoburden._core.formulas import SUMMARY, Formula, draws_reader
from oncoburden._core.intervals import mean_and_limits


def summarised(formula: Formula) -> Formula:
    """The formula with its `summary`, which takes one pass over its draws."""
    summary = np.empty((*formula.grid.shape[:-1], len(SUMMARY)), dtype=np.float32)
    with draws_reader() as read:
        source = read(formula)
        for block in formula.grid.blocks():
            summary[block] = mean_and_limits(source[block])
    return replace(formula, summary=summary)
