"""Rounding must not become counts, and must not hide what a total really leaves over."""

import numpy as np
import pytest
from pytest import approx

from oncoburden._core.ledger import Account
from oncoburden._prepare.subtotals import recalculate_subtotals
from prepare.layouts import ROUNDINGS
from preparing import ALL_AGES, CODE_MAP, report, source

ADULT_AGES = list(range(20, 100, 5))
REPORTS = 150


def taken_apart(reports):
    account = Account("subtotals")
    pieces = recalculate_subtotals(source("s", *reports), CODE_MAP, account)
    assert pieces["count"].min() >= 0
    return pieces.astype({"stratum": "str", "code": "str"}), account


def published(truth, ages, rounding, rng, hidden=0):
    """`truth` is by code, over report, sex and age. The first `hidden` ages have no row."""
    reports = [[] for _ in range(REPORTS)]
    for code, counts in truth.items():
        counts = np.concatenate([counts, counts.sum(axis=1, keepdims=True)], axis=1)
        counts = np.concatenate([counts[..., hidden:], counts.sum(axis=2, keepdims=True)], axis=2)
        for cells, table in zip(reports, ROUNDINGS[rounding](counts, rng), strict=True):
            for sex, row in zip(("male", "female", "both"), table, strict=True):
                cells += [(sex, a, code, n) for a, n in zip([*ages, ALL_AGES], row, strict=True)]
    return [report(cells) for cells in reports]


@pytest.mark.parametrize("rounding", [name for name in ROUNDINGS if name != "exact"])
def test_totals_of_sex_age_and_site_add_nothing_but_their_real_remainders(rounding):
    rng = np.random.default_rng(1)
    rise = np.linspace(0.1, 2, len(ADULT_AGES))
    draw = {"C32": [0, *2 * rise], "C71": [12, *4 * rise], "others": [30, *20 * rise]}
    truth = {code: rng.poisson(mean, (REPORTS, 2, len(mean))) for code, mean in draw.items()}
    shown = {"C32": truth["C32"], "C71": truth["C71"], "C00-C97": sum(truth.values())}
    pieces, account = taken_apart(published(shown, ADULT_AGES, rounding, rng, hidden=1))

    by_code = pieces.groupby("code")["count"].sum()
    assert by_code[["C32", "C71"]].tolist() == approx(
        [truth["C32"].sum(), truth["C71"].sum()], rel=0.015
    )
    assert by_code.sum() == approx(shown["C00-C97"].sum(), rel=0.003)
    young = pieces[pieces["stratum"].str.contains("0-19")].groupby("code")["count"].sum()
    assert young["C32"] == approx(0, abs=0.005 * truth["C32"].sum())
    # Ordinary rounding takes more from small counts than it adds, and no total tells by how much.
    error = 0.25 if rounding.startswith("nearest") else 0.1
    assert young["C71"] == approx(truth["C71"][..., 0].sum(), rel=error)
    assert "look rounded" in account.notices[0][1]
    assert not account.warnings


def test_a_suppressed_cell_is_recovered_from_rounded_totals_without_bias():
    rng = np.random.default_rng(2)
    truth = rng.poisson([3, 30, 60], (400, 3))
    shown = ROUNDINGS["random 5"](np.column_stack([truth[:, 1:], truth.sum(axis=1)]), rng)
    ages = [(0, 50), (50, 70), (70, 125), ALL_AGES]
    reports = [
        report([("male", a, "C34", n) for a, n in zip(ages, [np.nan, *row], strict=True)])
        for row in shown
    ]
    pieces, _ = taken_apart(reports)
    assert pieces["count"].sum() == approx(shown[:, -1].sum())
    recovered = pieces["count"][pieces["stratum"].str.startswith("male 0-49")]
    assert recovered.mean() == approx(3, abs=0.5)


def test_zeros_in_place_of_the_totals_of_one_sexs_cancer_take_nothing_away():
    rows = {"male": 5, "female": 0, "both": 0}
    cells = [(sex, age, "C61", n) for sex, n in rows.items() for age in ADULT_AGES]
    assert taken_apart([report(cells)])[0]["count"].sum() == 80


@pytest.mark.parametrize(("times", "kept"), [(1, 2), (4, 4)])
def test_of_a_total_and_parts_that_are_far_apart_the_larger_is_used_with_a_warning(times, kept):
    each = dict(zip(ADULT_AGES, [1, 1, 2, 4, 8, 15, 30, 50, 80, 110, 130, 120], strict=False))
    sexes = {"male": 1, "female": 1, "both": times}
    cells = [(sex, age, "C34", k * n) for sex, k in sexes.items() for age, n in each.items()]
    pieces, account = taken_apart([report(cells)])
    assert pieces["count"].sum() == kept * 551
    assert "far from the sum of their parts" in account.warnings[0][1]


@pytest.mark.parametrize(
    ("code", "first_age", "left", "is_warned"),
    [("C71", 30, 0, True), ("C71", 30, 2, False), ("C61", 20, 0, False), ("C71", 5, 0, False)],
)
def test_a_total_that_leaves_nothing_for_absent_ages_is_warned_of(code, first_age, left, is_warned):
    rows = {(first_age, 60): 31, (60, 125): 70}
    cells = [("male", age, code, n) for age, n in rows.items()]
    reports = [report([*cells, ("male", ALL_AGES, code, 101 + more)]) for more in (0, left)]
    warnings = taken_apart(reports)[1].warnings
    assert ["No row has the ages 0-29" in text for _, text in warnings] == [True] * is_warned


def test_a_total_that_leaves_only_rounding_for_absent_ages_is_warned_of():
    rng = np.random.default_rng(3)
    truth = {"C71": rng.poisson(8, (REPORTS, 2, len(ADULT_AGES)))}
    account = taken_apart(published(truth, ADULT_AGES, "random 5", rng))[1]
    assert "no more than rounding" in account.warnings[0][1]
