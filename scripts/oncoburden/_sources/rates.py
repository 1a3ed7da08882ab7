"""Counts from a table of rates, and the rows whose person-years are missing."""

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import OPEN_END, UNKNOWN_AGE, age_label
from oncoburden._sources.labels import AGE
from oncoburden._sources.layouts import REPORT

_GROUP = [*REPORT, "sex", *AGE]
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
    found = cells[_GROUP].merge(exposure[[*_GROUP, "person_years"]], how="left", on=_GROUP)
    return found["person_years"].set_axis(cells.index)


def _refuse(cells: pd.DataFrame, remedy: str) -> None:
    for cell in cells.head(1).to_dict("records"):
        age = age_label(cell["age_start"], cell["age_end"])
        raise InputError(
            f"{cell['file']}, row {cell['row']}: {cell['place']}, {cell['year_start']}, "
            f"{cell['sex']}, age {age} has no person-years, {remedy}."
        )
