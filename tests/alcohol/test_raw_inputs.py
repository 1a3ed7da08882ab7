from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit
from scipy.stats import gamma

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._risk.alcohol import supply
from oncoburden._risk.alcohol.exposure import RawDrinking
from oncoburden._risk.alcohol.surveys import split_sexes, to_past_year
from oncoburden._risk.fractions import RiskWriter
from oncoburden._settings.alcohol import AlcoholSettings
from oncoburden._simulate.alcohol import Drinking, true_fractions
from oncoburden._simulate.alcohol_reports import log_risk
from oncoburden._sources.tourism import read_tourism

COUNTRIES = ("FRA", "DEU", "BEL", "JPN")


def points(cells, indicator="current_drinking"):
    table = pd.DataFrame(cells, columns=["location", "definition", "sex", "age_start", "value"])
    fixed = {"source": "surveys", "survey": "", "year": 2010, "representative": True}
    errors = {"variance": np.nan, "sd": np.nan, "size": 1e6}
    return table.assign(age_end=table.age_start + 5, indicator=indicator, **fixed, **errors)


def supplied(rows):
    table = pd.DataFrame(rows, columns=["item", "location", "year", "value"])
    return table.assign(source="supply", series="one")


def test_beverages_become_ethanol_where_the_series_has_none():
    kilograms = {"wine": 97.3, "beer": 98.9, "spirits": 9.1}
    rows = [(item, "FRA", year, kg) for item, kg in kilograms.items() for year in (2000, 2001)]
    rows += [("ethanol", "FRA", 2001, 9), ("wine", "FRA", 2002, 50)]
    account = Account("")
    litres = supply.to_ethanol(supplied(rows), account).set_index("year")["value"]
    assert litres.to_dict() == pytest.approx({2000: 13 + 5 + 4, 2001: 9})
    assert "1 years that lack a beverage" in account.notices[0][1]


def test_a_country_without_an_unrecorded_share_takes_its_regions(places):
    rows = [("", "FRA", 1, 0.1), ("", "FRA", 2, 0.3), ("", "DEU", 1, 0.5), ("", "JPN", 1, 0.9)]
    found = supply.unrecorded_range(supplied(rows), places)
    assert found.ravel() == pytest.approx([0.1, 0.3, 0.5, 0.5, 0.3, 0.4, 0.9, 0.9])
    with pytest.raises(InputError, match="proportion of all alcohol"):
        supply.unrecorded_range(supplied([("", "FRA", 1, 25)]), places)


def test_tourism_moves_alcohol_home(study, places, tmp_path):
    table = {"location": "FRA", "origin": ["Germany", "Mars"], "visitors": [30, 10], "days": 36.5}
    source = study(trips=(table, {"reader": "tourism"})).sources["trips"]
    origins = read_tourism(tmp_path, source, places)
    litres, adults = np.array([12.0, 8, 4, 0]), np.full((4, 1), 1000)
    visitors = np.full((4, 1, 1), 400)
    found = supply.with_tourism(litres[:, None, None], visitors, adults, origins, places.codes)
    # 30 person-years of Germans at 8 litres, and 10 of outsiders at the mean of 6.
    assert found.ravel() == pytest.approx([12 - 0.24 - 0.06, 8 + 0.24, 4, 0])


@pytest.mark.parametrize(("shift", "expected"), [(-0.6, 0.6), (0.4, 0)])
def test_a_shorter_recall_is_raised_and_never_lowered(shift, expected):
    cells = [("JPN", "past month", "female", 30, 0.3)]
    for place, sex, age in product(COUNTRIES[:3], ("male", "female"), (30, 60)):
        month = expit(shift * (1 + (sex == "male") / 2))
        cells += [(place, "", sex, age, 0.5), (place, "past month", sex, age, month)]
    adjusted = to_past_year(points(cells), Account("")).query("location == 'JPN'")
    assert logit(adjusted["value"].item()) == pytest.approx(logit(0.3) + expected, abs=2e-3)


def test_both_sexes_are_split_by_the_regions_ratio(population):
    cells = [("BEL", "", "both", 30, 0.4)]
    for (place, ratio), age in product({"FRA": 0.8, "DEU": 0.8, "JPN": 0.3}.items(), (30, 60)):
        cells += [(place, "", "male", age, 0.6), (place, "", "female", age, 0.6 * ratio)]
    split = split_sexes(points(cells), population, Account("")).query("location == 'BEL'")
    male, female = split["value"]
    assert female / male == pytest.approx(0.8, abs=0.005)
    assert (male + 1.1 * female) / 2.1 == pytest.approx(0.4, abs=1e-5)


def modelled(study, folder, rows, few_drink="", **setting):
    """The drinkers and the writer. 50-60% drink in 2010, and a third as many in `few_drink`."""
    rng = np.random.default_rng(0)
    cells = list(product(COUNTRIES, [""], ("male", "female"), (20, 40, 60)))
    surveys = pd.concat(
        [
            points([(*cell, rng.uniform(0.5, 0.6)) for cell in cells]),
            points([(*cell, 9 if "male" in cell else 3) for cell in cells], "grams_per_day"),
        ]
    )
    is_few = (surveys["location"] == few_drink) & (surveys["indicator"] == "current_drinking")
    surveys["value"] /= np.where(is_few, 3, 1)
    empty = {"a": [1]}
    context = study(
        surveys=(empty, {"reader": "survey_table"}), supply=(empty, {"reader": "supply"})
    )
    settings = AlcoholSettings(relative_risks="", surveys="surveys", supply="supply", **setting)
    out = RiskWriter(folder, context, None)
    return RawDrinking(context, settings, out).drinkers(surveys, supplied(rows)), out


def litres(**by_place):
    return [("ethanol", k, year, value) for k, value in by_place.items() for year in (2010, 2011)]


def mean_grams(drinkers, population, place):
    """Per drinker and per adult, in 2010."""
    share, grams = (values[0] for values in drinkers.sample(COUNTRIES.index(place)))
    adults = population.sel(location=place, year=2010).to_numpy()[:, 3:, None]
    total = (share * grams * adults).sum(axis=(0, 1)).mean()
    return total / (share * adults).sum(axis=(0, 1)).mean(), total / adults.sum()


def test_a_country_without_supply_drinks_as_its_region_and_is_marked(study, population, tmp_path):
    drinkers, out = modelled(study, tmp_path, litres(FRA=12, DEU=8, JPN=0.01))
    assert mean_grams(drinkers, population, "BEL")[1] == pytest.approx(10 * 789 / 365, rel=0.05)
    caveats = {
        (caveat.kind, caveat.message.partition(":")[0], caveat.locations) for caveat in out.caveats
    }
    # The second is the model's: one year of surveys shows no trend.
    assert {("stand-in", "ethanol", ("BEL",)), ("stand-in", "current_drinking", ())} <= caveats


def test_modelled_supply_is_held_to_what_drinkers_can_drink(study, population, tmp_path):
    # Its neighbours' 20 litres would be over 200 g a day for the few who drink in Belgium.
    drinkers, out = modelled(study, tmp_path, litres(FRA=20, DEU=20, JPN=20), few_drink="BEL")
    assert mean_grams(drinkers, population, "BEL")[0] == pytest.approx(100, rel=0.03)
    assert [caveat.locations for caveat in out.caveats if caveat.kind == "derived"] == [("BEL",)]


@pytest.mark.parametrize(("setting", "density"), [({}, 789), ({"grams_per_litre": 1000}, 1000)])
def test_drinkers_drink_the_supply_with_its_unrecorded_part(
    study, population, tmp_path, setting, density
):
    rows = [*litres(FRA=6, DEU=6, BEL=6, JPN=6), ("unrecorded_share", "FRA", 2010, 0.25)]
    drinkers, _ = modelled(study, tmp_path, rows, **setting)
    _, grams = drinkers.sample(0)
    assert mean_grams(drinkers, population, "FRA")[1] == pytest.approx(8 * density / 365, rel=0.02)
    assert np.median(grams[0, 0] / grams[0, 1]) == pytest.approx(3, rel=0.05)


def test_the_simulated_truth_agrees_with_adaptive_quadrature():
    cell = np.ones((1, 1, 2, 1))
    truth = true_fractions(Drinking(0.7 * cell, 35 * cell, None), "lip_oral")
    intake = gamma(1.258**-2, scale=35 * 1.258**2)
    excess = intake.expect(lambda x: np.expm1(log_risk("lip_oral", x)), ub=150, conditional=True)
    assert truth[0, 0, 1, 0] == pytest.approx(1 - 1 / (1 + 0.7 * excess), abs=1e-4)
