"""Counts of people whose place of residence is not known, or that no region holds."""

import pandas as pd

from oncoburden._core.counts import COUNTED
from oncoburden._core.locations import Locations
from oncoburden._sources import words
from oncoburden._sources.labels import AGE, PERIOD
from oncoburden._sources.sums import PART
from oncoburden._sources.tally import Tally

# NS is Nova Scotia.
_UNKNOWN = words.UNKNOWN - {"ns"}
_ROUNDING = 0.001
_PERIOD = ["measure", *PERIOD]
_CELL = [*_PERIOD, "sex", *AGE, "code"]


def with_residence(
    cells: pd.DataFrame, is_complete: bool, locations: Locations, tally: Tally
) -> pd.DataFrame:
    """`cells`, with those of an unknown place shared among a country's other places.

    Each takes its share of the period's counts, whether or not it is in the study, so that totals
    still add up. A table of just one country keeps them all. Unless the table `is_complete`, a
    place takes no part of a cell for which it has no row.
    """
    labels = [place for place in cells["place"].unique() if words.folded(place) in _UNKNOWN]
    is_unknown = cells["place"].isin(labels) & (cells["location"] == "")
    countries = locations.table.set_index("location")["country"]
    found = countries.reindex(cells["location"].unique()).dropna()
    if not is_unknown.any() or found.nunique() != 1:
        return cells
    known = cells[
        ~is_unknown & ~cells["place"].isin(filter(words.is_total, cells["place"].unique()))
    ]
    # Beside other places, a country's own rows hold its people of unknown residence already.
    if (found.index != found).any():
        known = known[known["location"] != found.iloc[0]]
    elif (known["location"] == "").any():
        return cells
    place = ["place", "location", "population"]
    takers = known.groupby([*_PERIOD, *place], as_index=False).agg(weight=("count", "sum"))
    unknown = cells[is_unknown & (cells["count"] > 0)].drop(columns=place).reset_index(names="of")
    shares = unknown.merge(takers[takers["weight"] > 0], on=_PERIOD)
    if not is_complete:
        shares = shares.merge(known[[*_CELL, *place]].drop_duplicates())
    shares["count"] *= shares["weight"] / shares.groupby("of")["weight"].transform("sum")
    shares[PART] += "\nof unknown residence"
    for measure, count in shares.groupby("measure")["count"].sum().items():
        where = (
            "shared among the places by their counts" if len(found) > 1 else "kept in the nation"
        )
        noun = COUNTED[str(measure)]
        tally.notify(f"{count:,.0f} {noun} of unknown residence are {where}.")
    is_spent = cells.index.isin(shares["of"]) | (is_unknown & (cells["count"] == 0))
    return pd.concat([cells[~is_spent], shares[cells.columns]], ignore_index=True)


def warn_of_counts_in_no_region(cells: pd.DataFrame, locations: Locations, tally: Tally) -> None:
    """A country is the sum of its units, so what its own rows hold beyond them is lost."""
    countries = locations.table.set_index("location")["country"]
    found = countries.reindex(cells["location"].unique()).dropna()
    if found.nunique() != 1 or (found.index == found).all():
        return
    totals = [
        place for place in cells["place"][cells["location"] == ""].unique() if words.is_total(place)
    ]
    is_whole = (cells["location"] == found.iloc[0]) | cells["place"].isin(totals)
    wholes = cells[is_whole].groupby([*_CELL, "place"])["count"].sum().groupby(_CELL).max()
    parts = cells[~is_whole].groupby(_CELL)["count"].sum(skipna=False).reindex(wholes.index)
    sums = pd.DataFrame({"whole": wholes, "parts": parts}).dropna().groupby("measure").sum()
    for measure, whole, own in sums.itertuples():
        if whole - own > _ROUNDING * whole:
            tally.warn(
                f"The nation's rows hold {whole - own:,.0f} {COUNTED[measure]} more than its "
                f"regions' {own:,.0f}, counting any rows of totals. They are in no result, as a "
                "country is the sum of its regions. A study without regions would keep them."
            )
