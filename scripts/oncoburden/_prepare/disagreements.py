"""What the user is told of totals that differ from their parts."""

import numpy as np
import pandas as pd

from oncoburden._core.ledger import Account
from oncoburden._prepare.pieces import exactness
from oncoburden._prepare.rounding import PERTURBATION, noise

_FAR = 0.1
"""Ours. Few registers lack the age, sex or subsite of a tenth of their records."""
_SHOWN = 3


def report_rounding(
    subject: str, word: str, base: int, differences: pd.DataFrame, account: Account
) -> None:
    """Say that a table was taken as rounded to `base`, or as perturbed if that is 0."""
    gaps = (differences["total"] - differences["parts"]).abs()
    error = noise(base or PERTURBATION, differences["terms"].to_numpy())
    account.notify(
        subject,
        f"Its {word} look {f'rounded to {base}' if base else 'rounded or perturbed'}: "
        f"{(gaps <= error).sum():,} totals lie a little above or below their parts. Each cause is "
        "scaled to its own totals, and where a total leaves a remainder, the shortfalls are set "
        "against the surpluses. Counts are therefore not whole numbers.",
    )


def report_disagreements(
    subject: str, word: str, base: int, differences: pd.DataFrame, account: Account
) -> None:
    """Tell of the totals that rounding to `base` does not explain, and warn of those far off."""
    total, parts, terms = (differences[k].to_numpy(float) for k in ("total", "parts", "terms"))
    gap = np.abs(total - parts)
    is_wrong = (total < parts) | ~differences["has_rest"].to_numpy(bool)
    is_wrong &= gap > np.maximum(exactness(total), noise(base, terms))
    # A 0 on either side is a blank, as in the rows for both sexes of a cancer of one sex.
    is_far = is_wrong & (total > 0) & (parts > 0) & (gap > _FAR * np.maximum(total, parts))
    # In a rounded table the figures may be remainders, which hold the errors of many others.
    is_far &= gap > noise(3 * base or PERTURBATION, terms)
    table = differences.assign(gap=gap)
    if len(near := table[is_wrong & ~is_far]):
        account.notify(
            subject,
            f"{_described(near, word, 'do not add up')} The parts are kept, with any surplus of "
            "the total, as of unknown age, sex or subsite.",
        )
    if len(far := table[is_far]):
        account.warn(
            subject,
            f"{_described(far, word, 'are far from the sum of their parts')} The larger of the "
            "two is used, and a total's surplus is taken to be of unknown age, sex or subsite. If "
            "that is wrong, correct the counts or leave out the rows that are no true totals.",
        )


def _described(table: pd.DataFrame, word: str, fault: str) -> str:
    worst = table.sort_values(["row", "total"]).nlargest(_SHOWN, "gap").to_dict("records")
    examples = "; ".join(
        f"row {w['row']} has {w['total']:,.1f}, its parts {w['parts']:,.1f}" for w in worst
    )
    gap = table["gap"].sum()
    return f"{len(table):,} totals of {word} {fault}, by {gap:,.1f} in all ({examples})."
