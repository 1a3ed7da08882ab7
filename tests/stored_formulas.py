"""Sends a formula through its file, for the tests of each operation."""

import numpy as np

from oncoburden._core.formulas import draws_reader, write_formula


def stored_draws(formula, folder, name="stored"):
    """All its draws, from its file. Writing it again must give the same bytes, and no full path."""
    path, again = folder / f"{name}.formula.nc", folder / "again.formula.nc"
    for each in (path, again):
        write_formula(each, formula, True, "digest")
    assert path.read_bytes() == again.read_bytes()
    assert str(folder).encode() not in path.read_bytes()
    with draws_reader() as read:
        return read(path)[:]


def sampled(sampler, grid):
    """All the draws of a model in memory."""
    return np.array([sampler(leaf) for leaf in range(len(grid.locations))], dtype=np.float32)
