"""Draws have the same values whether they are kept, spooled or only described."""

from contextlib import ExitStack

import numpy as np
import pytest

from oncoburden._core import artefacts, spooling
from oncoburden._core.draws import DrawGrid, write_draws
from oncoburden._core.errors import InputError
from oncoburden._core.formulas import Formula, cellwise, draws_reader, write_formula
from oncoburden._core.spooling import YearReader, save, spooled

GRID = DrawGrid(tuple("ABCDE"), (2000, 2001, 2002, 2003), 6)


@pytest.fixture
def values(tmp_path, monkeypatch):
    """By path: two files of draws, a formula of each, their sum, and a formula of that."""
    monkeypatch.setattr("oncoburden._core.draws._BLOCK_VALUES", 2 * np.prod(GRID.shape[1:]))
    rng, found = np.random.default_rng(0), {}
    factor = rng.uniform(1, 2, (5, 1, 1, 1, 1)).astype("f4")
    for name in "ab":
        found[f"{name}.nc"] = rng.random(GRID.shape, np.float32)
        with write_draws(tmp_path / f"{name}.nc", "x", GRID, True) as file:
            file[:] = found[f"{name}.nc"]
        scaled = Formula.of(cellwise(np.multiply, factor), tmp_path / f"{name}.nc")
        write_formula(tmp_path / f"{name}.formula", scaled, True)
        found[f"{name}.formula"] = found[f"{name}.nc"] * factor
    total = Formula.of(None, tmp_path / "a.formula", tmp_path / "b.formula")
    write_formula(tmp_path / "sum.formula", total, True)
    root = Formula.of(cellwise(np.sqrt), tmp_path / "sum.formula")
    write_formula(tmp_path / "root.formula", root, True)
    found["sum.formula"] = found["a.formula"] + found["b.formula"]
    found["root.formula"] = np.sqrt(found["sum.formula"])
    return {tmp_path / name: draws for name, draws in found.items()}


def test_a_formula_is_worked_out_wherever_its_folder_is_moved(values, tmp_path):
    moved = tmp_path.rename(tmp_path.with_name("moved"))
    with draws_reader() as read:
        for path, draws in values.items():
            np.testing.assert_array_equal(read(moved / path.name)[1:4], draws[1:4])


@pytest.mark.parametrize("suffix", [".nc", ".formula"])
@pytest.mark.parametrize("compute", [None, cellwise(np.add)])
def test_keeping_draws_does_not_change_them(values, tmp_path, suffix, compute):
    inputs, path = [tmp_path / "root.formula", tmp_path / "a.nc"], tmp_path / f"new{suffix}"
    save({"x": str(path)}, {"x": Formula.of(compute, *inputs)}, True)
    with draws_reader() as read:
        np.testing.assert_array_equal(read(path)[:], sum(map(values.get, inputs)))


def test_spooling_leaves_no_file(values, tmp_path):
    with spooled(list(values), tmp_path) as sources:
        assert set(tmp_path.iterdir()) == set(values)
        for source, draws in zip(sources, values.values(), strict=True):
            np.testing.assert_array_equal(source[3:5], draws[3:5])


@pytest.mark.parametrize("files", [0.1, 1.5, 7])
def test_years_are_the_same_however_few_fit_on_the_disk(values, tmp_path, monkeypatch, files):
    monkeypatch.setattr(spooling, "MOST_SPOOLED_FILES", files)
    monkeypatch.setattr(spooling, "_ALWAYS_SPOOLED", 0)
    paths = {name: [tmp_path / f"{name}.formula", tmp_path / f"{name}.nc"] for name in "ab"}
    with ExitStack() as stack:
        read = YearReader(paths, tmp_path, stack)
        for year, name in [(year, name) for year in range(4) for name in "ab"]:
            expected = [values[path][2:4, year] for path in paths[name]]
            np.testing.assert_array_equal(read(name, year, slice(2, 4)), expected)


def test_a_missing_input_is_explained(values, tmp_path):
    (tmp_path / "a.nc").unlink()
    with draws_reader() as read, pytest.raises(InputError, match=r"a\.nc is missing"):
        read(tmp_path / "sum.formula")


@pytest.mark.parametrize("name", ["a.nc", "sum.formula"])
def test_another_format_is_refused(values, tmp_path, monkeypatch, name):
    monkeypatch.setattr(artefacts, "FORMAT_VERSION", 2)
    with draws_reader() as read, pytest.raises(InputError, match="format version 1"):
        read(tmp_path / name)
