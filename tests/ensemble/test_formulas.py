"""Each batched calculation against its formula, worked one cell at a time."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ensemble.toy import places
from oncoburden._mortality.codem.domain import Cells, Points, sampling_variance
from oncoburden._mortality.codem.ensemble import rank_weights, ranks, share_draws
from oncoburden._mortality.codem.process import PoolProcess, PosteriorPaths
from oncoburden._mortality.codem.scores import Scorer
from oncoburden._mortality.codem.smoother import Smoother, tier_shares
from oncoburden._mortality.codem.variance import DataVariance
from oncoburden._settings.codem import CodemSettings
from oncoburden._stats.kernels import distances, matern
from oncoburden._stats.robust import madn

ANCESTRY = places(20, units=3).ancestry()
SHAPE = (23, 4, 14)
GRID = Cells(*np.indices(SHAPE).reshape(3, -1))
SETTINGS = CodemSettings(space_zeta=(0.9, 0.7))


def scattered(seed, locations=(0, 1, 5, 8, 9, 20, 21), count=500):
    rng = np.random.default_rng(seed)
    location = rng.choice(locations, count)
    return Points(
        location,
        rng.integers(4, size=count),
        rng.integers(14, size=count),
        response=rng.normal(size=(count, 2)),
        sampling_variance=rng.uniform(0.01, 1, (count, 2)),
        redistribution_variance=rng.uniform(0, 0.1, (count, 2)),
        representative=(location != 1) | (rng.random(count) < 0.5),
        is_vital_registration=location != 5,
    )


def smoothed_directly(points, values, location, age, year):
    steps = (ANCESTRY[points.location] != ANCESTRY[location]).sum(axis=1)
    exponent, zeta = (0.5, 0.9) if steps.min() <= 1 else (2, 0.7)
    reach = max(year, SHAPE[2] - 1 - year) + 1
    w = np.exp(-abs(points.age - age)) * (1 - (abs(points.year - year) / reach) ** exponent) ** 3
    tiers = [tier for tier in range(steps.min(), 4) if tier != 1 or (steps == 1).any()]
    means, shares = [], []
    for n, tier in enumerate(tiers):
        share = (1 - zeta) ** n * (zeta if tier < 3 else 1)
        parts = [(steps == tier, 1)]
        if tier == 0 and len(set(points.representative[steps == 0])) == 2:
            own = steps == 0
            parts = [(own & points.representative, zeta), (own & ~points.representative, 1 - zeta)]
        for inside, part in parts:
            if inside.any():
                means.append(np.average(values[inside], weights=w[inside]))
                shares.append(share * part)
    return np.average(means, weights=shares) if means else 0


def smoother_of(points):
    return Smoother(SHAPE, ANCESTRY, points, points.representative, SETTINGS)


def test_tier_shares_are_the_published_table():
    has_data = np.array([[1, 0, 0, 1, 1], [0, 0, 0, 1, 1], [0, 0, 0, 0, 1], [1, 1, 1, 1, 1]], bool)
    expected = [
        [0.9, 0, 0, 0.09, 0.01],
        [0, 0, 0, 0.9, 0.1],
        [0, 0, 0, 0, 1],
        [0.81, 0.09, 0.09, 0.009, 0.001],
    ]
    np.testing.assert_allclose(tier_shares(has_data, 0.9), expected)


def test_smoother_is_the_weighted_mean_in_every_kind_of_location():
    points = scattered(0)
    smoother = smoother_of(points)
    ours = smoother.at(smoother.smooth(points.response.astype("f4")), GRID)[:, 1]
    cells = zip(*GRID.index, strict=True)
    direct = [smoothed_directly(points, points.response[:, 1], *cell) for cell in cells]
    np.testing.assert_allclose(ours, direct, atol=1e-5)


@given(st.sets(st.integers(0, 22), min_size=1), st.integers(1, 60))
def test_smoother_keeps_a_constant_within_super_regions_that_have_data(locations, count):
    points = scattered(count, sorted(locations), count)
    smoother = smoother_of(points)
    ours = smoother.at(smoother.smooth(np.ones((count, 1), "f4")), GRID)[:, 0]
    reached = np.isin(ANCESTRY[GRID.location, 0], ANCESTRY[points.location, 0])
    np.testing.assert_allclose(ours, reached, atol=1e-5)


def test_data_variance_and_amplitude_are_by_age_and_class():
    points = scattered(1)
    variance = DataVariance(SHAPE, points, smoother_of(points))
    cells = zip(*points.index, strict=True)
    left = [smoothed_directly(points, points.log_rate, *cell) for cell in cells] - points.log_rate
    series = points.location * 4 + points.age
    long = (np.bincount(series)[series] >= 10) & ~np.isin(points.location, [1, 5])
    amplitude = variance.amplitude(points.response.astype("f4"))[points.location, points.age]
    non_sampling = variance.of(points) - points.sampling_variance - points.redistribution_variance
    for age in range(4):
        for kind in (long, ~long & points.representative, ~points.representative):
            own = kind & (points.age == age)
            np.testing.assert_allclose(non_sampling[own], madn(left[own]) ** 2, rtol=1e-4)
        for own in (long & (points.age == age), ~long & (points.age == age)):
            assert np.allclose(amplitude[own], madn(points.response[own], axis=0), rtol=1e-4)


@pytest.mark.parametrize("deaths", [0.01, 1, 9, 10_000])
def test_sampling_variance_is_that_of_the_positive_normal_draws(deaths):
    f, n = deaths / 1e6, 1e6
    draws = np.random.default_rng(0).normal(f, np.sqrt(f * (1 - f) / n), 400_000)
    ours = sampling_variance(np.array([f]), np.array([n]))
    assert ours == pytest.approx(np.log(draws[draws > 0]).var(), rel=0.06)


def test_process_is_the_textbook_posterior_for_each_amplitude():
    points, rng = scattered(2, count=150), np.random.default_rng(0)
    noise, residuals = points.sampling_variance[:, 0], points.response.astype("f4")
    amplitude = rng.uniform(0.1, 1, (*SHAPE[:2], 2)).astype("f4")
    process = PoolProcess(SHAPE, points, noise, GRID, 10)
    mean = np.zeros((len(GRID), 2), "f4")
    process.add_mean(mean, residuals, amplitude)
    mean, variance = mean.reshape(*SHAPE, 2), process.variance(amplitude).reshape(*SHAPE, 2)
    errors = PosteriorPaths(process.path_arrays())
    for location, age, model in [(0, 0, 0), (1, 3, 1), (21, 2, 1), (3, 1, 0)]:
        own = (points.location == location) & (points.age == age)
        k = amplitude[location, age, model] ** 2 * matern(distances(range(14)), 10)
        across = k[:, points.year[own]]
        gain = across @ np.linalg.inv(across[points.year[own]] + np.diag(noise[own]))
        posterior = k - gain @ across.T
        assert np.allclose(mean[location, age, :, model], gain @ residuals[own, model], atol=1e-5)
        assert np.allclose(variance[location, age, :, model], np.diag(posterior), atol=1e-5)
        paths = errors.draw(location, amplitude[location][:, [model] * 20_000], rng)[age]
        assert np.allclose(np.cov(paths), posterior, atol=0.04 * posterior.max())


def test_scores_are_their_definitions():
    points = scattered(3, count=300)
    mean = (points.log_rate + np.random.default_rng(0).normal(size=300)).astype("f4")
    scores = Scorer(points, np.full(300, 0.2))(mean[:, None], np.full((300, 1), 0.3, "f4"))
    same = (points.location[:, None] == points.location) & (points.age[:, None] == points.age)
    apart = points.year[:, None] - points.year
    i, j = np.nonzero(same & (apart >= 1) & (apart <= 5))
    predicted, observed = ((v[i] - v[j]) / apart[i, j] for v in (mean, points.log_rate))
    expected = [
        np.sqrt(np.mean((mean - points.log_rate) ** 2)),
        np.sqrt(np.mean((predicted - observed) ** 2)),
        np.mean(np.sign(predicted) == np.sign(observed)),
        np.mean(abs(mean - points.log_rate) <= 1.96 * np.sqrt(0.5)),
    ]
    np.testing.assert_allclose(scores[:, 0], expected, rtol=1e-5)


def test_weights_fall_by_psi_with_rank():
    weights = rank_weights(ranks(np.array([0.5, 0.3, 0.4])), 2)
    np.testing.assert_allclose(weights, np.array([1, 4, 2]) / 7)
    assert np.count_nonzero(rank_weights(np.arange(300), 1)) == 101


@given(st.integers(1, 300), st.floats(1, 5), st.integers(2, 1000))
def test_draws_are_all_shared_and_within_one_of_their_weight(components, psi, draws):
    weights = rank_weights(np.arange(components), psi)
    counts = share_draws(weights, draws)
    assert counts.sum() == draws and (abs(counts - draws * weights) < 1 + 1e-9).all()
