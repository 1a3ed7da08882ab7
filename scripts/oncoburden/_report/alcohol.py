"""Cases attributable to alcohol, as in the appendix of Rumgay et al. 2021."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.compute as pc
import xarray as xr

from oncoburden._core.artefacts import table_notes
from oncoburden._report import charts, drawing
from oncoburden._report.burden_tables import Columns, table_of, texts
from oncoburden._report.cubes import as_rows, cube, labels_of, pick, read_result_rows
from oncoburden._report.maps import Layer, add_map
from oncoburden._report.numerals import figure, with_interval
from oncoburden._report.part import Part
from oncoburden._report.places import GLOBAL
from oncoburden._report.tables import PrintedRow
from oncoburden._report.wording import PER, SEXES, UI, as_words, dashed, listed

_DIMS = ("site", "location", "sex", "level", "metric")
_SMALLEST_COUNT = 5
_HDI = ("Very high HDI", "High HDI", "Medium HDI", "Low HDI", "Missing HDI")
_CATEGORIES = {
    "moderate": "Moderate (<20 g/day)",
    "risky": "Risky (20–60 g/day)",
    "heavy": "Heavy (>60 g/day)",
}
_METRICS = {"cases": "Cases", "paf": "PAF (%)", "asr": f"Age-standardised rate {PER}"}
_SITES = {"all": "All sites", "lip_oral": "Lip and oral cavity"}
_TWO_SEXES = {sex: SEXES[sex] for sex in ("male", "female")}
_TERMS = (
    "PAF is the population attributable fraction. Rates are standardised to Segi's world "
    f"population. Counts under {_SMALLEST_COUNT} are suppressed."
)


def case_text(summary: Sequence[float]) -> str:
    value, lower, upper = summary
    if value < _SMALLEST_COUNT:
        return f"<{_SMALLEST_COUNT}"
    if lower < _SMALLEST_COUNT:
        return f"{figure(value)} (<{_SMALLEST_COUNT} to {figure(upper)})"
    return with_interval(summary)


class AlcoholCases:
    def __init__(self, part: Part, results: Path, published: Path, year: int) -> None:
        self._part, self.year, places = part, year, part.scope.places
        self._values = cube(read_result_rows(results), _DIMS).assign_coords(year=year)
        reported = labels_of(self._values, "location")
        self._top = places.top if places.top in reported else GLOBAL
        self._countries = [code for code in places.countries if code in reported]
        groups = sorted(set(reported) - {GLOBAL, *self._countries, *_HDI})
        is_divided = len(self._countries) > 1
        self._regions = groups * is_divided
        self._hdi = [name for name in _HDI if name in reported and is_divided]
        own = {"location": self._top, "sex": "both", "level": "all", "metric": "cases"}
        sizes = pick(self._values, statistic="val", **own).to_series().sort_values(ascending=False)
        self._sites = [site for site in sizes.dropna().index if site != "all"]
        self.absent = [_site(site) for site in sizes.index[sizes.isna()] if site != "all"]
        # Without every site there is no total, and the largest site takes its place.
        self._lead = "all" if not np.isnan(sizes["all"]) or not self._sites else self._sites[0]
        self.subject = _site(self._lead)
        notes = table_notes(results)
        unverified = [_site(site).lower() for site in notes.get("unverified_risks", "").split()]
        self.caveats = " ".join(
            [f"Unverified relative risks: {listed(unverified)}."] * bool(unverified)
            + [f"Caveats: {notes.get('notes')}."] * bool(notes.get("notes"))
        )
        rows = pd.read_csv(published, usecols=["location", "note"], dtype=str, na_filter=False)
        self._imputed = set(rows.loc[rows["note"].str.contains("imputed"), "location"])

    @property
    def is_estimated(self) -> bool:
        return bool(self._sites)

    @property
    def headline(self) -> dict[str, str]:
        whole = pick(self._values, site=self._lead, location=self._top, sex="both", level="all")
        return {metric: self._texts(whole.expand_dims("row"), metric)[0] for metric in _METRICS}

    def add(self, sensitivity: Path) -> None:
        if not self._sites:
            return
        lead, whole = pick(self._values, site=self._lead), pick(self._values, location=self._top)
        sites = ["all"] * (self._lead == "all") + self._sites
        where = self._part.scope.places.name(self._top)
        labels = [PrintedRow([_site(site)], strong=site == "all") for site in sites]
        by_site = self._by_sex(pick(whole, site=sites, level="all"))
        self._table("sites", f"site and sex: {where}", "Site", labels, by_site)
        self._add_points("sites", whole, "site", self._sites, "all", f"site and sex, {where}")

        groups = [self._top, *self._regions, *self._hdi]
        for name, by, places in (
            ("regions", "region, HDI and sex" if self._hdi else "region and sex", groups),
            ("countries", "country and sex", self._countries),
        ):
            if len(places) > 1:
                columns = self._by_sex(pick(lead, location=places, level="all"))
                self._table(
                    name, f"{by}: {self.subject.lower()}", "Location", self._rows(places), columns
                )
        self._add_maps(lead)

        columns = {
            (SEXES[sex], name): self._texts(
                pick(lead, location=groups, sex=sex, level=level), "cases"
            )
            for sex in SEXES
            for level, name in _CATEGORIES.items()
        }
        by = f"level of drinking, region and sex: {self.subject.lower()}"
        self._table("levels", by, "Location", self._rows(groups), columns)
        self._add_regions(lead)

        steps = [level for level in labels_of(lead, "level") if level[0].isdigit()]
        stepped = pick(lead, location=self._top, level=steps)
        columns = {("Cases", SEXES[s]): self._texts(pick(stepped, sex=s), "cases") for s in SEXES}
        by = f"daily amount and sex: {self.subject.lower()}, {where}"
        self._table("amounts", by, "Grams a day", [PrintedRow([dashed(s)]) for s in steps], columns)
        self._add_points("amounts", stepped, "level", steps, None, by)
        self._add_sensitivity(sensitivity, where)

    def _texts(self, values: xr.DataArray, metric: str) -> list[str]:
        own = pick(values, metric=metric)
        return list(map(case_text, own.to_numpy())) if metric == "cases" else texts(own)

    def _by_sex(self, values: xr.DataArray) -> Columns:
        return {
            (SEXES[sex], heading): self._texts(pick(values, sex=sex), metric)
            for sex in SEXES
            for metric, heading in _METRICS.items()
        }

    def _rows(self, places: Sequence[str]) -> list[PrintedRow]:
        name = self._part.scope.places.name
        return [
            PrintedRow([name(p) + " †" * (p in self._imputed)], strong=p == self._top)
            for p in places
        ]

    def _title(self, by: str) -> str:
        return f"Cancer cases attributable to alcohol in {self.year}, by {by}"

    def _table(
        self, name: str, by: str, stub: str, labels: list[PrintedRow], columns: Columns
    ) -> None:
        has_dagger = any(row.cells[0].endswith("†") for row in labels)
        notes = _TERMS, "† No data on drinking: imputed." * has_dagger, self.caveats
        self._part.add_table(table_of(name, self._title(by), stub, labels, columns, *notes))

    def _add_points(
        self, name: str, values: xr.DataArray, dim: str, keys: list[str], level: str | None, by: str
    ) -> None:
        values = pick(values, **{dim: keys}, sex=list(_TWO_SEXES), metric="cases")
        values = pick(values, level=level) if level else values
        values = values.where(values.sel(statistic="val", drop=True) >= _SMALLEST_COUNT)
        names = [_site(key) if level else f"{dashed(key)} g/day" for key in keys]
        panels = {"": {sex: pick(values, sex=sex) for sex in _TWO_SEXES}}
        sheet = charts.intervals_by_sex(panels, names, "Attributable cases", _TWO_SEXES)
        notes = [f"Lines are {UI}s. Counts under {_SMALLEST_COUNT} are left out.", self.caveats]
        rows = as_rows(values.where(values >= _SMALLEST_COUNT))
        self._part.add_figure(f"cases_by_{name}", self._title(by), sheet, rows, notes)

    def _add_maps(self, lead: xr.DataArray) -> None:
        own = pick(lead, location=self._countries, sex="both", level="all")
        layers = {
            "Share of cases": Layer(pick(own, metric="paf"), _METRICS["paf"]),
            "Rate of attributable cases": Layer(pick(own, metric="asr"), _METRICS["asr"]),
        }
        title = self._title(f"country: {self.subject.lower()}, both sexes")
        add_map(self._part, "map", title, layers, self._imputed, self.caveats, "Drinking imputed")

    def _add_regions(self, lead: xr.DataArray) -> None:
        places = [self._top, *self._regions]
        rates = pick(
            lead, location=places, metric="asr", level=list(_CATEGORIES), sex=[*_TWO_SEXES]
        )
        panels = {
            SEXES[s]: self._wide(pick(rates, sex=s), "level", _CATEGORIES) for s in _TWO_SEXES
        }
        sheet = charts.stacks(panels, _METRICS["asr"], drawing.RISING[::2])
        title = self._title(f"level of drinking, sex and region: {self.subject.lower()}")
        self._part.add_figure("rates_by_level", title, sheet, as_rows(rates), [self.caveats])
        if len(self._sites) > 1:
            own = {"metric": "asr", "level": "all", "sex": "both"}
            rates = pick(self._values, location=places, site=self._sites, **own)
            table = self._wide(rates, "site", {site: _site(site) for site in self._sites})
            sheet = charts.stacks({"Both sexes": table}, _METRICS["asr"], drawing.FILLS)
            title = self._title("site and region")
            self._part.add_figure("rates_by_site", title, sheet, as_rows(rates), [self.caveats])

    def _wide(self, values: xr.DataArray, dim: str, names: Mapping[str, str]) -> pd.DataFrame:
        table = pd.DataFrame(pick(values, statistic="val").transpose("location", dim).to_pandas())
        return table.rename(index=self._part.scope.places.name, columns=names)

    def _add_sensitivity(self, path: Path, where: str) -> None:
        is_wanted = (pc.field("location") == self._top) & (pc.field("level") == "all")
        rows = read_result_rows(path, is_wanted & (pc.field("site") == self._lead))
        values = cube(rows, ("analysis", "sex", "metric")).dropna("analysis", how="all")
        if analyses := labels_of(values, "analysis"):
            names = [
                name.replace("former_drinkers_", "former drinkers, ").replace(
                    "stomach_", "stomach and "
                )
                for name in analyses
            ]
            labels = [PrintedRow([f"With {name.replace('_', ' ')}"]) for name in names]
            by = f"sensitivity analysis: {self.subject.lower()}, {where}"
            self._table("sensitivity", by, "Analysis", labels, self._by_sex(values))


def _site(slug: str) -> str:
    return _SITES.get(slug, as_words(slug))
