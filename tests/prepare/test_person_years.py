"""Rows for both sexes supply only the people that the rows of each sex leave over."""

from pathlib import Path

import pytest
import yaml
from pytest import approx

from oncoburden._prepare.person_years import person_years_on_grid
from preparing import ALL_AGES, demography, report, source
from readers.reading import read

PUBLIC = Path(__file__).parents[2] / "examples" / "public.yaml"
AGE_60 = 12


def on_grid(counts):
    return person_years_on_grid(counts.reports, counts.person_years, demography()["population"])


def people(*rows):
    grid, is_stated = on_grid(source("s", report([("male", 60, "C34", 1)], rows)))
    return grid[0] * is_stated[0]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ({"male": 400, "female": 600}, [400, 600]),
        ({"male": 400, "female": 600, "both": 1000}, [400, 600]),
        ({"male": 400, "female": 600, "both": 1010}, [400, 600]),
        ({"male": 400, "both": 1000}, [400, 600]),
        ({"both": 1000}, [500, 500]),
        ({"male": 400, "both": 401}, [400, 0]),
    ],
)
def test_nobody_is_counted_twice(rows, expected):
    assert people(*((sex, 60, n) for sex, n in rows.items()))[:, AGE_60] == approx(expected)


def test_a_total_of_both_sexes_and_all_ages_supplies_the_ages_that_are_not_stated():
    grid = people(("male", (20, 125), 700), ("female", (20, 125), 900), ("both", ALL_AGES, 2000))
    assert grid[:, 4:].sum(axis=1) == approx([700, 900])
    assert grid[:, :4].sum() == approx(400)


def test_england_has_its_own_population(real_data):
    settings = yaml.safe_load(PUBLIC.read_text())["sources"]["england_deaths"]
    counts = read(real_data, **settings)[0]
    counts.reports["location"] = "P0"
    grid, _ = on_grid(counts)
    # The Office for National Statistics puts England at about 56.0 million in mid-2018.
    assert grid[counts.reports["year_start"] == 2018].sum() == approx(56.0e6, rel=0.01)
