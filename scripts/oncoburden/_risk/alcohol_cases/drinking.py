"""Drinkers and their intake in the paper's six age groups. Draw 0 holds the point estimate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, AGES, OPEN_END
from oncoburden._core.ledger import Account
from oncoburden._risk.alcohol.stock import (
    ETHANOL_GRAMS_PER_LITRE,
    FIRST_DRINKING_AGE,
    grams_per_day,
)
from oncoburden._risk.alcohol_cases.groups import spread_over_groups
from oncoburden._risk.alcohol_cases.regions import count_and_names
from oncoburden._stats.kernels import Floats
from oncoburden._stats.observations import Streams

GROUP_STARTS = (15, 20, 25, 35, 50, 65)

CURRENT, FORMER = "current_drinking", "former_drinking"
LITRES, PATTERN = "litres_per_adult", "grams_per_day"

_MOST_YEARS_AWAY = 5
_MIDDLE_AGE = 45
_ALIKE = 1e-3
_USUAL_SAMPLE = 1000
"""Behind a proportion that comes without its error. It is ours."""
_CELL = ["position", "sex", "age_start", "age_end"]
_ADULT = np.array(AGES) >= FIRST_DRINKING_AGE
_SUBJECT = "alcohol_cases"


@dataclass(frozen=True)
class Drinking:
    """Each is over country, sex, age group and draw, and NaN in a country without data."""

    current: Floats
    former: Floats
    grams: Floats
    """A day, among current drinkers."""
    has_stand_ins: bool
    """Whether one value serves for all ages, or for both sexes, in any country."""


def drinking(
    points: pd.DataFrame,
    countries: pd.Index,
    population: Floats,
    year: int,
    correction: float,
    draws: int,
    streams: Streams,
    account: Account,
) -> Drinking:
    """`population` is that of `year`, over country, sex and age."""
    adults = (population * _ADULT)[..., None]

    def amounts(indicator: str, weights: Floats, per: Floats) -> Floats:
        rows = _nearest_rows(points, indicator, countries, year, account)
        values = _draws(rows, indicator, countries, draws, streams, account)
        return spread_over_groups(rows, values, weights, per).clip(0)

    current = _extend(_ratio(amounts(CURRENT, adults, adults), adults), CURRENT, account).clip(0, 1)
    former = _extend(_ratio(amounts(FORMER, adults, adults), adults), FORMER, account)
    drinkers = np.nan_to_num(current) * adults
    pattern = _extend(_ratio(amounts(PATTERN, drinkers, drinkers), drinkers), PATTERN, account)
    lacks_pattern = np.isnan(pattern).any(axis=(1, 2), keepdims=True)
    litres = amounts(LITRES, drinkers * np.where(lacks_pattern, 1, pattern), adults)
    litres[(current == 0).all(axis=(1, 2, 3))] = 0

    grams = grams_per_day(correction * _grouped(litres), ETHANOL_GRAMS_PER_LITRE)
    grams = _ratio(grams, _grouped(drinkers))
    has_data = is_complete(grams + _grouped(current))
    if not has_data.any():
        raise InputError(
            f"alcohol_cases: no country has both {CURRENT} and {LITRES} for both sexes, from age "
            f"15 and within {_MOST_YEARS_AWAY} years of {year}. Add them to a survey_table, or "
            "change alcohol_cases.year."
        )
    is_partial = ~has_data & ~np.isnan(litres[:, :, _ADULT]).all(axis=(1, 2, 3))
    if is_partial.any():
        account.notify(
            _SUBJECT,
            f"Countries whose {LITRES} cannot be used, as it or {CURRENT} does not cover both "
            f"sexes from age 15: {count_and_names(countries[np.asarray(is_partial)])}.",
        )
    current, former = (
        _grouped(share * adults) / _grouped(adults)
        for share in (current, np.minimum(former, 1 - current))
    )
    has_stand_ins = _notify_of_flat_values(current, grams, has_data, account)
    for values in (current, former, grams):
        values[~has_data] = np.nan
    return Drinking(current, former, grams, has_stand_ins)


def is_complete(values: Floats) -> np.ndarray:
    """Over country."""
    return np.asarray(~np.isnan(values).any(axis=(1, 2, 3)))


def _nearest_rows(
    points: pd.DataFrame, indicator: str, countries: pd.Index, year: int, account: Account
) -> pd.DataFrame:
    """Each country's rows of the year nearest to `year`. Surveys of one cell are averaged."""
    rows = points[(points["indicator"] == indicator) & (points["age_end"] > FIRST_DRINKING_AGE)]
    is_usable = (rows["definition"] == "") & rows["representative"]
    is_usable &= rows["location"].isin(countries) & (abs(rows["year"] - year) <= _MOST_YEARS_AWAY)
    if not is_usable.all():
        account.notify(
            _SUBJECT,
            f"{(~is_usable).sum():,} points of {indicator} are not used: they are not national, "
            f"have another definition, or lie over {_MOST_YEARS_AWAY} years from {year}.",
        )
    rows = rows[is_usable]
    distance = abs(rows["year"] - year + 0.25)
    rows = rows[distance == distance.groupby(rows["location"]).transform("min")]
    for other, locations in rows[rows["year"] != year].groupby("year")["location"]:
        count = locations.nunique()
        account.notify(_SUBJECT, f"{indicator} of {other} stands for {year} in {count} countries.")
    rows = rows.assign(
        position=countries.get_indexer(pd.Index(rows["location"])),
        age_start=rows["age_start"].clip(lower=FIRST_DRINKING_AGE),
        age_end=rows["age_end"].mask(rows["age_end"] > AGES[-1], OPEN_END),
    )
    # Single years of age fall into one group.
    rows["age_start"] -= rows["age_start"] % AGE_WIDTH
    rows["age_end"] = np.maximum(
        rows["age_end"] - rows["age_end"] % AGE_WIDTH, rows["age_start"] + AGE_WIDTH
    )
    cells = rows.groupby(_CELL)
    means = cells[["value", "variance"]].mean()
    return means.assign(variance=means["variance"] / cells.size()).reset_index()


def _draws(
    rows: pd.DataFrame,
    indicator: str,
    countries: pd.Index,
    draws: int,
    streams: Streams,
    account: Account,
) -> Floats:
    """Over row and draw: beta for a proportion and gamma for an amount, with its variance."""
    is_share = indicator in (CURRENT, FORMER)
    mean, variance = rows[["value"]].to_numpy(), rows[["variance"]].to_numpy()
    if unknown := np.isnan(variance).sum():
        taken = f"as from a sample of {_USUAL_SAMPLE:,}" if is_share else "as exact"
        account.notify(
            _SUBJECT, f"{unknown:,} points of {indicator} without an error count {taken}."
        )
    most = mean * (1 - mean) if is_share else mean**2
    variance = np.where(np.isnan(variance), is_share * most / _USUAL_SAMPLE, variance)
    is_random = (variance > 0) & (most > 0)
    size = np.divide(most, variance, out=np.ones_like(mean), where=is_random)
    values = np.repeat(mean, 1 + draws, axis=1)
    for country, members in rows.groupby(countries[rows["position"]]).indices.items():
        own = np.asarray(members)[is_random[members, 0]]
        stream, shape = streams(indicator, country), (len(own), draws)
        if is_share:
            weight = np.maximum(size[own] - 1, 1)
            values[own, 1:] = stream.beta(mean[own] * weight, (1 - mean[own]) * weight, shape)
        else:
            values[own, 1:] = stream.gamma(size[own], mean[own] / size[own], shape)
    return values


def _ratio(amount: Floats, people: Floats) -> Floats:
    """0 where there are no people, unless the amount is unknown."""
    return np.divide(amount, people, out=amount * 0, where=people > 0)


def _extend(values: Floats, indicator: str, account: Account) -> Floats:
    """Adult ages that a country's rows leave out take the nearest age's value.

    A survey of the young or the old alone says too little of the others, so it counts as none.
    """
    is_known = ~np.isnan(values[..., 0]) & _ADULT
    is_known &= is_known[..., [AGES.index(_MIDDLE_AGE)]]
    is_short = is_known.any(axis=2) & ~is_known[..., _ADULT].all(axis=2)
    if count := np.asarray(is_short).any(axis=1).sum():
        account.notify(
            _SUBJECT, f"Ages without {indicator} take the nearest's in {count} countries."
        )
    distance = np.where(is_known[:, :, None], abs(np.subtract.outer(AGES, AGES)), np.inf)
    nearest = distance.argmin(axis=-1)
    extended = values[np.arange(len(values))[:, None, None], [[0], [1]], nearest]
    extended[~is_known.any(axis=2)] = np.nan
    return extended


def _grouped(values: Floats) -> Floats:
    return np.add.reduceat(values, np.searchsorted(AGES, GROUP_STARTS), axis=2)


def _notify_of_flat_values(
    current: Floats, grams: Floats, has_data: np.ndarray, account: Account
) -> bool:
    """Whether there are any. A country without drinkers is alike throughout with good reason."""
    drinks, found = has_data & (grams[..., 0] > 0).any(axis=(1, 2)), False
    for values, what in ((current, "The share who drink"), (grams, "Intake per drinker")):
        from_20 = values[drinks, :, 1:, 0]
        for first, where, axis in (
            (from_20[..., :1], "at all ages from 20", "age"),
            (from_20[:, :1], "in men and women", "sex"),
        ):
            if count := np.isclose(from_20, first, rtol=_ALIKE).all(axis=(1, 2)).sum():
                found = True
                account.notify(
                    _SUBJECT,
                    f"{what} is the same {where} in {count} countries, a stand-in for data by "
                    f"{axis}.",
                )
    return found
