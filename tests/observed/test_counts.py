"""Counts on the grid, their draws, published survival, and what a study may leave out."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from observed.small_nation import source
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, OPEN_END, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._nonfatal.published import published_shortage, published_survival
from oncoburden._observed.counts import describe_gaps, on_grid, with_exact_limits
from oncoburden._observed.draws import count_draws, observed_formula
from oncoburden._reference.causes import causes
from oncoburden._settings.load import load_study
from oncoburden._settings.nonfatal import NonfatalSettings
from oncoburden._sources.locations import listed_locations
from oncoburden._sources.preflight import check_grid
from stored_formulas import stored_draws

YEARS = [2018, 2019]
LUNG = causes()["lung"]


def cells(count, years=1):
    keys = [["A"], YEARS, SEXES, [age for age in AGES if age >= LUNG.first_age]]
    table = pd.MultiIndex.from_product(keys, names=["location", "year", "sex", "age"])
    table = table.to_frame(index=False).assign(count=count, years=years, source="s")
    return table.assign(report=table["year"] * (years == 1), measure="deaths", cause="lung")


def draws_of(table, draws):
    grid = on_grid(table, LUNG, ["A"], YEARS).sel(location="A")
    return grid["count"].to_numpy(), count_draws(grid, draws, np.random.default_rng(0))


@pytest.mark.parametrize("draws", [2, 1000])
def test_the_mean_of_the_draws_is_the_count_however_small(draws):
    counts, values = draws_of(cells(np.resize([0, 1e-9, 0.003, 0.4, 1, 7, 40_000], 72)), draws)
    np.testing.assert_allclose(values.mean(axis=-1, dtype=float), counts, rtol=1e-6)
    assert values.min() == 0


def test_a_total_has_the_poisson_variance_however_it_was_split():
    _, values = draws_of(cells(0.5), 20_000)
    assert values.sum(axis=(0, 1, 2)).var() == pytest.approx(36, rel=0.05)


def test_the_years_of_a_period_are_one_count():
    _, values = draws_of(cells(10.0, years=5), 20_000)
    np.testing.assert_array_equal(values[0], values[1])
    assert values[0, 0, -1].var() == pytest.approx(50 / 5**2, rel=0.05)


def test_a_cell_without_data_is_named_and_is_no_zero():
    table = cells(3.0)
    assert describe_gaps(on_grid(table, LUNG, ["A"], YEARS)["count"], "deaths") == ""
    table = table.query("not (year == 2019 and sex == 'female' and (age == 20 or age >= 85))")
    assert describe_gaps(on_grid(table, LUNG, ["A"], YEARS)["count"], "deaths") == (
        "no count of deaths for 4 cells in A (2019; female; ages 20-24, 85+)"
    )


def test_exact_limits_are_where_the_poisson_tails_hold_2_5_percent():
    table = with_exact_limits(cells(np.resize([0.0, 1, 10], 72)).assign(before=0.0))
    np.testing.assert_allclose(stats.poisson.cdf(table["count"], table["upper"]), 0.025)
    some = table[table["count"] > 0]
    np.testing.assert_allclose(stats.poisson.sf(some["count"] - 1, some["lower"]), 0.025)
    assert not table["lower"][table["count"] == 0].any()


def figure(location, survival, years=5, year=2018, sex="both", ages=(0, OPEN_END), cases=400):
    place = {"source": "s", "place": location or "abroad", "location": location, "covers": "lung"}
    when = {"year_start": year, "year_end": year, "age_start": ages[0], "age_end": ages[1]}
    return place | when | {"sex": sex, "years": years, "survival": survival, "cases": cases}


def test_each_cell_takes_the_nearest_survival_and_a_foreign_one_is_marked():
    places = [
        {"location": n, "parent": p, "name": "", "m49": ""} for n, p in ("A ", "NA", "SA", "B ")
    ]
    figures = [figure("A", 0.2), figure("A", 0.3, year=2019), figure("A", 0.6, years=1)]
    figures += [figure("N", 0.4, ages=(15, 50)), figure("N", 0.1, ages=(50, OPEN_END))]
    figures += [figure("N", 0.9, sex="female", cases=3), figure("", 0.5, cases=9000)]
    account, settings = Account(""), NonfatalSettings()
    model, table = published_survival(
        LUNG, pd.DataFrame(figures), listed_locations(places), YEARS, settings, 0, 2000, account
    )
    draws = xr.DataArray(model["five_year"].to_numpy()[model["figure"]], dims=[*"lysa", "draw"])
    means = draws.mean("draw").to_numpy()
    np.testing.assert_allclose(means[0], np.broadcast_to([0.4] * 10 + [0.1] * 10, (2, 2, 20)), 1e-5)
    np.testing.assert_allclose(means[1:, :, 0, 12], [[0.2, 0.3], [0.5, 0.5]], 1e-5)
    assert draws[1, 0, 0, 12].std() == pytest.approx(np.sqrt(0.2 * 0.8 / 400), rel=0.03)
    assert set(table["location"][table["stand_in"]]) == {"B"}
    assert draws[2, 0, 0, 12].std() > 0.1
    # From 0.6 at one year to 0.2 at five, at a constant rate.
    np.testing.assert_allclose(model["curve"][0, 12], 3 ** ((5 - np.arange(1, 11)) / 4))
    assert "at one or more before" in published_shortage(LUNG, pd.DataFrame(figures[:2]), settings)


def study(**sources):
    return {"mode": "observed", "data_dir": ".", "sources": sources}


CASES = source("a.csv", "cases", person_years="people")
SURVIVAL = {"reader": "survival", "path": "s.csv"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (study(a=source("a.csv", "cases")), "none supplies population"),
        (study(a={"reader": "population", "path": "p.csv"}), "none supplies cases or deaths"),
        (study(a=CASES, s=SURVIVAL), "none supplies death_rates"),
        (study(a=CASES) | {"years": [1990, 2019], "draws": 100_000}, "years × draws are 3,000,000"),
        (study(a=CASES) | {"locations": list(map(str, range(5001)))}, "locations are 5,001"),
    ],
)
def test_a_study_that_cannot_run_says_why(settings, message):
    with pytest.raises(InputError, match=message):
        check_grid(load_study(settings, "study.yaml"))


def test_the_file_gives_the_draws_about_the_counts(tmp_path):
    grid = on_grid(cells(3.5, years=2), LUNG, ["A"], YEARS)
    counts = grid.expand_dims(cause=["lung"], measure=["deaths"])
    found = stored_draws(observed_formula(counts, "lung", "deaths", 30, 5), tmp_path)
    stream = generator(5, "observed", "deaths", "lung", "A")
    np.testing.assert_array_equal(found[0], count_draws(grid.sel(location="A"), 30, stream))
