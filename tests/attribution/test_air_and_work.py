"""Particulate matter, asbestos and the other carcinogens, against figures worked out by hand."""

import numpy as np
import pytest

from oncoburden._core.artefacts import read_table
from oncoburden._core.draws import read_draws, write_draws
from oncoburden._core.errors import InputError
from oncoburden._fractions.folder import RiskFolder
from oncoburden._risk.factors.asbestos import asbestos
from oncoburden._risk.factors.carcinogens import carcinogens, ever_exposed
from oncoburden._risk.factors.particulates import particulate_matter
from oncoburden._settings.risk_factors import (
    AsbestosSettings,
    CarcinogenSettings,
    ParticulateMatterSettings,
)
from risk_study import fractions, study

AIR = ("particulate_matter", "ambient_pm25", "household_pm25")


def air(tmp_path, **settings):
    """The curve is 1 + dose/100, and the TMREL 0."""
    context = study(
        tmp_path,
        outdoors=("exposure", "location,value\nFRA,20\nESP,10\n"),
        fuels=("exposure", "location,value\nFRA,0.25\n"),
        curve=("relative_risks", "cause,dose,rr\nlung,0,1\nlung,1000,11\n"),
    )
    section = ParticulateMatterSettings(
        ambient="outdoors",
        relative_risks="curve",
        solid_fuels="fuels",
        household_excess=240,
        tmrel=0,
        **settings,
    )
    particulate_matter(context, section, {risk: tmp_path / risk for risk in AIR})
    return [RiskFolder.read(tmp_path / risk) for risk in AIR]


def test_the_joint_fraction_is_split_by_each_sources_part_of_the_dose(tmp_path):
    joint, ambient, household = air(tmp_path)
    assert fractions(joint) == pytest.approx(0.8 / 1.8)
    assert fractions(ambient) == pytest.approx(0.2 / 1.8)
    assert fractions(household) == pytest.approx(0.6 / 1.8)
    assert fractions(ambient, leaf=1) == pytest.approx(0.1 / 1.1)
    assert household.missing["lung"] == ["ESP", "POL_N", "POL_S"]
    assert "stand-in" in {caveat.kind for caveat in household.caveats}


def test_a_counterfactual_credits_each_source_with_its_own_change(tmp_path):
    folders = air(tmp_path, counterfactual={"limit": 5, "prevalence": 0.5})
    avoided = [fractions(folder, against="avoided").mean() for folder in folders]
    assert avoided == pytest.approx([0.45 / 1.8, 0.15 / 1.8, 0.3 / 1.8])


@pytest.mark.parametrize("is_own", [False, True])
def test_asbestos_by_the_impact_ratio(tmp_path, is_own):
    rates = [11, 0.5, 500, 500]
    context = study(
        tmp_path,
        causes=("lung", "mesothelioma"),
        rates=("exposure", "location,value\nFRA,11\nESP,0.5\nPOL,500\n"),
        rr=("relative_risks", "cause,rr\nlung,3\n"),
    )
    with write_draws(tmp_path / "deaths.nc", "deaths", context.grid, False) as file:
        deaths = context.population() * np.reshape(rates, (4, 1, 1, 1)) / 1e5
        file[:] = np.broadcast_to(deaths[..., None], context.grid.shape)
    settings = AsbestosSettings(
        mesothelioma=None if is_own else "rates",
        unexposed_rate={"male": 1, "female": 1},
        exposed_rate=101,
        relative_risks="rr",
    )
    with read_draws(tmp_path / "deaths.nc") as file:
        asbestos(context, settings, file if is_own else None, tmp_path / "asbestos")
    folder = RiskFolder.read(tmp_path / "asbestos")
    for leaf, (lung, own) in enumerate([(0.2 / 1.2, 10 / 11), (0, 0), (2 / 3, 499 / 500)]):
        assert fractions(folder, "lung", leaf) == pytest.approx(lung, abs=1e-6)
        assert fractions(folder, "mesothelioma", leaf) == pytest.approx(own, abs=1e-6)


def test_ever_exposed_people_are_the_turnover_times_those_exposed_now():
    rng = np.random.default_rng(1)
    current, people = rng.uniform(0, 0.01, (2, 28, 2, 17)), rng.uniform(1, 9, (2, 3, 2, 17))
    ever = ever_exposed(current, np.array(4.0), people, 25)
    assert (ever * people).sum(axis=-1) == pytest.approx(
        4 * (current[:, 25:] * people).sum(axis=-1)
    )


def test_exposure_stays_with_its_cohort():
    current = np.zeros((1, 26, 1, 17))
    current[0, -1, 0, 0] = 0.01  # at 15-19 now
    current[0, -21, 0, 1] = 0.03  # at 20-24, twenty years ago
    ever = ever_exposed(current, np.array(4.0), np.ones((1, 1, 1, 17)), 25).ravel()
    assert ever == pytest.approx([0.01, 0, 0, 0, 0, 0.03, *[0] * 11])


def work(tmp_path, rates, developed="West"):
    context = study(
        tmp_path,
        jobs=("exposure", "location,age,value\nFRA,15-64,0.5\nFRA,65+,0\nPOL,15-64,0.5\nPOL,65+,0"),
        industries=("exposure", "location,category,value\nFRA,Mining,0.1\nPOL,Mining,0.1\n"),
        rates=("carcinogen_rates", f"carcinogen,industry,rate\n{rates}"),
    )
    settings = CarcinogenSettings(
        employment="jobs",
        industries="industries",
        exposure_rates="rates",
        turnover=3,
        developed=developed,
    )
    folders = {risk: tmp_path / risk for risk in ("occupational_silica", "occupational_nickel")}
    carcinogens(context, settings, folders)
    return context, [RiskFolder.read(folder) for folder in folders.values()]


def test_carcinogens_from_employment(tmp_path):
    context, (silica, nickel) = work(tmp_path, "Silica,mining,0.2\n")
    table = read_table(silica.path / "exposure.parquet").query("year == 2000 and sex == 'male'")
    high_rows = table[table["quantity"] == "high"]
    for leaf, place, high in (0, "FRA", 0.1), (2, "POL_N", 0.5):
        people = context.population()[leaf, 0, 0, 3:]
        exposed = high_rows.loc[high_rows["location"] == place, "val"] @ people
        assert exposed == pytest.approx(high * 3 * 0.5 * 0.1 * 0.2 * people[:10].sum())
    assert silica.missing == {"lung": ["ESP"]}
    assert (nickel.missing, nickel.reasons) == ({}, {"lung": "rates has no rates for it."})


@pytest.mark.parametrize(
    ("rates", "developed", "message"),
    [
        ("silica,minning,0.2\n", "West", 'row 2: industry "minning" is not a category'),
        ("silicon,mining,0.2\n", "West", 'row 2: carcinogen "silicon" is not one of'),
        ("silica,mining,20\n", "West", 'row 2: rate "20" is above 1'),
        ("silica,mining,0.2\nsilica,Mining,0.1\n", "West", "row 3: .* given twice"),
        ("silica,mining,0.2\n", "High-income", '"High-income" is no location'),
    ],
)
def test_faults_in_occupational_inputs(tmp_path, rates, developed, message):
    with pytest.raises(InputError, match=message):
        work(tmp_path, rates, developed)
