"""Whole runs in a world whose truth is known."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from ensemble.toy import CAUSE, NAMES, NOISE, toy
from oncoburden._core.errors import InputError
from oncoburden._core.seeds import generator
from oncoburden._mortality.codem.draws import ensemble_draws
from oncoburden._mortality.codem.model import fit_model
from oncoburden._settings.codem import CodemSettings

WORLD = toy()
RICH = ["C00", "C01", "C02", "C04", "C05", "C06", "C09", "C12"]


@pytest.fixture(scope="module")
def hybrid():
    return WORLD.run(rich=RICH, draws=200, holdouts=4)


def ratio_to_truth(world, deaths):
    return deaths.mean("draw").sum(["year", "age"]) / world.truth(deaths).sum(["year", "age"])


def coverage(world, deaths):
    lower, upper = deaths.sum("age").quantile([0.025, 0.975], "draw")
    truth = world.truth(deaths).sum("age")
    return (lower <= truth) & (truth <= upper)


def test_recovers_the_truth(hybrid):
    deaths, diagnostics, _ = hybrid
    ratio = ratio_to_truth(WORLD, deaths)
    np.testing.assert_allclose(ratio.sel(location=WORLD.rows["location"].unique()), 1, atol=0.05)
    assert coverage(WORLD, deaths).mean() > 0.9
    assert not deaths.sel(age=slice(None, CAUSE.first_age - 1)).any()
    slopes = diagnostics["covariates"].query("covariate == 'cigarettes'")["coefficient"]
    np.testing.assert_allclose(slopes, 0.4, atol=0.03)


def test_the_papers_draws_are_too_narrow_without_data(hybrid):
    published = WORLD.run(uncertainty="published")[0]
    bare = ~published["location"].isin(WORLD.rows["location"].unique().tolist())
    assert coverage(WORLD, published)[bare].mean() < 0.5 < coverage(WORLD, hybrid[0])[bare].mean()
    np.testing.assert_allclose(ratio_to_truth(WORLD, published)[~bare], 1, atol=0.05)


def test_doubt_about_a_local_source_widens_the_draws_and_leaves_their_mean():
    is_local = WORLD.rows["location"] == "C00"
    rows = WORLD.rows.assign(
        representative=~is_local, deaths=WORLD.rows["deaths"] * np.where(is_local, 3, 1)
    )
    offer = pd.DataFrame({"covariate": NAMES, "level": 1, "direction": [1, 0, 0]})
    streams = partial(generator, 0)
    model = fit_model(WORLD.domain, rows, offer, CodemSettings(holdouts=2), NOISE, streams)
    draws = ensemble_draws(model, slice(None), 4000, streams)(0)
    components = model.trained.components.predict(WORLD.domain.all_cells()).mean
    ensemble = (components @ model.weights).reshape(WORLD.domain.shape)[0]
    variance = model.trained.errors.variance[0]
    assert draws.var(axis=-1).mean() > variance.mean() + 0.3
    np.testing.assert_allclose(np.exp(draws).mean(-1), np.exp(ensemble + variance / 2), rtol=0.08)


def test_only_data_rich_countries_take_the_second_model(hybrid):
    alone = WORLD.run(draws=200, holdouts=4)[0]
    differs = (alone != hybrid[0]).any(["year", "age", "draw"])
    assert differs["location"][differs].values.tolist() == RICH


@pytest.mark.parametrize(
    ("rich", "lacking", "reason"),
    [
        (RICH[:4], "age < 0", "fewer than 5"),
        (RICH, "age == 70", "lack ages"),
        (RICH, "year < 2010", "under half of the years"),
    ],
)
def test_thin_data_rich_countries_keep_the_global_model(rich, lacking, reason):
    rows = WORLD.rows[~(WORLD.rows["location"].isin(rich) & WORLD.rows.eval(lacking))]
    _, diagnostics, notices = WORLD.run(rows, rich=rich, uncertainty="published")
    assert set(diagnostics["ensembles"]["model"]) == {"global"}
    assert reason in notices


def test_diagnostics_tell_how_the_ensemble_was_made(hybrid):
    _, diagnostics, notices = hybrid
    for model in ("global", "data_rich"):
        components, ensembles = (
            diagnostics[name][diagnostics[name]["model"] == model]
            for name in ("components", "ensembles")
        )
        assert len(components.groupby(["family", "response"])) == 4
        assert (
            components["rmse_test_1"] + components["trend_error_test_1"]
        ).is_monotonic_increasing
        best = (ensembles["rmse_test_2"] + ensembles["trend_error_test_2"]).idxmin()
        assert ensembles.index[ensembles["chosen"]].tolist() == [best]
        weights = components["weight"].to_numpy()
        np.testing.assert_allclose(weights[:-1] / weights[1:], ensembles.loc[best, "psi"])
        assert components["draws"].sum() == 200
    assert "smoking_prevalence" in notices.split("inputs lack")[1].split(".")[0]
    assert not diagnostics["covariates"].query("covariate == 'pm25'")["available"].any()


def test_ranges_of_ages_are_modelled_apart():
    rows, settings = WORLD.rows, {"age_breaks": {"lung": [85]}, "uncertainty": "published"}
    before, diagnostics, _ = WORLD.run(**settings)
    after = WORLD.run(rows.assign(deaths=rows["deaths"] * (1 + (rows["age"] >= 85))), **settings)[0]
    assert diagnostics["ensembles"]["ages"].unique().tolist() == ["70-84", "85+"]
    assert after.sel(age=slice(0, 80)).equals(before.sel(age=slice(0, 80)))
    assert after.sel(age=90).sum() / before.sel(age=90).sum() == pytest.approx(2, rel=0.05)


def test_units_are_estimated_with_or_without_data():
    world = toy(units=4)
    deaths = world.run(rich=["C00", "C01"])[0]
    assert "C00" not in deaths["location"]
    units = ratio_to_truth(world, deaths).sel(location=["U0", "U1", "U2", "U3"])
    np.testing.assert_allclose(units, 1, atol=0.1)


@pytest.mark.parametrize("uncertainty", ["joint", "published"])
def test_no_covariate_passes(uncertainty):
    wrong_sign = {"lung": {"cigarettes": {"level": 1, "direction": -1}}}
    deaths, diagnostics, notices = WORLD.run(covariates=wrong_sign, uncertainty=uncertainty)
    assert diagnostics["components"]["covariates"].tolist() == [""] * 4
    assert "No covariate passes" in notices
    assert ratio_to_truth(WORLD, deaths).sel(location="C00") == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("uncertainty", ["joint", "published"])
def test_a_single_country_and_no_covariate(uncertainty):
    world = toy(countries=1)
    deaths = world.run(rich=["C00"], covariates={"lung": {}}, uncertainty=uncertainty)[0]
    np.testing.assert_allclose(ratio_to_truth(world, deaths), 1, atol=0.05)


def test_one_country_with_data_among_many_says_so():
    deaths, _, notices = WORLD.run(WORLD.rows.query("location == 'C00'"))
    assert "Only C00 has data" in notices and "covariates alone: S1; S2" in notices
    assert coverage(WORLD, deaths).mean() > 0.8


def test_mostly_zero_counts():
    world = toy(people=150)
    assert (world.rows["deaths"] == 0).mean() > 0.75
    deaths = world.run()[0]
    assert deaths.mean("draw").sum() / world.truth(deaths).sum() == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("count", [1, 6, 14])
def test_a_handful_of_points(count):
    deaths, _, notices = WORLD.run(WORLD.rows[:count])
    first = deaths.sel(location="C00", age=70, year=2002).median()
    assert first == pytest.approx(WORLD.rows["deaths"][0], rel=0.3)
    assert ("untested" in notices) == (count < 7)


def test_the_same_seed_gives_the_same_draws():
    first, second = (WORLD.run(uncertainty="published") for _ in range(2))
    assert first[0].equals(second[0])
    pd.testing.assert_frame_equal(first[1]["components"], second[1]["components"])


def test_no_deaths_and_unknown_covariates_are_refused():
    with pytest.raises(InputError, match="no source has any male deaths"):
        WORLD.run(WORLD.rows.assign(deaths=0.0))
    with pytest.raises(InputError, match="no source supplies radon"):
        WORLD.run(covariates={"lung": {"radon": {"level": 1, "direction": 1}}})
