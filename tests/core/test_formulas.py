"""Draws have the same values whether they are kept, spooled or only described."""

from contextlib import ExitStack

import netCDF4
import numpy as np
import pytest
import xarray as xr

from oncoburden._core import array_groups, artefacts, spooling
from oncoburden._core.draws import DrawGrid, write_draws
from oncoburden._core.errors import InputError
from oncoburden._core.formulas import draws_reader, grid_of, sum_formula, write_formula
from oncoburden._core.spooling import YearReader, save, spooled
from oncoburden._nonfatal.measure_formulas import dalys_formula, incidence_formula, ylls_formula

GRID = DrawGrid(tuple("ABCDE"), (2000, 2001, 2002, 2003), 6)


@pytest.fixture
def values(tmp_path, monkeypatch):
    """By path: two files of draws, a formula of each, their sum, and a formula of that."""
    monkeypatch.setattr("oncoburden._core.draws._BLOCK_VALUES", 2 * np.prod(GRID.shape[1:]))
    rng, found = np.random.default_rng(0), {}
    factor = xr.DataArray(rng.uniform(1, 2, GRID.shape[:-1]).astype("f4"), GRID.labels)
    for name in "ab":
        found[f"{name}.nc"] = rng.random(GRID.shape, np.float32)
        with write_draws(tmp_path / f"{name}.nc", "x", GRID, True) as file:
            file[:] = found[f"{name}.nc"]
        scaled = ylls_formula(tmp_path / f"{name}.nc", factor)
        write_formula(tmp_path / f"{name}.formula.nc", scaled, True, "digest")
        found[f"{name}.formula.nc"] = found[f"{name}.nc"] * factor.values[..., None]
    total = sum_formula(tmp_path / "a.formula.nc", tmp_path / "b.formula.nc")
    write_formula(tmp_path / "sum.formula.nc", total, True, "digest")
    ratio = incidence_formula(tmp_path / "sum.formula.nc", tmp_path / "a.formula.nc")
    write_formula(tmp_path / "ratio.formula.nc", ratio, True, "digest")
    found["sum.formula.nc"] = found["a.formula.nc"] + found["b.formula.nc"]
    found["ratio.formula.nc"] = found["sum.formula.nc"] / found["a.formula.nc"]
    return {tmp_path / name: draws for name, draws in found.items()}


def test_a_formula_is_worked_out_wherever_its_folder_is_moved(values, tmp_path):
    moved = tmp_path.rename(tmp_path.with_name("moved"))
    with draws_reader() as read:
        for path, draws in values.items():
            np.testing.assert_array_equal(read(moved / path.name)[1:4], draws[1:4])


@pytest.mark.parametrize("suffix", [".nc", ".formula.nc"])
@pytest.mark.parametrize("added", [sum_formula, dalys_formula])
def test_keeping_draws_does_not_change_them(values, tmp_path, suffix, added):
    inputs, path = [tmp_path / "ratio.formula.nc", tmp_path / "a.nc"], tmp_path / f"new{suffix}"
    save({"x": str(path)}, {"x": added(*inputs)}, True, "digest")
    with draws_reader() as read:
        np.testing.assert_array_equal(read(path)[:], sum(map(values.get, inputs)))
    assert ("made_from" in xr.load_dataset(path).attrs) == (suffix == ".formula.nc")


def test_spooling_leaves_no_file(values, tmp_path):
    with spooled(list(values), tmp_path) as sources:
        assert set(tmp_path.iterdir()) == set(values)
        for source, draws in zip(sources, values.values(), strict=True):
            np.testing.assert_array_equal(source[3:5], draws[3:5])


@pytest.mark.parametrize("files", [0.1, 1.5, 7])
def test_years_are_the_same_however_few_fit_on_the_disk(values, tmp_path, monkeypatch, files):
    monkeypatch.setattr(spooling, "MOST_SPOOLED_FILES", files)
    monkeypatch.setattr(spooling, "_ALWAYS_SPOOLED", 0)
    paths = {name: [tmp_path / f"{name}.formula.nc", tmp_path / f"{name}.nc"] for name in "ab"}
    with ExitStack() as stack:
        read = YearReader(paths, tmp_path, stack)
        for year, name in [(year, name) for year in range(4) for name in "ab"]:
            expected = [values[path][2:4, year] for path in paths[name]]
            np.testing.assert_array_equal(read(name, year, slice(2, 4)), expected)


def test_a_missing_input_is_explained(values, tmp_path):
    (tmp_path / "a.nc").unlink()
    with draws_reader() as read, pytest.raises(InputError, match=r"a\.nc is missing"):
        read(tmp_path / "sum.formula.nc")


@pytest.mark.parametrize("name", ["a.nc", "sum.formula.nc"])
def test_another_format_is_refused(values, tmp_path, monkeypatch, name):
    monkeypatch.setattr(artefacts, "FORMAT_VERSION", 2)
    with draws_reader() as read, pytest.raises(InputError, match="format version 1"):
        read(tmp_path / name)


@pytest.mark.parametrize("operation", ["os.system", "oncoburden._core.formulas", ""])
def test_an_unknown_operation_is_refused(values, tmp_path, operation):
    with netCDF4.Dataset(tmp_path / "a.formula.nc", "a") as file:
        file.setncattr("operation", operation)
    message = rf'a\.formula\.nc: its operation "{operation}" is not'
    with draws_reader() as read, pytest.raises(InputError, match=message):
        read(tmp_path / "sum.formula.nc")


def test_the_bytes_change_with_what_a_formula_was_made_from(values, tmp_path):
    path, written = tmp_path / "new.formula.nc", []
    for made_from in ("one", "two", "one"):
        write_formula(path, sum_formula(tmp_path / "a.nc"), True, made_from)
        written.append(path.read_bytes())
    assert written[0] == written[2] != written[1]


def test_arrays_are_read_once_and_only_for_draws(values, tmp_path, monkeypatch):
    groups, original = [], array_groups._dataset
    monkeypatch.setattr(array_groups, "_dataset", lambda group: groups.append(0) or original(group))
    with draws_reader() as read:
        source = read(tmp_path / "ratio.formula.nc")
        assert grid_of(tmp_path / "a.formula.nc") == source.grid == GRID and not groups
        for block in GRID.blocks():
            source[block]
    assert len(groups) == 2


def test_groups_come_back_as_they_were_and_as_xarray_reads_them(tmp_path):
    variables = {
        "flag": ("location", [True, False]),
        "nothing": (("location", "term"), np.zeros((2, 0), np.float32)),
        "gaps": ("location", [np.nan, netCDF4.default_fillvals["f8"]]),
        "empty_text": "",
        "lines": "A\nB",
        "number": 2**40,
    }
    labels = {"location": ["Côte d'Ivoire", "NA"], "country": ("location", ["a", "b"])}
    dataset = xr.Dataset(variables, labels | {"term": np.array([], str)}, {"kind": "test"})
    groups, path = {"one": dataset, "one/two": dataset.isel(location=[1])}, tmp_path / "groups.nc"
    with netCDF4.Dataset(path, "w") as file:
        array_groups.write_groups(file, groups)
    for name, expected in groups.items():
        xr.testing.assert_identical(array_groups.StoredGroups(path)[name], expected)
        xr.testing.assert_equal(xr.load_dataset(path, group=name), expected)
