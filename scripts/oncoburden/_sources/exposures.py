"""Finished estimates of an exposure, from a table in any layout that its settings describe."""

from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import SEXES
from oncoburden._core.intervals import INTERVAL_WIDTH
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import NO_YEAR
from oncoburden._settings.risk_sources import ExposureTable
from oncoburden._sources import estimates, labels
from oncoburden._sources.faults import refuse
from oncoburden._sources.layouts import Layout
from oncoburden._sources.places import study_part
from oncoburden._sources.stacked import Stacked

_KEYS = ("year", "sex", "age", "category")
_BESIDE = ("lower", "upper", "se", "sd", "geometric_sd")
_USUAL = {role: (role,) for role in (*_KEYS, *_BESIDE)} | {"location": ("location", "iso3")}


def read_exposures(folder: Path, source: ExposureTable, locations: Locations) -> pd.DataFrame:
    """One row per location, category, year, sex and age group, the last two as grid positions.

    `value` is an arithmetic mean, with its `se` and the `sd` between people, or NaN for either.
    `year` is the middle of a period. `attrs["outside"]` tells of places that are not in the study.
    """
    value = source.columns.value
    by_sex = {"value": value} if isinstance(value, str) else value.model_dump()
    layout = Layout(source, ["location"], _KEYS, _USUAL, given=by_sex, encoding=source.encoding)
    files, parts = layout.read([folder / source.path]), []
    for role in by_sex:
        (whole,) = layout.stack(files, role, _BESIDE)
        table, outside = study_part(whole.used(), locations, source.location_codes)
        if role in SEXES and any(other in table for other in ("sex", "lower", "upper", "se")):
            raise InputError(
                f"{table.file}: a column of values for each sex cannot be combined with a column "
                "of sex or of uncertainty. Give one row for each sex."
            )
        own = _strata(table, layout).assign(**_values(table, role, source))
        parts.append(own.assign(sex=role) if role in SEXES else own)
    cells = pd.concat(parts).dropna(subset="value")
    if cells.empty:
        raise InputError(
            f"{table.file}: no value for any location of the study. Fill the values in, or remove "
            "the risk."
        )
    exposures = estimates.spread(cells, ["location", "category", "year"], table["location"])
    exposures.attrs = {"file": table.file, "outside": outside}
    return exposures


def _strata(table: Stacked, layout: Layout) -> pd.DataFrame:
    found = {key: table[key] for key in _KEYS if key in table}
    cells = estimates.strata(table.texts, found, layout.remedy)
    cells = cells.assign(location=table["location"].array, category="", year=NO_YEAR)
    if "category" in found:
        refuse(found["category"], found["category"] == "", "is empty. Fill it in on every row.")
        cells["category"] = found["category"].map(labels.plain).array
    if "year" in found:
        periods = labels.periods(found["year"], layout.remedy("year"))
        cells["year"] = periods.astype(int).mean(axis="columns").array
    return cells


def _values(table: Stacked, role: str, source: ExposureTable) -> dict[str, np.ndarray]:
    def number_of(own: str, minimum: float | None = 0) -> pd.Series:
        if own not in table:
            return pd.Series(np.nan, table.texts.index)
        return table.numbers(own, missing=estimates.GAPS, minimum=minimum)

    column, given = table[role], number_of(role, minimum=None)
    ends = {end: table[end] for end in ("lower", "upper") if end in table}
    limits = estimates.checked_limits(ends, {end: number_of(end, None) for end in ends}, given)
    # Rounded, so that 1 − 0.01 × 100 is not refused as below 0.
    value = (source.offset + source.scale * given).round(12)
    remedy = "Correct it, or the source's `scale` and `offset`."
    refuse(column, value < 0, f"gives an exposure below 0. {remedy}")
    se = number_of("se")
    se = se.where(se.notna(), (limits["upper"] - limits["lower"]).to_numpy() / INTERVAL_WIDTH)
    se, sd = se * abs(source.scale), number_of("sd") * abs(source.scale)
    if "geometric_sd" in table:
        log_variance = np.log(number_of("geometric_sd", minimum=1)) ** 2
        is_alone = value.notna() & log_variance.isna()
        refuse(column, is_alone, "has no geometric standard deviation beside it. Fill that in.")
        value, se = value * np.exp(log_variance / 2), se * np.exp(log_variance / 2)
        sd = value * np.sqrt(np.expm1(log_variance))
    return {"value": value.to_numpy(), "se": se.to_numpy(), "sd": sd.to_numpy()}
