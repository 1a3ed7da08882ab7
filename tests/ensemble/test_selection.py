import numpy as np
import pandas as pd
import pytest
import xarray as xr

from ensemble.toy import NOISE, toy
from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._mortality.codem.selection import select_pool, select_sets
from oncoburden._mortality.derived_covariates import model_covariates
from oncoburden._reference.covariates import candidates
from oncoburden._settings.codem import CodemSettings


def selected(levels, allowed):
    def passes(sets):
        return [allowed("".join("abcdef"[k] for k in sorted(one))) for one in sets]

    return sorted("".join("abcdef"[k] for k in sorted(s)) for s in select_sets(levels, passes))


def test_all_of_level_1_is_tried_and_later_levels_add_their_largest_combination():
    assert selected([1, 1, 2, 2], lambda s: "ab" not in s) == ["a", "acd", "b", "bcd"]


def test_additions_that_no_combination_covers_stay_single():
    allowed = {"a", "ab", "ac", "ad", "abc", "abce"}
    assert selected([1, 2, 2, 2, 3], allowed.__contains__) == ["a", "abc", "abce", "ad"]


def test_combinations_stop_once_all_are_covered():
    assert selected([1, 2, 2, 2], lambda s: s != "abcd") == ["a", "abc", "abd"]


def test_later_levels_build_on_nothing_if_level_1_fails():
    assert selected([1, 2, 3], lambda s: "a" not in s) == ["b", "bc", "c"]
    assert selected([1, 2, 3], lambda s: False) == []


@pytest.mark.parametrize(("direction", "is_kept"), [(1, True), (0, True), (-1, False)])
def test_a_true_covariate_is_kept_only_with_its_sign(direction, is_kept):
    world = toy()
    domain = world.domain
    offer = pd.DataFrame({"level": [1, 2, 3], "direction": [direction, -1, 0]})
    points = domain.points(domain.reduced(world.rows, NOISE))
    pool = select_pool(domain, points, offer, CodemSettings(), np.random.default_rng(0))
    assert set(pool.response) == {0, 1}
    assert (pool.sets[:, 0] == is_kept).all()


def test_the_published_directions_are_kept_or_marked_as_turned(real_data):
    published = pd.read_csv(real_data / "reference" / "covariate_directions.csv")
    for cause, name in [("lip_oral", "Lip and"), ("other_pharynx", "Other pharynx")]:
        theirs, ours = published[published["cause"].str.startswith(name)], candidates(cause)
        turned = np.where(ours["status"].str.contains("sign turned"), -1, 1)
        assert ours["level"].tolist() == theirs["level"].tolist()
        assert (ours["direction"] * turned).tolist() == theirs["direction"].tolist()


def yearly(**series):
    variables = {name: (("location", "year"), [values]) for name, values in series.items()}
    return xr.Dataset(variables, {"location": ["A"], "year": range(2000, 2012)})


def test_derived_covariates_hold_the_first_year_before_it():
    rising = np.arange(1.0, 13)
    derived = model_covariates(yearly(cigarettes=rising, income=rising), Account(""))
    five = derived["cumulative_cigarettes_5"][0]
    np.testing.assert_allclose(five[[0, 2, 11]], [1, (3 + 2 + 1 + 1 + 1) / 5, 10])
    assert derived["cumulative_cigarettes_20"][0, 11] == pytest.approx((78 + 8) / 20)
    lagged = sum((10 - k) * (12 - k) for k in range(10)) / 55
    assert derived["lag_distributed_income"][0, 11] == pytest.approx(np.log(lagged))


def test_a_supplied_covariate_is_not_derived():
    given = yearly(cigarettes=np.ones(12), cumulative_cigarettes_5=np.full(12, 7.0))
    assert (model_covariates(given, Account(""))["cumulative_cigarettes_5"] == 7).all()


def test_an_income_of_zero_is_refused():
    with pytest.raises(InputError, match="income is 0 for A in 2000"):
        model_covariates(yearly(income=np.arange(12.0)), Account(""))
