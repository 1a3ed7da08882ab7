"""Working formulas out onto the disk, for the steps that read draws twice, or across locations."""

import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from oncoburden._core.draws import (
    DrawFile,
    DrawGrid,
    Draws,
    DrawSource,
    check_draws,
    read_draws,
    write_draws,
)
from oncoburden._core.formulas import (
    Computed,
    Formula,
    draws_reader,
    grid_of,
    is_formula,
    read_formula,
    write_formula,
)
from oncoburden._core.limits import MOST_SPOOLED_FILES

_ALWAYS_SPOOLED = 2e9
"""The bytes that a `YearReader` may hold, if `MOST_SPOOLED_FILES` come to less."""


class Scratch:
    """Some years of a grid, in a file without a name, which goes even if the job is killed."""

    def __init__(self, file: BinaryIO, grid: DrawGrid, years: range | None = None) -> None:
        self._file, self._years = file, years or range(len(grid.years))
        self.grid = replace(grid, years=grid.years[self._years.start : self._years.stop])
        self._year_bytes = 4 * int(np.prod(grid.shape[2:]))

    def __getitem__(self, block: slice) -> Draws:
        values = np.empty((len(self.grid.locations[block]), *self.grid.shape[1:]), np.float32)
        self._read(values, block.start or 0)
        return values

    def __setitem__(self, block: slice, values: Draws) -> None:
        """`values` have all the years."""
        own = np.ascontiguousarray(values[:, self._years.start : self._years.stop], np.float32)
        check_draws(own, self.grid, block)
        self._seek(block.start or 0)
        self._file.write(own.data)

    def in_year(self, position: int, leaves: slice) -> Draws:
        wanted = range(len(self.grid.locations))[leaves]
        values = np.empty((len(wanted), *self.grid.shape[2:]), np.float32)
        for leaf, cells in zip(wanted, values, strict=True):
            self._read(cells, leaf, self._years.index(position))
        return values

    def _seek(self, leaf: int, year: int = 0) -> None:
        self._file.seek((leaf * len(self._years) + year) * self._year_bytes)

    def _read(self, into: Draws, leaf: int, year: int = 0) -> None:
        self._seek(leaf, year)
        if self._file.readinto(into.data) != into.nbytes:  # type: ignore[attr-defined]
            raise ValueError("Draws were read before they were written")


def _scratch(stack: ExitStack, folder: Path, grid: DrawGrid, years: range | None = None) -> Scratch:
    return Scratch(stack.enter_context(tempfile.TemporaryFile(dir=folder)), grid, years)


def _fill(formulas: Sequence[Formula], files: Sequence[DrawFile | Scratch], folder: Path) -> None:
    """Work `formulas` out together. Sums take a cause at a time, to hold one cause's models."""
    turns: list[Sequence[Formula | Path]] = [formulas] if formulas else []
    with ExitStack() as stack:
        sums: Mapping[Path, Scratch] = {}
        if all(formula.is_sum for formula in formulas):
            turns = list(zip(*(formula.inputs for formula in formulas), strict=True))
        else:
            sums = _spool(stack, dict(_sums_behind(formulas)), folder)
        for turn, parts in enumerate(turns):
            with draws_reader(sums) as read:
                sources = [read(part) for part in parts]
                for block in sources[0].grid.blocks():
                    for file, source in zip(files, sources, strict=True):
                        file[block] = file[block] + source[block] if turn else source[block]


def _sums_behind(formulas: Sequence[Formula]) -> Iterator[tuple[Path, Formula]]:
    for path in filter(is_formula, (path for formula in formulas for path in formula.inputs)):
        formula = read_formula(path)
        yield from [(path, formula)] if formula.is_sum else _sums_behind([formula])


def save(
    outputs: Mapping[str, str], formulas: Mapping[str, Formula], simulated: bool, made_from: str
) -> None:
    """By measure: each formula as it is, or worked out if its path is that of a file of draws."""
    kept = {}
    for name, formula in formulas.items():
        if is_formula(outputs[name]):
            write_formula(outputs[name], formula, simulated, made_from)
        else:
            kept[name] = formula
    if kept:
        with ExitStack() as stack:
            files = [
                stack.enter_context(write_draws(outputs[name], name, formula.grid, simulated))
                for name, formula in kept.items()
            ]
            _fill(list(kept.values()), files, Path(outputs[next(iter(kept))]).parent)


@contextmanager
def spooled(paths: Sequence[str | Path], folder: Path) -> Iterator[list[DrawSource]]:
    """The draws of one cause, cheap to read again. What follows from the others takes no disk."""
    wanted = [Path(os.path.normpath(path)) for path in paths]
    formulas = {path: read_formula(path) for path in wanted if is_formula(path)}
    costly = {
        path: formula
        for path, formula in formulas.items()
        if not (formula.inputs and set(formula.inputs) <= set(wanted))
    }
    with ExitStack() as stack:
        files = _spool(stack, costly, folder)

        def source(path: Path) -> DrawSource:
            if path in files:
                return files[path]
            if path in formulas:
                return Computed(formulas[path], [source(each) for each in formulas[path].inputs])
            return stack.enter_context(read_draws(path))

        yield [source(path) for path in wanted]


def _spool(
    stack: ExitStack, formulas: Mapping[Path, Formula], folder: Path, years: range | None = None
) -> dict[Path, Scratch]:
    files = {path: _scratch(stack, folder, each.grid, years) for path, each in formulas.items()}
    _fill(list(formulas.values()), list(files.values()), folder)
    return files


class YearReader:
    """The measures of several causes, which must not be sums, one year after another.

    Formulas are worked out for as many years as the disk is allowed to hold, and then again.
    A single cause is worked out once, and may be a sum.
    """

    def __init__(self, paths: Mapping[str, Sequence[str]], folder: Path, stack: ExitStack) -> None:
        self._paths = {cause: list(map(Path, own)) for cause, own in paths.items()}
        every = [path for own in self._paths.values() for path in own]
        self._stored = {p: stack.enter_context(read_draws(p)) for p in every if not is_formula(p)}
        self._folder, self._window = folder, stack.enter_context(ExitStack())
        self._years, self._spooled = range(0), dict[Path, Scratch]()
        self._grids = [grid_of(path) for path in every if path not in self._stored]

    def __call__(self, cause: str, year: int, leaves: slice) -> list[Draws]:
        if self._grids and year not in self._years:
            self._move_to(year)
        files = self._stored | self._spooled
        return [files[path].in_year(year, leaves) for path in self._paths[cause]]

    def _move_to(self, year: int) -> None:
        self._window.close()
        grid = self._grids[0]
        allowed = max(MOST_SPOOLED_FILES, _ALWAYS_SPOOLED / (4 * np.prod(grid.shape, dtype=float)))
        longest = max(1, int(len(grid.years) * allowed / len(self._grids)))
        self._years = range(year, min(year + longest, len(grid.years)))
        for own in self._paths.values():
            formulas = {path: read_formula(path) for path in own if path not in self._stored}
            self._spooled |= _spool(self._window, formulas, self._folder, self._years)
