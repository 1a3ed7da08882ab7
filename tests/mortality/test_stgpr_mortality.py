"""Registry points, the quick mortality model and the remainder."""

from functools import partial

import numpy as np
import pytest
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._mortality.noise import reduce_noise
from oncoburden._mortality.points import mortality_points
from oncoburden._mortality.remainder import fit_remainder, remainder_formula
from oncoburden._mortality.stgpr import fit_mortality, stgpr_formula
from oncoburden._mortality.stgpr_errors import persistent_errors
from oncoburden._reference.causes import causes
from oncoburden._settings.noise import NoiseSettings
from oncoburden._settings.stgpr import StgprSettings
from stats.small_world import STREAMS, death_points, demography, places, rows
from stored_formulas import sampled, stored_draws

YEARS = range(2000, 2006)
WORLD = demography(places(8, per_region=4, units=2), YEARS)
MIR = xr.Dataset(
    {"for_registries": 0 * WORLD["population"] + 0.5, "log_sd": 0 * WORLD["population"] + 0.1}
)
ENVELOPE = 10_000
COUNTRIES = [f"C{i}" for i in range(7)]
LEAVES = [*COUNTRIES[1:], "C7", "U0", "U1"]


def points_of(cause, fractions):
    """`fractions` gives each location with data its true share of all deaths."""
    ages = range(causes()[cause].first_age, 100, 5)
    table = rows(list(fractions), YEARS, ages=ages, sample_size=float(ENVELOPE))
    deaths = np.random.default_rng(0).binomial(ENVELOPE, table["location"].map(fractions))
    points = death_points(table.assign(deaths=deaths.astype(float)), cause=cause)
    return reduce_noise(points, WORLD, NoiseSettings())


def deaths_of(model):
    """Over leaf, year, age and draw."""
    found = model.sampler(model.frame.draw_grid((2002, 2005), 200), STREAMS)
    return {leaf: found(position)[:, 0] for position, leaf in enumerate(LEAVES)}


def lung_model(points, sex="male"):
    lung = causes()["lung"]
    return fit_mortality(lung, sex, points, WORLD, xr.Dataset(), StgprSettings(), Account("test"))


def test_cases_times_mir_join_the_deaths_unless_they_exceed_70_percent():
    deaths = death_points(rows(["C1"], [2000], ages=[60], deaths=7.0, sample_size=50.0))
    deaths = deaths.drop(columns="mir_log_sd").assign(representative=False)
    incidence = rows(["C1"], [2000], ages=[60, 65], cause="lung", source="registry")
    incidence = incidence.assign(cases=[138.0, 142.0], person_years=1e4, representative=False)
    account = Account("test")
    points = mortality_points("lung", deaths, incidence, MIR, WORLD, account)
    assert points[["kind", "age", "deaths", "sample_size", "mir_log_sd"]].values.tolist() == [
        ["registry", 60, 69, 100, 0.1],
        ["vital_registration", 60, 7, 50, 0],
    ]
    assert (account.entries[0].count_in, account.entries[0].count_out) == (280, 138)


def test_deaths_follow_the_data_and_units_add_up_to_their_country():
    fractions = dict(zip(COUNTRIES, [0.05, 0.1, 0.04, 0.07, 0.02, 0.03, 0.06], strict=True))
    points = points_of("lung", fractions)
    deaths = deaths_of(lung_model(points))
    for country in COUNTRIES[1:]:
        assert (deaths[country][:, :2] == 0).all()
        assert deaths[country][:, 2:].mean() == pytest.approx(ENVELOPE * fractions[country], 0.02)
    national = (deaths["U0"] + deaths["U1"])[:, 2:]
    assert national.mean() == pytest.approx(500, rel=0.02)
    assert national.std(axis=-1).max() < 0.2 * deaths["U0"][:, 2:].std(axis=-1).min()


def test_no_draw_exceeds_deaths_from_all_causes():
    deaths = deaths_of(lung_model(points_of("lung", {"C1": 0.9})))
    assert deaths["C7"].max() == pytest.approx(ENVELOPE)


def test_a_sex_without_data_is_explained():
    with pytest.raises(InputError, match="lung: no source has any female deaths"):
        lung_model(points_of("lung", {"C1": 0.1}), "female")


@pytest.mark.parametrize("with_larynx", [COUNTRIES[:5], ["C7"]])
def test_remainder_is_what_the_cancers_leave_even_where_one_is_not_observed(with_larynx):
    points = {
        "lung": points_of("lung", dict.fromkeys(COUNTRIES, 0.05) | {"C6": 0.2}),
        "larynx": points_of("larynx", dict.fromkeys(with_larynx, 0.01)),
    }
    if with_larynx == ["C7"]:
        points["lung"] = points["lung"].query("age >= 20")
    account = Account("test")
    model = fit_remainder("male", points, WORLD, xr.Dataset(), StgprSettings(), account)
    assert ("No source observes" in account.notices[0][1]) == (with_larynx == ["C7"])
    deaths = deaths_of(model)
    for country, lung in (("C1", 0.05), ("C6", 0.2)):
        expected = ENVELOPE * np.repeat([1, 1 - lung, 1 - lung - 0.01], [2, 2, 16])
        np.testing.assert_allclose(deaths[country].mean(axis=(0, 2)), expected, rtol=0.012)
    assert max(values.max() for values in deaths.values()) <= ENVELOPE


def test_persistent_errors_are_by_kind_and_by_whether_garbage_was_seen():
    table = rows(["C1"], range(2000, 2003), ages=[60, 65], deaths=100.0, sample_size=1000.0)
    points = death_points(
        table,
        kind=np.repeat(["vital_registration", "vital_registration", "registry"], 2),
        deaths_before=np.repeat([80.0, 100, 100], 2),
        garbage=np.repeat([50.0, 0, 0], 2),
        redistribution_sd=np.repeat([0.3, 0, 0], 2),
        mir_log_sd=[0, 0, 0, 0, 0.1, 0.2],
    )
    source, sd = persistent_errors(points)
    assert len(set(source)) == 3
    np.testing.assert_allclose(sd, np.repeat([0.3 * 0.2, 0.2, 0.15], 2))


@pytest.mark.parametrize("only", ["registry", "vital_registration"])
def test_one_kind_of_data_is_enough(only):
    cells = rows(["C1"], YEARS, ages=range(10, 100, 5), cause="lung", source="only")
    deaths = death_points(cells.assign(deaths=500.0, sample_size=1e4)).drop(columns="mir_log_sd")
    incidence = cells.assign(cases=1000.0, person_years=1e6, representative=True)
    tables = (deaths[:0], incidence) if only == "registry" else (deaths, incidence[:0])
    points = mortality_points("lung", *tables, MIR, WORLD, Account("test"))
    model = lung_model(reduce_noise(points, WORLD, NoiseSettings()))
    assert deaths_of(model)["C1"][:, 2:].mean() == pytest.approx(500, rel=0.03)


@pytest.mark.parametrize("countries", [1, 5])
def test_covariates_need_five_locations_lest_a_chance_slope_is_extrapolated(countries):
    """Deaths rise by 2% a year, and smoking by a trace, after it was far higher without data."""
    table = rows(COUNTRIES[1:][:countries], YEARS[2:], ages=range(10, 100, 5), sample_size=1e4)
    table["deaths"] = 500 * 1.02 ** (table["year"] - 2002)
    points = reduce_noise(death_points(table), WORLD, NoiseSettings())
    smoking = xr.DataArray([0.3, 0.3, 0.2, 0.201, 0.202, 0.203], {"year": list(YEARS)})
    covariates = xr.Dataset({"smoking_prevalence": 0 * WORLD["population"][..., 0] + smoking})
    account, inputs = Account("test"), (WORLD, covariates, StgprSettings())
    model = fit_mortality(causes()["lung"], "male", points, *inputs, account)
    assert ("Covariates: smoking" in account.notices[0][1]) == (countries == 5)
    if countries == 1:
        assert "no covariate is used" in account.notices[1][1]
        remainder = fit_remainder("male", {"lung": points}, *inputs, account)
        grid = model.frame.draw_grid((2000, 2000), 200)
        for fitted, expected in ((model, 480), (remainder, ENVELOPE - 480)):
            deaths = fitted.sampler(grid, STREAMS)(LEAVES.index("C1"))
            assert deaths[:, :, 2:].mean() == pytest.approx(expected, abs=50)


def test_a_cancer_of_the_other_sex_is_no_part_of_the_remainder():
    lung = points_of("lung", dict.fromkeys(COUNTRIES, 0.05)).query("age >= 15")
    points, account = {"lung": lung, "cervix": lung.assign(sex="female")}, Account("test")
    model = fit_remainder("male", points, WORLD, xr.Dataset(), StgprSettings(), account, "gbd2017")
    expected = ENVELOPE * np.repeat([1, 0.95], [3, 17])
    np.testing.assert_allclose(deaths_of(model)["C1"].mean(axis=(0, 2)), expected, rtol=0.012)


def test_the_file_gives_the_models_draws(tmp_path):
    model = lung_model(points_of("lung", dict.fromkeys([*COUNTRIES, "U0"], 0.05)))
    grid = model.frame.draw_grid((2002, 2004), 10)
    in_memory = model.sampler(grid, partial(generator, 3, "mortality", "lung"))
    found = stored_draws(stgpr_formula(model, grid, 3, "lung"), tmp_path)
    np.testing.assert_allclose(found, sampled(in_memory, grid), rtol=1e-5)


@pytest.mark.parametrize("has_posterior", [True, False])
def test_the_file_gives_the_remainders_draws(tmp_path, has_posterior):
    points = {
        "lung": points_of("lung", dict.fromkeys(COUNTRIES[:4], 0.05)).query("age >= 20"),
        "larynx": points_of("larynx", dict.fromkeys(COUNTRIES[0 if has_posterior else 4 :], 0.01)),
    }
    model = fit_remainder("male", points, WORLD, xr.Dataset(), StgprSettings(), Account("test"))
    assert (model.posterior is not None) == has_posterior
    grid = model.frame.draw_grid((2002, 2004), 10)
    in_memory = model.sampler(grid, partial(generator, 3, "remainder"))
    found = stored_draws(remainder_formula(model, grid, 3), tmp_path)
    np.testing.assert_allclose(found, sampled(in_memory, grid), rtol=1e-5)
