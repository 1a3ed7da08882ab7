"""The share of each aetiology in every cell and draw of liver cancer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.formulas import Compute, Formula
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.rounds import Round
from oncoburden._core.seeds import generator
from oncoburden._reference.causes import aetiologies

_RESIDUAL = "liver_other"


def aetiology_shares(
    table: pd.DataFrame, grid: DrawGrid, seed: int, round: Round
) -> Iterator[dict[str, NDArray[np.float64]]]:
    """For each location in turn, by aetiology, over year, sex, age and draw. They add up to 1.

    At an age too young for some, the others share their part, or else `liver_other` takes all.
    """
    parts = aetiologies(round)
    allowed = np.stack([part.allowed() for part in parts.values()], axis=-1)[:, :, None]
    residual = np.array([slug == _RESIDUAL for slug in parts]) & allowed
    by_location = table.sort_values("year").groupby("location")
    for location in grid.locations:
        own = by_location.get_group(location)
        rows = own.drop_duplicates("row").set_index("row")
        drawn = _draws(rows, list(parts), grid.draws, seed)
        weights = np.zeros((len(grid.years), len(SEXES), len(AGES), len(rows)))
        for (sex, age), series in own.groupby(["sex", "age"]):
            at = rows.index.get_indexer(pd.Index(series["row"]))
            weights[:, SEXES.index(sex), AGES.index(age), at] = _linear(grid.years, series["year"])
        shares = np.tensordot(weights, drawn, axes=1) * allowed
        total = shares.sum(axis=-1, keepdims=True)
        shares = np.where(total > 0, shares / np.where(total > 0, total, 1), residual)
        yield dict(zip(parts, np.moveaxis(shares, -1, 0), strict=True))


def share_formula(
    part: str, table: pd.DataFrame, grid: DrawGrid, seed: int, round: Round
) -> Formula:
    """One aetiology's shares, from the table of `read_aetiologies`."""
    columns = ["location", "year", "sex", "age", "row", "cases", *aetiologies(round)]
    arrays = xr.Dataset({name: ("entry", table[name].to_numpy()) for name in columns})
    parameters = {"aetiology": part, "seed": seed, "round": round}
    return Formula("aetiology_share", grid, parameters=parameters, arrays={"shares": arrays})


def evaluate_aetiology_share(formula: Formula) -> Compute:
    """Draw one aetiology's share of liver cancer.

    Parameters: `aetiology`, `seed`, `round`. Group: `shares`, a table with `location`, `year`,
    `sex`, `age`, `row`, `cases` and the share of every aetiology.
    """
    table = formula.arrays["shares"].to_dataframe()
    part, seed, round = (formula.parameters[name] for name in ("aetiology", "seed", "round"))

    def compute(block: slice) -> Draws:
        own = replace(formula.grid, locations=formula.grid.locations[block])
        found = aetiology_shares(table[table["location"].isin(own.locations)], own, seed, round)
        return np.array([shares[part] for shares in found], dtype=np.float32)

    return compute


def part_formula(liver: str | Path, share: str | Path) -> Formula:
    """An aetiology's part of a measure, from the files of liver cancer's draws and of its share."""
    return Formula.of("aetiology_part", liver, share)


def evaluate_aetiology_part(formula: Formula) -> Compute:
    """Multiply the two inputs, a measure of liver cancer and an aetiology's share."""
    return lambda block, liver, share: liver * share


def _draws(rows: pd.DataFrame, parts: list[str], draws: int, seed: int) -> NDArray[np.float64]:
    """Over row, draw and aetiology: Dirichlet(cases × shares), the same wherever a row is used."""
    drawn = np.repeat(rows[parts].to_numpy(float)[:, None], draws, axis=1)
    for position in np.flatnonzero(rows["cases"].notna()).tolist():
        random = generator(seed, "aetiologies", rows.index[position])
        gammas = random.standard_gamma(rows["cases"].iloc[position] * drawn[position])
        drawn[position] = gammas / gammas.sum(axis=-1, keepdims=True)
    return drawn


def _linear(years: Sequence[int], given: pd.Series) -> NDArray[np.float64]:
    """Over year and given year: the weights of interpolation, which is level beyond the ends."""
    return np.column_stack([np.interp(years, given, unit) for unit in np.eye(len(given))])
