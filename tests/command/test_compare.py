"""Small runs and exports whose differences are known."""

import json
import os
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from oncoburden._cli.compare.cells import matched
from oncoburden._cli.compare.differences import inputs_that_differ, settings_that_differ
from oncoburden._cli.compare.export import read_export
from oncoburden._cli.compare.results import Series
from oncoburden._core.artefacts import write_table
from oncoburden._core.grid import AGE_LABELS

SAMPLES = "published/results_tool"
HEADER = "measure,location,sex,age,cause,metric,year,val,upper,lower"
LUNG = '"Tracheal, bronchus, and lung cancer"'


def estimates(deaths):
    """`deaths` in each five-year group, by place. They are 4% of all deaths."""
    rows = []
    for place, count in {**deaths, "Global": sum(deaths.values())}.items():
        by_age = dict.fromkeys(AGE_LABELS, count) | {"all": 20 * count}
        rows += [("number", place, age, value) for age, value in by_age.items()]
        rows.append(("percent", place, "all", 4.0))
    table = pd.DataFrame(rows, columns=["metric", "location", "age", "val"])
    limits = {"lower": 0.9 * table["val"], "upper": 1.1 * table["val"]}
    return table.assign(measure="deaths", year=2019, sex="both", **limits)


def write_run(folder, deaths, inputs=None, simulated=False, **settings):
    table = estimates(deaths)
    write_table(table, folder / "estimates/cause=lung/part-0.parquet", simulated)
    due = table.assign(risk="smoking", val=table["val"] / 2).query("age == 'all'")
    write_table(due, folder / "attributable/cause=lung/part-0.parquet", simulated)
    members = pd.DataFrame({"aggregate": "Global", "location": list(deaths)})
    write_table(members, folder / "diagnostics/aggregates.parquet", simulated)
    listing = "".join(f"{digest}  {name}\n" for name, digest in (inputs or {}).items())
    (folder / "checksums.txt").write_text(listing)
    record = {"format_version": "1", "settings": {"sources": {}, "seed": 0, **settings}}
    (folder / "settings.json").write_text(json.dumps(record))
    return folder


def export(folder, *rows, header=HEADER):
    (folder / "export.csv").write_text("\n".join([header, *rows, ""]))
    return folder / "export.csv"


def test_two_runs_show_what_moved_and_why(tmp_path, oncoburden):
    a = write_run(tmp_path / "a", {"FRA": 100.0, "=1+1": 10.0}, {"my deaths.csv": "1"})
    b = write_run(tmp_path / "b", {"FRA": 100.0, "=1+1": 15.0}, {"my deaths.csv": "2"}, seed=7)
    done = oncoburden("compare", a, b, "--csv", tmp_path / "moved.csv")
    assert done.status == 0
    for expected in (
        "seed 0 7",
        "my deaths.csv changed",
        # Of 22 estimates and 2 attributable ones in 3 places, the numbers of 2 places moved.
        "Of the 72 that both have, 44 differ",
        "lung deaths 2,200 (1,980 to 2,420) 2,300 (2,070 to 2,530) +4.5%",
        "=1+1 200 (180 to 220) 300 (270 to 330) +50.0%",
    ):
        assert expected in done.text
    moved = pd.read_csv(tmp_path / "moved.csv")
    assert moved.groupby("location")["change"].agg(["size", "mean"]).round(2).T.to_dict("list") == {
        "'=1+1": [22, 50],
        "Global": [22, 4.55],
    }
    assert "not overwritten" in oncoburden("compare", a, b, "--csv", tmp_path / "moved.csv").text


def test_a_run_equals_itself_wherever_it_lies(tmp_path, oncoburden):
    a = write_run(tmp_path / "a", {"FRA": 1.0}, output_dir="a")
    write_run(tmp_path / "b" / "results", {"FRA": 1.0}, output_dir="results")
    done = oncoburden("compare", a, tmp_path / "b")
    assert done.text.count("The same.") == 2
    assert "Nothing moved: the 48 that both have" in done.text


def test_it_warns_of_what_makes_a_comparison_unsafe(tmp_path, oncoburden):
    a = write_run(tmp_path / "a", {"FRA": 1.0}, simulated=True)
    b = write_run(tmp_path / "b", {"FRA": 1.0, "DEU": 1.0})
    os.utime(b / "settings.json", (0, 0))
    done = oncoburden("compare", a, b)
    for expected in (
        "Only one side is simulated",
        "Made of other places in A than in B: Global",
        "a later run did not finish",
        "location in B: DEU",
    ):
        assert expected in done.text


def test_cells_are_matched_by_label_and_not_by_position():
    a = estimates({"FRA": 3.0, "DEU": 5.0, "ITA": 7.0})
    b = a.query("location != 'DEU'").sample(frac=1, random_state=1)
    cells = matched(a, b.assign(val=2 * b["val"]))
    assert len(cells) == len(b)
    assert (cells["change"] == 100).all()


def test_an_export_is_put_in_our_terms(tmp_path, oncoburden):
    run = write_run(tmp_path / "run", {"FRA": 100.0})
    file = export(
        tmp_path,
        f"Deaths,France,Both,All Ages,{LUNG},Percent,2019,0.04,0.05,0.03",
        f"Deaths,France,Both,50 to 54,{LUNG},Number,2019,110,120,100",
        f"Deaths,France,Both,85+ years,{LUNG},Number,2019,330,340,320",
        f"Deaths,France,Both,<1 year,{LUNG},Number,2019,30,40,20",
        f"Deaths,France,Both,1-4 years,{LUNG},Number,2019,80,90,70",
        f"Deaths,Global,Both,All Ages,{LUNG},Number,2019,2000000,2100000,1900000",
        "Deaths,France,Both,All Ages,Stroke,Number,2019,5,6,4",
    )
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        archive.write(file, file.name)
        archive.writestr("citation.txt", "Cite it.")
    done = oncoburden("compare", run, tmp_path / "download.zip", "--csv", tmp_path / "moved.csv")
    assert "Of the 4 that both have, 3 differ" in done.text
    assert "other places than GBD's: Global" in done.text
    assert "1 cause (Stroke)" in done.text
    moved = pd.read_csv(tmp_path / "moved.csv").set_index("age")["change"]
    assert moved.to_dict() == pytest.approx({"0-4": 10, "50-54": 10, "85+": 10})


def test_ids_tell_the_state_of_georgia_from_the_country(tmp_path, oncoburden):
    run = write_run(tmp_path / "run", {"GEO": 100.0})
    header = "measure_id,location_id,location_name,sex_id,age_id,cause_id,rei_id,metric_id,year"
    file = export(
        tmp_path,
        "1,533,Georgia,3,22,426,99,1,2019,7,8,6",
        "1,35,Georgia,3,22,426,99,1,2019,1500,1600,1400",
        header=f"{header},val,upper,lower",
    )
    done = oncoburden("compare", run, file)
    assert "risk smoking" in done.text
    assert "1,500 (1,400 to 1,600) +50.0%" in done.text


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([f"Deaths,Georgia,Both,All ages,{LUNG},Number,2019,{n},9,1" for n in (2, 3)], "as row 2"),
        ([f"Deaths,Georgia,Both,All ages,{LUNG},Percent,2019,4,5,3"], "row 2: .*proportions"),
        ([f"Deaths,Georgia,Both,All ages,{LUNG},Number,1990,4,5,3"], "share no estimate"),
    ],
)
def test_an_unusable_export_is_refused(tmp_path, oncoburden, rows, message):
    done = oncoburden("compare", write_run(tmp_path / "a", {"GEO": 1.0}), export(tmp_path, *rows))
    assert done.status == 1
    assert pd.Series([done.text]).str.contains(message).all()


def test_anything_else_is_refused(tmp_path, oncoburden):
    other = export(tmp_path, "1,2", header="a,b")
    assert "holds no estimates" in oncoburden("compare", tmp_path, other).text
    assert "an export from the GBD Results Tool" in oncoburden("compare", other, other).text
    assert "there is no nowhere" in oncoburden("compare", Path("nowhere"), other).text


def test_settings_differ_by_key_and_by_item():
    a = {"sources": {"x": {}, "y": {}}, "mir": {"min_cases": 15}, "exclude": [{"year": [2001]}]}
    b = {"sources": {"y": {}, "x": {}}, "mir": {"min_cases": 25}, "exclude": []}
    assert settings_that_differ(a, b) == [
        ("mir.min_cases", "15", "25"),
        ("exclude", "{year: [2001]}", "(none)"),
        ("the order of sources", "x, y", "y, x"),
    ]
    assert inputs_that_differ({"a": "1", "b": "2", "c": "3"}, {"a": "1", "d": "2", "e": "5"}) == [
        ("b", "renamed to d"),
        ("c", "only in A"),
        ("e", "only in B"),
    ]


def test_real_exports_with_and_without_ids_agree(real_data, oncoburden):
    by_name = real_data / SAMPLES / "gbd2019_breast_global_china_by_age.csv.gz"
    with_ids = real_data / SAMPLES / "IHME-GBD_2019_DATA-3a85d0d4-1.csv"
    assert "Nothing moved" in oncoburden("compare", by_name, with_ids).text
    cells = read_export(with_ids, None).series[Series("", "lung", "deaths")]()
    first = cells.query("location == 'FRA' and sex == 'male' and age == '10-14'")
    assert first["val"].item() == pd.read_csv(with_ids)["val"][0]
