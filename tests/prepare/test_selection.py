import pytest
from pytest import approx

from oncoburden._core.errors import InputError
from oncoburden._prepare import pairs, selection, sieve
from oncoburden._settings.exclusions import Exclusion
from preparing import YEARS, prepare, report, source


def deaths(lung=50, total=1000, ill_defined_deaths=0, ages=(60,), **described):
    counts = {"C34": lung, "R99": ill_defined_deaths, "all": total}
    cells = [("male", age, code, n) for age in ages for code, n in counts.items()]
    return report(cells, **{"scope": "all", "nested": False, **described})


def cases(lung=80, people=100_000, **described):
    return report(
        [("male", 60, "C34", lung)], [("male", 60, people)], measure="incidence", **described
    )


def lung(table):
    return table[table["cause"] == "lung"]


@pytest.mark.parametrize(
    ("total", "garbage", "outcome"),
    [
        (950, 0, True),
        (600, 0, False),
        (450, 0, selection.INCOMPLETE),
        (1000, 600, selection.GARBLED),
    ],
)
def test_registration_is_used_flagged_or_dropped_by_its_quality(total, garbage, outcome):
    done = prepare(source("s", deaths(total=total, ill_defined_deaths=garbage)))
    assert done.quality["completeness"].item() == approx(total / 1000)
    assert done.quality["garbage_share"].item() == approx(garbage / total)
    if isinstance(outcome, bool):
        assert lung(done.deaths)["representative"].tolist() == [outcome]
    else:
        assert list(done.drops("mortality", "s")) == [outcome]


def test_stars_average_each_windows_best_year():
    done = prepare(
        source(
            "s",
            deaths(year=2001, total=600),
            deaths(year=2002, total=900, ill_defined_deaths=90),
            deaths(year=2007),
            deaths(year=2007, location="P1"),
            *(deaths(year=year, location="P2", ill_defined="absent") for year in YEARS),
        )
    )
    stars = done.stars.set_index("location")
    assert stars.loc["P0", "well_certified"] == approx((0.9 * 0.9 + 1) / 2)
    # P1 has one empty window, P2's garbage is unmeasured, and P3 has no data.
    assert stars["stars"].tolist()[:4] == [5, 3, 3, 0]


def test_an_extract_borrows_all_cause_deaths_from_another_source():
    extract = source("extract", report([("male", 60, "C34", 50)], ill_defined="absent"))
    totals = source("totals", report([("male", 60, "all", 640)], ill_defined="absent"))
    row = lung(prepare(extract, totals).deaths).iloc[0]
    assert (row["sample_size"], row["representative"]) == (640, False)


@pytest.mark.parametrize(
    "coarse", [deaths(lung=40, ill_defined="absent"), deaths(80, 2000, ages=[(60, 70)])]
)
def test_detailed_comes_before_coarse_whatever_the_order_of_sources(coarse):
    done = prepare(source("coarse", coarse), source("fine", deaths(ages=(60, 65))))
    assert set(lung(done.deaths)["source"]) == {"fine"}
    assert list(done.drops("mortality", "coarse")) == [sieve.DUPLICATE]


def test_of_equal_sources_the_first_is_used():
    done = prepare(source("b", deaths()), source("a", deaths(lung=51)))
    assert lung(done.deaths)["source"].tolist() == ["b"]


def test_national_comes_before_local_and_a_whole_before_its_subgroup():
    done = prepare(
        source("local", cases(population="Town")),
        source("national", cases(), cases(lung=9, subgroup=True)),
    )
    assert done.cases[["source", "representative"]].to_numpy().tolist() == [["national", True]]
    assert done.drops("mortality", "local") == {sieve.NATIONAL_FIRST: 80}
    assert done.drops("mortality", "national") == {sieve.SUBGROUP: 9}


def test_local_registries_are_pooled_without_those_inside_others():
    registries = source(
        "s",
        cases(30, 3000, population="State"),
        cases(5, 500, population="County", part_of="State", year=2004),
        cases(2, 200, population="City", part_of="County"),
        cases(10, 2000, population="Coast"),
    )
    row = prepare(registries).cases.set_index("year").loc[2005]
    assert (row["cases"], row["person_years"], row["representative"]) == (40, 5000, False)


def test_a_local_registry_without_its_population_is_dropped():
    unsized = report([("male", 60, "C34", 8)], measure="incidence", population="Town")
    assert prepare(source("s", unsized)).drops("mortality", "s") == {selection.NO_POPULATION: 8}


def test_verbal_autopsy_is_used_for_its_own_causes_only_and_after_registration():
    cells = [("male", 60, "C34", 5), ("male", 60, "C32", 2), ("male", 60, "all", 90)]
    autopsy = [report(cells, kind="verbal_autopsy", year=year) for year in (2004, 2005)]
    done = prepare(source("autopsy", *autopsy), source("vr", deaths(year=2005)))
    assert lung(done.deaths)["kind"].tolist() == ["verbal_autopsy", "vital_registration"]
    assert done.drops("mortality", "autopsy") == {selection.AUTOPSY_CAUSE: 4, sieve.DUPLICATE: 5}


def test_a_national_registrys_period_is_paired_with_the_registration_of_the_same_years():
    registry = source("registry", cases(lung=400, year=(2003, 2007)))
    done = prepare(registry, source("vr", *(deaths(total=900, year=y) for y in (2003, 2004, 2005))))
    pair = done.pairs.iloc[0]
    assert (pair["year"], pair["cases"], pair["deaths"]) == (2004, 240, 150)
    assert pair["completeness"] == approx(0.9)
    assert done.drops("mir", "registry") == {pairs.UNPAIRED: 160}
    assert done.cases["year"].tolist() == [2006, 2007]


def test_a_local_registry_is_paired_only_with_its_own_deaths():
    own = report([("male", 60, "C34", 60)], kind="registry", population="North")
    registries = source("s", cases(population="North"), cases(population="South"), own)
    done = prepare(registries, source("vr", deaths()))
    assert done.pairs[["cases", "deaths", "representative"]].to_numpy().tolist() == [
        [80, 60, False]
    ]


def test_incomplete_registration_is_not_paired():
    done = prepare(source("registry", cases()), source("vr", deaths(total=650)))
    assert done.pairs.empty
    assert done.drops("mir", "vr") == {pairs.TOO_INCOMPLETE: 50}


def test_an_exclusion_is_booked_and_lets_the_next_source_in():
    outlier = Exclusion(source="first", location="P0", year="2004-2005", reason="miscoded")
    done = prepare(source("first", deaths()), source("next", deaths(lung=45)), exclude=[outlier])
    assert lung(done.deaths)["deaths"].tolist() == [45]
    assert done.drops("mortality", "first") == {"excluded: miscoded": 50}


def test_an_exclusion_that_matches_nothing_is_reported_and_an_unknown_place_refused():
    data = source("s", deaths())
    assert "matches no data" in prepare(data, exclude=[Exclusion(age="85+", reason="x")]).notices(
        "mortality"
    )
    with pytest.raises(InputError, match='"Denmark" is not a location'):
        prepare(data, exclude=[Exclusion(location="Denmark", reason="x")]).account("mortality")


def test_a_series_that_is_redistributed_in_some_years_only_is_reported():
    raw = source("raw", *(deaths(year=year, ill_defined="absent") for year in (2005, 2006)))
    done = prepare(raw, source("full", deaths(ill_defined_deaths=200)))
    assert "P0 are redistributed in some years only" in done.notices("mortality")
    assert "differ by +25%" in done.notices("mortality")
