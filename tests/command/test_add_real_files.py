"""National files as they are published give the figures that their publishers give."""

import csv

import pytest

from command.adding import adding  # noqa: F401


@pytest.fixture
def add_real(add, real_data):
    def call(place, kind, *files):
        added = add([real_data / file for file in files], kind, place=place)
        assert added.status == 0, added.text
        return added

    return call


def test_argentina_across_its_change_of_encoding(add_real):
    files = [f"deaths/argentina/defweb{year}.csv.gz" for year in (19, 20)]
    added = add_real("Argentina", "deaths", *files)
    assert (added.total(year=2019), added.total("C33-C34", 2019)) == pytest.approx((341_728, 9_300))
    assert len(added.sources) == 1


def test_argentinas_population(add_real):
    file = "deaths/argentina/c2_proyecciones_prov_2010_2040.xls"
    (people,) = add_real("Argentina", "population", file).contents
    assert people.sel(year=2019).sum() == 44_938_712


def test_japan(add_real):
    added = add_real("Japan", "cases", "registries/japan/cancer_incidenceNCR_2016_2023.xls")
    assert added.total("C33-C34", 2019) == 126_548
    (counts,) = added.contents
    cells = counts.cells.join(counts.reports, on="report")
    is_all = "year_start == 2019 and sex == 'both' and age_start == 0 and age_end > 100"
    assert cells.query(f"{is_all} and code == 'C00-C96'")["count"].item() == 999_075


@pytest.mark.parametrize(
    ("kind", "file", "codes", "lung"),
    [
        ("cases", "incidence_2001_2020_site_sex_age", "C34", 40_282),
        ("deaths", "mortality_2001_2020_site_sex_age", "C34", 27_499),
        ("cases", "Inc_data_01to20_bysite_allandbysex", "C33-C34", 40_316),
        ("deaths", "Mort_data_01to20_bysite_allandbysex", "C33-C34", 27_516),
    ],
)
def test_england(kind, file, codes, lung, add_real):
    """The files by age start at 20."""
    added = add_real("England", kind, f"registries/england/{file}.csv.gz")
    assert added.total(codes, 2019) == lung


@pytest.mark.parametrize(
    ("kind", "file", "lung"), [("cases", "inc9721", 5_459), ("deaths", "mort9217", 4_069)]
)
def test_scotland(kind, file, lung, add_real):
    added = add_real("Scotland", kind, f"registries/scotland/opendata_{file}_scotland.csv.gz")
    assert added.total("C33-C34", 2017) == lung


def test_australia(add_real, real_data):
    file = "registries/australia/acimcombinedcounts.csv"
    with (real_data / file).open(encoding="utf-8-sig") as text:
        wanted = [["2010", sex, "Incidence", "Lung cancer"] for sex in ("Male", "Female")]
        lung = sum(float(row[-1]) for row in csv.reader(text) if row[:4] in wanted)
    counts = add_real("Australia", "cases", file).counts("C33-C34").query("year_start == 2010")
    assert counts["count"].sum() == pytest.approx(lung)


def test_wonder(add_real):
    added = add_real("USA", "deaths", "deaths/formats/cdc_wonder_C00-C97_2018_2024.csv")
    assert added.total() == pytest.approx(4_248_037)
