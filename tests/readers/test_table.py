import re
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from pydantic import ValidationError

from oncoburden._core.errors import InputError
from readers.reading import COUNTRIES, cells, person_years, places, read

COLUMNS = {"age": "age", "code": "site", "cases": "n"}
SETTINGS = {"reader": "table", "path": "t.csv", "kind": "registry", "ill_defined": "absent"}
SETTINGS |= {"location": "DNK", "year": 2010, "sex": "male", "columns": COLUMNS}


def table(folder, text, files=None, **settings):
    given = {key: value for key, value in (SETTINGS | settings).items() if value is not None}
    return read(folder, {"t.csv": text} | (files or {}), **given)


def test_cases_deaths_and_person_years_in_one_long_file(tmp_path):
    counts, account = table(
        tmp_path,
        "place,period,sex,age,site,n,d,py,race\n"
        "Denmark,2010-14,M,60-64,Lung,10,~,500,All\n"
        "Denmark,2010-14,M,60-64,c32,3,0,500,All\n"
        "Denmark,2010-14,M,60-64,Elbow,2,1,500,All\n"
        "Denmark,2010-14,M,60-64,Lung,4,n/a,200,Other\n"
        "Atlantis,2010-14,M,60-64,Lung,8,7,500,All\n",
        **dict.fromkeys(["location", "year", "sex"]),
        columns=COLUMNS
        | {
            "location": "place",
            "year": "period",
            "sex": "sex",
            "deaths": "d",
            "person_years": "py",
        },
        labels={"code": {"lung": "C33-C34", "Elbow": "ignore"}},
        rows={"race": "All"},
        suppressed="~",
    )
    assert cells(counts, "measure", "code") == {
        ("incidence", "C33-C34"): 10,
        ("incidence", "c32"): 3,
        ("deaths", "C33-C34"): None,
        ("deaths", "c32"): 0,
    }
    assert person_years(counts, "measure", "year_end") == {
        ("deaths", 2014): 500,
        ("incidence", 2014): 500,
    }
    cases = account.entries[0]
    assert (cases.count_in, cases.count_out, sorted(cases.drops.values())) == (27, 13, [2, 4, 8])


def test_a_wide_file_gives_person_years_by_its_rates(tmp_path):
    counts, _ = table(
        tmp_path,
        "site,NAge20To49,NAge50AndOver,NAllAges,RAge20To49,RAge50AndOver,RAllAges\n"
        "C34,600,1500,2101,30.0,150.0,52.5\nC32,1,0,1,0.1,0,0.0\n",
        columns={"code": "site", "cases": "N*", "rate": "R*"},
    )
    expected = {"0-19": 1e6, "20-49": 2e6, "50+": 1e6}
    assert person_years(counts, "age") == pytest.approx(expected, rel=0.01)
    assert cells(counts, "age") == {"20-49": 601, "50+": 1500, "all": 2102}


def test_a_rate_for_one_sex_is_outvoted_but_standardised_rates_are_refused(tmp_path):
    settings = {"columns": COLUMNS | {"rate": "rate"}, "sex": "both"}
    text = "age,site,n,rate\nall,C53,900,180\nall,C34,500,50\nall,C18,300,30\n"
    assert person_years(table(tmp_path, text, **settings)[0], "age") == {"all": 1e6}
    with pytest.raises(InputError, match=r"t.csv, row .*not standardised"):
        table(tmp_path, text.replace("300,30", "300,41"), **settings)


def test_a_year_without_cases_takes_the_person_years_of_the_nearest(tmp_path):
    text = "year,age,site,n,rate\n2001,all,C34,1,10\n2008,all,C34,1,5\n2009,all,C34,0,0\n"
    columns = COLUMNS | {"rate": "rate", "year": "year"}
    counts, _ = table(tmp_path, text, columns=columns, year=None)
    assert person_years(counts, "year_start") == {2001: 1e4, 2008: 2e4, 2009: 2e4}


@pytest.mark.parametrize(
    ("meaning", "ages"),
    [
        ("single_years", ["1", "2", "19"]),
        ("first_ages", ["1", "2-18", "19+"]),
        ("group_numbers", ["0-4", "5+", "unknown"]),
    ],
)
def test_lone_numbers_are_ages_only_as_the_settings_say(tmp_path, meaning, ages):
    text = "age,site,n\n1,C34,1\n2,C34,2\n19,C34,3\n"
    counts, _ = table(tmp_path, text, age_numbers=meaning)
    assert cells(counts, "age") == dict(zip(ages, (1, 2, 3), strict=True))
    with pytest.raises(InputError, match="age_numbers"):
        table(tmp_path, text)


def test_an_empty_cell_is_never_a_zero(tmp_path):
    text, columns = "site,0-39,40-79,80+\nC34,1,5,\n", {"code": "site", "cases": "*"}
    assert cells(table(tmp_path, text, columns=columns)[0], "age") == {"0-39": 1, "40-79": 5}
    assert cells(table(tmp_path, text, columns=columns, scope="C34")[0], "age")["80+"] is None
    merged, _ = table(tmp_path, text, columns=columns, merge_missing_ages=True)
    assert cells(merged, "age") == {"0-39": 1, "40+": 5}


def test_a_verbal_autopsy_pools_the_labels_that_mean_rest(tmp_path):
    counts, _ = table(
        tmp_path,
        "age,site,n\nall,Lung,2\nall,Malaria,30\nall,Stroke,10\n",
        kind="verbal_autopsy",
        columns={"age": "age", "code": "site", "deaths": "n"},
        labels={"code": {"Lung": "C33-C34", "*": "rest"}},
    )
    assert cells(counts, "code") == {"C33-C34": 2, "rest": 40}


def test_a_file_of_annual_person_years_is_summed_over_a_period(tmp_path):
    people = {"p.csv": "year,0-49,50+\n2010,10,1\n2011,20,2\n2012,40,4\n"}
    counts, _ = table(
        tmp_path,
        "age,site,n\n50+,C34,1\n",
        people,
        year="2010-2011",
        population="Fyn",
        person_years={"path": "p.csv", "columns": {"year": "year", "person_years": "*"}},
    )
    assert person_years(counts, "population", "age") == {("Fyn", "0-49"): 30, ("Fyn", "50+"): 3}


def test_a_population_that_is_a_unit_of_the_study_is_that_location(tmp_path):
    study = places(COUNTRIES[2], ("ENG", "England", "GBR", ""))
    settings = {"location": "GBR", "population": "England", "locations": study}
    counts, _ = table(tmp_path, "age,site,n\nall,C34,1\n", **settings)
    assert cells(counts, "location", "population") == {("ENG", ""): 1}


def test_a_seerstat_export(tmp_path):
    dictionary = (
        "[Export Options]\nVariable format=numeric\nVariable names included=false\n"
        "[Variables]\nVar1Name=site\nVar2Name=age\nVar3Name=n\n"
        "[Format=site]\n0=Larynx\n[Format=age]\n0=00 years\n1=01-04 years\n18=85+ years\n"
    )
    files = {"s.dic": dictionary, "s.txt": "0\t0\t0\n0\t1\t^\n0\t18\t12\n"}
    settings = {"path": "s.dic", "labels": {"code": {"Larynx": "C32"}}, "suppressed": "^"}
    counts, _ = table(tmp_path, "", files, **settings)
    assert cells(counts, "age") == {"0": 0, "1-4": None, "85+": 12}


def test_a_total_may_stand_beside_the_ages_that_fill_it(tmp_path):
    counts, _ = table(tmp_path, "age,site,n\n85+,C34,3\n85-89,C34,2\n90+,C34,1\nall,C34,9\n")
    assert cells(counts, "age") == {"85+": 3, "85-89": 2, "90+": 1, "all": 9}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("45-59,C34,1", r'age "50-54" overlaps "45-59"|age "45-59" overlaps "50-54"'),
        ("52-56,C34,1", r'row 3: age "52-56" overlaps "50-54" in row 2 \(DNK, 2010, male, C34\)'),
        ("50 to 54,c34,1", 'row 3: age "50-54" repeats "50-54" in row 2'),
        ("55-59,Lung,1", 'row 3: site "Lung" .*labels.code.*`ignore`'),
        ("55-59,C00-96/C44,1", 'row 3: .*may mean "except"'),
        ("10-Oct,C34,1", "row 3: .*into a date"),
        ("55-59,C34,<5", "row 3: .*`suppressed`"),
        ("55-59,C34,-1", "row 3: .*below 0"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        table(tmp_path, f"age,site,n\n50-54,C34,1\n{row}\n")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rows": {"site": "C43"}}, 'no row has site "C43"'),
        ({"columns": COLUMNS | {"cases": "count"}}, 'no column named "count"'),
        ({"columns": {"code": "site", "cases": "Age*"}}, "no column is named like"),
        ({"scope": "cancer"}, "sources.source.scope"),
        ({"year": "recent"}, 'the source\'s year "recent"'),
        ({"year": None}, "give either columns.year"),
        ({"kind": "vital_registration"}, "kind registry"),
        ({"columns": COLUMNS | {"cases": "*"}}, "remove the one that the header holds"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, settings, message):
    with pytest.raises((InputError, ValidationError), match=message):
        table(tmp_path, "age,site,n\n50-54,C34,1\n", **settings)


@pytest.mark.parametrize(
    "settings", [{"location": "Atlantis"}, {"labels": {"code": {"*": "ignore"}}}]
)
def test_a_source_of_which_nothing_is_used_says_so(tmp_path, settings):
    columns = COLUMNS | {"rate": "rate"}
    counts, account = table(tmp_path, "age,site,n,rate\nall,C34,3,1\n", columns=columns, **settings)
    assert counts.cells.empty
    assert sum(account.entries[0].drops.values()) == 3
    assert "Nothing in this source" in account.notices[-1][1]


@hypothesis_settings(max_examples=8)
@given(st.lists(st.tuples(st.integers(0, 999), st.integers(0, 999)), min_size=1, max_size=6))
def test_long_and_wide_tables_read_alike(tmp_path_factory, numbers):
    folder, sites = tmp_path_factory.mktemp("t"), dict(enumerate(numbers, start=10))
    wide = "".join(f"C{site},{young},{old}\n" for site, (young, old) in sites.items())
    long = "".join(f"50+,C{s},{old}\n<50,C{s},{young}\n" for s, (young, old) in sites.items())
    first, _ = table(folder, "site,0-49,50+\n" + wide, columns={"code": "site", "cases": "*"})
    second, _ = table(folder, "age,site,n\n" + long)
    assert cells(first, "code", "age") == cells(second, "code", "age")
    assert first.cells["count"].sum() == sum(map(sum, numbers))


def test_the_examples_in_the_manual(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "inputs" / "tables.md").read_text(encoding="utf-8")
    totals = []
    for text, study in re.findall(r"```csv\n(.*?)```\s*```yaml\n(.*?)```", page, re.DOTALL):
        (source,) = yaml.safe_load(study)["sources"].values()
        counts, _ = read(tmp_path, {source["path"]: text}, **source)
        totals.append((cells(counts, "measure"), person_years(counts, "measure").get("incidence")))
    assert totals == [
        ({"incidence": 450, "deaths": 350}, 168_000),
        ({"incidence": 856}, pytest.approx(875_000)),
        ({"deaths": 12 + 9 + 11 + 10 + 412 + 350 + 420 + 361}, None),
    ]
