from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.integrate import quad
from scipy.stats import gamma

from oncoburden._core.grid import AGES, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.seeds import generator
from oncoburden._risk.alcohol_cases.attribution import Attribution
from oncoburden._risk.alcohol_cases.cases import from_table
from oncoburden._risk.alcohol_cases.drinking import drinking
from oncoburden._risk.alcohol_cases.published import published_table
from oncoburden._risk.alcohol_cases.regions import hdi_groups, un_regions
from oncoburden._risk.alcohol_cases.sites import sites
from oncoburden._settings.alcohol_cases import AlcoholCasesSettings

KEYS = ["analysis", "site", "location", "sex", "level", "metric"]
# Current drinkers, former drinkers and litres per adult. Belgium has no data.
HABITS = {"FRA": (0.6, 0.2, 12), "DEU": (0.9, 0.05, 9), "JPN": (0, 0, 0)}
INDICATORS = ("current_drinking", "former_drinking", "litres_per_adult")
SEGI_FROM_25 = [8, 6, 6, 6, 6, 5, 4, 4, 3, 2, 1, 0.5]


def points(cells):
    columns = ["indicator", "location", "sex", "age_start", "age_end", "value"]
    fixed = {"year": 2010, "definition": "", "representative": True, "variance": np.nan}
    return pd.DataFrame(cells, columns=columns).assign(**fixed)


def attribution(places, population, without=(), **settings):
    """10 cases of each site in every cell, of which 8 are of the histology at risk."""
    labels = {"site": [s for s in ("all", *sites()) if s not in without]}
    labels |= {"location": places.codes.tolist(), "sex": list(SEXES), "age": list(AGES)}
    cases = xr.DataArray(np.full(list(map(len, labels.values())), 10.0), labels, list(labels))
    cases = cases.where(cases.site != "all", 200).where(
        (cases.site != "breast") | (cases.sex != "male"), 0
    )
    susceptible = cases.where(~cases.site.isin(["oesophagus", "liver"]), 8)
    rows = [
        (indicator, place, "both", 15, 125, value)
        for place, values in HABITS.items()
        for indicator, value in zip(INDICATORS, values, strict=True)
    ]
    return Attribution(
        xr.Dataset({"cases": cases, "susceptible": susceptible}),
        points(rows),
        population,
        un_regions(places),
        None,
        AlcoholCasesSettings(cases="table", **settings),
        40,
        0,
        Account(""),
    )


@pytest.fixture(scope="module")
def model(places, population):
    return attribution(places, population)


@pytest.fixture(scope="module")
def values(model):
    return model.table().set_index(KEYS)["val"].sort_index()


def excess(log_risk, place="FRA", variation=1.171, start=0.1, end=150):
    current, _, litres = HABITS[place]
    intake = gamma(variation**-2, scale=litres * 789 * 0.8 / 365 / current * variation**2)
    integral = quad(lambda x: intake.pdf(x) * np.expm1(log_risk(x)), start, end)[0]
    return current * integral / (intake.cdf(150) - intake.cdf(0.1))


def per_10g(risk):
    return lambda x: np.log(risk) * x / 10


def test_formulas_2_and_3(values):
    # The 15 groups from age 25 drank ten years before.
    oral = excess(per_10g(1.15))
    assert values["main", "lip_oral", "FRA", "male", "all", "cases"] == pytest.approx(
        150 * oral / (1 + oral), rel=1e-4
    )
    risky = excess(per_10g(1.15), start=20, end=60)
    assert values["main", "lip_oral", "FRA", "male", "risky", "cases"] == pytest.approx(
        150 * risky / (1 + oral), rel=1e-4
    )


def test_oesophagus_has_its_curve_and_all_histologies_as_denominator(values):
    total = excess(lambda x: 0.05593 * x - 0.00789 * x * np.log(x), variation=1.258)
    expected = 100 * (15 * 8) / (20 * 10) * total / (1 + total)
    found = values["main", "oesophagus", "FRA", "female", "all", "paf"]
    assert found == pytest.approx(expected, rel=1e-4)


def test_thresholds_cut_the_curve_off(values):
    assert values["main", "colon", "Global", "both", "moderate", "cases"] == 0
    part, total = (excess(per_10g(1.02), start=45, end=end) for end in (50, 150))
    found = values["stomach_pancreas", "stomach", "FRA", "male", "40-50", "cases"]
    assert found == pytest.approx(150 * part / (1 + total), rel=1e-4)


def test_formulas_4_and_5(values):
    current, former = excess(per_10g(1.07), start=20), 0.2 * (2.19 - 1)
    found = values["former_drinkers", "colon", "FRA", "male"].xs("cases", level="metric")
    expected = 150 * np.array([former, former + current]) / (1 + former + current)
    assert found[["former", "all"]].tolist() == pytest.approx(expected, rel=1e-4)


def test_rates_are_standardised_by_segis_weights(values, population):
    people = population.sel(location="FRA", year=2011, sex="male").to_numpy()
    each = values["main", "larynx", "FRA", "male", "all", "cases"] / 15
    rate = (SEGI_FROM_25 / people[5:17]).sum() * each + 0.5 * 3 * each / people[17:].sum()
    assert values["main", "larynx", "FRA", "male", "all", "asr"] == pytest.approx(1000 * rate)


def test_parts_add_up_in_every_draw(model):
    by_site = 0
    for result in model.results():
        draws = result.draws
        total, rest = draws[..., 0, :], draws[..., 4:, :].sum(axis=-2)
        if "former" in result.levels:
            np.testing.assert_allclose(draws[..., 1:, :].sum(axis=-2), total, atol=1e-9)
        else:
            np.testing.assert_allclose(draws[..., 1:4, :].sum(axis=-2), total, atol=1e-9)
            np.testing.assert_allclose(rest, total, atol=1e-9)
        if result.analysis == "main":
            by_site += -draws if result.site == "all" else draws
    np.testing.assert_allclose(by_site, 0, atol=1e-9)


def test_a_country_without_drinkers_gets_zero_and_one_without_data_its_regions_mean(model, values):
    assert not model.table().query("location == 'JPN'")[["val", "lower", "upper"]].any(axis=None)
    cases = values.xs(("main", "all", "both", "all", "cases"), level=KEYS[:2] + KEYS[3:])
    assert cases["BEL"] == pytest.approx((cases["FRA"] + cases["DEU"]) / 2)
    assert cases["Western Europe"] == pytest.approx(cases[["FRA", "DEU", "BEL"]].sum())


def test_a_missing_site_is_not_estimated_nor_is_the_total(places, population):
    own = {"larynx": {"per_10g": 1, "lower": 1, "upper": 1, "source": "a test"}}
    model = attribution(places, population, without=["colon"], relative_risks=own)
    table = model.table().query("analysis == 'main'")
    assert set(table["site"][table["val"].isna()]) == {"colon", "all"}
    assert not table.query("site == 'larynx'")["upper"].any()
    assert [site for site, risk in model.risks.items() if risk.verified] == ["oesophagus", "larynx"]


def test_the_published_table_suppresses_small_counts_and_marks_rows(model, values):
    table = published_table(model.table().query("analysis == 'main'"), ["larynx"], ["BEL"], [])
    table = table.set_index(KEYS[1:-1])
    counts = values["main"].xs("cases", level="metric")[table.index]
    assert (table["cases"] == "<5").tolist() == (counts < 5).tolist()
    assert table["note"]["all", "BEL", "both", "all"] == "unverified risk; imputed exposure"
    assert table["note"]["oesophagus", "FRA", "both", "all"] == ""


def test_litres_are_spread_by_relative_consumption_and_drinkers(population):
    cells = [("current_drinking", 15, 125, 0.5), ("current_drinking", 15, 20, 0.2)]
    cells += [("former_drinking", 15, 20, 0.1), ("litres_per_adult", 15, 125, 10)]
    cells += [("grams_per_day", 15, 50, 30), ("grams_per_day", 50, 125, 10)]
    rows = points([(cell[0], "FRA", sex, *cell[1:]) for cell, sex in product(cells, SEXES)])
    people = population.sel(location=["FRA"], year=2010).to_numpy()

    def streams(*_):
        return np.random.default_rng(0)

    found = drinking(rows, pd.Index(["FRA"]), people, 2010, 0.8, 5, streams, Account(""))
    adults = np.add.reduceat(people[0, 0], [3, 4, 5, 7, 10, 13])
    current, grams = found.current[0, 0, :, 0], found.grams[0, 0, :, 0]
    assert (current[0], np.average(current, weights=adults)) == pytest.approx((0.2, 0.5))
    assert np.isnan(found.former).all()
    assert grams / grams[-1] == pytest.approx([3, 3, 3, 3, 1, 1])
    assert np.average(current * grams, weights=adults) == pytest.approx(10 * 789 * 0.8 / 365)


def test_one_published_risk_has_one_draw(model):
    former = {site: risk.former for site, risk in model.risks.items()}
    assert (former["colon"] == former["rectum"]).all()
    assert (former["lip_oral"] == former["pharynx"]).all()
    assert abs(np.corrcoef(former["lip_oral"][0], former["larynx"][0])[0, 1]) < 0.6


def test_litres_for_both_sexes_alone_are_a_stand_in(population):
    cells = [("current_drinking", "FRA", "male", 15, 125, 0.8)]
    cells += [("current_drinking", "FRA", "female", 15, 125, 0.4)]
    cells += [("litres_per_adult", "FRA", "both", 15, 125, 10)]
    people, account = population.sel(location=["FRA"], year=2010).to_numpy(), Account("")
    found = drinking(
        points(cells), pd.Index(["FRA"]), people, 2010, 0.8, 5, partial(generator, 0), account
    )
    assert found.has_stand_ins
    by_sex = [message for _, message in account.notices if "men and women" in message]
    assert [message.partition(" is ")[0] for message in by_sex] == ["Intake per drinker"]


def test_a_total_of_cases_that_is_overruled_is_reported(population):
    cells = [(sex, age, age + 5, 10) for sex, age in product(SEXES, AGES)]
    rows = pd.DataFrame(cells, columns=["sex", "age_start", "age_end", "cases"])
    people = population.sel(location=["FRA"], year=2010).to_numpy()
    for total, is_reported in ((200, False), (300, True)):
        rows.loc[len(cells)], account = ("male", 0, 125, total), Account("")
        table = rows.assign(location="FRA", codes="C32")
        assert from_table(table, pd.Index(["FRA"]), None, people, account)["C32"].sum() == 400
        assert any("are not used" in message for _, message in account.notices) == is_reported


def test_hdi_groups_take_the_latest_index_before_the_year():
    index = [[0.9, 0.549, 0.9], [0.7, np.nan, 0.1], [np.nan] * 3]
    labels = {"location": ["A", "B", "C"], "year": [2018, 2019, 2020]}
    hdi = xr.DataArray(index, labels, list(labels)).expand_dims(sex=2, axis=-1)
    groups = hdi_groups(hdi, pd.Index(["A", "B", "C"]), 2020)
    assert groups.tolist() == ["Low HDI", "High HDI", "Missing HDI"]
