"""A path in the configuration names what was written, or is refused with the remedy."""

from pathlib import Path

import pandas as pd
import pytest
import yaml
from hypothesis import given, settings, strategies
from snakemake.io import contains_wildcard

from oncoburden._cli.configuration import merged_settings
from oncoburden._core.errors import InputError
from oncoburden._settings.extends import extended
from oncoburden._settings.load import load_study
from oncoburden._sources import preflight
from smallest_study import ONCOBURDEN, SNAKEMAKE, finish, write_study

STUDY = """\
mode: observed
causes: [lung]
sources:
  cases: &table
    reader: table
    path: cases.csv
    kind: registry
    ill_defined: absent
    columns: {location: a, year: b, sex: c, age: d, code: e, cases: f}
  people: {reader: population, path: people.csv}
"""
# Each setting that names a file, and how to find it in the checked study.
FILES = {
    "data_dir": ("data_dir: %s", lambda study: study.data_dir),
    "output_dir": ("output_dir: %s", lambda study: study.output_dir),
    "prepare.packages": ("prepare:\n  packages: %s", lambda study: study.prepare.packages),
    "report.outlines": ("report:\n  outlines: %s", lambda study: study.report.outlines),
    "sources.people": (
        "sources:\n  people:\n    path: %s",
        lambda study: study.sources["people"].path[0],
    ),
    "sources.cases": (
        "sources:\n  cases:\n    path:\n      - a.csv\n      - %s",
        lambda study: study.sources["cases"].path[1],
    ),
    "sources.who": (
        "sources:\n  who:\n    reader: who_raw\n    path: a.zip\n    countries: %s",
        lambda study: study.sources["who"].countries,
    ),
    "sources.ci5": (
        "sources:\n  ci5:\n    reader: ci5\n    path: a\n    registries: b\n    sites: %s",
        lambda study: study.sources["ci5"].sites,
    ),
    "sources.ci5_plus": (
        "sources:\n  ci5_plus:\n    reader: ci5\n    path: a\n    sites: b\n    registries: %s",
        lambda study: study.sources["ci5_plus"].registries,
    ),
}
FILES["sources.cases, person_years"] = (
    "sources:\n  cases:\n    person_years:\n"
    "      columns: {location: a, year: b, sex: c, age: d, person_years: e}\n      path: %s",
    lambda study: study.sources["cases"].person_years.path[0],
)
NOT_TEXT = ["2019.10", "010", "1e3", "1.0e+3", "2019-10-01", "2019", "1.5", "1_000", "12:30", "no"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("base.yaml").write_text(f"data_dir: data\n{STUDY}")


def study_with(text, changes=None):
    Path("config.yaml").write_text(f"extends: base.yaml\n{text}\n")
    return load_study(merged_settings([Path("config.yaml")], changes), "config.yaml")


@pytest.mark.parametrize("key", FILES)
def test_a_leading_tilde_is_the_home_folder(key, monkeypatch):
    monkeypatch.setenv("HOME", "/home/ana")
    template, found = FILES[key]
    assert found(study_with(template % "~/a.xlsx#~")) == "/home/ana/a.xlsx#~"
    assert found(study_with(template % "'~'")) == "/home/ana"
    for name in ("~$a.xlsx", "~root", "a/~/b"):
        assert found(study_with(template % name)) == name


def test_a_study_extends_one_in_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    Path("home").mkdir()
    Path("home/2019.10").write_text("output_dir: 010")
    assert extended({"extends": "~/2019.10"}, []) == {"output_dir": "010"}
    Path("home/config.yaml").write_text("extends: 2019.10")
    assert merged_settings([Path("home/config.yaml")], None) == {"output_dir": "010"}


@pytest.mark.parametrize("key", ["data_dir", "output_dir"])
@pytest.mark.parametrize("text", ["~", "#1", "", "{final}", "[1]"])
def test_a_folder_that_yaml_cannot_read_as_text_needs_quotes(key, text):
    with pytest.raises(InputError, match=f'{key}: .*ut "quotes" round'):
        study_with(f"{key}: {text}")


@pytest.mark.parametrize("key", FILES)
def test_a_path_that_looks_like_a_number_or_date_is_kept_as_written(key):
    template, found = FILES[key]
    assert [found(study_with(template % text)) for text in NOT_TEXT] == NOT_TEXT


@pytest.mark.parametrize("text", [*NOT_TEXT, "nan", "True"])
def test_a_folder_after_config_is_kept_as_written(text):
    assert study_with("output_dir: 2019.100", [f"output_dir={text}"]).output_dir == text


def test_other_settings_keep_the_meaning_that_yaml_gives_them():
    text = "output_dir: &n 020\ndraws: *n\nsources:\n  cases:\n    rows: {path: 004}"
    study = study_with(text, ["sources={people: {path: 1.50}}"])
    assert (study.output_dir, study.draws) == ("020", 16)
    assert study.sources["cases"].rows == {"path": ("4",)}
    assert study.sources["people"].path == ("1.50",)


def test_a_value_from_elsewhere_is_not_replaced_by_the_file_s_text():
    Path("config.yaml").write_text("output_dir: 2019.10")
    assert extended({"output_dir": 7}, ["config.yaml"]) == {"output_dir": 7}


@pytest.mark.parametrize("key", FILES)
@pytest.mark.parametrize(("name", "signs"), [("a {b}", "braces"), ("a <b>", "angle brackets")])
def test_placeholders_are_refused_with_the_setting_and_the_path(key, name, signs):
    with pytest.raises(InputError) as refusal:
        preflight.check_folders(study_with(FILES[key][0] % name))
    assert str(refusal.value) == (
        f'{key.split(",")[0]}: Snakemake reads the {signs} in "{name}" as a placeholder, '
        "so rename the file or folder without them."
    )


@pytest.mark.parametrize("name", ["a{.csv", "a {b c}.csv", "<5 and >80.csv", "a.xlsx#{b} <c>"])
def test_signs_that_snakemake_leaves_alone_are_allowed(name):
    preflight.check_folders(study_with(FILES["sources.people"][0] % f"'{name}'"))


@settings(max_examples=2000)
@given(strategies.text("{}a1., -", max_size=9))
def test_a_wildcard_is_what_snakemake_takes_for_one(name):
    assert bool(preflight._WILDCARD.search(name)) == contains_wildcard(name)


def test_an_installation_in_a_folder_with_braces_is_refused(monkeypatch):
    monkeypatch.setattr(preflight, "_LIBRARY", Path("/study {final}/.venv/oncoburden"))
    with pytest.raises(InputError, match=r'lies in "/study \{final\}.*install it in a folder'):
        preflight.check_folders(study_with(""))


@pytest.mark.parametrize("command", ["check", "run"])
def test_both_commands_refuse_a_placeholder(oncoburden, command):
    study_with(FILES["sources.people"][0] % "people {final}.csv")
    done = oncoburden(command)
    assert done.status == 1
    assert 'reads the braces in "people {final}.csv"' in " ".join(done.text.split())


def test_a_study_with_every_allowed_sign_in_its_paths_counts_its_cases(tmp_path, monkeypatch):
    folder, home = tmp_path / "study {a} <b> [1]", tmp_path / "home"
    data, file = "data[1] <5 %s * # ", "cases[1] {a b} <5 %s * #.csv "
    cases = write_study(folder)
    (home / data).mkdir(parents=True)
    (folder / "cases.csv").rename(home / data / file)
    config = yaml.safe_load((folder / "config.yaml").read_text())
    config |= {"data_dir": f"~/{data}", "output_dir": "~/out[1] <5 %s * # ", "draws": 10}
    config["sources"]["cases"]["path"] = file
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    monkeypatch.setenv("HOME", str(home))
    finish([*ONCOBURDEN, "--cores", "1"], folder)
    estimates = pd.read_parquet(home / "out[1] <5 %s * # " / "estimates")
    total = "location == 'Global' and metric == 'number' and age == 'all' and sex == 'both'"
    assert estimates.query(total)["val"].sum() == pytest.approx(cases, rel=0.02)


@pytest.mark.parametrize(
    ("line", "changes", "name"),
    [("output_dir: 2019-10-01", [], "2019-10-01"), ("", ["output_dir=2019.10"], "2019.10")],
)
def test_snakemake_alone_names_the_folder_as_written(tmp_path, line, changes, name):
    write_study(tmp_path)
    with Path("config.yaml").open("a") as file:
        file.write(line)
    options = ["--config", *changes] if changes else []
    assert f" {name}/work/" in finish([*SNAKEMAKE, "--dry-run", *options], tmp_path)
