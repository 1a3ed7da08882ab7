"""A small study for tests of risks: two countries, and a third that has two units."""

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import TypeAdapter

from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.locations import Locations
from oncoburden._risk.context import RiskContext
from oncoburden._risk.factors.declared import declared_risk
from oncoburden._risk.fractions import RiskFolder
from oncoburden._settings.any_source import AnySource
from oncoburden._settings.risk import RiskSettings

PLACES = Locations(
    pd.DataFrame(
        [
            ("FRA", "France", "FRA", "West", "Europe", "250", "80"),
            ("ESP", "Spain", "ESP", "West", "Europe", "724", "92"),
            ("POL", "Poland", "POL", "East", "Europe", "616", "51"),
            ("POL_N", "North Poland", "POL", "East", "Europe", "", ""),
            ("POL_S", "South Poland", "POL", "East", "Europe", "", ""),
        ],
        columns=["location", "name", "country", "region", "super_region", "m49", "gbd_id"],
    )
)
LEAVES = ("FRA", "ESP", "POL_N", "POL_S")
YEARS = (2000, 2001, 2002)


def study(folder, draws=40, causes=("lung",), **sources):
    """Each source is `(reader, text)` or `(reader, text, settings)`."""
    settings = {}
    for name, (reader, text, *own) in sources.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        settings[name] = {"reader": reader, "path": f"{name}.csv", **(own[0] if own else {})}
    people = np.random.default_rng(0).uniform(1e4, 1e5, (5, len(YEARS), len(SEXES), len(AGES)))
    people[2] = people[3] + people[4]
    grid = {"year": list(YEARS), "sex": list(SEXES), "age": list(AGES), **PLACES.coordinates()}
    specs = TypeAdapter(dict[str, AnySource]).validate_python(settings)
    demography = xr.Dataset({"population": (DIMS, people)}, grid)
    return RiskContext(demography, YEARS, causes, draws, 0, folder, specs, False, PLACES)


def estimate(context, risk, **factor):
    settings = RiskSettings.model_validate({"factors": {risk: factor}})
    declared_risk(context, risk, settings.factors[risk], context.data_dir / risk)
    return RiskFolder.read(context.data_dir / risk)


def fractions(folder, cause="lung", leaf=0, against="paf"):
    """Over year, sex, age and draw."""
    with folder.open(cause) as file:
        return getattr(file, against)(leaf).astype(float)
