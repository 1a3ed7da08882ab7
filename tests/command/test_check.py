"""What `check` says of good files, and of several faults at once."""

import re
from pathlib import Path
from typing import get_args

import pandas as pd
import pytest
import yaml

from oncoburden._settings.any_source import AnySource
from oncoburden._sources import registry, risk_files

ROOT = Path(__file__).parents[2]


def edit(path, changes):
    """`changes` has, by line number, the new line, or None to empty it."""
    lines = Path(path).read_text().splitlines()
    for number, line in changes.items():
        lines[number - 1] = line or ""
    Path(path).write_text("\n".join(lines) + "\n")


def replace(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


def problems(done):
    assert done.status == 1
    assert "unexpectedly" not in done.text
    listing = re.split(r"\n\d+ problems?\n", done.text)[1]
    return re.split(r"^\d+\. ", listing, flags=re.MULTILINE)[1:]


def test_it_tells_how_each_file_was_understood(study, oncoburden):
    cases = pd.read_csv("data/cases.csv", skiprows=1)
    deaths = pd.read_csv("data/deaths.csv", skiprows=1).groupby("ICD-10")["Deaths"].sum()
    people = pd.read_csv("data/population.csv", skiprows=1).query("year == 2019")["population"]
    text = "Cancer registry\n\n" + cases.to_csv(sep=";", index=False)
    Path("data/cases.csv").write_text(text, encoding="utf-16")
    before = set(study.rglob("*"))
    done = oncoburden("check")
    assert done.status == 0
    assert set(study.rglob("*")) == before
    # Ill-defined deaths are shared out in proportion, so each site gains about their share.
    share = deaths["C00-C97"] / (deaths["C00-C97"] - deaths["C80"])
    used = re.search(rf"lung deaths {deaths['C33-C34']:,} ([\d,]+)", done.text)[1]
    assert int(used.replace(",", "")) == pytest.approx(deaths["C33-C34"] * share, rel=0.005)
    for expected in (
        f"data/cases.csv: UTF-16, separated by semicolons, header in row 3, {len(cases):,} rows",
        "columns Region, Year, Sex, Age, ICD-10, Cases",
        'code = "ICD-10"',
        "places Centre, North, South",
        "years 2015-2019",
        "ages 0-4, 5-9 ... 80-84, 85+",
        f"sum {cases['Cases'].sum():,} cases",
        f"population {people.sum():,} in 2019",
        "Example data are in deaths.csv, population.csv",
        "No problems found.",
    ):
        assert expected in done.text


def test_it_lists_the_faults_of_the_configuration_and_of_every_file(study, oncoburden):
    replace("config.yaml", "draws: 1000", "drawz: 1000")
    replace("config.yaml", "breast]", "brest]")
    Path("data/death_rates.csv").unlink()
    edit(
        "data/cases.csv",
        {
            5: "North,2015,male,10-14,C18-C21,-3",
            9: "North,2015,male,30-34,C18-C21,-1",
            12: "North,2015,male,45-49,C18-C21,many",
            20: "North,2015,mail,85+,C18-C21,4",
            22: "North,2015,female,0-4,C18-C21,0",
        },
    )
    edit("data/population.csv", {4: "North,2015,male,5-9,-40"})
    found = problems(oncoburden("check"))
    expected = [
        "drawz: unknown setting",
        "Did you mean breast",
        'cases.csv, row 12: Cases "many"',
        r'cases.csv, row 5: Cases "-3".* 1 more row: 9 \("-1"\)',
        'cases.csv, row 20: .*"mail"',
        "cases.csv, row 22: .*repeats .*row 21",
        'population.csv, row 4: population "-40"',
        "no file data/death_rates.csv",
    ]
    # In particular, setting the population's row aside is not reported as a gap in its ages.
    assert len(found) == len(expected), found
    for pattern in expected:
        assert any(re.search(pattern, problem) for problem in found), pattern


def test_it_finds_a_gap_that_no_single_file_shows(study, oncoburden):
    lines = Path("data/deaths.csv").read_text().splitlines(keepends=True)
    Path("data/deaths.csv").write_text("".join(x for x in lines if "South,2017" not in x))
    (found,) = problems(oncoburden("check", "--config", "causes=[lung]"))
    assert re.search("lung: .*South.*2017", found)


def test_it_finds_more_cases_than_people(study, oncoburden):
    edit("data/cases.csv", {15: "North,2015,male,60-64,C18-C21,5000000"})
    (found,) = problems(oncoburden("check"))
    assert "cases.csv, row 15" in found


def test_a_misspelt_place_is_named(study, oncoburden):
    replace("data/population.csv", "Centre", "Center")
    done = oncoburden("check")
    assert "Center" in done.text
    assert "Centre" in problems(done)[0]


def test_a_file_that_would_be_downloaded_is_not(study, oncoburden):
    config = yaml.safe_load(Path("config.yaml").read_text())
    config["sources"]["population"] |= {"path": "a.csv", "download": {"url": "https://a.invalid/a"}}
    Path("other.yaml").write_text(yaml.safe_dump(config))
    done = oncoburden("check", "--configfile", "other.yaml")
    assert done.status == 0
    assert "Source population, until the run downloads data/a.csv" in done.text


def test_a_simulated_study_has_only_its_configuration_to_check(tmp_path, oncoburden, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = oncoburden("check", "--configfile", ROOT / "config.yaml")
    assert done.status == 0
    assert "the first run simulates them" in done.text


def test_every_kind_of_source_has_a_reader():
    code = Path(registry.__file__).read_text()
    kinds = get_args(get_args(AnySource)[0])
    assert len(kinds) > 30
    for kind in kinds:
        (reader,) = get_args(kind.model_fields["reader"].annotation)
        if kind.role == "risk":
            assert f"case {kind.__name__}()" in Path(risk_files.__file__).read_text(), reader
        else:
            assert f'"{reader}"' in code or f'"{kind.role}"' in code, reader
