"""The study's places: the user's own hierarchy, or GBD's countries and territories."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._core.locations import Locations
from oncoburden._core.rounds import DEFAULT_ROUND, Round
from oncoburden._reference.tables import reference_table
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import column_key, numbers, read_rows
from oncoburden._sources.places import resolve_places

_COLUMNS = ["location", "name", "country", "region", "super_region", "m49", "gbd_id"]
_OPTIONAL = ("name", "region", "super_region", "parent", "m49", "gbd_id")
WHOLE_STUDY = "Global"
_BUILT_IN_AGGREGATES = r"global|(low|low-middle|middle|high-middle|high) sdi"


def default_locations(round: Round = DEFAULT_ROUND) -> Locations:
    """204 in GBD 2019, and 195 in GBD 2017."""
    table = reference_table("locations").astype("str")
    table = table[table["first_round"] <= round].reset_index(drop=True)
    return Locations(table.assign(country=table["location"])[_COLUMNS])


def read_locations(path: Path, encoding: str | None = None) -> Locations:
    """A row with a `parent` is a unit of that country, and may leave its regions empty."""
    return _hierarchy(read_rows(path, encoding, columns=("location",)))


def listed_locations(places: Sequence[Mapping[str, Any]]) -> Locations:
    """From the configuration. A country that GBD has takes its name and numbers from there."""
    cells = [{key: str(value or "").strip() for key, value in place.items()} for place in places]
    rows = pd.DataFrame(cells, range(1, len(cells) + 1), dtype="str").assign(gbd_id="")
    known = default_locations()
    code = resolve_places(rows["name"].mask(rows["name"] == "", rows["location"]), known)
    code = code.where(rows["parent"] == "", "")
    for name in ("name", "m49", "gbd_id"):
        found = code.map(known.table.set_index("location")[name]).fillna("")
        rows[name] = rows[name].mask(rows[name] == "", found)
    rows.attrs = {"file": "the configuration's locations"}
    return _hierarchy(rows)


def _hierarchy(rows: pd.DataFrame) -> Locations:
    path = rows.attrs["file"]
    limits.check_grid(len(rows), years=1, draws=1)
    spelled = {column_key(name): name for name in rows}
    for name in _OPTIONAL:
        rows[name] = rows[spelled[column_key(name)]] if column_key(name) in spelled else ""
    # Read as countries, the units of an overlooked column would be counted twice in every total.
    alike = [name for key, name in spelled.items() if "parent" in key]
    if alike and "parent" not in spelled:
        raise InputError(f'{path}: rename the column "{alike[0]}" to "parent", or remove it.')
    for name in ("location", "name", "region", "super_region", "parent"):
        rows[name] = rows[name].str.normalize("NFC").str.replace(r"\s+", " ", regex=True)
    refuse(rows["location"], rows["location"] == "", "is empty. Fill it in.")
    rows["name"] = rows["name"].mask(rows["name"] == "", rows["location"])
    _refuse_repeats(rows["location"], rows["location"].str.casefold())
    for name in ("m49", "gbd_id"):
        codes = numbers(rows, name, missing=[""], minimum=1, whole=True).dropna()
        _refuse_repeats(rows[name][codes.index], codes)
        rows[name] = codes.map("{:.0f}".format).astype("str").reindex(rows.index, fill_value="")
    # A level that the study lacks is the level above it, and so adds no aggregate.
    if (rows["super_region"] == "").all():
        rows["super_region"] = WHOLE_STUDY
    if (rows["region"] == "").all():
        rows["region"] = rows["super_region"]
    _place_units(rows)
    _check_regions(rows)
    return Locations(rows[_COLUMNS].reset_index(drop=True))


def _refuse_repeats(values: pd.Series, keys: pd.Series) -> None:
    repeated = keys.duplicated()
    if repeated.any():
        first = keys.index[keys == keys[repeated].iloc[0]][0]
        refuse(values, repeated, f"is also in row {first}. Give each location its own.")


def _place_units(rows: pd.DataFrame) -> None:
    """Add `country`, and give units their country's regions."""
    is_unit = rows["parent"] != ""
    codes = dict(zip(rows["location"].str.casefold(), rows["location"], strict=True))
    rows["parent"] = rows["parent"].str.casefold().map(codes).fillna(rows["parent"]).astype("str")
    countries = rows[~is_unit].set_index("location")
    refuse(
        rows["parent"],
        is_unit & ~rows["parent"].isin(countries.index),
        "is not the code of a country in this file. Add the country, with an empty parent; "
        "a unit cannot have units of its own.",
    )
    rows["country"] = rows["parent"].where(is_unit, rows["location"])
    for level in ("region", "super_region"):
        refuse(rows[level], ~is_unit & (rows[level] == ""), "is empty. Every country needs one.")
        inherited = rows["country"].map(countries[level])
        refuse(
            rows[level],
            (rows[level] != "") & (rows[level] != inherited),
            "is not that of the parent. Correct it or leave it empty.",
        )
        rows[level] = inherited


def _check_regions(rows: pd.DataFrame) -> None:
    """Estimates name countries and aggregates in one column, so one name must mean one place."""
    for level in ("region", "super_region"):
        usual = rows[level].groupby(rows[level].str.casefold()).transform("first")
        refuse(rows[level], rows[level] != usual, "has other capitals above. Spell both alike.")
    above = rows.groupby("region")["super_region"].transform("first")
    for row in rows.index[rows["super_region"] != above][:1]:
        raise fault(
            rows,
            row,
            f'region "{rows["region"][row]}" is in "{rows["super_region"][row]}" here, but in '
            f'"{above[row]}" above. Put it in one super-region.',
        )
    for level in ("location", "region", "super_region"):
        is_taken = rows[level].str.casefold().str.fullmatch(_BUILT_IN_AGGREGATES)
        is_taken &= level == "location" or bool((rows[level] != WHOLE_STUDY).any())
        refuse(rows[level], is_taken, "names an aggregate in the estimates. Choose another.")
    regions = pd.concat([rows["region"], rows["super_region"]]).str.casefold()
    refuse(
        rows["location"],
        rows["location"].str.casefold().isin(regions),
        "is also the name of a region or super-region. Choose another code.",
    )
    # As with GBD's South Asia, a region may share the name of a super-region that is all of it.
    is_whole = (
        (rows["region"] == rows["super_region"]).groupby(rows["super_region"]).transform("all")
    )
    refuse(
        rows["region"],
        rows["region"].isin(rows["super_region"]) & ~is_whole,
        "is also the name of a super-region with other countries. Rename one.",
    )
