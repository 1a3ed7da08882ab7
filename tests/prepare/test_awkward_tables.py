"""Tables that are partial, suppressed or in conflict. None may give a silent wrong number."""

import math

import pytest
from pytest import approx

from oncoburden._prepare import selection
from oncoburden._settings.exclusions import Exclusion
from preparing import ALL_AGES, count, prepare, report, source


def at_60(counts, **described):
    return report([("male", 60, code, n) for code, n in counts.items()], **described)


def of(table, cause):
    return table[table["cause"] == cause]


def test_a_narrow_extract_does_not_displace_a_full_source():
    young = source("young", report([("male", 10, "C34", 4)]))
    full = source("full", report([("male", age, "C34", 9) for age in (10, 15, (20, 125))]))
    assert set(prepare(young, full).deaths["source"]) == {"full"}


def test_the_next_source_fills_the_ages_that_are_excluded():
    sources = [source(name, report([("male", a, "C34", 9) for a in (55, 60)])) for name in "ab"]
    done = prepare(*sources, exclude=[Exclusion(source="a", age="60+", reason="odd")])
    assert done.deaths["source"].tolist() == ["a", "b"]


def test_annual_counts_come_before_their_periods_total():
    annual = [at_60({"C34": n}, year=year) for year, n in ((2000, 10), (2001, 30))]
    done = prepare(source("s", at_60({"C34": 40}, year=(2000, 2001)), *annual))
    assert done.deaths["deaths"].tolist() == [10, 30]


@pytest.mark.parametrize("total", ["all", "C00-C97"])
def test_a_cell_suppressed_under_a_wide_total_is_unknown_alone(total):
    cells = [("male", 60, "C32", math.nan), ("male", 65, "C32", 2)]
    cells += [("male", age, total, 1000) for age in (60, 65)]
    larynx = of(prepare(source("s", report(cells, scope="C00-C97"))).deaths, "larynx")
    assert larynx[["age", "deaths"]].to_numpy().tolist() == [[65, 2]]


def test_a_suppressed_fifth_character_leaves_its_code_unknown():
    assert prepare(source("s", at_60({"C34.90": math.nan, "C34.91": 12}))).deaths.empty


def test_a_cell_recovered_from_its_total_over_ages_is_used():
    cells = [("male", 60, "C00-C06", 80), ("male", 65, "C00-C06", 70), ("male", 65, "C07-C08", 6)]
    cells += [("male", 60, "C07-C08", math.nan), ("male", (60, 70), "C07-C08", 10)]
    assert prepare(source("s", report(cells))).deaths["deaths"].tolist() == [84, 76]


def test_a_suppressed_target_keeps_its_claim_on_garbage():
    counts = {"C00-C08": 9000, "C11": 1000, "C09-C10,C12-C13": 10_000, "C14.8": 1000}
    suppressed = source("s", at_60({**counts, "C00-C08": math.nan}, scope="C00-C14"))
    done = prepare(suppressed, source("detailed", at_60(counts, location="P1")))
    assert count(done.redistributed[0], "other_pharynx") == approx(10_500, rel=1e-4)


@pytest.mark.parametrize("nested", [True, False])
def test_all_deaths_at_all_ages_give_the_completeness_of_causes_by_age(nested):
    cells = [("male", 60, "C33-C34", 50), ("male", ALL_AGES, "all", 12_000)]
    done = prepare(source("s", report(cells, nested=nested)))
    assert done.quality["completeness"].item() == approx(12_000 / 20_000)
    assert of(done.deaths, "lung")["deaths"].tolist() == [50]


def test_a_listed_zero_stays_an_observed_zero_beside_a_wide_total():
    years = [at_60({"C34": n, "C00-D48": 30}, year=2001 + i) for i, n in enumerate((0, 3, 0))]
    assert of(prepare(source("s", *years)).deaths, "lung")["deaths"].tolist() == [0, 3, 0]


def test_the_surplus_of_a_total_is_of_unknown_age_and_not_of_the_ages_without_deaths():
    cells = [("male", 60, "C34", 100), ("male", ALL_AGES, "C34", 104)]
    cells += [("male", age, "C16", 1) for age in range(0, 100, 5)]
    split = prepare(source("s", report(cells, scope="C00-C97"))).split[0]
    assert count(split, "lung", age=60) == approx(104, rel=1e-2)


@pytest.mark.parametrize(("code", "coding"), [("C34.1", "icd10"), ("162.0", "icd9")])
def test_one_subsite_is_not_the_whole_cancer(code, coding):
    assert prepare(source("s", at_60({code: 9}, coding=coding))).deaths.empty


@pytest.mark.parametrize(
    ("counts", "cause"),
    [({"C32,D02.0": 40}, "larynx"), ({"C00-C06": 40, "C01-C02,C09-C10": 50}, "other_pharynx")],
)
def test_a_dropped_group_leaves_no_zero_behind(counts, cause):
    done = prepare(source("s", at_60(counts, measure="incidence", scope="C00-C97")))
    assert of(done.cases, cause).empty


@pytest.mark.parametrize(
    ("counts", "reason"),
    [({"all": 300}, selection.INCOMPLETE), ({"R99": 600, "all": 1000}, selection.GARBLED)],
)
def test_poor_registration_does_not_return_through_an_extract(counts, reason):
    whole = [at_60(counts, year=year, scope="all", nested=False) for year in (2000, 2001)]
    extract = source("extract", at_60({"C34": 50}, year=(2000, 2001), ill_defined="absent"))
    assert prepare(source("whole", *whole), extract).drops("mortality", "extract") == {reason: 50}


def test_an_excluded_source_lends_no_denominator():
    sources = source("bad", at_60({"all": 10_000})), source("extract", at_60({"C34": 50}))
    done = prepare(*sources, exclude=[Exclusion(source="bad", reason="tenfold")])
    assert done.deaths["sample_size"].tolist() == approx([1000])


def test_a_year_whose_garbage_could_not_be_moved_counts_as_not_redistributed():
    counts = {"C33-C34": 50, "C80": 30}
    done = prepare(source("s", at_60(counts, year=2001), at_60(counts, scope="C00-C97")))
    assert "redistributed in some years only" in done.notices("mortality")
