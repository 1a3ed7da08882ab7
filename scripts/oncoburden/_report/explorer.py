"""The explorer's data: one script for each cause and measure, which page/explorer.js loads."""

import xarray as xr

from oncoburden._core.grid import AGE_LABELS
from oncoburden._report.cubes import labels_of, pick
from oncoburden._report.packing import packed_array, write_script
from oncoburden._report.part import Part

_MOST_AGE_VALUES = 50_000_000
"""For one metric, over all scripts. Beyond it there are five-year ages for a few years only."""


def write_explorer(
    part: Part, estimates: xr.DataArray, changes: xr.DataArray | None, scripts: int
) -> None:
    """`estimates` are of one measure, and `scripts` is the number of causes times measures."""
    (measure,), ages = labels_of(estimates, "measure"), labels_of(estimates, "age")
    years = sorted(labels_of(estimates, "year"))
    is_small = scripts * estimates.size <= _MOST_AGE_VALUES * estimates.sizes["metric"]
    by_age_in = years if is_small else sorted({years[0], part.scope.year, years[-1]})
    own = pick(estimates, measure=measure)
    totals = pick(own, age=[age for age in ages if age not in AGE_LABELS], year=years)
    groups = pick(own, year=by_age_in, age=[age for age in AGE_LABELS if age in ages])
    content = {"totals": packed_array(totals, "year"), "groups": packed_array(groups, "year")}
    if changes is not None:
        content["changes"] = packed_array(pick(changes, measure=measure), "age")
    write_script(part.folder, part.link, measure, content)
