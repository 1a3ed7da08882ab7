"""Redistribution weights by regression: the make-up of the targets where garbage is rare."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy.special import expit, logit

from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.mapping import describe_reports
from oncoburden._prepare.quality import DATA_RICH_STARS
from oncoburden._prepare.reference_rates import COUNT_MEASURES
from oncoburden._prepare.subsites import as_coded
from oncoburden._reference.packages import Package
from oncoburden._stats.mixed import fit_mixed

Array = NDArray[np.float64]

SECOND_PERIOD = 2005
BROAD_AGES = (0, 15, 50, 70)

_BAND_OF_AGE = np.searchsorted(BROAD_AGES, AGES, side="right") - 1
_MAX_GARBAGE_SHARE = 0.5
_MAX_SHARE = 0.99
_MAX_GUESSED_SHARE = 0.1
_MIN_COUNT = 50
_MIN_COUNTRIES = 5
_POOLED_YEARS = 5


def regression_weights(
    sources: Iterable[xr.Dataset],
    stars: pd.DataFrame,
    reference: xr.Dataset,
    demography: xr.Dataset,
    code_map: CodeMap,
    account: Account,
) -> xr.Dataset:
    """For each regression package, weights over measure, location, period, sex, age and target.

    They are zero where the data cannot support a regression, which then leaves it proportional.
    """
    locations = Locations.of(demography)
    packages = [package for package in code_map.packages if package.method == "regression"]
    data_rich = set(stars.loc[stars["stars"] >= DATA_RICH_STARS, "location"])
    tables: dict[str, list[pd.DataFrame]] = {package.name: [] for package in packages}
    for source in sources:
        for package in packages:
            tables[package.name].append(_training_rows(source, package, data_rich))
    population = demography["population"].sum(["location", "year"]).to_numpy()
    weights = {}
    for package in packages:
        keys = ["measure", "location", "window", "sex", "band"]
        pooled = pd.concat(tables[package.name]).groupby(keys, as_index=False).sum()
        by_measure = []
        for measure in COUNT_MEASURES:
            rows = pooled[pooled["measure"] == measure]
            shares = np.stack(
                [_fit(rows[rows["sex"] == sex], package, locations) for sex in SEXES], axis=2
            )
            rate = reference["rate"].sel(measure=measure, category=list(package.targets))
            by_measure.append(shares[:, :, :, _BAND_OF_AGE] * _within_band(rate, population))
            fitted = int(shares.any(axis=(1, 2, 3, 4)).sum())
            rest = " Elsewhere too few data support them, and it is proportional."
            account.notify(
                package.name,
                f"{measure}: regression weights, estimated from the study's own data, apply in "
                f"{fitted} of {len(shares)} locations.{rest * (fitted < len(shares))}",
            )
        dims = ("measure", "location", "period", "sex", "age", f"{package.name}_target")
        weights[package.name] = (dims, np.array(by_measure, dtype=np.float32))
    return xr.Dataset(weights, {"measure": list(COUNT_MEASURES), "location": list(locations.codes)})


def _training_rows(source: xr.Dataset, package: Package, data_rich: set[str]) -> pd.DataFrame:
    """Counts of the garbage and of each target by report, sex and broad age."""
    reports = describe_reports(source)
    names = [package.name, *package.targets]
    chosen = source[["guessed", "listed"]].sel(category=names)
    chosen["count"] = as_coded(source, [package.name], names)
    total = chosen["count"].sum(["sex", "age", "category"])
    is_detailed = chosen["guessed"].sum("category") <= _MAX_GUESSED_SHARE * total
    is_good_registration = (reports["kind"] == "vital_registration") & reports["location"].isin(
        data_rich
    )
    usable = (
        (is_detailed & chosen["listed"].all("category")).to_numpy()
        & (reports["ill_defined"] == "present")
        & ~reports["subgroup"]
        & (is_good_registration | (reports["measure"] == "incidence"))
    ).to_numpy()
    first_ages = np.searchsorted(AGES, BROAD_AGES)
    counts = np.add.reduceat(chosen["count"].to_numpy()[usable], first_ages, axis=2)
    report, sex, band = np.indices(counts.shape[:3]).reshape(3, -1)
    described = reports[usable].iloc[report]
    year = (described["year_start"].to_numpy(int) + described["year_end"].to_numpy(int)) // 2
    return pd.DataFrame(counts.reshape(-1, len(names)), columns=names).assign(
        measure=described["measure"].to_numpy(),
        location=described["location"].to_numpy(),
        window=year // _POOLED_YEARS * _POOLED_YEARS,
        sex=np.array(SEXES)[sex],
        band=band,
    )


def _fit(rows: pd.DataFrame, package: Package, locations: Locations) -> Array:
    """Shares over location, period, broad age and target.

    Per target, logit(target share) ~ logit(garbage share) + broad age + period, with random
    intercepts for super-region, region and country, is read off at the lowest garbage shares seen.
    """
    shares = np.zeros((len(locations.codes), 2, len(BROAD_AGES), len(package.targets)))
    total = rows[[package.name, *package.targets]].sum(axis=1)
    is_usable = (total >= _MIN_COUNT) & (rows[package.name] < _MAX_GARBAGE_SHARE * total)
    rows, total = rows[is_usable], total[is_usable]
    ancestry = locations.ancestry()[:, :3]
    groups = ancestry[locations.codes.get_indexer(pd.Index(rows["location"]))]
    if len(set(groups[:, 2])) < _MIN_COUNTRIES or not rows[package.name].any():
        return shares
    garbage, least_garbage = _clipped_logit((rows[package.name] / total).to_numpy())
    later = (rows["window"] >= SECOND_PERIOD).to_numpy(dtype=float)
    for position, target in enumerate(package.targets):
        bands = np.unique(rows.loc[rows[target] > 0, "band"])
        seen = rows["band"].isin(bands).to_numpy()
        if seen.sum() <= len(bands) + _MIN_COUNTRIES:
            continue
        response, _ = _clipped_logit((rows[target] / total).to_numpy()[seen])
        by_band = rows["band"].to_numpy()[seen, None] == bands
        design = np.column_stack([by_band, garbage[seen] - least_garbage, later[seen]])
        fit = fit_mixed(response, design, list(groups[seen].T))
        place = sum(fit.effect(level, codes) for level, codes in enumerate(ancestry.T))
        period = np.array([0.0, fit.coefficients[-1]])
        linear = np.add.outer(np.add.outer(place, period), fit.coefficients[: len(bands)])
        shares[..., position][:, :, bands] = expit(linear)
    # One super-region's mix of cancers says too little about another's.
    return shares * np.isin(ancestry[:, 0], groups[:, 0])[:, None, None, None]


def _clipped_logit(shares: Array) -> tuple[Array, float]:
    """Shares held between their 10th non-zero percentile and 0.99, and the logit of that floor."""
    floor = min(float(np.percentile(shares[shares > 0], 10)), _MAX_SHARE)
    return logit(shares.clip(floor, _MAX_SHARE)), float(logit(floor))


def _within_band(rate: xr.DataArray, population: Array) -> Array:
    """Over sex, age and target: the rate relative to its broad age group's.

    Without this, a 15-year-old's garbage would be shared out like a 49-year-old's.
    """
    rates = rate.transpose("sex", "age", "category").to_numpy()
    first_ages = np.searchsorted(AGES, BROAD_AGES)
    events = np.add.reduceat(rates * population[..., None], first_ages, axis=1)
    mean = (events / np.add.reduceat(population, first_ages, axis=1)[..., None])[:, _BAND_OF_AGE]
    return np.asarray(np.divide(rates, mean, out=np.zeros(rates.shape), where=mean > 0))
