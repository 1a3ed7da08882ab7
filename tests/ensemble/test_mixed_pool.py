"""The pool's fast path against the general fit, which test_mixed.py holds to lme4."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oncoburden._stats.mixed import fit_mixed
from oncoburden._stats.mixed_pool import MixedPool, Nesting

NESTING = Nesting(np.arange(36) % 12, np.arange(12) % 4, 5)
SETS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [1, 1, 1]] * 2, dtype=bool)
RESPONSE = np.repeat([0, 1], 4)


def groups(country, age):
    region = NESTING.region_of_country[country]
    return [NESTING.super_region_of_region[region], region, region * 5 + age, country]


def simulated(seed, sds=(0.5, 0.4, 0.2, 0.3), countries=range(36), rows=700):
    rng = np.random.default_rng(seed)
    country, age = rng.choice(countries, rows), rng.integers(5, size=rows)
    x = rng.normal(size=(rows, 3)) + rng.normal(size=(36, 3))[country]
    weights = rng.uniform(0.1, 1, rows)
    y = (age - 9 + 0.3 * x[:, 0])[:, None] + rng.normal(0, 0.3, (rows, 2))
    for sd, group in zip(sds, groups(country, age), strict=True):
        y += rng.normal(0, sd, (60, 2))[group]
    return country, age, x, y, weights


@given(st.integers(0, 999), st.tuples(*[st.sampled_from([0, 0.05, 0.5])] * 4))
def test_each_fit_is_the_general_fit_singular_or_not(seed, sds):
    country, age, x, y, weights = rows = simulated(seed, sds)
    pool, k = MixedPool(NESTING, *rows).fit(SETS, RESPONSE), seed % len(SETS)
    design = np.c_[np.eye(5)[age], x[:, SETS[k]]]
    alone = fit_mixed(y[:, RESPONSE[k]], design, groups(country, age), weights)
    assert pool.converged.all()
    assert pool.criterion[k] == pytest.approx(alone.criterion, abs=1e-4)
    fixed = np.r_[pool.age[k], pool.coefficients[k, SETS[k]]]
    assert (abs(fixed - alone.coefficients) < 0.01 * alone.standard_errors).all()
    np.testing.assert_allclose(pool.standard_errors[k, SETS[k]], alone.standard_errors[5:], 1e-2)
    np.testing.assert_allclose(pool.variances[k], alone.variances, rtol=0.02, atol=1e-4)
    ours = pool.super_region, pool.region, pool.region_age.reshape(len(SETS), -1), pool.country
    for own, theirs, group in zip(ours, alone.effects, groups(country, age), strict=True):
        np.testing.assert_allclose(own[k, group], theirs[group], atol=2e-3)


def test_regions_with_more_countries_than_ages_give_the_general_fit_too():
    nesting = Nesting(np.arange(144) % 12, NESTING.super_region_of_region, 5)
    country, age, x, y, weights = simulated(5, rows=1500)
    rng = np.random.default_rng(5)
    age[(country % 12 == 3) & (age == 2)] = 1
    factors = groups(country, age)
    factors[3] = country = country + 36 * rng.integers(4, size=len(country))
    y += rng.normal(0, 0.3, (144, 2))[country]
    pool = MixedPool(nesting, country, age, x, y, weights).fit(SETS, RESPONSE)
    alone = fit_mixed(y[:, 0], np.c_[np.eye(5)[age], x], factors, weights)
    assert pool.criterion[3] == pytest.approx(alone.criterion, abs=1e-4)
    np.testing.assert_allclose(pool.variances[3], alone.variances, rtol=0.02, atol=1e-4)
    ours = pool.super_region, pool.region, pool.region_age.reshape(len(SETS), -1), pool.country
    for own, theirs, group in zip(ours, alone.effects, factors, strict=True):
        np.testing.assert_allclose(own[3, group], theirs[group], atol=2e-3)


def test_an_absent_group_gets_its_siblings_mean_or_zero():
    without = [c for c in range(36) if c != 0 and c % 12 != 5]
    fit = MixedPool(NESTING, *simulated(1, countries=without)).fit(SETS, RESPONSE)
    np.testing.assert_allclose(fit.country[:, 0], fit.country[:, [12, 24]].mean(axis=1))
    np.testing.assert_allclose(fit.region[:, 5], fit.region[:, [1, 9]].mean(axis=1))
    assert not fit.country[:, [5, 17, 29]].any() and not fit.region_age[:, 5].any()


def test_one_country_is_least_squares_and_a_collinear_covariate_is_left_out():
    country, age, x, y, _ = simulated(2, countries=[7])
    x[:, 1], x[:, 2] = 2 * x[:, 0], 0.7
    fit = MixedPool(NESTING, country, age, x, y, np.ones(len(y))).fit(SETS, RESPONSE)
    direct = np.linalg.lstsq(np.c_[np.eye(5)[age], x[:, 0]], y[:, 0])[0]
    assert fit.estimable[3].tolist() == [True, False, False]
    np.testing.assert_allclose(np.r_[fit.age[3], fit.coefficients[3]], [*direct, 0, 0], atol=1e-5)
    assert not fit.variances.any()


def test_a_prior_is_pseudo_data():
    def fit(rows, prior=None):
        return MixedPool(NESTING, *rows).fit(SETS[[2]], RESPONSE[[2]], prior)

    first, second = simulated(3, countries=[0], rows=60), simulated(4, countries=[0], rows=40)
    posterior = fit(second, fit(first))
    # With one country, that is least squares on both samples, each with its own age effects.
    _, age, x, y, weights = map(np.concatenate, zip(first, second, strict=True))
    design = np.c_[np.eye(10)[age + 5 * (np.arange(100) >= 60)], x[:, :2]]
    direct = np.linalg.lstsq(design * weights[:, None] ** 0.5, y[:, 0] * weights**0.5)[0]
    np.testing.assert_allclose(posterior.coefficients[0, :2], direct[10:], atol=1e-6)
