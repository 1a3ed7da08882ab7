"""The data of observed mode: for each cell, one source's count of the whole location."""

import pandas as pd

from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._prepare.sieve import CELL, Sieve, by_detail

PART_OF_A_LOCATION = "covers only part of a location"
SAMPLE = "verbal autopsy, which is of a sample"
DIVIDED = "a country, which is the sum of its units"
BEFORE_THE_STUDY = "years outside the study"
REDISTRIBUTED_CASES = "added by redistribution, whereas cases are used as registered"
RETURNED_CASES = "taken away by redistribution and put back, as cases are used as registered"

_COMPLETE = (0.9, 1.1)


def select_registered(
    sieve: Sieve, locations: Locations, first_year: int, account: Account
) -> pd.DataFrame:
    sieve.drop(sieve.kept["year"] < first_year, BEFORE_THE_STUDY)
    sieve.drop(sieve.kept["is_local"], PART_OF_A_LOCATION)
    sieve.drop(sieve.kept["kind"] == "verbal_autopsy", SAMPLE)
    sieve.drop(~sieve.kept["location"].isin(locations.codes[locations.is_leaf]), DIVIDED)
    if len(sieve.kept):
        sieve.keep_best([*CELL, "measure"], ["source", "report"], by_detail(sieve.kept))
    sieve.close(account)
    return sieve.kept


def count_to_use(cells: pd.DataFrame) -> pd.Series:
    """Deaths after redistribution, and cases before it."""
    return cells["before"].where(cells["measure"] == "incidence", cells["count"])


def cases_as_registered(cells: pd.DataFrame, left_out: list[str], account: Account) -> pd.DataFrame:
    """The cells of the causes that are estimated."""
    is_out = cells["cause"].isin(left_out)
    count = count_to_use(cells)
    books = cells[["source", "measure", "count"]].assign(
        kept=count * ~is_out, lost=cells["count"] * is_out, added=(cells["count"] - count) * ~is_out
    )
    sums = books.groupby(["source", "measure"], observed=True).sum().reset_index()
    for row in sums.to_dict("records"):
        moved = REDISTRIBUTED_CASES if row["added"] > 0 else RETURNED_CASES
        added = row["added"] * (abs(row["added"]) > 1e-10 * row["count"])
        drops = {"a cause with cells without data": row["lost"], moved: added}
        account.record(row["source"], row["measure"], row["count"], row["kept"], drops)
    return cells.assign(count=count)[~is_out]


def notify_completeness(cells: pd.DataFrame, account: Account) -> None:
    """Registration that the all-cause rates disagree with is used all the same."""
    low, high = _COMPLETE
    odd = cells[(cells["completeness"] < low) | (cells["completeness"] > high)]
    for source, own in odd.groupby("source", observed=True):
        account.notify(
            str(source),
            f"In {', '.join(own['location'].astype('str').unique())}, some years hold "
            f"{own['completeness'].min():.0%} to {own['completeness'].max():.0%} of the deaths "
            "that the all-cause rates imply. They are used as they are.",
        )
    deaths = cells[(cells["measure"] == "deaths") & (cells["count"] > cells["expected_deaths"])]
    if len(deaths):
        account.notify(
            "percent",
            f"In {len(deaths):,} cells a cancer has more deaths than the all-cause rates imply, so "
            "its percent is above 100. That happens by chance among few people; otherwise check "
            "the population and the rates.",
        )
