"""A simulated study's published estimates, each beside its truth."""

from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.grid import AGE_LABELS, AGES, DIMS
from oncoburden._simulate.cancers import CANCERS
from oncoburden._simulate.registries import REGISTRIES
from oncoburden._simulate.vital_registration import SYSTEMS
from oncoburden._simulate.world import make_world
from true_burden import possible_weights, true_burden

Values = TypeVar("Values", xr.Dataset, xr.DataArray)

_AGES = ["all", *AGE_LABELS[AGES.index(30) :]]
_PARTS_OF_PM25 = ["ambient_pm25", "household_pm25"]
# The surveys of a risk: their files, and the last word of their indicators.
_TOBACCO = ["tobacco_surveys.csv", "tobacco_microdata.csv"]
_SURVEYS = {
    "smoking": (_TOBACCO, "smoking"),
    "chewing_tobacco": (_TOBACCO, "tobacco"),
    "alcohol": (["alcohol_surveys.csv"], "drinking"),
}


def cells_of(results: Path, seed: int) -> pd.DataFrame:
    """By comparison, cause, country, year and sex, at all ages and in groups from 30."""
    world, inputs = make_world(seed), results / "simulated_inputs"
    fractions = pd.concat(map(pd.read_parquet, sorted(inputs.glob("truth_*.parquet"))))
    tables: list[pd.DataFrame] = []
    for cause in CANCERS:
        burden = true_burden(world, cause)
        tables += _measures(results, cause, burden, world.stream("weights", cause))
        tables += _shares(results, cause, burden["deaths"], fractions[fractions["cause"] == cause])
    cells = pd.concat(tables, ignore_index=True).assign(world=seed)
    names = sorted(cells["comparison"].unique(), key=lambda name: ("share" in name) * name)
    return cells.astype({"comparison": pd.CategoricalDtype(names), "cause": "category"})


def _measures(
    results: Path, cause: str, burden: xr.Dataset, rng: np.random.Generator
) -> Iterator[pd.DataFrame]:
    """No data inform the disability weights, so a few worlds cannot test the width that they give.

    For coverage, each country, year and sex therefore has true weights of its own.
    """
    estimates = _published(results / "estimates", cause, "measure", metric="number")
    weights = possible_weights(rng, burden["deaths"].shape[:-1])
    ylds = xr.dot(burden["people"], xr.DataArray(weights, dims=[*DIMS[:-1], "phase"]), dim="phase")
    true = _with_all_ages(burden.drop_vars("people"))
    possible = _with_all_ages(burden.assign(ylds=ylds, dalys=burden["ylls"] + ylds))
    has_data = {*SYSTEMS, *(registry.location for registry in REGISTRIES)}
    for measure in map(str, true):
        cells = _beside(_of(estimates, measure), true[measure], possible[measure], has_data)
        yield cells.assign(comparison=measure, cause=cause)


def _shares(
    results: Path, cause: str, deaths: xr.DataArray, fractions: pd.DataFrame
) -> Iterator[pd.DataFrame]:
    """Each risk's share of deaths, and as 1 − Π(1 − PAF) that of all risks."""
    estimates = _published(
        results / "attributable", cause, "risk", metric="percent", measure="deaths"
    )
    labelled = fractions.assign(age=np.array(AGE_LABELS)[np.searchsorted(AGES, fractions["age"])])
    pafs = labelled.set_index(["risk", *DIMS])["paf"].to_xarray().reindex_like(deaths).fillna(0)
    true = pafs.to_dataset("risk")
    true["all_risks"] = 1 - (1 - pafs.drop_sel(risk=_PARTS_OF_PM25, errors="ignore")).prod("risk")
    shares = 100 * _with_all_ages(true * deaths) / _with_all_ages(deaths)
    for risk in map(str, shares):
        has_data = _surveyed(results / "simulated_inputs", risk) if risk in _SURVEYS else None
        own = _of(estimates, risk)
        if risk == "all_risks" and "radon" in shares:
            # Where radon is not estimated, the joint share is not that of all the true risks.
            own = own.reindex(_of(estimates, "radon").index)
        cells = _beside(own, shares[risk], shares[risk], has_data)
        yield cells.assign(comparison=f"{risk} share", cause=cause)


def _surveyed(inputs: Path, risk: str) -> set[str]:
    names, word = _SURVEYS[risk]
    rows = pd.concat(pd.read_csv(inputs / name) for name in names)
    # Microdata have no column of indicators, and ask about everything.
    return set(rows["location"][rows["indicator"].str.endswith(word, na=True)])


def _with_all_ages(values: Values) -> Values:
    return xr.concat([values.sum("age").expand_dims(age=["all"]), values], "age").sel(age=_AGES)


def _published(table: Path, cause: str, key: str, **wanted: str) -> pd.DataFrame:
    filters = [(name, "==", value) for name, value in wanted.items()]
    rows = pd.read_parquet(
        table / f"cause={cause}",
        columns=[key, *DIMS, "val", "lower", "upper"],
        filters=[*filters, ("sex", "!=", "both"), ("age", "in", _AGES)],
    )
    return rows.set_index([key, *DIMS])


def _of(estimates: pd.DataFrame, key: str) -> pd.DataFrame:
    return estimates[estimates.index.get_level_values(0) == key].droplevel(0)


def _beside(
    estimates: pd.DataFrame, true: xr.DataArray, possible: xr.DataArray, has_data: set[str] | None
) -> pd.DataFrame:
    truth = xr.Dataset({"true": true, "possible": possible}).to_dataframe(DIMS)
    cells = truth[truth["true"] > 0].join(estimates, how="inner").reset_index()
    return cells[["val", "true"]].assign(
        covered=cells["possible"].between(cells["lower"], cells["upper"]),
        is_total=cells["age"] == "all",
        has_data=True if has_data is None else cells["location"].isin(has_data),
    )
