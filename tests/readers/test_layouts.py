"""One way to describe a layout, for counts, population, rates, survival, covariates, exposures."""

import pandas as pd
import pytest
from pytest import approx

from background.reading_sources import read_background
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_LABELS
from oncoburden._core.ledger import Account
from oncoburden._sources.registry import Reading, read_source
from oncoburden._sources.table import NO_TOTAL
from readers.reading import PLACES, cells, person_years, read

DEATHS = {"reader": "table", "path": "t.csv", "kind": "vital_registration"}
DEATHS |= {"ill_defined": "absent", "location": "DNK"}
AGES = [*AGE_LABELS[:17], "85+"]


def table(folder, text, **settings):
    return read(folder, {"t.csv": text}, **DEATHS | settings)


def source(folder, text, **settings):
    (folder / "t.csv").write_text(text, encoding="utf-8")
    reading = Reading(folder, PLACES, Account("read"), [2018, 2019], ["lung"])
    return read_source("source", {"path": "t.csv"} | settings, reading)


def test_years_as_columns(tmp_path):
    text = "site,name,sex,age,2018,2019,Total\nC34,Lung,m,60-64,5,7,12\nC34,Lung,f,60-64,1,2,3\n"
    columns = {"code": "site", "sex": "sex", "age": "age", "deaths": "*"}
    counts, account = table(tmp_path, text, columns=columns, labels={"year": {"Total": "ignore"}})
    assert cells(counts, "year_start") == {2018: 6, 2019: 9}
    assert account.entries[0].drops == {"total of other rows": 15}


@pytest.mark.parametrize(
    "header",
    [
        "Male 0-49,Male 50+,Female 0-49,Female 50+",
        "m_0_49,m_50+,f_0_49,f_50+",
        "0-49歳男,50歳以上男,0-49歳女,50歳以上女",
    ],
)
def test_a_header_may_hold_two_labels(tmp_path, header):
    columns = {"code": "ICD", "deaths": "*"}
    counts, _ = table(tmp_path, f"ICD,{header}\nC34,1,2,3,4\n", columns=columns, year=2019)
    assert cells(counts, "sex", "age") == {
        ("male", "0-49"): 1,
        ("male", "50+"): 2,
        ("female", "0-49"): 3,
        ("female", "50+"): 4,
    }


def test_two_header_rows_that_come_again_below(tmp_path):
    text = """Table 2. Deaths,,,,,
Edad,2018,,,2019,
,Varones,Mujeres,,Varones,Mujeres
0-49,1,2,,3,4
50+,5,6,,7,8
,,,,,(continued)
Edad,2020,,,,
,Varones,Mujeres,,,
0-49,10,20,,,
50+,30,40,,,
Source: invented,,,,,
"""
    columns = {"age": "Edad", "deaths": "*"}
    counts, _ = table(tmp_path, text, columns=columns, header_rows=2, code="C34")
    assert cells(counts, "year_start", "sex") == {
        (2018, "male"): 6,
        (2018, "female"): 8,
        (2019, "male"): 10,
        (2019, "female"): 12,
        (2020, "male"): 40,
        (2020, "female"): 60,
    }


def test_labels_that_stand_only_in_their_first_row(tmp_path):
    text = "sex,age,n\nmale,0-49,1\n,50+,2\nfemale,0-49,3\n,50+,4\n"
    columns = {"sex": "sex", "age": "age", "deaths": "n"}
    counts, _ = table(tmp_path, text, columns=columns, fill_down="sex", year=2019, code="C34")
    assert cells(counts, "sex") == {"male": 3, "female": 7}


def test_the_year_and_sex_from_the_names_of_files_and_sheets(tmp_path):
    with pd.ExcelWriter(tmp_path / "women.xlsx") as book:
        pd.DataFrame({"age": ["all"], "n": [3]}).to_excel(book, sheet_name="Año 2007", index=False)
    files = {"def98_men.csv": "age,n\nall,1\n", "def05_men.csv": "age,n\nall,2\n"}
    settings = {"path": [*files, "women.xlsx#Año 2007"], "year": "from_name", "sex": "from_name"}
    settings |= {"code": "C34", "columns": {"age": "age", "deaths": "n"}}
    counts, _ = read(tmp_path, files, **DEATHS | settings)
    expected = {(1998, "male"): 1, (2005, "male"): 2, (2007, "female"): 3}
    assert cells(counts, "year_start", "sex") == expected
    with pytest.raises(InputError, match="its name does not give one year"):
        read(
            tmp_path,
            {"2018_or_2019_men.csv": "age,n\nall,1\n"},
            **DEATHS | settings | {"path": "2018_or_2019_men.csv"},
        )


def test_eurostats_codes(tmp_path):
    rows = ["M,Y_LT1,C33_C34,1", "M,Y_GE85,C33_C34,9", "T,TOTAL,C,40", "T,TOTAL,C_OTH,7"]
    columns = {"sex": "sex", "age": "age", "code": "icd10", "deaths": "n"}
    counts, account = table(
        tmp_path, "\n".join(["sex,age,icd10,n", *rows]), columns=columns, year=2019
    )
    assert cells(counts, "sex", "age", "code") == {
        ("male", "0", "C33,C34"): 1,
        ("male", "85+", "C33,C34"): 9,
        ("both", "all", "C00-C97"): 40,
    }
    assert account.entries[0].drops == {"total of other rows": 7}


def test_a_mark_that_means_zero(tmp_path):
    settings = {"columns": {"code": "ICD", "deaths": "*"}, "year": 2019, "sex": "male"}
    counts, _ = table(tmp_path, "ICD;0-9;10-49;50+\nC34;-;;8\n", zero=["-", ""], **settings)
    assert cells(counts, "age") == {"0-9": 0, "10-49": 0, "50+": 8}


def test_a_total_of_zero_beside_empty_ages_is_no_zero(tmp_path):
    text = "year,0-49,50+,Total\n2018,,,0\n2019,0,4,4\n"
    counts, _ = table(
        tmp_path, text, columns={"year": "year", "deaths": "*"}, sex="male", code="C34"
    )
    assert counts.reports["year_start"].tolist() == [2019]


def test_the_unknown_labels_of_every_key_and_file_are_named_in_one_reading(tmp_path):
    files = {
        "a.csv": "sex,code,young,old\nx,Lung,1,2\n",
        "b.csv": "sex,code,young,old\ny,C34,?,2\n",
    }
    settings = {
        "path": list(files),
        "year": 2019,
        "columns": {"sex": "sex", "code": "code", "deaths": "*"},
    }
    with pytest.raises(InputError) as refusal:
        read(tmp_path, files, **DEATHS | settings)
    for label in ("x", "y", "Lung", "young", "old", "?"):
        assert str(refusal.value).count(f'"{label}"') == 1


def test_rates_over_a_period_use_the_sum_of_finer_yearly_populations(tmp_path):
    people = [
        f"{y},{s},{age},1000" for y in (2018, 2019) for s in "mf" for age in ("60-64", "65-69")
    ]
    files = {
        "t.csv": "sex,age,rate\nm,60-69,500\nboth,60-69,250\n",
        "p.csv": "\n".join(["year,sex,age,n", *people]),
    }
    settings = {"year": "2018-2019", "code": "C34", "rate_per": 100_000}
    settings["columns"] = {"sex": "sex", "age": "age", "deaths": "rate"}
    columns = {"year": "year", "sex": "sex", "age": "age", "person_years": "n"}
    counts, _ = read(
        tmp_path, files, **DEATHS | settings, person_years={"path": "p.csv", "columns": columns}
    )
    assert cells(counts, "sex") == {"male": 4000 * 500 / 100_000, "both": 8000 * 250 / 100_000}
    assert person_years(counts, "sex") == {"male": 4000, "female": 4000}


def test_a_wide_population_in_thousands_with_totals_and_unknown_ages(tmp_path):
    header = ",".join(["Sex", "Year", "Total", *AGES[:-1], "85-89", "90+", "85+", "Unknown"])
    rows = [f"{sex},2019,20.9,{'1,' * 19}2,1.9" for sex in ("Men", "Women")]
    columns = {"year": "Year", "sex": "Sex", "population": "*"}
    people = source(
        tmp_path,
        "\n".join([header, *rows]),
        reader="population",
        columns=columns,
        location="DNK",
        scale=1000,
    )
    assert people.sel(location="DNK", year=2019).to_numpy() == approx(1100)
    assert people["age"][-1] == 90


def test_a_population_is_added_up_over_provinces(tmp_path):
    rows = [f"{p},2019,{s},{a},{n}" for p, n in (("A", 1), ("B", 20)) for s in "mf" for a in AGES]
    (tmp_path / "p.csv").write_text("\n".join(["Provincia,year,sex,age,population", *rows]))
    settings = {"reader": "population", "path": "p.csv", "location": "DNK"}
    assert (read_background(tmp_path, settings, PLACES, [2019]).sel(location="DNK") == 21).all()


def test_death_rates_with_the_sexes_as_columns(tmp_path):
    text = "\n".join(["Alter;männlich;weiblich", *(f"{age};12,5;10,0" for age in AGES)])
    columns = {"age": "Alter", "death_rate": "*"}
    rates = source(
        tmp_path,
        text,
        reader="death_rates",
        columns=columns,
        location="DNK",
        year=2019,
        scale=0.001,
    )
    assert rates.sel(location="DNK", year=2019, age=50).to_numpy() == approx([0.0125, 0.01])


def test_survival_in_percent_with_the_years_since_diagnosis_as_columns(tmp_path):
    columns = {"cause": "Site", "sex": "Sex", "survival": "*"}
    settings = {
        "columns": columns,
        "location": "DNK",
        "year": "2015-2019",
        "age": "15+",
        "scale": 0.01,
    }
    found = source(
        tmp_path, "Site,Sex,1 year,5 years\nLung,Men,45,18.5\n", reader="survival", **settings
    )
    assert found.set_index("years")["survival"].to_dict() == approx({1: 0.45, 5: 0.185})


def test_a_covariate_with_years_as_columns(tmp_path):
    text = "Country,Series,2018,2019\nDenmark,HAQ,90,91\nDenmark,Other,1,2\nFrance,HAQ,..,88\n"
    columns = {"location": "Country", "haq_index": "*"}
    found = source(tmp_path, text, reader="covariates", columns=columns, rows={"Series": "HAQ"})
    index = found["haq_index"].sel(location=["DNK", "FRA"], sex="male").fillna(0)
    assert index.to_numpy().tolist() == [[90, 91], [0, 88]]


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (
            "location,sex,value\nDNK,X,0.3\nDNK,Y,0.2\n",
            {"labels": {"sex": {"X": "male", "Y": "female"}}},
        ),
        ("location,MLE,FMLE\nDNK,0.3,0.2\n", {"columns": {"value": "*"}}),
    ],
)
def test_an_exposure_with_its_own_labels(tmp_path, text, settings):
    found = source(tmp_path, text, reader="exposure", **settings)
    assert found.groupby("sex")["value"].mean().tolist() == approx([0.3, 0.2])


def test_a_wrapped_header_keeps_its_column(tmp_path):
    text = 'sex,2019,\n,0+,"Age\nunknown"\nm,5,2\nf,6,1\n'
    counts, _ = table(
        tmp_path, text, columns={"sex": "sex", "deaths": "*"}, header_rows=2, code="C34"
    )
    assert cells(counts, "age") == {"all": 11, "unknown": 3}


def test_a_period_or_a_revision_in_a_name_is_not_taken_for_a_year(tmp_path):
    settings = {"year": "from_name", "sex": "male", "code": "C34"}
    settings = DEATHS | settings | {"columns": {"age": "age", "deaths": "n"}}
    counts, _ = read(
        tmp_path, {"d_2015-19.csv": "age,n\nall,1\n"}, **settings | {"path": "d_2015-19.csv"}
    )
    assert list(cells(counts, "year_start", "year_end")) == [(2015, 2019)]
    with pytest.raises(InputError, match="does not give one year"):
        read(tmp_path, {"d_icd10.csv": "age,n\nall,1\n"}, **settings | {"path": "d_icd10.csv"})


def test_an_initial_keeps_its_meaning_when_rows_hides_the_other(tmp_path):
    settings = {"columns": {"sex": "sex", "deaths": "n"}, "year": 2019, "age": "all", "code": "C34"}
    counts, _ = table(tmp_path, "sex,n\nH,9\nM,3\n", rows={"sex": "M"}, **settings)
    assert cells(counts, "sex") == {"female": 3}


def test_a_column_of_counts_that_the_star_passes_over_is_warned_of(tmp_path):
    settings = {"columns": {"sex": "sex", "deaths": "Age *"}, "year": 2019, "code": "C34"}
    _, account = table(tmp_path, "sex,Age 0-49,Age 50+,Unknown,Total\nm,1,2,600,603\n", **settings)
    ((_, said),) = account.warnings
    assert 'the column "Unknown", with about 600 in it, is not read' in said


def test_eurostats_other_cancers_repeat_no_total_if_there_is_none(tmp_path):
    settings = {
        "columns": {"code": "icd10", "deaths": "n"},
        "year": 2019,
        "sex": "male",
        "age": "all",
    }
    _, account = table(tmp_path, "icd10,n\nC33_C34,5\nC_OTH,7\n", **settings)
    assert account.entries[0].drops == {NO_TOTAL: 7}


@pytest.mark.parametrize(
    "own",
    [
        [(sex, age) for sex in "mf" for age in [*AGES[:-2], "80+"]],
        [(sex, age) for sex in "mf" for age in AGES][1:],
        [("m", age) for age in AGES],
    ],
)
def test_provinces_whose_people_are_added_must_have_the_same_groups(tmp_path, own):
    rows = [f"A,2019,{sex},{age},9" for sex in "mf" for age in AGES]
    rows += [f"B,2019,{sex},{age},9" for sex, age in own]
    text = "\n".join(["province,year,sex,age,population", *rows])
    with pytest.raises(InputError, match='has no row for province "B"'):
        source(tmp_path, text, reader="population", location="DNK", sum_over="province")


def test_two_spellings_of_a_place_are_one_place_and_are_not_added(tmp_path):
    rows = [
        f"{place},2019,{sex},{age},9"
        for place, sex in (("DNK", "m"), ("Denmark", "f"))
        for age in AGES
    ]
    text = "\n".join(["location,year,sex,age,population", *rows])
    assert (source(tmp_path, text, reader="population").sel(location="DNK", year=2019) == 9).all()
    with pytest.raises(InputError, match="repeats row 2"):
        source(tmp_path, f"{text}\nDenmark,2019,m,0-4,9", reader="population")
