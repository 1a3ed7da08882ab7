"""CPU seconds of the prevalence step by method, on synthetic draws, scaled to 204 locations."""

import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xarray as xr
from threadpoolctl import threadpool_limits

from gbd_prevalence import mastectomy
from oncoburden._core.artefacts import write_table
from oncoburden._core.draws import DrawGrid, write_draws
from oncoburden._core.formulas import draws_reader
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._nonfatal.patient_formulas import patients_formula
from oncoburden._nonfatal.phases import Durations
from oncoburden._nonfatal.prevalence import Course, Disability, summarise_patients
from oncoburden._nonfatal.sequelae import sequela_weights

GRID = DrawGrid(tuple(map(str, range(24))), tuple(range(1990, 2020)), 1000)


def courses() -> dict[str, Course]:
    labels = map(list, (GRID.locations, GRID.years, SEXES, AGES))
    rates = xr.DataArray(np.full(GRID.shape[:-1], 0.02), dict(zip(DIMS, labels, strict=True)))
    table = xr.Dataset({"death_rate": rates, "background_hazard": rates, "population": 1e7 * rates})
    curve = np.broadcast_to(0.9 ** np.arange(-4, 6), (len(SEXES), len(AGES), 10))
    line = {"intercept": ("draw", np.full(GRID.draws, -2.0)), "slope": 4, "link": "logit"}
    line |= {"spread": 0.3, "paired": "", "seed": 0}
    model = xr.Dataset({"curve": (("sex", "age", "years"), curve), "floor": 0, **line})
    course = Course(Durations.of("breast"), model, table)
    surgery = mastectomy(rates.to_dataset(name="deaths"), 0.5, GRID.draws)
    return {
        "steady state": course,
        "with comorbidity": replace(course, life_table=table.assign(background_disability=rates)),
        "with a procedure": replace(course, surgery=surgery),
        "cohorts": replace(course, by_cohort=True),
    }


def seconds(course: Course, folder: Path) -> float:
    weights, start = sequela_weights(course.surgery, 0, GRID.draws), time.process_time()
    with draws_reader() as read:
        people = read(patients_formula(course, GRID, [folder / "cases", folder / "deaths"]))
        cases, deaths = read(folder / "cases"), read(folder / "deaths")
        found = summarise_patients(
            people,
            Disability.of(course, weights, GRID),
            lambda block: course.five_year(deaths[block], cases[block], GRID, block),
        )
    write_table(found.sequelae, folder / "sequelae", True)
    return (time.process_time() - start) * 204 / len(GRID.locations)


if __name__ == "__main__":
    with TemporaryDirectory() as name, threadpool_limits(1):
        for measure, least in (("deaths", 0.5), ("cases", 1.5)):
            with write_draws(Path(name, measure), measure, GRID, True) as file:
                file[:] = least + np.random.default_rng(0).random(GRID.shape, np.float32)
        for method, course in courses().items():
            print(f"{method:20}{seconds(course, Path(name)):6.1f}")
