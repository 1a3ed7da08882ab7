"""Survival as published, for observed mode: each cell takes the five-year figure that suits it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy.special import expit, logit, ndtri

from oncoburden._core.grid import AGE_LABELS, AGE_WIDTH, AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._nonfatal.curves import missing_curve, reference_curves
from oncoburden._nonfatal.disability import even_percentiles
from oncoburden._nonfatal.phases import FOLLOW_UP_YEARS
from oncoburden._nonfatal.strata import FARTHEST_YEARS
from oncoburden._nonfatal.survival import fewest_cases
from oncoburden._nonfatal.survival_line import PROXY_LEVEL_SD
from oncoburden._reference.causes import Cause
from oncoburden._settings.nonfatal import NonfatalSettings

_STRATUM = ["source", "place", "year_start", "year_end", "sex", "age_start", "age_end", "covers"]
_OWN, _COUNTRY, _ELSEWHERE = range(3)
_SCALINGS = 20


def published_shortage(cause: Cause, survival: pd.DataFrame, settings: NonfatalSettings) -> str:
    """Why the cause's rows of `survival` cannot give its prevalence, or nothing if they can."""
    fewest = fewest_cases(cause, settings)
    sexes = set(_five_year(survival, fewest)["sex"])
    for sex in cause.sexes:
        if not sexes & {sex, "both"}:
            return f"no source gives five-year survival of {sex}s from at least {fewest} cases"
    if missing_curve(cause, _with_every_year(cause, survival, fewest), fewest):
        return "no source gives its survival both at five years and at one or more before that"
    return ""


def published_survival(
    cause: Cause,
    survival: pd.DataFrame,
    locations: Locations,
    years: Sequence[int],
    settings: NonfatalSettings,
    seed: int,
    draws: int,
    account: Account,
) -> tuple[xr.Dataset, pd.DataFrame]:
    """The `curve`, each cell's `figure` and their `five_year` draws; and the same as a table."""
    fewest = fewest_cases(cause, settings)
    yearly = _with_every_year(cause, survival, fewest)
    if yearly is not survival:
        account.notify(
            cause.slug,
            "No source has survival for each of the years 1 to 10. Excess mortality is taken to be "
            "constant between the years that are given, and to stay as it last was after them.",
        )
    by_age = settings.survival_curves == "by_age"
    curve = reference_curves(cause, yearly, fewest, by_age, account)

    figures, leaves = _five_year(survival, fewest), locations.table[locations.is_leaf]
    places = leaves[["location", "country"]].to_numpy()
    chosen, kinship = np.stack([_best(figures, a, b, years) for a, b in places], axis=1)
    axes: list[list[Any]] = [leaves["location"].tolist(), [*years], [*SEXES], [*AGE_LABELS]]
    cells = pd.MultiIndex.from_product(axes, names=DIMS).to_frame(index=False)
    of_cells = figures.iloc[chosen.ravel()].reset_index(drop=True)
    cells = cells.join(of_cells[["source", "place", "year_start", "year_end", "survival", "cases"]])
    occurs = np.broadcast_to(cause.allowed(), chosen.shape).ravel()
    cells["stand_in"] = kinship.ravel() == _ELSEWHERE
    _notify(cause.slug, cells[occurs], of_cells[occurs], account)

    used, figure = np.unique(2 * chosen + (kinship == _ELSEWHERE), return_inverse=True)
    five_year = _draws(cause.slug, figures.iloc[used // 2], used % 2 == 1, fewest, seed, draws)
    model = xr.Dataset(
        {"curve": curve, "figure": (DIMS, figure), "five_year": (("row", "draw"), five_year)},
        {"location": leaves["location"].tolist(), "year": list(years)},
    )
    return model, cells[occurs].assign(cause=cause.slug)[["cause", *cells.columns]]


def _five_year(survival: pd.DataFrame, fewest: int) -> pd.DataFrame:
    is_level = (survival["years"] == 5) & (survival["covers"] != "")
    return survival[is_level & ~(survival["cases"] < fewest)].reset_index(drop=True)


def _with_every_year(cause: Cause, survival: pd.DataFrame, fewest: int) -> pd.DataFrame:
    """`survival` itself if it has whole curves. Otherwise those with year five and an earlier
    one are completed, with log survival linear between their years and beyond the last."""
    if not missing_curve(cause, survival, fewest):
        return survival
    every = np.arange(1, FOLLOW_UP_YEARS + 1)
    curves = [survival.iloc[:0]]
    for _, rows in survival[survival["survival"] > 0].sort_values("years").groupby(_STRATUM):
        if rows["years"].min() < 5 and (rows["years"] == 5).any():
            known, logs = np.append(0, rows["years"]), np.append(0, np.log(rows["survival"]))
            slope = min(0, (logs[-1] - logs[-2]) / (known[-1] - known[-2]))
            filled = np.interp(every, known, logs) + slope * (every - known[-1]).clip(min=0)
            curves.append(rows.iloc[[0] * len(every)].assign(years=every, survival=np.exp(filled)))
    return pd.concat(curves, ignore_index=True)


def _best(
    figures: pd.DataFrame, location: str, country: str, years: Sequence[int]
) -> NDArray[np.intp]:
    """Over year, sex and age: the position of the best figure, and how near its place is."""
    own = {name: column.to_numpy() for name, column in figures.items()}
    year, sex = np.array(years)[:, None, None, None], np.array(SEXES)[:, None, None]
    age = np.array(AGES)[:, None] + AGE_WIDTH / 2
    kinship = np.select(
        [own["location"] == location, own["location"] == country], [_OWN, _COUNTRY], _ELSEWHERE
    )
    preferences = [
        (own["sex"] != sex) & (own["sex"] != "both"),
        kinship,
        # One other place stands in throughout, so that no trend is made of several.
        -figures["cases"].fillna(1).groupby(figures["place"]).transform("sum").to_numpy(),
        pd.factorize(figures["place"])[0],
        figures["covers"].str.contains(" ").to_numpy(),
        np.maximum(own["age_start"] - age, age - own["age_end"]).clip(min=0),
        np.maximum(own["year_start"] - year, year - own["year_end"]).clip(min=0),
        own["age_end"] - own["age_start"],
        own["sex"] == "both",
        np.abs(year - (own["year_start"] + own["year_end"]) / 2),
        -np.nan_to_num(own["cases"]),
    ]
    shape = (len(years), len(SEXES), len(AGES), len(figures))
    keys = [np.broadcast_to(key.astype(float), shape) for key in reversed(preferences)]
    best = np.lexsort(keys)[..., 0]
    return np.stack([best, kinship[best]])


def _draws(
    cause: str,
    figures: pd.DataFrame,
    is_stand_in: NDArray[np.bool_],
    fewest: int,
    seed: int,
    draws: int,
) -> NDArray[np.float32]:
    """Over figure and draw: logit-normal, with the binomial error of its cases and its own mean.

    The error of standing in for another place is one for all figures.
    """
    cases = figures["cases"].fillna(fewest).to_numpy()[:, None]
    mean = figures["survival"].to_numpy()[:, None].clip(1e-6, 1 - 1e-6)
    inner = (mean * cases + 0.5) / (cases + 1)
    names = figures[_STRATUM].astype("str").agg(" ".join, axis="columns")
    sampling = ndtri([even_percentiles(draws, seed, "survival", cause, name) for name in names])
    shared = ndtri(even_percentiles(draws, seed, "survival", cause))
    logits = logit(mean) + sampling / np.sqrt((cases + 1) * inner * (1 - inner))
    logits += PROXY_LEVEL_SD * is_stand_in[:, None] * shared
    for _ in range(_SCALINGS):
        logits += logit(mean) - logit(expit(logits).mean(axis=1, keepdims=True))
    return np.asarray(expit(logits), dtype=np.float32)


def _notify(cause: str, cells: pd.DataFrame, figures: pd.DataFrame, account: Account) -> None:
    account.notify(
        cause, f"Five-year survival is as published in {', '.join(cells['source'].unique())}."
    )
    if len(foreign := cells[cells["stand_in"]]):
        account.notify(
            cause,
            f"Survival in {', '.join(foreign['location'].unique())} is a stand-in: that of "
            f"{', '.join(foreign['place'].unique())}, with a stand-in SD of {PROXY_LEVEL_SD} in "
            "its logit. Prevalence and YLDs are only as good as that. Give your own figures.",
        )
    gap = np.maximum(cells["year_start"] - cells["year"], cells["year"] - cells["year_end"]).max()
    if gap > FARTHEST_YEARS:
        account.notify(cause, f"Some years take survival from {gap} years away, as a stand-in.")
    if (figures["age_end"] - figures["age_start"] > AGES[-1]).any():
        account.notify(cause, "Survival for all ages together stands in for that at each age.")
    if cells["cases"].isna().any():
        account.notify(
            cause, "Survival without a number of cases is taken to rest on the fewest allowed."
        )
