"""Delimited text gives every row, or stops and names the one at fault."""

import gzip
import zipfile

import pytest
import xlsxwriter

from oncoburden._core.errors import InputError
from oncoburden._sources import files, watch
from oncoburden._sources.files import read_grid, read_rows
from oncoburden._sources.workbooks import sheet_names

HEADER = "Id,Sex,Age,Code,Remarks"
RECORDS = [f"{number},M,{40 + number % 50},C34.1,ok" for number in range(1, 401)]
IDS = [str(number) for number in range(1, 401)]


@pytest.fixture(params=[2500, 1 << 24], ids=["pieces", "whole"])
def save(request, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_CHUNK_CHARACTERS", request.param)

    def write(*lines):
        (tmp_path / "t.csv").write_text("\n".join(lines) + "\n")
        return tmp_path / "t.csv"

    return write


def with_remarks(remarks):
    return [line[:-2] + remarks.get(number, "ok") for number, line in enumerate(RECORDS, 2)]


@pytest.mark.parametrize("read", [read_rows, read_grid])
@pytest.mark.parametrize(
    ("remarks", "message"),
    [
        ({241: '"see letter'}, "row 241: a quote is never closed"),
        ({401: '"see letter'}, "row 401: a quote is never closed"),
        ({101: '"', 261: '"'}, "row 101: .* runs on to row 261.*ditto"),
        ({2: '"', 3: '"'}, "row 2: .* runs on to row 3"),
        ({50: '"see letter', 300: '"a, b"'}, "row 50: .* runs on to row 300"),
    ],
)
def test_a_stray_quote_is_named(save, read, remarks, message):
    with pytest.raises(InputError, match=f"t.csv, {message}"):
        read(save(HEADER, *with_remarks(remarks)))


@pytest.mark.parametrize(
    "remark", ['"two\nlines"', '"seen,\n---\nthen, later, again, and, again"', '5" wide', '""']
)
def test_quotes_that_hide_nothing_are_read(save, remark):
    rows = read_rows(save(HEADER, *with_remarks(dict.fromkeys(range(2, 402, 3), remark))))
    assert rows["Id"].tolist() == IDS


@pytest.mark.parametrize("rule", ["---", '"---"', "---,,,,", "---,---,---,---,---", "======"])
@pytest.mark.parametrize("at", [0, 240, 399])
def test_the_rows_below_a_line_of_dashes_are_read(save, rule, at):
    assert read_rows(save(HEADER, *RECORDS[:at], rule, *RECORDS[at:]))["Id"].tolist() == IDS


def test_the_foot_is_left_out_and_its_rows_are_recorded(save):
    foot = [
        "Total,,,,400",
        "",
        "Source: our registry",
        '"---"',
        '"An "odd, note',
        '"1; 2; 3; 4; 5"',
    ]
    path, seen = save(HEADER, *RECORDS, *foot), watch.Watch()
    with watch.watching(seen):
        assert read_rows(path)["Id"].tolist() == IDS
    assert seen.facts[str(path)]["rows_below"] == [402, 404, 405, 406, 407]


def test_only_the_end_of_the_file_has_a_foot(save):
    lines = [own for line in RECORDS for own in (line, "Total,,,,1", "No record here,,,,")]
    assert len(read_rows(save(HEADER, *lines, RECORDS[0]))) == 1201


@pytest.mark.parametrize("last", ["401\tM\t50\tC34\tok", '"401,M,50,C34,not seen"'])
def test_a_last_row_in_one_cell_is_no_note(save, last):
    with pytest.raises(InputError, match=r"row 402: .*whole row in one cell"):
        read_rows(save(HEADER, *RECORDS, last))


def test_rows_above_the_header_are_no_title(save):
    with pytest.raises(InputError, match=r"row 1: .*row of data.*header is in row 4"):
        read_rows(save(*RECORDS[:3], HEADER, *RECORDS[3:]), columns=["Id", "Sex"])


def test_a_first_row_that_ends_in_a_gap_is_kept_without_a_header(save):
    rows = read_rows(save("1,M,41,C34.1,", *RECORDS[1:]), names=HEADER.split(","))
    assert rows["Id"].tolist() == IDS


def test_a_header_may_have_a_wrapped_cell(save):
    rows = read_rows(save(HEADER.replace("Age", '"Age in\nyears"'), *RECORDS))
    assert rows["Age in years"].loc[3] == "41"


def test_a_grid_has_every_line_as_it_stands(save):
    path = save("Deaths, by age", "Men, 2019", "", "Age;Rate;Note", "0-4; 1,5;", "5+;2,5;x", "End")
    assert read_grid(path).T.to_dict("list") == {
        1: ["Deaths, by age", "", ""],
        2: ["Men, 2019", "", ""],
        4: ["Age", "Rate", "Note"],
        5: ["0-4", "1,5", ""],
        6: ["5+", "2,5", "x"],
        7: ["End", "", ""],
    }
    assert read_grid(path, limit=3).index.tolist() == [1, 2, 4]
    assert read_grid(path).attrs == {"file": str(path), "delimiter": ";"}


def test_only_visible_sheets_with_content_are_listed(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for name in ("2019", "Empty", "Hidden", "2020"):
            book.add_worksheet(name).write(0, 0, None if name == "Empty" else "x")
        book.get_worksheet_by_name("Hidden").hide()
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "a.xlsx", "a.xlsx")
        archive.writestr("a.csv", "a,b")
    found = [sheet_names(tmp_path / name) for name in ("a.xlsx", "a.zip#a.xlsx")]
    assert found == [["2019", "2020"]] * 2
    assert sheet_names(tmp_path / "a.zip") == sheet_names(tmp_path / "a.zip#a.csv") == []


@pytest.mark.parametrize("usual_encoding", [None, "cp1252"])
def test_an_endless_line_is_refused_before_it_is_unpacked(tmp_path, usual_encoding):
    (tmp_path / "t.gz").write_bytes(gzip.compress(b"a,b\n") + gzip.compress(b"0" * 10**7) * 300)
    with pytest.raises(InputError, match=r"t\.gz, row 2: the line is over 4 MB"):
        read_rows(tmp_path / "t.gz", usual_encoding=usual_encoding)
