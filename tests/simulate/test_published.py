"""The files, read with pandas alone and compared with the truth."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from background.reading_sources import read_background
from oncoburden._core.artefacts import read_table
from oncoburden._core.ledger import Account
from oncoburden._prepare.covariates import covariates
from oncoburden._prepare.demography import demography
from oncoburden._settings.load import load_study
from oncoburden._simulate import files
from oncoburden._simulate.publish import publish
from oncoburden._simulate.world import make_world
from oncoburden._sources.locations import read_locations

CONFIG = yaml.safe_load((Path(__file__).parents[2] / "config.yaml").read_text(encoding="utf-8"))
ALDERLAND = "9010"


@pytest.fixture(scope="module")
def who(folder):
    text = dict.fromkeys(["Country", "Admin1", "List", "Cause", "Frmat"], str)
    return pd.read_csv(folder / files.WHO_DEATHS, dtype=text)


@pytest.fixture(scope="module")
def ci5(folder):
    return pd.read_csv(folder / files.REGISTRIES)


@pytest.fixture(scope="module")
def truth(folder):
    return read_table(folder / files.TRUTH)


def test_every_file_of_the_default_study_is_written(folder):
    sources = load_study(CONFIG, "config.yaml").sources.values()
    assert {path.name for path in folder.iterdir()} == set(files.ALL)
    assert {path for source in sources for path in source.files()} < set(files.ALL)


def test_a_seed_fixes_every_byte(world, folder, tmp_path):
    publish(make_world(world.seed), tmp_path)
    for name in files.ALL:
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes(), name
    assert not np.allclose(make_world(world.seed + 1).deaths, world.deaths)


def test_the_readers_recover_the_true_background(world, folder):
    sources, years = CONFIG["sources"], range(1980, 2020)
    locations, account = read_locations(folder / files.LOCATIONS), Account("")
    population, rates = (
        {name: read_background(folder, sources[name], locations, years)}
        for name in ("population", "death_rates")
    )
    found = demography(population, rates, locations, account)
    np.testing.assert_allclose(found["population"], world.demography.population)
    # The UN's CSV does not split ages 0-4, so there the life table supplies the weights. It ignores
    # that births grow by up to 4% a year, and infants are two years younger than the group.
    error = np.abs(found["population"] * found["death_rate"] / world.demography.deaths - 1)
    assert error.sel(age=slice(5, 95)).max() < 1e-6
    assert error.sel(age=0).max() < 0.08
    source = read_background(folder, sources["covariates"], locations, years)
    filled = covariates({"c": source}, locations, years, account)
    assert source["alcohol"].isnull().any()
    assert filled.notnull().all().to_array().all()
    np.testing.assert_allclose(filled["haq_index"], world.covariates["haq_index"], atol=1e-4)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (files.WHO_DEATHS, "deaths/who_raw/morticd10_part6.zip"),
        (files.WHO_COUNTRIES, "deaths/who_raw/mort_country_codes.zip"),
        (files.REGISTRIES, "registries/ci5/ci5_xii_summary.csv.gz"),
        (files.DEATH_RATES, "demography/wpp2024_mx5_1975_2025.csv.gz"),
        (files.POPULATION, "demography/layout_sample_WPP2019_PopulationByAgeSex_Medium.csv"),
    ],
)
def test_the_columns_are_the_publishers(folder, real_data, ours, theirs):
    simulated, real = (pd.read_csv(path, nrows=0) for path in (folder / ours, real_data / theirs))
    assert list(simulated) == [name for name in real if not name.startswith("Unnamed")]


def test_age_formats_and_site_labels_are_the_publishers(who, ci5, real_data):
    formats = pd.read_csv(real_data / "deaths/formats/who_age_formats.csv", dtype={"Frmat": str})
    for code, rows in who.groupby("Frmat"):
        filled = [n for n in range(2, 26) if rows[f"Deaths{n}"].notna().any()]
        assert filled == formats.loc[formats["Frmat"] == code, "column_number"].tolist()
    real = pd.read_csv(real_data / "registries/ci5/ci5_xii_summary.csv.gz", nrows=63 * 38)
    columns = ["cancer_code", "cancer_label", "sex", "age"]
    assert set(ci5[columns][: len(real)].itertuples(index=False)) == set(
        real[columns].itertuples(index=False)
    )


def test_whos_file_has_the_traps_of_the_real_one(who, folder):
    assert "." not in zipfile.ZipFile(folder / files.WHO_DEATHS).namelist()[0]
    assert set(who["List"]) == {"104", "103", "101", "09B"}
    assert {"C809", "C80", "C760", "C140", "C399", "R99", "199"} < set(who["Cause"])
    assert set(who["Sex"]) == {1, 2, 9}
    assert who["Admin1"].notna().any()
    assert who["Deaths26"].sum() > 0


def test_whos_totals_are_the_sums_of_their_parts(who):
    assert (who.loc[:, "Deaths2":"Deaths26"].sum(axis=1) == who["Deaths1"]).all()

    def total(pattern, code_list):
        rows = who[who["Cause"].str.fullmatch(pattern) & who["List"].str.fullmatch(code_list)]
        return rows.groupby(["Country", "Admin1", "Year", "Sex"], dropna=False)["Deaths1"].sum()

    for whole, parts, code_list in (
        ("AAA", r"[A-Z]\d+", "10[34]"),
        ("B00", r"B(?!00)\d\d", "09B"),
        ("B10", r"B10\d", "09B"),
        ("1000", "1001|1026|1051|1064|1072|1078|1094|1095", "101"),
        ("1026", "102[789]|103.|104[0-7]", "101"),
    ):
        difference = total(whole, code_list).sub(total(parts, code_list), fill_value=0)
        assert len(difference) > 50
        assert (difference == 0).all(), whole


def test_registered_deaths_are_the_truth_less_what_vague_codes_took(who, truth, world):
    rows = who[(who["Country"] == ALDERLAND) & (who["Year"] >= 2000)]
    true_lung = truth.query(
        "cause == 'lung' and measure == 'deaths' and location == 'XAL' and year >= 2000"
    )["expected"].sum()
    registered = rows.groupby(rows["Cause"].str[:3])["Deaths1"].sum()
    # At 0.7 of the average: 6% to C80, 3% to R99 and 0.5% to C39.
    assert registered[["C33", "C34"]].sum() == pytest.approx(
        true_lung * (1 - 0.7 * 0.095), rel=0.02
    )
    assert registered["AAA"] == pytest.approx(world.demography.deaths[0, 20:].sum(), rel=0.02)


def test_registries_hold_totals_open_groups_and_overlaps(ci5):
    cases = ci5.pivot(
        index=["id_label", "period", "sex", "age"], columns="cancer_code", values="cases"
    )
    assert (cases[62] == cases.loc[:, :61].sum(axis=1)).all()
    assert (cases[63] == cases[62] - cases[25]).all()
    for part, whole in (
        ("Alderland, Catkin County", "Alderland"),
        ("Cedaria: Highlanders", "Cedaria"),
    ):
        assert (cases.loc[part] <= cases.loc[whole]).all(axis=None)
    without_population = ci5[ci5["py"] == 0].groupby("age")["cases"].sum()
    assert (without_population[[17, 18, 19]] > 0).all()


def test_a_national_registry_counts_the_true_cases(ci5, truth, world):
    rows = ci5.query("id_label == 'Alderland' and cancer_code == 21")
    expected = truth.query(
        "cause == 'lung' and measure == 'incidence' and location == 'XAL' and 1993 <= year <= 2017"
    )["expected"].sum()
    assert rows["cases"].sum() == pytest.approx(expected * (1 - 0.41 * 0.065), rel=0.03)
    assert rows["py"].sum() == world.demography.population[0, 13:38].sum()


def test_ten_year_survival_is_one_minus_the_mir(folder, truth):
    survival = pd.read_csv(folder / files.SURVIVAL)
    curves = survival.groupby(["cause", "location", "year", "sex", "age"])["survival"]
    assert (curves.size() == 10).all()
    assert (curves.diff().dropna() <= 0).all()
    cell = "cause == 'lung' and location == 'XAL' and year == 2004 and sex == 'male'"
    counts = truth.query(f"{cell} and 50 <= age < 65").groupby("measure")["expected"].sum()
    found = survival.query(f"{cell} and age == '50-64' and years == 10")["survival"].item()
    assert found == pytest.approx(1 - counts["deaths"] / counts["incidence"], abs=0.02)
