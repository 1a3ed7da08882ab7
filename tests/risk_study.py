"""A small study for tests of risks: two countries, and a third that has two units."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import TypeAdapter

from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.locations import Locations
from oncoburden._core.risk_inputs import load_risk_table, save_risk_table
from oncoburden._fractions.folder import RiskFolder
from oncoburden._risk.context import RiskContext
from oncoburden._risk.factors.declared import declared_risk
from oncoburden._settings.any_source import AnySource
from oncoburden._settings.risk import RiskSettings
from oncoburden._sources.risk_files import read_risk_source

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


@dataclass(frozen=True, kw_only=True)
class FolderContext(RiskContext):
    """Does the work of the rule `read_risk_source` when a risk asks for a table."""

    data_dir: Path
    places: Locations
    other_outcomes: tuple[str, ...] = ()

    def table(self, source):
        table = read_risk_source(
            self.sources[source], self.data_dir, self.places, self.other_outcomes
        )
        path = self.data_dir / f"{source}.read.parquet"
        save_risk_table(table, path, self.simulated)
        return load_risk_table(path)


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
    return FolderContext(
        demography=demography,
        years=YEARS,
        causes=causes,
        draws=draws,
        sources=specs,
        simulated=False,
        data_dir=folder,
        places=PLACES,
    )


def estimate(context, risk, **factor):
    settings = RiskSettings.model_validate({"factors": {risk: factor}})
    declared_risk(context, risk, settings.factors[risk], context.data_dir / risk)
    return RiskFolder.read(context.data_dir / risk)


def fractions(folder, cause="lung", leaf=0, against="paf"):
    """Over year, sex, age and draw."""
    with folder.open(cause) as file:
        return getattr(file, against)(leaf).astype(float)
