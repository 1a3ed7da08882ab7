"""JSON-stat, PC-Axis, Eurostat's TSV and statistical packages' files; numbers stored as numbers."""

import datetime
import gzip
import json
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from oncoburden._core.errors import InputError
from oncoburden._core.formats import declared_formats
from oncoburden._sources import statistical_files, watch
from oncoburden._sources.files import numbers, read_rows


def table(folder, content, encoding="utf-8"):
    """Read `content` under a name that says nothing of its format, and give the header first."""
    (folder / "t").write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    rows = read_rows(folder / "t")
    return [list(rows), *rows.to_numpy().tolist()]


# The order of the keys is not that of the index, and one category has no label.
DIMENSIONS = {
    "age": {"label": "Age", "category": {"index": ["0-49", "50+"]}},
    "sex": {"category": {"index": {"F": 1, "M": 0}, "label": {"F": "Women"}}},
    "geo": {"category": {"label": {"EE": "Estonia"}}},
}
LISTING = {"id": ["geo", "sex", "age"], "size": [1, 2, 2]}
VERSION_2 = {"version": "2.0", "class": "dataset", "dimension": DIMENSIONS, **LISTING}


@pytest.mark.parametrize(
    "document",
    [
        VERSION_2 | {"value": [1, 2.5, None, 4]},
        VERSION_2 | {"value": {"3": 4, "0": 1, "1": 2.5}, "status": {"0": "p", "2": ":"}},
        {"dataset": {"dimension": DIMENSIONS | LISTING, "value": [1, 2.5, None, 4]}},
    ],
)
def test_json_stat_becomes_a_long_table(tmp_path, document):
    assert table(tmp_path, gzip.compress(json.dumps(document).encode("utf-8-sig"))) == [
        ["geo", "geo code", "sex", "sex code", "age", "value"],
        ["Estonia", "EE", "M", "M", "0-49", "1"],
        ["Estonia", "EE", "M", "M", "50+", "2.5"],
        ["Estonia", "EE", "Women", "F", "0-49", ""],
        ["Estonia", "EE", "Women", "F", "50+", "4"],
    ]


def test_a_withheld_value_keeps_its_status_and_never_becomes_a_number(tmp_path):
    document = VERSION_2 | {"value": [None, 0, None, 0], "status": ["c", "..", "3", "p"]}
    found = [row[-1] for row in table(tmp_path, json.dumps(document))[1:]]
    assert found == ["c", "..", "status 3", "0"]


def test_estonia_s_cells_are_where_the_format_s_rule_puts_them(real_data):
    path = real_data / "registries" / "formats" / "estonia_PK30_jsonstat.json"
    dataset, rows = json.loads(path.read_bytes())["dataset"], read_rows(path)
    about, position = dataset["dimension"], 0
    for name, size in zip(about["id"], about["size"], strict=True):
        codes = rows.get(f"{name} code", rows[name])
        position = position * size + codes.map(about[name]["category"]["index"])
    expected = np.array(dataset["value"], dtype=float)[position]
    np.testing.assert_allclose(pd.to_numeric(rows["value"], errors="coerce"), expected, 1e-14)
    assert len(rows) == len(dataset["value"])


PX = """CHARSET="ANSI";
CODEPAGE="iso-8859-15";
LANGUAGE="sv";
LANGUAGES="sv","en";
NOTE="METADATA=none; DATA= follows";
STUB="kön","orsak";
STUB[en]="sex","cause";
HEADING="år";
VALUES("kön")="män","kvinnor";
VALUES[en]("sex")="men","women";
VALUES("orsak")="Lunga; luftstrupe "
"(C33-C34)";
VALUES("år")="2018",
"2019","2020";
CODES("kön")="1","2";
DATA=
1 2.5 ".."
"-"\t5,6;
"""


def test_pc_axis_becomes_a_long_table(tmp_path):
    site = "Lunga; luftstrupe (C33-C34)"
    assert table(tmp_path, PX.replace("\n", "\r\n"), "iso-8859-15") == [
        ["kön", "kön code", "orsak", "år", "value"],
        ["män", "1", site, "2018", "1"],
        ["män", "1", site, "2019", "2.5"],
        ["män", "1", site, "2020", ".."],
        ["kvinnor", "2", site, "2018", "0"],
        ["kvinnor", "2", site, "2019", "5"],
        ["kvinnor", "2", site, "2020", "6"],
    ]


EUROSTAT = "freq,sex,geo\\TIME_PERIOD\t2018 \t2019 \nA,F,DE\t12 p\t: \nA,M,DE\t: c\t1.5 be\n"


def test_eurostat_s_dimensions_are_split_and_its_flags_removed(tmp_path):
    assert table(tmp_path, EUROSTAT) == [
        ["freq", "sex", "geo", "2018", "2019"],
        ["A", "F", "DE", "12", ""],
        ["A", "M", "DE", ": c", "1.5"],
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[{"age": 1, "cases": 2}]', "is JSON, but no dataset"),
        ('{"class": "collection", "link": {"item": [{"href": "t"}]}}', "is JSON, but no dataset"),
        (json.dumps(VERSION_2 | {"value": [1, 2, 3, 4]})[:-5], "cut short"),
        (json.dumps(VERSION_2 | {"value": [1, 2, 3]}), "3 values.* 4 cells"),
        (json.dumps(VERSION_2 | {"value": {"-1": 1}}), "outside its dimensions"),
        (json.dumps(VERSION_2 | {"value": [1] * 4, "size": [1, 4, 1]}), "index of sex"),
        (json.dumps(dict.fromkeys("ab", VERSION_2 | {"value": [1] * 4})), "holds 2 datasets"),
        (PX.replace("5,6", "5"), "5 values.* 6 cells"),
        (PX[:-2], "cut short"),
        (PX.replace("CODES", 'KEYS("kön")=CODES;CODES'), "KEYS"),
        (PX.replace('VALUES("år")', 'TIMEVAL("år")'), "lacks the VALUES"),
        (EUROSTAT + "A,T,DE\t1\n", "row 4: the header has 3 dimensions and 2 periods"),
        ('<?xml version="1.0"?><Data/>', "is XML"),
    ],
)
def test_what_cannot_be_trusted_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        table(tmp_path, content)


PEOPLE = pd.DataFrame(
    {
        "sex": [1.0, 2.0, 9.0],
        "seen": [datetime.date(2019, 12, 31), None, datetime.date(2020, 1, 2)],
        "code": ["C34", "", "C50"],
        "weight": [0.0, np.nan, 162.9],
    }
)
LABELS = {"variable_value_labels": {"sex": {1: "male", 2: "female"}}}


@pytest.mark.parametrize(
    ("name", "write", "options", "sexes"),
    [
        ("Stata", pyreadstat.write_dta, LABELS, ["male", "female", "9"]),
        ("SPSS", pyreadstat.write_sav, LABELS | {"row_compress": True}, ["male", "female", "9"]),
        ("SAS transport", pyreadstat.write_xport, {}, ["1", "2", "9"]),
    ],
)
def test_statistical_files_are_read_in_pieces(tmp_path, monkeypatch, name, write, options, sexes):
    monkeypatch.setattr(statistical_files, "_CELLS_AT_ONCE", 8)
    write(PEOPLE, tmp_path / "people", **options)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "people", "people")
    with watch.watching(seen := watch.Watch()):
        assert read_rows(tmp_path / "a.zip").to_dict("list") == {
            "sex": sexes,
            "seen": ["2019-12-31", "", "2020-01-02"],
            "code": ["C34", "", "C50"],
            "weight": ["0", "", "162.9"],
        }
    assert seen.facts[str(tmp_path / "a.zip")]["format"] == name


@pytest.mark.parametrize("version", [114, 118])
def test_another_program_s_stata_file_keeps_its_codes_and_labels(tmp_path, version):
    people = pd.DataFrame({"icd": np.float32([162.9, 174]), "sex": pd.Categorical(["m", "f"])})
    people.to_stata(tmp_path / "t", version=version, write_index=False)
    content = (tmp_path / "t").read_bytes()
    assert table(tmp_path, content) == [["icd", "sex"], ["162.9", "m"], ["174", "f"]]
    with pytest.raises(InputError, match="cannot be read as a Stata file"):
        table(tmp_path, content[:200])


@pytest.mark.parametrize("decimal", [None, ".", ","])
@pytest.mark.parametrize("writer", ["to_excel", "to_parquet", "to_stata"])
def test_a_stored_number_is_itself_whatever_the_decimal_mark(tmp_path, writer, decimal):
    path = tmp_path / "a.xlsx"
    stored = pd.DataFrame({"code": [162.9, 174.0], "n": [96.125, 7.0], "typed": ["1.234", "7"]})
    getattr(stored, writer)(path)
    with declared_formats({str(path): {"decimal": decimal} if decimal else {}}):
        rows = read_rows(path)
    assert numbers(rows, "n", of_people=True).tolist() == [96.125, 7]
    assert rows["code"].tolist() == ["162.9", "174"]
    if decimal:
        assert numbers(rows, "typed").tolist() == [{".": 1.234, ",": 1234}[decimal], 7]
    else:
        with pytest.raises(InputError, match="thousands separator"):
            numbers(rows, "typed", of_people=True)
