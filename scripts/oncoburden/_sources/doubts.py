"""Habits of publishers that a table cannot settle, and that would change its counts."""

import pandas as pd

from oncoburden._core import icd
from oncoburden._sources.labels import AGE

_UNKNOWN_AGE_OF_TWO_DIGITS = 99
_AGES_BEFORE, _HEAP, _FEW = 5, 3, 5
_SUBSITES = 10


def heap_at_99(cells: pd.DataFrame) -> str:
    """A warning if far more people are aged 99 than a little less, and otherwise nothing."""
    single = cells[cells["age_end"] - cells["age_start"] == 1]
    by_age = single.groupby("age_start")["count"].sum()
    heap = by_age.get(_UNKNOWN_AGE_OF_TWO_DIGITS, 0)
    before = by_age.loc[_UNKNOWN_AGE_OF_TWO_DIGITS - _AGES_BEFORE : _UNKNOWN_AGE_OF_TWO_DIGITS - 1]
    if heap < _FEW or heap < _HEAP * before.sum() / _AGES_BEFORE:
        return ""
    return (
        f"{heap:,.0f} counts are at age 99, beside {before.sum():,.0f} at 94-98. Many registries "
        'write 99 for an unknown age. If so, give `labels: {age: {"99": unknown}}`, and otherwise '
        '`{"99": 99}`.'
    )


def sites_beside_subsites(cells: pd.DataFrame, keys: list[str], coding: str) -> pd.DataFrame:
    """By three-character code, where it stands beside subsites that do not add up to it.

    `site` and `subsites` are the counts there, and `is_ever_smaller` whether it is below them in
    any cell, which a total cannot be. `keys` are the columns that make a cell, apart from its ages.
    """
    members = {
        code: icd.members(icd.parse(code, coding) & ~icd.SKIN_TYPES)
        for code in cells["code"].unique()
    }
    stems = {
        code: int(own[0]) // _SUBSITES
        for code, own in members.items()
        if len(own) and own[0] // _SUBSITES == own[-1] // _SUBSITES and code != icd.OTHER_CAUSES
    }
    is_site = {code: len(members[code]) == _SUBSITES for code in stems}
    mixed = {stems[c] for c in stems if is_site[c]} & {stems[c] for c in stems if not is_site[c]}
    own = cells[cells["code"].isin([code for code in stems if stems[code] in mixed])]
    own = own.assign(stem=own["code"].map(stems), is_site=own["code"].map(is_site))
    sums = own.pivot_table("count", [*keys, *AGE, "stem"], "is_site", "sum")
    sums = sums.reindex(columns=[True, False]).set_axis(["site", "subsites"], axis="columns")
    sums = sums.dropna().assign(is_ever_smaller=lambda both: both["site"] < both["subsites"])
    by_stem = sums.groupby("stem").agg({"site": "sum", "subsites": "sum", "is_ever_smaller": "any"})
    names = {stems[code]: code for code in stems if is_site[code]}
    differs = ~((by_stem["site"] - by_stem["subsites"]).abs() <= 0.05 * by_stem["site"])
    return by_stem[differs & (by_stem["site"] > 0)].rename(index=names)


def mixed_codes(doubtful: pd.DataFrame) -> str:
    """A warning about the result of `sites_beside_subsites`, or nothing if that is empty."""
    if doubtful.empty:
        return ""
    lost = doubtful[["site", "subsites"]].min(axis="columns")
    code, largest = lost.idxmax(), doubtful.iloc[lost.argmax()]
    more = f", and likewise {len(doubtful) - 1} more codes" if len(doubtful) > 1 else ""
    return (
        f"{code} ({largest['site']:,.0f}) stands beside its subsites ({largest['subsites']:,.0f})"
        f"{more}. It is read as their total. If it means that no subsite was given, about "
        f"{lost.sum():,.0f} counts are lost. Say which, by `nested: true` or `nested: false`."
    )
