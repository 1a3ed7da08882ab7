"""What the models of surveys know and do not know, and which points reach them."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.special import expit, logit

import tobacco_accuracy as benchmark
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, DIMS, OPEN_END, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._risk.surveys.model import model_indicator
from oncoburden._settings.exclusions import Exclusion
from oncoburden._settings.stgpr import StgprSettings
from oncoburden._settings.study import Study
from oncoburden._settings.survey_sources import SurveyMicrodata
from oncoburden._sources.survey_exclusions import without_excluded
from oncoburden._sources.surveys import read_surveys

CODES = [f"C{letter * 2}" for letter in "ABCDEFGHIJKL"]
PLACES = Locations(
    pd.DataFrame({"location": CODES, "name": CODES, "country": CODES}).assign(
        region="R", super_region="S"
    )
)
FIVE_YEARS = [(age, age + 5) for age in range(15, 80, 5)]


def survey(ages, value, size, location="CAA", indicator="current_smoking"):
    cells = pd.DataFrame(ages, columns=["age_start", "age_end"]).assign(value=value, size=size)
    cells = cells.assign(source="s", survey="", location=location, year=2010, indicator=indicator)
    cells = cells.assign(definition="", variance=np.nan, sd=np.nan, representative=True)
    return pd.concat([cells.assign(sex=sex) for sex in SEXES], ignore_index=True)


def fit(points, **settings):
    cells = {"year": [2010], "sex": list(SEXES), "age": list(AGES), **PLACES.coordinates()}
    people = xr.Dataset({"people": (DIMS, np.ones((len(CODES), 1, 2, len(AGES))))}, cells)["people"]
    return model_indicator(points, people, StgprSettings(**settings), Account(""), first_age=15)


def test_one_survey_keeps_its_sampling_error_and_an_open_group_shows_only_its_mean():
    model = fit(survey([*FIVE_YEARS, (80, OPEN_END)], 0.2, [400] * 13 + [40_000]))
    sd = model.sd[0, 0, 0]
    assert sd[:13] == pytest.approx((400 * 0.2 * 0.8) ** -0.5, rel=0.15)
    assert sd[13:].min() > 0.2
    assert model.mean[0, 0, 0, 13:].mean() == pytest.approx(0.2, rel=0.01)


def test_one_point_in_each_country_is_its_level_and_not_noise():
    values = expit(np.linspace(-4, 0, len(CODES)))
    surveys = [survey([(15, OPEN_END)], v, 5000, c) for v, c in zip(values, CODES, strict=True)]
    found = fit(pd.concat(surveys, ignore_index=True)).mean[:, 0, 0].mean(axis=-1)
    assert logit(found) == pytest.approx(logit(values), abs=0.06)


def test_the_old_do_not_take_the_level_of_the_countries_that_survey_them():
    surveys = [survey([(15, 50)], 0.02 + at / 1000, 5000, c) for at, c in enumerate(CODES[:6])]
    surveys += [survey([(15, OPEN_END)], 0.3 + at / 100, 5000, c) for at, c in enumerate(CODES[6:])]
    found = fit(pd.concat(surveys, ignore_index=True)).centre[0, 0, 0]
    assert np.ptp(found) < 0.5


def test_intervals_of_no_width_are_refused():
    points = survey(FIVE_YEARS, np.linspace(0.3, 0.1, 13), 400)
    with pytest.raises(InputError, match=r"s: too few points.*amplitude"):
        fit(points, process="by_age")
    assert fit(points, process="by_age", amplitude=0.3).sd.min() > 0.05


def test_a_mean_of_one_answer_does_not_set_its_ages():
    ages, values, sizes = [*FIVE_YEARS, (80, OPEN_END)], [15] * 13 + [1], [60] * 13 + [1]
    model = fit(survey(ages, values, sizes, indicator="cigarettes_per_day"))
    assert model.mean[0, 0, 0, 12:] == pytest.approx(np.average(values[-2:], 0, sizes[-2:]), 0.03)


def test_a_survey_from_age_18_is_not_of_ages_15_to_19(tmp_path):
    rows = pd.DataFrame({"age": np.repeat(range(18, 25), 20), "sex": 1, "smokes": [0, 1] * 70})
    rows.to_csv(tmp_path / "m.csv", index=False)
    source = SurveyMicrodata(
        reader="survey_microdata",
        path="m.csv",
        location="CAA",
        year=2010,
        columns=dict.fromkeys(("weight", "stratum", "sampling_unit")),
        questions=[
            {"indicator": "current_smoking", "cases": {"smokes": 1}, "others": {"smokes": 0}}
        ],
    )
    points = read_surveys({"m": source}, tmp_path, PLACES, Account(""))[0]
    assert points[["age_start", "age_end"]].to_numpy().tolist() == [[18, 20], [20, 25]]


def test_exclude_drops_the_surveys_that_it_names_and_tells_of_the_rest():
    points = pd.concat([survey([(15, 50), (50, 70)], 0.2, 9, c) for c in CODES[:2]])
    entries = [
        {"source": "s", "location": "CAA", "sex": "male", "age": "65+"},
        {"source": "s", "year": 1999},
        {"location": "CBB"},
    ]
    exclusions, account = [Exclusion(**entry, reason="odd") for entry in entries], Account("")
    kept = without_excluded(points.reset_index(drop=True), exclusions, PLACES, account)
    assert list(kept.index) == [0, *range(2, 8)]
    expected = "drops 1 values of s", "matches no data in s", "drops counts only"
    assert all(text in notice[1] for text, notice in zip(expected, account.notices, strict=True))


def test_exclude_refuses_a_field_that_its_source_lacks():
    entry = {"source": "tobacco_supply", "year": 1999, "reason": "odd"}
    assert Study(**benchmark.example("risks") | {"exclude": [entry]}).exclude
    with pytest.raises(ValueError, match='"tobacco_supply" has no sex'):
        Study(**benchmark.example("risks") | {"exclude": [entry | {"sex": "male"}]})
