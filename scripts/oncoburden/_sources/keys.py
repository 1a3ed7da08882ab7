"""What the labels of a stacked table of counts or person-years mean."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from oncoburden._core.locations import Locations
from oncoburden._sources import labels
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.faults import all_or_faults, refuse
from oncoburden._sources.layouts import Layout
from oncoburden._sources.places import resolve_places, resolve_units
from oncoburden._sources.stacked import Stacked

REPORT = ["location", "population", *labels.PERIOD]


def keys_of(
    table: Stacked, layout: Layout, locations: Locations, age_numbers: str | None
) -> pd.DataFrame:
    """The labels in the columns of `Counts`, with each number's `file`, `row` and `place`.

    `location` is empty outside the study. The error names the unknown labels of all keys.
    """
    readings: list[Callable[[], pd.DataFrame]] = [
        partial(_places, table, layout, locations),
        partial(labels.periods, table["year"], layout.remedy("year")),
        lambda: labels.sexes(table["sex"], layout.remedy("sex")).to_frame("sex"),
        partial(labels.numbered_ages, table["age"], age_numbers, layout.remedy("age")),
    ]
    if "code" in table:
        readings.append(partial(_codes, table["code"], layout))
    columns = [part.reset_index(drop=True) for part in all_or_faults(readings)]
    keys = pd.concat(columns, axis="columns").assign(row=table.texts.index, file=table.file)
    keys.attrs = {}
    return keys


def _codes(texts: pd.Series, layout: Layout) -> pd.DataFrame:
    with_underscores = [text for text in texts.unique() if "_" in text][:1]
    parse = partial(parse_code, coding=layout.coding, beside=with_underscores)
    codes = texts.map(labels.parse_each(texts, parse, layout.remedy("code")))
    return codes.astype("str").to_frame("code")


def _places(table: Stacked, layout: Layout, locations: Locations) -> pd.DataFrame:
    places = table["location"]
    refuse(places, places == "", f"is empty. {layout.remedy('location')}")
    population = table["population"].array if "population" in table else ""
    pairs = pd.DataFrame({"place": places.array, "population": population}, dtype="str")
    distinct = pairs.drop_duplicates()
    named = distinct["place"]
    named.attrs = table.attrs
    country = resolve_places(named, locations)
    unit = resolve_units(distinct["population"], country, locations)
    is_whole = (unit != "") | (resolve_places(distinct["population"], locations) == country)
    meanings = distinct.assign(
        location=country.mask(unit != "", unit), covered=distinct["population"].mask(is_whole, "")
    )
    found = pairs.merge(meanings, how="left", on=["place", "population"])
    return found.drop(columns="population").rename(columns={"covered": "population"})
