"""Draws that are stored as the way to make them, and worked out block by block when they are read.

A measure's draws take 1 GB at full scale and seconds to make, so only those that the user keeps are
written out. The file of a formula has a line of JSON, which names its inputs, and then a pickle.
"""

import json
import os
import pickle
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial, reduce
from pathlib import Path

import numpy as np

from oncoburden._core.artefacts import check_format, replacing, stamp
from oncoburden._core.draws import DrawGrid, Draws, DrawSource, check_draws, read_draws
from oncoburden._core.errors import InputError

Compute = Callable[..., Draws]
"""From a block of locations, and each input's draws in it, to new draws. It must be picklable."""


@dataclass(frozen=True)
class Formula:
    grid: DrawGrid
    compute: Compute | None
    """None for the sum of the inputs."""
    inputs: Sequence[Path] = ()

    @classmethod
    def of(cls, compute: Compute | None, *inputs: str | Path) -> "Formula":
        """On the cells of the first input. Others may differ from it in their sexes alone."""
        grid, *others = map(grid_of, inputs)
        if any(replace(other, sexes=grid.sexes) != grid for other in others):
            raise ValueError(f"The draws of {inputs} do not cover the same cells")
        return cls(grid, compute, list(map(Path, inputs)))


def cellwise(function: Callable[..., Draws], *by_location: np.ndarray) -> Compute:
    """`function` takes the inputs' draws, and then the same locations of each array."""
    return partial(_cellwise, function, by_location)


def _cellwise(
    function: Callable[..., Draws], arrays: Sequence[np.ndarray], block: slice, *draws: Draws
) -> Draws:
    return function(*draws, *(array[block] for array in arrays))


@dataclass
class Sampled:
    """A model's draws. `start` gives a function from a leaf's position to its draws."""

    start: Callable[[], Callable[[int], Draws]]

    @cached_property
    def _sample(self) -> Callable[[int], Draws]:
        return self.start()

    def __call__(self, block: slice) -> Draws:
        leaves = [self._sample(position) for position in range(block.start, block.stop)]
        values = np.stack(leaves) if len(leaves) > 1 else leaves[0][None]
        return values.astype(np.float32, copy=False)


def is_formula(path: str | Path) -> bool:
    return ".formula" in Path(path).name


def write_formula(path: str | Path, formula: Formula, simulated: bool) -> None:
    header = stamp(simulated) | {
        "grid": asdict(formula.grid),
        "inputs": [os.path.relpath(each, Path(path).parent) for each in formula.inputs],
        "is_sum": formula.compute is None,
        # Snakemake takes a small file with unchanged bytes as unchanged, whatever its inputs did.
        "written": uuid.uuid4().hex,
    }
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.write(json.dumps(header).encode() + b"\n")
        pickle.dump(formula.compute, file, pickle.HIGHEST_PROTOCOL)


def read_formula(path: str | Path) -> Formula:
    """The pickle is loaded only when it is needed."""
    with Path(path).open("rb") as file:
        header = json.loads(file.readline())
    check_format(path, header)
    draws = header["grid"].pop("draws")
    grid = DrawGrid(draws=draws, **{axis: tuple(labels) for axis, labels in header["grid"].items()})
    inputs = [Path(os.path.normpath(Path(path).parent / each)) for each in header["inputs"]]
    return Formula(grid, None if header["is_sum"] else _Pickled(Path(path)), inputs)


@dataclass
class _Pickled:
    path: Path

    @cached_property
    def _compute(self) -> Compute:
        with self.path.open("rb") as file:
            file.readline()
            compute: Compute = pickle.load(file)
        return compute

    def __call__(self, block: slice, *draws: Draws) -> Draws:
        return self._compute(block, *draws)


def grid_of(path: str | Path) -> DrawGrid:
    if is_formula(path):
        return read_formula(path).grid
    with read_draws(path) as file:
        return file.grid


class Computed:
    """Keeps its last block, read-only, for the other formulas that need it."""

    def __init__(self, formula: Formula, inputs: Sequence[DrawSource]) -> None:
        self.grid, self._compute, self._inputs = formula.grid, formula.compute, inputs
        self._last: tuple[slice, Draws] | None = None

    def __getitem__(self, block: slice) -> Draws:
        block = slice(*block.indices(len(self.grid.locations))[:2])
        if self._last is None or self._last[0] != block:
            draws = [source[block] for source in self._inputs]
            values = (
                reduce(np.add, draws) if self._compute is None else self._compute(block, *draws)
            )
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
                raise InputError(
                    f"{path} is missing, and other draws are made from it. Delete the folder "
                    "work/draws of the results, and run again."
                )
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
