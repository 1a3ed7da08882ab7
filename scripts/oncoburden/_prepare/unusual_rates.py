"""Rates far beyond those of any real population, which point to a wrong population or unit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy.special import gammainc, gammaincc

from oncoburden._core.counts import COUNTED
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.mapping import describe_reports
from oncoburden._prepare.plausibility import in_thousands
from oncoburden._reference.packages import OTHER_CAUSES, RESIDUAL_CAUSE, cancers
from oncoburden._reference.tables import reference_table

Array = NDArray[np.float64]

_CANCERS, _DEATHS = "all cancers", "all causes"
BANDS = (0, 15, 30, 45, 60, 75)
PER = 100_000

_BAND_OF_AGE = np.searchsorted(BANDS, AGES, side="right") - 1
_CHANCE = 1e-6
_SHOWN = 3
# A usual rate that is multiplied by 1,000 lies at least this far above its bound.
_LIKE_THOUSANDS = 5


@dataclass
class Series:
    """One cause, or a sum of causes, over report, sex and age."""

    name: str
    count: Array
    is_counted: NDArray[np.bool_]
    is_complete: NDArray[np.bool_]
    """Over report: the count leaves nothing out, so that it can be too low."""


def series_of(source: xr.Dataset, causes: list[str], code_map: CodeMap) -> Iterator[Series]:
    """The registered counts of each of `causes`, of all cancers but skin's, and of all deaths."""
    counts, observed = source["before"].to_numpy(), source["observed"].to_numpy()
    always = np.ones(len(counts), dtype=bool)
    for name, k in zip(causes, code_map.positions((*causes,)), strict=True):
        yield Series(name, counts[..., k], observed[..., k], always)
    vague = [
        package.name
        for package in code_map.packages
        if set(package.targets) <= set(cancers()) and RESIDUAL_CAUSE in package.targets
    ]
    sites = code_map.positions(cancers())
    total = counts[..., [*sites, *code_map.positions((*vague,))]].sum(axis=-1)
    is_counted = (total > 0) | observed[..., sites].any(axis=-1)
    lists_all = np.asarray(source["listed"].to_numpy()[:, sites].all(axis=1))
    yield Series(_CANCERS, total, is_counted, lists_all)
    other = code_map.categories.index(OTHER_CAUSES)
    yield Series(_DEATHS, counts.sum(axis=-1), observed[..., other], always)


def warn_of_unusual_rates(
    source: xr.Dataset,
    causes: list[str],
    years: tuple[int, int],
    code_map: CodeMap,
    account: Account,
) -> None:
    """Warn of the reports of the study's years whose rates are far too high or far too low."""
    reports = describe_reports(source)
    reports["is_own"] = source["has_own_population"].to_numpy()
    rows = pd.concat([_judged(s, source, reports) for s in series_of(source, causes, code_map)])
    rows = rows.join(reports, on="report")
    rows = rows[(rows["year_end"] >= years[0]) & (rows["year_start"] <= years[1])]
    for (name, measure, is_high), odd in rows.groupby(["source", "measure", "is_high"]):
        worst = odd.nlargest(1, "excess").to_dict("records")[0]
        period = "-".join(dict.fromkeys(str(worst[key]) for key in ("year_start", "year_end")))
        side, limit = ("high", "at most") if is_high else ("low", "at least")
        places = odd["population"].mask(odd["population"] == "", odd["location"]).unique()
        more = f" and {len(places) - _SHOWN} more" * (len(places) > _SHOWN)
        named = ", ".join(places[:_SHOWN]) + more
        others = f" In all, {len(odd):,} rates are too {side}, in {named}."
        remedy = _remedy(worst["count"] / worst["bound"], worst["is_own"])
        account.warn(
            str(name),
            f"{worst['count']:,.0f} {COUNTED[str(measure)]} ({worst['name']}, "
            f"{worst['population'] or worst['location']}, {period}) in {worst['people']:,.0f} "
            f"person-years are {_rate(worst['count'], worst['people'])} per 100,000. That is far "
            f"too {side}: at these ages we expect {limit} {_rate(worst['bound'], worst['people'])}."
            f"{others * (len(odd) > 1)} {remedy}",
        )


def _judged(series: Series, source: xr.Dataset, reports: pd.DataFrame) -> pd.DataFrame:
    """A row for each report whose count lies beyond a bound by more than chance."""
    people = source["person_years"].to_numpy() * series.is_counted
    count = np.asarray((series.count * series.is_counted).sum(axis=(1, 2)))
    lowest, highest = np.full(len(reports), np.nan), np.full(len(reports), np.nan)
    for measure, alike in reports.groupby("measure"):
        rows, bounds = alike.index.to_numpy(), _bounds(str(measure), series.name)
        lowest[rows], highest[rows] = np.einsum("rsa,bsa->br", people[rows], bounds)
    # A part of a location without a population of its own, or a sample, has fewer people.
    has_all = (source["has_population"].to_numpy() | ~series.is_counted).all(axis=(1, 2))
    can_be_low = series.is_complete & has_all & (reports["kind"] != "verbal_autopsy").to_numpy()
    is_high = (highest > 0) & (count > highest) & (gammainc(count, highest) < _CHANCE)
    is_low = can_be_low & (gammaincc(count + 1, lowest) < _CHANCE)
    bound = np.where(is_high, highest, lowest)
    table = pd.DataFrame({"report": reports.index, "count": count, "bound": bound}).assign(
        name=series.name,
        people=people.sum(axis=(1, 2)),
        is_high=is_high,
        excess=np.abs(np.log((count + 1) / (bound + 1))),
    )
    return table[is_high | is_low]


@cache
def _bounds(measure: str, name: str) -> Array:
    """The lowest and the highest credible rate, over sex and age. NaN if there are none."""
    table = reference_table("usual_rates")
    rows = table[(table["measure"] == measure) & (table["cause"] == name)].set_index("sex")
    if rows.empty:
        return np.full((2, len(SEXES), len(AGES)), np.nan)
    rows = rows[["lowest", "highest", *(f"from_{age}" for age in BANDS)]].astype(float)
    values = rows.reindex(SEXES, fill_value=0.0).to_numpy()
    return np.asarray(values[:, :2].T[..., None] * values[:, 2:][:, _BAND_OF_AGE] / PER)


def _rate(count: float, people: float) -> str:
    rate = PER * count / people
    return f"{rate:,.0f}" if rate >= 10 else f"{float(f'{rate:.2g}'):g}"


def _remedy(times_the_bound: float, is_own: bool) -> str:
    people = "its person-years are" if is_own else "the population is"
    check = f"Check that {people} of the same place and years"
    if times_the_bound > 1:
        thousands = f"{in_thousands(is_own)} " * (times_the_bound > _LIKE_THOUSANDS)
        return f"{thousands}{check}, that the codes are right, and that the numbers are counts."
    return (
        f"{check} and not scaled up, that the numbers are counts and not rates or thousands, and "
        "that the source covers everyone there and all of the cause."
    )
