import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ensemble.toy import NOISE, toy
from oncoburden._mortality.codem.domain import Cells
from oncoburden._mortality.codem.holdout import hold_out
from oncoburden._mortality.codem.knockouts import (
    SET_ASIDE,
    TEST_1,
    TEST_2,
    TRAINING,
    knock_out,
    without_overlap,
)
from oncoburden._mortality.codem.linear import Pool, fit_pool, mixed_models, row_weights
from oncoburden._settings.codem import CodemSettings

POOL = Pool(np.array([[1, 0, 0], [1, 1, 0]] * 2, dtype=bool), np.repeat([0, 1], 2))


@given(st.integers(0, 999), st.integers(1, 40))
def test_each_test_has_its_share_however_few_the_locations(seed, locations):
    rng = np.random.default_rng(seed)
    present = rng.random((locations + 5, 4, 20)) < rng.uniform(0.3, 1, (locations + 5, 1, 1))
    present[locations:] = False
    part = knock_out(Cells(*np.nonzero(present)), present.shape, rng)
    for test in (TEST_1, TEST_2):
        assert int(0.15 * len(part)) <= (part == test).sum() <= 0.25 * len(part)


def test_what_a_location_loses_is_what_another_lacks():
    present = np.ones((200, 3, 10), dtype=bool)
    present[:60], present[60:120, :, :4], present[120:160, 2] = False, False, False
    rows = Cells(*np.nonzero(present))
    part = knock_out(rows, present.shape, np.random.default_rng(0))
    hidden = np.zeros_like(present)
    hidden[rows.index] = part != TRAINING
    patterns = set()
    for location in np.flatnonzero(hidden.any(axis=(1, 2))):
        copies = [
            np.array_equal(hidden[location], present[location] & ~present[donor])
            for donor in (0, 60, 120)
        ]
        patterns.add(copies.index(True))
    assert patterns == {0, 1, 2}
    assert np.mean(part == TRAINING) == pytest.approx(0.7, abs=0.02)


@pytest.mark.parametrize("uncertainty", ["joint", "published"])
def test_nothing_of_a_test_reaches_its_fit(uncertainty):
    world, settings = toy(units=2, people=3e3), CodemSettings(uncertainty=uncertainty)
    domain, rows = world.domain, world.rows
    part = knock_out(domain.cells_of(rows), domain.shape, np.random.default_rng(0))

    def tampered(where):
        changed = rows.copy()
        changed.loc[where, ["deaths", "garbage"]] = 3 * rows.loc[where, ["deaths", "garbage"]] + 1
        changed.loc[where, ["sample_size", "redistribution_sd"]] *= 2
        return hold_out(domain, POOL, changed, part, settings, NOISE)

    def predictions(trial):
        spread = trial.spread.about(trial.mean) if uncertainty == "joint" else trial.spread
        return np.stack([trial.mean, spread])

    honest = hold_out(domain, POOL, rows, part, settings, NOISE)
    for before, after in zip(honest, tampered(part != TRAINING), strict=True):
        np.testing.assert_array_equal(predictions(before), predictions(after))
        assert (before.component_scores()[0] != after.component_scores()[0]).all()
    assert not np.allclose(honest[0].mean, tampered(part == TRAINING)[0].mean)


@pytest.mark.parametrize(
    ("tested", "set_aside"), [("C00", {"U0", "U1"}), ("U1", {"C00"}), ("C01", set())]
)
def test_a_country_and_its_units_do_not_tell_on_each_other(tested, set_aside):
    world = toy(units=2)
    in_cell = (world.rows["year"] == world.rows["year"].max()) & (world.rows["age"] == 80)
    part = np.where(in_cell & (world.rows["location"] == tested), TEST_1, TRAINING)
    after = without_overlap(part, world.domain.cells_of(world.rows), world.domain)
    expected = in_cell & world.rows["location"].isin(set_aside)
    assert expected.sum() == len(set_aside)
    np.testing.assert_array_equal(after, np.where(expected, SET_ASIDE, part))


def test_the_countries_fit_is_the_prior_and_units_weigh_by_population():
    world, settings = toy(units=4), CodemSettings(row_weights="published")
    domain = world.domain
    points = domain.points(domain.reduced(world.rows, NOISE))
    is_unit = ~domain.is_country[points.location]
    np.testing.assert_allclose(row_weights(domain, points, settings), np.where(is_unit, 0.25, 1))
    points.response[is_unit] += (points.year[is_unit, None] - 6) * 0.5
    standard = fit_pool(domain, points.take(~is_unit), POOL, settings).coefficients[:, 0]
    free = mixed_models(domain, points, settings).fit(POOL.sets, POOL.response).coefficients[:, 0]
    held = fit_pool(domain, points, POOL, settings).coefficients[:, 0]
    assert (abs(held - standard) < 0.7 * abs(free - standard)).all()


def test_noise_reduction_leaves_large_counts_their_variance_and_takes_it_from_small_ones():
    for people, least, most in ((1e6, 0.98, 1.02), (300, 0, 0.3)):
        world = toy(people=people)
        rows = world.domain.reduced_for_scoring(world.rows, NOISE)
        binomial = (1 - rows["fraction"]) / (rows["fraction"] * rows["sample_size"])
        assert least < (rows["reduced_variance"] / binomial).median() < most
