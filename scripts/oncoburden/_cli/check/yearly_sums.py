"""Sums of a source as its reader reads it, which the user can compare with the publisher's."""

import pandas as pd
import xarray as xr

from oncoburden._cli.terminal import say_table
from oncoburden._core import icd
from oncoburden._core.counts import COUNTED
from oncoburden._core.locations import Locations

_SITES = {
    "all cancers": {"icd10": "C00-C97", "icd9": "140-208"},
    "lung": {"icd10": "C33-C34", "icd9": "162"},
    "colorectum": {"icd10": "C18-C21", "icd9": "153-154"},
    "breast": {"icd10": "C50", "icd9": "174-175"},
}
_MOST_ROWS = 60


def show_counts(pieces: pd.DataFrame, reports: pd.DataFrame, locations: Locations) -> None:
    """Print by year the sums of a source's `pieces`, in which no total is counted twice."""
    units = locations.table[~locations.is_country]
    divided = units["country"][units["location"].isin(reports["location"])]
    pieces = pieces[~pieces["report"].isin(reports.index[reports["location"].isin(divided)])]
    sums = pieces.groupby(["report", "code"], observed=True, as_index=False)[["count"]].sum()
    for measure, own in sums.join(reports, on="report").groupby("measure"):
        first, last = (own[key].astype("str") for key in ("year_start", "year_end"))
        year = first.where(first == last, first + "-" + last)
        columns = {f"all {COUNTED[str(measure)]}": own["count"].groupby(year).sum()}
        kinds = list(zip(own["code"], own["coding"], strict=True))
        for site, codes in _SITES.items():
            inside = {
                (code, coding): not icd.parse(code, coding) & ~icd.parse(codes[coding], coding)
                for code, coding in set(kinds)
            }
            if (is_own := pd.Series([inside[kind] for kind in kinds], own.index)).any():
                columns[f"{site} ({codes['icd10']})"] = own["count"][is_own].groupby(year).sum()
        table = pd.DataFrame(columns)
        if len(table) > 1:
            table.loc["all years"] = table.sum()
        _show(table)


def show_people(population: xr.DataArray) -> None:
    """Print by year the people of each sex, over the places that have any."""
    by_sex = population.sum(["location", "age"], min_count=1).dropna("year", how="all")
    table = pd.DataFrame(by_sex.to_pandas())
    _show(table.assign(people=table.sum(axis="columns")))


def _show(table: pd.DataFrame) -> None:
    names = list(map(str, table.columns))
    rows = [
        [str(year), *("" if pd.isna(count) else f"{count:,.0f}" for count in own)]
        for year, own in table.tail(_MOST_ROWS).iterrows()
    ]
    say_table(["year", *names], rows, names)
