"""Completeness, garbage share and star rating of vital registration."""

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.locations import Locations
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.mapping import describe_reports
from oncoburden._prepare.subsites import as_coded
from oncoburden._reference.packages import OTHER_CAUSES

DATA_RICH_STARS = 4

_STAR_THRESHOLDS = (np.finfo(float).tiny, 0.10, 0.35, 0.65, 0.85)
_WINDOW_YEARS = 5


def all_cause_deaths(source: xr.Dataset) -> xr.DataArray:
    """Over report, sex and age; NaN where the report does not give them."""
    is_known = source["observed"].sel(category=OTHER_CAUSES, drop=True)
    return source["count"].sum("category").where(is_known)


def report_quality(source: xr.Dataset, code_map: CodeMap, years: tuple[int, int]) -> pd.DataFrame:
    """A row for each report of vital registration; NaN for what it does not allow to be measured.

    `completeness` is its deaths over those expected from the all-cause rates. `garbage_share` is
    the share under major garbage codes, and `aggregate_share` that in groups too wide to split.
    """
    reports = describe_reports(source)
    deaths = all_cause_deaths(source)
    expected = (source["person_years"] * source["all_cause_rate"]).where(deaths.notnull())
    comparable = deaths.notnull() & source["has_population"] & source["all_cause_rate"].notnull()
    registered, due = (
        v.where(comparable).sum(["sex", "age"]).to_numpy() for v in (deaths, expected)
    )
    total = deaths.sum(["sex", "age"]).to_numpy()
    major = [package.name for package in code_map.packages if package.major]
    garbage = as_coded(source, major, major).where(deaths.notnull())
    # A package of subsites alone has no codes of its own by which to be observed.
    apart = np.intersect1d(code_map.positions((*major,)), [*code_map.owner.values()]).astype(int)
    is_listed = source["observed"].isel(category=apart).any(["sex", "age"]).all("category")
    is_measured = is_listed.to_numpy() & (reports["ill_defined"] == "present") & (total > 0)
    in_years = (reports["year_end"] >= years[0]) & (reports["year_start"] <= years[1])
    described = ["source", "location", "population", "subgroup", "year_start", "year_end"]
    with np.errstate(invalid="ignore", divide="ignore"):
        table = reports[described].assign(
            report=reports.index,
            completeness=np.where(in_years, registered / due, np.nan),
            garbage_share=np.where(is_measured, garbage.sum(garbage.dims[1:]) / total, np.nan),
            aggregate_share=np.where(
                is_measured, source["guessed"].sum("category") / total, np.nan
            ),
        )
    is_registration = (reports["measure"] == "deaths") & (reports["kind"] == "vital_registration")
    return table[is_registration]


def star_ratings(
    quality: pd.DataFrame, locations: Locations, years: tuple[int, int]
) -> pd.DataFrame:
    """`well_certified` and `stars` (0–5) for each location.

    The well-certified share is completeness × (1 − garbage share − aggregate share): its maximum in
    each five-year window, averaged over the windows with empty ones as 0. A year without measured
    shares takes the nearest year's. With none at all, a location cannot be rated data-rich.
    """
    whole = quality[(quality["population"] == "") & ~quality["subgroup"]]
    whole = whole.assign(
        year=(whole["year_start"].astype(int) + whole["year_end"]) // 2,
        unusable=whole["garbage_share"] + whole["aggregate_share"],
    )
    measured = whole.dropna(subset="unusable").groupby(["year", "location"], as_index=False)
    rated = pd.merge_asof(
        whole.dropna(subset="completeness").drop(columns="unusable").sort_values("year"),
        measured[["unusable"]].min(),
        on="year",
        by="location",
        direction="nearest",
    )
    rated["share"] = rated["completeness"].clip(upper=1) * (1 - rated["unusable"].fillna(0))
    # Windows end with the last year, so that only the earliest can be short.
    window = (years[1] - rated["year"].clip(*years)) // _WINDOW_YEARS
    windows = (years[1] - years[0]) // _WINDOW_YEARS + 1
    best = rated.groupby(["location", window])["share"].max()
    table = pd.DataFrame(
        {
            "well_certified": best.groupby("location").sum() / windows,
            "garbage_measured": rated.groupby("location")["unusable"].count() > 0,
        }
    ).reindex(locations.codes)
    of_country = table.reindex(locations.table["country"]).set_axis(table.index)
    table = table.fillna(of_country).fillna({"well_certified": 0.0, "garbage_measured": False})
    table = table.astype({"well_certified": float, "garbage_measured": bool})
    stars = np.searchsorted(_STAR_THRESHOLDS, table["well_certified"], side="right")
    table["stars"] = np.where(table["garbage_measured"], stars, stars.clip(max=DATA_RICH_STARS - 1))
    return table.reset_index()
