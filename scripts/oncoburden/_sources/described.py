"""What the readers of tables and of records share, from their layout to their `Counts`."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.errors import InputError
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import KEYS, Records, Table
from oncoburden._sources import doubts, person_years
from oncoburden._sources.absent_rows import with_absent_zeros
from oncoburden._sources.cells import assemble, number_reports
from oncoburden._sources.keys import REPORT
from oncoburden._sources.layouts import Layout
from oncoburden._sources.numerals import numbers
from oncoburden._sources.residence import warn_of_counts_in_no_region, with_residence
from oncoburden._sources.stacked import Stacked
from oncoburden._sources.tally import IGNORED, NOT_IN_ROWS, OUTSIDE_STUDY, REPEATED_TOTAL, Tally
from oncoburden._sources.words import is_total


def layout_of(spec: Table | Records, **given: str) -> Layout:
    """The layout of a source of counts, with any columns that its reader adds."""
    return Layout(
        spec, KEYS, ["population"], given=given, encoding=spec.encoding, coding=spec.coding
    )


def book_unused(table: Stacked, role: str, measure: str, tally: Tally) -> None:
    """Book the counts that `rows` and `labels` leave out. Their rows may hold anything."""
    unused = table.where(~table.is_selected | table.is_ignored)
    texts = unused[role].where(unused[role].str.fullmatch(r"\d[\d.,' ]*(?:[eE][-+]?\d+)?"), "")
    try:
        count = numbers(texts.to_frame(), str(texts.name), missing=[""], of_people=True)
    except InputError:
        count = pd.to_numeric(texts, errors="coerce").astype("float64")
    counted = pd.DataFrame({"count": count.where(count < float("inf")).to_numpy()})
    tally.found(measure, counted["count"])
    is_total = unused.is_selected & unused.is_ignored_total
    tally.drop(measure, counted, pd.Series(~unused.is_selected), NOT_IN_ROWS)
    tally.drop(measure, counted, pd.Series(is_total), REPEATED_TOTAL)
    tally.drop(measure, counted, pd.Series(unused.is_selected & ~is_total), IGNORED)


def within_study(
    cells: pd.DataFrame, spec: Table | Records, locations: Locations, tally: Tally
) -> pd.DataFrame:
    """The cells of the study's places, with their shares of those of unknown residence."""
    cells = with_residence(cells, bool(spec.scope), locations, tally)
    warn_of_counts_in_no_region(cells, locations, tally)
    outside = cells[cells["location"] == ""]
    is_sum = outside["place"].isin(filter(is_total, outside["place"].unique()))
    tally.mention("Places outside the study", outside["place"][~is_sum].unique())
    for measure in cells["measure"].unique():
        tally.drop(measure, outside, (outside["measure"] == measure) & is_sum, REPEATED_TOTAL)
        tally.drop(measure, outside, (outside["measure"] == measure) & ~is_sum, OUTSIDE_STUDY)
    return cells[cells["location"] != ""]


def as_counts(
    cells: pd.DataFrame,
    exposure: pd.DataFrame | None,
    spec: Table | Records,
    constants: Mapping[str, Any],
    locations: Locations,
    tally: Tally,
) -> Counts:
    """Checked `Counts` of cells that have their reports' keys, with the zeros of any `scope`."""
    scope = checked_scope(spec, tally.source)
    if isinstance(spec, Table) and "99" not in spec.labels.get("age", {}):
        tally.warn(doubts.heap_at_99(cells))
    if scope:
        cells = with_absent_zeros(cells, spec.location is None, locations, tally)
    may_add = isinstance(spec, Table) and not (spec.rate_per or spec.add_repeats)
    reports, number = number_reports(cells, ["measure", *REPORT])
    described = {
        "source": tally.source,
        "kind": spec.kind,
        "part_of": spec.part_of or "",
        "subgroup": spec.subgroup,
        "coding": spec.coding,
        "scope": scope,
    }
    return assemble(
        reports,
        cells.assign(report=number),
        _exposure_of(reports, exposure, tally),
        lambda cell: cell["file"],
        {**described, **constants},
        "Remove one, or select the rows to read."
        + " To add them up, set `add_repeats: true`." * may_add,
    )


def checked_scope(spec: Table | Records, source: str) -> str:
    """The source's `scope`, or "" for none."""
    try:
        return spec.scope if spec.scope and icd.parse(spec.scope, spec.coding) else ""
    except ValueError as error:
        raise InputError(f"sources.{source}.scope: {error}. Give one such as C00-C97.") from None


def _exposure_of(
    reports: pd.DataFrame, exposure: pd.DataFrame | None, tally: Tally
) -> pd.DataFrame | None:
    found = None if exposure is None else person_years.by_report(exposure, reports)
    lacking = reports[~reports.index.isin([] if found is None else found["report"])]
    if exposure is None:
        lacking = lacking[(lacking["population"] != "") & (lacking["measure"] == "incidence")]
    places = lacking["population"].mask(lacking["population"] == "", lacking["location"])
    tally.mention(
        "No person-years", places.astype("str") + " " + lacking["year_start"].astype("str")
    )
    return found
