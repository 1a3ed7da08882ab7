"""Supply per adult in every location and year, from series that overlap in part.

Arrays are over series, location and year, with NaN in gaps.
"""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._risk.surveys.model import IndicatorModel, fit_points
from oncoburden._risk.surveys.scales import Scale
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.kernels import Floats
from oncoburden._stats.mixed import fit_mixed
from oncoburden._stats.observations import Frame

OUTLIER_WINDOW = 10
OUTLIER_DISTANCE = 0.7
SMOOTHING_WINDOW = 3

MIN_OVERLAP = 3
"""Ours: with fewer years in common, a location takes its region's ratio between two series."""
LEAST_SD = 0.02
"""Ours: no point is surer than this, in logarithms, however smooth its only series."""


def model_supply(
    rows: pd.DataFrame,
    locations: Locations,
    years: Sequence[int],
    settings: StgprSettings,
    account: Account,
    subject: str,
    implausible: pd.Series | None = None,
) -> IndicatorModel:
    """One item's `rows` as a model with one sex and one age. `implausible` rows are dropped."""
    is_inside = rows["year"].isin(list(years))
    is_dropped = is_inside & (False if implausible is None else implausible)
    kept = rows[is_inside & ~is_dropped]
    for repeat in kept[kept.duplicated(["series", "location", "year"])].head(1).itertuples():
        raise InputError(
            f'{subject}: two sources give the series "{repeat.series}" for {repeat.location} in '
            f"{repeat.year}. Remove one, or give the series different names."
        )
    series, names = pd.factorize(kept["series"])
    values = np.full((len(names), len(locations.codes), len(years)), np.nan)
    place = locations.codes.get_indexer(pd.Index(kept["location"]))
    values[series, place, kept["year"].to_numpy() - years[0]] = kept["value"]
    is_outlier = outliers(values)
    values[is_outlier] = np.nan
    if not (values > 0).any():
        raise InputError(
            f"{subject}: of {len(rows):,} values of supply, {is_inside.sum():,} are in "
            f"{years[0]}-{years[-1]}, and none of those is plausible and above 0. Check their unit."
        )
    least = values[values > 0].min() / 2
    points = supply_points(np.maximum(values, least), locations, years)
    frame = Frame(locations, tuple(years), ("both",), (0,))
    model = fit_points(points, frame, Scale(is_logit=False), settings)
    zeros = f" {(values == 0).sum():,} zeros are read as {least:.3g}." if 0 in values else ""
    account.notify(
        subject,
        f"Of {len(rows):,} values of supply, {(~is_inside).sum():,} are outside the years, "
        f"{is_dropped.sum():,} are implausible per user and {is_outlier.sum():,} are far from "
        f"their ten-year mean. {points['imputed'].sum():,} are imputed from other series.{zeros} "
        f"{model.description.removeprefix('Both: ')}",
    )
    return model


def rolling_mean(values: Floats, window: int) -> Floats:
    """The mean of what is known in the years around each known value."""
    padding = [(0, 0)] * (values.ndim - 1) + [(window // 2, (window - 1) // 2)]
    windows = sliding_window_view(np.pad(values, padding, constant_values=np.nan), window, axis=-1)
    return np.where(np.isnan(values), np.nan, _mean(windows, axis=-1))


def outliers(values: Floats) -> np.ndarray:
    if not values.size:
        return np.zeros(values.shape, dtype=bool)
    mean = rolling_mean(values, OUTLIER_WINDOW)
    return np.abs(values - mean) > OUTLIER_DISTANCE * mean


def impute(values: Floats, locations: Locations) -> Floats:
    """Fill a series' gaps with the mean of what each other series predicts through their ratio.

    log ratio = intercept + u(super-region) + u(region) + u(location)
    """
    groups = locations.ancestry()[:, [0, 1, 3]].T
    predictions = np.full((len(values), *values.shape), np.nan)
    for wanted, known in permutations(range(len(values)), 2):
        ratio = np.log(values[wanted] / values[known])
        place, year = np.nonzero(~np.isnan(ratio))
        if len(place):
            fit = fit_mixed(ratio[place, year], np.ones((len(place), 1)), list(groups[:, place]))
            overlap = np.bincount(place, minlength=len(ratio))
            regional = fit.predict(np.ones((len(ratio), 1)), list(groups[:2]))
            own = fit.effect(2, groups[2]) * (overlap >= MIN_OVERLAP)
            predictions[known, wanted] = values[known] * np.exp(regional + own)[:, None]
    return np.where(np.isnan(values), _mean(predictions, axis=0), values)


def supply_points(values: Floats, locations: Locations, years: Sequence[int]) -> pd.DataFrame:
    """The mean of the smoothed and completed series, with the variance of its logarithm.

    That is the variance between series plus that of a series' years about their rolling mean,
    doubled for each series that is imputed.
    """
    smoothed = rolling_mean(values, SMOOTHING_WINDOW)
    completed = impute(smoothed, locations)
    count = (~np.isnan(completed)).sum(axis=0)
    imputed = count - (~np.isnan(smoothed)).sum(axis=0)
    logs = np.log(completed)
    between = np.nansum((logs - _mean(logs, axis=0)) ** 2, axis=0) / np.maximum(count - 1, 1)
    over_years = _mean(_mean(np.log(values / smoothed) ** 2, axis=2), axis=0)
    variance = np.maximum(between + over_years[:, None], LEAST_SD**2) * 2.0**imputed
    place, year = np.nonzero(count)
    return pd.DataFrame(
        {
            "source": "supply",
            "survey": "",
            "location": locations.codes[place],
            "year": np.take(years, year),
            "sex": "both",
            "age": 0,
            "value": _mean(completed, axis=0)[place, year],
            "variance": variance[place, year],
            "imputed": imputed[place, year],
            "representative": True,
        }
    )


def _mean(values: Floats, axis: int) -> Floats:
    """`np.nanmean`, without its warning where nothing is known."""
    count = (~np.isnan(values)).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(count > 0, count, np.nan)
