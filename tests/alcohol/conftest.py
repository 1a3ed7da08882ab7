import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pydantic import TypeAdapter

from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.locations import Locations
from oncoburden._settings.any_source import AnySource
from risk_study import FolderContext


@pytest.fixture(scope="session")
def places():
    regions = {"FRA": "West", "DEU": "West", "BEL": "West", "JPN": "East"}
    table = pd.DataFrame({"location": list(regions), "region": list(regions.values())})
    codes = table["location"]
    return Locations(table.assign(name=codes, country=codes, super_region="All", m49="", gbd_id=""))


@pytest.fixture(scope="session")
def population(places):
    """Fewer with age, in 2010 and 2011."""
    people = np.linspace(90_000, 5_000, len(AGES)) * np.array([[1], [1.1]])
    labels = places.codes.tolist(), [2010, 2011], list(SEXES), list(AGES)
    values = np.arange(1, 5)[:, None, None, None] * np.ones((2, 1, 1)) * people
    array = xr.DataArray(values, dict(zip(DIMS, labels, strict=True)), DIMS)
    return array.assign_coords(places.coordinates())


@pytest.fixture
def study(tmp_path, places, population):
    """Makes a context from tables, each with its source's settings."""

    def make(causes=("lip_oral",), draws=20, other_outcomes=(), **sources):
        for name, (table, _) in sources.items():
            pd.DataFrame(table).to_csv(tmp_path / f"{name}.csv", index=False)
        settings = {name: {"path": f"{name}.csv", **own} for name, (_, own) in sources.items()}
        checked = TypeAdapter(dict[str, AnySource]).validate_json(json.dumps(settings))
        demography = population.to_dataset(name="population")
        return FolderContext(
            demography=demography,
            years=(2010, 2011),
            causes=causes,
            draws=draws,
            sources=checked,
            simulated=True,
            data_dir=tmp_path,
            places=places,
            other_outcomes=other_outcomes,
        )

    return make
