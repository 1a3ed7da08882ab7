import pytest

from oncoburden._core.errors import InputError
from readers.reading import cells, person_years, read

RECORDS = """date,sex,age,site,histology,behaviour
2010-03-04,1,62,C341,8070,3
04/03/2010,1,64,C34.1,8140,3
4 Mar 2010,1,88,C329,8070.0,3.0
2010,1,999,C329,8070,3
2010,1,50,C329,8070,2
2010,1,50,C099,9680,3
2010,1,50,C445,8720,3
"""
COLUMNS = {"year": "date", "sex": "sex", "age": "age", "code": "site"}
COLUMNS |= {"morphology": "histology", "behaviour": "behaviour"}
SETTINGS = {"reader": "records", "path": "r.csv", "location": "DNK", "columns": COLUMNS}


def test_records_are_counted_by_their_icd_code(tmp_path):
    counts, account = read(tmp_path, {"r.csv": RECORDS}, scope="C00-C97", **SETTINGS)
    assert {key: count for key, count in cells(counts, "code", "age").items() if count} == {
        ("C34.1", "60-64"): 2,
        ("C32.9", "85-89"): 1,
        ("C32.9", "unknown"): 1,
        ("C82-C84", "50-54"): 1,
        ("C43", "50-54"): 1,
    }
    assert account.entries[0].drops == {"not invasive (behaviour 0-2)": 1}
    assert counts.reports["ill_defined"].tolist() == ["present"]


def test_records_take_the_age_groups_of_their_person_years(tmp_path):
    columns = {"year": "year", "sex": "sex", "age": "age", "person_years": "n"}
    counts, _ = read(
        tmp_path,
        {"r.csv": RECORDS, "p.csv": "year,sex,age,n\n2010,1,0-59,900\n2010,1,60+,100\n"},
        scope="C32-C34",
        population="Fyn",
        person_years={"path": "p.csv", "columns": columns},
        **SETTINGS,
    )
    assert cells(counts, "age") == {"0-59": 2, "60+": 3, "unknown": 1}
    assert person_years(counts, "age") == {"0-59": 900, "60+": 100}
    assert counts.reports["ill_defined"].tolist() == ["absent"]


@pytest.mark.parametrize(
    "row", ["2010,1,50,C34,8070,", "2010,1,50,C34,807,3", "2010,1,200,C34,8070,3", "10,1,5,C34,,3"]
)
def test_a_bad_record_is_named(tmp_path, row):
    with pytest.raises(InputError, match=r"r\.csv, row 9: "):
        read(tmp_path, {"r.csv": RECORDS + row}, scope="C00-C97", **SETTINGS)


WONDER = """"Notes"\t"Ten-Year Age Groups"\t"ICD-10 113 Cause List"\tDeaths\tPopulation
\t"45-54 years"\t"Malignant neoplasm of larynx (C32)"\t20\t1000
\t"85+ years"\t"Malignant neoplasm of larynx (C32)"\t30\t200
\t"85+ years"\t"#Malignant neoplasms (C00-C97)"\t90\t200
"Total"\t"85+ years"\t\t120\t200
"---"
"Dataset: Underlying Cause of Death, 1999-2020"
"Query Parameters:"
"Gender: Female"
"Year/Month: 2001; 2002;"
"2003"
"Group By: Ten-Year Age Groups; ICD-10 113 Cause List"
"Show Suppressed: False"
"---"
"Help: none"
"""


def wonder(folder, text, **settings):
    return read(folder, {"w.txt": text}, reader="wonder", path="w.txt", **settings)


def test_wonder_takes_its_period_and_sex_from_the_notes(tmp_path):
    counts, account = wonder(tmp_path, WONDER)
    keys = ("location", "year_start", "year_end", "sex")
    assert cells(counts, *keys) == {("USA", 2001, 2003, "female"): 140}
    assert account.entries[0].drops == {"total of other rows": 120}


@pytest.mark.parametrize(("shown", "hidden"), [("False", None), ("True", 0)])
def test_a_hidden_row_is_zero_only_if_suppressed_rows_are_shown(tmp_path, shown, hidden):
    counts, _ = wonder(tmp_path, WONDER.replace("Suppressed: False", f"Suppressed: {shown}"))
    assert cells(counts, "code", "age")["C00-C97", "45-54"] == hidden


def test_a_query_for_part_of_the_country_must_be_named(tmp_path):
    text = WONDER.replace('"Gender', '"States: Utah (49)"\n"Gender')
    with pytest.raises(InputError, match=r"States: Utah.*`population`"):
        wonder(tmp_path, text)
    counts, _ = wonder(tmp_path, text, population="Utah")
    assert person_years(counts, "population") == {"Utah": 1200}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WONDER.partition('"---"')[0], "lacks WONDER's notes"),
        (WONDER.replace(" 2002;", ""), "run of whole years"),
        (WONDER.replace("Group By:", "Group By: Race;"), "grouped by Race"),
        (WONDER.replace('"Gender: Female', '"MCD - ICD-10 Codes: C34'), "limited by MCD"),
    ],
)
def test_an_export_that_would_mislead_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        wonder(tmp_path, text)
