"""Rows that are added up, people of unknown residence, absent rows, and doubtful habits."""

import pytest
from pytest import approx

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._settings.study import Study
from oncoburden._sources.registry import Reading, read_source
from readers.reading import cells, person_years, places, read

NATION = places(("R", "Ruritania", "R", ""))
REGIONS = places(("R", "Ruritania", "R", ""), ("N", "North", "R", ""), ("S", "South", "R", ""))
TABLE = {"reader": "table", "path": "t.csv", "kind": "vital_registration", "year": 2019}
TABLE |= {"ill_defined": "absent"}
COLUMNS = {"sex": "sex", "age": "age", "code": "code", "deaths": "n"}
RECORDS = {"reader": "records", "path": "t.csv", "location": "R", "scope": "all"}
RECORDS["columns"] = {"year": "date", "sex": "sex", "age": "age", "code": "code"}


def national(folder, header, lines, **settings):
    text = "\n".join([f"{header},sex,age,code,n", *lines.split()])
    return read(
        folder, {"t.csv": text}, NATION, **TABLE | {"location": "R", "columns": COLUMNS} | settings
    )


def regional(folder, rows, locations=REGIONS, **settings):
    text = "\n".join(["place,sex,age,code,n", *rows.split()])
    columns = COLUMNS | {"location": "place"}
    return read(folder, {"t.csv": text}, locations, **TABLE | {"columns": columns} | settings)


def warnings(account):
    return " ".join(message for _, message in account.warnings)


def test_a_column_of_provinces_is_summed_over(tmp_path):
    counts, account = national(tmp_path, "Provincia", "A,m,all,C34,1 B,m,all,c34,20 B,f,all,C34,5")
    assert cells(counts, "sex") == {"male": 21, "female": 5}
    assert 'added up over the values of "Provincia"' in warnings(account)
    assert not national(tmp_path, "Provincia", "A,m,all,C34,1 B,m,all,C34,2", sum_over="Provincia")[
        1
    ].warnings


def test_another_column_is_summed_over_only_when_told(tmp_path):
    rows = "x,m,all,C34,1 y,m,all,C34,20"
    with pytest.raises(
        InputError, match=r'row 3: repeats row 2, but for the column "Type".*sum_over'
    ):
        national(tmp_path, "Type", rows)
    assert cells(national(tmp_path, "Type", rows, sum_over="Type")[0], "sex") == {"male": 21}


@pytest.mark.parametrize("total", ["Total", "00"])
def test_a_total_is_never_added_to_its_parts(tmp_path, total):
    rows = f"A,m,all,C34,1 B,m,all,C34,20 {total},m,all,C34,21"
    with pytest.raises(InputError, match=f'row 4: province "{total}" looks like the total'):
        national(tmp_path, "province", rows, sum_over="province")
    for chosen in (total, ["A", "B"]):
        counts, _ = national(tmp_path, "province", rows, rows={"province": chosen})
        assert cells(counts, "sex") == {"male": 21}


def test_a_rare_flag_is_no_total_though_it_is_called_t(tmp_path):
    counts, _ = national(tmp_path, "flag", ",f,all,C34,90 T,f,all,C34,1", sum_over="flag")
    assert cells(counts, "sex") == {"female": 91}


def test_repeated_rows_are_added_only_when_told(tmp_path):
    rows = "A,m,all,C34,1 A,m,all,C34,2 B,m,all,C34,4"
    with pytest.raises(InputError, match=r"row 3: .* repeats .* row 2 .*add_repeats"):
        national(tmp_path, "province", rows)
    assert cells(national(tmp_path, "province", rows, add_repeats=True)[0], "sex") == {"male": 7}


def test_places_that_are_given_one_name_are_added_with_their_people(tmp_path):
    text = "place,sex,age,code,n,people\nA,m,0-4,C34,1,100\nA,m,0-4,C16,2,100\nB,m,0-4,C34,4,300\n"
    settings = {"columns": COLUMNS | {"location": "place", "person_years": "people"}}
    counts, _ = read(
        tmp_path, {"t.csv": text}, NATION, **TABLE | settings, labels={"location": {"*": "R"}}
    )
    assert cells(counts, "code") == {"C34": 5, "C16": 2}
    assert person_years(counts, "sex") == {"male": 400}


def test_a_sum_with_a_withheld_part_is_unknown_and_booked(tmp_path):
    rows = "A,m,all,C34,x B,m,all,C34,20 A,f,all,C34,3"
    counts, account = national(tmp_path, "province", rows, suppressed="x")
    assert cells(counts, "sex") == {"male": None, "female": 3}
    assert list(account.entries[0].drops.values()) == [20]


def test_unknown_residence_is_shared_out_or_kept_in_the_nation(tmp_path):
    rows = "North,m,all,C34,30 South,m,all,C34,10 East,m,all,C34,40 Ignorado,m,all,C34,8"
    counts, account = regional(tmp_path, rows)
    assert cells(counts, "location") == approx({"N": 33, "S": 11})
    assert account.entries[0].drops == approx({"place outside the study": 44})
    counts, _ = regional(tmp_path, "Ruritania,m,all,C34,40 unknown,m,all,C34,8", NATION)
    assert cells(counts, "location") == {"R": 48}


def test_a_scope_makes_zeros_of_a_whole_age_and_of_a_whole_region(tmp_path):
    rows = "North,m,0-9,C34,1 North,m,10+,C34,2 North,f,10+,C34,4"
    counts, account = regional(tmp_path, rows, scope="all")
    found = cells(counts, "location", "sex", "age")
    assert found["N", "female", "0-4"] == found["N", "female", "5-9"] == 0
    assert sum(found.values()) == 7
    assert len([key for key in found if key[0] == "S"]) == 40
    assert "taken as zero under `scope`: S 2019" in warnings(account)


def test_a_scope_makes_up_no_sex_and_no_region_that_may_be_misspelt(tmp_path):
    counts, _ = regional(tmp_path, "North,f,0+,C50,4 Suoth,f,0+,C50,9", scope="C50")
    assert set(cells(counts, "location", "sex")) == {("N", "female")}


def test_ages_that_no_row_has_are_left_to_another_source(tmp_path):
    (tmp_path / "t.csv").write_text("sex,age,code,n\nm,20+,C34,4000\n")
    adults = TABLE | {"location": "R", "columns": COLUMNS, "scope": "all"}
    people = {"reader": "population", "path": "p.csv"}
    for others, youngest in (
        ({}, 0),
        ({"children": adults}, 20),
        ({"earlier": adults | {"year": 2018}}, 0),
    ):
        sources = {"adults": adults, "people": people} | others
        study = Study(mode="observed", data_dir=".", sources=sources)
        reading = Reading(tmp_path, NATION, Account("read"), is_alone=study.is_alone("adults"))
        assert read_source("adults", adults, reading).cells["age_start"].min() == youngest
        assert ("ages 0-19" in warnings(reading.account)) == (youngest == 0)


def test_a_site_beside_a_smaller_subsite_is_asked_about(tmp_path):
    rows = "x,m,all,C34,20 x,m,all,C34.1,10 x,m,all,C16,5 x,m,all,C16.9,5"
    said = warnings(national(tmp_path, "x", rows)[1])
    assert "C34 (20) stands beside its subsites (10). " in said
    for nested in (True, False):
        counts, account = national(tmp_path, "x", rows, nested=nested)
        assert (counts.reports["nested"].tolist(), account.warnings) == ([nested], [])


def test_one_row_for_each_death(tmp_path):
    rows = ["20190301,1,62,C349"] * 3 + ["01.03.2018,2,4,i219", "2019-12-31,2,,C349"]
    text = "\n".join(["date,sex,age,code", *rows])
    counts, _ = read(tmp_path, {"t.csv": text}, NATION, **RECORDS, kind="vital_registration")
    found = cells(counts, "measure", "year_start", "sex", "age", "code")
    assert {key: count for key, count in found.items() if count} == {
        ("deaths", 2019, "male", "60-64", "C34.9"): 3,
        ("deaths", 2018, "female", "0-4", "I21.9"): 1,
        ("deaths", 2019, "female", "unknown", "C34.9"): 1,
    }
    assert cells(counts, "year_start", "sex", "age")[2018, "male", "30-34"] == 0
    assert set(counts.reports["ill_defined"]) == {"present"}


def test_a_heap_at_age_99_is_warned_of_until_its_meaning_is_given(tmp_path):
    files = {"t.csv": "\n".join(["date,sex,age,code", *["2019,1,99,C34"] * 16, "2019,1,87,C34"])}
    assert "16 counts are at age 99" in warnings(read(tmp_path, files, NATION, **RECORDS)[1])
    counts, account = read(tmp_path, files, NATION, **RECORDS, labels={"age": {"99": "unknown"}})
    assert (cells(counts, "age")["unknown"], account.warnings) == (16, [])


@pytest.mark.parametrize(
    ("lines", "settings"),
    [
        ("Ruritania,m,all,C34,100 A,m,all,C34,50", {}),
        (
            "0,m,all,C34,100 1,m,all,C34,70 2,m,all,C34,30 "
            "11,m,all,C34,45 12,m,all,C34,25 21,m,all,C34,30",
            {},
        ),
        (
            "Total,m,all,C34,10 A,m,all,C34,7 B,m,all,C34,3",
            {"rows": {"region": ["Total", "A", "B"]}},
        ),
    ],
)
def test_a_nation_is_never_added_to_its_regions(tmp_path, lines, settings):
    with pytest.raises(InputError, match=r"row 2: region .* looks like the total"):
        national(tmp_path, "region", lines, **settings)


def test_a_total_is_found_in_another_file_and_among_repeats(tmp_path):
    sizes = {"A": 7, "B": 3, "Z": 10}
    files = {
        f"{name}.csv": f"part,sex,age,code,n\n{name},m,all,C34,{n}\n" for name, n in sizes.items()
    }
    settings = {"path": list(files), "location": "R", "columns": COLUMNS, "sum_over": "part"}
    with pytest.raises(InputError, match=r'Z\.csv, row 2: part "Z" looks like the total'):
        read(tmp_path, files, NATION, **TABLE | settings)
    with pytest.raises(InputError, match='race "All" looks like the total'):
        national(tmp_path, "race", "All,m,all,C34,10 White,m,all,C34,7", add_repeats=True)


def test_unknown_residence_is_not_added_to_a_nation_that_stands_beside_other_places(tmp_path):
    counts, _ = regional(
        tmp_path, "Ruritania,m,all,C34,48 North,m,all,C34,40 unknown,m,all,C34,8", NATION
    )
    assert cells(counts, "location") == {"R": 48}
    counts, _ = regional(tmp_path, "North,m,all,C34,30 South,m,all,C34,10 NS,m,all,C34,8")
    assert cells(counts, "location") == {"N": 30, "S": 10}


@pytest.mark.parametrize("nation", ["Ruritania", "Total"])
def test_what_the_nation_holds_beyond_its_regions_is_warned_of(tmp_path, nation):
    lines = "North,m,all,C34,30 South,m,all,C34,10 {},m,all,C34,{}"
    assert "hold 8 deaths more" in warnings(regional(tmp_path, lines.format(nation, 48))[1])
    assert not regional(tmp_path, lines.format(nation, 40))[1].warnings


def test_a_scope_warns_of_zeros_where_other_years_have_many_counts(tmp_path):
    text = "year,sex,age,code,n\n2018,m,0-84,C34,5\n2018,m,85+,C34,488\n2019,m,0-84,C34,5\n"
    settings = {
        "location": "R",
        "year": None,
        "columns": COLUMNS | {"year": "year"},
        "scope": "all",
    }
    _, account = read(tmp_path, {"t.csv": text}, NATION, **TABLE | settings)
    assert "R 2019, male (about 488)" in warnings(account)
