import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit, logit

from oncoburden._mortality.noise import reduce_noise
from oncoburden._settings.noise import NoiseSettings
from stats.small_world import death_points, demography, places, rows

YEARS = range(2000, 2010)
WORLD = demography(places(40, per_region=10), YEARS)
DEFAULTS = NoiseSettings()


def poisson_points(locations, size, seed=0, ages=range(40, 80, 5)):
    table = rows(locations, YEARS, ages=ages, sample_size=float(size))
    table["truth"] = 0.05 * np.exp(-(((table["age"] - 70) / 25) ** 2))
    deaths = np.random.default_rng(seed).poisson(table["truth"] * size).astype(float)
    return death_points(table.assign(deaths=deaths))


def peer_posterior(points):
    """The published formulas, with statsmodels' Poisson fit."""
    size = points["sample_size"].to_numpy()
    formula = "deaths ~ C(year) + C(age)"
    fit = smf.glm(formula, points, family=sm.families.Poisson(), exposure=size).fit()
    prior = fit.fittedvalues.to_numpy() / size
    error = np.sqrt(np.einsum("ij,jk,ik->i", fit.model.exog, fit.cov_params(), fit.model.exog))
    prior_variance = (prior * np.exp(error - 1)) ** 2

    def posterior(deaths):
        f = deaths / size
        data_variance = f * (1 - f) / size + 1.96**2 / (4 * size**2)
        return (prior_variance * f + data_variance * prior) / (prior_variance + data_variance)

    return posterior


def test_each_country_follows_the_published_formulas():
    points = poisson_points(["C0", "C1"], 300)
    for _, own in reduce_noise(points, WORLD, DEFAULTS).groupby("location"):
        expected = peer_posterior(own)(own["deaths"].to_numpy())
        np.testing.assert_allclose(own["fraction"], expected, rtol=1e-5)


def test_precisions_of_prior_and_data_add_up():
    # Alone, 100 deaths are their own prior, whose logarithm has the standard error 0.1.
    point = death_points(rows(["C0"], [2000], ages=[60], deaths=100.0, sample_size=1000.0))
    precision = 1 / (0.1 * np.exp(0.1 - 1)) ** 2 + 1 / (0.09 / 1000 + 1.96**2 / 4e6)
    found = reduce_noise(point, WORLD, DEFAULTS)["fraction_variance"].item()
    assert found == pytest.approx(1 / precision, rel=1e-4)


def test_redistribution_variance_agrees_with_random_draws():
    points = poisson_points(["C0"], 5000)
    before, garbage = 0.8 * points["deaths"].to_numpy(), 0.45 * points["deaths"].to_numpy()
    points = points.assign(deaths_before=before, garbage=garbage, redistribution_sd=0.5)
    found = reduce_noise(points, WORLD, DEFAULTS)
    share = expit(np.random.default_rng(0).normal(logit(0.2), 0.5, (40_000, 1)))
    draws = peer_posterior(points)(np.minimum(before / (1 - share), before + garbage))
    for scale, transform in (("log", np.log), ("logit", logit)):
        expected = transform(draws).var(axis=0)
        np.testing.assert_allclose(found[f"redistribution_variance_{scale}"], expected, rtol=0.06)


def test_redistribution_that_added_nothing_has_no_variance():
    points = poisson_points(["C0"], 5000).assign(garbage=50.0, redistribution_sd=0.5)
    assert (reduce_noise(points, WORLD, DEFAULTS)["redistribution_variance_log"] == 0).all()


def test_mostly_zero_counts_are_filled_without_raising_the_rate():
    points = poisson_points([f"C{i}" for i in range(40)], 6, ages=range(10, 80, 5))
    found = reduce_noise(points, WORLD, DEFAULTS)
    assert (points["deaths"] == 0).mean() > 0.85
    assert (found["fraction"] > 0).all()
    assert (6 * found["fraction"]).sum() == pytest.approx(points["deaths"].sum(), rel=0.04)


@pytest.mark.parametrize("crumb", [0.0, 1e-4])
def test_an_age_without_a_whole_death_borrows_nearly_one_in_all(crumb):
    points = poisson_points(["C0", "C1"], 1000)
    is_empty = (points["location"] == "C0") & (points["age"] == 40)
    points.loc[is_empty, ["deaths", "deaths_before"]] = crumb
    found = reduce_noise(points, WORLD, NoiseSettings(floor=0))
    assert 0.5 < 1000 * found.loc[is_empty, "fraction"].sum() < 1


def test_the_floor_can_be_set():
    found = reduce_noise(poisson_points(["C0"], 1000), WORLD, NoiseSettings(floor=30))
    assert (found["fraction"] * 0.01 * 100_000).min() == pytest.approx(30)


@given(st.integers(0, 1000), st.sampled_from([0.5, 20, 3000]), st.integers(0, 200))
def test_any_rows_in_any_order_get_the_same_positive_fractions(seed, size, count):
    points = poisson_points(["C0", "C1", "C20"], size, seed).sample(count, random_state=seed)
    points["kind"] = np.where(points["location"] == "C1", "registry", "vital_registration")
    found = reduce_noise(points, WORLD, DEFAULTS)
    assert found.index.equals(points.index)
    assert ((found["fraction"] > 0) & (found["fraction"] <= 1)).all()
    ordered = reduce_noise(points.sort_index(), WORLD, DEFAULTS)
    pd.testing.assert_frame_equal(found.sort_index(), ordered, rtol=1e-4)
