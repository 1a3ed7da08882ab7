"""Where each location's visitors come from, and how long they stay."""

from pathlib import Path

import pandas as pd

from oncoburden._core.locations import Locations
from oncoburden._settings.alcohol import TourismTable
from oncoburden._sources.faults import refuse
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.places import outside_study, resolve_places, study_rows


def read_tourism(folder: Path, source: TourismTable, locations: Locations) -> pd.DataFrame:
    """location, origin ("" outside the study), its `share` of the visitors, and their `days`.

    `attrs` has a sentence about hosts `outside` the study, and the origins that are `abroad`.
    """
    columns = ("location", "origin", "visitors", "days")
    given = read_rows(folder / source.path, source.encoding, columns=columns)
    host = study_rows(given["location"], locations)
    rows = given.loc[host.index]
    origin = resolve_places(rows["origin"], locations)
    for column, places in (("location", host), ("origin", origin)):
        is_divided = places.isin(locations.codes[~locations.is_leaf])
        refuse(rows[column], is_divided, "has subnational units. Give its rows by unit.")
    refuse(rows["origin"], rows["origin"] == "", "is empty. Write other for unknown origins.")
    refuse(rows["origin"], origin == host, "is the location itself. Remove the row.")
    pairs = pd.DataFrame({"host": host, "origin": origin.mask(origin == "", rows["origin"])})
    refuse(rows["origin"], pairs.duplicated(), "is listed twice for its location. Keep one row.")
    visitors = numbers(rows, "visitors", minimum=0)
    total = visitors.groupby(host).transform("sum")
    refuse(rows["location"], total == 0, "has no visitors from any origin. Remove its rows.")
    days = numbers(rows, "days", minimum=0, maximum=365, remedy="Give the mean days of one stay.")
    table = pd.DataFrame(
        {"location": host, "origin": origin, "share": visitors / total, "days": days}
    )
    table.attrs = {
        "outside": outside_study(given["location"], host),
        "abroad": sorted(rows["origin"][origin == ""].unique()),
    }
    return table
