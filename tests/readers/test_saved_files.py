"""Workbooks, Parquet, archives and their limits; codes of places; rates in place of counts."""

import datetime
import gzip
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import xlsxwriter

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._core.formats import declared_formats
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._prepare.plausibility import refuse_above_population
from oncoburden._sources.course_of_disease import read_disability_weights, read_durations
from oncoburden._sources.files import numbers, read_rows
from oncoburden._sources.locations import default_locations
from readers.reading import cells, read

HEADER = ["Place", "Year", "Sex", "Age", "Cases"]
ROWS = [["Namibia", 2019, "male", "0-49", 12], ["Namibia", 2019, "male", "50+", 1234]]
CLEAN = {("NAM", 2019, "0-49"): 12, ("NAM", 2019, "50+"): 1234}
COLUMNS = {"location": "Place", "year": "Year", "sex": "Sex", "age": "Age", "cases": "Cases"}
WORLD = default_locations()


def table(folder, path, text=None, columns=None, formats=None, **settings):
    layout = {"reader": "table", "kind": "registry", "ill_defined": "absent", "code": "C32"}
    layout |= {"path": path, "columns": COLUMNS | (columns or {})} | settings
    with declared_formats({str(folder / path): formats or {}}):
        return read(folder, text and {path: text}, WORLD, **layout)[0]


def result(*arguments, **settings):
    return cells(table(*arguments, **settings), "location", "year_start", "age")


def csv(rows=ROWS, header=HEADER):
    return "".join(",".join(map(str, row)) + "\n" for row in [header, *rows])


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "d-mmm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def test_a_sheet_is_found_among_notes_and_below_a_title(tmp_path):
    data = [[], ["Cases, by age"], [], *([None, *row] for row in [HEADER, *ROWS])]
    workbook(tmp_path / "a.xlsx", Notes=[["About", "this file"]], Data=data)
    assert result(tmp_path, "a.xlsx") == CLEAN
    assert table(tmp_path, "a.xlsx").cells["row"].tolist() == [5, 6]
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "a.xlsx", "in/a.xlsx")
        archive.writestr("README", "")
    assert result(tmp_path, "a.zip#a.xlsx#data") == CLEAN


def test_of_two_likely_sheets_one_must_be_named(tmp_path):
    workbook(tmp_path / "a.xlsx", Draft=[HEADER, ROWS[0]], Final=[HEADER, *ROWS])
    with pytest.raises(InputError, match=r"several sheets .*\(Draft, Final\).*`path`.*#Draft"):
        result(tmp_path, "a.xlsx")
    with pytest.raises(InputError, match='no sheet "Last" among Draft, Final'):
        result(tmp_path, "a.xlsx#Last")
    assert result(tmp_path, "a.xlsx#Final") == CLEAN


def test_an_old_xls_file_is_read():
    assert result(Path(__file__).parent, "invented.xls") == CLEAN


def test_merged_labels_are_filled_down_and_merged_counts_are_not(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_column(1, 3, ["0-49", "50+"])
        for column in (0, 1, 2, 4):
            sheet.merge_range(1, column, 2, column, ROWS[0][column])
    rows = read_rows(tmp_path / "a.xlsx")
    assert rows.iloc[1].tolist() == ["Namibia", "2019", "male", "50+", ""]


def test_an_age_turned_into_a_date_is_named_and_a_label_settles_it(tmp_path):
    workbook(tmp_path / "a.xlsx", A=[HEADER, ["NAM", 2019, "m", datetime.date(2024, 5, 9), 3]])
    with pytest.raises(InputError, match=r'row 2: Age "2024-05-09" .*into a date.*labels\.age'):
        result(tmp_path, "a.xlsx")
    found = result(tmp_path, "a.xlsx", labels={"age": {"2024-05-09": "5-9"}})
    assert found == {("NAM", 2019, "5-9"): 3}


def test_a_number_beside_typed_decimal_commas_is_not_taken_for_thousands(tmp_path):
    workbook(tmp_path / "a.xlsx", A=[["a", "b"], [1, "12,5"], [2, "0,5"], [3, 1.234]])
    assert numbers(read_rows(tmp_path / "a.xlsx"), "b").tolist() == [12.5, 0.5, 1.234]


def test_parquet_is_read_whatever_its_types(tmp_path):
    rows = pd.DataFrame([*ROWS, ["Namibia", 2019, "female", "all", np.nan]], columns=HEADER)
    rows.astype({"Year": float, "Sex": "category"}).to_parquet(tmp_path / "a.parquet")
    assert result(tmp_path, "a.parquet") == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        f"```csv\n{csv()}```\n",
        csv([*ROWS, ["Total", "", "", "", 1246]]),
        csv().replace("male", "M."),
        csv().replace("Namibia", "NA"),
        csv().replace("Namibia", "nam"),
    ],
)
def test_an_ordinary_variant_gives_the_clean_result(tmp_path, text):
    assert result(tmp_path, "a.csv", text) == CLEAN


def test_a_header_may_have_a_space_for_a_hyphen(tmp_path):
    text = csv(header=[*HEADER[:4], "New cases"])
    assert result(tmp_path, "a.csv", text, {"cases": "new-cases"}) == CLEAN


@pytest.mark.parametrize(("written", "mark"), [("1.234", ","), ('"1,234"', ".")])
def test_an_ambiguous_count_names_the_setting_that_settles_it(tmp_path, written, mark):
    text = csv().replace("1234", written)
    with pytest.raises(InputError, match=r"row 3: .*thousands separator.*`decimal: "):
        result(tmp_path, "a.csv", text)
    assert result(tmp_path, "a.csv", formats={"decimal": mark}) == CLEAN


@pytest.mark.parametrize(("number", "codes"), [("516", "m49"), ("195", "gbd_id")])
def test_numbered_places_need_the_name_of_their_list(tmp_path, number, codes):
    with pytest.raises(InputError, match="location_codes"):
        result(tmp_path, "a.csv", csv().replace("Namibia", number))
    assert result(tmp_path, "a.csv", formats={"location_codes": codes}) == CLEAN


def test_states_of_the_usa_are_not_taken_for_countries(tmp_path):
    rows = [[state, *ROWS[0][1:]] for state in ("CA", "GA", "TX", "NY")]
    assert not result(tmp_path, "a.csv", csv(rows))


WITH_PEOPLE = [*HEADER, "People"]
PEOPLE = {"person_years": "People"}


def test_rounded_rates_with_a_population_give_the_counts(tmp_path):
    rows = [[*ROWS[0][:4], 1.4, 870_000], [*ROWS[1][:4], 1073.0, 115_000]]
    assert result(tmp_path, "a.csv", csv(rows, WITH_PEOPLE), PEOPLE, rate_per=100_000) == CLEAN


@pytest.mark.parametrize("people", ["", 0])
@pytest.mark.parametrize("rate_per", [None, 100_000])
def test_a_missing_denominator_is_named(tmp_path, people, rate_per):
    text = csv([[*ROWS[0], 870_000], [*ROWS[1], people]], WITH_PEOPLE)
    with pytest.raises(InputError, match=r"a\.csv, row 3: .*age 50\+ has no person-years"):
        result(tmp_path, "a.csv", text, PEOPLE, rate_per=rate_per)


def test_a_withheld_count_is_unknown_unless_a_value_is_given(tmp_path):
    text, first = csv().replace(",12\n", ",<5\n"), next(iter(CLEAN))
    assert result(tmp_path, "a.csv", text, suppressed="<5")[first] is None
    assert result(tmp_path, "a.csv", text, suppressed="<5", suppressed_as=2.5)[first] == 2.5


def test_a_count_above_its_population_is_named(tmp_path):
    counts = table(tmp_path, "a.csv", csv())
    axes = dict(zip(DIMS, (["NAM"], [2019], list(SEXES), list(AGES)), strict=True))
    population = xr.DataArray(np.full((1, 1, 2, len(AGES)), 124.0), axes, DIMS)
    refuse_above_population(counts, population, "a.csv")
    with pytest.raises(InputError, match=r"a\.csv, row 3: 1,234 cases are more than .* 1,230"):
        refuse_above_population(counts, population - 1, "a.csv")


@pytest.mark.parametrize("name", ["a.csv.gz", "a.zip", "a.parquet", "a.xlsx"])
def test_what_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 50_000)
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 200_000)
    rows = pd.DataFrame(ROWS * 1000, columns=HEADER)
    writers = {".parquet": rows.to_parquet, ".xlsx": rows.to_excel}
    writers.get(Path(name).suffix, rows.to_csv)(tmp_path / name)
    with pytest.raises(InputError, match="unpacks to over"):
        read_rows(tmp_path / name)


def test_a_file_or_sheet_beyond_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="is over 2 GB"):
        read_rows(tmp_path / "a.csv")
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write_column("XFD99998", ["stray", "cells"])
    with pytest.raises(InputError, match="reaches to XFD99999"):
        read_rows(tmp_path / "a.xlsx")


def test_an_archive_is_read_without_writing_its_members(tmp_path):
    folder = tmp_path / "data"
    folder.mkdir()
    with zipfile.ZipFile(folder / "a.zip", "w") as archive:
        archive.writestr("../outside.csv.gz", gzip.compress(csv().encode()))
    assert result(folder, "a.zip") == CLEAN
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.zip", "data"]


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_durations, "cause,diagnosis,metastatic,terminal\nlungs,1,2,3", "not one of lung"),
        (read_disability_weights, "state,mean,lower,upper\nterminal,54,38,69", "from 0 to 1"),
        (read_disability_weights, "state,mean,lower,upper\nterminal,.2,.3,.4", "not between"),
    ],
)
def test_faulty_durations_and_weights_are_named(tmp_path, reader, text, message):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=f"row 2: .*{message}"):
        reader(tmp_path / "a.csv", None)
