"""The estimates for 2019 beside the deaths that countries reported to WHO for 2021."""

from pathlib import Path

import numpy as np
import pandas as pd

from finished_run import estimates
from oncoburden._core.artefacts import read_dataset
from oncoburden._core.seeds import generator
from oncoburden._prepare.mapping import describe_reports
from oncoburden._prepare.quality import all_cause_deaths
from validation.scores import Row, by_kind
from validation.studies import CANCERS, LAST_YEAR, LATER_SOURCE, Studies, with_kind_of_data

YEAR = 2021
LEAST_REGISTERED = 0.9
"""Of the deaths from all causes in 2019. The pandemic lets some incomplete systems pass."""


def registered(public: Path) -> pd.DataFrame:
    """By `cause` and `location`: national deaths `before` redistribution, and `other` after it."""
    counts = read_dataset(public / f"work/prepared/by_source/{LATER_SOURCE}/redistributed.nc")
    people = read_dataset(public / "work" / "demography.nc").sel(year=LAST_YEAR)
    expected = (people["population"] * people["death_rate"]).sum(["sex", "age"]).to_series()
    reports = describe_reports(counts)
    share = all_cause_deaths(counts).sum(["sex", "age"]).to_numpy() / reports["location"].map(
        expected
    )
    is_national = (reports["population"] == "") & ~reports["subgroup"]
    is_used = is_national & (reports["year_start"] == YEAR) & (share >= LEAST_REGISTERED)
    tables = []
    for cause in CANCERS:
        own = counts.sel(category=cause)
        sums = own[["count", "before"]].sum(["sex", "age"])
        table = reports[["location"]].assign(
            cause=cause, other=sums["count"].to_numpy(), before=sums["before"].to_numpy()
        )
        tables.append(table[is_used & own["observed"].any(["sex", "age"]).to_numpy()])
    return pd.concat(tables).astype({"location": "str"})


def rows(studies: Studies) -> list[Row]:
    ours = estimates(studies.blind, measure="deaths", metric="number", age="all")
    pairs = with_kind_of_data(ours.merge(registered(studies.public)), studies.blind)
    # A count has Poisson noise, which the estimates' intervals leave out.
    noise = generator(0, "later").lognormal(
        np.log(pairs["lower"] * pairs["upper"]) / 2,
        np.log(pairs["upper"] / pairs["lower"]) / 3.92,
        (4000, len(pairs)),
    )
    pairs["lower"], pairs["upper"] = np.percentile(generator(0).poisson(noise), [2.5, 97.5], axis=0)
    return [
        row
        for cause in CANCERS
        for row in by_kind(f"{cause} deaths", pairs[pairs["cause"] == cause])
    ]
