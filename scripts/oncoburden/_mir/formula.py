"""A fitted model of mortality-to-incidence ratios as a formula, and the draws that it gives."""

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.draws import DrawGrid
from oncoburden._core.formulas import Compute, Formula, leaf_by_leaf
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._mir.model import MirModel
from oncoburden._stats.observations import Frame
from oncoburden._stats.posterior_arrays import posterior_arrays, posterior_of


def mir_formula(model: MirModel, grid: DrawGrid, seed: int, cause: str) -> Formula:
    """The ratios that divide a cause's deaths to give its cases."""
    ratios = {
        "lower_cap": ("age", model.caps["lower"].to_numpy()),
        "upper_cap": ("age", model.caps["upper"].to_numpy()),
        "shift": (DIMS, model.shift()),
    }
    every_age = {"sex": np.array(SEXES), "age": np.array(AGES)}
    arrays = {
        "posterior": posterior_arrays(model.posterior),
        "ratios": xr.Dataset(ratios, model.frame.labels),
        "cause": xr.Dataset({"occurs": (("sex", "age"), model.occurs)}, every_age),
    }
    parameters = {"seed": seed, "stream": ["mir", cause], "keeps_cases": model.keeps_cases}
    return Formula("mir", grid, parameters=parameters, arrays=arrays)


def evaluate_mir(formula: Formula) -> Compute:
    """Draw max(lower cap, upper cap · expit(posterior + shift)) where the cause occurs.

    Parameters: `seed`, `stream`, `keeps_cases`. Groups: `posterior`; `ratios`, with `lower_cap`,
    `upper_cap` and `shift`; and `cause`, with `occurs`.
    """
    posterior, ratios = formula.arrays["posterior"], formula.arrays["ratios"]
    model = MirModel(
        occurs=formula.arrays["cause"]["occurs"].to_numpy(),
        frame=Frame.of(posterior),
        caps=pd.DataFrame({cap: ratios[f"{cap}_cap"].to_series() for cap in ("lower", "upper")}),
        posterior=posterior_of(posterior),
        keeps_cases=formula.parameters["keeps_cases"],
    )
    return leaf_by_leaf(model.sampler(formula.grid, formula.streams, ratios["shift"].to_numpy()))
