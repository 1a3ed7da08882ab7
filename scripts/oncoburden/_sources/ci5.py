"""IARC's Cancer Incidence in Five Continents: cases and person-years by registry."""

from pathlib import Path

import pandas as pd

from oncoburden._core.counts import Counts
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, OPEN_END, UNKNOWN_AGE
from oncoburden._core.locations import Locations
from oncoburden._reference.tables import reference_table
from oncoburden._settings.count_sources import Ci5
from oncoburden._sources.cells import assemble, ill_defined_among, number_reports
from oncoburden._sources.ci5_files import UNKNOWN_AGE_GROUP, WITHIN_SITE, read_volume
from oncoburden._sources.ci5_populations import populations
from oncoburden._sources.labels import PERIOD
from oncoburden._sources.tally import OUTSIDE_STUDY, Tally

_GROUP = ["report", "sex", "age"]


def read_ci5(spec: Ci5, data: Path, locations: Locations, tally: Tally) -> Counts:
    volume = read_volume(spec, data)
    registries = volume.registries[["label", "file"]].join(
        populations(volume.registries, locations)
    )
    cells = volume.cells
    del volume
    tally.found("incidence", cells["count"])
    outside = registries[registries["location"] == ""]
    tally.mention("Registries outside the study", outside["label"])
    cells = tally.drop("incidence", cells, cells["id"].isin(outside.index), OUTSIDE_STUDY)
    within = cells["code"] == WITHIN_SITE
    cells = tally.drop("incidence", cells, within, "histology or subsite that repeats a site")

    reports, position = number_reports(cells, ["id", *PERIOD])
    reports = reports.join(registries, on="id")
    cells = cells.drop(columns=["id", *PERIOD]).assign(report=position.astype("int32"))
    _refuse_inconsistency(cells, reports["file"])
    groups = _age_groups(cells)
    cells = cells.merge(groups.drop(columns="person_years"), on=_GROUP)
    no_people = cells["age_start"].isna()
    cells = tally.drop("incidence", cells, no_people, "no person-years at any age")
    cells = (
        cells.groupby(["report", "sex", "code", "age_start", "age_end"], observed=True)
        .agg(count=("count", "sum"), row=("row", "min"))
        .reset_index()
    )
    person_years = groups[(groups["person_years"] > 0) & (groups["age"] != UNKNOWN_AGE_GROUP)]
    codes = cells["code"].unique().tolist()
    _notify_of_assumptions(codes, reports, tally)
    constants = {"source": tally.source, "measure": "incidence", "kind": "registry"}
    constants |= {"coding": "icd10", "ill_defined": ill_defined_among(codes)}
    return assemble(reports, cells, person_years, str(data / spec.path), constants)


def _refuse_inconsistency(cells: pd.DataFrame, files: pd.Series) -> None:
    def stop(wrong: pd.Series, keys: list[str], message: str) -> None:
        if wrong.any():
            cell = cells[wrong].iloc[0]
            first = cells["row"][(cells[keys] == cell[keys]).all(axis="columns")].iloc[0]
            raise InputError(f"{files[cell['report']]}, row {cell['row']}: {message.format(first)}")

    keys = [*_GROUP, "code"]
    stop(cells.duplicated(keys), keys, "the registry, sex, site and age repeat row {}. Remove one.")
    differs = cells["py"] != cells.groupby(_GROUP, observed=True)["py"].transform("first")
    stop(differs, _GROUP, "py differs from row {}, of the same registry, sex and age. Correct one.")


def _age_groups(cells: pd.DataFrame) -> pd.DataFrame:
    """The ages of each numbered group. One without person-years belongs to the group before it."""
    groups = cells.groupby(_GROUP, observed=True)["py"].first().rename("person_years").reset_index()
    unknown = groups["age"] == UNKNOWN_AGE_GROUP
    first_age = AGE_WIDTH * (groups["age"].astype("float64") - 1)
    series = [groups["report"], groups["sex"]]
    start = first_age.where((groups["person_years"] > 0) & ~unknown).groupby(series).ffill()
    end = (first_age + AGE_WIDTH).mask(groups["age"] == UNKNOWN_AGE_GROUP - 1, OPEN_END)
    end = end.mask(unknown).groupby([*series, start]).transform("max")
    return groups.assign(
        age_start=start.mask(unknown, UNKNOWN_AGE), age_end=end.mask(unknown, UNKNOWN_AGE)
    )


def _notify_of_assumptions(codes: list[str], reports: pd.DataFrame, tally: Tally) -> None:
    sites = reference_table("ci5_sites")
    assumed = sites[(sites["status"] != "published") & sites["codes"].isin(codes)]
    assumed = assumed.drop_duplicates("codes")
    tally.mention("ICD-10 codes that are inferred", assumed["label"] + " = " + assumed["codes"])
    contained = reports[reports["inferred"]]
    tally.mention(
        "Registries inferred, from names and person-years, to contain or overlap others",
        contained["location"] + ", " + contained["part_of"],
    )
