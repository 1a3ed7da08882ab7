"""Our prevalence and YLDs beside GBD's, given GBD's own deaths and incidence by age.

Only the survival model comes from a run of the public study, with lung and breast cancer.
"""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy import optimize

from oncoburden._core.artefacts import read_dataset, read_table
from oncoburden._core.draws import DrawGrid
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._nonfatal.disability import with_comorbidity
from oncoburden._nonfatal.life_table import gbd_life_table, life_table
from oncoburden._nonfatal.phases import Durations
from oncoburden._nonfatal.prevalence import Course
from oncoburden._nonfatal.sequelae import Surgery, sequela_weights
from oncoburden._nonfatal.survival_line import five_year_survival
from oncoburden._sources.labels import parse_age

LUNG_FILE = "IHME-GBD_2016_DATA-0c076acc-1.csv.gz"
BREAST_FILE = "gbd2019_breast_global_china_by_age.csv.gz"
COUNTRIES = {
    **{"Argentina": "ARG", "Brazil": "BRA", "Colombia": "COL", "India": "IND"},
    **{"California": "USA", "Greater London": "GBR", "Scotland": "GBR"},
}


@dataclass(frozen=True)
class Comparison:
    gbd: xr.Dataset
    """Numbers, with a variable for each measure."""
    course: Course

    def ours(self) -> xr.Dataset:
        """Mean `prevalence` and `ylds` in the last year."""
        draws = self.course.survival.sizes["draw"]
        places, years = (tuple(self.gbd[dim].to_numpy().tolist()) for dim in DIMS[:2])
        grid, everywhere = DrawGrid(places, years, draws), slice(None)
        deaths, cases = (
            np.repeat(self.gbd[name].to_numpy()[..., None], draws, -1).astype(np.float32)
            for name in ("deaths", "incidence")
        )
        people = self.course.people(deaths, cases, grid, everywhere)
        weights = np.array(list(sequela_weights(self.course.surgery, 0, draws).values()))
        if "background_disability" in self.course.life_table:
            background = self.course.cells("background_disability", grid, everywhere)
            weights = with_comorbidity(weights, background)
        values = {"prevalence": people, "ylds": people * weights}
        means = {name: (DIMS, v.sum(axis=-2).mean(axis=-1)) for name, v in values.items()}
        return xr.Dataset(means, self.gbd.coords).isel(year=-1)

    def ratios(self, ages: slice = slice(None)) -> pd.DataFrame:
        """Ours over GBD's, by location."""
        ours, gbd = (totals(v.sel(age=ages)) for v in (self.ours(), self.gbd.isel(year=-1)))
        return ours / gbd[ours.columns]

    def with_course(self, **changes: object) -> "Comparison":
        return replace(self, course=replace(self.course, **changes))  # type: ignore[arg-type]


def totals(values: xr.Dataset) -> pd.DataFrame:
    return values.sum(["sex", "age"]).reset_coords(drop=True).to_dataframe()


def published(path: Path, cause: str, metric: str) -> xr.Dataset:
    """A Results Tool export on our grid, with 0 where it has no row."""
    rows = pd.read_csv(path).query("cause == @cause and metric == @metric and sex != 'Both'")
    rows = rows[~rows["age"].isin(["All ages", "Age-standardized"])]
    rows = rows.assign(
        measure=rows["measure"].str.split().str[0].str.lower(),
        sex=rows["sex"].str.lower(),
        age=[parse_age(label)[0] // 5 * 5 for label in rows["age"]],
    )
    cells = rows.pivot_table("val", list(DIMS), "measure", "sum").to_xarray()
    return cells.reindex(sex=list(SEXES), age=list(AGES)).fillna(0)


def course_of(cause: str, results: Path, demography: xr.Dataset) -> Course:
    survival = read_dataset(results / "work/nonfatal/survival.nc").sel(cause=cause)
    return Course(Durations.of(cause), survival, life_table(demography, gbd_life_table("gbd2019")))


def lung(exports: Path, results: Path) -> None:
    gbd = published(exports / LUNG_FILE, "Tracheal, bronchus, and lung cancer", "Number")
    deaths = published(exports / LUNG_FILE, "All causes", "Number")["deaths"]
    rates = published(exports / LUNG_FILE, "All causes", "Rate") / 1e5
    demography = xr.Dataset({"population": deaths / rates["deaths"], "death_rate": rates["deaths"]})
    plain = Comparison(gbd, course_of("lung", results, demography))
    table = plain.course.life_table.assign(background_disability=rates["ylds"])
    corrected = plain.with_course(life_table=table)
    theirs = totals(gbd.isel(year=-1))
    print("Lung cancer, 2016: ours over GBD's")
    ratios = plain.ratios().assign(
        ylds_with_comorbidity=corrected.ratios()["ylds"],
        gbd_prevalence_per_case=theirs["prevalence"] / theirs["incidence"],
    )
    print(ratios.round(2).to_string(), end="\n\n")

    model, cases = plain.course.survival, gbd["incidence"]
    intercept, slope = (float(model[name].mean()) for name in ("intercept", "slope"))
    mir = (gbd["deaths"] / cases).fillna(0)
    fitted = five_year_survival(
        mir.to_numpy(), intercept, slope, model["link"].item(), model["floor"].item()
    )
    pairs = read_table(results / "diagnostics/survival.parquet", "lung")
    observed = pairs.query("source == 'concord2' and year_end == 2009").set_index("location")
    rows = {}
    for place in theirs.index:
        implied = implied_survival(corrected, place)
        rows[place] = {
            "observed": 100 * observed["survival"][COUNTRIES[place]],
            "ours": 100
            * float((cases * fitted).sel(location=place).sum())
            / theirs["incidence"][place],
            "implied_by_gbd": 100 * implied,
            "ylds_at_implied": with_survival(corrected, implied).ratios()["ylds"][place],
        }
    print("Five-year survival in percent: CONCORD-2's for the country, ours, and that which gives")
    print("GBD's prevalence. Then our YLDs over GBD's at that survival, with comorbidity")
    print(pd.DataFrame(rows).T.round(2).to_string(), end="\n\n")


def with_survival(comparison: Comparison, five_year: float) -> Comparison:
    """The same five-year survival at every age."""
    model = comparison.course.survival
    flat = 0 * model["slope"]
    line = {"intercept": flat + np.log(five_year), "slope": flat, "link": "log", "floor": 0.0}
    return comparison.with_course(survival=model.assign(line).assign(spread=0.0))


def implied_survival(comparison: Comparison, place: str) -> float:
    def gap(five_year: float) -> float:
        return with_survival(comparison, five_year).ratios()["prevalence"][place] - 1

    return optimize.brentq(gap, 1e-3, 0.5, xtol=1e-4)


def breast(exports: Path, results: Path) -> None:
    gbd = published(exports / BREAST_FILE, "Breast cancer", "Number")
    known = read_dataset(results / "work/demography.nc").sel(year=gbd["year"])
    counts = known[["population"]].assign(deaths=known["population"] * known["death_rate"])
    places = [counts.sel(location=["CHN"]).sum("location"), counts.sum("location")]
    counts = xr.concat(places, pd.Index(["China", "Global"], name="location"))
    demography = counts.assign(death_rate=counts["deaths"] / counts["population"])
    course = course_of("breast", results, demography)
    # The export has no YLDs. They are about 7% of DALYs, so an error of 0.2% in YLLs is 3% here.
    gbd["ylds"] = gbd["dalys"] - gbd["deaths"] * course.life_table["years_lost"]
    plain = Comparison(gbd, course)
    ratios = {"no hospital data": plain.ratios(), "  ages 15-34 only": plain.ratios(slice(15, 30))}
    for share in (0.25, 0.5, 0.75):
        surgery = mastectomy(gbd, share, course.survival.sizes["draw"])
        ratios[f"if {share:.0%} have a mastectomy"] = plain.with_course(surgery=surgery).ratios()
    theirs = totals(gbd.isel(year=-1))
    print("Breast cancer, 2019: ours over GBD's, whose YLDs are its DALYs less our YLLs")
    print(pd.concat(ratios).unstack().loc[list(ratios)].round(2).to_string())
    print(
        "GBD's prevalence per case:",
        (theirs["prevalence"] / theirs["incidence"]).round(2).to_dict(),
    )


def mastectomy(gbd: xr.Dataset, share: float, draws: int) -> Surgery | None:
    """An assumed share of all cases, which is no estimate."""
    zeros = xr.zeros_like(gbd["deaths"], np.float32).expand_dims(draw=draws, axis=-1)
    proportions = xr.Dataset(
        {
            "by_location": zeros.sum(DIMS[1:]) + np.float32(np.log(share)),
            "by_stratum": zeros.sum("location"),
        }
    )
    return Surgery.of("breast", proportions.expand_dims(cause=["breast"]), 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, required=True, help="the public study's files")
    parser.add_argument("--results", type=Path, required=True, help="that run's output_dir")
    arguments = parser.parse_args()
    for compare in (lung, breast):
        compare(arguments.data_dir / "published" / "results_tool", arguments.results)
