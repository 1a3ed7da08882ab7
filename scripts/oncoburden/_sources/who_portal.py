"""An export of one cause from WHO's mortality portal."""

from pathlib import Path

import pandas as pd

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.errors import InputError
from oncoburden._core.grid import UNKNOWN_AGE
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import WhoPortal
from oncoburden._sources import labels
from oncoburden._sources.cells import assemble, merge_missing_ages, number_reports
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.places import resolve_places
from oncoburden._sources.tally import OUTSIDE_STUDY, Tally

_PERCENT = "Percentage of cause-specific deaths out of total deaths"
_COLUMNS = ["Country Code", "Country Name", "Year", "Sex", "Age Group", "Number", _PERCENT]
_REPORT = ["location", *labels.PERIOD]
_PRECISION = 0.005
"""The largest share by which a rounded percentage may mislead about all deaths."""


def read_who_portal(spec: WhoPortal, data: Path, locations: Locations, tally: Tally) -> Counts:
    try:
        is_one_cause = icd.parse(spec.code, "icd10") != icd.EVERYTHING
    except ValueError as error:
        raise InputError(f"sources.{tally.source}.code: {error}. Correct it.") from None
    rows = read_rows(data / spec.path, spec.encoding, columns=_COLUMNS)
    by_name = resolve_places(rows["Country Name"], locations)
    cells = pd.concat(
        [labels.periods(rows["Year"]), labels.ages(rows["Age Group"])], axis=1
    ).assign(
        location=by_name.mask(by_name == "", resolve_places(rows["Country Code"], locations)),
        sex=labels.sexes(rows["Sex"]),
        code=spec.code,
        count=numbers(rows, "Number", missing=[""], minimum=0),
        row=rows.index,
    )
    cells["all_causes"] = _all_causes(cells["count"], rows) if is_one_cause else float("nan")
    cells.attrs = {}
    tally.found("deaths", cells["count"] + cells["all_causes"].fillna(0.0))
    outside = cells["location"] == ""
    tally.mention("Places outside the study", rows["Country Name"][outside].unique())
    tally.drop("deaths", cells.assign(count=cells["all_causes"]), outside, OUTSIDE_STUDY)
    cells = tally.drop("deaths", cells, outside, OUTSIDE_STUDY)

    cells = merge_missing_ages(cells, cells["count"].isna(), [*_REPORT, "sex"])
    reports, cells["report"] = number_reports(cells, _REPORT)
    if is_one_cause:
        wanted = cells["all_causes"].notna() | (cells["age_start"] != UNKNOWN_AGE)
        totals = cells[wanted].assign(code=icd.ALL_CAUSES, count=cells["all_causes"])
        cells = pd.concat([cells, totals], ignore_index=True)
    constants = {"source": tally.source, "measure": "deaths", "kind": "vital_registration"}
    constants |= {"coding": "icd10", "ill_defined": "absent"}
    return assemble(reports, cells, None, str(data / spec.path), constants)


def _all_causes(deaths: pd.Series, rows: pd.DataFrame) -> pd.Series:
    """Deaths ÷ their percentage of all deaths, where that is above zero and precise enough."""
    percent = numbers(rows, _PERCENT, missing=[""], minimum=0, maximum=100)
    decimals = rows[_PERCENT].str.replace(r"^\d*[.,]?", "", regex=True).str.len().max()
    is_precise = 0.5 * 10.0 ** -int(decimals) <= _PRECISION * percent
    return (100 * deaths / percent).round().where(is_precise & (deaths > 0))
