"""With --yes and --location, an ordinary national table gives back the numbers put into it."""

from itertools import product
from pathlib import Path

import pytest

from command import national_tables as invented
from command.adding import adding  # noqa: F401
from command.national_tables import AGES, LAYOUTS, SEXES


def of_kinds(*kinds):
    return pytest.mark.parametrize("name", [n for n, own in LAYOUTS.items() if own.kind in kinds])


@pytest.fixture
def added(name, add):
    files = {file: Path(file).read_bytes() for file in LAYOUTS[name].write()}
    added = add(files, LAYOUTS[name].kind)
    assert added.status == 0, added.text
    assert files == {file: Path(file).read_bytes() for file in files}
    return added


@of_kinds("cases", "deaths")
def test_counts(name, added):
    years = LAYOUTS[name].years
    assert added.counts("C00-C97", "140-208")["count"].sum() == sum(map(invented.count, years))
    lung = added.counts("C33-C34", "162").query("count > 0")
    groups = lung["stratum"].str.replace("85-89", "85+")
    assert lung["count"].groupby([lung["year_start"], groups]).sum().to_dict() == {
        (year, f"{sex} {invented.ages()[age]}"): count
        for year, sex, age in product(years, SEXES, AGES)
        if (count := invented.count(year, sex, age, "C34"))
    }


@of_kinds("population")
def test_population(name, added):
    (people,) = added.contents
    for year, sex, age in product(LAYOUTS[name].years, SEXES, (0, 60, 85)):
        group = people.sel(year=year, sex=sex, age=slice(age, age + 4))
        assert group.sum() == pytest.approx(invented.people(year, sex, age))


@of_kinds("death_rates")
def test_death_rates(added):
    (rates,) = added.contents
    for sex in SEXES:
        found = rates.sel(year=2019, sex=sex, age=60).item()
        assert found == pytest.approx(invented.death_rate(sex, 60))


@of_kinds("survival")
def test_survival(added):
    (rows,) = added.contents
    found = rows.set_index(["cause", "years"])["survival"].to_dict()
    keys = product(("lung", "stomach"), (1, 3, 5))
    assert found == pytest.approx({key: invented.survival(*key) / 100 for key in keys})
