"""Ages that a table never shows, and that are known only by what its totals leave over."""

import numpy as np
import pandas as pd

from oncoburden._core.grid import AGE_WIDTH, AGES, OPEN_END, age_label
from oncoburden._core.ledger import Account
from oncoburden._prepare import strata
from oncoburden._prepare.code_map import CodeMap

_WIDE_SPAN = 10
"""Ours, in years. Over fewer, a small population can well have no count at all."""


def years_possible(remainders: pd.DataFrame, measure: str, code_map: CodeMap) -> pd.Series:
    """For rows of `members`, `code` and `coding`: how many of its ages the code can occur at."""
    allowed = code_map.allowed(measure)
    kind, members = pd.factorize(remainders["members"])
    kinds = remainders.groupby([kind, "coding", "code"], observed=True)
    years = []
    for position, coding, code in kinds.size().index:
        categories = list(code_map.group(measure, coding, code).categories)
        possible = allowed[..., categories].any(axis=2).repeat(AGE_WIDTH, axis=1)
        named = strata.known_years(members[position])[:, : len(AGES) * AGE_WIDTH]
        years.append((named & possible).any(axis=0).sum())
    return pd.Series(np.array(years, dtype=int)[kinds.ngroup()], remainders.index)


def warn_of_absent_ages(
    subject: str,
    measure: str,
    cells: pd.DataFrame,
    remainders: pd.DataFrame,
    code_map: CodeMap,
    account: Account,
) -> None:
    """Warn if no total leaves more than rounding for a wide span of ages that no row shows."""
    absent = np.ones(OPEN_END, dtype=bool)
    for start, end in cells[["age_start", "age_end"]].drop_duplicates().to_numpy().tolist():
        if start >= 0 and (start, end) != (0, OPEN_END):
            absent[start:end] = False
    if absent.all() or not absent.any() or remainders.empty or not cells["count"].any():
        return
    spans = np.flatnonzero(np.diff(absent, prepend=False, append=False)).reshape(-1, 2).tolist()
    unshown = sum(strata.stratum("both", start, end) for start, end in spans)
    rows = remainders.assign(
        members=np.bitwise_and(remainders["members"].to_numpy(), np.array(unshown, object))
    )
    years = years_possible(rows, measure, code_map)
    left, error = rows.loc[years > 0, "count"].sum(), rows.loc[years > 0, "noise"]
    # Half the noise is two SDs. In an exact table it is 0.
    if years.max() >= _WIDE_SPAN and left < 0.5 + np.sqrt((error**2).sum()) / 2:
        ages = ", ".join(age_label(start, end) for start, end in spans)
        account.warn(
            subject,
            f"No row has the ages {ages}, and the totals leave "
            f"{'no more than rounding' if error.any() else 'nothing'} for them, so they are taken "
            "to have next to no count. If the totals are of the shown ages alone, leave the totals "
            "out and add these ages. If there truly were none, add rows of 0 for them.",
        )
