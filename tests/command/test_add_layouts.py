"""With --yes and --location, an ordinary national table gives back the numbers put into it."""

from itertools import product
from pathlib import Path

import pytest

from command import national_tables as invented
from command.adding import contents, counts, within
from command.national_tables import AGES, LAYOUTS, SEXES

PLACE = "Austria"


def of_kinds(*kinds):
    return pytest.mark.parametrize("name", [n for n, own in LAYOUTS.items() if own.kind in kinds])


@pytest.fixture
def layout(name, tmp_path, monkeypatch, oncoburden):
    monkeypatch.chdir(tmp_path)
    layout = LAYOUTS[name]
    files = {file: Path(file).read_bytes() for file in layout.write()}
    outcome = oncoburden("add", *files, "--as", layout.kind, "--location", PLACE, "--yes")
    assert outcome.status == 0, outcome.text
    assert files == {file: Path(file).read_bytes() for file in files}
    return layout


@of_kinds("cases", "deaths")
def test_counts(layout):
    cells = counts(PLACE)
    cancers = within(cells, "C00-C97", "140-208")
    assert cancers["count"].sum() == sum(map(invented.count, layout.years))
    lung = within(cells, "C33-C34", "162").query("count > 0")
    found = lung.groupby(["year_start", "stratum"], observed=True)["count"].sum()
    assert found.to_dict() == {
        (year, f"{sex} {invented.ages()[age]}"): count
        for year, sex, age in product(layout.years, SEXES, AGES)
        if (count := invented.count(year, sex, age, "C34"))
    }


@of_kinds("population")
def test_population(layout):
    (people,) = contents(PLACE)
    for year, sex, age in product(layout.years, SEXES, (0, 60, 85)):
        group = people.sel(year=year, sex=sex, age=slice(age, age + 4))
        assert group.sum() == pytest.approx(invented.people(year, sex, age))


@of_kinds("death_rates")
def test_death_rates(layout):
    (rates,) = contents(PLACE)
    for sex in SEXES:
        found = rates.sel(year=2019, sex=sex, age=60).item()
        assert found == pytest.approx(invented.death_rate(sex, 60))


@of_kinds("survival")
def test_survival(layout):
    (rows,) = contents(PLACE)
    found = rows.set_index(["cause", "years"])["survival"].to_dict()
    keys = product(("lung", "stomach"), (1, 3, 5))
    assert found == pytest.approx({key: invented.survival(*key) / 100 for key in keys})
