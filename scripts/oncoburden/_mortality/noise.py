"""Noise reduction: each cause fraction is drawn towards a Poisson model of its country's data."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from oncoburden._core.grid import DIMS
from oncoburden._core.ledger import Account
from oncoburden._mortality.noise_prior import codes, noise_prior, total_by
from oncoburden._settings.noise import NoiseSettings
from oncoburden._stats.kernels import Floats

FLOOR_SHARE = 0.01
"""Our floor, as a share of the rate in all the data of an age and sex. GBD's is unreleased."""

_ADDED = (
    "fraction",
    "fraction_variance",
    "redistribution_variance_log",
    "redistribution_variance_logit",
)
_QUADRATURE_NODES = 15
_EDGE = 1e-12


def reduce_noise(
    points: pd.DataFrame, demography: xr.Dataset, settings: NoiseSettings
) -> pd.DataFrame:
    """The same rows, with the noise-reduced `fraction` and its variances."""
    if points.empty:
        return points.assign(**dict.fromkeys(_ADDED, np.zeros(0)))
    cell = cells(points, demography)
    deaths, size = points["deaths"].to_numpy(float), points["sample_size"].to_numpy(float)
    country, region = (
        pd.factorize(demography[level].to_numpy())[0][cell[0]] for level in ("country", "region")
    )
    prior, prior_variance = noise_prior(points, country, region, settings.pool_below)
    death_rate = demography["death_rate"].transpose(*DIMS).to_numpy()[cell]
    floor = np.minimum(_floor_rate(points, death_rate, settings) / death_rate, 1)

    def reduced(counts: Floats, rows: slice | NDArray[np.intp]) -> Floats:
        fraction = posterior(counts / size[rows], size[rows], prior[rows], prior_variance[rows])
        return np.where(fraction > 0, np.maximum(fraction, floor[rows]), 0)

    variances = np.zeros((2, len(points)))
    added = deaths - points["deaths_before"].to_numpy(float)
    rows = np.flatnonzero((added > 0) & (points["redistribution_sd"].to_numpy(float) > 0))
    counts, weights = _redistribution_nodes(points.iloc[rows])
    fractions = np.clip(reduced(counts, rows), _EDGE, 1 - _EDGE)
    logs = np.log(fractions)
    for variance, values in zip(variances, (logs, logs - np.log1p(-fractions)), strict=True):
        variance[rows] = weights @ (values - weights @ values) ** 2
    sampling = data_variance(np.minimum(deaths / size, 1), size)
    remaining = prior_variance * sampling / (prior_variance + sampling)
    columns = (reduced(deaths, slice(None)), remaining, *variances)
    return points.assign(**dict(zip(_ADDED, columns, strict=True)))


def report_noise(
    cause: str, points: pd.DataFrame, settings: NoiseSettings, account: Account
) -> None:
    """Book the deaths behind the points, which are all kept, and tell how far they moved."""
    registered = points[points["kind"] != "registry"]
    account.record_rows("deaths", registered, "deaths", pd.Series("", index=registered.index))
    reduced = points["fraction"] * points["sample_size"]
    floor = f" The non-zero floor is ours: {FLOOR_SHARE:.0%} of the data's rate by age and sex."
    account.notify(
        cause,
        f"Noise reduction turns {points['deaths'].sum():,.0f} deaths into {reduced.sum():,.0f}, "
        f"and fills {(points['deaths'] == 0).sum():,} zeros among {len(points):,} points."
        f"{floor if settings.floor is None else ''}",
    )


def posterior(fraction: Floats, size: Floats, prior: Floats, prior_variance: Floats) -> Floats:
    """f* = (v_p f + v_d p) / (v_p + v_d)."""
    fraction = np.minimum(fraction, 1)
    sampling = data_variance(fraction, size)
    return (prior_variance * fraction + sampling * prior) / (prior_variance + sampling)


def data_variance(fraction: Floats, size: Floats) -> Floats:
    """v_d = f (1 − f) / n + 1.96² / (4 n²)."""
    return fraction * (1 - fraction) / size + 1.96**2 / (4 * size**2)


def cells(rows: pd.DataFrame, grid: xr.Dataset | xr.DataArray) -> tuple[NDArray[np.intp], ...]:
    """Each row's position along location, year, sex and age."""
    positions = []
    for dim in DIMS:
        code, labels = pd.factorize(rows[dim])
        found = grid.indexes[dim].get_indexer(labels)
        if (found < 0).any():
            raise ValueError(f"{dim} {labels[found < 0][0]} is not on the study's grid")
        positions.append(found[code])
    return tuple(positions)


def _floor_rate(points: pd.DataFrame, death_rate: Floats, settings: NoiseSettings) -> Floats:
    if settings.floor is not None:
        return np.full(len(points), settings.floor / 100_000)
    stratum = codes(points["cause"], points["sex"], points["age"])
    deaths = total_by(stratum, points["deaths"].to_numpy(float))
    person_years = total_by(stratum, points["sample_size"].to_numpy(float) / death_rate)
    return FLOOR_SHARE * deaths / person_years


def _redistribution_nodes(points: pd.DataFrame) -> tuple[Floats, Floats]:
    """Deaths over (node, row) and the nodes' weights, in place of random redistribution draws.

    With q the share of deaths that redistribution added and logit q* = logit q + σz, the draw
    d₀ / (1 − q*) equals d₀ + (d₁ − d₀) exp(σz). This form also holds where d₀ is 0.
    """
    z, weights = np.polynomial.hermite_e.hermegauss(_QUADRATURE_NODES)
    before, after, garbage, size, sd = (
        points[column].to_numpy(float)
        for column in ("deaths_before", "deaths", "garbage", "sample_size", "redistribution_sd")
    )
    counts = before + (after - before) * np.exp(z[:, None] * sd)
    return np.minimum(counts, np.minimum(before + garbage, size)), weights / weights.sum()
