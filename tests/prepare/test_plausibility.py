"""Counts that no population could have are refused, and rates that none has had are warned of."""

import pytest

from oncoburden._core.errors import InputError
from oncoburden._core.grid import SEXES
from oncoburden._prepare.plausibility import refuse_above_population
from preparing import UNKNOWN, demography, prepare, report, source

OLDER = range(50, 85, 5)


def check(age, count, people=(), year=2005):
    counts = source("s", report([("male", age, "C34", count)], people, year))
    refuse_above_population(counts, demography()["population"], "a.csv")


@pytest.mark.parametrize(
    ("age", "count", "year"),
    [(85, 1_360_000, 2005), (95, 1e300, 2005), (UNKNOWN, 1e9, 2005), (60, 1e9, 1950)],
)
def test_an_absurd_count_is_refused_at_any_age_and_in_any_year(age, count, year):
    with pytest.raises(InputError, match=r"a\.csv, row 2: \S{6,13} deaths are more.*scale: 1000"):
        check(age, count, year=year)


@pytest.mark.parametrize(("age", "count", "people"), [(95, 110, 10), (95, 11, 0.1), (90, 21, 15)])
def test_the_few_people_of_the_oldest_ages_pass(age, count, people):
    check(age, count, [("male", age, people)])


def warnings(code, count, people=None, **described):
    cells = [(sex, age, code, count) for sex in SEXES for age in OLDER]
    own = [(sex, age, people) for sex in SEXES for age in OLDER] if people else ()
    return prepare(source("s", report(cells, own, **described))).warnings("keep")


@pytest.mark.parametrize(
    ("code", "count", "people", "said"),
    [
        ("C32", 8, 100, ["(larynx, P0, 2005)", "8,000 per 100,000", "high", "in thousands, give"]),
        ("C32", 8000, None, ["8,000 per 100,000", "too high", "`scale: 1000`"]),
        ("C33-C34", 150, 1e8, ["(lung, P0, 2005)", "0.15 per 100,000", "too low"]),
        ("C00-C97", 20_000, None, ["(all cancers, P0, 2005)", "too high"]),
        ("all", 20, None, ["(all causes, P0, 2005)", "20 per 100,000", "too low"]),
    ],
)
def test_a_rate_that_is_far_off_is_named_with_a_remedy(code, count, people, said):
    found = warnings(code, count, people)
    assert [words for words in said if words not in found] == []


@pytest.mark.parametrize(
    ("code", "count", "described"),
    [
        ("C33-C34", 280, {}),
        ("C32", 0, {"people": 100}),
        ("C33-C34", 0, {"population": "A town of unknown size"}),
        ("all", 20, {"kind": "verbal_autopsy"}),
        ("C32", 8000, {"year": 1950}),
    ],
)
def test_usual_rates_chance_samples_and_other_years_are_not(code, count, described):
    assert warnings(code, count, **described) == ""
