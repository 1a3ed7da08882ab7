"""Any table of cases or deaths, long or wide, as the configuration describes it."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.grid import OPEN_END
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import Table
from oncoburden._settings.layout import IGNORE
from oncoburden._sources import doubts, person_years
from oncoburden._sources.cells import merge_missing_ages
from oncoburden._sources.code_labels import REMAINDER
from oncoburden._sources.described import as_counts, book_unused, layout_of, within_study
from oncoburden._sources.faults import all_or_faults
from oncoburden._sources.keys import REPORT, keys_of
from oncoburden._sources.labels import AGE, PERIOD
from oncoburden._sources.layouts import Layout
from oncoburden._sources.rates import counts_from_rates, refuse_missing_denominators
from oncoburden._sources.stacked import Stacked
from oncoburden._sources.sums import PART, added_up, check_parts, parts_of
from oncoburden._sources.tally import REPEATED_TOTAL, Tally

NO_TOTAL = "the other cancers, whose codes only a row of all cancers could tell"
PART_WITHHELD = "parts of a sum of which another part has no count"

_MEASURES = {"cases": "incidence", "deaths": "deaths"}
_BESIDE = ("person_years", "rate")
_SERIES = ["measure", *REPORT, "sex", "code"]
_SUMMED_CELL = [*_SERIES[:-1], *AGE, "spelling"]
_COARSE_RATES = 0.05
_REMEDY = "Correct it, or list the mark under `zero`, `suppressed` or `missing`."


def read_count_table(spec: Table, data: Path, locations: Locations, tally: Tally) -> Counts:
    files = layout_of(spec).read([data / path for path in spec.path])
    named = {label: code for label, code in spec.labels.get("code", {}).items() if code != IGNORE}
    tally.mention(
        "ICD codes that the configuration supplies, and the file does not",
        [f"{label} = {code}" for label, code in named.items()],
    )
    return _counts(files, spec, data, locations, tally)


def counts_of(
    tables: list[pd.DataFrame], spec: Table, data: Path, locations: Locations, tally: Tally
) -> Counts:
    """The counts of tables that are read already, and laid out as `spec` says."""
    return _counts([[rows] for rows in tables], spec, data, locations, tally)


def _counts(
    files: list[list[pd.DataFrame]], spec: Table, data: Path, locations: Locations, tally: Tally
) -> Counts:
    layout = layout_of(spec)
    pieces = all_or_faults(
        partial(_cells, table, role, layout, spec, locations, tally)
        for role in _MEASURES
        if role in layout.columns
        for table in layout.stack(files, role, _BESIDE)
    )
    everywhere = pd.concat(pieces, ignore_index=True)
    inside = everywhere[everywhere["location"] != ""]
    spelt = inside.assign(spelling=_spelling(inside))
    tally.tell(check_parts(spelt, _SUMMED_CELL, "count", spec, locations))
    exposure = _person_years(inside, spec, data, locations, tally)
    if spec.rate_per and exposure is not None:
        cells = inside.assign(count=counts_from_rates(inside, exposure, spec.rate_per))
        for measure, counts in cells.groupby("measure")["count"]:
            tally.found(str(measure), counts)
        tally.notify("Counts are rates times person-years, and are only as exact as the rates.")
        tally.mention("Places outside the study", set(everywhere["place"]) - set(inside["place"]))
    else:
        if spec.columns.person_years and exposure is not None:
            refuse_missing_denominators(inside, exposure)
        cells = within_study(everywhere, spec, locations, tally)
    if spec.merge_missing_ages:
        cells = merge_missing_ages(cells, cells["missing"], [*_SERIES, PART])
    cells = _added_up(cells, spec, tally)
    has_counts = cells.groupby(["measure", *REPORT])["count"].transform("count") > 0
    # Within a scope a cell that is left out would be a zero.
    cells = _pool_other_causes(cells[has_counts & (~cells["missing"] | bool(spec.scope))])
    if "nested" not in spec.model_fields_set:
        doubtful = doubts.sites_beside_subsites(cells, _SERIES[:-1], spec.coding)
        tally.warn(doubts.mixed_codes(doubtful))
    constants = {"nested": spec.nested, "ill_defined": spec.ill_defined}
    exposure = None if exposure is None else person_years.over_parts(exposure)
    return as_counts(cells, exposure, spec, constants, locations, tally)


def _cells(
    whole: Stacked, role: str, layout: Layout, spec: Table, locations: Locations, tally: Tally
) -> pd.DataFrame:
    """One file's numbers with their keys, those outside the study included."""
    measure, table = _MEASURES[role], whole.used()
    cells, values = all_or_faults(
        [
            partial(keys_of, table, layout, locations, spec.age_numbers),
            partial(_values, table, role, spec),
        ]
    )
    cells = cells.join(values).assign(measure=measure, label=table.written["code"].array)
    is_unfilled = _is_total_of_nothing(cells)
    cells.loc[is_unfilled, ["count", "missing"]] = np.nan, True
    is_withheld = table[role].isin(spec.suppressed).to_numpy()
    if spec.suppressed_as is not None and is_withheld.any():
        cells.loc[is_withheld, "count"] = spec.suppressed_as
        tally.notify(
            f"{table.file}: {is_withheld.sum():,} withheld counts of {role} are assumed to be "
            f"{spec.suppressed_as:g} each, {spec.suppressed_as * is_withheld.sum():,.1f} in all."
        )
    is_remainder = (cells["code"] == REMAINDER).to_numpy()
    # Rates are booked once they are counts, which those of unused rows never become.
    if not spec.rate_per:
        tally.found(measure, cells["count"])
        is_lost = (
            is_remainder & cells["label"].str.match("(?i)c") & ("C00-C97" not in set(cells["code"]))
        )
        tally.drop(measure, cells, is_lost, NO_TOTAL)
        tally.drop(measure, cells, ~is_lost & is_remainder, REPEATED_TOTAL)
        for column, count in whole.passed_over.items():
            tally.warn(
                f'{table.file}: the column "{column}", with about {count:,.0f} in it, is not read. '
                f"Widen columns.{role} to take it, or list it in skip_columns."
            )
        book_unused(whole, role, measure, tally)
    cells, table = cells[~is_remainder], table.where(~is_remainder)
    if spec.rate_per:
        return cells.assign(**{PART: ""})
    place = cells["location"].mask(cells["location"] == "", cells["place"])
    identity = cells[["population", *PERIOD, "sex", *AGE]].assign(
        place=place, code=_spelling(cells)
    )
    return cells.assign(**{PART: parts_of(table, identity, cells["count"], spec)})


def _values(table: Stacked, role: str, spec: Table) -> pd.DataFrame:
    """`count` and any numbers beside it, and where they are marked as missing."""
    declared = [*spec.missing, *spec.suppressed]
    values = {"missing": table[role].isin({"", *spec.missing} - set(spec.zero)).to_numpy()}
    for own in (role, *(other for other in _BESIDE if other in table)):
        texts = table[own].mask(table[own].isin(spec.zero) & (own != "person_years"), "0")
        of_people = own == "person_years" or (own == role and not spec.rate_per)
        gaps = ["", *declared, *spec.zero]
        found = table.with_texts(own, texts).numbers(
            own, missing=gaps, minimum=0, of_people=of_people, remedy=_REMEDY
        )
        values["count" if own == role else own] = found.to_numpy()
        values["is_declared_gap"] = table[own].isin(declared).to_numpy()
    return pd.DataFrame(values)


def _is_total_of_nothing(cells: pd.DataFrame) -> pd.Series:
    """A total of 0 in a row whose ages are all empty, in a table that writes its other zeros."""
    is_total = cells["age_end"] - cells["age_start"] == OPEN_END
    if not (is_total.any() and (cells["count"][~is_total] == 0).any()):
        return pd.Series(False, cells.index)
    is_empty = (cells["missing"] | is_total).groupby(cells["row"]).transform("all")
    has_ages = (~is_total).groupby(cells["row"]).transform("any")
    return is_total & (cells["count"] == 0) & is_empty & has_ages


def _spelling(cells: pd.DataFrame) -> pd.Series:
    """One text for `c34.1` and `C341`. Each label that means `rest` stays a cause of its own."""
    codes = cells["code"].str.upper().str.replace(r"[. ]", "", regex=True)
    return codes.mask(cells["code"] == icd.OTHER_CAUSES, cells["label"])


def _added_up(cells: pd.DataFrame, spec: Table, tally: Tally) -> pd.DataFrame:
    keys, parts = _SUMMED_CELL, cells.assign(spelling=_spelling(cells))
    sums = added_up(parts, keys, "count", spec.add_repeats)
    is_spoilt = sums["count"].isna()
    if len(sums) < len(cells) and is_spoilt.any():
        spoilt = pd.MultiIndex.from_frame(sums.loc[is_spoilt, keys])
        is_lost = pd.MultiIndex.from_frame(parts[keys]).isin(spoilt)
        for measure, own in parts[is_lost].groupby("measure"):
            tally.drop(str(measure), own, pd.Series(True, own.index), PART_WITHHELD)
    return sums


def _person_years(
    cells: pd.DataFrame, spec: Table, data: Path, locations: Locations, tally: Tally
) -> pd.DataFrame | None:
    if spec.person_years:
        return person_years.from_file(spec, data, locations, tally)
    if spec.columns.person_years:
        return person_years.from_column(cells).drop(columns="measure")
    if not spec.columns.rate:
        return None
    found = person_years.from_rates(cells)
    borrowed = person_years.from_nearest_year(cells, found)
    if len(borrowed):
        tally.notify(
            f"{len(borrowed)} age groups have no rate above zero, and take the person-years of "
            "the nearest year that has one."
        )
    if found["rounding"].max() > _COARSE_RATES:
        tally.notify(
            "Rates have so few digits that person-years may be off by up to "
            f"{found['rounding'].max():.0%}. Give person_years to avoid that."
        )
    return pd.concat([found, borrowed]).drop(columns="measure")


def _pool_other_causes(cells: pd.DataFrame) -> pd.DataFrame:
    """Add up the labels that mean `rest`. Any other code that is given twice is an error."""
    keys = [*_SERIES[:-1], *AGE]
    is_other = np.asarray(cells["code"] == icd.OTHER_CAUSES)
    others = cells[is_other]
    if others.duplicated([*keys, "label"]).any():
        return cells
    total = others.groupby(keys)["count"].transform("sum", min_count=1)
    return pd.concat([cells[~is_other], others.assign(count=total).drop_duplicates(keys)])
