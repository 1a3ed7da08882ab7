"""Population and all-cause death rates, in a described layout or the UN's.

Each reader returns an array over the study's locations and years, sex and the file's own ages,
which are five-year groups or finer. It is NaN where the file has no age profile.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.grid import OPEN_END, SEXES, UNKNOWN_AGE, age_label
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.background_sources import (
    DeathRateTable,
    PopulationTable,
    WppDeathRates,
    WppPopulation,
)
from oncoburden._sources import labels
from oncoburden._sources.age_profiles import population_profiles, profiles, without_totals
from oncoburden._sources.faults import all_or_faults, refuse
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.five_year_periods import PERIOD, single_years
from oncoburden._sources.layouts import Layout
from oncoburden._sources.places import resolve_places, study_part, study_rows
from oncoburden._sources.stacked import Stacked
from oncoburden._sources.sums import (
    PART,
    added_up,
    check_parts,
    is_of_places,
    lacking_part,
    parts_of,
)

DemographySource = PopulationTable | DeathRateTable | WppPopulation | WppDeathRates

_KEYS = ("location", "year", "sex", "age")
_USUAL = {
    "location": ("location", "iso3"),
    "year": ("year",),
    "sex": ("sex",),
    "age": ("age", "age_start"),
}
_MAX_POPULATION = 2e9
_OLD_AGE = 85
_MAX_RATE, _MAX_OLD_AGE_RATE = 1, 10


def read_demography(
    name: str,
    source: DemographySource,
    folder: Path,
    locations: Locations,
    years: Sequence[int],
    account: Account,
) -> xr.DataArray:
    """Read any source of population or death rates. Its `attrs` have its `path`."""
    paths = [folder / path for path in source.tables()]
    match source:
        case WppPopulation():
            values = _wpp_population(paths[0], source.encoding, locations, years)
        case WppDeathRates():
            values = _wpp_death_rates(paths[0], source.encoding, locations, years)
        case _:
            values = _described(name, source, paths, locations, years, account)
    path = ", ".join(map(str, paths[:1])) + " and others" * (len(paths) > 1)
    return values.reindex(location=locations.codes, year=list(years)).assign_attrs(path=path)


def _described(
    name: str,
    source: PopulationTable | DeathRateTable,
    paths: list[Path],
    locations: Locations,
    years: Sequence[int],
    account: Account,
) -> xr.DataArray:
    role = "population" if isinstance(source, PopulationTable) else "death_rate"
    layout = Layout(
        source, _KEYS, usual=_USUAL | {role: (role,)}, encoding=source.encoding, value=role
    )
    tables = layout.tables(paths, role)
    # Of a workbook with a sheet for each place, some sheets may be of no use to the study.
    inside = [t for t in tables if (resolve_places(t["location"], locations) != "").any()]
    for table in tables if inside else ():
        if not any(table is other for other in inside):
            account.notify(name, f"Not used, as no location of the study: {table.file}.")
    pieces = all_or_faults(
        partial(_cells, name, table, layout, source, locations, years, account)
        for table in inside or tables
    )
    cells = pd.concat(pieces)
    cells.attrs = {"file": tables[0].file}
    if isinstance(source, DeathRateTable):
        return profiles(without_totals(cells))
    cells = _added_up(name, cells, source, locations, account)
    return population_profiles(without_totals(_with_unknown_ages(name, cells, account)))


def _added_up(
    name: str, cells: pd.DataFrame, source: PopulationTable, locations: Locations, account: Account
) -> pd.DataFrame:
    """The sums over any provinces, which must all have the same sexes and ages."""
    keys, rows = [*_KEYS, "end"], cells.assign(row=cells.index).reset_index(drop=True)
    for message, is_warning in check_parts(rows, keys, "value", source, locations):
        (account.warn if is_warning else account.notify)(name, message)
    if cells[PART].nunique() > 1:
        cells = pd.concat(without_totals(own) for _, own in cells.groupby(PART))
        known = cells[(cells["age"] != UNKNOWN_AGE).to_numpy()]
        if (cell := lacking_part(known, ["location", "year"], keys)) is not None:
            found = (
                f"{cell['file']}, row {cell.name}: {cell['year']}, {cell['sex']}, age "
                f"{age_label(cell['age'], cell['end'])} has no row for {cell[PART]}"
            )
            if is_of_places(cell[PART].partition('"')[0]) or not source.sum_over:
                raise InputError(f"{found}. Give every place the same sexes and age groups.")
            account.warn(name, f"{found}, which is taken to hold nobody. There may be more such.")
    return added_up(cells, keys, "value", source.add_repeats)


def _cells(
    name: str,
    table: Stacked,
    layout: Layout,
    source: PopulationTable | DeathRateTable,
    locations: Locations,
    years: Sequence[int],
    account: Account,
) -> pd.DataFrame:
    """One file's `value` by the study's places and years, sex, `age` and its `end`."""
    table, outside = study_part(table, locations)
    if outside:
        account.notify(name, outside)
    age_numbers = getattr(source, "age_numbers", None) or "first_ages"
    year, sex, spans = all_or_faults(
        [
            partial(labels.years, table["year"], layout.remedy("year")),
            partial(labels.sexes, table["sex"], layout.remedy("sex")),
            partial(_spans, table["age"], age_numbers, layout.remedy("age")),
        ]
    )
    keys = {"location": table["location"].array, "year": year.array, "sex": sex.array}
    cells = spans.assign(**keys, file=table.file)
    is_used = cells["year"].isin(years) & (cells["sex"] != "both")
    cells, table, scale = cells[is_used.to_numpy()], table.where(is_used), source.scale or 1
    is_stray = ((cells["sex"] == "unknown") | (cells["age"] == UNKNOWN_AGE)).to_numpy()
    is_empty = is_stray & table[layout.value].isin(["", "-", "0"]).to_numpy()
    cells, table = cells[~is_empty], table.where(~is_empty)
    refuse(table["sex"], cells["sex"] == "unknown", "cannot be used. Share it between the sexes.")
    if isinstance(source, DeathRateTable):
        is_known = (cells["age"] != UNKNOWN_AGE).to_numpy()
        cells, table = cells[is_known], table.where(is_known)
        rates = table.numbers("death_rate", minimum=0) * scale
        remedy = "Correct `scale`." if source.scale else "Rates per 1,000 need `scale: 0.001`."
        checked = _checked_rates(table["death_rate"], rates, cells["age"], remedy)
        return cells.assign(value=checked.array)
    people = table.numbers(
        "population", minimum=0, maximum=_MAX_POPULATION / scale, of_people=scale == 1
    )
    parts = parts_of(table, cells.reset_index(drop=True), people, source)
    return cells.assign(value=people.to_numpy() * scale, **{PART: parts.array})


def _spans(column: pd.Series, age_numbers: str, remedy: str) -> pd.DataFrame:
    """`age` and its exclusive `end`."""
    spans = labels.numbered_ages(column, age_numbers, remedy).astype(int)
    spans = spans.set_axis(["age", "end"], axis="columns")
    if age_numbers == "single_years":  # The oldest single year stands for all older ones.
        spans.loc[(spans["end"] == spans["end"].max()).to_numpy(), "end"] = OPEN_END
    return spans


def _with_unknown_ages(name: str, cells: pd.DataFrame, account: Account) -> pd.DataFrame:
    """Without people of unknown age, who are shared among the known ages in proportion."""
    is_unknown = (cells["age"] == UNKNOWN_AGE).to_numpy()
    if not is_unknown.any():
        return cells
    known, profile = without_totals(cells[~is_unknown]), ["location", "year", "sex"]
    unknown = cells[is_unknown].groupby(profile)["value"].sum()
    account.notify(name, f"{unknown.sum():,.0f} people of unknown age are shared among the ages.")
    extra = unknown.reindex(pd.MultiIndex.from_frame(known[profile]), fill_value=0).to_numpy()
    totals = known.groupby(profile)["value"].transform("sum").to_numpy()
    return known.assign(value=known["value"].to_numpy() * (1 + extra / np.maximum(totals, 1)))


def _wpp_population(
    path: Path, encoding: str | None, locations: Locations, years: Sequence[int]
) -> xr.DataArray:
    columns = ("LocID", "Variant", "Time", "AgeGrpStart", "PopMale", "PopFemale")
    rows = read_rows(path, encoding, columns=columns)
    is_medium = rows["Variant"].str.casefold().isin(["medium", "estimates"])
    if not is_medium.any():
        refuse(rows["Variant"], ~is_medium, "is not Medium. Use the file of the Medium variant.")
    location = study_rows(rows["LocID"][is_medium], locations, "m49")
    year = labels.calendar_years(rows.loc[location.index], "Time")
    rows = rows.loc[year.index[year.isin(years)]]
    cells = _wpp_ages(rows["AgeGrpStart"]).assign(
        location=location.loc[rows.index], year=year.loc[rows.index]
    )
    by_sex = [
        cells.assign(
            sex=sex, value=1000 * numbers(rows, column, minimum=0, maximum=_MAX_POPULATION / 1000)
        )
        for sex, column in zip(SEXES, ("PopMale", "PopFemale"), strict=True)
    ]
    return population_profiles(pd.concat(by_sex))


def _wpp_death_rates(
    path: Path, encoding: str | None, locations: Locations, years: Sequence[int]
) -> xr.DataArray:
    rows = read_rows(path, encoding, columns=("country_code", "period", "age", "mxM", "mxF"))
    location = study_rows(rows["country_code"], locations, "m49")
    rows = rows.loc[location.index]
    period = labels.periods(rows["period"])
    is_regular = (period["year_end"] - period["year_start"] == PERIOD) & (
        period["year_end"] % PERIOD == 0
    )
    refuse(rows["period"], ~is_regular, "is not a five-year period such as 2010-2015. Correct it.")
    cells = _wpp_ages(rows["age"]).assign(location=location, year=period["year_start"].astype(int))
    by_sex = [
        cells.assign(
            sex=sex,
            value=_checked_rates(rows[column], numbers(rows, column, minimum=0), cells["age"]),
        )
        for sex, column in zip(SEXES, ("mxM", "mxF"), strict=True)
    ]
    return single_years(profiles(pd.concat(by_sex)), years)


def _checked_rates(
    texts: pd.Series, rates: pd.Series, age: pd.Series, remedy: str = "Correct it."
) -> pd.Series:
    complaint = "allows no death. Use smoothed rates, such as those of a published life table."
    refuse(texts, rates == 0, complaint)
    refuse(
        texts,
        rates > np.where(age < _OLD_AGE, _MAX_RATE, _MAX_OLD_AGE_RATE),
        f"is too high for deaths per person-year. {remedy}",
    )
    return rates


def _wpp_ages(column: pd.Series) -> pd.DataFrame:
    spans = _spans(column, "first_ages", "Correct it.")
    refuse(column, spans["age"] < 0, "cannot be used. Share it among the known ages.")
    spans.attrs = column.attrs
    return spans.assign(file=column.attrs["file"])
