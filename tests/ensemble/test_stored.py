"""CODEm's file gives the draws of the fitted model, and its estimate to anyone with xarray."""

import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from ensemble.toy import CAUSE, NOISE, YEARS, toy
from oncoburden._core.formula_summary import summarised
from oncoburden._core.grid import AGE_LABELS, DIMS
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._mortality.codem.formula import codem_formula
from oncoburden._mortality.codem.hybrid import Inputs, estimate
from oncoburden._settings.codem import CodemSettings
from stored_formulas import sampled, stored_draws

STREAMS = partial(generator, 7, "codem", "lung")
WITHOUT_US = """
import sys
sys.modules["oncoburden"] = None
import xarray as xr
groups = {path: group.load() for path, group in xr.open_groups(sys.argv[1]).items()}
print(groups["/"].attrs["operation"], groups["/demography"]["anchored"].dtype)
print(*groups["/data_rich_from_85/ensemble"]["component_mean"].dims)
"""


@pytest.fixture(scope="module", params=["joint", "published"])
def stored(request, tmp_path_factory):
    """A model with units, two scopes and two ranges of ages; its file; and the file's draws."""
    world, folder = toy(countries=12, units=2), tmp_path_factory.mktemp("codem")
    stars = pd.DataFrame({"location": ["C00", "C01", "C02", "C04", "C05", "C06"], "stars": 5})
    inputs = Inputs(world.rows, stars, world.demography, world.covariates)
    settings = CodemSettings(holdouts=1, uncertainty=request.param, age_breaks={"lung": [85]})
    years, account = (YEARS[2], YEARS[-2]), Account("test")
    hybrid = estimate(CAUSE, "male", inputs, years, 50, settings, NOISE, STREAMS, account).hybrid
    draws = stored_draws(summarised(codem_formula(hybrid, 7, ["codem", "lung"])), folder)
    return hybrid, folder / "stored.formula.nc", draws


def test_the_file_gives_the_models_draws(stored):
    hybrid, _, draws = stored
    assert len(hybrid.ensembles) == 4
    np.testing.assert_allclose(draws, sampled(hybrid.sampler(STREAMS), hybrid.grid), rtol=1e-5)


def test_the_file_holds_the_mean_and_limits_of_its_draws(stored):
    hybrid, path, draws = stored
    found = xr.load_dataset(path)
    assert found["mean"].dims == DIMS and tuple(found["age"].values) == AGE_LABELS
    assert tuple(found["location"].values) == hybrid.grid.locations
    np.testing.assert_allclose(found["mean"], draws.mean(axis=-1), rtol=1e-5)
    limits = np.percentile(draws, [2.5, 97.5], axis=-1)
    np.testing.assert_allclose([found["lower"], found["upper"]], limits, rtol=1e-5)


def test_the_file_opens_without_this_package(stored):
    command = [sys.executable, "-I", "-c", WITHOUT_US, stored[1]]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.splitlines() == ["codem bool", "location age year component"]
