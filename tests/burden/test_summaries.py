import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from oncoburden._core.artefacts import read_table
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.intervals import mean_and_limits
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._reference.standards import published_standard
from oncoburden._results.aggregates import aggregates, sdi_quintiles
from oncoburden._results.summaries import PlaceSums, estimates_and_changes
from oncoburden._results.summary_tables import write_summaries
from oncoburden._settings.results import ResultsSettings

STATISTICS = ["val", "lower", "upper"]
MEMBERS = {"Global": [0, 1, 2, 3], "North": [0, 1, 2], "South": [3], "A": [0, 1], "B": [2]}
SEX = {"male": [0], "female": [1], "both": [0, 1]}
AGE = {"all": slice(None), "20+": slice(4, None), "50-69": slice(10, 14), "95+": slice(19, None)}


@pytest.fixture
def counts(grid):
    values = np.random.default_rng(0).lognormal(0, 1, grid.shape).astype(np.float32)
    values[..., :2, :] = 0
    return values


@pytest.fixture
def summarised(grid, counts, demography, locations, draw_file, tmp_path):
    files = dict.fromkeys(["deaths", "incidence", "ylls"], draw_file(grid, counts))
    years_lost = xr.ones_like(demography["death_rate"]) * (100 - demography["age"])
    groups = aggregates(locations, None)

    def tables(pairs, cause="lung"):
        paths = [
            tmp_path / n / f"cause={cause}" / "part-0.parquet" for n in ("estimates", "changes")
        ]
        ranges = ["20+", "50-69"]
        pieces = estimates_and_changes(files, demography, years_lost, groups, ranges, pairs)
        write_summaries(pieces, paths, True)
        return list(map(read_table, paths))

    return tables


def direct(draws):
    return [draws.mean(), *np.percentile(draws, [2.5, 97.5])]


@given(st.integers(1, 1200))
def test_intervals_are_numpys_percentiles(draws):
    values = np.random.default_rng(draws).lognormal(size=draws)
    np.testing.assert_allclose(mean_and_limits(values.copy()), direct(values))


@pytest.mark.parametrize("draws", [2, 100, 500, 997, 1000, 10_000])
def test_intervals_are_exact_even_for_sorted_tied_or_negative_draws(draws):
    values = np.random.default_rng(draws).lognormal(size=(50, draws)).astype(np.float32)
    values[0], values[1], values[2] = np.sort(values[0]), 1 / np.sort(values[1]), values[2].round()
    values[3], values[4], values[5] = 0, -values[4], values[5] - 0.2
    expected = [direct(row) for row in values.astype(float)]
    np.testing.assert_allclose(mean_and_limits(values), expected, rtol=2e-6)


def test_summarising_leaves_the_draws_in_their_order():
    values = np.random.default_rng(0).lognormal(size=(3, 1000))
    before = values.copy()
    summary = mean_and_limits(values)
    np.testing.assert_array_equal(values, before)
    np.testing.assert_array_equal(mean_and_limits(values, reorder=True), summary)


def test_every_metric_and_its_change_follow_from_the_draws(summarised, counts, demography):
    estimates, changes = summarised([(2000, 2002)])
    key = ["measure", "metric", "location", "sex", "age"]
    estimates = estimates[estimates["year"] == 2001].set_index(key).sort_index()[STATISTICS]
    changes = changes.set_index(key).sort_index()[STATISTICS]
    population = demography["population"].to_numpy()[1:, 1:, ..., None]
    all_deaths = population * demography["death_rate"].to_numpy()[1:, 1:, ..., None]
    all_ylls = all_deaths * (100 - np.array(AGES))[:, None]

    for location, sex, age in pd.MultiIndex.from_product([MEMBERS, SEX, AGE]):
        cases, people, deaths, ylls = (
            x[MEMBERS[location]][:, :, SEX[sex], AGE[age]].sum(axis=(0, 2), dtype=float)
            for x in (counts, population, all_deaths, all_ylls)
        )
        number = cases.sum(axis=1)
        expected = {
            ("incidence", "number", age): number,
            ("incidence", "rate", age): 1e5 * number / people.sum(axis=1),
            ("deaths", "percent", age): 100 * number / deaths.sum(axis=1),
            ("ylls", "percent", age): 100 * number / ylls.sum(axis=1),
        }
        if age != "95+":
            label = f"{age} age-standardised".removeprefix("all ")
            weights = published_standard("gbd").to_numpy()[AGE[age]]
            expected["deaths", "rate", label] = 1e5 * np.average(cases / people, 1, weights)
        for (measure, metric, label), draws in expected.items():
            row = (measure, metric, location, sex, label)
            np.testing.assert_allclose(estimates.loc[row], direct(draws[1]), rtol=1e-6)
            change = 100 * (draws[2] - draws[0]) / draws[0]
            np.testing.assert_allclose(changes.loc[row], direct(change), rtol=1e-5, atol=1e-4)


def test_the_rows_and_columns_that_users_get(summarised):
    estimates, changes = summarised([(2000, 2002), (2001, 2002)])
    key = ["measure", "metric", "location", "year", "sex", "age"]
    assert list(estimates) == [*key, *STATISTICS, "simulated"]
    assert list(changes) == [*key[:3], "year_start", "year_end", *list(estimates)[4:]]
    assert (estimates.dtypes[STATISTICS] == "float64").all()
    assert not estimates.duplicated(key).any()
    assert set(estimates["location"]) == {*MEMBERS, "West", "East", "A1", "A2", "C"}
    assert len(estimates) == 10 * 3 * 3 * (3 * 23 + 3 * 26 + 2 * 23)
    assert set(estimates.query("metric == 'percent'")["measure"]) == {"deaths", "ylls"}
    assert set(estimates[estimates["age"].str.contains("standard")]["metric"]) == {"rate"}
    assert not estimates.query("age == '5-9'")[STATISTICS].any(axis=None)
    assert "5-9" not in set(changes["age"]) and np.isfinite(changes[STATISTICS]).all(axis=None)


def test_partitions_read_as_one_table_even_without_changes(summarised, tmp_path):
    summarised([], "larynx")
    for name, table in zip(["estimates", "changes"], summarised([]), strict=True):
        together = pd.read_parquet(tmp_path / name)
        assert list(together) == [*table, "cause"] and len(together) == 2 * len(table)
    assert together.empty


@pytest.mark.parametrize(
    "sdi",
    [["Low", "Low", "Low", "High"], ["Low", "Low", "High", "Low"], ["Low", "High", "Low", "High"]],
)
def test_aggregates_add_up_in_every_draw_even_across_regions(grid, counts, locations, sdi):
    groups = aggregates(locations, pd.Series(sdi, grid.locations))
    places = PlaceSums.of(groups, grid.locations)
    draws = {places.names[place]: x for place, x in places.draws(counts.__getitem__)}
    by_sdi = {name: np.array(sdi) == name for name in sdi}
    assert set(draws) == set(places.names)
    for name, members in (MEMBERS | by_sdi).items():
        np.testing.assert_allclose(draws[name], counts[members].sum(axis=0), rtol=1e-6)
    np.testing.assert_allclose(draws["West"] + draws["East"], draws["North"], rtol=1e-6)


def test_the_standard_counts_infants_once():
    shares = published_standard("gbd").to_numpy()
    assert len(shares) == len(AGES) and shares.sum() == pytest.approx(1)
    assert shares[[0, 1, -1]] == pytest.approx([0.0993587, 0.0956842, 0.000847039], rel=1e-5)


@pytest.mark.parametrize("name", ["North", "Global", "A1"])
def test_one_name_for_different_places_is_refused(locations, name):
    table = locations.table.replace({"region": {"East": name}})
    with pytest.raises(InputError, match=f'"{name}" names a'):
        aggregates(Locations(table), None)


def countries(sdi, population):
    codes = [f"C{number}" for number in range(len(sdi))]
    table = pd.DataFrame({"location": codes, "name": codes, "country": codes})
    locations = Locations(table.assign(region="R", super_region="S"))
    labels = {**locations.coordinates(), "year": [2000, 2001], "sex": list(SEXES), "age": [0]}
    people = np.ones((len(sdi), 2, 2, 1)) * np.reshape(population, (-1, 1, 1, 1)) / 2
    by_year = np.stack([np.flip(sdi), sdi], axis=1)[..., None] * np.ones(2)
    return xr.Dataset({"sdi": (DIMS[:3], by_year), "population": (DIMS, people)}, labels)


def test_quintiles_are_cut_by_large_countries_in_the_last_year():
    world = countries([*np.arange(1, 11) / 11, 0.01, 0.02, 0.03, 0.5], [2e6] * 10 + [9e5] * 4)
    quintiles = sdi_quintiles(world, world, 2001, Account("x"))
    names = ["Low SDI", "Low-middle SDI", "Middle SDI", "High-middle SDI", "High SDI"]
    assert quintiles.tolist() == [*np.repeat(names, 2), *["Low SDI"] * 3, "Middle SDI"]
    groups = aggregates(Locations.of(world), quintiles)
    assert groups.query("aggregate == 'High SDI'")["location"].tolist() == ["C8", "C9"]


def test_quintiles_are_skipped_with_a_notice():
    world, account = countries([0.1, 0.2, 0.3, 0.4], [2e6] * 4), Account("x")
    assert sdi_quintiles(world, world, 2001, account) is None
    assert sdi_quintiles(world.drop_vars("sdi"), world, 2001, account) is None
    assert len(account.notices) == 2


@pytest.mark.parametrize("ranges", [["50-54"], ["0+"], ["20+", "20+"], ["18+"], ["20-60"]])
def test_age_ranges_must_be_new_and_whole(ranges):
    with pytest.raises(ValidationError):
        ResultsSettings(age_ranges=ranges)


def test_changes_run_from_the_first_year_to_the_last_unless_given():
    assert ResultsSettings().year_pairs((1990, 2019)) == [(1990, 2019)]
    assert ResultsSettings().year_pairs((2019, 2019)) == []
    assert ResultsSettings(changes=[[2010, 2019]]).year_pairs((1990, 2019)) == [(2010, 2019)]
    for pair in ([1980, 2019], [2019, 2010]):
        with pytest.raises(ValueError, match=r"results\.changes"):
            ResultsSettings(changes=[pair]).year_pairs((1990, 2019))
