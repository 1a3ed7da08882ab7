"""One cause's attributable burden, as in Cunha's eTables 12 and 13 and eFigures 16 to 18."""

from collections.abc import Collection, Sequence
from pathlib import Path

import pandas as pd
import pyarrow.compute as pc
import xarray as xr

from oncoburden._reference.risks import ALL_RISKS, risks
from oncoburden._report import charts, drawing
from oncoburden._report.burden_figures import RATE, ages_with_burden
from oncoburden._report.burden_tables import NO_DATA, place_lists, table_of, texts
from oncoburden._report.cubes import as_rows, cube, labels_of, pick, read_result_rows
from oncoburden._report.drawing import Sheet
from oncoburden._report.part import Part
from oncoburden._report.tables import PrintedRow
from oncoburden._report.wording import MEASURES, SEXES, UI, as_words, running

_DIMS = ("risk", "measure", "metric", "location", "sex", "age")
_LEADING = 4
_MOST_REGIONS = 30
_OVERLAP = "Risks overlap, so their shares do not add up."


class AttributableReport:
    def __init__(self, part: Part, path: Path, status: pd.DataFrame, burden: str) -> None:
        """`status` has the rows of risks.parquet, and `burden` is DALYs or what stands for them."""
        self._part, scope = part, part.scope
        wanted = (pc.field("year") == scope.year) & pc.field("measure").isin(["deaths", burden])
        is_summary = pc.field("age").isin([scope.age, scope.standardised])
        is_whole = pc.field("location") == scope.places.top
        rows = read_result_rows(path, wanted & (is_summary | is_whole))
        self._totals = cube(rows.filter(is_summary), _DIMS).assign_coords(year=scope.year)
        self._by_age = cube(rows.filter(is_whole), _DIMS).assign_coords(year=scope.year)
        self._measures = [m for m in ("deaths", burden) if m in labels_of(self._totals, "measure")]
        self._names = {slug: risk.name for slug, risk in risks().items()}
        self._names |= dict(zip(status["risk"], status["name"], strict=True))
        self._parents = {slug: risk.parent for slug, risk in risks().items()}
        self._parents |= dict(zip(status["risk"], status["parent"], strict=True))
        pairs = rows.select(["risk", "caveats"]).to_pandas().drop_duplicates().astype(str)
        self._caveats = {
            str(risk): ", ".join(sorted(set(", ".join(labels).split(", ")) - {""}))
            for risk, labels in pairs.groupby("risk")["caveats"]
        }

    def add(self, sexes: Sequence[str], no_data: Collection[str]) -> None:
        if not self._measures:
            return
        shares = pick(self._totals, metric="percent", age=self._part.scope.age)
        leading = self._leading(shares)
        self._add_hierarchy()
        if not leading:
            return
        for measure in self._measures:
            self._add_regions(pick(shares, measure=measure, risk=leading, sex=list(sexes)))
        self._add_ages(leading, sexes)
        self._add_places(shares, [ALL_RISKS] * (ALL_RISKS in self._caveats) + leading, no_data)

    def _name(self, risk: str) -> str:
        return self._names.get(risk, as_words(risk))

    def _leading(self, shares: xr.DataArray) -> list[str]:
        """The largest single risks: in the whole study or, if it has none, in the median place."""
        own = pick(shares, measure=self._measures[-1], sex="both", statistic="val").to_pandas()
        assert isinstance(own, pd.DataFrame)
        single = own.loc[~own.index.isin(list(self._parents.values()))]
        size = single.reindex(columns=[self._part.scope.places.top]).iloc[:, 0].dropna()
        size = single.median(axis="columns").dropna() if size.empty else size
        return size.abs().nlargest(_LEADING).index.tolist()

    def _notes(self, shown: Sequence[str]) -> list[str]:
        labelled = [f"{self._name(r)}: {self._caveats[r]}" for r in shown if self._caveats.get(r)]
        return [_OVERLAP, f"Caveats. {'; '.join(labelled)}." * bool(labelled)]

    def _nested(self, parent: str = "", depth: int = 0) -> list[tuple[str, int]]:
        children = [risk for risk in self._parents if self._parents[risk] == parent]
        children += [risk for risk in self._caveats if not parent and risk not in self._parents]
        return [row for risk in children for row in [(risk, depth), *self._nested(risk, depth + 1)]]

    def _add_hierarchy(self) -> None:
        scope = self._part.scope
        depths = {risk: depth for risk, depth in self._nested() if risk in self._caveats}
        whole = pick(self._totals, location=scope.places.top, sex="both", risk=list(depths))
        columns = {}
        for measure in self._measures:
            for heading, metric, age in (
                ("Number", "number", scope.age),
                ("Share (%)", "percent", scope.age),
                (RATE, "rate", scope.standardised),
            ):
                own = pick(whole, measure=measure, metric=metric, age=age)
                columns[f"Attributable {running(measure)}", heading] = texts(own)
        columns["", "Caveats"] = [self._caveats[risk] for risk in depths]
        labels = [
            PrintedRow([self._name(risk)], depth, depth < 2) for risk, depth in depths.items()
        ]
        title = (
            f"{self._part.subject} attributable to risks: {scope.whole}, both sexes, {scope.who}"
        )
        self._part.add_table(table_of("risks", title, "Risk", labels, columns, _OVERLAP))

    def _add_places(self, shares: xr.DataArray, shown: list[str], no_data: Collection[str]) -> None:
        scope = self._part.scope
        for kind, rows in place_lists(scope, no_data).items():
            own = pick(shares, sex="both", location=list(rows))
            columns = {
                (f"Share of {running(measure)} (%)", self._name(risk)): texts(
                    pick(own, measure=measure, risk=risk)
                )
                for measure in self._measures
                for risk in shown
            }
            by = kind.removesuffix("s")
            title = f"{self._part.subject}: attributable shares by {by}, both sexes, {scope.who}"
            notes = [*self._notes(shown), NO_DATA * bool(rows.keys() & set(no_data))]
            labels = list(rows.values())
            self._part.add_table(
                table_of(f"risks_{kind}", title, "Location", labels, columns, *notes)
            )

    def _add_regions(self, shares: xr.DataArray) -> None:
        scope, measure = self._part.scope, shares["measure"].item()
        noun, regions = scope.places.parts(_MOST_REGIONS, ("region", "super_region"))
        shares = pick(shares, location=[scope.places.top, *regions])
        shown, sexes = labels_of(shares, "risk"), labels_of(shares, "sex")
        sheet = charts.intervals_by_sex(
            {self._name(r): {s: pick(shares, risk=r, sex=s) for s in sexes} for r in shown},
            [scope.places.name(place) for place in labels_of(shares, "location")],
            f"% of {running(measure)}",
            {sex: SEXES[sex] for sex in sexes},
        )
        by = f"{noun} and sex" if noun else "sex"
        title = (
            f"{self._part.subject}: attributable share of {running(measure)} by {by}, {scope.who}"
        )
        notes = [f"Lines are {UI}s. A row without points is not estimated.", *self._notes(shown)]
        self._part.add_figure(f"risks_by_region_{measure}", title, sheet, as_rows(shares), notes)

    def _add_ages(self, shown: list[str], sexes: Sequence[str]) -> None:
        scope, measure = self._part.scope, self._measures[-1]
        shown = [risk for risk in shown if risk in labels_of(self._by_age, "risk")]
        if not shown:
            return
        own = {"measure": measure, "metric": "percent", "location": scope.places.top}
        shares = pick(self._by_age, risk=shown, sex=list(sexes), **own)
        if not (ages := ages_with_burden(shares, scope.age)):
            return
        shares = pick(shares, age=ages)
        styles = [
            (s, drawing.SEX_COLOURS[s], m) for s, m in zip(sexes, drawing.MARKERS, strict=False)
        ]
        key = [drawing.line_key(SEXES[sex], *style) for sex, *style in styles]
        columns = min(len(shown), 3 if len(shown) == 3 else 2)
        sheet = Sheet(-(-len(shown) // columns), columns, 1.7, key, above=0.5)
        for panel, risk in zip(sheet.panels, shown, strict=True):
            for sex, colour, marker in styles:
                charts.band(
                    panel, range(len(ages)), pick(shares, risk=risk, sex=sex), colour, marker
                )
            drawing.value_axis(panel.yaxis, f"% of {running(measure)}")
            panel.set_ylim(bottom=min(0, panel.dataLim.y0))
            drawing.age_axis(panel, ages)
            drawing.heading(panel, self._name(risk))
        title = (
            f"{self._part.subject}: attributable share of {MEASURES[measure]} by age and sex, "
            f"{scope.whole}, {scope.year}"
        )
        notes = [f"Bands are {UI}s.", *self._notes(shown)]
        self._part.add_figure("risks_by_age", title, sheet, as_rows(shares), notes)
