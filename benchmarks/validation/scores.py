"""One row of the table, from our estimates and the numbers that they are held against."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Row:
    what: str
    where: str
    n: int
    ratio: float
    """Our total over theirs."""
    median_difference: float
    """Of |ours ÷ theirs − 1|."""
    agreement: float | None
    """The share in which our 95% interval overlaps theirs, or without one, holds their value."""


def scored(what: str, where: str, pairs: pd.DataFrame) -> Row:
    """`pairs` have `val` and `other`, and may have `lower`, `upper` and both after `other_`."""
    agreement = None
    if "lower" in pairs:
        lower, upper = (
            pairs.get(f"other_{limit}", pairs["other"]).fillna(pairs["other"])
            for limit in ("lower", "upper")
        )
        agreement = float(((pairs["lower"] <= upper) & (lower <= pairs["upper"])).mean())
    difference = (pairs["val"] / pairs["other"] - 1).abs().median()
    ratio = pairs["val"].sum() / pairs["other"].sum()
    return Row(what, where, len(pairs), ratio, difference, agreement)


def as_other(published: pd.DataFrame, value: str = "val") -> pd.DataFrame:
    names = {value: "other", "lower": "other_lower", "upper": "other_upper"}
    return published.rename(columns=names)


def by_kind(what: str, pairs: pd.DataFrame) -> list[Row]:
    """A row for each `kind` of data."""
    return [scored(what, str(kind), own) for kind, own in pairs.groupby("kind", observed=True)]
