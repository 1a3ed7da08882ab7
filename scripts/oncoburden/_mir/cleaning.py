"""Which pairs of cases and deaths the model of a cancer's ratios is given."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.mir import MirSettings

MIN_RATIOS = 50
"""No age is pooled from the first with this many ratios on, as in Force 2019."""

MIN_DEATHS = 50
"""Ours. Younger ages keep a ratio of their own if it rests on this many deaths, which measure it to
about 14%. A few registries never give 50 ratios in childhood, however many cases they hold."""

MIN_FOR_PERCENTILES = 20
"""Ours. Fewer ratios do not show a 5th or 95th percentile, so neighbouring ages are added."""

MIN_HAQ_SPAN = 30
"""Ours: about half the world's span of the HAQ Index, from its 10th to its 90th percentile."""

RARE = ("mesothelioma", "acute_lymphoid_leukaemia")
"""The cancers with a lower threshold of cases, in Force 2019 and Ebrahimi 2021."""

MIN_CASES_FOR_UPPER_CAP = 50
"""Of the one cap for all ages, in Force 2019."""

_TOP_QUINTILE = 5
_MIN_FOR_FENCE = 4


@dataclass(frozen=True)
class Ratios:
    """`pairs` has the columns of the input. `caps` has `lower` and `upper`, by modelled age."""

    pairs: pd.DataFrame
    caps: pd.DataFrame


def clean_pairs(
    cause: str, pairs: pd.DataFrame, haq: xr.DataArray, settings: MirSettings, account: Account
) -> Ratios:
    """Filter one cancer's pairs, find the caps, and pool the youngest ages."""
    if shortage := pair_shortage(cause, pairs, settings):
        raise InputError(
            f"{cause}: {shortage}, so no mortality-to-incidence ratio can be estimated. Add a "
            "registry that reports deaths too, or a national registry with vital registration for "
            "the same years; or lower mir.min_cases; or leave the cancer out of causes."
        )
    pairs = pairs.reset_index(drop=True)
    reason = _too_few(cause, pairs, settings)
    # Modelled deaths are on the scale of the envelope, so the ratio that divides them must be too.
    completed = pairs.assign(deaths=pairs["deaths"] / pairs["completeness"])
    if settings.haq_filters and _quintiles_differ(cause, haq, account):
        counted = completed[reason == ""]
        quintile = counted["location"].map(haq_quintiles(haq)).astype(int)
        reason[counted.index] = _haq_reasons(cause, counted, quintile, account)
    account.record_rows("incidence", pairs, "cases", reason)
    account.record_rows("deaths", pairs.assign(source=pairs["death_source"]), "deaths", reason)

    kept = completed[reason == ""]
    pooled = pool_youngest(kept)
    ages = np.unique(pooled["age"]).tolist()
    account.notify(
        cause,
        f"Ratios rest on {len(pooled):,} pairs from {pooled['location'].nunique()} locations. "
        "Dividing by the completeness of vital registration turns their "
        f"{pairs.loc[kept.index, 'deaths'].sum():,.0f} deaths into {kept['deaths'].sum():,.0f}. "
        f"The age groups from {', '.join(map(str, ages))} have ratios of their own, and any other "
        "takes the next older one's. They were chosen from these pairs, in place of GBD's choice "
        "from SEER.",
    )
    return Ratios(pooled, caps(kept, ages, settings))


def pair_shortage(cause: str, pairs: pd.DataFrame, settings: MirSettings) -> str:
    """Why the pairs give no ratio, or "" if they do. The HAQ Index filters never drop them all."""
    if (_too_few(cause, pairs, settings) == "").any():
        return ""
    return (
        f"none of the {len(pairs)} pairs of cases and deaths has at least "
        f"{_min_cases(cause, settings):g} cases and more than 1 death"
    )


def _min_cases(cause: str, settings: MirSettings) -> float:
    return min(settings.min_cases, settings.min_cases_rare if cause in RARE else np.inf)


def _too_few(cause: str, pairs: pd.DataFrame, settings: MirSettings) -> pd.Series:
    reason, least = pd.Series("", index=pairs.index), _min_cases(cause, settings)
    reason[pairs["deaths"] <= 1] = "ratio based on at most 1 death"
    reason[pairs["cases"] < least] = f"ratio based on under {least:g} cases"
    return reason


def haq_quintiles(haq: xr.DataArray) -> pd.Series:
    """By location, 1 to 5, from its country's rank among countries in the last year."""
    locations = Locations.of(haq.to_dataset(name="haq"))
    last = _last_index(haq)
    quintile = np.ceil(_TOP_QUINTILE * last.rank(method="max") / len(last))
    return pd.Series(quintile, dtype=int)[locations.table["country"]].set_axis(locations.codes)


def _last_index(haq: xr.DataArray) -> pd.Series:
    is_country = Locations.of(haq.to_dataset(name="haq")).is_country
    return haq.isel(year=-1).mean("sex").to_series()[is_country]


def _quintiles_differ(cause: str, haq: xr.DataArray, account: Account) -> bool:
    """Among countries with like care, the filters would drop the lower half of sound ratios."""
    last = _last_index(haq)
    low, high = last.quantile([0.1, 0.9])
    differ = bool(high - low >= MIN_HAQ_SPAN)
    if not differ and len(last) > 1:
        account.notify(
            cause,
            f"The HAQ Index filters are skipped: the central 80% of the study's countries span "
            f"{high - low:.1f} points, under {MIN_HAQ_SPAN}, so their quintiles cannot stand for "
            "the world's. Drop implausible pairs with exclude.",
        )
    return differ


def _haq_reasons(
    cause: str, pairs: pd.DataFrame, quintile: pd.Series, account: Account
) -> pd.Series:
    """Outside the top quintile, a ratio must lie between that quintile's median and a fence."""
    ratio = pairs["deaths"] / pairs["cases"]
    is_top = quintile == _TOP_QUINTILE
    median = ratio.where(is_top).groupby([pairs["sex"], pairs["age"]]).transform("median")
    peers = ratio.groupby(quintile)
    first, third = (peers.transform("quantile", q) for q in (0.25, 0.75))
    fence = (third + 1.5 * (third - first)).where(peers.transform("size") >= _MIN_FOR_FENCE)
    if unchecked := int(median.isna().sum()):
        account.notify(
            cause,
            f"{unchecked:,} pairs have no pair of their age and sex from the top HAQ Index "
            "quintile to compare with, and were not checked for being too low.",
        )
    reason = pd.Series("", index=pairs.index)
    reason[~is_top & (ratio > fence)] = "ratio above Q3 + 1.5 IQR of its HAQ Index quintile"
    reason[~is_top & (ratio < median)] = "ratio below the median of the top HAQ Index quintile"
    return reason


def pool_youngest(pairs: pd.DataFrame) -> pd.DataFrame:
    """Below the first age with 50 ratios, add each age to the next until they hold 50 deaths.

    In a study so small that no age has 100 ratios, half as many as the best-filled age has will do.
    """
    ratios = pairs["age"].value_counts().sort_index()
    well_filled = ratios.index[ratios >= min(MIN_RATIOS, ratios.max() / 2)][0]
    young = pairs[pairs["age"] <= well_filled]
    ends, held = [], 0.0
    for age, deaths in young.groupby("age")["deaths"].sum().items():
        held += deaths
        if held >= MIN_DEATHS or age == well_filled:
            ends.append(age)
            held = 0.0
    young = young.assign(age=np.array(ends)[np.searchsorted(ends, young["age"])])
    keys = ["source", "death_source", "location", "year", "sex", "representative", "age"]
    young = young.groupby(keys, as_index=False, observed=True)[["cases", "deaths"]].sum()
    pooled = pd.concat([young, pairs.loc[pairs["age"] > well_filled, list(young)]])
    return pooled.sort_values([*keys, "cases", "deaths"], ignore_index=True)


def caps(pairs: pd.DataFrame, ages: list[int], settings: MirSettings) -> pd.DataFrame:
    """Percentiles of the ratios at each age, or at the nearest ages that have 20 between them.

    With `all_ages` they are of all ratios, and the upper of those with 50 cases, if 20 have.
    """
    ratio = (pairs["deaths"] / pairs["cases"]).to_numpy()
    percentiles = [settings.lower_cap_percentile, settings.upper_cap_percentile]
    bounds = []
    if settings.caps == "all_ages":
        large = ratio[pairs["cases"] >= MIN_CASES_FOR_UPPER_CAP]
        lower = np.percentile(ratio, percentiles[0])
        upper = np.percentile(large if len(large) >= MIN_FOR_PERCENTILES else ratio, percentiles[1])
        bounds = [np.array([min(lower, upper), upper])] * len(ages)
    else:
        for age in ages:
            distance = np.abs(pairs["age"].to_numpy(int) - age)
            reach = np.sort(distance)[:MIN_FOR_PERCENTILES].max()
            bounds.append(np.percentile(ratio[distance <= reach], percentiles))
    table = pd.DataFrame(bounds, index=pd.Index(ages, name="age"), columns=["lower", "upper"])
    return table.assign(upper=table["upper"].clip(lower=settings.least_upper_cap))
