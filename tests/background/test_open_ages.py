"""Tables that end at 85+."""

import numpy as np
import pandas as pd
import pytest

from background.reading_sources import read_background
from oncoburden._core.grid import AGE_LABELS, AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._prepare.demography import demography
from oncoburden._sources.locations import read_locations

TO_85 = [*AGE_LABELS[:17], "85 and over"]


@pytest.fixture
def build(write):
    places = read_locations(write("places.csv", "location,parent\nA,\nA1,a\n"))

    def table(reader, location, ages, values):
        rows = pd.MultiIndex.from_product([[location], [2000], SEXES, ages], names=DIMS)
        rows = rows.to_frame().assign(**{reader.removesuffix("s"): np.resize(values, len(rows))})
        path = write(f"{reader}{location}.csv", rows)
        return read_background(path.parent, {"reader": reader, "path": path.name}, places, [2000])

    def build_from(populations, rates=()):
        account = Account("demography")
        people = {own[0]: table("population", *own) for own in populations}
        dying = {own[0]: table("death_rates", *own) for own in rates}
        result = demography(people, dying, places, account)
        return result.sel(location="A1", year=2000, sex="male"), str(account.notices)

    return build_from


@pytest.mark.parametrize("ages", [TO_85, AGES[:18]])
def test_the_open_group_is_divided_as_the_standard_population_and_says_so(build, ages):
    result, notices = build([("A1", ages, 1000)])
    standard = np.array([0.61707008, 0.255008068, 0.084703935])
    np.testing.assert_allclose(
        result["population"], [1000] * 17 + [*1000 * standard / sum(standard)]
    )
    assert "stand-in" in notices
    assert result["death_rate"].isnull().all()


def test_a_finer_table_of_the_country_lends_its_pattern(build):
    result, notices = build([("A1", TO_85, 1000), ("A", AGES, [1] * 17 + [7, 2, 1])])
    np.testing.assert_allclose(result["population"][-3:], [700, 200, 100])
    assert "stand-in" not in notices


def test_gompertz_rates_are_recovered_from_their_open_group(build):
    rates, people = 2e-5 * np.exp(0.1 * np.array(AGES)), np.linspace(2000, 100, len(AGES))
    pooled = [*rates[:17], np.average(rates[17:], weights=people[17:])]
    result, _ = build([("A1", AGES, people)], [("A", TO_85, pooled)])
    np.testing.assert_allclose(result["death_rate"], rates)
