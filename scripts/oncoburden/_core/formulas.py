"""Draws that are stored as the way to make them, and worked out block by block when they are read.

A measure's draws take 1 GB at full scale and seconds to make, so only those that the user keeps are
written out. The file of a formula is NetCDF, and holds no code:

- attributes: `operation`, `inputs` and `parameters` (both JSON), `draws` and `made_from`;
- in the root: the labels of its cells, and for some the `mean`, `lower` and `upper` of the draws;
- in groups: the operation's arrays.
"""

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from oncoburden._core.array_groups import Groups, StoredGroups, write_groups, write_variable
from oncoburden._core.artefacts import check_format, replacing, stamp
from oncoburden._core.draws import DrawGrid, Draws, DrawSource, check_draws, read_draws
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_LABELS, DIMS
from oncoburden._core.operations import OPERATIONS, SUM, evaluator
from oncoburden._core.seeds import generator

Compute = Callable[..., Draws]
"""From a block of locations, and each input's draws in it, to new draws."""

SUMMARY = ("mean", "lower", "upper")


@dataclass(frozen=True)
class Formula:
    """An operation of `OPERATIONS`, with all that it takes to make the draws of a grid."""

    operation: str
    grid: DrawGrid
    inputs: Sequence[Path] = ()
    """Files of draws, or of other formulas."""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """Whatever JSON can hold."""
    arrays: Groups = field(default_factory=dict)
    summary: NDArray[np.floating] | None = None
    """Over location, year, sex, age and `SUMMARY`. It is written for people, and not read back."""

    @classmethod
    def of(
        cls,
        operation: str,
        *inputs: str | Path,
        parameters: Mapping[str, Any] | None = None,
        arrays: Groups | None = None,
    ) -> "Formula":
        """A formula on the cells of its first input. The others may differ in their sexes alone."""
        grid, *others = map(grid_of, inputs)
        if any(replace(other, sexes=grid.sexes) != grid for other in others):
            raise ValueError(f"The draws of {inputs} do not cover the same cells")
        return cls(operation, grid, list(map(Path, inputs)), parameters or {}, arrays or {})

    @property
    def is_sum(self) -> bool:
        return self.operation == SUM

    @property
    def streams(self) -> Callable[..., np.random.Generator]:
        """The random streams of the parameter `seed`, whose names start with those of `stream`."""
        return partial(generator, self.parameters["seed"], *self.parameters["stream"])


def sum_formula(*inputs: str | Path) -> Formula:
    """The draws of several causes, added up."""
    return Formula.of(SUM, *inputs)


def evaluate_sum(formula: Formula) -> Compute:
    """Add up any number of inputs. There are no parameters or arrays."""
    return lambda block, *draws: reduce(np.add, draws)


def leaf_by_leaf(sample: Callable[[int], Draws]) -> Compute:
    """The `Compute` of a model, which gives a leaf's draws by its position among the leaves."""

    def compute(block: slice) -> Draws:
        leaves = [sample(position) for position in range(block.start, block.stop)]
        values = np.stack(leaves) if len(leaves) > 1 else leaves[0][None]
        return values.astype(np.float32, copy=False)

    return compute


def is_formula(path: str | Path) -> bool:
    return Path(path).name.endswith(".formula.nc")


def write_formula(path: str | Path, formula: Formula, simulated: bool, made_from: str) -> None:
    """Write a formula's file, whose bytes follow from the arguments alone.

    `made_from` is a digest of the job's settings, code and inputs. Without it the file would stay
    the same when its inputs' draws changed, and what is made from it would seem up to date.
    """
    grid, folder = formula.grid, Path(path).parent
    inputs = [Path(os.path.relpath(each, folder)).as_posix() for each in formula.inputs]
    attributes = {
        "operation": formula.operation,
        "inputs": json.dumps(inputs),
        "parameters": json.dumps(formula.parameters),
        "draws": grid.draws,
        "made_from": made_from,
    }
    labels = grid.locations, np.array(grid.years, np.int32), grid.sexes, AGE_LABELS
    with replacing(path) as scratch, netCDF4.Dataset(scratch, "w") as file:
        file.setncatts(attributes | stamp(simulated))
        for dim, own in zip(DIMS, labels, strict=True):
            write_variable(file, dim, [dim], np.array(own))
        if formula.summary is not None:
            for position, name in enumerate(SUMMARY):
                write_variable(file, name, DIMS, formula.summary[..., position].astype(np.float32))
        write_groups(file, formula.arrays)


def read_formula(path: str | Path) -> Formula:
    """The formula of a file. Its arrays are read only when they are first used."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        found = {name: file.getncattr(name) for name in file.ncattrs()}
        check_format(path, found)
        operation = str(found.get("operation", ""))
        if operation not in OPERATIONS:
            raise InputError(
                f'{path}: its operation "{operation}" is not one that this release knows. '
                "Delete the file, and run again."
            )
        locations, years, sexes = (tuple(file[dim][:].tolist()) for dim in DIMS[:3])
    folder = Path(path).parent
    return Formula(
        operation,
        DrawGrid(locations, years, int(found["draws"]), sexes),
        [Path(os.path.normpath(folder / each)) for each in json.loads(found["inputs"])],
        json.loads(found["parameters"]),
        StoredGroups(Path(path)),
    )


def grid_of(path: str | Path) -> DrawGrid:
    """The cells of a file of draws, or of a formula."""
    if is_formula(path):
        return read_formula(path).grid
    with read_draws(path) as file:
        return file.grid


class Computed:
    """A formula's draws. The last block is kept, read-only, for the other formulas that need it."""

    def __init__(self, formula: Formula, inputs: Sequence[DrawSource]) -> None:
        self.grid, self._formula, self._inputs = formula.grid, formula, inputs
        self._last: tuple[slice, Draws] | None = None

    @cached_property
    def _compute(self) -> Compute:
        compute: Compute = evaluator(self._formula.operation)(self._formula)
        return compute

    def __getitem__(self, block: slice) -> Draws:
        block = slice(*block.indices(len(self.grid.locations))[:2])
        if self._last is None or self._last[0] != block:
            values = self._compute(block, *(source[block] for source in self._inputs))
            if not self._inputs:
                check_draws(values, self.grid, block)
            values.flags.writeable = False
            self._last = block, values
        return self._last[1]


class Reader:
    """Opens each file once, so that formulas share the work on their common inputs."""

    def __init__(self, stack: ExitStack, known: Mapping[Path, DrawSource]) -> None:
        self._stack, self._opened = stack, dict(known)

    def __call__(self, what: str | Path | Formula) -> DrawSource:
        if isinstance(what, Formula):
            return Computed(what, [self(path) for path in what.inputs])
        path = Path(os.path.normpath(what))
        if path not in self._opened:
            if not path.exists():
                raise InputError(f"{path} is missing, and other draws are made from it. Run again.")
            self._opened[path] = (
                self(read_formula(path))
                if is_formula(path)
                else self._stack.enter_context(read_draws(path))
            )
        return self._opened[path]


@contextmanager
def draws_reader(known: Mapping[Path, DrawSource] | None = None) -> Iterator[Reader]:
    """Gives a function from a file of draws, or a formula or its file, to its draws."""
    with ExitStack() as stack:
        yield Reader(stack, known or {})
