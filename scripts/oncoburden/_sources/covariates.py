"""Covariates by location and year, from a table in any layout that its settings describe."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.grid import SEXES
from oncoburden._core.locations import Locations
from oncoburden._settings.background_sources import CovariateTable
from oncoburden._sources import labels
from oncoburden._sources.estimates import GAPS
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.layouts import Layout
from oncoburden._sources.places import study_part
from oncoburden._sources.stacked import Stacked

_USUAL = {"location": ("location", "iso3"), "year": ("year",)}

# By covariate: the least and greatest possible value, and the unit.
_SCALES: dict[str, tuple[float, float | None, str]] = {
    "sdi": (0, 1, "an index from 0 to 1"),
    "haq_index": (0, 100, "an index from 0 to 100"),
    "income": (1, None, "income per person"),
    "education": (0, 25, "mean years of schooling"),
    "lag_distributed_income": (1, None, "income per person"),
    "fertility_under_25": (0, 6, "births per woman before the age of 25"),
    "smoking_prevalence": (0, 1, "a proportion from 0 to 1"),
    "cigarettes": (0, None, "cigarettes per adult and year"),
    "alcohol": (0, None, "litres per adult and year"),
    "fruit": (0, None, "kilograms per person and year"),
    "vegetables": (0, None, "kilograms per person and year"),
    "pm25": (0, None, "micrograms per cubic metre"),
    "clean_cooking": (0, 100, "a percentage"),
    "bmi": (10, 60, "mean kilograms per square metre"),
    "diabetes": (0, 100, "a percentage"),
}


def read_covariates(
    folder: Path, source: CovariateTable, locations: Locations, years: Sequence[int]
) -> xr.Dataset:
    """Over the study's locations, the years of the file and of the study, and sex; NaN in gaps."""
    columns = {
        (name, sex): column if isinstance(column, str) else getattr(column, sex)
        for name, column in source.covariates().items()
        for sex in SEXES
    }
    # Each column is its own role, so that one which serves both sexes is read once.
    roles = {column: f"column {column}" for column in columns.values()}
    given = {role: column for column, role in roles.items()}
    layout = Layout(source, list(_USUAL), usual=_USUAL, given=given, encoding=source.encoding)
    files, found = layout.read([folder / source.path]), {}
    for (name, _), column in columns.items():
        if column not in found:
            (whole,) = layout.stack(files, roles[column])
            table, outside = study_part(whole.used(), locations)
            found[column] = _cells(table, layout).assign(value=_values(table, roles[column], name))
    known = pd.concat(found.values())["year"]
    span = np.arange(min(known.min(), years[0]), max(known.max(), years[-1]) + 1)
    shape = len(locations.codes), len(span), len(SEXES)
    values = {name: np.full(shape, np.nan) for name in source.covariates()}
    for (name, sex), column in columns.items():
        cells = found[column]
        place = locations.codes.get_indexer(pd.Index(cells["location"]))
        values[name][place, cells["year"] - span[0], SEXES.index(sex)] = cells["value"]
    grid = {"location": locations.codes.tolist(), "year": span, "sex": list(SEXES)}
    variables = {name: (list(grid), array) for name, array in values.items()}
    return xr.Dataset(variables, grid, {"outside": outside})


def _cells(table: Stacked, layout: Layout) -> pd.DataFrame:
    year = labels.years(table["year"], layout.remedy("year"))
    cells = pd.DataFrame({"location": table["location"].array, "year": year.array})
    for at in cells.index[cells.duplicated()][:1]:
        first = (cells == cells.loc[at]).all(axis="columns").idxmax()
        raise fault(
            year,
            year.index[at],
            f"{cells['location'][at]}, {cells['year'][at]} repeats row {year.index[first]}. Keep "
            "one row per location and year, with a column for each sex where they differ.",
        )
    return cells


def _values(table: Stacked, role: str, name: str) -> np.ndarray:
    least, greatest, unit = _SCALES.get(name, (None, None, "a number"))
    remedy = f"Give {name} as {unit}, and leave a gap empty."
    values = table.numbers(role, missing=GAPS, minimum=least, maximum=greatest, remedy=remedy)
    if values.isna().all():
        raise InputError(
            f'{table.file}: column "{values.name}" has no value for any location of the study. '
            f"Fill it in, or remove {name} from the source's `columns`."
        )
    if name == "haq_index" and values.max() <= 1:
        refuse(table[role], values.notna(), f"is at most 1, like the whole column. {remedy}")
    return values.to_numpy()
