"""Everything that the report holds about one cause, made by a job of its own."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
import pyarrow.parquet as pq
import xarray as xr

from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.grid import SEXES
from oncoburden._report import burden_figures, burden_tables, wording
from oncoburden._report.attribution import AttributableReport
from oncoburden._report.codem_tables import codem_tables, performance, read_diagnostics
from oncoburden._report.cubes import (
    CELL,
    STATISTICS,
    cube,
    labels_of,
    main_measures,
    pick,
    read_result_rows,
)
from oncoburden._report.evidence import MATCHED, Evidence, modelled_evidence, observed_evidence
from oncoburden._report.explorer import write_explorer
from oncoburden._report.maps import Layer, add_map, mapped_places
from oncoburden._report.packing import write_script
from oncoburden._report.part import Part, Scope, render
from oncoburden._report.results_tool import write_exports

_CHANGE = ("measure", "metric", "location", "year_start", "year_end", "sex", "age")


@dataclass(frozen=True)
class CauseFiles:
    single: dict[str, Path]
    """`estimates` and `changes`, and whichever other inputs the study and the cause have."""
    codem: Sequence[Path]


def report_cause(
    cause: str, files: CauseFiles, folder: Path, scope: Scope, causes: int, full_export: bool
) -> tuple[dict[str, Any], xr.Dataset]:
    """Fills `folder`, and returns what the page's first sections need to know of the cause."""
    part, paths = Part(folder, f"causes/{cause}", scope, wording.cause_name(cause)), files.single
    changes = cube(rows, _CHANGE) if len(rows := read_result_rows(paths["changes"])) else None
    change = _change_to(changes, scope.year)

    # All measures at once would not fit in memory for thousands of locations.
    in_year, over_time, evidence = [], [], None
    present = _measures(paths["estimates"])
    for measure in present:
        estimates = cube(read_result_rows(paths["estimates"], pc.field("measure") == measure), CELL)
        estimates = pick(estimates, location=scope.places.reported)
        in_year.append(pick(estimates, year=scope.year).copy())
        over_time.append(pick(estimates, location=burden_figures.trend_places(scope.places)))
        write_explorer(part, estimates, changes, causes * len(present))
        if measure == "deaths" and "points" in paths:
            evidence = modelled_evidence(cause, paths, estimates, scope.places)
    if "observed" in paths:
        evidence = observed_evidence(cause, paths["observed"])
    # The first measure has every metric.
    levels, trends = (xr.concat(each, "measure", join="left") for each in (in_year, over_time))
    no_data = _no_data(evidence, scope)
    sexes = _sexes(trends, scope)

    measures = main_measures(levels)
    named = {sex: wording.SEXES[sex] for sex in ["both"] * (len(sexes) > 1) + sexes}
    burden_tables.add_measures_table(part, levels, named)
    burden_figures.add_rate_maps(part, levels, sexes, no_data)
    for kind in ("regions", "locations"):
        burden_tables.add_burden_table(part, kind, levels, change, measures, no_data)
    burden_figures.add_age_pattern(part, levels, sexes)
    burden_figures.add_trends(part, trends, sexes)
    if (sdi := read_sdi(paths.get("covariates"), scope.year)) is not None:
        burden_figures.add_rate_against_sdi(part, levels, sdi, scope.age, no_data)
    if evidence and evidence.content["mode"] == "modelled":
        _add_site_years(part, evidence.coverage)
    first_of_risks = len(part.items)
    if "attributable" in paths and pq.read_metadata(paths["attributable"]).num_rows == 0:
        del paths["attributable"]
    if "attributable" in paths:
        status = read_table(paths["risks"])
        AttributableReport(part, paths["attributable"], status, measures[-1]).add(sexes, no_data)

    diagnostics = read_diagnostics(files.codem)
    if evidence:
        codem = {
            sex: render("items.html", items=codem_tables(diagnostics, sex), link="")
            for sex in (diagnostics["ensembles"]["sex"].unique() if diagnostics else ())
        }
        write_script(folder, part.link, "why", {**evidence.content, "codem": codem})
    sections = {"burden": part.items[:first_of_risks], "risks": part.items[first_of_risks:]}
    html = {key: render("items.html", items=own, link=part.link) for key, own in sections.items()}
    write_script(folder, part.link, "page", html)

    digest = {
        "tables": [asdict(table) for table in part.tables],
        "coverage": evidence and evidence.coverage.to_dict("list"),
        "no_data": no_data,
        "sexes": sexes,
        "performance": diagnostics and performance(diagnostics["ensembles"]).to_dict("list"),
        "exports": write_exports(cause, paths, part, full_export),
    }
    totals = {"levels": pick(levels, sex="both", metric=["number", "rate"])}
    if change is not None:
        totals["change"] = pick(change, sex="both", metric=["number", "rate"])
    return digest, xr.Dataset(totals).reindex_like(totals["levels"])


def read_sdi(covariates: Path | None, year: int) -> pd.Series | None:
    if covariates is None or "sdi" not in (dataset := read_dataset(covariates)):
        return None
    return dataset["sdi"].sel(year=year).mean("sex").to_series()


def _measures(estimates: Path) -> list[str]:
    column = pq.read_table(estimates, columns=["measure"], partitioning=None)["measure"]
    found: list[str] = pc.unique(column).to_pylist()
    return found


def _change_to(changes: xr.DataArray | None, year: int) -> xr.DataArray | None:
    """Over the longest period that ends in `year`."""
    if changes is None or year not in labels_of(changes, "year_end"):
        return None
    ending = pick(changes, year_end=year).dropna("year_start", how="all")
    return pick(ending, year_start=min(labels_of(ending, "year_start")))


def _sexes(estimates: xr.DataArray, scope: Scope) -> list[str]:
    whole = pick(estimates, location=scope.places.top, metric="number", age="all")
    return [sex for sex in SEXES if (pick(whole, sex=sex, statistic="val") > 0).any()] or [*SEXES]


def _no_data(evidence: Evidence | None, scope: Scope) -> list[str]:
    if evidence is None or evidence.content["mode"] == "observed":
        return []
    points = evidence.coverage[evidence.coverage["kind"] != MATCHED]
    return scope.places.without_data(set(points["location"]))


def _add_site_years(part: Part, coverage: pd.DataFrame) -> None:
    places, shown = part.scope.places, mapped_places(part.scope)
    at = coverage.loc[coverage["kind"] != MATCHED, "location"]
    counts = at.where(at.isin(shown), at.map(places.table["country"])).value_counts()
    values = np.full((len(shown), len(STATISTICS)), np.nan)
    values[:, 0] = counts.reindex(shown, fill_value=0)
    array = xr.DataArray(values, [("location", shown), ("statistic", STATISTICS)])
    note = (
        "A site-year is a year of one source in one location, in the mortality models. Registries "
        "that are pooled within a source count once."
    )
    layers = {"Site-years of data": Layer(array, "Site-years")}
    add_map(part, "site_years", f"{part.subject}: site-years of data", layers, note=note)
