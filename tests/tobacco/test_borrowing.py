"""Estimates without surveys err together as the surveyed ones depart together."""

import numpy as np
import pytest

from oncoburden._risk.surveys.borrowing import correlation, following, standard_scores


def test_the_correlation_is_that_of_the_locations_that_have_both():
    pair = np.random.default_rng(0).multivariate_normal([3, -1], [[1, 1.2], [1.2, 4]], 50).T
    expected = np.corrcoef(pair[:, 10:])[0, 1]
    pair[0, :5] = pair[1, 5:10] = np.nan
    assert correlation(*pair) == pytest.approx(expected)
    assert correlation(*pair[:, :14]) is None


@pytest.mark.parametrize("tie", [-0.5, 0.8])
def test_following_keeps_the_mean_and_spread(tie):
    rng, centre, sd = np.random.default_rng(0), np.array([2.0]), np.array([0.5])
    leader, own = rng.normal(7, 3, (1, 50_000)), rng.normal(2, 0.5, (1, 50_000))
    led = following(own, centre, sd, standard_scores(leader, np.array([7]), np.array([3])), tie)
    found = led.mean(), led.std(), np.corrcoef(led, leader)[0, 1]
    assert found == pytest.approx((2, 0.5, tie), abs=0.01)
