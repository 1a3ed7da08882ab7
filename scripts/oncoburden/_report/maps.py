"""Places coloured by quintile: on a map or, without outlines, as a ranking."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path

from oncoburden._report import charts, drawing
from oncoburden._report.cubes import as_rows, labels_of
from oncoburden._report.drawing import Sheet
from oncoburden._report.numerals import figure
from oncoburden._report.outlines import FEWEST_PLACES, Outlines
from oncoburden._report.part import Part, Scope
from oncoburden._report.wording import UI, listed

_ABSENT = "#e9e9e9"
_HATCH = "//////"
_MOST_RANKED = 60


@dataclass(frozen=True)
class Layer:
    values: xr.DataArray
    """Over location and statistic."""
    unit: str


def mapped_places(scope: Scope) -> list[str]:
    return scope.outlines.places if scope.outlines else scope.places.leaves


def quintiles(values: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Each value's class, or -1 for NaN, and the range of the values in each class.

    Equal values share a class, so there may be fewer than five.
    """
    known = values[~np.isnan(values)]
    cuts = np.quantile(known, [0.2, 0.4, 0.6, 0.8]) if len(known) >= FEWEST_PLACES else np.empty(0)
    _, ranks = np.unique(np.searchsorted(cuts, known), return_inverse=True)
    classes = np.full(len(values), -1)
    classes[~np.isnan(values)] = ranks
    whole = (known == known.round()).all() and (known < 1000).all()
    text = (lambda value: f"{value:.0f}") if whole else figure
    ranges = [known[ranks == rank] for rank in np.unique(ranks)]
    return classes, [" to ".join(dict.fromkeys([text(r.min()), text(r.max())])) for r in ranges]


def add_map(
    part: Part,
    name: str,
    title: str,
    layers: Mapping[str, Layer],
    no_data: Collection[str] = (),
    note: str = "",
    no_data_label: str = "No data: modelled",
) -> None:
    """Nothing is drawn for a study of one place."""
    scope, places = part.scope, labels_of(next(iter(layers.values())).values, "location")
    if len(places) < 2:
        return
    lacks_data = np.isin(places, list(no_data))
    if scope.outlines:
        sheet = _maps(layers, scope.outlines, places, lacks_data, no_data_label)
        undrawn = [scope.places.name(place) for place in scope.outlines.undrawn]
        notes = [
            "Colours are quintiles, with ties kept together. Points mark small places."
            if len(places) >= FEWEST_PLACES
            else "",
            f"Without an outline: {listed(undrawn)}." if undrawn else "",
        ]
    else:
        sheet = _rankings(
            layers, [scope.places.name(place) for place in places], lacks_data, no_data_label
        )
        notes = [
            "Colours are quintiles." * (len(places) >= FEWEST_PLACES),
            f"Lines are {UI}s."
            * any(v.values[:, 1].notnull().any().item() for v in layers.values()),
            f"Only the first {_MOST_RANKED} are drawn." * (len(places) > _MOST_RANKED),
            "For a map, give these places' shapes in report.outlines.",
        ]
    data = xr.concat(
        [layer.values for layer in layers.values()], "panel", coords="different", compat="equals"
    )
    rows = as_rows(data.assign_coords(panel=list(layers)))
    if lacks_data.any():
        rows["no_data"] = rows["location"].isin(no_data)
    part.add_figure(name, title, sheet, rows, [note, *notes])


def _colours(values: np.ndarray) -> tuple[list[str], list[tuple[str, str]]]:
    classes, ranges = quintiles(values)
    steps = np.linspace(0, 4, len(ranges)).round().astype(int) if len(ranges) > 1 else [2]
    shades = [drawing.RISING[step] for step in steps]
    return [[*shades, _ABSENT][each] for each in classes], list(zip(ranges, shades, strict=False))


def _maps(
    layers: Mapping[str, Layer],
    outlines: Outlines,
    places: list[str],
    lacks_data: np.ndarray,
    no_data_label: str,
) -> Sheet:
    paths = {
        code: Path.make_compound_path(*(Path(ring, closed=len(ring) > 2) for ring in rings))
        for code, rings in outlines.shapes.items()
    }
    points = {code: outlines.points[code] for code in places if code in outlines.points}
    extent = np.vstack([*(paths[p].vertices for p in places if p in paths), *points.values()])
    low, high = extent.min(axis=0), extent.max(axis=0)
    margin = 0.015 * (high - low).max()
    low, high = low - margin, high + margin
    width, height = high - low
    sheet = Sheet(len(layers), 1, min(4.2, 8.7 * height / width), left=0.1, below=0.55)
    sheet.credit = outlines.credit
    hatched = {place for place, lacks in zip(places, lacks_data, strict=True) if lacks}
    for panel, (title, layer) in zip(sheet.panels, layers.items(), strict=True):
        colours, classes = _colours(layer.values.to_numpy()[:, 0])
        colour_of = dict(zip(places, colours, strict=True))
        for hatch, marker in ((None, "o"), (_HATCH, "D")):
            shaped = [code for code in paths if (code in hatched) == bool(hatch)]
            faces = [colour_of.get(code, _ABSENT) for code in shaped]
            style = {"edgecolors": "#4a525b", "linewidths": 0.2, "hatch": hatch}
            shapes = PathCollection([paths[code] for code in shaped], facecolors=faces, **style)  # type: ignore[arg-type]
            shapes.set(hatchcolor=drawing.hatching_on(faces))
            panel.add_collection(shapes, autolim=False)
            if small := [code for code in points if (code in hatched) == bool(hatch)]:
                x, y = np.transpose([points[code] for code in small])
                faces = [colour_of[code] for code in small]
                size = 11 if hatch else 17
                panel.scatter(x, y, size, faces, marker=marker, ec=drawing.INK, lw=0.4, zorder=3)
        panel.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", title=title)
        panel.set_axis_off()
        key = [drawing.fill_key(*entry) for entry in classes]
        key += [
            drawing.fill_key(no_data_label + " (◇ if small)" * bool(points), "white", _HATCH)
        ] * bool(hatched)
        is_any_absent = _ABSENT in colours or bool(paths.keys() - set(places))
        _key_below(panel, key + [drawing.fill_key("Not estimated", _ABSENT)] * is_any_absent, layer)
    return sheet


def _key_below(panel: Axes, key: Sequence[drawing.Patch], layer: Layer) -> None:
    panel.legend(
        handles=key,
        title=layer.unit,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=len(key),
        fontsize=7,
        columnspacing=1,
        handlelength=1.4,
        handletextpad=0.4,
    )


def _rankings(
    layers: Mapping[str, Layer], names: list[str], lacks_data: np.ndarray, no_data_label: str
) -> Sheet:
    order = np.argsort(-next(iter(layers.values())).values.to_numpy()[:, 0], kind="stable")
    order = order[:_MOST_RANKED]
    labels, rows = [names[place] for place in order], np.arange(len(order))
    key = [drawing.fill_key(no_data_label, "white", _HATCH)] * bool(lacks_data.any())
    height = max(0.6, charts.ROW_HEIGHT * len(order))
    sheet = Sheet(1, len(layers), height, key, left=drawing.room_for(labels), gap=0.35)
    for panel, (title, layer) in zip(sheet.panels, layers.items(), strict=True):
        summary = layer.values.to_numpy()
        colours = np.array(_colours(summary[:, 0])[0])[order]
        for hatch, chosen in ((None, ~lacks_data[order]), (_HATCH, lacks_data[order])):
            if chosen.any():
                ends, faces = summary[order, 0][chosen], colours[chosen].tolist()
                charts.bars(panel, rows[chosen], ends, faces, across=True, hatch=hatch)
        if not np.isnan(summary[:, 1]).all():
            charts.whiskers(panel, rows, summary[order], across=True, colour="white", width=1.6)
            charts.whiskers(panel, rows, summary[order], across=True)
        drawing.name_axis(panel, labels, panel is sheet.panels[0])
        drawing.value_axis(panel.xaxis, layer.unit)
        drawing.heading(panel, title)
    return sheet
