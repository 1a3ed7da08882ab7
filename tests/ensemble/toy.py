"""A small world with known death rates, for the tests of CODEm."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._core.seeds import generator
from oncoburden._mortality.codem.domain import Domain
from oncoburden._mortality.codem.hybrid import Inputs, estimate
from oncoburden._reference.causes import Cause
from oncoburden._settings.codem import CodemSettings
from oncoburden._settings.noise import NoiseSettings

YEARS = range(2000, 2012)
CAUSE = Cause("lung", "Lung", SEXES, 70, True)
NAMES = ["cigarettes", "haq_index", "sdi"]
NOISE = NoiseSettings()


@dataclass
class Toy:
    demography: xr.Dataset
    covariates: xr.Dataset
    expected: xr.DataArray
    rows: pd.DataFrame

    @property
    def domain(self):
        cells = self.demography.sel(sex=["male"], age=slice(CAUSE.first_age, None))
        return Domain.of(cells, self.covariates, NAMES)

    def run(self, rows=None, rich=(), draws=100, **settings):
        """Deaths over location, year, age and draw; the diagnostics; and the notices."""
        stars = pd.DataFrame({"location": self.demography["location"]})
        stars["stars"] = np.where(stars["location"].isin(rich), 5, 2)
        inputs = Inputs(
            self.rows if rows is None else rows, stars, self.demography, self.covariates
        )
        account, years = Account("test"), (YEARS[2], YEARS[-1])
        chosen = CodemSettings(**{"holdouts": 2, **settings})
        streams = partial(generator, 0)
        result = estimate(CAUSE, "male", inputs, years, draws, chosen, NOISE, streams, account)
        grid, sample = result.hybrid.grid, result.hybrid.sampler(streams)
        values = np.array(list(map(sample, range(len(grid.locations)))), float)
        assert np.isfinite(values).all() and values.min() >= 0
        labels = {"location": list(grid.locations), "year": list(grid.years)}
        deaths = xr.DataArray(values[:, :, 0], {**labels, "age": list(AGES), "draw": range(draws)})
        return deaths, result.diagnostics, " ".join(message for _, message in account.notices)

    def truth(self, deaths):
        return self.expected.sel(sex="male", location=deaths["location"], year=deaths["year"])


def places(countries, units):
    """Four countries to a region, and two regions to a super-region. C00 has the units."""
    codes = [f"C{n:02}" for n in range(countries)]
    table = pd.DataFrame({"location": codes, "country": codes})
    table["region"] = [f"R{n // 4}" for n in range(countries)]
    table["super_region"] = [f"S{n // 8}" for n in range(countries)]
    parts = table.iloc[[0] * units].assign(location=[f"U{n}" for n in range(units)])
    table = pd.concat([table, parts], ignore_index=True)
    return Locations(table.assign(name=table["location"]))


def toy(countries=24, units=0, people=2e5, smoking_effect=0.4, seed=0):
    """The log rate rises with cigarettes. Every fourth country has no data, and others gaps."""
    rng, locations = np.random.default_rng(seed), places(countries, units)
    size = countries + units
    coords = {"year": list(YEARS), "sex": list(SEXES), "age": list(AGES)}
    coords |= locations.coordinates()
    shape, time = (size, len(YEARS), 2, len(AGES)), np.linspace(-1, 1, len(YEARS))[:, None]
    population = np.full(shape, float(people))
    population[countries:] /= max(units, 1)
    death_rate = np.broadcast_to(1e-3 * np.exp(0.05 * np.array(AGES)), shape)
    demography = xr.Dataset(
        {"population": (DIMS, population), "death_rate": (DIMS, death_rate)}, coords
    )
    series = rng.normal(size=(3, size, 1, 2)) + rng.normal(0, 0.5, (3, size, 1, 2)) * time
    level = rng.normal(0, 0.25, size) + rng.normal(0, 0.2, size)[locations.ancestry()[:, 1]]
    series[:, countries:], level[countries:] = series[:, :1], level[0]
    covariates = xr.Dataset(
        {name: (DIMS[:3], values) for name, values in zip(NAMES, series, strict=True)}, coords
    ).drop_vars("age")
    log_fraction = -4 + smoking_effect * series[0] + level[:, None, None]
    envelope = demography["population"] * demography["death_rate"]
    expected = envelope * np.exp(log_fraction)[..., None] * (envelope["age"] >= CAUSE.first_age)

    rows = xr.Dataset({"deaths": expected, "sample_size": envelope}).reset_coords(drop=True)
    rows = rows.sel(sex=["male"], age=slice(CAUSE.first_age, None)).to_dataframe().reset_index()
    number = pd.factorize(rows["location"])[0]
    rows = rows[(number % 4 != 3) & (rows["year"] >= YEARS[0] + 3 * (number % 3))]
    deaths = rng.poisson(rows["deaths"]).astype(float)
    rows = rows.assign(cause="lung", source="toy", kind="vital_registration", representative=True)
    rows = rows.assign(deaths=deaths, deaths_before=0.9 * deaths, garbage=deaths)
    rows = rows.assign(redistribution_sd=0.2, mir_log_sd=0.0).reset_index(drop=True)
    return Toy(demography, covariates, expected, rows)
