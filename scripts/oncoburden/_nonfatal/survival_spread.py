"""How far a country's five-year survival may lie from the line that all countries share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.seeds import generator
from oncoburden._nonfatal.survival_line import Array, SurvivalLine
from oncoburden._stats.meta_analysis import dersimonian_laird

ASSUMED_SD = 0.3
"""A stand-in, in logits: what lung cancer shows in 59 countries of CONCORD-2 and SEER."""

_FEWEST_COUNTRIES = 5
# E[expit(x + σz)] ≈ expit(x / √(1 + c²σ²)): Zeger, Liang and Albert 1988, recalled and tested.
_C = 16 * np.sqrt(3) / (15 * np.pi)


def country_spread(pairs: pd.DataFrame, line: SurvivalLine) -> tuple[float, str]:
    """The SD on the line's scale, beyond sampling error, and a sentence on its basis."""
    fitted = line.predict(pairs["mir"]).clip(1e-6, 1 - 1e-6)
    variance = fitted * (1 - fitted)
    terms = {
        "excess": pairs["survival"] - fitted,
        "gradient": variance if line.link == "logit" else fitted,
        "variance": variance,
    }
    sums = pd.DataFrame(terms).mul(pairs["weight"], axis="index").groupby(pairs["country"]).sum()
    if len(sums) < _FEWEST_COUNTRIES:
        in_logits = line.link == "logit"
        sd = ASSUMED_SD * (1 if in_logits else 1 - np.average(fitted, weights=pairs["weight"]))
        return sd, f"a stand-in, as under {_FEWEST_COUNTRIES} countries have pairs"
    excess, gradient, variance = sums.to_numpy(float).T
    between = dersimonian_laird(excess / gradient, variance / gradient**2).between_variance
    return between**0.5, f"as among the {len(sums)} that have pairs"


def lines_of_countries(model: xr.Dataset, countries: Sequence[str]) -> tuple[Array, Array]:
    """Intercepts and slopes over country and draw, whose mean survival is nearly the line's.

    The line also errs by the mean departure of the `paired` countries that it was fitted to.
    If that is one country, it is that country's own line.
    """
    intercept, slope = (model[name].to_numpy() for name in ("intercept", "slope"))

    def normals(country: str) -> Array:
        values = generator(model["seed"].item(), country).standard_normal(intercept.size)
        return values - values.mean()

    paired = model["paired"].item().splitlines()
    shared = len(paired) ** -0.5 if paired else 0
    sd = model["spread"].item() * np.array([[paired != [country]] for country in countries])
    departure = sd * (np.array([normals(country) for country in countries]) + shared * normals(""))
    variance = sd**2 * (1 + shared**2)
    if model["link"].item() == "log":
        return intercept + departure - variance / 2, slope * np.ones_like(variance)
    stretch = np.sqrt(1 + _C**2 * variance)
    return stretch * intercept + departure, stretch * slope
