"""The study's `exclude`, for surveys and supply. An entry applies to the sources that it names."""

from collections.abc import Sequence

import pandas as pd

from oncoburden._core.grid import age_range
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._settings.exclusions import Exclusion


def without_excluded(
    rows: pd.DataFrame, exclusions: Sequence[Exclusion], locations: Locations, account: Account
) -> pd.DataFrame:
    """A row goes if any of its people are of an excluded sex and age."""
    is_dropped = pd.Series(False, rows.index)
    for number, exclusion in enumerate(exclusions):
        subject, found = f"exclude.{number}", _matches(rows, exclusion, locations)
        if named := sorted(set(exclusion.source) & set(rows["source"])):
            found &= rows["source"].isin(named)
            is_dropped |= found
            outcome = f"drops {found.sum():,} values of" if found.any() else "matches no data in"
            account.notify(subject, f'"{exclusion.reason}" {outcome} {", ".join(named)}.')
        elif not (exclusion.source or exclusion.cause) and found.any():
            account.notify(
                subject,
                f'"{exclusion.reason}" names no `source`, so it drops counts only. It would also '
                f"match {found.sum():,} values of {', '.join(rows['source'][found].unique())}.",
            )
    return rows[~is_dropped]


def _matches(rows: pd.DataFrame, exclusion: Exclusion, locations: Locations) -> pd.Series:
    found = pd.Series("sex" in rows or not (exclusion.sex or exclusion.age), rows.index)
    if exclusion.location:
        is_named = locations.table[["location", "country"]].isin(exclusion.location).any(axis=1)
        found &= rows["location"].isin(locations.codes[is_named])
    if exclusion.year:
        found &= rows["year"].isin(exclusion.years())
    if exclusion.sex and "sex" in rows:
        found &= rows["sex"].isin([*exclusion.sex, "both"])
    if exclusion.age and "sex" in rows:
        ranges = map(age_range, exclusion.age)
        overlaps = [(rows["age_start"] < end) & (rows["age_end"] > start) for start, end in ranges]
        found &= pd.concat(overlaps, axis=1).any(axis=1)
    return found
