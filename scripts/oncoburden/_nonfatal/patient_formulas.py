"""A cause's patients by sequela as a formula, and the prevalence and YLDs that follow from it."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np
import xarray as xr

from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.formulas import Compute, Formula, grid_of
from oncoburden._core.grid import DIMS
from oncoburden._nonfatal.phases import Durations
from oncoburden._nonfatal.prevalence import Course, Disability, prevalence
from oncoburden._nonfatal.sequelae import Surgery
from oncoburden._reference.procedures import Procedure

_LIFE_TABLE = ("population", "death_rate", "background_hazard")
_PUBLISHED_SURVIVAL = ("curve", "figure", "five_year")
_MODELLED_SURVIVAL = ("curve", "intercept", "slope", "link", "floor", "spread", "paired", "seed")
_PROPORTIONS = ("by_location", "by_stratum")


def patients_formula(course: Course, grid: DrawGrid, counts: Sequence[str | Path]) -> Formula:
    """People by sequela. `counts` are the files of cases and, if survival is modelled, deaths."""
    if any(grid_of(path) != grid for path in counts):
        raise ValueError(f"The draws of {counts} do not cover the same cells")
    is_published = "figure" in course.survival
    cells = course.life_table.sel(location=list(grid.locations), year=list(grid.years))
    arrays = {
        "survival": _only(
            course.survival, _PUBLISHED_SURVIVAL if is_published else _MODELLED_SURVIVAL
        ),
        "life_table": _only(cells, _LIFE_TABLE),
    }
    parameters = {
        "method": "cohorts" if course.by_cohort else "steady_state",
        "months": {phase: float(months) for phase, months in asdict(course.durations).items()},
        "procedure": asdict(course.surgery.procedure) if course.surgery else None,
    }
    if course.surgery:
        proportions = _only(course.surgery.proportions, _PROPORTIONS)
        arrays["surgery"] = proportions.assign(
            excess_mortality=("draw", course.surgery.excess_mortality)
        )
    return Formula("patients", grid, list(map(Path, counts)), parameters, arrays)


def _only(dataset: xr.Dataset, names: Sequence[str]) -> xr.Dataset:
    """Some variables, without the stamp of the file that they came from."""
    return dataset[list(names)].drop_attrs()


def evaluate_patients(formula: Formula) -> Compute:
    """Follow the first input, cases, through the phases. The draws have an axis of sequelae.

    The second input is deaths, if survival is modelled. Parameters: `method`, `months`,
    `procedure`. Groups: `survival`, `life_table` and, with a procedure, `surgery`, with the
    variables that are listed at the top of this module and `excess_mortality`.
    """
    arrays, parameters, surgery = formula.arrays, formula.parameters, None
    if procedure := parameters["procedure"]:
        surgery = Surgery(
            Procedure(**procedure | {"codes": tuple(procedure["codes"])}),
            proportions=arrays["surgery"],
            excess_mortality=arrays["surgery"]["excess_mortality"].to_numpy(),
        )
    course = Course(
        Durations(**parameters["months"]),
        survival=arrays["survival"],
        life_table=arrays["life_table"],
        by_cohort=parameters["method"] == "cohorts",
        surgery=surgery,
    )

    def compute(block: slice, cases: Draws, deaths: Draws | None = None) -> Draws:
        return course.people(deaths, cases, formula.grid, block)

    return compute


def prevalence_formula(patients: str | Path) -> Formula:
    """All who live with a cause, from the file of its patients."""
    return Formula.of("prevalence", patients)


def evaluate_prevalence(formula: Formula) -> Compute:
    """Add up the sequelae of the input, patients."""
    return lambda block, people: prevalence(people)


def ylds_formula(patients: str | Path, disability: Disability) -> Formula:
    """Years lived with disability, from the file of a cause's patients."""
    grid = grid_of(patients)
    weights = np.array(list(disability.weights.values()))
    arrays = xr.Dataset(
        {"weight": (("sequela", "draw"), weights)}, {"sequela": list(disability.weights)}
    )
    if disability.background is not None:
        arrays = arrays.assign_coords(grid.labels).assign(background=(DIMS, disability.background))
    return Formula("ylds", grid, [Path(patients)], arrays={"disability": arrays})


def evaluate_ylds(formula: Formula) -> Compute:
    """Add up the sequelae of the input, patients, each times its disability weight.

    Group: `disability`, with `weight` and, to correct for comorbidity, `background`.
    """
    arrays = formula.arrays["disability"]
    weights = dict(zip(arrays["sequela"].values.tolist(), arrays["weight"].values, strict=True))
    background = arrays["background"].to_numpy() if "background" in arrays else None
    return Disability(weights, background).ylds
