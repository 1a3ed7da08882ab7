"""Counts that their population could not have had."""

import numpy as np
import xarray as xr

from oncoburden._core.counts import COUNTED, Counts
from oncoburden._core.errors import InputError
from oncoburden._core.grid import age_label
from oncoburden._prepare import strata
from oncoburden._prepare.person_years import person_years_on_grid

# Ours, by a group's first age. In WHO's files the deaths of an age group reach 1.4 times the UN's
# population at 85-94, and 11 times at 95+. And a few can die of a mid-year population of none.
_FIRST_AGES, _MOST_PER_PERSON, _FEW = (0, 85, 95), np.array([1, 3, 30]), np.array([3, 10, 50])
# Outside the study's years, the population of the nearest of them is only a rough guide.
_OTHER_YEARS = 10


def refuse_above_population(counts: Counts, population: xr.DataArray, file: str) -> None:
    """Refuse a count that its source's own person-years, or else `population`, could not have."""
    reports, years = counts.reports, population["year"].to_numpy()
    cells = counts.cells[counts.cells["count"] > _FEW.min()]
    groups = cells.groupby(["sex", "age_start", "age_end"], observed=True)
    labels = [strata.describe(strata.stratum(s, int(a), int(b))) for s, a, b in groups.size().index]
    if not labels:
        return
    grid, is_stated = person_years_on_grid(reports, counts.person_years, population)
    # Whole five-year groups, since a single year's share of one is only a guess.
    totals = np.einsum("rsa,ksa->rk", grid, strata.reach(labels) > 0)
    people = totals[cells["report"], groups.ngroup()]
    is_own = np.asarray(is_stated.any(axis=(1, 2)))
    in_years = (reports["year_end"] >= years[0]) & (reports["year_start"] <= years[-1])
    margin = np.where(in_years | is_own, 1, _OTHER_YEARS)[cells["report"]]
    band = np.searchsorted(_FIRST_AGES, cells["age_start"].clip(lower=0), side="right") - 1
    most = np.maximum(people * _MOST_PER_PERSON[band] * margin, _FEW[band])
    wrong = cells.assign(people=people)[cells["count"] > most].sort_values("row")
    for cell in wrong.head(1).join(reports, on="report").to_dict("records"):
        count = f"{cell['count']:,.0f}" if cell["count"] < 1e15 else f"{cell['count']:g}"
        raise InputError(
            f"{file}, row {cell['row']}: {count} {COUNTED[cell['measure']]} are more than the "
            f"population, {cell['people']:,.0f} ({cell['population'] or cell['location']}, "
            f"{cell['year_start']}, {cell['sex']}, "
            f"age {age_label(cell['age_start'], cell['age_end'])}). Correct the count. "
            + in_thousands(is_own[cell["report"]])
        )


def in_thousands(is_own: bool) -> str:
    """The remedy for a population in thousands, which is a source's own or else the study's."""
    if is_own:
        return "If the source's person-years are in thousands, give them in persons."
    return "If the population is in thousands, give its source `scale: 1000`."
