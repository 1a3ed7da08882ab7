"""The data behind "Why this number?": one cause's points, on the scale of its estimates."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.grid import AGE_LABELS, AGES, DIMS, SEXES
from oncoburden._report.cubes import labels_of, pick
from oncoburden._report.packing import packed_array, packed_table
from oncoburden._report.places import ReportedPlaces

COVERAGE = ["source", "kind", "location", "year"]
MATCHED = "matched"
"""The kind of the data from which only the MIR is modelled."""

_STAGES = ("raw", "redistributed", "reduced")
_RATES = tuple(f"{stage}_rate" for stage in _STAGES)
_SERIES = ["location", "year", "sex", "source"]
_AGE_LABEL = dict(zip(AGES, AGE_LABELS, strict=True))
_PER = 100_000
# A source's ages are summed only if they hold this share of the estimated deaths.
_NEARLY_ALL = 0.99


@dataclass(frozen=True)
class Evidence:
    content: dict[str, Any]
    coverage: pd.DataFrame
    """The distinct `COVERAGE` of the data."""


def modelled_evidence(
    cause: str, files: dict[str, Path], estimates: xr.DataArray, places: ReportedPlaces
) -> Evidence:
    demography, points = read_dataset(files["demography"]), read_table(files["points"])
    own = {"location": places.areas, "sex": list(SEXES)}
    deaths = pick(estimates, measure="deaths", **own)
    by_age = pick(deaths, metric="number", statistic="val", age=list(AGE_LABELS)).transpose(*DIMS)
    pairs = read_table(files["pairs"])
    content = {
        "mode": "modelled",
        "points": packed_table(point_rates(points, demography, by_age), _RATES),
        "fitted": packed_array(pick(deaths, metric="rate", age=[*AGE_LABELS, "all"]), "year"),
        "correction": packed_table(_corrections(read_table(files["factors"], cause), places)),
        "mir": packed_array(_ratios(read_dataset(files["mir"])["mir"], by_age), "year"),
        "pairs": packed_table(_with_all_ages(pairs, _SERIES, ["cases", "deaths"])),
    }
    paired = [pairs.assign(kind=MATCHED, source=pairs[side]) for side in ("source", "death_source")]
    coverage = pd.concat([table[COVERAGE] for table in (points, *paired)]).drop_duplicates()
    return Evidence(content, coverage)


def observed_evidence(cause: str, path: Path) -> Evidence:
    counts = read_table(path, cause)
    summed = _with_all_ages(counts, ["measure", *_SERIES], ["registered", "count"])
    coverage = counts.rename(columns={"measure": "kind"})[COVERAGE].drop_duplicates()
    return Evidence({"mode": "observed", "points": packed_table(summed)}, coverage)


def point_rates(points: pd.DataFrame, demography: xr.Dataset, deaths: xr.DataArray) -> pd.DataFrame:
    """Counts at each stage, and the death rates that they imply, by age and for all ages.

    As in the models, a rate is the share of the source's deaths times the all-cause rate.
    `deaths` are the estimated numbers, which tell whether a source's ages can stand for all.
    """
    series = [*_SERIES, "kind"]
    counts = points.assign(
        raw=points["deaths_before"],
        redistributed=points["deaths"],
        reduced=points["fraction"] * points["sample_size"],
    )
    cells = counts.groupby([*series, "age"], observed=True)[[*_STAGES, "sample_size"]].sum()
    cells = cells.reset_index()
    at = tuple(demography.indexes[dim].get_indexer(pd.Index(cells[dim])) for dim in DIMS)
    people, death_rate = (
        demography[name].transpose(*DIMS).to_numpy() for name in ("population", "death_rate")
    )
    per_death = _PER * death_rate[at] / cells["sample_size"]
    cells[list(_RATES)] = cells[list(_STAGES)].mul(per_death, axis="index").to_numpy()

    years = labels_of(deaths, "year")
    nearest = cells.assign(year=cells["year"].clip(min(years), max(years)))
    place, year, sex = (deaths.indexes[dim].get_indexer(nearest[dim]) for dim in DIMS[:3])
    shares = (deaths / deaths.sum("age")).fillna(0).to_numpy()[place, year, sex, at[3]]
    weighted = cells.assign(covered=shares)
    weighted[list(_RATES)] *= (people / people.sum(axis=-1, keepdims=True))[at][:, None]
    totals = weighted.groupby(series, observed=True)[[*_STAGES, *_RATES, "covered"]].sum()
    totals.loc[totals.pop("covered") < _NEARLY_ALL, list(_RATES)] = np.nan
    by_age = cells.drop(columns="sample_size").assign(age=cells["age"].map(_AGE_LABEL))
    table = pd.concat([by_age, totals.reset_index().assign(age="all")], ignore_index=True)
    return table.round(dict.fromkeys(_STAGES, 1))


def _with_all_ages(table: pd.DataFrame, series: list[str], counts: list[str]) -> pd.DataFrame:
    labelled = table.assign(age=[_AGE_LABEL.get(age, age) for age in table["age"]])
    both = pd.concat([labelled, labelled.assign(age="all")])
    return both.groupby([*series, "age"], observed=True)[counts].sum().astype(float).reset_index()


def _corrections(factors: pd.DataFrame, places: ReportedPlaces) -> pd.DataFrame:
    countries = factors["location"].map(places.table["country"])
    divided = factors.assign(location=countries)[countries != factors["location"]]
    by_cell = pd.concat([factors, divided]).groupby(["location", "year", "sex"], observed=True)
    return by_cell[["deaths_before", "deaths_after"]].sum().reset_index()


def _ratios(mir: xr.DataArray, deaths: xr.DataArray) -> xr.DataArray:
    """The model's mean MIR. For all ages, it is deaths over the cases that they imply."""
    own = {dim: labels_of(deaths, dim) for dim in DIMS[:3]}
    values = pick(mir, **own).transpose(*DIMS).to_numpy()
    by_age = deaths.copy(data=np.where(values > 0, values, np.nan)).reset_coords(drop=True)
    cases = (deaths / by_age).sum("age")
    overall = (deaths.sum("age") / cases.where(cases > 0)).reset_coords(drop=True)
    return xr.concat([by_age, overall.expand_dims(age=["all"])], "age")
