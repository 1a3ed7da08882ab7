"""One year's new cases by country and site, as GLOBOCAN gives them, with or without sex and age."""

from pathlib import Path

import pandas as pd

from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, AGES, OPEN_END
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._reference.tables import reference_table
from oncoburden._settings.alcohol_cases import GlobocanTable
from oncoburden._sources import labels
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import column_key, numbers, read_rows, require_columns
from oncoburden._sources.places import name_key, outside_study, study_rows

_NUMBERED_GROUPS = range(1, 19)
_KEY = ["location", "codes", "sex", *labels.AGE]
_NAMED_IN_A_NOTICE = 40


def read_globocan(
    name: str, source: GlobocanTable, data: Path, locations: Locations, account: Account
) -> pd.DataFrame:
    """location, codes (ICD-10), sex, age_start, age_end and cases, indexed by row of the file."""
    columns = source.columns
    needed = [columns.location, columns.site, columns.cases, *source.rows]
    needed += filter(None, (columns.sex, columns.age))
    rows = read_rows(data / source.path, source.encoding, columns=needed)
    for column, values in source.rows.items():
        rows = rows[rows[column].map(labels.plain).isin(map(labels.plain, values))]
        if rows.empty:
            raise InputError(
                f'{data / source.path}: no row has "{column}" as sources.{name}.rows says.'
            )
    # An export ends each site with a total, which has neither.
    rows = rows[(rows[columns.location] != "") | (rows[columns.site] != "")]
    location = study_rows(rows[columns.location], locations)
    location = location[location.isin(locations.codes[locations.is_country])]
    if outside := outside_study(rows[columns.location], location):
        account.notify(name, outside)
    rows = rows.loc[location.index]

    sites = rows[columns.site]
    refuse(sites, sites == "", "is empty. Fill it in on every row.")
    codes = sites.map({label: _codes(label) for label in sites.unique()})
    if others := sorted(sites[codes == ""].unique()):
        shown = ", ".join(others[:_NAMED_IN_A_NOTICE])
        account.notify(name, f"Not read, as unknown or not caused by alcohol: sites {shown}.")
    if (codes == "").all():
        complaint = "is no known site, nor is any other. See docs/methods/alcohol-cases.md."
        refuse(sites, codes == "", complaint)
    rows = rows[codes != ""]

    table = _ages(_optional(rows, columns.age, "age", "all")).assign(
        location=location,
        codes=codes,
        sex=_sexes(_optional(rows, columns.sex, "sex", "both")),
        cases=numbers(rows, columns.cases, minimum=0),
    )
    first = table.index.to_series().groupby([table[key] for key in _KEY]).transform("min")
    for row in table.index[table.index != first][:1]:
        raise fault(
            rows,
            row,
            f"the location, site, sex and age repeat row {first[row]}. Remove one, name the "
            f"column that tells them apart, or pick rows with sources.{name}.rows.",
        )
    table.attrs = rows.attrs
    return table


def _optional(rows: pd.DataFrame, given: str | None, usual: str, otherwise: str) -> pd.Series:
    if given or column_key(usual) in map(column_key, rows):
        return require_columns(rows, [given or usual])[given or usual]
    return pd.Series(otherwise, rows.index)


def _codes(label: str) -> str:
    """For a site's name, GLOBOCAN's number for it or its ICD-10 codes; "" for any other site."""
    try:
        given = icd.parse(label, "icd10")
    except ValueError:
        given = 0
    for site in reference_table("globocan_sites").astype("str").itertuples():
        is_named = name_key(label) in map(name_key, str(site.names).split("|"))
        is_coded = given == icd.parse(site.codes, "icd10")
        if is_named or is_coded or label.removesuffix(".0") == site.number:
            return str(site.codes)
    return ""


def _sexes(column: pd.Series) -> pd.Series:
    sex = labels.sexes(column.mask(column.isin(["0", "0.0"]), "both"))
    refuse(column, sex == "unknown", "cannot be used. Share its cases between the sexes.")
    return sex


def _ages(column: pd.Series) -> pd.DataFrame:
    ages = labels.ages(column).astype(int)
    start, end = ages["age_start"], ages["age_end"]
    is_number = column.str.fullmatch(r"\d+(\.0)?")
    if set(start[is_number]) == set(_NUMBERED_GROUPS):
        start = start.mask(is_number, AGE_WIDTH * (start - 1))
    oldest = is_number & (start == start.max())
    end = end.mask(is_number, start + AGE_WIDTH).mask(oldest, OPEN_END)
    refuse(
        column,
        ~start.isin(AGES) | ~end.isin([*AGES, OPEN_END]),
        "is not made of five-year groups from 0-4 to 95+. Add its cases to such a group.",
    )
    return pd.DataFrame({"age_start": start, "age_end": end})
