"""A file with one row per tumour or per death."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.grid import AGE_WIDTH, AGES, OPEN_END, UNKNOWN_AGE
from oncoburden._core.locations import Locations
from oncoburden._reference.tables import reference_table
from oncoburden._settings.count_sources import Records
from oncoburden._sources import doubts, person_years
from oncoburden._sources.dates import years_of
from oncoburden._sources.described import (
    as_counts,
    book_unused,
    checked_scope,
    layout_of,
    within_study,
)
from oncoburden._sources.faults import all_or_faults, refuse
from oncoburden._sources.keys import REPORT, keys_of
from oncoburden._sources.labels import AGE
from oncoburden._sources.layouts import Layout
from oncoburden._sources.stacked import Stacked
from oncoburden._sources.sums import PART
from oncoburden._sources.tally import Tally

NOT_INVASIVE = "not invasive (behaviour 0-2)"

_MORPHOLOGY = r"(?:M-?)?([89]\d{3})(?:/?(\d))?(?:\.0)?"
_COUNT = "the number of records"
_CELL = ["measure", *REPORT, "sex", "code", *AGE]
# The sites that must all be there for ill-defined cancers to be shared out.
_CANCERS = {"icd10": "C00-C43,C45-C80", "icd9": "140-172,174-199"}


def read_records(spec: Records, data: Path, locations: Locations, tally: Tally) -> Counts:
    layout, scope = layout_of(spec, count=_COUNT), checked_scope(spec, tally.source)
    files = [[_distinct_rows(data / path, spec)] for path in spec.path]
    pieces = all_or_faults(
        partial(_cells, table, layout, spec, locations, tally)
        for table in layout.stack(files, "count", ("morphology", "behaviour"))
    )
    cells = pd.concat(pieces, ignore_index=True)
    if "99" not in spec.labels.get("age", {}):
        tally.warn(doubts.heap_at_99(cells))
    exposure = person_years.from_file(spec, data, locations, tally) if spec.person_years else None
    cells = _in_age_groups(within_study(cells, spec, locations, tally), exposure)
    cells = cells.groupby(_CELL, as_index=False).agg(
        count=("count", "sum"), row=("row", "min"), file=("file", "first")
    )
    is_whole = not icd.parse(_CANCERS[spec.coding], spec.coding) & ~icd.parse(scope, spec.coding)
    constants = {"nested": False, "ill_defined": "present" if is_whole else "absent"}
    return as_counts(cells, exposure, spec, constants, locations, tally)


def _distinct_rows(path: Path, spec: Records) -> pd.DataFrame:
    """The first of each kind of record with their number, so that no file is ever held whole."""
    layout = layout_of(spec)
    columns = list(dict.fromkeys([*layout.columns.values(), *spec.rows]))
    kinds = pd.DataFrame()
    for rows in layout.read_in_chunks(path):
        own = layout.filled_down(rows)[columns].assign(**{_COUNT: 1}).reset_index(names="\n")
        if spec.columns.year:
            own[spec.columns.year] = years_of(own[spec.columns.year])
        both = pd.concat([kinds, own]) if len(kinds) else own
        kinds = both.groupby(columns, as_index=False, sort=False).agg({"\n": "min", _COUNT: "sum"})
    kinds = kinds.set_index("\n").rename_axis("row").astype("str")
    kinds.attrs = rows.attrs
    return kinds


def _cells(
    whole: Stacked, layout: Layout, spec: Records, locations: Locations, tally: Tally
) -> pd.DataFrame:
    measure = "incidence" if spec.kind == "registry" else "deaths"
    book_unused(whole, "count", measure, tally)
    table = whole.used()
    counted = table["count"].astype("float64").to_frame("count").reset_index(drop=True)
    tally.found(measure, counted["count"])
    is_benign = _is_not_invasive(table)
    count = tally.drop(measure, counted, pd.Series(is_benign), NOT_INVASIVE)["count"].to_numpy()
    table = table.where(~is_benign)
    table = table.with_texts("age", table["age"].mask(table["age"].isin(["", "999"]), "unknown"))
    cells = keys_of(table, layout, locations, "single_years")
    cells["code"] = _canonical(cells["code"], spec.coding)
    if "morphology" in table:
        cells["code"] = _by_morphology(cells["code"], table["morphology"])
        tally.notify("Morphologies are converted to ICD-10 by ranges that are recalled.")
    return cells.assign(count=count, measure=measure, **{PART: ""})


def _is_not_invasive(table: Stacked) -> np.ndarray:
    behaviour = pd.Series("3", table.texts.index, dtype="str")
    if "morphology" in table:
        texts = table["morphology"]
        wrong = ~texts.str.fullmatch(_MORPHOLOGY) & (texts != "")
        refuse(texts, wrong, "is not a morphology such as 8070 or 8070/3. Correct it.")
        behaviour = texts.str.extract(_MORPHOLOGY)[1].fillna("3")
    if "behaviour" in table:
        behaviour = table["behaviour"]
        wrong = ~behaviour.str.fullmatch(r"[012369](\.0)?")
        refuse(behaviour, wrong, "is not 0, 1, 2, 3, 6 or 9. Correct it.")
    return behaviour.str[:1].isin(list("012")).to_numpy()


def _canonical(codes: pd.Series, coding: str) -> pd.Series:
    spellings = {code: icd.describe(icd.parse(code, coding), coding) for code in codes.unique()}
    return codes.map(spellings).astype("str")


def _by_morphology(sites: pd.Series, texts: pd.Series) -> pd.Series:
    """ICD-10 names some tumours by their type: a lymphoma of the tonsil is not C09."""
    morphology = texts.str.extract(_MORPHOLOGY)[0].astype("float64").set_axis(sites.index)
    codes = sites
    for rule in reference_table("morphology").to_dict("records"):
        matches = morphology.between(rule["first"], rule["last"])
        codes = codes.mask(matches & sites.str.startswith(rule["site"]), rule["code"])
    return codes


def _in_age_groups(cells: pd.DataFrame, exposure: pd.DataFrame | None) -> pd.DataFrame:
    """Single years of age in five-year groups, or in the groups of the person-years."""
    single = (cells["age_end"] - cells["age_start"] == 1) & (cells["age_start"] != UNKNOWN_AGE)
    start = np.minimum(cells["age_start"] // AGE_WIDTH * AGE_WIDTH, AGES[-1])
    end = pd.Series(np.where(start == AGES[-1], OPEN_END, start + AGE_WIDTH), cells.index)
    ages = pd.DataFrame({"age_start": start, "age_end": end}).astype("int64")
    if exposure is not None and len(exposure) and len(cells):
        own = cells[[*REPORT, "sex"]].assign(age=cells["age_start"])
        reports = own[REPORT].drop_duplicates(ignore_index=True)
        groups = person_years.by_report(exposure, reports)[["report", "sex", *AGE]]
        both = own.drop_duplicates().merge(groups.join(reports, on="report"))
        inside = both[(both["age"] >= both["age_start"]) & (both["age"] < both["age_end"])]
        found = own.merge(inside, how="left")[AGE].set_axis(cells.index)
        ages = found.fillna(ages).astype("int64")
    return cells.assign(**{key: ages[key].where(single, cells[key]) for key in AGE})
