"""The example study, and its mark as simulated."""

import gzip
import shutil
import zipfile

import pandas as pd
import pytest

from oncoburden._core.yaml_files import read_settings
from oncoburden._settings.load import load_study
from oncoburden._sources.simulated import simulated_files

FILES = ["cases.csv", "deaths.csv", "population.csv", "survival.csv", "death_rates.csv"]


def marked():
    return simulated_files(load_study(read_settings("config.yaml"), "config.yaml"))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["config.yaml", "data/deaths.csv", "data"])
def test_nothing_is_written_if_one_file_is_in_the_way(tmp_path, oncoburden, name):
    own = tmp_path / name
    own.parent.mkdir(exist_ok=True)
    own.write_text("mine")
    done = oncoburden("init", tmp_path)
    assert done.status == 1
    assert str(own) in done.text
    assert contents(tmp_path) == {own: b"mine"}


def test_a_link_is_not_written_through(tmp_path, oncoburden):
    (tmp_path / "config.yaml").symlink_to(tmp_path / "elsewhere.yaml")
    assert oncoburden("init", tmp_path).status == 1
    assert not (tmp_path / "elsewhere.yaml").exists()


def test_other_files_may_be_in_the_folder(tmp_path, oncoburden):
    (tmp_path / "notes.txt").write_text("mine")
    assert oncoburden("init", tmp_path).status == 0
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_the_mark_goes_only_with_the_last_example_file(study):
    for done, name in enumerate(FILES):
        assert marked() == FILES[done:]
        (study / "data" / name).write_text("location,year\nEstonia,2019\n")
    assert marked() == []


def test_an_example_that_no_source_names_leaves_no_mark(study):
    for name in FILES:
        shutil.copy(study / "data" / name, study / "data" / f"old {name}")
        (study / "data" / name).write_text("location,year\nEstonia,2019\n")
    assert marked() == []


def as_workbook(text, path):
    rows = [dict(enumerate(line.split(","))) for line in text.splitlines()]
    with path.open("wb") as file:
        pd.DataFrame(rows).to_excel(file, header=False, index=False, engine="xlsxwriter")


def as_zip(text, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("survival.csv", text)


@pytest.mark.parametrize(
    "save",
    [
        lambda text, path: path.write_text(text.replace(",", ";").replace("2015", "2016")),
        lambda text, path: path.write_text(text, encoding="utf-16"),
        lambda text, path: path.write_bytes(gzip.compress(text.encode())),
        as_zip,
        as_workbook,
    ],
)
def test_the_mark_survives_editing_and_saving_in_another_form(study, save):
    path = study / "data" / "survival.csv"
    save(path.read_text(), path)
    assert "survival.csv" in marked()


def test_the_simulated_worlds_note_marks_a_study_too(study):
    (study / "data" / "SIMULATED.txt").touch()
    assert marked()[0] == "SIMULATED.txt"
