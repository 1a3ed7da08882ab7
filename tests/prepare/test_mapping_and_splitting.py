import math

import pytest
from pytest import approx

from oncoburden._core.grid import AGES, SEXES
from oncoburden._prepare.candidates import UNOBSERVED
from oncoburden._prepare.code_map import BENIGN, PARTLY_BENIGN, UNKNOWN_CODE
from preparing import ALL_AGES, UNKNOWN, count, prepare, report, source


def detailed(cells, **described):
    return source("detailed", report(cells, location="P1", **described))


def test_in_situ_cases_are_dropped_and_in_situ_deaths_go_to_the_invasive_cancer():
    cells = [("male", 60, "C43", 10), ("male", 60, "D03.5", 4)]
    done = prepare(source("s", report(cells), report(cells, measure="incidence")))
    assert count(done.split[0], "melanoma", report=0) == 14
    assert count(done.split[0], "melanoma", report=1) == 10
    assert done.drops("map", "s") == {BENIGN: 4}


def test_cases_lumped_with_in_situ_ones_are_not_taken_for_invasive():
    done = prepare(source("s", report([("male", 60, "C32,D02.0", 9)], measure="incidence")))
    assert done.drops("map", "s") == {PARTLY_BENIGN: 9}
    assert done.cases.empty


@pytest.mark.parametrize(
    ("coding", "code", "cause"),
    [
        ("icd10", "C33", "lung"),
        ("icd10", "d380", "larynx"),
        ("icd10", "C07", "lip_oral"),
        ("icd10", "C12", "other_pharynx"),
        ("icd10", "C22", "liver"),
        ("icd10", "I21", "other_causes"),
        ("icd9", "1629", "lung"),
        ("icd9", "148", "other_pharynx"),
    ],
)
def test_codes_map_as_in_the_papers(coding, code, cause):
    done = prepare(source("s", report([("male", 60, code, 7)], coding=coding)))
    assert count(done.split[0], cause) == 7


def test_an_unknown_code_is_booked_and_reported():
    done = prepare(source("s", report([("male", 60, "C29", 3), ("male", 60, "C34", 1)])))
    assert done.drops("map", "s") == {UNKNOWN_CODE: 3}
    assert "C29" in done.notices("map")


def test_the_papers_six_and_four_expected_deaths_split_sexes_60_to_40():
    reference = detailed([("male", 15, "C34", 6000), ("female", 15, "C34", 4000)])
    split = prepare(source("s", report([("both", 15, "C34", 50)])), reference).split[0]
    assert count(split, "lung", sex="male") == approx(30, rel=1e-4)
    assert count(split, "lung", sex="female") == approx(20, rel=1e-4)


def test_ages_are_split_by_reference_rates_times_the_sources_own_population():
    reference = detailed([("male", 60, "C34", 1000), ("male", 65, "C34", 3000)])
    people = [("male", 60, 9000), ("male", 65, 1000)]
    wide = report([("male", (60, 70), "C34", 120)], people, population="Town")
    split = prepare(source("s", wide), reference).split[0]
    assert count(split, "lung", age=60) == approx(120 * 9 / (9 + 3), rel=1e-4)


def test_a_group_that_ends_inside_a_five_year_group_gives_it_its_years_share():
    reference = detailed([("male", 60, "C34", 1000), ("male", 65, "C34", 1000)])
    split = prepare(source("s", report([("male", (60, 67), "C34", 70)])), reference).split[0]
    assert count(split, "lung", age=65) == approx(20, rel=1e-4)


@pytest.mark.parametrize(
    ("sex", "age"), [("male", UNKNOWN), ("unknown", UNKNOWN), ("both", ALL_AGES)]
)
def test_unknown_ages_and_sexes_go_only_where_the_cause_can_occur(sex, age):
    reference = detailed([("male", a, "C61", 1000) for a in AGES[4:]])
    split = prepare(source("s", report([(sex, age, "C61", 32)])), reference).split[0]
    assert count(split, "prostate", sex="male", age=20) == approx(2, rel=1e-4)
    assert count(split, "prostate") == approx(32)


def test_an_open_group_follows_the_age_pattern_and_not_the_level_of_those_who_tabulate_it():
    high = report([("male", a, "C34", 9000) for a in (80, 85, 90, 95)], location="P1")
    low = report([("male", 80, "C34", 1000)], location="P2")
    open_group = source("s", report([("male", (80, 125), "C34", 40)]))
    split = prepare(open_group, source("detailed", high, low)).split[0]
    assert count(split, "lung", age=80) == approx(10, rel=1e-3)


def test_an_empty_open_group_is_no_evidence_of_the_rates_within_it():
    reference = detailed([("male", 80, "C34", 1000), ("male", (85, 125), "C34", 0)])
    split = prepare(source("s", report([("male", (80, 125), "C34", 40)])), reference).split[0]
    assert count(split, "lung", age=95) == approx(10, rel=1e-3)


def test_a_count_at_an_impossible_age_is_kept_as_another_cancer():
    done = prepare(source("s", report([("male", 0, "C32", 2)])))
    assert count(done.split[0], "other_malignant", age=0) == 2
    assert "not estimated" in done.notices("causes")


def test_the_papers_c00_to_c14_is_split_and_its_c14_is_then_redistributed():
    rates = {"C00-C08": 5000, "C11": 1000, "C09-C10,C12-C13": 3000, "C14.0": 800, "C14.8": 200}
    reference = detailed([("male", 60, code, n) for code, n in rates.items()])
    done = prepare(source("s", report([("male", 60, "C00–C14", 100)])), reference)
    names = ["lip_oral", "nasopharynx", "other_pharynx"]
    names += ["pharynx_unspecified", "oral_pharynx_unspecified"]
    assert [count(done.split[0], n) for n in names] == approx([50, 10, 30, 8, 2], rel=1e-3)
    # C14.0 goes to the two pharynx cancers, and then C14.8 to all three.
    expected = [n * 100 / 98 for n in (50, 12, 36, 0, 0)]
    assert [count(done.redistributed[0], n) for n in names] == approx(expected, rel=1e-3)


def test_a_group_follows_the_locations_own_mix_where_another_year_gives_it():
    def mix(location, larynx, lung):
        cells = [("male", 60, "C32", larynx), ("male", 60, "C33-C34", lung)]
        return report(cells, location=location, year=2001)

    groups = [report([("male", 60, "C32-C34", 100)], location=place) for place in ("P0", "P2")]
    reference = source("detailed", mix("P0", 30_000, 70_000), mix("P1", 10_000, 90_000))
    split = prepare(source("s", *groups), reference).split[0]
    assert [count(split, "larynx", report=r) for r in (0, 1)] == approx([30, 20], rel=1e-2)


def test_cases_beyond_the_last_tabulated_age_follow_the_pattern_of_deaths():
    deaths = report([("male", a, "C34", n) for a, n in ((85, 4000), (90, 3000), (95, 1000))])
    cases = report([("male", 85, "C34", 5000)], measure="incidence")
    open_group = source("s", report([("male", (85, 125), "C34", 80)], measure="incidence"))
    split = prepare(open_group, source("detailed", deaths, cases)).split[0]
    assert count(split, "lung", age=95) == approx(10, rel=1e-3)


def test_a_source_that_is_not_redistributed_keeps_the_c14_within_its_group():
    rates = {"C00-C08": 5000, "C11": 1000, "C09-C10,C12-C13": 3000, "C14": 1000}
    reference = detailed([("male", 60, code, n) for code, n in rates.items()])
    group = source("s", report([("male", 60, "C00–C14", 90)], ill_defined="absent"))
    assert count(prepare(group, reference).split[0], "lip_oral") == approx(50, rel=1e-4)


def test_a_group_with_part_of_a_cause_gives_it_only_that_parts_weight():
    rates = {"C00-C06": 9000, "C07-C08": 1000, "C09-C10,C12-C13": 3000}
    reference = detailed([("male", 60, code, n) for code, n in rates.items()])
    group = source("s", report([("male", 60, "C07-C10,C12-C13", 40)]))
    assert count(prepare(group, reference).split[0], "lip_oral") == approx(10, rel=1e-2)


def test_a_group_split_without_reference_rates_is_no_observation():
    done = prepare(source("s", report([("male", 60, "C00-C14", 90)])))
    assert done.deaths.empty
    assert done.drops("keep", "s")[UNOBSERVED] > 0


def test_a_cause_listed_in_part_or_not_at_all_is_unobserved_and_not_zero():
    cells = [("male", 60, "C01-C02", 5), ("male", 60, "C34", 50), ("male", 60, "all", 1000)]
    done = prepare(source("s", report(cells)))
    assert done.deaths[["cause", "deaths", "sample_size"]].to_numpy().tolist() == [
        ["lung", 50, 1000]
    ]
    assert done.drops("keep", "s")[UNOBSERVED] == 5


def test_within_a_reports_scope_a_missing_cell_is_zero_and_a_suppressed_one_is_not():
    people = [(sex, age, 100) for sex in SEXES for age in (60, 65)]
    cells = [("male", 60, "C32", 4), ("male", 65, "C32", math.nan)]
    done = prepare(source("s", report(cells, people, measure="incidence", scope="C32")))
    found = {(row.sex, row.age): row.cases for row in done.cases.itertuples()}
    assert found == {("male", 60): 4, ("female", 60): 0, ("female", 65): 0}


def test_a_period_is_spread_over_its_years_and_those_outside_the_study_are_booked():
    cells, people = [("male", 60, "C34", 50)], [("male", 60, 5000)]
    done = prepare(source("s", report(cells, people, year=(2008, 2012), measure="incidence")))
    assert done.cases[["year", "cases", "person_years"]].to_numpy().tolist() == [
        [2008, 10, 1000],
        [2009, 10, 1000],
    ]
    assert done.drops("keep", "s") == {"years outside the study": 30}


def by_type_of_leukaemia(measure, counts):
    cells = [(sex, age, *each) for sex in SEXES for age in AGES for each in counts.items()]
    return report(cells, location="P1", measure=measure)


def test_myeloid_cases_are_split_with_the_rare_leukaemias_at_their_death_rate():
    deaths = by_type_of_leukaemia("deaths", dict.fromkeys(["C93.1", "C94.1"], 1))
    cases = by_type_of_leukaemia("incidence", {"C92.0,C93.0,C94.0": 12, "C92.1": 6})
    grouped = report([("male", 60, "C92-C94", 100)], measure="incidence")
    done = prepare(source("s", grouped), source("detailed", deaths, cases))
    types = ["acute_myeloid_leukaemia", "chronic_myeloid_leukaemia", "other_leukaemia"]
    assert [count(done.split[0], each) for each in types] == approx([60, 30, 10], rel=0.01)
    assert done.split[0]["observed"].sel(category=types, sex="male", age=60).all()
    assert "death rates stand in" in str(done.notices("causes"))


def test_the_average_cancer_counts_no_cause_at_an_age_where_it_cannot_occur():
    def larynx(measure):
        cells = [(sex, age, "C32", 5) for sex in SEXES for age in AGES[4:]]
        return report(
            [*cells, *((sex, age, "C71", 1) for sex in SEXES for age in AGES)], measure=measure
        )

    done = prepare(source("s", larynx("deaths"), larynx("incidence")))
    assert done._reference["rate"].max() <= 0.01


def test_a_group_with_cancers_of_unknown_site_observes_none_of_its_causes():
    rows = [("male", 60, "C45,C73,C76-C80", 500), ("male", 60, "C34", 10)]
    observed = prepare(source("s", report(rows, measure="incidence"))).split[0]["observed"]
    assert not observed.sel(category=["mesothelioma", "thyroid"]).any()
