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
from oncoburden._sources.optional_columns import either_column
from oncoburden._sources.places import outside_study, study_rows


def read_exposures(folder: Path, source: ExposureTable, locations: Locations) -> pd.DataFrame:
    """One row per location, category, year, sex and age group, the last two as grid positions.

    `value` is an arithmetic mean, with its `se` and the `sd` between people, or NaN for either.
    `year` is the middle of a period. `attrs["outside"]` tells of places that are not in the study.
    """
    columns = source.columns.model_dump()
    value = columns.pop("value")
    by_sex = value if isinstance(value, dict) else {"both": value}
    named = [*by_sex.values(), *filter(None, columns.values())]
    rows = estimates.selected_rows(folder, source, named)
    places = rows[columns["location"]] if columns["location"] else None
    places = either_column(rows, "location", "iso3") if places is None else places
    location = study_rows(places, locations, source.location_codes)
    rows = rows.loc[location.index]
    found = estimates.optional_columns(rows, columns | by_sex)
    if len(by_sex) > 1 and found.keys() & {"sex", "lower", "upper", "se"}:
        raise InputError(
            f"{rows.attrs['file']}: a column of values for each sex cannot be combined with a "
            "column of sex or of uncertainty. Give one row for each sex."
        )
    cells = estimates.strata(rows, found).assign(location=location, category="", year=NO_YEAR)
    if "category" in found:
        refuse(found["category"], found["category"] == "", "is empty. Fill it in on every row.")
        cells["category"] = found["category"].map(labels.plain)
    if "year" in found:
        cells["year"] = labels.periods(found["year"]).astype(int).mean(axis="columns")
    parts = [
        cells.join(_values(rows, found, found[sex], source)).assign(
            **({"sex": sex} if sex in SEXES else {})
        )
        for sex in by_sex
    ]
    cells = pd.concat(parts).dropna(subset="value")
    if cells.empty:
        raise InputError(
            f"{rows.attrs['file']}: no value for any location of the study. Fill the values in, "
            "or remove the risk."
        )
    table = estimates.spread(cells, ["location", "category", "year"], rows)
    table.attrs = {"file": rows.attrs["file"], "outside": outside_study(places, location)}
    return table


def _values(
    rows: pd.DataFrame, found: dict[str, pd.Series], column: pd.Series, source: ExposureTable
) -> pd.DataFrame:
    def spread_of(role: str, minimum: float = 0) -> pd.Series:
        if role not in found:
            return pd.Series(np.nan, rows.index)
        return estimates.column_numbers(rows, found[role], minimum=minimum)

    given = estimates.column_numbers(rows, column)
    limits = estimates.interval(rows, found, given)
    # Rounded, so that 1 − 0.01 × 100 is not refused as below 0.
    value = (source.offset + source.scale * given).round(12)
    remedy = "Correct it, or the source's `scale` and `offset`."
    refuse(column, value < 0, f"gives an exposure below 0. {remedy}")
    se = spread_of("se").fillna((limits["upper"] - limits["lower"]) / INTERVAL_WIDTH)
    se, sd = se * abs(source.scale), spread_of("sd") * abs(source.scale)
    if "geometric_sd" in found:
        log_variance = np.log(spread_of("geometric_sd", minimum=1)) ** 2
        is_alone = value.notna() & log_variance.isna()
        refuse(column, is_alone, "has no geometric standard deviation beside it. Fill that in.")
        value, se = value * np.exp(log_variance / 2), se * np.exp(log_variance / 2)
        sd = value * np.sqrt(np.expm1(log_variance))
    return pd.DataFrame({"value": value, "se": se, "sd": sd})
