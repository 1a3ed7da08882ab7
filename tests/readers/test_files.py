import gzip
import zipfile

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oncoburden._core.errors import InputError
from oncoburden._sources import files
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.labels import parse_age, parse_period, parse_sex
from oncoburden._sources.places import resolve_places
from readers.reading import COUNTRIES, PLACES, places

TABLE = "place,year,count\nNA,2000,1\nSão Tomé,2001,\n"
ROWS = [["NA", "2000", "1"], ["São Tomé", "2001", ""]]


def rows_of(tmp_path, content, **options):
    path = tmp_path / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_rows(path, **options)


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.rstrip(),
        *(TABLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")),
        gzip.compress(TABLE.encode(), mtime=0),
        *(TABLE.replace(",", mark) for mark in (";", "\t", "|", " , ")),
        *(TABLE.replace("\n", end) for end in ("\r\n", "\r", ",\n", ",,\n", "\n\n", "\n,,\n")),
        TABLE.replace("ã", "a\u0303").replace("o T", "o\u00a0T"),
        "sep=;\n" + TABLE.replace(",", ";"),
        "Cases by place, 2000\n\n" + TABLE,
        "Cases by place,,\n,,\n" + TABLE + ",,\nSource: our registry,,\n",
        TABLE + '"---"\n"Notes, of, any, shape"\n',
    ],
)
def test_every_way_of_saving_a_table_reads_alike(tmp_path, content):
    rows = rows_of(tmp_path, content)
    assert list(rows) == ["place", "year", "count"]
    assert rows.to_numpy().tolist() == ROWS


def test_the_index_is_the_line_in_the_file_across_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_CHUNK_CHARACTERS", 50)
    lines, expected = ["A title", "line,text"], []
    for number in range(300):
        expected.append(len(lines) + 1)
        texts = [f'{expected[-1]},"two', 'lines"'] if number % 7 else [f"{expected[-1]},one"]
        lines += texts + [""] * (number % 5 == 0)
    rows = rows_of(tmp_path, "\n".join(lines))
    assert rows.index.tolist() == rows["line"].astype(int).tolist() == expected


def test_named_columns_find_the_header_whatever_their_case(tmp_path):
    rows = rows_of(tmp_path, "One, wordy, title\nPLACE,Year ,count\nx,1,2\n", columns=["place"])
    assert rows["place"].to_dict() == {3: "x"}


def test_a_code_page_is_declared_and_never_guessed(tmp_path):
    with pytest.raises(InputError, match=r"table.csv, row 3: .*`encoding`"):
        rows_of(tmp_path, TABLE.encode("cp1252"))
    assert rows_of(tmp_path, TABLE.encode("cp1252"), encoding="cp1252").to_numpy().tolist() == ROWS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("a,b,c\n", "no rows"),
        (TABLE + "x,2002\n", "row 4: 2 cells"),
        (TABLE + "x,2002,1,000\n", "row 4: 4 cells"),
        ("a,b,a\n1,2,3\n", 'several columns are named "a"'),
        ("<!DOCTYPE html><html>", "web page"),
        (gzip.compress(TABLE.encode(), mtime=0)[:-12], "cut short"),
    ],
)
def test_a_broken_file_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        rows_of(tmp_path, content)


def test_a_zip_is_read_if_the_member_is_clear(tmp_path):
    path = tmp_path / "data.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("Morticd9", TABLE)
        archive.writestr("__MACOSX/._Morticd9", "x")
    assert read_rows(path).to_numpy().tolist() == ROWS
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("other", TABLE)
    with pytest.raises(InputError, match="holds 2 files"):
        read_rows(path)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("[Content_Types].xml", "")
    with pytest.raises(InputError, match="spreadsheet"):
        read_rows(path)


def column(tmp_path, texts, delimiter=";"):
    lines = [f"key{delimiter}n", *(f'x{delimiter}"{text}"' for text in texts)]
    return numbers(rows_of(tmp_path, "\n".join(lines)), "n", minimum=0).tolist()


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1,5", "1.234"], [1.5, 1234]),
        (["1.5", "1,234"], [1.5, 1234]),
        (["1,234,567", "1,234"], [1234567, 1234]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["１２", "１．５"], [12, 1.5]),
        (["1 234", "1\u00a0234", "1'234", "1e3"], [1234, 1234, 1234, 1000]),
    ],
)
def test_a_column_proves_its_decimal_mark(tmp_path, texts, values):
    assert column(tmp_path, texts) == values


@pytest.mark.parametrize("text", ["1,234", "1.234", "nan", "inf", "1e999", "<5", "-1", "12 34", ""])
def test_a_doubtful_number_is_refused_with_its_row(tmp_path, text):
    with pytest.raises(InputError, match=f'table.csv, row 3: n "{text}"'):
        column(tmp_path, ["7", text])


@given(st.lists(st.integers(0, 10**9), min_size=1, max_size=5), st.booleans())
def test_numbers_with_separators_read_back(tmp_path_factory, cents, is_continental):
    texts = [f"{value / 100:,.2f}" for value in cents]
    if is_continental:
        texts = [text.translate(str.maketrans(",.", ".,")) for text in texts]
    assert column(tmp_path_factory.mktemp("n"), texts) == [value / 100 for value in cents]


@pytest.mark.parametrize(
    ("labels", "ages"),
    [
        (["0-4", "00–04", "Age_0_to_4", "Under5", "AgeUnder5", "[0-4]", "00-04 years"], (0, 5)),
        (["<1", "< 1 year", "0", "00 years"], (0, 1)),
        (["85+", "85 and over", "Age85AndOver", "85 plus", "85p", "≥85", "85+ years"], (85, 125)),
        (["All ages", "[All]", "Total", "AllAges"], (0, 125)),
        (["Age_Unknown", "Not Stated"], (-1, -1)),
    ],
)
def test_age_labels(labels, ages):
    assert {parse_age(label) for label in labels} == {ages}


@pytest.mark.parametrize(
    "label", ["", "05-Sep", "Oct-14", "9-5", "999", "44690", "-4", ">85", "1.5"]
)
def test_what_is_no_age_is_refused(label):
    with pytest.raises(ValueError, match="not an age group"):
        parse_age(label)


def test_sexes_and_periods():
    sexes = [parse_sex(label) for label in ("M", "Females", "2", "Persons", "9")]
    assert sexes == ["male", "female", "female", "both", "unknown"]
    periods = [parse_period(label) for label in ("2015", "2013–17", "1998-02")]
    assert periods == [(2015, 2015), (2013, 2017), (1998, 2002)]


def test_places_resolve_by_code_name_alias_and_m49():
    labels = pd.Series(["DNK", "denmark", "Cote d’Ivoire", "Ivory Coast", "UK", "Atlantis", "208"])
    assert resolve_places(labels, PLACES).tolist() == ["DNK", "DNK", "CIV", "CIV", "GBR", "", ""]
    assert resolve_places(pd.Series(["0208", "1", ""]), PLACES, "m49").tolist() == ["DNK", "", ""]


def test_places_of_a_study_with_its_own_codes_and_units():
    own = places(("NA", "Namibia", "NA", ""), ("US", "United States", "US", ""))
    assert resolve_places(pd.Series(["NA", "United States of America"]), own).tolist() == [
        "NA",
        "US",
    ]
    units = places(*COUNTRIES, ("GEO", "Georgia", "GEO", ""), ("GA", "Georgia", "USA", ""))
    labels = pd.Series(["Georgia", "United States of America, Georgia"])
    assert resolve_places(labels, units).tolist() == ["GEO", "GA"]


def test_a_country_is_not_taken_for_a_state_of_its_name():
    study = places(COUNTRIES[3], ("GA", "Georgia", "USA", ""), ("UT", "Utah", "USA", ""))
    assert resolve_places(pd.Series(["Georgia", "Armenia"]), study).tolist() == ["", ""]
    states = pd.Series(["Georgia", "Utah", "Puerto Rico"])
    assert resolve_places(states, study).tolist() == ["GA", "UT", ""]
