"""The shares of liver cancer that are due to each aetiology."""

from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_LABELS, AGES, OPEN_END, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import LEVELS, Locations
from oncoburden._reference.causes import LIVER, aetiologies
from oncoburden._sources import labels
from oncoburden._sources.faults import fault, refuse
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.labels import calendar_years
from oncoburden._sources.optional_columns import optional_column
from oncoburden._sources.places import name_key, outside_study, resolve_places

_COLUMNS = {slug: slug.removeprefix(f"{LIVER}_") for slug in aetiologies()}
_OPTIONAL = {"year": "2000", "sex": "both", "age": "all", "cases": ""}
_ROUNDING = 0.05
_STRATUM = ["place", "sex", "age"]


def read_aetiologies(
    path: Path, encoding: str | None, locations: Locations, account: Account
) -> pd.DataFrame:
    """For each `location` with draws, `sex` and `age`, the rows of the nearest place that has any.

    Each has its `year`, its `row` in the file, its `cases` or NaN, and a share for each aetiology.
    """
    rows = read_rows(path, encoding, columns=("location", *_COLUMNS.values()))
    for name, usual in _OPTIONAL.items():
        rows[name] = optional_column(rows, name, usual)
    refuse(rows["location"], rows["location"] == "", "is empty. Name a place, or write Global.")
    place = _places(rows["location"], locations)
    if outside := outside_study(rows["location"], place[place != ""]):
        account.notify(LIVER, f"Aetiologies: {outside}")
    cases = numbers(rows, "cases", missing=[""], minimum=1)
    given = _shares(rows).assign(place=place, year=calendar_years(rows, "year"), cases=cases)
    cells = _cells(rows).join(given, on="row").query("place != ''")
    first = cells.groupby([*_STRATUM, "year"])["row"].transform("first")
    for at in cells.index[cells["row"] != first][:1]:
        message = f"its sex and ages overlap row {first[at]}'s. Remove one."
        raise fault(rows, cells["row"][at], message)

    nearest = _nearest(path, cells, locations, outside)
    borrowing = nearest.loc[nearest["place"] != "location " + nearest["location"], "location"]
    exact = cells.loc[cells["cases"].isna(), "row"].nunique()
    account.notify(
        LIVER,
        f"Aetiologies are the supplied shares, which are not modelled. {borrowing.nunique()} "
        f"locations take some from a wider place. {exact} of {cells['row'].nunique()} rows give no "
        "cases, and add no uncertainty.",
    )
    return nearest.merge(cells).drop(columns="place")


def _places(names: pd.Series, locations: Locations) -> pd.Series:
    """The level and name of each place, or "" for one outside the study."""
    wider = {"global": "global"}
    for level in ("super_region", "region"):
        wider |= {name_key(name): f"{level} {name}" for name in locations.table[level]}
    codes = resolve_places(names, locations)
    return ("location " + codes).where(codes != "", names.map(name_key).map(wider).fillna(""))


def _shares(rows: pd.DataFrame) -> pd.DataFrame:
    remedy = "Give each share as a proportion from 0 to 1."
    shares = pd.DataFrame(
        {
            slug: numbers(rows, column, minimum=0, maximum=1, remedy=remedy)
            for slug, column in _COLUMNS.items()
        }
    )
    total = shares.sum(axis=1)
    for row in total.index[(total - 1).abs() > _ROUNDING + 1e-9][:1]:
        raise fault(rows, row, f"the shares add up to {total[row]:.3g}. Make them add up to 1.")
    return shares.div(total, axis=0)


def _cells(rows: pd.DataFrame) -> pd.DataFrame:
    """Each `row` with each `sex` and `age` that it covers."""
    sex, ages = labels.sexes(rows["sex"]), labels.ages(rows["age"])
    refuse(rows["sex"], sex == "unknown", "cannot be used. Give male, female or both.")
    is_whole = ages["age_start"].isin(AGES) & ages["age_end"].isin([*AGES, OPEN_END])
    refuse(rows["age"], ~is_whole, "is not made of five-year groups. Give one such as 50-69.")
    start, end = ages.to_numpy().T[..., None]
    has_sex = (sex.to_numpy(str)[:, None] == SEXES) | (sex == "both").to_numpy()[:, None]
    row, of_sex, of_age = np.nonzero(has_sex[..., None] & ((start <= AGES) & (end > AGES))[:, None])
    return pd.DataFrame(
        {"row": rows.index[row], "sex": np.array(SEXES)[of_sex], "age": np.array(AGES)[of_age]}
    )


def _nearest(path: Path, cells: pd.DataFrame, locations: Locations, outside: str) -> pd.DataFrame:
    """The `place` whose rows serve each `location`, `sex` and `age`."""
    leaves = locations.table[locations.is_leaf]
    lineage = [
        leaves[["location"]].assign(
            place=f"{level.replace('country', 'location')} " + leaves[level]
        )
        for level in reversed(LEVELS)
    ]
    offers = pd.concat([*lineage, leaves[["location"]].assign(place="global")], ignore_index=True)
    served = offers.reset_index().merge(cells[_STRATUM].drop_duplicates()).sort_values("index")
    served = served.drop_duplicates(["location", "sex", "age"]).drop(columns="index")
    needed = pd.MultiIndex.from_product([leaves["location"], SEXES, AGES])
    is_served = needed.isin(pd.MultiIndex.from_frame(served[["location", "sex", "age"]]))
    for location, sex, age in needed[~is_served][:1]:
        raise InputError(
            f"{path}: no row covers {location}, {sex}, ages {AGE_LABELS[AGES.index(age)]}. Add one "
            f"for that location, its region, its super-region or Global. {outside}"
        )
    return served
