from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit
from scipy.stats import hmean

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account, ledger
from oncoburden._core.seeds import generator
from oncoburden._mir.cleaning import caps, clean_pairs, haq_quintiles, pool_youngest
from oncoburden._mir.formula import mir_formula
from oncoburden._mir.model import fit_mir
from oncoburden._reference.causes import causes
from oncoburden._settings.mir import MirSettings, MirStgprSettings
from stats.small_world import STREAMS, demography, places, rows
from stored_formulas import sampled, stored_draws

YEARS = range(2000, 2010)
DEFAULTS = MirSettings()
PAPERS = MirSettings(lower_cap_percentile=5, upper_cap_percentile=95, least_upper_cap=0)
GRID = demography(places(20, per_region=4, units=2), YEARS)["population"].isel(age=0, drop=True)
# C0 and its units have the lowest index, and C16 to C19 are the top quintile.
HAQ = (
    0 * GRID
    + xr.DataArray([*range(20, 100, 4), 20, 20], dims="location")
    + (GRID["year"] - 2009) / 2
)


def pairs_of(locations, years=YEARS, ages=(60,), cases=100.0, deaths=50.0, sexes=("male",)):
    sources = {"source": "registry", "death_source": "certificates", "representative": True}
    counts = {"cases": cases, "deaths": deaths, "completeness": 1.0}
    return rows(locations, years, sexes, ages, **counts, **sources)


def true_ratio(haq, age):
    return expit(1.5 - 0.025 * haq + 0.02 * (age - 60))


def realistic_pairs(locations, seed=0, cases=400):
    pairs = pairs_of(locations, ages=range(40, 85, 5), sexes=("male", "female"))
    haq = HAQ.to_series()[pd.MultiIndex.from_frame(pairs[["location", "year", "sex"]])].to_numpy()
    rng = np.random.default_rng(seed)
    pairs["cases"] = rng.poisson(cases, len(pairs)).astype(float)
    return pairs.assign(deaths=rng.poisson(cases * true_ratio(haq, pairs["age"])).astype(float))


def fitted(pairs, settings=DEFAULTS):
    account = Account("mir")
    ratios = clean_pairs("larynx", pairs, HAQ, settings, account)
    model = fit_mir(causes()["larynx"], ratios, HAQ, settings.stgpr, account)
    return model, " ".join(message for _, message in account.notices)


def test_quintiles_rank_countries_and_units_follow_their_country():
    assert haq_quintiles(HAQ).tolist() == [*np.repeat([1, 2, 3, 4, 5], 4), 1, 1]


def test_each_filter_drops_its_pair_and_books_it_under_both_sources():
    pairs = pd.concat(
        [
            pairs_of(["C19"], range(2000, 2003), deaths=[20.0, 50.0, 300.0]),
            pairs_of(["C0"], range(2000, 2008), deaths=[49.0, 60, 61, 62, 63, 64, 65, 99]),
            pairs_of(["C1"], [2000, 2001], cases=[14.0, 15.0], deaths=[9.0, 1.0]),
        ]
    )
    account = Account("mir")
    kept = clean_pairs("lung", pairs, HAQ, DEFAULTS, account).pairs
    assert sorted(kept["deaths"]) == [20, 50, 60, 61, 62, 63, 64, 65, 300]
    cases, deaths = account.entries
    assert (cases.source, cases.measure) == ("registry", "incidence")
    assert (deaths.source, deaths.measure) == ("certificates", "deaths")
    assert deaths.drops == {
        "ratio based on under 15 cases": 9,
        "ratio based on at most 1 death": 1,
        "ratio below the median of the top HAQ Index quintile": 49,
        "ratio above Q3 + 1.5 IQR of its HAQ Index quintile": 99,
    }
    unfiltered = clean_pairs("lung", pairs, HAQ, MirSettings(haq_filters=False), account)
    assert len(unfiltered.pairs) == 11


def test_deaths_are_completed_but_booked_as_counted():
    account = Account("mir")
    pairs = pairs_of(["C0"], [2000]).assign(completeness=0.8)
    assert clean_pairs("lung", pairs, HAQ, DEFAULTS, account).pairs["deaths"].tolist() == [62.5]
    assert account.entries[1].count_out == 50


@given(st.integers(0, 1000))
def test_cleaning_conserves_counts_in_any_order(seed):
    pairs = realistic_pairs(["C2", "C9", "C18"], seed, cases=18).sample(200, random_state=seed)
    account = Account("mir")
    ratios = clean_pairs("lung", pairs, HAQ, DEFAULTS, account)
    books = ledger([account]).set_index("measure")
    for measure, column in (("incidence", "cases"), ("deaths", "deaths")):
        assert books.loc[measure, "count_in"] == pairs[column].sum()
        assert books.loc[measure, "count_out"] == ratios.pairs[column].sum()
    ordered = clean_pairs("lung", pairs.sort_index(), HAQ, DEFAULTS, account)
    pd.testing.assert_frame_equal(ratios.pairs, ordered.pairs)


def test_young_ages_are_pooled_until_they_hold_fifty_deaths_or_fifty_ratios():
    deaths = {0: 60.0, 5: 30.0, 10: 10.0, 15: 10.0, 20: 49.0}
    young = [pairs_of(["C0"], [2000], [age], deaths=count) for age, count in deaths.items()]
    older = pairs_of([f"C{i}" for i in range(12)], ages=[45, 50], deaths=0.1)
    pooled = pool_youngest(pd.concat([*young, older]))
    assert pooled.groupby("age")["cases"].sum().to_dict() == {0: 100, 15: 300, 45: 12100, 50: 12000}


def test_children_keep_their_own_ratio_although_few_registries_have_enough_cases():
    adults = pairs_of([f"C{i}" for i in range(14, 20)], ages=(45, 50), cases=1000.0, deaths=600.0)
    children = pairs_of(["C19"], range(2000, 2003), ages=(0, 5), cases=500.0, deaths=50.0)
    ratios = clean_pairs("brain", pd.concat([adults, children]), HAQ, DEFAULTS, Account(""))
    mir = fit_mir(causes()["brain"], ratios, HAQ, DEFAULTS.stgpr, Account("")).summary()["mir"]
    found = mir.sel(location=["C13", "C19"], year=2001, sex="male", age=[0, 5, 45])
    np.testing.assert_allclose(found, [[0.1, 0.1, 0.6]] * 2, rtol=0.2)


def improving(per_year):
    """Countries whose index rises at different speeds, as their ratios change by `per_year`."""
    speed = xr.DataArray(np.resize([0.1, 1.0, 0.4], HAQ.sizes["location"]), dims="location")
    haq = (HAQ.sel(year=2009, drop=True) + speed * (HAQ["year"] - 2009)).transpose(*HAQ.dims)
    level = 1 - 0.025 * haq.mean("year")
    return haq, expit(level + per_year(haq) * (haq["year"] - 2004.5))


def fitted_to(haq, ratio, years=YEARS):
    pairs = pairs_of([f"C{i}" for i in range(9, 20, 2)], years, cases=5000.0)
    cells = pd.MultiIndex.from_frame(pairs[["location", "year", "sex"]])
    true = ratio.transpose(*HAQ.dims).to_series()[cells].to_numpy()
    pairs["deaths"] = np.random.default_rng(0).binomial(5000, true).astype(float)
    settings = MirSettings(haq_filters=False, lower_cap_percentile=0)
    ratios = clean_pairs("larynx", pairs, haq, settings, Account(""))
    model = fit_mir(causes()["larynx"], ratios, haq, settings.stgpr, Account(""))
    return model.summary()["mir"].sel(sex="male", age=60), ratio.sel(sex="male")


def test_a_country_without_pairs_shares_a_fall_that_its_index_does_not_explain():
    found, true = fitted_to(*improving(lambda haq: -0.1))
    cells = {"location": ["C12", "C14", "C16"], "year": [2000, 2009]}
    np.testing.assert_allclose(found.sel(cells), true.sel(cells), rtol=0.1)


def test_that_fall_is_not_continued_beyond_the_pairs():
    haq, ratio = improving(lambda haq: -0.1)
    found, true = fitted_to(haq, ratio, range(2005, 2010))
    assert found.sel(location="C12", year=2000) < 1.1 * true.sel(location="C12", year=2005)


def test_poorer_care_keeps_a_higher_ratio_although_ratios_rose_where_the_index_rose_most():
    found, true = fitted_to(*improving(lambda haq: 0.05 * haq.diff("year").mean("year")))
    cells = {"location": "C2", "year": 2004}
    assert found.sel(cells) == pytest.approx(float(true.sel(cells)), rel=0.1)


def test_caps_are_percentiles_by_age_and_a_thin_age_adds_its_neighbour():
    full = pairs_of(["C0"], range(101), deaths=np.arange(101.0))
    thin = pairs_of(["C0"], range(1), ages=[65], deaths=50.0)
    far = pairs_of(["C0"], range(30), ages=[80], deaths=200.0)
    found = caps(pd.concat([full, thin, far]), [60, 65, 80], PAPERS)
    np.testing.assert_allclose(found, [[0.05, 0.95], [0.0505, 0.9495], [2, 2]])


@pytest.mark.parametrize("process", ["joint", "by_age"])
def test_ratios_are_recovered_capped_and_copied_to_missing_ages(process):
    settings = MirSettings(stgpr=MirStgprSettings(process=process))
    model, _ = fitted(realistic_pairs([f"C{i}" for i in range(1, 20, 2)]), settings)
    mir = model.summary()["mir"]
    inside = {"location": [f"C{i}" for i in range(4, 17)], "age": list(range(40, 85, 5))}
    error = (mir / true_ratio(HAQ, mir["age"])).sel(inside) - 1
    assert abs(error).mean() < 0.06
    assert (mir.sel(age=slice(0, 15)) == 0).all()
    assert (mir.sel(age=slice(20, 35)) == mir.sel(age=40)).all()
    assert (mir.sel(age=slice(85, 95)) == mir.sel(age=80)).all()

    draws = model.sampler(model.frame.draw_grid((2005, 2009), 4000), STREAMS, model.shift())(4)
    mean = hmean(draws, axis=-1) if process == "joint" else draws.mean(axis=-1)
    np.testing.assert_allclose(mean, mir[model.frame.leaves[4], 5:], rtol=0.02)
    lower, upper = model.caps.loc[60]
    assert lower - 1e-6 <= draws[:, :, 12].min() < draws[:, :, 12].max() <= upper + 1e-6


def test_one_country_outside_the_top_quintile_works_and_says_what_is_missing():
    model, notices = fitted(realistic_pairs(["C3"]))
    assert (model.summary()["mir"].sel(age=slice(20, None)) > 0).all()
    assert "not checked for being too low" in notices
    assert "Fewer than 5 countries" in notices


def test_a_single_pair_gives_its_own_ratio():
    model, _ = fitted(pairs_of(["C3"], [2004]), PAPERS)
    assert model.summary()["mir"].sel(location="C3", year=2004, sex="male", age=60) == (
        pytest.approx(0.5, rel=0.03)
    )


@pytest.mark.parametrize("locations", [[], ["C0"]])
def test_no_usable_pair_is_explained(locations):
    with pytest.raises(InputError, match=r"larynx: none of the \d+ pairs.*mir\.min_cases"):
        fitted(pairs_of(locations, cases=10.0))


def test_similar_countries_are_not_filtered_against_one_another():
    countries = ["C1", "C2", "C3", "C4", "C5"]
    haq = 0 * HAQ.sel(location=countries) + xr.DataArray([90, 91, 92, 93, 94], dims="location")
    pairs = pairs_of(countries, ages=range(40, 85, 5), sexes=("male", "female"))
    rng, account = np.random.default_rng(0), Account("mir")
    pairs["cases"], pairs["deaths"] = rng.poisson([40, 16], (len(pairs), 2)).T.astype(float)
    kept = clean_pairs("larynx", pairs, haq, DEFAULTS, account).pairs
    assert kept["deaths"].sum() / kept["cases"].sum() == pytest.approx(16 / 40, rel=0.03)
    assert "filters are skipped" in account.notices[0][1]


@pytest.mark.parametrize(("seen", "unseen"), [("male", "female"), ("female", "male")])
def test_a_sex_without_pairs_is_notified(seen, unseen):
    _, notices = fitted(pairs_of(["C3"], sexes=[seen]))
    assert f"No {unseen} pair" in notices
    assert f"No {seen} pair" not in notices


def test_the_two_rare_cancers_need_only_ten_cases():
    pairs, settings = pairs_of(["C19"], cases=12.0, deaths=6.0), MirSettings(min_cases=25)
    assert len(clean_pairs("mesothelioma", pairs, HAQ, settings, Account("mir")).pairs) == 10
    with pytest.raises(InputError, match="at least 25 cases"):
        clean_pairs("brain", pairs, HAQ, settings, Account("mir"))


def test_caps_for_all_ages_take_the_upper_from_large_pairs():
    large = pairs_of(["C19"], range(1900, 2001), ages=[60], deaths=np.arange(20.0, 121))
    small = pairs_of(["C19"], range(1900, 2000), ages=[80], cases=30.0, deaths=60.0)
    found = caps(pd.concat([large, small]), [60, 80], MirSettings(caps="all_ages"))
    np.testing.assert_allclose(found, [[0.3, 1.15]] * 2)


def test_a_very_curable_cancer_of_one_sex_keeps_its_low_ratio():
    pairs, account = pairs_of(["C18", "C19"], ages=(20, 25), cases=2000.0, deaths=10.0), Account("")
    ratios = clean_pairs("testis", pairs, HAQ, DEFAULTS, account)
    mir = fit_mir(causes()["testis"], ratios, HAQ, DEFAULTS.stgpr, account).summary()["mir"]
    np.testing.assert_allclose(mir.sel(location="C19", sex="male"), 0.005, rtol=0.1)
    assert not mir.sel(sex="female").any() and "No female pair" not in str(account.notices)


def test_a_registrys_cases_come_back_however_uncertain_its_ratio_is():
    pairs = realistic_pairs([f"C{i}" for i in range(1, 20, 2)])
    levels = pairs["location"].map(lambda code: 0.2 + 0.8 * (int(code[1:]) % 4 == 1))
    model, _ = fitted(pairs.assign(deaths=pairs["deaths"] * levels / 2), DEFAULTS)
    cell = model.summary().sel(location="C10", year=2005, sex="male", age=60)
    assert cell["log_sd"] > 0.4
    position = model.frame.locations.codes[model.frame.leaves].tolist().index("C10")
    ratios = model.sampler(model.frame.draw_grid((2005, 2005), 20_000), STREAMS, model.shift())(
        position
    )
    # A model of log deaths that has only this registry, and takes the ratio's error as its own.
    error = np.random.default_rng(0).lognormal(0, float(cell["log_sd"]), 20_000)
    deaths = 1000 * float(cell["for_registries"]) * error
    assert deaths.mean() == pytest.approx(1000 * float(cell["mir"]), rel=0.04)
    assert (deaths / ratios[0, 0, 12]).mean() == pytest.approx(1000, rel=0.05)


@pytest.mark.parametrize("process", ["joint", "by_age"])
def test_the_file_gives_the_models_draws(process, tmp_path):
    settings = MirSettings(stgpr=MirStgprSettings(process=process))
    model, _ = fitted(realistic_pairs([f"C{i}" for i in range(1, 20, 2)]), settings)
    grid = model.frame.draw_grid((2005, 2008), 10)
    in_memory = model.sampler(grid, partial(generator, 3, "mir", "larynx"), model.shift())
    found = stored_draws(mir_formula(model, grid, 3, "larynx"), tmp_path)
    np.testing.assert_allclose(found, sampled(in_memory, grid), rtol=1e-5)
