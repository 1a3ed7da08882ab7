"""Relative survival as national registries would measure it, in the tidy layout."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from oncoburden._core.grid import AGES, SEXES
from oncoburden._simulate.places import POSITION, YEARS, Array
from oncoburden._simulate.world import World, of_cause

_LOCATIONS = ("XAL", "XBI", "XCE", "XJU", "XAG", "XGR", "XPU", "XAV", "XHE")
_DIAGNOSIS_YEARS = (1999, 2004, 2009)
_BANDS = {"20-49": 20, "50-64": 50, "65-74": 65, "75+": 75}
_FOLLOW_UP = np.arange(1, 11)
_MIN_CASES = 20
_MIN_CURED = 0.02
# The median years from diagnosis to death, of those whom the cancer kills.
_MEDIAN_YEARS = {"lung": 0.7, "larynx": 2.2, "lip_oral": 1.7, "other_pharynx": 1.4}
_OTHER_MEDIAN_YEARS = {"breast": 4.0, "colorectal": 1.6, "bladder": 1.8, "prostate": 4.5}


def relative_survival(cause: str, mir: Array, years: np.ndarray = _FOLLOW_UP) -> Array:
    """Over `mir` and `years`. A share 1 − MIR is cured, and the rest die at Weibull times."""
    cured = np.maximum(1 - mir, _MIN_CURED)[..., None]
    median = (_MEDIAN_YEARS | _OTHER_MEDIAN_YEARS)[cause]
    return cured + (1 - cured) * 0.5 ** ((years / median) ** 0.85)


def survival_table(world: World) -> pd.DataFrame:
    return _table(world, _MEDIAN_YEARS, world.stream("survival"))


def other_survival_table(world: World) -> pd.DataFrame:
    return _table(world, _OTHER_MEDIAN_YEARS, world.stream("survival of other cancers"))


def _table(world: World, causes: Iterable[str], rng: np.random.Generator) -> pd.DataFrame:
    cells = np.ix_([POSITION[code] for code in _LOCATIONS], np.array(_DIAGNOSIS_YEARS) - YEARS[0])
    starts = np.searchsorted(AGES, list(_BANDS.values()))
    tables = []
    for cause in causes:
        deaths, expected = (
            np.add.reduceat(of_cause(counts[cells], cause), starts, axis=-1)
            for counts in (world.deaths, world.cases)
        )
        cases = rng.poisson(expected)[..., None]
        mir = np.divide(deaths, expected, out=np.zeros_like(deaths), where=expected > 0)
        dying = -np.diff(relative_survival(cause, mir), prepend=1, append=0)
        alive = cases - rng.multinomial(cases[..., 0], dying)[..., :-1].cumsum(axis=-1)
        rows = pd.MultiIndex.from_product(
            [[cause], _LOCATIONS, _DIAGNOSIS_YEARS, SEXES, list(_BANDS), _FOLLOW_UP],
            names=["cause", "location", "year", "sex", "age", "years"],
        ).to_frame(index=False)
        rows["survival"] = (alive / np.maximum(cases, 1)).ravel().round(4)
        rows["cases"] = np.broadcast_to(cases, alive.shape).ravel()
        tables.append(rows[rows["cases"] >= _MIN_CASES])
    return pd.concat(tables, ignore_index=True)
