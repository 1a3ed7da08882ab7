import functools
import io
import operator
import re
import zipfile

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._prepare.subtotals import recalculate_subtotals
from oncoburden._reference.tables import reference_table
from preparing import CODE_MAP
from readers.reading import WHO_COUNTRIES, WHO_HEADER, cells, places, read, who_row


def read_who(folder, *rows):
    files = {"who.csv": "\n".join([WHO_HEADER, *rows]), "countries.csv": WHO_COUNTRIES}
    return read(folder, files, reader="who_raw", path="who.csv", countries="countries.csv")


def test_a_detailed_list_keeps_neoplasms_and_pools_other_diseases(tmp_path):
    deaths = {"AAA": 20, "C341": 5, "C34": 1, "R99": 2, "I219": 8, "J44": 4}
    counts, _ = read_who(tmp_path, *(who_row(code, {18: n}) for code, n in deaths.items()))
    assert cells(counts, "code") == {"all": 20, "C341": 5, "C34": 1, "R99": 2, "rest": 12}
    assert counts.reports[["nested", "scope"]].to_numpy().tolist() == [[False, "all"]]
    assert counts.cells.query("code != 'all'")["age_start"].unique().tolist() == [60]


@pytest.mark.parametrize(
    ("frmat", "deaths", "expected"),
    [
        ("00", {3: 1, 25: 2}, {"1": 1, "95+": 2}),
        ("1", {23: 2, 26: 3}, {"85+": 2, "unknown": 3}),
        ("02", {3: 1, 1: 5}, {"1-4": 1, "unknown": 4}),
        ("07", {7: 1, 21: 2}, {"5-14": 1, "75+": 2}),
        ("08", {19: 2}, {"65+": 2}),
        ("09", {1: 7}, {"all": 7}),
    ],
)
def test_age_formats(tmp_path, frmat, deaths, expected):
    counts, _ = read_who(tmp_path, who_row("C34", deaths, frmat=frmat, sex=9))
    assert {age: n for age, n in cells(counts, "age").items() if n} == expected
    assert set(counts.cells["sex"]) == {"unknown"}


def test_in_the_special_format_a_blank_age_is_in_the_group_before_it(tmp_path):
    adults = dict.fromkeys(range(9, 26), 0) | {18: 7}
    counts, _ = read_who(
        tmp_path,
        who_row("C34", adults | {2: 1, 3: 2}, frmat="NS"),
        who_row("C34", adults | {2: 1, 3: 2}, frmat="NS", year=2001),
        who_row("C50", adults | {2: 4}, frmat="NS", year=2001),
    )
    assert {key: n for key, n in cells(counts, "year_start", "age").items() if n} == {
        (2000, "0"): 1,
        (2000, "1-14"): 2,
        (2000, "60-64"): 7,
        (2001, "0-14"): 7,
        (2001, "60-64"): 14,
    }


def test_what_a_total_holds_beyond_the_ages_shown_goes_to_the_blank_ages(tmp_path):
    shown = dict.fromkeys(range(16, 24), 10)
    counts, account = read_who(
        tmp_path,
        who_row("AAA", dict.fromkeys(range(2, 24), 50), frmat="01"),
        who_row("C349", shown | {1: 83}, frmat="01"),
        who_row("I219", dict.fromkeys(range(2, 24), 40) | {2: 30, 1: 870}, frmat="01"),
        who_row("J449", shown | {23: 60, 1: 145}, frmat="01"),
        who_row("C340", {}, frmat="01").replace(",01,0,", ",01,,"),
    )
    pieces = recalculate_subtotals(counts, CODE_MAP, books := Account("subtotals"))
    lung = pieces[(pieces["code"] == "C349") & (pieces["count"] != 0)]
    ages = [f"male {age}-{age + 4}" for age in range(50, 85, 5)]
    expected = dict.fromkeys([*ages, "male 85+"], 10) | {"male 0-49": 3}
    assert dict(zip(lung["stratum"], lung["count"], strict=True)) == expected
    assert pieces["count"].notna().all()
    assert pieces["count"].sum() == 1100
    assert not books.notices
    notices = " ".join(notice[1] for notice in [*account.notices, *account.warnings])
    assert "The 18 deaths" in notices
    assert re.search("1 rows have a blank Deaths1.*row 6.*at most 2", notices)


@pytest.mark.parametrize("country", ["Germany", "Norway"])
def test_who_s_workbooks_give_the_lung_deaths_of_their_sheets(real_data, country):
    archive = real_data / "deaths" / "who_raw" / "morticd10_add.zip"
    with zipfile.ZipFile(archive) as packed:
        book = io.BytesIO(packed.read(f"{country}.xlsx"))
    sheet = pd.read_excel(book, int(country == "Norway"), engine="calamine")
    expected = sheet[sheet["Cause"].str.match("C3[34]")].groupby("Year")["Deaths1"].sum()
    source = {"path": f"{archive.name}#{country}.xlsx", "countries": "mort_country_codes.zip"}
    study = places(("X", country, "X", ""))
    counts, _ = read(archive.parent, locations=study, reader="who_raw", **source)
    counts.cells = counts.cells[counts.cells["code"].str.match("C3[34]")]
    lung = recalculate_subtotals(counts, CODE_MAP, Account("subtotals")).join(
        counts.reports, "report"
    )
    assert lung.groupby("year_start")["count"].sum().to_dict() == expected.to_dict()


def test_an_open_group_that_claims_to_be_85_to_89_is_reopened(tmp_path):
    rows = (who_row(code, {23: n}, frmat="00") for code, n in (("AAA", 900), ("C34", 900)))
    counts, account = read_who(tmp_path, *rows)
    assert {age for age, n in cells(counts, "age").items() if n} == {"85+"}
    assert "read as 85+" in account.notices[0][1]


def test_every_drop_is_booked(tmp_path):
    _, account = read_who(
        tmp_path,
        who_row("C34", {18: 1}),
        who_row("C34", {18: 2}, country=4330),
        who_row("C34", {18: 4}, admin="901"),
        who_row("A051", {18: 8}, who_list="08A"),
        who_row("3C4", {18: 16}),
        who_row("B27", {18: 32}, who_list="09B"),
    )
    (entry,) = account.entries
    assert (entry.count_in, entry.count_out) == (63, 1)
    assert sorted(entry.drops.values()) == [2, 4, 8, 16, 32]
    notices = " ".join(message for _, message in account.notices)
    assert all(word in notices for word in ("Atlantis", "08A", "3C4", "Admin1"))


def test_absent_codes_are_no_zeros_in_a_selection_or_a_condensed_list(tmp_path):
    counts, _ = read_who(
        tmp_path,
        who_row("AAA", {18: 100}),
        who_row("C34", {18: 5}),
        who_row("B101", {18: 3}, who_list="09A", year=1990),
        who_row("1034", {18: 2}, who_list="101", year=1995),
    )
    assert set(counts.reports["scope"]) == {""}
    found = cells(counts, "code", "age")
    assert [found[code, "60-64"] for code in ("C34", "162", "C33-C34")] == [5, 3, 2]
    assert found["162", "0"] == 0


@pytest.mark.parametrize("parent", ["B09", "B10", "B11", "B12", "B13", "B14", "B15", "B46", "1026"])
def test_the_items_of_a_condensed_list_make_up_their_parent(parent):
    codes = reference_table("who_lists").set_index("item")["codes"]
    coding, form = ("icd9", rf"{parent}\d") if "B" in parent else ("icd10", "10(2[7-9]|[34].)")
    parts = [icd.parse(text, coding) for text in codes[codes.index.str.fullmatch(form)]]
    union = functools.reduce(operator.or_, parts)
    assert sum(parts) == union
    unused = "157.99" if coding == "icd9" else "C35-C36,C42,C59,C86-C87,C89,C98-C99"
    unused += ",176-178" if coding == "icd9" else ""
    spare = icd.parse(unused, coding)
    assert union | spare == icd.parse(codes[parent], coding) | spare


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (who_row("I21", {18: 2}), "repeat row 2"),
        (who_row("C34", {18: -2}), "below 0"),
        (who_row("C34", {18: 2}, country=1), "not in `countries`"),
        (who_row("C34", {18: 2}, frmat="12"), "Frmat"),
        (who_row("C34", {18: 2}, sex=3), "Sex"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    with pytest.raises(InputError, match=f"who.csv, row 3: .*{message}"):
        read_who(tmp_path, who_row("I21", {18: 1}), row)


@settings(max_examples=8)
@given(
    st.dictionaries(
        st.tuples(st.sampled_from(["C34", "C800", "I21", "J44"]), st.sampled_from([1, 2, 9])),
        st.dictionaries(st.integers(2, 26), st.integers(1, 99), min_size=1),
        min_size=1,
    )
)
def test_deaths_are_conserved_in_any_order(tmp_path_factory, deaths):
    rows = [who_row(code, ages, sex=sex) for (code, sex), ages in deaths.items()]
    forward, backward = (read_who(tmp_path_factory.mktemp("w"), *r)[0] for r in (rows, rows[::-1]))
    assert forward.cells["count"].sum() == sum(sum(ages.values()) for ages in deaths.values())
    assert cells(forward, "sex", "code", "age") == cells(backward, "sex", "code", "age")


def test_a_file_without_any_of_the_study_s_places_is_empty(tmp_path):
    counts, account = read_who(tmp_path, who_row("C34", {18: 2}, country=4330))
    assert counts.cells.empty
    assert account.entries[0].drops == {"place outside the study": 2}


PORTAL = """WHO Mortality Database
Trachea, bronchus, lung cancers
Export date: 1/1/2024 1:00:00 PM
Source location: a portal

Region Code,Region Name,Country Code,Country Name,Year,Sex,Age group code,Age Group,Number,\
Percentage of cause-specific deaths out of total deaths,Death rate per 100 000 population
EU,Europe,DNK,Denmark,2000,Male,Age_all,[All],10.00000000,3.33333333,1,
EU,Europe,DNK,Denmark,2000,Male,Age70_74,[70-74],0.00000000,0.00000000,0,
EU,Europe,DNK,Denmark,2000,Male,Age75_79,[75-79],10.00000000,5.00000000,1,
EU,Europe,DNK,Denmark,2000,Male,Age80_84,[80-84],,,,
EU,Europe,DNK,Denmark,2000,Male,Age85_over,[85+],,,,
EU,Europe,DNK,Denmark,2000,Male,Age_unknown,[Unknown],0.00000000,,,
EU,Europe,ATL,Atlantis,2000,Male,Age_all,[All],1.00000000,50.00000000,1,
"""


def test_a_fresh_portal_export(tmp_path):
    source = {"reader": "who_portal", "path": "lung.csv", "code": "C33-C34"}
    counts, account = read(tmp_path, {"lung.csv": PORTAL}, **source)
    assert cells(counts, "code", "age") == {
        ("C33-C34", "all"): 10,
        ("C33-C34", "70-74"): 0,
        ("C33-C34", "75+"): 10,
        ("all", "all"): 300,
        ("all", "70-74"): None,
        ("all", "75+"): 200,
    }
    assert account.entries[0].drops == {"place outside the study": 3}

    rounded = PORTAL.replace(".00000000", ".0").replace("3.33333333", "3.3")
    counts, _ = read(tmp_path, {"lung.csv": rounded}, **source)
    assert cells(counts, "code", "age")["all", "all"] is None
