"""Mapping ICD codes to causes, with one map for deaths and another for cases."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.artefacts import read_dataset, read_table, write_dataset, write_table
from oncoburden._core.counts import COUNTED, REPORT_COLUMNS
from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._prepare.code_map import UNKNOWN_CODE, CodeMap
from oncoburden._prepare.coverage import Coverage
from oncoburden._prepare.person_years import over_periods, person_years_on_grid

CELL = ("report", "sex", "age")


@dataclass
class Mapped:
    """A source from mapping until its groups of causes are split."""

    reports: xr.Dataset
    """The reports' descriptions as coordinates, with `person_years`, `has_population`,
    `has_own_population`, `all_cause_rate` and the masks of `Coverage`."""
    groups: pd.DataFrame
    """`measure`, `coding`, `code`, `category` (empty for an aggregate) and the source's `total`."""
    cells: pd.DataFrame
    """`report`, `stratum`, `group` (a position in `groups`) and `count`. Zeros are left out."""

    def write(self, folder: str | Path, simulated: bool) -> None:
        write_dataset(self.reports, Path(folder, "reports.nc"), simulated)
        write_table(self.groups, Path(folder, "groups.parquet"), simulated)
        write_table(self.cells, Path(folder, "cells.parquet"), simulated)

    @classmethod
    def read(cls, folder: str | Path) -> "Mapped":
        tables = (read_table(Path(folder, f"{name}.parquet")) for name in ("groups", "cells"))
        return cls(read_dataset(Path(folder, "reports.nc")), *tables)


def describe_reports(dataset: xr.Dataset) -> pd.DataFrame:
    table = pd.DataFrame({name: dataset[name].to_numpy() for name in REPORT_COLUMNS})
    return table.astype(REPORT_COLUMNS)


def map_causes(
    reports: pd.DataFrame,
    pieces: pd.DataFrame,
    person_years: pd.DataFrame,
    demography: xr.Dataset,
    code_map: CodeMap,
    account: Account,
) -> Mapped:
    pieces = pieces.astype({"stratum": "category", "code": "category"})
    described = reports[["source", "measure", "coding"]].astype("category")
    counted = pieces[pieces["count"] > 0].join(described, on="report")
    by_code = counted.groupby(["measure", "coding", "code"], observed=True)
    groups = by_code["count"].sum().rename("total").reset_index()
    groups = groups.astype({"measure": "str", "coding": "str", "code": "str"})
    mapped = [code_map.group(*key) for key in by_code.size().index]
    groups["category"] = pd.Series(
        [code_map.categories[g.categories[0]] if len(g.categories) == 1 else "" for g in mapped],
        dtype="str",
    )
    counted["group"] = by_code.ngroup()
    reasons = pd.Series([group.dropped for group in mapped], dtype="str")
    is_kept = (reasons == "").to_numpy()[counted["group"]]

    # One group stands for all the codes that are treated alike, which keeps the table small.
    is_subsite = np.array([g.package is not None or bool(g.sites) for g in mapped], dtype=bool)
    is_apart = (groups["category"] == "") | is_subsite
    same = groups["measure"] + " " + groups["category"].mask(is_apart, groups["code"])
    first = groups.index.to_series().groupby([same, groups["coding"]]).transform("first")
    kept = counted[is_kept].assign(group=lambda rows: first.to_numpy()[rows["group"]])
    cells = kept.groupby(["report", "stratum", "group"], observed=True)["count"].sum().reset_index()

    for (source, measure), alike in reports.groupby(["source", "measure"]):
        here = groups["measure"] == measure
        drops = groups["total"][here].groupby(reasons[here]).sum().drop("", errors="ignore")
        count_in, count_out = (
            table.loc[table["report"].isin(alike.index), "count"].sum() for table in (pieces, cells)
        )
        account.record(str(source), str(measure), count_in, count_out, drops.to_dict())  # type: ignore[arg-type]
        if unknown := groups["code"][here & (reasons == UNKNOWN_CODE)].tolist():
            account.warn(
                str(source),
                f"No cause or package has the codes {', '.join(unknown)}, so their "
                f"{drops[UNKNOWN_CODE]:,.0f} {COUNTED[str(measure)]} are dropped. Correct them, or "
                "add them to a package (prepare.packages).",
            )
    account.notify(
        "ICD map",
        "The invasive codes of lung, larynx, lip and oral cavity, and other pharynx cancer are GBD "
        "2019's. For most other codes GBD 2021's map stands in, and a few are inferred.",
    )
    return Mapped(_report_grids(reports, pieces, person_years, demography, code_map), groups, cells)


def _report_grids(
    reports: pd.DataFrame,
    pieces: pd.DataFrame,
    own_person_years: pd.DataFrame,
    demography: xr.Dataset,
    code_map: CodeMap,
) -> xr.Dataset:
    population = demography["population"]
    person_years, is_stated = person_years_on_grid(reports, own_person_years, population)
    observed = np.zeros((*person_years.shape, len(code_map.categories)), dtype=bool)
    listed = np.zeros((len(reports), len(code_map.categories)), dtype=bool)
    exact = np.zeros(person_years.shape, dtype=bool)
    for (measure, coding), alike in reports.groupby(["measure", "coding"]):
        rows, at = pieces[pieces["report"].isin(alike.index)], alike.index.to_numpy()
        coverage = Coverage(rows, alike["scope"], str(measure), str(coding), code_map)
        observed[at] = coverage.observed(is_stated[at])
        listed[at] = coverage.listed()
        exact[at] = coverage.exact()
    is_whole = ((reports["population"] == "") & ~reports["subgroup"]).to_numpy()
    deaths = over_periods(population * demography["death_rate"], reports)
    return xr.Dataset(
        {
            "person_years": (CELL, person_years),
            "has_own_population": ("report", is_stated.any(axis=(1, 2))),
            "has_population": (CELL, is_stated | is_whole[:, None, None]),
            "all_cause_rate": (CELL, deaths / over_periods(population, reports)),
            "observed": ((*CELL, "category"), observed),
            "listed": (("report", "category"), listed),
            "exact": (CELL, exact),
        },
        {
            "sex": list(SEXES),
            "age": list(AGES),
            "category": code_map.categories,
            **{
                name: ("report", column.to_numpy(dtype=str if column.dtype == "str" else None))
                for name, column in reports.items()
            },
        },
    )
