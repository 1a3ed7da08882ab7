from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import special, stats
from scipy.special import expit

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._nonfatal.curves import reference_curves
from oncoburden._nonfatal.pairs import pair_with_mir
from oncoburden._nonfatal.survival import model_survival, survival_shortage
from oncoburden._nonfatal.survival_line import _regress, fit_survival
from oncoburden._nonfatal.survival_spread import country_spread, lines_of_countries
from oncoburden._reference.causes import causes
from oncoburden._settings.nonfatal import NonfatalSettings

LUNG = causes()["lung"]
YEARS = np.arange(1, 11)
ROW = {
    **{"source": "s", "cause": "lung", "place": "B", "location": "B", "sex": "both"},
    **{"year_start": 2001, "year_end": 2001, "age_start": 0, "age_end": 125},
    **{"years": 5, "survival": 0.5, "cases": 100.0, "covers": "lung"},
}


def table(*rows):
    return pd.DataFrame([ROW | row for row in rows])


def curve(values, **row):
    return [row | {"years": t, "survival": v} for t, v in zip(YEARS, values, strict=False)]


def of_lung(mir, deaths):
    return {"lung": mir}, deaths.expand_dims(cause=["lung"])


def pairs(mir, survival, weight=1000.0):
    return pd.DataFrame({"mir": mir, "survival": survival, "weight": weight})


@pytest.fixture
def mir(demography):
    values = np.random.default_rng(2).uniform(0.3, 1.0, demography["population"].shape)
    return demography["population"].copy(data=values).where(demography["age"] >= 10, 0)


@pytest.fixture
def deaths(demography, grid):
    deaths = (demography["population"] / 1000).where(demography["age"] >= 10, 0)
    return deaths.sel(location=list(grid.locations), year=list(grid.years))


def test_the_fit_solves_the_quasibinomial_equations():
    rng = np.random.default_rng(0)
    mir, cases = rng.uniform(0.2, 1.1, 60), rng.integers(25, 5000, 60).astype(float)
    survival = special.expit(-1.5 + 3 * (1 - mir) + rng.normal(0, 0.2, 60))
    model = fit_survival(pairs(mir, survival, cases))
    design, fitted = np.column_stack([np.ones(60), 1 - mir]), model.predict(mir)
    np.testing.assert_allclose(design.T @ (cases * (survival - fitted)), 0, atol=1e-3)
    assert (model.intercept, model.slope) == pytest.approx((-1.5, 3), abs=0.2)

    variance = fitted * (1 - fitted)
    dispersion = (cases * (survival - fitted) ** 2 / variance).sum() / 58
    error = np.sqrt(dispersion * np.linalg.inv(design.T * (cases * variance) @ design)[1, 1])
    *_, lower_limits = _regress(survival, design, cases, "logit")
    assert lower_limits[1] == pytest.approx(model.slope - stats.t.ppf(0.975, 58) * error)


def test_an_exact_relation_is_recovered():
    mir = np.linspace(0.2, 0.9, 12)
    model = fit_survival(pairs(mir, special.expit(-1 + 2.5 * (1 - mir))))
    assert (model.intercept, model.slope) == pytest.approx((-1, 2.5))


@pytest.mark.parametrize(
    ("mir", "survival", "reason"),
    [
        ([0.3], [0.6], "needs 10 pairs"),
        ([0.15, 0.25, 0.3, 0.45], [0.7, 0.62, 0.6, 0.58], "needs 10 pairs"),
        (np.linspace(0.3, 0.4, 20), np.linspace(0.6, 0.5, 20), "span only 0.30 to 0.40"),
        (np.linspace(0.2, 0.9, 20), np.linspace(0.3, 0.6, 20), "not clearly positive"),
        (np.linspace(0.2, 0.9, 20), [0.7, 0.3] * 10, "not clearly positive"),
    ],
)
def test_weak_evidence_sets_only_the_level(mir, survival, reason):
    model = fit_survival(pairs(mir, survival))
    assert model.slope == 4
    assert model.predict(mir).mean() == pytest.approx(np.mean(survival))
    assert model.basis.startswith("FALLBACK") and reason in model.basis


def test_without_pairs_survival_is_close_to_one_minus_the_mir():
    model, mir = fit_survival(pairs([], [])), np.linspace(0.25, 0.75, 11)
    np.testing.assert_allclose(model.predict(mir), 1 - mir, atol=0.02)
    assert model.basis.startswith("FALLBACK")


def test_a_bands_mir_is_its_deaths_over_its_cases(mir, deaths, locations):
    rows = table(
        {"location": "A", "age_start": 50, "age_end": 65, "year_end": 2002},
        {"sex": "female", "age_start": 95, "year_start": 2005, "year_end": 2005},
    )
    paired = pair_with_mir("lung", rows, *of_lung(mir, deaths), locations, 25, Account("x"))
    band = {"age": [50, 55, 60], "year": [2001, 2002]}
    died = deaths.sel(band).sel(location=["A1", "A2"]).sum("location")
    expected = died.sum() / (died / mir.sel(band).sel(location="A")).sum()
    nearest_year = mir.sel(location="B", year=2002, sex="female", age=95)
    np.testing.assert_allclose(paired["mir"], [expected, nearest_year])
    assert paired["age"].tolist() == ["50-64", "95+"]


def test_every_figure_left_out_has_its_reason(mir, deaths, locations):
    expected = {
        "place outside the study": {"location": "", "place": "elsewhere"},
        "over 5 years from the model years": {"year_start": 1990, "year_end": 1993},
        "ages at which the cause does not occur": {"age_end": 10},
        "fewer than 25 cases": {"location": "C", "cases": 24.0},
        "total of others": {},
        "": {"sex": "male", "cases": 25.0},
    }
    account = Account("x")
    paired = pair_with_mir(
        "lung", table(*expected.values()), *of_lung(mir, deaths), locations, 25, account
    )
    assert paired["left_out"].tolist() == list(expected)
    assert len(account.notices) == 5


def test_figures_without_cases_weigh_no_more_than_a_typical_one(mir, deaths, locations):
    small = {"location": "C", "sex": "male", "age_start": 95, "cases": np.nan}
    rows = table({"cases": 900.0}, {"location": "A", "cases": np.nan}, small)
    paired = pair_with_mir("lung", rows, *of_lung(mir, deaths), locations, 25, Account("x"))
    estimated = (deaths / mir).sel(location="C", year=2001, sex="male", age=95)
    np.testing.assert_allclose(paired["weight"], [900, 900, estimated])


def test_each_age_takes_its_narrowest_curve_of_enough_cases():
    rows = table(
        *curve(0.9**YEARS, age_start=30),
        *curve(0.8**YEARS, age_start=50, age_end=65),
        *curve(0.7**YEARS, age_start=50, age_end=65, sex="female", cases=300.0),
        *curve(0.6**YEARS, age_start=50, age_end=65, sex="female", place="C"),
        *curve(0.5**YEARS, age_start=70, age_end=75, cases=24.0),
        *curve(0.4 ** YEARS[:9], age_start=80, age_end=85),
    )
    account = Account("x")
    curves = reference_curves(LUNG, rows, 25, True, account)
    pooled = 3 * 0.7**YEARS + 0.6**YEARS
    np.testing.assert_allclose(curves.sel(sex="female", age=60), pooled / pooled[4])
    np.testing.assert_allclose(curves.sel(sex="male", age=50), 0.8 ** (YEARS - 5.0))
    for age in (10, 45, 65, 70, 80, 95):
        np.testing.assert_allclose(curves.sel(sex="male", age=age), 0.9 ** (YEARS - 5.0))
    assert any("10-14, 15-19, 20-24, 25-29 have no" in text for _, text in account.notices)


def test_a_rising_curve_is_held_level():
    values = [0.8, 0.7, 0.6, 0.5, 0.5, 0.55, 0.4, 0.45, 0.4, 0.3]
    curves = reference_curves(LUNG, table(*curve(values)), 25, True, Account("x"))
    expected = [1.6, 1.4, 1.2, 1, 1, 1, 0.8, 0.8, 0.8, 0.6]
    np.testing.assert_allclose(curves.sel(sex="male", age=50), expected)


@pytest.mark.parametrize(
    "rows", [table({}).iloc[:0], table({}), table(*curve([1] * 10, sex="male"))]
)
def test_a_cause_without_a_whole_curve_is_refused(rows):
    with pytest.raises(InputError, match="male lung survival for each of the years 1 to 10"):
        reference_curves(LUNG, rows, 25, True, Account("x"))


def test_curves_from_outside_the_study_are_enough_and_the_fallback_is_told(mir, deaths, locations):
    rows, account = table(*curve(0.9**YEARS, location="", place="usa")), Account("x")
    model, paired = model_survival(
        LUNG, rows, *of_lung(mir, deaths), locations, NonfatalSettings(), 0, 10, account
    )
    assert (model["intercept"].mean(), model["slope"].mean()) == pytest.approx((-2, 4))
    assert paired["left_out"].tolist() == ["place outside the study"]
    assert any("FALLBACK" in text for _, text in account.notices)


def test_a_country_is_a_total_of_its_units_in_the_same_source(mir, deaths, locations):
    rows = table(
        *({"location": code} for code in ("A", "A1", "A2", "B")), {"location": "A", "source": "t"}
    )
    paired = pair_with_mir("lung", rows, *of_lung(mir, deaths), locations, 25, Account("x"))
    assert paired["left_out"].tolist() == ["total of others", "", "", "", ""]


def test_a_site_of_two_causes_is_paired_with_the_mir_of_their_sum(mir, deaths, locations):
    mirs = {"lung": 0 * mir + 0.8, "larynx": 0 * mir + 0.2}
    both = xr.concat([deaths, 3 * deaths], pd.Index(list(mirs), name="cause"))
    covers = {"s": "larynx lung", "t": "lung stomach", "u": ""}
    rows = table(*({"source": source, "covers": causes} for source, causes in covers.items()))
    paired = pair_with_mir("lung", rows, mirs, both, locations, 25, Account("x"))
    assert paired["mir"][0] == pytest.approx(4 / (1 / 0.8 + 3 / 0.2))
    assert paired["left_out"].tolist()[1:] == [
        "site includes causes that are not estimated",
        "stand-in for the shape only",
    ]


def test_a_stand_in_gives_way_to_the_causes_own_curve_and_children_are_told():
    rows = table(*curve(0.9**YEARS), *curve(0.5**YEARS, age_start=50, age_end=55, covers=""))
    account = Account("x")
    curves = reference_curves(LUNG, rows, 25, True, account)
    np.testing.assert_allclose(curves.sel(sex="male", age=50), 0.9 ** (YEARS - 5.0))
    assert any("Children's survival curve is a stand-in" in text for _, text in account.notices)


def test_shortages_respect_a_causes_sex_and_rarity():
    rows, settings = table(*curve(0.9**YEARS, sex="female", cases=12.0)), NonfatalSettings()
    assert "female ovary" in survival_shortage(causes()["ovary"], rows, settings)
    assert not survival_shortage(causes()["ovary"], rows.assign(cases=25.0), settings)
    assert not survival_shortage(causes()["mesothelioma"], rows.assign(sex="both"), settings)


def test_the_all_ages_curve_is_that_nearest_2004_or_else_the_bands_together():
    bands = [*curve(0.9**YEARS, age_end=60), *curve(0.6**YEARS, age_start=60, cases=300.0)]
    whole = [*curve(0.8**YEARS), *curve(0.7**YEARS, year_start=1990, year_end=1990, sex="male")]
    pooled = 0.9**YEARS + 3 * 0.6**YEARS
    for rows, expected in ((bands, pooled), (bands + whole, 0.8**YEARS)):
        curves = reference_curves(LUNG, table(*rows), 25, False, Account("x"))
        np.testing.assert_allclose(curves[0, 2:], np.tile(expected / expected[4], (18, 1)))


def test_the_poisson_line_solves_its_equations_and_is_winsorised():
    rng = np.random.default_rng(0)
    mir, cases = rng.uniform(0.3, 1.1, 60), rng.integers(25, 5000, 60)
    survival = np.exp(-2 + 2.5 * (1 - mir) + rng.normal(0, 0.05, 60))
    line = fit_survival(pairs(mir, survival, cases), "log")
    residual = cases * (survival - np.exp(line.intercept + line.slope * (1 - mir)))
    np.testing.assert_allclose([residual.sum(), residual @ mir], 0, atol=1e-3)
    np.testing.assert_allclose(line.predict([0, 0.6, 2], 0.06), [1, np.exp(-1), 0.06], rtol=0.03)


@pytest.mark.parametrize(("worst", "floor"), [(0.5, 0.06), (0.04, 0.04)])
def test_the_floor_is_the_lower_of_1950_and_the_worst_figure(mir, deaths, locations, worst, floor):
    elsewhere = {"location": "", "place": "x", "survival": worst}
    rows = table(*curve(0.9**YEARS), elsewhere, {"age_start": 85, "survival": 0.01})
    settings = NonfatalSettings(survival_floor=True)
    model, _ = model_survival(
        LUNG, rows, *of_lung(mir, deaths), locations, settings, 0, 10, Account("x")
    )
    assert model["floor"] == floor


def test_draws_of_the_line_spread_as_refits_to_new_data_do():
    rng, mir = np.random.default_rng(3), np.linspace(0.2, 0.9, 40)
    truth = special.expit(-1.5 + 3 * (1 - mir))
    lines = [fit_survival(pairs(mir, rng.binomial(100, truth) / 100)) for _ in range(60)]
    refits = np.std([(line.intercept, line.slope) for line in lines], axis=0)
    drawn = np.mean([line.draws(rng, 200).std(axis=1) for line in lines], axis=0)
    np.testing.assert_allclose(drawn, refits, rtol=0.2)


def test_a_fallback_is_least_certain_far_from_its_pairs():
    line = fit_survival(pairs([0.1, 0.2, 0.3], [0.9, 0.86, 0.8]))
    intercept, slope = line.draws(np.random.default_rng(0), 4000)
    assert (intercept.mean(), slope.mean()) == pytest.approx((line.intercept, 4))
    assert (intercept + slope * 0.8).std() < 0.05
    assert (intercept + slope * 0.3).std() == pytest.approx(0.5, rel=0.05)


def test_the_spread_between_countries_is_recovered_beyond_sampling_error():
    rng, line = np.random.default_rng(0), SimpleNamespace(link="logit")
    line.predict = lambda mir: expit(-2 + 4 * (1 - mir))
    pairs = pd.DataFrame({"country": np.repeat(range(400), 3), "mir": rng.uniform(0.3, 0.7, 1200)})
    true = expit(-2 + 4 * (1 - pairs["mir"]) + rng.normal(0, 0.25, 400)[pairs["country"]])
    pairs = pairs.assign(weight=40, survival=rng.binomial(40, true) / 40)
    assert country_spread(pairs, line)[0] == pytest.approx(0.25, rel=0.15)
    assert "stand-in" in country_spread(pairs[:12], line)[1]


@pytest.mark.parametrize(("link", "inverse"), [("logit", expit), ("log", np.exp)])
def test_countries_depart_from_the_line_and_keep_its_mean(link, inverse):
    line = {"intercept": ("draw", np.full(20_000, -2.0)), "slope": ("draw", np.ones(20_000))}
    model = xr.Dataset({**line, "link": link, "spread": 0.4, "paired": "USA", "seed": 1})
    intercept, slope = lines_of_countries(model, ["USA", "KEN", "PER"])
    survival = inverse(intercept + 0.5 * slope)
    np.testing.assert_allclose(survival.mean(axis=1), inverse(-1.5), rtol=0.02)
    assert survival[0].std() < 1e-9
    # The others share the unknown departure of the one country that the line was fitted to.
    np.testing.assert_allclose(np.cov(intercept[1:]), [[0.32, 0.16], [0.16, 0.32]], rtol=0.05)
