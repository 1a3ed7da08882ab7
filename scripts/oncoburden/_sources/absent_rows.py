"""The zeros that a table with a `scope` leaves out for a whole age group, sex or region."""

import numpy as np
import pandas as pd

from oncoburden._core import icd
from oncoburden._core.grid import AGE_WIDTH, AGES, OPEN_END, SEXES, UNKNOWN_AGE, age_label
from oncoburden._core.locations import Locations
from oncoburden._sources.keys import REPORT
from oncoburden._sources.labels import AGE, PERIOD
from oncoburden._sources.tally import OUTSIDE_STUDY, Tally

_REPORT = ["measure", *REPORT]
# Ages that lack every row are doubted if this many counts would make so wide a gap unlikely.
_WIDE_GAP, _MANY_COUNTS = 15, 1000
# No count at all is no chance where so many are usual.
_TOO_MANY_FOR_NONE = 20


def with_absent_zeros(
    cells: pd.DataFrame, has_places: bool, locations: Locations, tally: Tally
) -> pd.DataFrame:
    """`cells`, with a zero for each age that no cell of a report and sex covers.

    In a table that `has_places` in a column, a region gets a report for each period in which
    another of its country has one. Ages and regions that the whole table lacks are zeros only if
    no other source may hold them. A year, or a sex that the whole table lacks, is never
    made up.
    """
    is_alone, named = tally.is_alone, cells[cells["code"] != icd.ALL_CAUSES]
    if named.empty:
        return cells
    reports = cells[_REPORT].drop_duplicates(ignore_index=True)
    if has_places:
        reports = _with_absent_regions(reports, locations, tally)
    position = pd.MultiIndex.from_frame(reports).get_indexer(
        pd.MultiIndex.from_frame(cells[_REPORT])
    )
    spans = cells[["sex", *AGE]].assign(report=position).drop_duplicates()
    spans = spans[spans["age_start"] != UNKNOWN_AGE]
    years = np.arange(OPEN_END)
    inside = (spans[["age_start"]].to_numpy() <= years) & (years < spans[["age_end"]].to_numpy())
    anywhere, zeros = inside.any(axis=0), []
    if not anywhere.any():
        return cells
    youngest, oldest = np.flatnonzero(anywhere)[[0, -1]]
    if is_alone:
        _doubt_absent_ages(youngest, oldest, float(cells["count"].sum()), tally)
    for sex in SEXES:
        is_own = spans["sex"].isin([sex, "both"]).to_numpy()
        covered = np.tile((years < youngest) | (years > oldest), (len(reports), 1)) & (not is_alone)
        np.logical_or.at(covered, spans["report"].to_numpy()[is_own], inside[is_own])
        if is_own.any():
            _doubt_gaps(cells.assign(report=position), sex, covered, reports, tally)
        zeros.append(_gaps(covered | (not is_own.any())).assign(sex=sex))
    added = pd.concat(zeros, ignore_index=True).join(reports, on="report").drop(columns="report")
    # Any code of the table marks a cell as tabulated, and the narrowest is no total of others.
    code = min(named["code"].unique(), key=lambda text: (len(text), text))
    added = added.assign(code=code, count=0.0, row=0, file=cells["file"].iloc[0], label="")
    return pd.concat([cells, added], ignore_index=True)


def _with_absent_regions(reports: pd.DataFrame, locations: Locations, tally: Tally) -> pd.DataFrame:
    units = locations.table[~locations.is_country][["location", "country"]]
    whole = reports[reports["population"] == ""].merge(units)
    periods = whole[["measure", "population", *PERIOD, "country"]].drop_duplicates()
    # A region without any row may be among the places that were not recognised.
    if not tally.is_alone or tally.has_dropped(OUTSIDE_STUDY):
        units = units[units["location"].isin(whole["location"])]
    wanted = periods.merge(units)[_REPORT]
    absent = wanted.merge(reports, how="left_anti")
    named = absent["location"] + " " + absent["year_start"].astype("str")
    tally.mention("Without any row, so taken as zero under `scope`", named, is_warning=True)
    return pd.concat([reports, absent], ignore_index=True)


def _gaps(covered: np.ndarray) -> pd.DataFrame:
    """`report` and ages of the runs of single years that are not covered, cut at each group."""
    begins_group = np.isin(np.arange(OPEN_END), AGES)
    follows, precedes = (np.roll(covered, shift, axis=1) for shift in (1, -1))
    report, start = np.nonzero(~covered & (follows | begins_group))
    _, last = np.nonzero(~covered & (precedes | np.roll(begins_group, -1)))
    gaps = pd.DataFrame({"report": report, "age_start": start, "age_end": last + 1})
    return gaps.astype(dict.fromkeys(AGE, "int16"))


def _doubt_gaps(
    cells: pd.DataFrame, sex: str, covered: np.ndarray, reports: pd.DataFrame, tally: Tally
) -> None:
    """Warn where a place has no row for ages at which its other years have many counts."""
    is_group = (cells["age_start"] != UNKNOWN_AGE) & (
        cells["age_end"] - cells["age_start"] < OPEN_END
    )
    groups = cells[is_group & (cells["sex"] == sex)].groupby(["report", *AGE], as_index=False)
    sums = groups[["count"]].sum()
    years = np.arange(OPEN_END)
    inside = (sums[["age_start"]].to_numpy() <= years) & (years < sums[["age_end"]].to_numpy())
    by_year = np.zeros(covered.shape)
    np.add.at(
        by_year,
        sums["report"].to_numpy(),
        inside * (sums[["count"]].to_numpy() / inside.sum(axis=1, keepdims=True)),
    )
    place = reports.groupby(["measure", "location", "population"]).ngroup().to_numpy()
    usual = pd.DataFrame(np.where(covered, by_year, np.nan)).groupby(place).transform("median")
    expected = np.nansum(usual.to_numpy() * ~covered, axis=1)
    odd = reports.assign(expected=expected)[expected >= _TOO_MANY_FOR_NONE]
    tally.mention(
        "Ages without any row are zeros under `scope`, though other years have many counts there",
        [
            f"{own.location} {own.year_start}, {sex} (about {own.expected:,.0f})"
            for own in odd.itertuples()
        ],
        is_warning=True,
    )


def _doubt_absent_ages(youngest: int, oldest: int, count: float, tally: Tally) -> None:
    spans = [(0, youngest)] if youngest >= _WIDE_GAP else []
    spans += [(oldest + 1, OPEN_END)] if oldest < AGES[-1] - 2 * AGE_WIDTH else []
    if spans:
        say = tally.warn if count >= _MANY_COUNTS else tally.notify
        say(
            f"No row has the ages {' or '.join(age_label(*span) for span in spans)}, and `scope` "
            "makes them zeros. If the file leaves these ages out, that is wrong: add their counts."
        )
