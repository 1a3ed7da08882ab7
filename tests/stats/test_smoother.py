import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import median_abs_deviation

from oncoburden._settings.stgpr import StgprSettings
from oncoburden._stats.robust import madn
from oncoburden._stats.smoother import smooth, space_weights
from stats.small_world import observed, places, random_points, small_frame

SETTINGS = StgprSettings(time_decay=0.3, age_decay=0.7, space_weight=0.2)


def steps_up(table, target, point):
    here, there = table.iloc[target], table.iloc[point]
    levels = ["country", "region", "super_region"]
    if here["location"] != here["country"]:
        levels.insert(0, "location")
    return next((k for k, level in enumerate(levels) if here[level] == there[level]), len(levels))


def test_smoother_equals_the_weighted_mean_of_force_2019():
    frame = small_frame(places(6, units=2), years=4, ages=(50, 55, 60))
    points = random_points(frame, 40)
    found = smooth(frame, points, points.value, space_weights(frame.locations, 0.2), SETTINGS)
    count = frame.shape[0]
    steps = [[steps_up(frame.locations.table, i, j) for j in range(count)] for i in range(count)]
    for place, year, sex, age in np.ndindex(frame.shape):
        weights = [
            0.2 ** steps[place][p]
            * math.exp(-0.3 * abs(year - t) - 0.7 * abs(age - a))
            * (1 if representative else 0.1)
            * (s == sex)
            for p, t, s, a, representative in zip(*points.cells, points.representative, strict=True)
        ]
        expected = np.average(points.value, weights=weights)
        assert found[place, year, sex, age] == pytest.approx(expected)


@given(st.integers(0, 1000), st.floats(-5, 5))
def test_equal_residuals_are_left_as_they_are(seed, residual):
    frame = small_frame(sexes=("male",))
    points = random_points(frame, 5, seed)
    space = space_weights(frame.locations, 0.01)
    found = smooth(frame, points, np.full(5, residual), space, SETTINGS)
    np.testing.assert_allclose(found, residual, atol=1e-12)


def test_a_sex_without_points_is_not_adjusted():
    frame = small_frame()
    points = observed([np.array([0])] * 4, np.array([2.0]), 1.0)
    found = smooth(frame, points, points.value, space_weights(frame.locations, 0.01), SETTINGS)
    assert (found[:, :, 1] == 0).all()


def test_madn_agrees_with_scipy():
    values = np.random.default_rng(0).normal(size=(3, 50))
    values[0, 0] = np.nan
    expected = median_abs_deviation(values, axis=1, scale="normal", nan_policy="omit")
    np.testing.assert_allclose(madn(values, axis=1), expected, rtol=1e-5)


def test_ages_that_the_frame_skips_still_count_as_distance():
    frame = small_frame(sexes=("male",), ages=(40, 60, 65))
    same = np.zeros(2, dtype=int)
    points = observed([same, same, same, np.array([0, 2])], np.array([1.0, 0.0]), 1.0)
    found = smooth(frame, points, points.value, space_weights(frame.locations, 0.2), SETTINGS)
    far, near = math.exp(-0.7 * 4), math.exp(-0.7 * 1)
    assert found[0, 0, 0, 1] == pytest.approx(far / (far + near))


@pytest.mark.parametrize("own_points", [4, 5])
def test_tiers_share_the_weight_whatever_their_number_of_points(own_points):
    """C0 has its own points. C1 is in its region, C2 in its super-region, and C4 beyond."""
    frame = small_frame(places(6), years=5, sexes=("male",), ages=(50,))
    place, year = [*[0] * own_points, 1, 1, 2, 4], [*range(own_points), 0, 4, 0, 0]
    residual = np.array([*[1.0] * own_points, 10, 20, 100, 1000])
    points = observed(np.array([place, year, [0] * len(year), [0] * len(year)]), residual, 1.0)
    settings = StgprSettings(tiered={})
    found = smooth(frame, points, residual, space_weights(frame.locations, 0.01), settings)
    region = np.average([10, 20], weights=[1, (1 - (4 / 5) ** 2) ** 3])
    xi = 0.95 if own_points == 5 else 0.5
    shares = [xi, xi * (1 - xi), xi * (1 - xi) ** 2, (1 - xi) ** 3]
    assert found[0, 0, 0, 0] == pytest.approx(np.dot(shares, [1, region, 100, 1000]))
