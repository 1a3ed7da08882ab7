"""The causes side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from oncoburden._reference.causes import ALL_CANCERS, aetiologies
from oncoburden._report import charts, drawing, wording
from oncoburden._report.burden_tables import burden_columns, table_of
from oncoburden._report.cubes import as_rows, labels_of, main_measures, pick
from oncoburden._report.numerals import figure, with_interval
from oncoburden._report.part import Part, Scope
from oncoburden._report.tables import PrintedRow

Sums = Mapping[str, Sequence[str]]

_MOST_HEADLINES = 4


def ranked_causes(levels: xr.DataArray, sums: Sums, scope: Scope) -> list[str]:
    """The sums and then the rest, each from the largest burden down."""
    own = {"location": scope.places.top, "metric": "number", "age": scope.age, "statistic": "val"}
    sizes = pick(levels, measure=main_measures(levels)[-1], **own).to_series().fillna(0)
    return sorted(
        labels_of(levels, "cause"),
        key=lambda cause: (cause not in sums, cause in aetiologies(), -sizes[cause]),
    )


def headlines(levels: xr.DataArray, causes: list[str], scope: Scope) -> list[dict[str, Any]]:
    """All cancers together if the study has them, and otherwise the first few causes."""
    shown = causes[:1] if causes[0].startswith(ALL_CANCERS) else causes[:_MOST_HEADLINES]
    whole = pick(levels, location=scope.places.top)

    def of(cause: str, measure: str) -> dict[str, str]:
        own = pick(whole, cause=cause, measure=measure)
        value, lower, upper = map(figure, pick(own, metric="number", age=scope.age).values.tolist())
        rate = with_interval(pick(own, metric="rate", age=scope.standardised).to_numpy())
        return {"measure": measure, "value": value, "limits": f"{lower}–{upper}", "rate": rate}

    return [
        {"cause": cause, "figures": [of(cause, measure) for measure in main_measures(levels)]}
        for cause in shown
    ]


def add_overview(part: Part, totals: xr.Dataset, causes: list[str], sums: Sums) -> None:
    scope = part.scope
    whole = totals.sel(location=scope.places.top, cause=causes)
    measures = main_measures(whole["levels"])
    columns = burden_columns(
        whole["levels"], whole.get("change"), measures, scope.age, scope.standardised
    )
    labels = [PrintedRow([wording.cause_name(cause)], strong=cause in sums) for cause in causes]
    has_parts = bool(sums) or not set(causes).isdisjoint(aetiologies())
    note = "Sums and their parts are both listed, so the rows do not add up." * has_parts
    title = f"Burden by cause: {scope.whole}, both sexes, {scope.who}"
    part.add_table(table_of("causes", title, "Cause", labels, columns, note))

    single = [cause for cause in causes if cause not in sums and cause not in aetiologies()]
    counts = pick(whole["levels"], cause=single, measure=measures, metric="number", age=scope.age)
    counts = counts.isel(cause=(counts > 0).any(["measure", "statistic"]))
    names = [wording.cause_name(cause) for cause in labels_of(counts, "cause")]
    if len(names) < 2:
        return
    height, rows = max(0.8, charts.ROW_HEIGHT * len(names)), np.arange(len(names))
    sheet = drawing.Sheet(1, len(measures), height, left=drawing.room_for(names), gap=0.35)
    for panel, measure in zip(sheet.panels, measures, strict=True):
        summary = pick(counts, measure=measure).to_numpy()
        charts.bars(panel, rows, summary[:, 0], drawing.RISING[2], across=True)
        charts.whiskers(panel, rows, summary, across=True)
        drawing.name_axis(panel, names, panel is sheet.panels[0])
        drawing.count_axis(panel.xaxis, "Number", np.nanmax(summary))
        panel.set_title(wording.MEASURES[measure])
    part.add_figure("causes", title, sheet, as_rows(counts), [f"Lines are {wording.UI}s."])
