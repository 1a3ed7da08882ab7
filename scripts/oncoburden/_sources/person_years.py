"""Person-years for a described table: from a column, from rates, or from a file of their own."""

from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.grid import OPEN_END, UNKNOWN_AGE, age_label
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import Described, PersonYears
from oncoburden._sources.cells import overlapping
from oncoburden._sources.faults import all_or_faults
from oncoburden._sources.keys import REPORT, keys_of
from oncoburden._sources.labels import AGE, PERIOD
from oncoburden._sources.layouts import Layout
from oncoburden._sources.stacked import Stacked
from oncoburden._sources.sums import PART, added_up, check_parts, parts_of
from oncoburden._sources.tally import Tally

PER = 100_000
_CELL = [*REPORT, "sex", *AGE]
_GROUP = [*_CELL, PART]
_LARGEST = 7
_TOLERANCE = 0.02


def from_column(cells: pd.DataFrame) -> pd.DataFrame:
    """From `person_years`, which the rows of all sites repeat."""
    known = cells[(cells["person_years"] > 0) & (cells["age_start"] != UNKNOWN_AGE)]
    first = known.groupby(_GROUP)["person_years"].transform("first")
    _refuse(known, known["person_years"] != first, "the person-years differ from those of row")
    return known.drop_duplicates(_GROUP)


def from_rates(cells: pd.DataFrame) -> pd.DataFrame:
    """Count ÷ `rate`, over the few largest counts, whose rounded rates have the most digits.

    A minority may disagree, as the rate of cervical cancer in "persons" is often that of women.
    """
    usable = (cells["rate"] > 0) & (cells["count"] > 0) & (cells["age_start"] != UNKNOWN_AGE)
    largest = cells[usable].sort_values(["count", "code"], ascending=False)
    largest = largest.groupby(_GROUP).head(_LARGEST)
    group, rates = largest.groupby(_GROUP).ngroup(), largest["rate"]
    step = next((10.0**-n for n in range(6) if np.allclose(rates, rates.round(n), 0, 1e-9)), 0.0)
    # Each cell proposes its own person-years, and the proposal that most cells fit is taken.
    own = largest[["count", "rate"]].assign(group=group, cell=np.arange(len(largest)))
    pairs = own.merge(own, on="group", suffixes=("_proposed", ""))
    expected = pairs["count"] * pairs["rate_proposed"] / pairs["count_proposed"]
    fits = pairs[(expected - pairs["rate"]).abs() <= step + _TOLERANCE * pairs["rate"]]
    votes = fits.groupby(["group", "cell_proposed"]).size().rename("votes").reset_index()
    best = votes.sort_values("votes", ascending=False, kind="stable").drop_duplicates("group")
    agrees = own["cell"].isin(fits["cell"][fits["cell_proposed"].isin(best["cell_proposed"])])
    _refuse(
        largest,
        ~agrees & (agrees.groupby(group).transform("mean") <= 0.5),
        "count ÷ rate gives other person-years than in row",
        "Use crude or age-specific rates, not standardised ones.",
    )
    sums = largest[agrees].assign(n=1).groupby(group)[["count", "rate", "n"]].transform("sum")
    found = largest[agrees].assign(
        person_years=PER * sums["count"] / sums["rate"],
        rounding=step / 2 * sums["n"] / sums["rate"],
    )
    return found.drop_duplicates(_GROUP)


def from_nearest_year(cells: pd.DataFrame, found: pd.DataFrame) -> pd.DataFrame:
    """For groups whose counts are all zero, and so say nothing of their person-years."""
    wanted = cells[cells["count"].notna() & (cells["age_start"] != UNKNOWN_AGE)]
    wanted = wanted[_GROUP].drop_duplicates().merge(found[_GROUP], how="left_anti")
    series = [key for key in _GROUP if key not in PERIOD]
    pairs = wanted.merge(found, on=series, suffixes=("", "_found"))
    shift = pairs["year_start_found"] - pairs["year_start"]
    pairs = pairs[shift == pairs["year_end_found"] - pairs["year_end"]]
    pairs = pairs.assign(distance=shift.abs()).sort_values(["distance", "year_start_found"])
    return pairs.drop_duplicates(_GROUP)[found.columns]


def from_file(source: Described, data: Path, locations: Locations, tally: Tally) -> pd.DataFrame:
    """From the source's file of `person_years`, which takes the constants that it lacks from it."""
    spec = source.person_years
    assert spec is not None
    shared = {key: getattr(source, key) for key in ("location", "population", "year", "sex")}
    layout = Layout(
        spec,
        ("location", "year", "sex", "age"),
        ("population",),
        inherited={key: value for key, value in shared.items() if value},
        encoding=source.encoding,
    )
    tables = layout.tables([data / path for path in spec.path], "person_years")
    pieces = all_or_faults(partial(_of_file, table, layout, spec, locations) for table in tables)
    table = pd.concat(pieces, ignore_index=True)
    table = table[(table["age_start"] != UNKNOWN_AGE) & (table["location"] != "")]
    tally.tell(check_parts(table, _CELL, "person_years", spec, locations))
    table = table[table["person_years"].notna()]
    table = over_parts(table, spec.add_repeats).assign(**{PART: ""})
    _refuse(
        table, table.duplicated(_GROUP), "the place, year, sex and age repeat row", "Remove one."
    )
    return table


def _of_file(
    table: Stacked, layout: Layout, spec: PersonYears, locations: Locations
) -> pd.DataFrame:
    cells = keys_of(table, layout, locations, spec.age_numbers)
    values = table.numbers("person_years", missing=[""], minimum=0, of_people=spec.scale is None)
    cells["person_years"] = values.to_numpy() * (spec.scale or 1)
    identity = cells[[*_CELL, "place"]]
    return cells.assign(**{PART: parts_of(table, identity, values, spec)})


def over_parts(table: pd.DataFrame, add_repeats: bool = False) -> pd.DataFrame:
    """The person-years of the places whose counts are added up, where all of them have some."""
    parts, own = (table.groupby(keys)[PART].transform("nunique") for keys in (REPORT, _CELL))
    return added_up(table[own == parts], _CELL, "person_years", add_repeats)


def by_report(table: pd.DataFrame, reports: pd.DataFrame) -> pd.DataFrame:
    """The person-years of `reports` in age groups that do not overlap."""
    table = table[(table["person_years"] > 0) & (table["sex"] != "unknown")]
    wanted = reports[REPORT].assign(report=reports.index)
    exact = wanted.merge(table, on=REPORT)
    found = pd.concat(
        [exact, _summed_over_years(wanted[~wanted.index.isin(exact["report"])], table)]
    )
    pieces = [_disjoint(groups) for _, groups in found.groupby(["report", "sex"])]
    return pd.concat(pieces, ignore_index=True) if pieces else found


def _summed_over_years(wanted: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    annual = table[table["year_start"] == table["year_end"]].rename(columns={"year_start": "year"})
    rows = wanted.merge(annual.drop(columns="year_end"), on=["location", "population"])
    rows = rows[rows["year"].between(rows["year_start"], rows["year_end"])]
    groups = rows.groupby(["report", "sex", *AGE, *PERIOD])
    sums = groups.agg({"person_years": "sum", "year": "size", "row": "min", "file": "first"})
    sums = sums.reset_index()
    return sums[sums["year"] == sums["year_end"] - sums["year_start"] + 1]


def _disjoint(groups: pd.DataFrame) -> pd.DataFrame:
    """Without totals. What remains of all ages goes to the ages below the youngest group."""
    spans = list(zip(groups["age_start"].tolist(), groups["age_end"].tolist(), strict=True))
    ordered = sorted(spans)
    if all(first[1] <= second[0] for first, second in pairwise(ordered)):
        return groups
    if clash := overlapping(spans):
        first, second = (groups.iloc[spans.index(span)] for span in clash)
        raise InputError(
            f'{second["file"]}, row {second["row"]}: age "{age_label(*clash[1])}" overlaps '
            f'"{age_label(*clash[0])}" in row {first["row"]}. Remove one.'
        )
    is_total = [any(s != t and s[0] <= t[0] and t[1] <= s[1] for t in spans) for s in spans]
    parts = groups[~np.array(is_total)]
    youngest = parts["age_start"].min()
    fills = (parts["age_end"] - parts["age_start"]).sum() == OPEN_END - youngest
    if not (youngest and fills and (0, OPEN_END) in spans):
        return parts
    rest = groups.iloc[[spans.index((0, OPEN_END))]].assign(age_end=youngest)
    rest["person_years"] -= parts["person_years"].sum()
    return pd.concat([rest[rest["person_years"] > 0], parts])


def _refuse(
    table: pd.DataFrame, wrong: pd.Series, found: str, remedy: str = "Correct one."
) -> None:
    if wrong.any():
        cell = table[wrong].iloc[0]
        peers = table[(table[_GROUP] == cell[_GROUP]).all(axis="columns")]
        other = peers["row"][peers.index != cell.name].iloc[0]
        raise InputError(f"{cell['file']}, row {cell['row']}: {found} {other}. {remedy}")
