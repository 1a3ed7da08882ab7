"""Counts from a table of rates, and the rows whose person-years are missing."""

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import OPEN_END, SEXES, UNKNOWN_AGE, age_label
from oncoburden._sources.keys import REPORT
from oncoburden._sources.labels import AGE
from oncoburden._sources.person_years import by_report
from oncoburden._sources.sums import PART

_GROUP = [*REPORT, "sex", *AGE, PART]
_OLD_AGE = 85


def counts_from_rates(cells: pd.DataFrame, exposure: pd.DataFrame, per: float) -> pd.Series:
    """Rate × person-years, and the whole number that it is, if the rate's rounding allows that."""
    rates, people = cells["count"], _people(cells, exposure)
    _refuse(cells[(rates > 0) & ~(people > 0)], "so its rate gives no count. Add them")
    step = next(
        (10.0**-n for n in range(9) if np.allclose(rates, rates.round(n), 0, 1e-12, True)), 0
    )
    counts = (rates * people / per).mask(rates == 0, 0.0)
    is_whole = (counts - counts.round()).abs() <= step / 2 * people / per + 1e-6
    return counts.mask(is_whole, counts.round())


def refuse_missing_denominators(cells: pd.DataFrame, exposure: pd.DataFrame) -> None:
    """Of a table with a column of person-years. Totals need none, and the oldest may have 0."""
    is_total = (cells["age_end"] - cells["age_start"] == OPEN_END) | (cells["sex"] == "both")
    has_parts = (~is_total).groupby([cells[key] for key in REPORT]).transform("any")
    needs = (cells["count"] > 0) & (cells["age_start"] != UNKNOWN_AGE) & (cells["sex"] != "unknown")
    is_excused = (is_total & has_parts) | cells["is_declared_gap"]
    is_excused |= (cells["person_years"] == 0) & (cells["age_start"] >= _OLD_AGE)
    _refuse(
        cells[needs & ~is_excused & ~(_people(cells, exposure) > 0)],
        "but has a count. Fill them in, or if they are unknown write a mark that `missing` lists",
    )


def _people(cells: pd.DataFrame, exposure: pd.DataFrame) -> pd.Series:
    """Each cell's person-years: as they are given, or else the sum of those that fill the cell."""
    given = cells[_GROUP].merge(exposure[[*_GROUP, "person_years"]], how="left", on=_GROUP)
    lacking = given.loc[given["person_years"].isna(), _GROUP].drop_duplicates()
    summed = given[_GROUP].merge(_summed(lacking, exposure), how="left", on=_GROUP)
    return given["person_years"].fillna(summed["person_years"]).set_axis(cells.index)


def _summed(cells: pd.DataFrame, exposure: pd.DataFrame) -> pd.DataFrame:
    """The cells that finer ages, single years or the two sexes fill, with their `person_years`."""
    reports = cells[REPORT].drop_duplicates(ignore_index=True)
    if reports.empty or (exposure[PART] != "").any():
        return cells.assign(person_years=np.nan)
    groups = by_report(exposure, reports)[["report", "sex", *AGE, "person_years"]]
    groups = groups.join(reports, on="report").rename(columns={"sex": "own_sex"})
    pairs = cells.merge(groups.rename(columns={"age_start": "start", "age_end": "end"}), on=REPORT)
    pairs = pairs[(pairs["age_start"] <= pairs["start"]) & (pairs["end"] <= pairs["age_end"])]
    pairs = pairs.assign(years=pairs["end"] - pairs["start"])
    sums = pairs.groupby([*_GROUP, "own_sex"], as_index=False)[["person_years", "years"]].sum()
    sums = sums[sums["years"] == sums["age_end"] - sums["age_start"]]
    of_sexes = sums[(sums["sex"] == "both") & sums["own_sex"].isin(SEXES)]
    both = of_sexes.groupby(_GROUP, as_index=False)["person_years"].sum(min_count=len(SEXES))
    found = pd.concat([sums[sums["sex"] == sums["own_sex"]], both]).drop_duplicates(_GROUP)
    return found[[*_GROUP, "person_years"]]


def _refuse(cells: pd.DataFrame, remedy: str) -> None:
    for cell in cells.head(1).to_dict("records"):
        age = age_label(cell["age_start"], cell["age_end"])
        raise InputError(
            f"{cell['file']}, row {cell['row']}: {cell['place']}, {cell['year_start']}, "
            f"{cell['sex']}, age {age} has no person-years, {remedy}."
        )
