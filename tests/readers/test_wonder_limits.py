"""WONDER's queries that are limited by cause, and the deaths that only its totals hold."""

import pytest

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._prepare.subtotals import recalculate_subtotals
from oncoburden._sources.wonder import is_wonder_export
from preparing import CODE_MAP
from readers.reading import cells, read


def export(folder, grouping, rows, *limits):
    notes = ["---", "Dataset: Invented, 2019-2020", "Query Parameters:", *limits]
    notes += [f"Group By: {'; '.join(grouping)}", "Show Suppressed: True", "---"]
    lines = [",".join(["Notes", *grouping, "Deaths"]), *rows, *(f'"{note}"' for note in notes)]
    return read(folder, {"w.csv": "\n".join(lines)}, reader="wonder", path="w.csv")


def without_totals(counts):
    counts.reports["nested"] = False
    return recalculate_subtotals(counts, CODE_MAP, Account("subtotals"))


@pytest.mark.parametrize(
    ("limits", "code"),
    [
        (["UCD - ICD-10 Codes: C33-C34 (lung)"], "C33-C34"),
        (
            ["ICD-10 Codes: C33 (Trachea; not (C00)); C34 (Malignant", "Neoplasm: lung)"],
            "C33-C34",
        ),
        (["ICD-10 Codes: C18 (Colon);", "C20 (Rectum)"], "C18,C20"),
        (["UCD - ICD Chapter: C00-D48 (Neoplasms)"], "C00-D48"),
        (["ICD-10 113 Cause List: Of larynx (C32); Of trachea, lung (C33-", "C34)"], "C32-C34"),
        (["ICD-10 Codes: C34 (Lung)", "ICD-10 113 Cause List: #Cancers (C00-C97)"], "C34"),
    ],
)
def test_the_notes_give_the_codes_of_a_limited_query(tmp_path, limits, code):
    counts, _ = export(tmp_path, ["Sex"], [",Female,862", ",Male,900"], *limits)
    assert cells(counts, "code") == {code: 1762}
    assert is_wonder_export(tmp_path / "w.csv")


def test_a_group_of_causes_holds_only_the_codes_within_the_limit(tmp_path):
    rows = [",#Cancers (C00-C97),30", ",Colorectal (C18-C21),30", ",Larynx (C32),0"]
    counts, _ = export(tmp_path, ["ICD-10 113 Cause List"], rows, "ICD-10 Codes: C18 (Colon)")
    assert cells(counts, "code") == {"C18": 30}


def test_a_limit_without_codes_is_refused(tmp_path):
    with pytest.raises(InputError, match=r'"All other diseases .Residual.", which names no ICD'):
        export(
            tmp_path, ["Sex"], [",Male,10"], "ICD-10 113 Cause List: All other diseases (Residual)"
        )


def test_a_year_s_total_gives_back_the_deaths_of_its_suppressed_rows(tmp_path):
    rows = [",2019,< 1 year,Suppressed", ",2019,85+ years,20", "Total,2019,,24", "Total,,,24"]
    counts, account = export(tmp_path, ["Year", "Ten-Year Age Groups"], rows, "ICD-10 Codes: C34")
    assert without_totals(counts)["count"].sum() == 24
    assert not account.warnings


def test_deaths_that_only_the_grand_total_holds_are_named(tmp_path):
    rows = [",Male,2019,Suppressed", ",Male,2020,20", "Total,Male,,24", "Total,,,24"]
    _, account = export(tmp_path, ["Sex", "Year"], rows, "ICD-10 Codes: C34")
    assert "Up to 4 of the 24 deaths" in str(account.warnings)


@pytest.mark.parametrize("content", [b"Notes,Deaths\nx,1\n", b"", b"\x00\x00\xff", b"{}"])
def test_other_files_are_no_exports(tmp_path, content):
    (tmp_path / "a").write_bytes(content)
    assert not is_wonder_export(tmp_path / "a")


def test_the_real_export_of_all_cancers_gives_its_grand_total(real_data):
    counts, _ = read(
        real_data, reader="wonder", path="deaths/formats/cdc_wonder_C00-C97_2018_2024.csv"
    )
    assert without_totals(counts)["count"].sum() == 4_248_037
