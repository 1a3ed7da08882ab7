"""Both Gaussian processes against dense solves of their formulas."""

import math

import numpy as np
import pytest
from scipy.special import kv
from scipy.stats import median_abs_deviation

from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.by_age_process import fit_by_age, madn_amplitude
from oncoburden._stats.error_variance import non_sampling_variance
from oncoburden._stats.joint_process import fit_joint
from oncoburden._stats.kernels import matern
from oncoburden._stats.level_errors import level_errors
from oncoburden._stats.smoother import space_weights
from oncoburden._stats.surfaces import AGE_SCALE, surfaces
from stats.small_world import STREAMS, observed, places, random_points, small_frame


def printed_matern(distance, scale, nu=2):
    x = max(abs(distance), 1e-9) * math.sqrt(2 * nu) / scale
    return 2 ** (1 - nu) / math.gamma(nu) * x**nu * kv(nu, x)


def correlation(positions, scale):
    return np.array([[printed_matern(a - b, scale) for b in positions] for a in positions])


def conditioned(covariance, seen, error_covariance, residual):
    gain = covariance[:, seen] @ np.linalg.inv(covariance[np.ix_(seen, seen)] + error_covariance)
    return gain @ residual, covariance - gain @ covariance[seen]


def even_surfaces(frame):
    return surfaces(frame, 10, np.full(len(frame.ages), 1 / len(frame.ages)))


def others(frame):
    return space_weights(frame.locations, 0.01) - np.eye(frame.shape[0])


@pytest.mark.parametrize("distance", [0, 1, 7.5, 40])
def test_matern_is_the_formula_of_force_2019(distance):
    assert matern(np.array(distance), 10) == pytest.approx(printed_matern(distance, 10))


def test_each_age_has_the_posterior_of_its_own_points():
    frame = small_frame(places(2), years=8, ages=(50, 55))
    points = random_points(frame, 30)
    prior = np.random.default_rng(1).normal(size=frame.shape)
    process = fit_by_age(frame, points, prior, prior, StgprSettings(amplitude=0.7, scale=5))
    residual = points.value - prior[points.cells]
    error = points.variance + points.shared_sd**2
    error += non_sampling_variance(residual, error, frame.locations.ancestry()[points.cells[0]])
    sample = process.sampler(slice(2, None), 40_000, STREAMS)
    for place, sex, age in np.ndindex(2, 2, 2):
        own = (points.cells[0] == place) & (points.cells[2] == sex) & (points.cells[3] == age)
        mean, covariance = conditioned(
            0.49 * correlation(frame.years, 5),
            points.cells[1][own],
            np.diag(error[own]),
            residual[own],
        )
        mean += prior[place, :, sex, age]
        np.testing.assert_allclose(process.mean[place, :, sex, age], mean)
        np.testing.assert_allclose(process.variance[place, :, sex, age], np.diag(covariance))
        paths = sample(place)[:, sex, age]
        np.testing.assert_allclose(paths.mean(axis=1), mean[2:], atol=0.015)
        np.testing.assert_allclose(np.cov(paths), covariance[2:, 2:], atol=0.015)


def test_amplitude_is_the_mean_madn_of_locations_with_ten_years():
    frame = small_frame(places(3), years=10)
    place, year = np.repeat([0, 1, 2], [10, 10, 9]), np.arange(29) % 10
    points = observed([place, year, 0 * year, 0 * year], np.zeros(29), 1.0)
    linear = np.random.default_rng(0).normal(size=frame.shape) * np.reshape([1, 2, 9], (3, 1, 1, 1))
    expected = np.mean([median_abs_deviation(linear[i], axis=None, scale="normal") for i in (0, 1)])
    assert madn_amplitude(frame, points, linear, 0 * linear) == pytest.approx(expected, rel=1e-5)


def joint_covariance(frame, sds, level_sd=1.0):
    decades = (np.array(frame.years) - np.mean(frame.years)) / 10
    times = [np.ones((len(decades),) * 2), np.outer(decades, decades), correlation(frame.years, 10)]
    pattern = correlation(frame.ages, AGE_SCALE)
    pattern = pattern - pattern.mean(axis=0) - pattern.mean(axis=1)[:, None] + pattern.mean()
    ages = [np.ones_like(pattern), pattern]
    parts = [np.kron(time, age) for time in times for age in ages]
    parts[0] *= level_sd**2
    return sum(sd**2 * part for sd, part in zip(sds, parts, strict=True))


def drawn_from_the_model(frame, sds, noise_sd, seed=0):
    rng = np.random.default_rng(seed)
    covariance = joint_covariance(frame, sds)
    truth = rng.multivariate_normal(np.zeros(len(covariance)), covariance, frame.shape[0]).ravel()
    cells = np.indices(frame.shape).reshape(4, -1)
    return cells, truth + rng.normal(0, noise_sd, len(truth))


def test_joint_process_is_the_dense_posterior():
    frame = small_frame(places(12), years=8, sexes=("male",))
    cells, value = drawn_from_the_model(frame, [0.3, 0.2, 0.2, 0.1, 0.1, 0.1], 0.02)
    kept = (cells[0] > 0) | (cells[1] < 5)
    is_early = (cells[0] == 0) & (cells[1] < 3)
    # The stated variance exceeds the noise, so none is left to call non-sampling.
    points = observed(cells[:, kept], value[kept], 0.01, 0.05, 1 * is_early[kept])
    levels = level_errors(frame, points, others(frame), np.ones(4))
    process = fit_joint(frame, points, np.zeros(frame.shape), even_surfaces(frame), levels)

    early = is_early[:20]
    error = 0.01 * np.eye(20) + 0.05**2 * (early[:, None] == early)
    error += process.sds[-3] ** 2 * np.tile(np.eye(4), (5, 5)) * (early[:, None] == early)
    error += process.sds[-2] ** 2 * np.kron(np.eye(5), np.ones((4, 4)))
    prior = joint_covariance(frame, process.sds[:-3], levels.sd[0, 0])
    mean, covariance = conditioned(prior, np.arange(20), error, value[:20])
    np.testing.assert_allclose(process.mean[0].ravel(), mean, atol=5e-4)
    np.testing.assert_allclose(process.variance[0].ravel(), np.diag(covariance), rtol=0.005)
    draws = process.sampler(slice(None), 40_000, STREAMS)(0).reshape(32, -1)
    np.testing.assert_allclose(np.cov(draws), covariance, atol=0.03 * covariance.max())


def test_joint_process_finds_the_variances_that_made_the_data():
    frame = small_frame(places(120), years=20, sexes=("male",), ages=tuple(range(30, 90, 10)))
    sds = [0.4, 0.2, 0.15, 0.08, 0.1, 0.05]
    cells, value = drawn_from_the_model(frame, sds, noise_sd=0.05)
    # Most of the noise is left unstated, for the non-sampling variance to find.
    points = observed(cells, value, 0.01**2)
    alone = level_errors(frame, points, np.zeros((120, 120)), np.array([0, 0, 1.0, 0]))
    process = fit_joint(frame, points, np.zeros(frame.shape), even_surfaces(frame), alone)
    np.testing.assert_allclose(process.sds[:-3], sds, rtol=0.2)


def test_places_that_borrow_from_one_country_are_wrong_together():
    frame = small_frame(places(8, per_region=4), sexes=("male",))
    points = observed([np.array([0])] * 4, np.zeros(1), 1.0)
    levels = level_errors(frame, points, others(frame), np.array([0.5, 0.25, 1, 0]))
    # C1 errs by c1 − c0, and C4, of another region, by c4 + r1 − c0 − r0.
    np.testing.assert_allclose(levels.sd[0, [1, 4]] ** 2, [2, 2.5])
    found = np.corrcoef(levels.standard_draws(40_000, STREAMS)[0])
    np.testing.assert_allclose([found[1, 2], found[4, 5]], [1 / 2, 1.5 / 2.5], atol=0.02)
