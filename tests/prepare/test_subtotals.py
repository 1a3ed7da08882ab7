import math

import pytest

from oncoburden._core.ledger import Account
from oncoburden._prepare.pieces import OVERLAPPING, REPEATED
from oncoburden._prepare.subtotals import MISALIGNED, recalculate_subtotals
from preparing import ALL_AGES, CODE_MAP, UNKNOWN, report, source


def take_apart(cells, **described):
    account = Account("subtotals")
    pieces = recalculate_subtotals(source("s", report(cells, **described)), CODE_MAP, account)
    found = {}
    for piece in pieces[pieces["count"] != 0].itertuples():
        found[piece.stratum, piece.code] = found.get((piece.stratum, piece.code), 0) + piece.count
    return found, account


def by_code(counts, **described):
    found, account = take_apart([("male", 60, code, n) for code, n in counts.items()], **described)
    return {code: n for (_, code), n in found.items()}, account


def test_the_papers_c18_to_c20_total_is_removed():
    found, account = by_code({"C18": 50, "C19": 10, "C20": 30, "C18–C20": 90})
    assert found == {"C18": 50, "C19": 10, "C20": 30}
    assert account.entries[0].drops == {REPEATED: 90}
    assert not account.notices


def test_what_is_left_of_a_total_takes_the_codes_that_are_not_listed():
    found, _ = by_code({"C18": 50, "C18-20": 90, "C15-C26": 200, "C16": 40})
    assert found == {"C18": 50, "C19-C20": 40, "C16": 40, "C15,C17,C21-C26": 70}


@pytest.mark.parametrize(("total", "kept"), [(70, {}), (100, {"C18-C19": 20})])
def test_a_total_that_does_not_add_up_is_reported_with_its_row(total, kept):
    found, account = by_code({"C18": 50, "C19": 30, "C18-C19": total})
    assert found == {"C18": 50, "C19": 30, **kept}
    assert f"row 4 has {total}.0, its parts 80.0" in account.notices[0][1]


def test_of_groups_that_cut_through_each_other_the_one_within_a_cause_stays():
    found, account = by_code({"C01-C06": 60, "C01,C09": 25, "C00-C14": 100})
    assert found == {"C01-C06": 60, "C00,C07-C14": 40}
    assert account.entries[0].drops == {REPEATED: 60, OVERLAPPING: 25}


def test_totals_over_sex_and_age_are_removed_together():
    found, _ = take_apart(
        [
            ("male", (20, 125), "C34", 10),
            ("female", (20, 125), "C34", 5),
            ("both", (20, 125), "C34", 15),
            ("male", ALL_AGES, "C34", 12),
            ("both", ALL_AGES, "C34", 17),
        ]
    )
    assert found == {
        ("male 20+", "C34"): 10,
        ("female 20+", "C34"): 5,
        ("male 0-19; male unknown", "C34"): 2,
    }


def test_unknown_age_lies_inside_all_ages():
    found, _ = take_apart(
        [("male", (0, 50), "C34", 3), ("male", UNKNOWN, "C34", 1), ("male", ALL_AGES, "C34", 9)]
    )
    assert found["male 50+", "C34"] == 5


def test_a_suppressed_cell_is_recovered_from_its_total_or_else_stays_unknown():
    assert by_code({"C33": math.nan, "C34": 40, "C33-C34": 43})[0] == {"C34": 40, "C33": 3}
    assert math.isnan(by_code({"C32": math.nan, "C34": 40})[0]["C32"])


def test_a_total_with_other_ages_than_its_parts_is_not_counted_twice():
    found, account = take_apart([("male", 60, "C01", 10), ("male", (60, 70), "C00-C14", 50)])
    assert found["male 60-64", "C01"] == 10
    assert math.isnan(found["male 60-69", "C00,C02-C14"])
    assert account.entries[0].drops == {MISALIGNED: 50}


def test_in_a_detailed_list_a_three_character_code_is_no_total():
    found, _ = by_code({"C34": 5, "C341": 20, "all": 100}, nested=False)
    assert found == {"C34": 5, "C341": 20, "rest": 75}


def test_fifth_characters_add_up():
    assert by_code({"C34.90": 5, "C34.91": 7})[0] == {"C34.9": 12}


def test_a_complete_reports_missing_cell_is_zero_and_gets_nothing_of_the_total():
    cells = [("male", 60, "161", 2), ("male", 60, "160-165", 2), ("male", 65, "160-165", 3)]
    found, _ = take_apart(cells, coding="icd9", scope="all")
    assert found == {("male 60-64", "161"): 2, ("male 65-69", "160,162-165"): 3}


def test_a_prostate_cancer_of_unknown_sex_costs_the_other_sex_none_of_its_total():
    rows = [
        ("male", 60, "C00-C97", 100),
        ("female", 60, "C00-C97", 70),
        ("both", 60, "C00-C97", 171),
    ]
    rows += [("male", 60, "C61", 40), ("both", 60, "C61", 41)]
    found, account = take_apart(rows, measure="incidence")
    assert sum(found.values()) == 171
    assert found["unknown 60-64", "C61"] == 1
    assert MISALIGNED not in account.entries[0].drops


def test_a_surplus_at_one_age_that_the_grand_total_denies_is_not_counted():
    sexes = [(sex, age, "C34", 50) for sex in ("male", "female") for age in ((0, 60), (60, 125))]
    both = [("both", (0, 60), "C34", 102), ("both", (60, 125), "C34", 98)]
    found, _ = take_apart([*sexes, *both, ("both", ALL_AGES, "C34", 200)])
    assert sum(found.values()) == 200
