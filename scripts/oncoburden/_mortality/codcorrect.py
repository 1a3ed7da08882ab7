"""CoDCorrect: deaths by cause, scaled in every draw so that they add up to all-cause deaths."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.draws import DrawFile, DrawGrid, Draws
from oncoburden._core.formulas import Compute, Formula, draws_reader, grid_of
from oncoburden._core.grid import DIMS, SEXES
from oncoburden._core.intervals import mean_and_limits
from oncoburden._core.ledger import Account

BySex = Sequence[str | Path]
"""A cause's modelled deaths, in one file for each sex that it occurs in."""


def correction_factor(modelled: Draws, envelope: NDArray[np.floating]) -> Draws:
    """All-cause deaths over the sum of the causes and the remainder, by cell and draw."""
    all_causes = envelope[..., None].astype(np.float32)
    return np.divide(all_causes, modelled, out=np.ones_like(modelled), where=modelled > 0)


def codcorrect(
    modelled: Mapping[str, BySex], remainder: BySex, demography: xr.Dataset, factors: DrawFile
) -> xr.Dataset:
    """Write `factors`, and return mean deaths `before` and `after`, with the latter's limits.

    Each cause is drawn twice, so that neither memory nor disk grows with the number of causes.
    """
    grid = factors.grid
    cells = demography.sel(location=list(grid.locations), year=list(grid.years)).transpose(*DIMS)
    envelope = (cells["population"] * cells["death_rate"]).to_numpy()
    before, after = np.zeros((2, len(modelled), *grid.shape[:-1]))
    limits = np.zeros((*after.shape, 2), dtype=np.float32)
    for block, by_sex in _blocks(remainder, grid):
        total = np.zeros((len(grid.locations[block]), *grid.shape[1:]), dtype=np.float32)
        factors[block] = _added(total, by_sex)
    for paths in modelled.values():
        for block, by_sex in _blocks(paths, grid):
            factors[block] = _added(factors[block], by_sex)
    for block in grid.blocks():
        factors[block] = correction_factor(factors[block], envelope[block])
    for index, paths in enumerate(modelled.values()):
        for block, by_sex in _blocks(paths, grid):
            factor = factors[block]
            for sex, deaths in by_sex.items():
                before[index, block, :, sex] = deaths.mean(axis=-1)
                corrected = deaths * factor[:, :, sex]
                after[index, block, :, sex] = corrected.mean(axis=-1)
                limits[index, block, :, sex] = mean_and_limits(corrected, reorder=True)[..., 1:]
    variables = {"before": before, "after": after, "lower": limits[..., 0], "upper": limits[..., 1]}
    return xr.Dataset(
        {name: (("cause", *DIMS), values) for name, values in variables.items()},
        {"cause": list(modelled), **grid.labels},
    )


def _blocks(paths: BySex, grid: DrawGrid) -> Iterator[tuple[slice, dict[int, Draws]]]:
    with draws_reader() as read:
        sources = {SEXES.index(source.grid.sexes[0]): source for source in map(read, paths)}
        if any(each.grid != replace(grid, sexes=(SEXES[sex],)) for sex, each in sources.items()):
            raise ValueError("The draws do not cover the same cells")
        for block in grid.blocks():
            yield block, {sex: source[block][:, :, 0] for sex, source in sources.items()}


def _added(total: Draws, by_sex: Mapping[int, Draws]) -> Draws:
    for sex, deaths in by_sex.items():
        total[:, :, sex] += deaths
    return total


def corrected_deaths(factors: str | Path, modelled: BySex) -> Formula:
    """A cause's deaths in both sexes after CoDCorrect. A sex in which it does not occur has 0."""
    sexes = [grid_of(path).sexes[0] for path in modelled]
    return Formula.of("corrected_deaths", factors, *modelled, parameters={"sexes": sexes})


def evaluate_corrected_deaths(formula: Formula) -> Compute:
    """Multiply the first input, the factors, by the others: the deaths of each of `sexes`."""
    sexes = [SEXES.index(sex) for sex in formula.parameters["sexes"]]

    def compute(block: slice, factor: Draws, *modelled: Draws) -> Draws:
        deaths = np.zeros_like(factor)
        for sex, own in zip(sexes, modelled, strict=True):
            np.multiply(own[:, :, 0], factor[:, :, sex], out=deaths[:, :, sex])
        return deaths

    return compute


def corrections(means: xr.Dataset, account: Account) -> pd.DataFrame:
    """Mean deaths at all ages before and after, and their ratio. Its size is notified."""
    table = means[["before", "after"]].sum("age").to_dataframe(["cause", *DIMS[:-1]]).reset_index()
    table = table.rename(columns={"before": "deaths_before", "after": "deaths_after"})
    table = table[table["deaths_before"] > 0].reset_index(drop=True)
    table["factor"] = table["deaths_after"] / table["deaths_before"]
    for cause, rows in table.groupby("cause", sort=False):
        overall = rows["deaths_after"].sum() / rows["deaths_before"].sum()
        low, high = rows["factor"].quantile([0.025, 0.975])
        account.notify(
            str(cause),
            f"CoDCorrect multiplied deaths by {overall:.3f} overall, and by {low:.3f} to "
            f"{high:.3f} in 95% of the totals by location, year and sex.",
        )
    return table
