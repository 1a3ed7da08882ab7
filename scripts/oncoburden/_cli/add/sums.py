"""Sums of a source as its reader reads it, which the user can compare with the publisher's."""

from typing import Any

import pandas as pd
import xarray as xr

from oncoburden._cli.terminal import say, say_table
from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.ledger import Account
from oncoburden._prepare.code_map import CodeMap
from oncoburden._prepare.subtotals import recalculate_subtotals
from oncoburden._reference.packages import load_packages

_SITES = {
    "all cancers": {"icd10": "C00-C97", "icd9": "140-208"},
    "lung": {"icd10": "C33-C34", "icd9": "162"},
    "colorectum": {"icd10": "C18-C21", "icd9": "153-154"},
    "breast": {"icd10": "C50", "icd9": "174-175"},
}
_MOST_ROWS = 60


def show_sums(content: Any, role: str, account: Account) -> None:
    """Print the sums by year of counts, without the file's own totals, or of a population."""
    if isinstance(content, Counts):
        _show(_of_counts(content, account), "Sums, in which no total is counted twice")
    elif isinstance(content, xr.DataArray) and role == "population":
        by_sex = content.sum(["location", "age"], min_count=1).dropna("year", how="all")
        table = pd.DataFrame(by_sex.to_pandas())
        _show(table.assign(both=table.sum(axis="columns")), "People")


def _of_counts(counts: Counts, account: Account) -> pd.DataFrame:
    pieces = recalculate_subtotals(counts, CodeMap(load_packages()), account)
    sums = pieces.groupby(["report", "code"], observed=True, as_index=False)[["count"]].sum()
    sums = sums.join(counts.reports, on="report")
    first, last = (sums[key].astype("str") for key in ("year_start", "year_end"))
    year = first.where(first == last, first + "-" + last).rename("year")
    table = {"all codes": sums["count"].groupby(year).sum()}
    kinds = list(zip(sums["code"], sums["coding"], strict=True))
    for site, codes in _SITES.items():
        inside = {
            (code, coding): not icd.parse(code, coding) & ~icd.parse(codes[coding], coding)
            for code, coding in set(kinds)
        }
        is_own = pd.Series([inside[kind] for kind in kinds], sums.index, dtype=bool)
        if is_own.any():
            table[f"{site} ({codes['icd10']})"] = sums["count"][is_own].groupby(year).sum()
    return pd.DataFrame(table)


def _show(table: pd.DataFrame, heading: str) -> None:
    say(f"\n{heading}", "bold")
    names = list(map(str, table.columns))
    rows = [
        [str(year), *("" if pd.isna(count) else f"{count:,.0f}" for count in own)]
        for year, own in table.tail(_MOST_ROWS).iterrows()
    ]
    say_table(["year", *names], rows, names)
