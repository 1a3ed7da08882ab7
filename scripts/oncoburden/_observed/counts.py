"""The selected counts on the study's grid, and the cells that they leave without data."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import gammaincinv

from oncoburden._core.counts import COUNTED
from oncoburden._core.grid import AGE_LABELS, AGE_WIDTH, AGES, DIMS, OPEN_END, SEXES, age_label
from oncoburden._core.ledger import Account
from oncoburden._reference.causes import Cause

COLUMNS = ["measure", "cause", *DIMS, "source", "years", "registered", "count", "lower", "upper"]

_SHOWN = 3


def on_grid(
    cells: pd.DataFrame, cause: Cause, locations: Sequence[str], years: Sequence[int]
) -> xr.Dataset:
    """One cause and measure: its `count`, which is NaN without data and 0 where it cannot occur.

    The count of a period is spread over its `years`, and `leader` is the position of the first of
    them that the study uses.
    """
    axes = dict(zip(DIMS, (locations, years, SEXES, AGES), strict=True))
    shape = tuple(map(len, axes.values()))
    at = tuple(pd.Index(list(axes[dim])).get_indexer(pd.Index(cells[dim])) for dim in DIMS)
    count = np.broadcast_to(np.where(cause.allowed(), np.nan, 0), shape).copy()
    length, leader = np.ones(shape, dtype=np.int16), np.indices(shape, dtype=np.int16)[1]
    period = cells.groupby(["source", "report", "sex", "age"], observed=True)["year"]
    count[at], length[at] = cells["count"], cells["years"]
    leader[at] = period.transform("min") - years[0]
    values = {"count": count, "years": length, "leader": leader}
    return xr.Dataset(
        {name: (DIMS, array) for name, array in values.items()},
        {dim: list(labels) for dim, labels in axes.items()},
    )


def describe_gaps(count: xr.DataArray, measure: str) -> str:
    """Where `count` has no data, or nothing if it has them everywhere."""
    missing = count.isnull()
    places = missing["location"][missing.any(DIMS[1:])].to_numpy().tolist()
    if not places:
        return ""
    parts = []
    for place in places[:_SHOWN]:
        here = missing.sel(location=place)
        year, sex, age = (
            here[dim][here.any([d for d in DIMS[1:] if d != dim])].to_numpy().tolist()
            for dim in DIMS[1:]
        )
        years = ", ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in _runs(year, 1))
        ages = ", ".join(
            age_label(a, OPEN_END if b == AGES[-1] else b + AGE_WIDTH)
            for a, b in _runs(age, AGE_WIDTH)
        )
        parts.append(f"{place} ({years}; {' and '.join(sex)}; ages {ages})")
    more = f" and {len(places) - _SHOWN} more locations" if len(places) > _SHOWN else ""
    cells = f"{int(missing.sum()):,} cell{'s' * (int(missing.sum()) > 1)}"
    return f"no count of {COUNTED[measure]} for {cells} in {', '.join(parts)}{more}"


def _runs(values: list[int], step: int) -> list[tuple[int, int]]:
    runs = np.split(np.array(values), np.flatnonzero(np.diff(values) > step) + 1)
    return [(int(run[0]), int(run[-1])) for run in runs]


def with_exact_limits(cells: pd.DataFrame) -> pd.DataFrame:
    """`COLUMNS`, with Garwood's 95% limits of each count, which are taken over its whole period."""
    years = cells["years"].to_numpy()
    events = cells["count"].to_numpy() * years
    lower = np.where(events > 0, gammaincinv(np.maximum(events, 1e-300), 0.025), 0)
    table = cells.astype(dict.fromkeys(["measure", "cause", "location", "sex", "source"], "str"))
    table = table.assign(
        registered=cells["before"],
        lower=lower / years,
        upper=gammaincinv(events + 1, 0.975) / years,
    )
    table = table.sort_values(["measure", "cause", *DIMS], ignore_index=True)
    return table.assign(age=np.array(AGE_LABELS)[table["age"] // AGE_WIDTH])[COLUMNS]


def notify_limits(cells: pd.DataFrame, account: Account) -> None:
    """Say what the counts and their intervals do not tell."""
    account.notify(
        "observed mode",
        "Deaths and cases are counts, not corrected for under-registration, so they are usually "
        "below GBD's. Their intervals hold Poisson variation only, and not the uncertainty of "
        "redistribution, or of splitting wide ages and groups of causes.",
    )
    for (measure, cause), own in cells.groupby(["measure", "cause"], observed=True):
        word = COUNTED[str(measure)]
        if zeros := int((own["count"] == 0).sum()):
            account.notify(
                str(cause),
                f"{zeros:,} of {len(own):,} cells have 0 {word}. Their estimates are 0 with limits "
                "of 0, which does not mean no risk: the exact upper limit of a count of 0 is 3.7. "
                "diagnostics/observed.parquet has the exact limits.",
            )
        if places := ", ".join(own["location"][own["is_coarse"]].astype("str").unique()):
            account.notify(
                str(cause), f"In {places}, over a fifth of its {word} are split from wider groups."
            )
    for source, own in cells[cells["years"] > 1].groupby("source", observed=True):
        account.notify(
            str(source),
            f"Counts for periods of up to {own['years'].max()} years are spread evenly. The years "
            "of a period share one count and its draws, so they show no trend of their own.",
        )
    series = cells.groupby(["measure", "cause", "location"], observed=True)["source"].unique()
    mixed = series[series.map(len) > 1].map(lambda names: " and ".join(sorted(names)))
    for sources, alike in mixed.astype("str").reset_index().groupby("source"):
        places = ", ".join(alike["location"].astype("str").unique())
        account.notify(str(sources), f"Each gives part of a series in {places}, which may jump.")
