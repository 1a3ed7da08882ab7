"""A registry's file with one row per tumour."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.grid import AGE_WIDTH, AGES, OPEN_END, UNKNOWN_AGE
from oncoburden._core.locations import Locations
from oncoburden._reference.tables import reference_table
from oncoburden._settings.count_sources import Records
from oncoburden._sources import person_years
from oncoburden._sources.cells import assemble, number_reports
from oncoburden._sources.faults import refuse
from oncoburden._sources.labels import AGE
from oncoburden._sources.layouts import REPORT, Layout, ignored
from oncoburden._sources.table import described, exposure_of
from oncoburden._sources.tally import OUTSIDE_STUDY, Tally

_MORPHOLOGY = r"(?:M-?)?([89]\d{3})(?:/?(\d))?(?:\.0)?"
_DATE = r"^(\d{4})[-/.]\d\d?[-/.]\d\d?$|^\w+[-/. ]\w+,?[-/. ](\d{4})$"


def read_records(spec: Records, data: Path, locations: Locations, tally: Tally) -> Counts:
    layout = replace(Layout.of(spec), age_numbers="single_years")
    rows = layout.read(data / spec.path, spec.encoding)
    layout.refuse_unmatched_filters([rows])
    tally.found("incidence", pd.Series([len(rows)]))

    def without(rows: pd.DataFrame, which: pd.Series, why: str) -> pd.DataFrame:
        tally.drop("incidence", pd.DataFrame({"count": 1.0}, rows.index), which, why)
        return rows[~which]

    rows = without(rows, ~layout.selected(rows), "row not selected by `rows`")
    unwanted = pd.Series(ignored(layout.texts(rows, rows[[]])), rows.index)
    rows = without(rows, unwanted, "ignored label")
    rows = without(rows, _is_not_invasive(rows, spec), "not invasive (behaviour 0-2)")
    texts = layout.texts(rows, rows[[]])
    texts["age"] = texts["age"].mask(texts["age"].isin(["", "999"]), "unknown")
    texts["year"] = texts["year"].str.replace(_DATE, r"\1\2", regex=True)
    texts["age"].attrs = texts["year"].attrs = rows.attrs
    cases = layout.keys(texts, locations).assign(count=1.0, measure="incidence")
    cases["code"] = _canonical(cases["code"], spec.coding)
    if spec.columns.morphology:
        cases["code"] = _by_morphology(cases["code"], rows[spec.columns.morphology])
        tally.notify("Morphologies are converted to ICD-10 by ranges that are recalled.")
    outside = cases["location"] == ""
    tally.mention("Places outside the study", cases["place"][outside].unique())
    cases = tally.drop("incidence", cases, outside, OUTSIDE_STUDY)

    reports, cases["report"] = number_reports(cases, ["measure", *REPORT])
    given = person_years.from_file(spec, data, locations) if spec.person_years else None
    exposure = exposure_of(reports, given, tally)
    cells = _grouped(cases, exposure).groupby(["report", "sex", "code", *AGE], as_index=False)
    constants = described(spec, spec.scope, tally) | {"kind": "registry", "nested": False}
    # Ill-defined cases can be shared out only if the file has all the sites that they may be.
    cancers = icd.parse(
        {"icd10": "C00-C43,C45-C80", "icd9": "140-172,174-199"}[spec.coding], spec.coding
    )
    is_whole = not cancers & ~icd.parse(spec.scope, spec.coding)
    constants["ill_defined"] = "present" if is_whole else "absent"
    table = cells.agg(count=("count", "sum"), row=("row", "min"))
    return assemble(reports, table, exposure, str(data / spec.path), constants)


def _is_not_invasive(rows: pd.DataFrame, spec: Records) -> pd.Series:
    behaviour = pd.Series("3", rows.index, dtype="str")
    if spec.columns.morphology:
        texts = rows[spec.columns.morphology]
        wrong = ~texts.str.fullmatch(_MORPHOLOGY) & (texts != "")
        refuse(texts, wrong, "is not a morphology such as 8070 or 8070/3. Correct it.")
        behaviour = texts.str.extract(_MORPHOLOGY)[1].fillna("3")
    if spec.columns.behaviour:
        behaviour = rows[spec.columns.behaviour]
        wrong = ~behaviour.str.fullmatch(r"[012369](\.0)?")
        refuse(behaviour, wrong, "is not 0, 1, 2, 3, 6 or 9. Correct it.")
    return behaviour.str[0].isin(list("012"))


def _canonical(codes: pd.Series, coding: str) -> pd.Series:
    return codes.map({c: icd.describe(icd.parse(c, coding), coding) for c in codes.unique()})


def _by_morphology(sites: pd.Series, texts: pd.Series) -> pd.Series:
    """ICD-10 names some tumours by their type: a lymphoma of the tonsil is not C09."""
    morphology = texts.str.extract(_MORPHOLOGY)[0].astype("float64").set_axis(sites.index)
    codes = sites
    for rule in reference_table("morphology").to_dict("records"):
        matches = morphology.between(rule["first"], rule["last"])
        codes = codes.mask(matches & sites.str.startswith(rule["site"]), rule["code"])
    return codes


def _grouped(cases: pd.DataFrame, exposure: pd.DataFrame | None) -> pd.DataFrame:
    """Single years of age in the groups of the person-years, or else in five-year groups."""
    single = (cases["age_end"] - cases["age_start"] == 1) & (cases["age_start"] != UNKNOWN_AGE)
    start = np.minimum(cases["age_start"] // AGE_WIDTH * AGE_WIDTH, AGES[-1])
    end = pd.Series(np.where(start == AGES[-1], OPEN_END, start + AGE_WIDTH), cases.index)
    ages = pd.DataFrame({"age_start": start, "age_end": end}).astype("int64")
    if exposure is not None and len(exposure):
        own = cases[["report", "sex"]].assign(age=cases["age_start"]).rename_axis("case")
        both = own.reset_index().merge(exposure[["report", "sex", *AGE]], on=["report", "sex"])
        inside = both[(both["age"] >= both["age_start"]) & (both["age"] < both["age_end"])]
        ages.loc[inside["case"]] = inside[AGE].to_numpy()
    return cases.assign(**{key: ages[key].where(single, cases[key]) for key in AGE})
