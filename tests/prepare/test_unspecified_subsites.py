"""An unspecified subsite stays with its site, and what is left ill-defined is named."""

import math

import numpy as np
import pytest
from pytest import approx

from oncoburden._core.counts import Counts
from oncoburden._core.ledger import Account
from oncoburden._prepare.candidates import (
    ILL_DEFINED_LEFT,
    NOT_SELECTED,
    OTHER_DISEASES,
    keep_causes,
)
from oncoburden._prepare.code_map import CodeMap
from oncoburden._reference.packages import load_packages
from preparing import CODE_MAP, YEARS, count, prepare, report, source
from readers.reading import read

LYMPHOID = ["acute_lymphoid_leukaemia", "chronic_lymphoid_leukaemia"]
SUBSITES = {
    "icd10": {"C22.0": 10, "C22.9": 30, "C83.3": 5, "C83.9": 1, "C85.9": 20, "C57.9": 7}
    | {"C91.0": 10, "C91.1": 30, "C91.9": 8},
    "icd9": {"155.0": 10, "155.2": 30, "200.0": 6, "202.9": 20, "184.9": 7}
    | {"204.0": 10, "204.1": 30, "204.9": 8},
}
REGISTERED = {"liver": 40, "non_hodgkin": 26, "other_malignant": 7}
REGISTERED |= dict(zip(LYMPHOID, (12, 36), strict=True))


def women(counts, age=60, **described):
    return report([("female", age, code, n) for code, n in counts.items()], **described)


def totals(dataset, variable, names, report=0):
    chosen = dataset[variable].isel(report=report).sel(category=list(names))
    return chosen.sum(["sex", "age"]).to_series().to_dict()


def test_subsites_are_registered_at_their_site_and_stay_there_unless_redistributed():
    reports = [
        women(SUBSITES[coding], coding=coding, measure=measure, ill_defined=state, scope=scope)
        for coding in SUBSITES
        for measure in ("deaths", "incidence")
        for state, scope in (("absent", "all"), ("redistributed", "all"), ("present", ""))
    ]
    done = prepare(source("s", *reports))
    for number in range(len(reports)):
        for variable in ("before", "count"):
            found = totals(done.redistributed[0], variable, REGISTERED, number)
            assert found == approx(REGISTERED, rel=0.01)
    assert ILL_DEFINED_LEFT not in done.drops("keep", "s")


def test_a_redistributed_subsite_is_neither_added_to_its_own_site_nor_its_garbage():
    counts = {"C22.0": 10, "C22.9": 30, "C56": 20, "C51": 5, "C57.9": 10, "all": 1000}
    causes = ["liver", "ovary", "other_malignant"]
    done = prepare(source("s", women(counts, scope="all", nested=False)), causes=causes)
    assert totals(done.redistributed[0], "before", causes)["other_malignant"] == 15
    found = done.deaths.set_index("cause").loc[causes, ["deaths", "deaths_before", "garbage"]]
    assert found.to_numpy() == approx(np.array([[40, 40, 0], [28, 20, 10], [7, 7, 0]]))


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ({"C22.0": 10, "C22.9": 30}, [40]),
        ({"C22.0-C22.8": 10}, [10]),
        ({"C22.9": 30}, [30]),
        ({"C22.0": 10}, []),
        ({"C22.0-C22.8": 10, "C22.9": math.nan}, []),
    ],
)
def test_liver_cancer_is_observed_where_its_subsites_are_listed_to_the_end(counts, expected):
    done = prepare(source("s", women(counts, ill_defined="absent")), causes=["liver"])
    assert done.deaths["deaths"].tolist() == expected


def test_the_rest_of_a_total_that_spans_causes_follows_its_listed_subsites():
    counts = {"C91": 48, "C91.0": 10, "C91.1": 30}
    known = women({"C91.0": 1000, "C91.1": 3000, "C91.9": 800}, location="P1")
    done = prepare(source("s", women(counts, ill_defined="absent")), source("known", known))
    assert [count(done.split[0], name) for name in LYMPHOID] == approx([12, 36], rel=0.01)


def test_deaths_from_untyped_skin_cancer_are_squamous_without_redistribution():
    done = prepare(source("s", women({"C44": 9}, ill_defined="absent")))
    assert count(done.redistributed[0], "squamous_skin") == 9


def test_a_users_packages_may_name_other_subsites_and_leave_ours_out(tmp_path):
    path = tmp_path / "packages.yaml"
    path.write_text("- {name: chest, icd10: C34.9, targets: [lung, larynx], major: true}")
    counts = {"C34.1": 30, "C34.9": 20, "C32": 10, "C22.9": 7, "all": 1000}
    reports = [
        women(counts, scope="all", nested=False, ill_defined=s) for s in ("absent", "present")
    ]
    done = prepare(source("s", *reports), code_map=CodeMap(load_packages(path)))
    found = [totals(done.redistributed[0], "count", ["lung", "larynx", "liver"], r) for r in (0, 1)]
    assert [list(each.values()) for each in found] == [approx([50, 10, 7]), approx([45, 15, 7])]
    assert done.quality["garbage_share"].iloc[1] == approx(0.02)


def test_deaths_from_uncertain_neoplasms_go_mostly_to_the_commoner_cancer():
    done = prepare(source("s", women({"C32": 500, "C34": 9500, "D38": 20}, scope="all")))
    larynx, lung = (count(done.split[0], name) for name in ("larynx", "lung"))
    assert (larynx - 500) / (lung - 9500) == approx(500 / 9500, rel=0.01)


EXTRACT = {"C33-C34": 60, "C16": 20, "C80": 8, "C55": 3, "all": 1000}


@pytest.mark.parametrize(
    ("described", "advice", "not_advised"),
    [
        ({"ill_defined": "absent", "scope": "all"}, "Set `ill_defined: present`", "scope"),
        ({"ill_defined": "present"}, "give it a `scope`", "ill_defined"),
        ({"ill_defined": "present", "scope": "C00-C34"}, "widen its `scope`", "ill_defined"),
    ],
)
def test_ill_defined_counts_that_are_left_are_booked_and_warned_of(described, advice, not_advised):
    done = prepare(source("s", women(EXTRACT, **described)))
    expected = {ILL_DEFINED_LEFT: 11, NOT_SELECTED: 20, OTHER_DISEASES: 909}
    assert done.drops("keep", "s") == approx(expected)
    warning = done.warnings("keep")
    assert warning.startswith("8 deaths under ill-defined codes (unknown_site 8)")
    assert advice in warning and not_advised not in warning
    assert "holds no ill-defined" not in done.notices("redistribute")


def test_no_ill_defined_count_is_claimed_of_a_total_that_only_may_hold_some():
    known = women({"C80": 1000, "C16": 1000}, location="P1", scope="C00-C97")
    total = women({"C33-C34": 60, "C00-C97": 200}, ill_defined="absent")
    done = prepare(source("s", total), source("known", known))
    assert ILL_DEFINED_LEFT not in done.drops("keep", "s")
    assert "ill-defined" not in done.warnings("keep")


def test_cases_that_are_used_as_registered_miss_no_redistribution():
    cases = women({"C33-C34": 60, "C80": 8}, measure="incidence", ill_defined="absent")
    done, account = prepare(source("s", cases)).redistributed[0], Account("keep")
    keep_causes(done, ["lung"], YEARS, CODE_MAP, account, uses_registered_cases=True)
    assert account.entries[0].drops == {ILL_DEFINED_LEFT: 8}
    assert not account.warnings


def test_real_deaths_agree_at_three_and_four_characters(real_data):
    files = {"path": "morticd10_part6.zip", "countries": "mort_country_codes.zip"}
    whole = read(real_data / "deaths" / "who_raw", reader="who_raw", **files)[0]
    first = whole.reports.query("location == 'USA' and year_start == 2021").index[0]
    reports = whole.reports.loc[[first]].assign(location="P0", ill_defined="absent")
    four = whole.cells[whole.cells["report"] == first].astype({"code": "str"}).assign(report=0)
    four = four[four["code"].str.startswith("C")]
    keys = ["report", "sex", "age_start", "age_end", four["code"].str[:3]]
    three = four.groupby(keys, observed=True).agg({"count": "sum", "row": "min"}).reset_index()
    by_age = three[three["age_end"] - three["age_start"] < 125]
    stems = {"liver": ["C22"], "non_hodgkin": ["C82", "C83", "C84", "C85", "C86", "C96"]}
    expected = {name: by_age["count"][by_age["code"].isin(s)].sum() for name, s in stems.items()}
    done = [prepare(Counts(reports, c, whole.person_years[:0])).split[0] for c in (four, three)]
    for each in done:
        assert totals(each, "count", stems) == approx(expected)
    sums = [float(each["count"].sel(category=CODE_MAP.is_cause).sum()) for each in done]
    assert sums[0] == approx(sums[1])
