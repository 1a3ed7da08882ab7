"""Any table of cases or deaths, long or wide, as the configuration describes it."""

from pathlib import Path

import pandas as pd

from oncoburden._core import icd
from oncoburden._core.counts import Counts
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import Described, Table
from oncoburden._sources import person_years
from oncoburden._sources.cells import assemble, merge_missing_ages, number_reports
from oncoburden._sources.files import numbers
from oncoburden._sources.labels import AGE, plain
from oncoburden._sources.layouts import IGNORE, REPORT, Layout, check_scope, ignored
from oncoburden._sources.rates import counts_from_rates, refuse_missing_denominators
from oncoburden._sources.tally import OUTSIDE_STUDY, Tally

_MEASURES = {"cases": "incidence", "deaths": "deaths"}
_SERIES = ["measure", *REPORT, "sex", "code"]
_COARSE_RATES = 0.05
_REMEDY = "Correct it, or list the mark under `suppressed` or `missing`."


def read_count_table(spec: Table, data: Path, locations: Locations, tally: Tally) -> Counts:
    tables = [Layout.of(spec).read(data / path, spec.encoding) for path in spec.path]
    named = {label: code for label, code in spec.labels.get("code", {}).items() if code != IGNORE}
    tally.mention(
        "ICD codes that the configuration supplies, and the file does not",
        [f"{label} = {code}" for label, code in named.items()],
    )
    return counts_of(tables, spec, data, locations, tally)


def counts_of(
    tables: list[pd.DataFrame], spec: Table, data: Path, locations: Locations, tally: Tally
) -> Counts:
    layout = Layout.of(spec)
    layout.refuse_unmatched_filters(tables)
    pieces = [
        _cells(rows, role, layout, spec, locations, tally)
        for rows in tables
        for role in _MEASURES
        if role in layout.columns
    ]
    cells = pd.concat(pieces, ignore_index=True)
    exposure = _person_years(cells, spec, data, locations, tally)
    if spec.rate_per and exposure is not None:
        cells["count"] = counts_from_rates(cells, exposure, spec.rate_per)
        for measure, counts in cells.groupby("measure")["count"]:
            tally.found(str(measure), counts)
        tally.notify("Counts are rates times person-years, and are only as exact as the rates.")
    elif spec.columns.person_years and exposure is not None:
        refuse_missing_denominators(cells, exposure)
    if spec.merge_missing_ages:
        cells = merge_missing_ages(cells, cells["missing"], _SERIES)
    has_counts = cells.groupby(["measure", *REPORT])["count"].transform("count") > 0
    # Within a scope a cell that is left out would be a zero.
    cells = cells[has_counts & (~cells["missing"] | bool(spec.scope))]
    reports, cells["report"] = number_reports(cells, ["measure", *REPORT])
    constants = {"kind": spec.kind, "nested": spec.nested, "ill_defined": spec.ill_defined}
    return assemble(
        reports,
        _pool_other_causes(cells),
        exposure_of(reports, exposure, tally),
        lambda cell: cell["file"],
        constants | described(spec, spec.scope, tally),
    )


def described(spec: Described, scope: str | None, tally: Tally) -> dict[str, object]:
    """What the settings say of every report."""
    return {
        "source": tally.source,
        "part_of": spec.part_of or "",
        "subgroup": spec.subgroup,
        "coding": spec.coding,
        "scope": check_scope(scope, spec.coding, tally.source),
    }


def exposure_of(
    reports: pd.DataFrame, exposure: pd.DataFrame | None, tally: Tally
) -> pd.DataFrame | None:
    found = None if exposure is None else person_years.by_report(exposure, reports)
    lacking = reports[~reports.index.isin([] if found is None else found["report"])]
    if exposure is None:
        lacking = lacking[(lacking["population"] != "") & (lacking["measure"] == "incidence")]
    places = lacking["population"].mask(lacking["population"] == "", lacking["location"])
    tally.mention(
        "No person-years", places.astype("str") + " " + lacking["year_start"].astype("str")
    )
    return found


def _cells(
    rows: pd.DataFrame, role: str, layout: Layout, spec: Table, locations: Locations, tally: Tally
) -> pd.DataFrame:
    measure, column = _MEASURES[role], layout.columns[role]
    long = layout.stack(rows, role)
    texts = layout.texts(rows, long)
    unselected = ~layout.selected(rows).loc[long.index].to_numpy()
    unused = unselected | ignored(texts)
    gaps = ["", *spec.missing, *spec.suppressed]
    # Rows that are not read may hold anything.
    count = pd.to_numeric(long[column], errors="coerce").astype("float64")
    count = count.where(count.between(0, float("inf"), "left"))
    count[~unused] = numbers(
        long[~unused], column, missing=gaps, minimum=0, of_people=not spec.rate_per, remedy=_REMEDY
    ).array
    is_withheld = long[column].isin(spec.suppressed).to_numpy() & ~unused
    if spec.suppressed_as is not None and is_withheld.any():
        count[is_withheld] = spec.suppressed_as
        tally.notify(
            f"{rows.attrs['file']}: {is_withheld.sum():,} withheld counts of {role} are assumed to "
            f"be {spec.suppressed_as:g} each, {count[is_withheld].sum():,.1f} in all."
        )
    # Rates are booked once they are counts, which those of unused rows never become.
    booked = count * (not spec.rate_per)
    tally.found(measure, booked)
    counted = booked.to_frame("count").reset_index(drop=True)
    tally.drop(measure, counted, pd.Series(unselected), "row not selected by `rows`")
    tally.drop(measure, counted, pd.Series(unused & ~unselected), "ignored label")

    cells = layout.keys({key: text[~unused] for key, text in texts.items()}, locations).assign(
        count=count[~unused].to_numpy(),
        missing=long[column][~unused].isin(["", *spec.missing]).to_numpy(),
        measure=measure,
        file=rows.attrs["file"],
    )
    own_code = layout.columns.get("code")
    cells["label"] = rows[own_code].loc[cells["row"]].to_numpy() if own_code else ""
    for other in ("person_years", "rate"):
        if other in layout.columns:
            beside, name = _beside(long[~unused], layout.stack(rows, other)), layout.columns[other]
            cells[other] = numbers(
                beside, name, missing=gaps, minimum=0, of_people=other != "rate", remedy=_REMEDY
            ).to_numpy()
            cells["is_declared_gap"] = (
                beside[name].isin([*spec.missing, *spec.suppressed]).to_numpy()
            )
    outside = cells["location"] == ""
    tally.mention("Places outside the study", cells["place"][outside].unique())
    return cells[~outside] if spec.rate_per else tally.drop(measure, cells, outside, OUTSIDE_STUDY)


def _beside(counts: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """The texts of `others` for the rows, and in a wide table the age groups, of `counts`."""
    column = others.columns[0]
    if "age" in others.columns[1:]:
        own, wanted = (
            pd.MultiIndex.from_arrays([table.index, table["age"].map(plain)])
            for table in (others, counts)
        )
        texts = others[column].set_axis(own).reindex(wanted, fill_value="").set_axis(counts.index)
    else:
        texts = others[column].loc[counts.index]
    table = texts.to_frame()
    table.attrs = counts.attrs
    return table


def _person_years(
    cells: pd.DataFrame, spec: Table, data: Path, locations: Locations, tally: Tally
) -> pd.DataFrame | None:
    if spec.person_years:
        return person_years.from_file(spec, data, locations)
    if spec.columns.person_years:
        return person_years.from_column(cells).drop(columns="measure")
    if not spec.columns.rate:
        return None
    found = person_years.from_rates(cells)
    borrowed = person_years.from_nearest_year(cells, found)
    if len(borrowed):
        tally.notify(
            f"{len(borrowed)} age groups have no rate above zero, and take the person-years of "
            "the nearest year that has one."
        )
    if found["rounding"].max() > _COARSE_RATES:
        tally.notify(
            "Rates have so few digits that person-years may be off by up to "
            f"{found['rounding'].max():.0%}. Give person_years to avoid that."
        )
    return pd.concat([found, borrowed]).drop(columns="measure")


def _pool_other_causes(cells: pd.DataFrame) -> pd.DataFrame:
    """Add up the labels that mean `rest`. Any other code that is given twice is an error."""
    keys = ["report", "sex", *AGE]
    is_other = cells["code"] == icd.OTHER_CAUSES
    others = cells[is_other]
    if others.duplicated([*keys, "label"]).any():
        return cells
    total = others.groupby(keys)["count"].transform("sum", min_count=1)
    return pd.concat([cells[~is_other], others.assign(count=total).drop_duplicates(keys)])
