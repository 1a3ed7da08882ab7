from dataclasses import replace

import numpy as np
import pytest

from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.linear_stage import Covariate, fit_linear
from oncoburden._stats.stgpr import fit_stgpr
from stats.small_world import STREAMS, observed, places, random_points, small_frame


@pytest.fixture(scope="module")
def world():
    """Countries differ in level, trend and age pattern. A third have no data, a third 3 years."""
    rng = np.random.default_rng(0)
    frame = small_frame(places(240, 6), 12, ("male",), tuple(range(40, 80, 5)))
    place, year, _, age = cells = np.indices(frame.shape)
    exposure = rng.normal(size=240)[place] + rng.normal(0, 0.1, 240)[place] * year
    truth = 0.3 * age + 0.5 * exposure + rng.normal(0, 0.2, 40)[place // 6]
    for sd, shape in ((0.25, 1), (0.01, year - 6), (0.02, age - 4)):
        truth += rng.normal(0, sd, 240)[place] * shape
    seen = (place % 3 == 0) | ((place % 3 == 1) & (year < 3))
    points = observed(cells[:, seen], rng.normal(truth[seen], 0.1), 0.01)
    return frame, points, exposure[..., 0], truth


def coverage_of_totals(world, settings):
    frame, points, exposure, truth = world
    model = fit_stgpr(frame, points, {"exposure": Covariate(exposure, 1)}, settings)
    sample = model.posterior.sampler(slice(None), 400, STREAMS)
    totals = np.array([np.exp(sample(place)).sum(axis=2) for place in range(frame.shape[0])])
    lower, upper = np.percentile(totals, [2.5, 97.5], axis=-1)
    total = np.exp(truth).sum(axis=-1)
    return ((lower <= total) & (total <= upper)).reshape(-1, 3, 12).mean(axis=(0, 2))


def test_joint_intervals_of_totals_hold_with_full_some_and_no_data(world):
    coverage = coverage_of_totals(world, StgprSettings())
    assert ((coverage > 0.89) & (coverage <= 0.99)).all()


def test_the_papers_intervals_of_totals_are_too_narrow_without_data(world):
    assert coverage_of_totals(world, StgprSettings(process="by_age"))[2] < 0.6


def test_a_local_source_beside_national_data_does_not_bend_the_trend(world):
    frame, points, exposure, truth = world
    is_local = (points.cells[0] % 30 == 0) & (points.cells[1] >= 8)
    biased = replace(
        points, value=points.value + 0.5 * is_local, source=1 * is_local, representative=~is_local
    )
    model = fit_stgpr(frame, biased, {"exposure": Covariate(exposure, 1)}, StgprSettings())
    assert abs((model.posterior.mean - truth)[::30, 8:].mean()) < 0.05


def test_an_error_common_to_a_source_is_found_where_it_overlaps_another(world):
    frame, points, exposure, truth = world
    is_short = (points.cells[0] % 2 == 0) | (points.cells[1] >= 6)
    short = replace(
        points, value=points.value - 0.2 * is_short, source=1 * is_short, shared_sd=0.1 * is_short
    )
    model = fit_stgpr(frame, short, {"exposure": Covariate(exposure, 1)}, StgprSettings())
    assert abs((model.posterior.mean - truth)[::6].mean()) < 0.05


def test_only_covariates_of_the_expected_sign_are_kept(world):
    frame, points, exposure, _ = world
    covariates = {
        "exposure": Covariate(exposure, 1),
        "constant": Covariate(np.ones_like(exposure), 1),
    }
    kept = fit_linear(frame, points, covariates).coefficients
    assert kept == {"exposure": pytest.approx(0.5, abs=0.03)}
    assert fit_linear(frame, points, {"exposure": Covariate(exposure, -1)}).coefficients == {}


@pytest.mark.parametrize("process", ["joint", "by_age"])
@pytest.mark.parametrize(("count", "years"), [(1, 1), (2, 6), (5, 6), (60, 1), (60, 6)])
def test_sparse_data_give_finite_draws_that_ignore_the_order_of_asking(process, count, years):
    frame = small_frame(places(4, units=2), years)
    settings = StgprSettings(process=process)
    posterior = fit_stgpr(frame, random_points(frame, count), {}, settings).posterior
    forwards, backwards = (posterior.sampler(slice(None), 5, STREAMS) for _ in range(2))
    draws = np.array([forwards(place) for place in range(6)])
    assert np.isfinite(draws).all()
    assert (draws.std(axis=-1) > 0).all()
    np.testing.assert_array_equal(draws[::-1], [backwards(place) for place in range(5, -1, -1)])


@pytest.mark.parametrize("process", ["joint", "by_age"])
def test_a_point_without_a_variance_takes_its_locations_95th_percentile(process):
    frame, settings = small_frame(), StgprSettings(process=process)
    points = random_points(frame, 200)
    missing, filled = points.variance.copy(), points.variance.copy()
    missing[0] = np.nan
    filled[0] = np.nanpercentile(missing[points.cells[0] == points.cells[0][0]], 95)
    found, expected = (
        fit_stgpr(frame, replace(points, variance=variance), {}, settings).posterior
        for variance in (missing, filled)
    )
    np.testing.assert_allclose(found.mean, expected.mean, atol=1e-9, equal_nan=False)
    with pytest.raises(ValueError, match="No point has a variance"):
        fit_stgpr(frame, replace(points, variance=np.nan * missing), {}, settings)
