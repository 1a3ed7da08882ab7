"""One cause's maps, age patterns and trends."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.ticker import LogLocator, NullLocator

from oncoburden._report import charts, drawing, wording
from oncoburden._report.cubes import age_groups, as_rows, labels_of, main_measures, pick
from oncoburden._report.drawing import SEX_COLOURS, Sheet
from oncoburden._report.maps import Layer, add_map, mapped_places
from oncoburden._report.part import Part
from oncoburden._report.places import ReportedPlaces
from oncoburden._report.wording import MEASURES, PER, SEXES, UI

RATE = f"Age-standardised rate {PER}"

_BANDS = f"Bands are {UI}s."
_FEWEST_TO_SCATTER = 5


def add_rate_maps(
    part: Part, levels: xr.DataArray, sexes: Sequence[str], no_data: Collection[str]
) -> None:
    """Rankings, which take the place of maps without outlines, are for both sexes only."""
    scope = part.scope
    rates = pick(levels, metric="rate", age=scope.standardised, location=mapped_places(scope))
    by_sex = ["both", *sexes] if scope.outlines else ["both"]
    for sex in by_sex if len(sexes) > 1 else sexes:
        is_main = sex == "both" or len(sexes) == 1
        layers = {
            f"{MEASURES[measure]}, {SEXES[sex].lower()}": Layer(
                pick(rates, measure=measure, sex=sex), RATE
            )
            for measure in main_measures(levels)[: 3 if is_main else 2]
        }
        title = f"{part.subject}: age-standardised rates, {SEXES[sex].lower()}, {scope.who}"
        add_map(part, f"map_{sex}", title, layers, no_data)


def add_age_pattern(part: Part, levels: xr.DataArray, sexes: Sequence[str]) -> None:
    scope, measures = part.scope, main_measures(levels)
    whole = pick(levels, location=scope.places.top, measure=measures, sex=list(sexes))
    if not (ages := ages_with_burden(whole, scope.age)):
        return
    whole, x = pick(whole, age=ages, metric=["number", "rate"]), np.arange(len(ages))
    key = [drawing.fill_key(SEXES[sex], SEX_COLOURS[sex]) for sex in sexes]
    sheet, width = Sheet(2, len(measures), 1.8, key), 0.84 / len(sexes)
    for column, measure in enumerate(measures):
        above, below = sheet.panels[column], sheet.panels[column + len(measures)]
        counts, rates = (pick(whole, measure=measure, metric=m) for m in ("number", "rate"))
        for position, sex in enumerate(sexes):
            at, own = x + width * (position - (len(sexes) - 1) / 2), pick(counts, sex=sex).values
            charts.bars(above, at, own[:, 0], SEX_COLOURS[sex], width)
            charts.whiskers(above, at, own)
            charts.band(below, x, pick(rates, sex=sex), SEX_COLOURS[sex], drawing.MARKERS[position])
        drawing.count_axis(above.yaxis, "Number", float(counts.max()))
        drawing.value_axis(below.yaxis, f"Rate {PER}")
        for panel in (above, below):
            panel.set(title=MEASURES[measure], xlim=(-0.7, len(ages) - 0.3), ylim=(0, None))
            drawing.age_axis(panel, ages)
    title = f"{part.subject}: numbers and rates by age and sex, {scope.whole}, {scope.year}"
    part.add_figure("age_and_sex", title, sheet, as_rows(whole), [f"Lines and bands are {UI}s."])


def ages_with_burden(values: xr.DataArray, within: str) -> list[str]:
    """The groups from the first to the last that is not 0."""
    ages = age_groups(within, labels_of(values, "age"))
    sizes = abs(pick(values, age=ages, statistic="val"))
    found = np.flatnonzero((sizes > 0).any([dim for dim in sizes.dims if dim != "age"]))
    return ages[found[0] : found[-1] + 1] if len(found) else []


def trend_places(places: ReportedPlaces) -> list[str]:
    """All that `add_trends` draws."""
    return list(dict.fromkeys([places.top, *places.quintiles, *_trend_regions(places)[1]]))


def _trend_regions(places: ReportedPlaces) -> tuple[str, list[str]]:
    return places.parts(len(drawing.LINES), ("super_region", "region"))


def add_trends(part: Part, estimates: xr.DataArray, sexes: Sequence[str]) -> None:
    scope, places = part.scope, part.scope.places
    if estimates.sizes["year"] < 2:
        return
    rates = pick(estimates, metric="rate", measure=main_measures(estimates))
    standard = pick(rates, age=scope.standardised)
    everyone = "both" if len(sexes) > 1 else sexes[0]
    who = f"{SEXES[everyone].lower()}, {wording.ages_of(scope.age)}"

    by_sex = pick(standard, location=places.top, sex=list(sexes))
    subject = f"sex, {scope.whole}, {wording.ages_of(scope.age)}"
    _add_trend(part, "sex", subject, by_sex, SEXES, [SEX_COLOURS[sex] for sex in sexes])
    if quintiles := places.quintiles:
        by_sdi = pick(standard, location=quintiles, sex=everyone)
        colours = drawing.ordered_colours(len(quintiles))
        _add_trend(part, "sdi", f"SDI quintile, {who}", by_sdi, {}, colours)
    noun, regions = _trend_regions(places)
    if regions:
        by_region = pick(standard, location=regions, sex=everyone)
        _add_trend(part, "region", f"{noun}, {who}", by_region, places.names, drawing.LINES)
    whole = pick(rates, location=places.top, sex=everyone)
    if ages := ages_with_burden(whole, scope.age):
        ages = ages[::-2][::-1] if len(ages) > len(drawing.MARKERS) else ages
        subject = f"age, {scope.whole}, {SEXES[everyone].lower()}"
        names = {age: wording.dashed(age) for age in ages}
        colours = drawing.ordered_colours(len(ages))
        _add_trend(part, "age", subject, pick(whole, age=ages), names, colours)


def _add_trend(
    part: Part,
    by: str,
    subject: str,
    rates: xr.DataArray,
    names: Mapping[str, str],
    colours: Sequence[str],
) -> None:
    (dim,) = set(map(str, rates.dims)) - {"measure", "year", "statistic"}
    rates = rates.sortby("year").transpose("measure", dim, "year", "statistic")
    styles = list(zip(labels_of(rates, dim), colours, drawing.MARKERS * 2, strict=False))
    key = [drawing.line_key(names.get(label, label), *style) for label, *style in styles]
    sheet, years = Sheet(1, rates.sizes["measure"], 2.3, key), labels_of(rates, "year")
    for panel, measure, lines in zip(
        sheet.panels, labels_of(rates, "measure"), rates.values, strict=True
    ):
        is_log = by == "age" and (lines > 0).any()
        for summary, (_, colour, marker) in zip(lines, styles, strict=True):
            shown = np.where(summary > 0, summary, np.nan) if is_log else summary
            charts.band(panel, years, shown, colour, marker)
        panel.set_title(MEASURES[measure])
        drawing.year_axis(panel)
        if is_log:
            panel.set_yscale("log")
            drawing.value_axis(panel.yaxis, f"Rate {PER} (log scale)")
            is_narrow = np.nanmax(lines) < 100 * np.nanmin(lines[lines > 0])
            panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_narrow else (1,)))
            panel.yaxis.set_minor_locator(NullLocator())
        else:
            drawing.value_axis(panel.yaxis, f"Rate {PER}" if by == "age" else RATE)
            panel.set_ylim(bottom=0)
    title = f"{part.subject}: trends by {subject}, {years[0]}–{years[-1]}"
    part.add_figure(f"trend_by_{by}", title, sheet, as_rows(rates), [_BANDS])


def add_rate_against_sdi(
    part: Part, levels: xr.DataArray, sdi: pd.Series, age: str, no_data: Collection[str] = ()
) -> None:
    scope, places = part.scope, part.scope.places
    shown = places.countries if len(places.countries) >= _FEWEST_TO_SCATTER else places.leaves
    if len(shown) < _FEWEST_TO_SCATTER:
        return
    measures = main_measures(levels)
    own = {"metric": "rate", "age": wording.standardised(age), "sex": "both"}
    rates = pick(levels, measure=measures, location=shown, **own)
    groups = places.at_level("super_region")
    groups = groups if len(groups) <= len(drawing.LINES) else []
    member_of = places.table.loc[shown, "super_region"].to_numpy()
    styles = list(zip(groups or [""], drawing.LINES, drawing.MARKERS, strict=False))
    key = [drawing.line_key(*style, line="") for style in styles if groups]
    sheet, x = Sheet(1, len(measures), 2.3, key), sdi.reindex(shown).to_numpy()
    is_hollow = np.isin(shown, list(no_data))
    for panel, measure in zip(sheet.panels, measures, strict=True):
        y = pick(rates, measure=measure, statistic="val").to_numpy()
        for group, colour, marker in styles:
            inside = (member_of == group) | (not groups)
            faces = np.where(is_hollow[inside], "none", colour).tolist()
            panel.scatter(x[inside], y[inside], 11, fc=faces, marker=marker, ec=colour, lw=0.6)
        drawing.value_axis(panel.yaxis, RATE)
        panel.set(
            title=MEASURES[measure], xlabel="Socio-demographic Index (0 to 1)", ylim=(0, None)
        )
    title = f"{part.subject}: rates against SDI, both sexes, {wording.ages_of(age)}, {scope.year}"
    rows = as_rows(rates)
    notes = ["Each point is a location.", "Hollow ones have no data." * bool(is_hollow.any())]
    part.add_figure(
        "rate_against_sdi", title, sheet, rows.assign(sdi=rows["location"].map(sdi)), notes
    )
