"""Counts, standardised rates and their change, laid out as in Cunha's eTables 8 to 11."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import xarray as xr

from oncoburden._report.cubes import labels_of, pick
from oncoburden._report.numerals import MISSING, with_interval
from oncoburden._report.part import Part, Scope
from oncoburden._report.tables import PrintedRow, PrintedTable
from oncoburden._report.wording import MEASURES, PER, UI

NO_DATA = "† No data for this cause: the estimate rests on covariates and other locations."
INTERVALS = f"In brackets, the {UI} (uncertainty interval)."

Columns = Mapping[tuple[str, str], list[str]]


def texts(summaries: xr.DataArray, signed: bool = False) -> list[str]:
    return [with_interval(summary, signed) for summary in summaries.to_numpy()]


def burden_columns(
    levels: xr.DataArray, change: xr.DataArray | None, measures: Sequence[str], age: str, rate: str
) -> Columns:
    """Both arrays have `measure`, and one more dimension for the rows."""
    columns = {}
    for measure in measures:
        name, of_measure = MEASURES[measure], pick(levels, measure=measure)
        columns[name, "Number"] = texts(pick(of_measure, metric="number", age=age))
        columns[name, f"Age-standardised rate {PER}"] = texts(
            pick(of_measure, metric="rate", age=rate)
        )
        if change is not None:
            period = f"{change['year_start'].item()}–{change['year_end'].item()}"
            changed = pick(change, measure=measure, metric="rate", age=rate)
            columns[name, f"Change in rate, {period} (%)"] = texts(changed, signed=True)
    return columns


def table_of(
    name: str, title: str, stub: str, labels: Sequence[PrintedRow], columns: Columns, *notes: str
) -> PrintedTable:
    """`labels` are rows with only their first cell."""
    cells = np.array(list(columns.values()), dtype=object).T.tolist()
    rows = [
        PrintedRow([*label.cells, *own], label.depth, label.strong)
        for label, own in zip(labels, cells, strict=True)
    ]
    absent = f"{MISSING} Not estimated." * any(MISSING in row for row in cells)
    note = " ".join(filter(None, [INTERVALS, *notes, absent]))
    return PrintedTable(name, title, [("", stub), *columns], rows, note)


def place_lists(scope: Scope, no_data: Collection[str]) -> dict[str, dict[str, PrintedRow]]:
    """The rows of the table of regions and of that of locations. A small study has only one."""
    places = scope.places
    groups = {
        place: PrintedRow([places.name(place)], depth, depth == 0 and place not in places.quintiles)
        for place, depth in places.groups.items()
    }
    areas = {
        place: PrintedRow(
            [places.name(place) + " †" * (place in no_data)], int(place not in places.countries)
        )
        for place in places.areas
    }
    if len(groups) == 1:
        return {"locations": groups | {p: row for p, row in areas.items() if p not in groups}}
    return {"regions": groups, "locations": areas}


def add_burden_table(
    part: Part,
    kind: str,
    levels: xr.DataArray,
    change: xr.DataArray | None,
    measures: Sequence[str],
    no_data: Collection[str],
) -> None:
    """`levels` and `change` are for the report's year, and `kind` is a key of `place_lists`."""
    scope = part.scope
    if rows := place_lists(scope, no_data).get(kind):
        own = {"location": list(rows), "sex": "both"}
        changed = None if change is None else pick(change, **own)
        columns = burden_columns(
            pick(levels, **own), changed, measures, scope.age, scope.standardised
        )
        title = f"{part.subject} by {kind.removesuffix('s')}: both sexes, {scope.who}"
        note = NO_DATA * bool(rows.keys() & set(no_data))
        part.add_table(table_of(kind, title, "Location", list(rows.values()), columns, note))


def add_measures_table(part: Part, levels: xr.DataArray, sexes: Mapping[str, str]) -> None:
    scope, measures = part.scope, [m for m in MEASURES if m in labels_of(levels, "measure")]
    whole, columns = pick(levels, location=scope.places.top, measure=measures), {}
    for sex, name in sexes.items():
        columns[name, "Number"] = texts(pick(whole, sex=sex, metric="number", age=scope.age))
        columns[name, f"Age-standardised rate {PER}"] = texts(
            pick(whole, sex=sex, metric="rate", age=scope.standardised)
        )
    title = f"{part.subject} by measure and sex: {scope.whole}, {scope.who}"
    labels = [PrintedRow([MEASURES[measure]]) for measure in measures]
    part.add_table(table_of("measures", title, "Measure", labels, columns))
