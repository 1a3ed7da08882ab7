import itertools

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from background.reading_sources import read_background
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_LABELS, AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._prepare.demography import demography
from oncoburden._sources.locations import default_locations

UN_AGES = [0, 1, *range(5, 105, 5)]
LEAVES = ["B", "C", "D", "E", "A1", "A2"]
COUNTRIES = ["A", "B", "C", "D", "E"]


def tidy(column, value, locations=LEAVES, ages=AGES, years=(2000, 2001)):
    keys = itertools.product(locations, years, SEXES, ages)
    return pd.DataFrame(keys, columns=DIMS).assign(**{column: value})


def by_age(values, default):
    return lambda table: table["age"].map(values).fillna(default)


def periods(rates):
    rows = [
        (901, start + 3, f"{start}-{start + 5}", age, rate, rate / 2)
        for start, rate in rates.items()
        for age in [*UN_AGES[:-1], "100+"]
    ]
    return pd.DataFrame(rows, columns=["country_code", "year", "period", "age", "mxM", "mxF"])


@pytest.fixture
def read(write, five_countries):
    def read_table(reader, table, years=(2000, 2001)):
        path = write(f"{reader}.csv", table)
        source = {"reader": reader, "path": path.name}
        return read_background(path.parent, source, five_countries, years)

    return read_table


@pytest.fixture
def build(read, five_countries):
    def build_dataset(*populations, rates=None):
        rates = tidy("death_rate", 0.01, COUNTRIES) if rates is None else rates
        account = Account("demography")
        sources = {f"p{n}": read("population", table) for n, table in enumerate(populations)}
        dataset = demography(sources, {"r": read("death_rates", rates)}, five_countries, account)
        return dataset, " ".join(message for _, message in account.notices)

    return build_dataset


def test_fine_ages_are_combined_with_population_weights(build):
    population = tidy("population", by_age({0: 100, 1: 300, 95: 90, 100: 10}, 50), ages=UN_AGES)
    rates = tidy(
        "death_rate", by_age({0: 0.04, 1: 0.004, 95: 0.3, 100: 0.5}, 0.01), COUNTRIES, UN_AGES
    )
    cell = build(population, rates=rates)[0].sel(
        location="B", year=2000, sex="male", age=[0, 5, 95]
    )
    assert cell["population"].values.tolist() == [400, 50, 100]
    assert cell["death_rate"].values == pytest.approx([5.2 / 400, 0.01, 32 / 100])


def test_without_a_fine_population_the_life_table_gives_the_weights(build):
    rates = tidy("death_rate", by_age({0: 0.04, 1: 0.004}, 0.01), COUNTRIES, UN_AGES)
    dataset, _ = build(tidy("population", 50), rates=rates)
    age = (np.arange(50_000) + 0.5) / 10_000
    alive = np.exp(-0.04 * np.minimum(age, 1) - 0.004 * np.maximum(age - 1, 0))
    expected = (1 - np.exp(-0.04 - 4 * 0.004)) / (5 * alive.mean())
    assert dataset["death_rate"].sel(age=0).values == pytest.approx(expected)


def test_single_years_and_labelled_groups_are_read_and_totals_left_aside(build):
    single = tidy("population", 2, ages=[*range(100), "100+", "all"])
    labelled = tidy("population", by_age({"95+": 12}, 10), ages=AGE_LABELS)
    both = labelled.query("sex == 'male'").assign(sex="both", population=999)
    for table in (single, pd.concat([labelled, both])):
        profile = build(table)[0]["population"].sel(location="B", year=2001, sex="female")
        assert profile.values.tolist() == [10] * 19 + [12]


def test_zero_cells_get_a_quarter_of_a_person_and_are_counted(build):
    dataset, notices = build(tidy("population", by_age({95: 0}, 10)))
    assert (dataset["population"].sel(location="B", age=95) == 0.25).all()
    assert "24 of 480 cells, in 6 locations and from age 95" in notices


def test_a_country_is_its_units_and_they_borrow_its_rates(build):
    population = tidy(
        "population", lambda t: t["location"].map({"A1": 300}).fillna(100), ["A", *LEAVES]
    )
    rates = pd.concat([tidy("death_rate", 0.01, COUNTRIES), tidy("death_rate", 0.03, ["A2"])])
    dataset, notices = build(population, rates=rates)
    cell = dataset.sel(location=["A", "A1", "A2"], year=2000, sex="male", age=50)
    assert cell["population"].values.tolist() == [400, 300, 100]
    assert cell["death_rate"].values == pytest.approx([0.015, 0.01, 0.03])
    assert "take their country's, in 2 location-years: A1." in notices
    assert "differs from its own rows by up to +300.0%" in notices


def test_the_first_source_wins(build):
    dataset, notices = build(tidy("population", 7, ["B"], years=[2001]), tidy("population", 9))
    values = dataset["population"].sel(location=["B", "C"], sex="male", age=0).values
    assert values.tolist() == [[9, 7], [9, 9]]
    assert "11 location-years that earlier sources lack" in notices


def test_a_mistyped_location_is_reported(write, five_countries):
    path, account = write("p.csv", tidy("population", 7, ["B", "CC"])), Account("read")
    source = {"reader": "population", "path": path.name}
    read_background(path.parent, source, five_countries, [2000], account)
    assert account.notices == [("source", "Not used, as no location of the study: 80 rows of CC.")]


@given(st.integers(0, 2**32))
def test_grouping_conserves_people_and_deaths(five_countries, seed):
    rng = np.random.default_rng(seed)
    grid = {"location": five_countries.codes, "year": [2000], "sex": list(SEXES), "age": UN_AGES}
    persons, rates = (
        xr.DataArray(rng.uniform(low, high, (7, 1, 2, 22)), grid)
        for low, high in ((1, 1e6), (1e-5, 0.9))
    )
    dataset = demography({"p": persons}, {"r": rates}, five_countries, Account("demography"))
    deaths = dataset["population"] * dataset["death_rate"]
    for found, fine in ((dataset["population"], persons), (deaths, persons * rates)):
        assert found.sel(location=COUNTRIES).sum() == pytest.approx(
            fine.sel(location=LEAVES).sum().item()
        )


def test_the_uns_population_is_in_thousands_and_of_the_medium_variant(read):
    rows = itertools.product([900, 902], ["High", "Medium"], [2000, 2001], [*AGES, 100])
    table = pd.DataFrame(rows, columns=["LocID", "Variant", "Time", "AgeGrpStart"])
    table["PopMale"] = np.where(table["Variant"] == "Medium", 1.234, 9)
    population = read("wpp_population", table.assign(PopFemale=2.5))
    assert population.sel(location="B", year=2001, age=100).values.tolist() == [1234, 2500]
    assert population.drop_sel(location="B").isnull().all()


def test_periods_are_interpolated_in_log_between_their_middles(read):
    table = periods({1995: 0.04, 2000: 0.01, 2005: 0.02})
    years = np.arange(1998, 2008)
    rates = read("wpp_death_rates", table, years).sel(location="A", age=60)
    expected = np.exp(np.interp(years + 0.5, [1998, 2003, 2008], np.log([0.04, 0.01, 0.02])))
    assert rates.values == pytest.approx(np.outer(expected, [1, 0.5]))


@pytest.mark.parametrize("pandemic", [{}, {2020: 0.5}])
def test_the_pandemic_period_does_not_reach_2019(read, pandemic):
    table = periods({2010: 0.010, 2015: 0.009} | pandemic)
    rates = read("wpp_death_rates", table, [2018, 2019]).sel(location="A", sex="male", age=60)
    assert rates.values == pytest.approx([0.009 * 0.9**0.1, 0.009 * 0.9**0.3])


def test_recovery_from_a_disaster_is_not_continued_as_a_trend(read):
    rates = read("wpp_death_rates", periods({2010: 0.2, 2015: 0.01}), [2019])
    assert rates.sel(location="A", sex="male").values == pytest.approx(0.01 * np.exp(-0.1))


def test_a_year_outside_every_period_stays_missing(read):
    rates = read("wpp_death_rates", periods({2000: 0.01, 2010: 0.01}), [1999, 2004, 2005, 2015])
    assert rates.sel(location="A", sex="male", age=0).notnull().values.tolist() == [0, 1, 0, 0]


def changed(table, **values):
    table = table.astype(object)
    table.loc[3, list(values)] = list(values.values())
    return table


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (changed(tidy("population", 5), population=-1), 'row 5: population "-1" is below 0'),
        (changed(tidy("population", 5), population=""), "row 5: .* is not a number"),
        (changed(tidy("population", 5), age=10), "row 5: B, 2000, male, age 10, repeats row 4"),
        (changed(tidy("population", 5), age="15-22"), "row 5: .*does not end where the next"),
        (changed(tidy("population", 5), age="unknown"), "has no group from age 15"),
        (changed(tidy("population", 5), sex="unknown"), "row 5: .*cannot be used"),
        (changed(tidy("population", 5), location=""), 'row 5: location "" is empty'),
        (tidy("population", 5).drop(3), "row 2: B, 2000, male has no group from age 15"),
        (tidy("population", 5, ages=range(85)), "no group from age 85"),
        (tidy("population", 5, ages=AGE_LABELS[:-2]), "the last must be open"),
        (tidy("population", 5, ages=AGES[:-9]), "no group from age 55, 60, 65"),
        (tidy("population", 5, ages=[*range(52), *range(53, 100)]), "no group from age 52"),
        (tidy("population", 5, ages=[*AGES[:-1], "95-99"]), "the last must be open"),
        (tidy("population", 0), "row 2: B, 2000, male has 0 people at every age"),
        (tidy("population", 5, ["Z"]), 'row 2: location "Z" is not the code or name'),
        (tidy("population", 5, years=[1990]), "no rows by sex and age for the study's"),
        (tidy("population", 5, LEAVES[1:]), r"no population for B \(male and female\) in 2000"),
        (tidy("population", 5, years=[2000]), "no population for B .* in 2001. Also incomplete"),
        (tidy("population", 5).query("sex == 'male'"), r"no population for B \(female\)"),
    ],
)
def test_a_faulty_population_is_named(build, table, message):
    with pytest.raises(InputError, match=rf"population\.csv.*{message}"):
        build(table)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (changed(tidy("death_rate", 0.01), death_rate=0), "row 5: .*allows no death"),
        (changed(tidy("death_rate", 0.01), death_rate=1.5), "row 5: .*need `scale: 0.001`"),
        (tidy("death_rate", 0.01, COUNTRIES[1:]), "no death rates for A1"),
    ],
)
def test_a_faulty_death_rate_is_named(build, table, message):
    with pytest.raises(InputError, match=rf"death_rates\.csv.*{message}"):
        build(tidy("population", 5), rates=table)


def test_the_uns_files_give_the_registered_deaths_of_the_usa(real_data):
    locations = default_locations()
    population, rates = (
        read_background(
            real_data / "demography", {"reader": reader, "path": path}, locations, [2013]
        )
        for reader, path in (
            ("population", "wpp_population_1980_2020.csv.gz"),
            ("wpp_death_rates", "wpp2024_mx5_1975_2025.csv.gz"),
        )
    )
    usa = demography({"p": population}, {"r": rates}, locations, Account("")).sel(location="USA")
    # NCHS, Deaths: Final Data for 2013.
    assert (usa["population"] * usa["death_rate"]).sum() == pytest.approx(2_596_993, rel=0.02)


def test_the_uns_own_layout_agrees_with_the_tidy_copy(real_data):
    own, copy = (
        read_background(real_data / "demography", source, default_locations(), [2016])
        .sel(location="AFG")
        .sum()
        for source in (
            {
                "reader": "wpp_population",
                "path": "layout_sample_WPP2019_PopulationByAgeSex_Medium.csv",
            },
            {"reader": "population", "path": "wpp_population_1980_2020.csv.gz"},
        )
    )
    # They are of two revisions.
    assert own == pytest.approx(copy.item(), rel=0.03)
