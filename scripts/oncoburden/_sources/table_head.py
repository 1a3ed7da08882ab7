"""Finding the header of a table among the first lines of its file."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from oncoburden._core.errors import InputError
from oncoburden._sources.delimited import (
    DELIMITERS,
    NUMBER,
    Dialect,
    guess_dialect,
    refuse_swallowed_rows,
    split_line,
)

_ASIDE = re.compile(r'"?(sep=.\W*$|#\s|```)')
_MOST_WRAPPED_LINES = 20


@dataclass(frozen=True)
class Head:
    dialect: Dialect
    names: list[str]
    lines_above: int
    """Those before the first row of data."""


def column_key(name: object) -> str:
    """Reduce a column's name to what is alike in all its spellings."""
    return re.sub(r"[\s_]+|(?<=[^\W\d])-", "", str(name)).casefold()


def joined_lines(lines: Sequence[str]) -> list[str]:
    """Blank the comments, and move the lines of a row with a wrapped cell into its last line."""
    joined = ["" if _ASIDE.match(line) else line for line in lines]
    odd = [number for number, line in enumerate(joined) if line.count('"') % 2]
    for first, last in zip(odd[::2], odd[1::2], strict=False):
        opens_a_cell = re.search(r'(^|[,;|\t]) *"([^"]|"")*$', joined[first])
        if opens_a_cell and last - first < _MOST_WRAPPED_LINES:
            joined[first : last + 1] = [*[""] * (last - first), "".join(lines[first : last + 1])]
    return joined


def find_head(
    file: str, lines: Sequence[str], columns: Collection[str], names: Sequence[str] | None
) -> Head:
    """Find the line that has most of `columns`, or else the first that is as full as the rest."""
    lines = joined_lines(lines)
    tables = {mark: [_filled(split_line(line, mark)) for line in lines] for mark in DELIMITERS}
    if not any(map(any, tables.values())):
        raise InputError(f"{file} is empty. Export it again.")
    wanted = {column_key(name) for name in columns}
    hits = [
        (len(wanted & _keys_of(cells)), -number, len(cells), delimiter)
        for delimiter, table in tables.items()
        for number, cells in enumerate(table)
        if wanted and names is None
    ]
    if hits and 2 * max(hits)[0] > len(wanted):
        number, delimiter = -max(hits)[1], max(hits)[3]
    else:
        delimiter = guess_dialect(file, lines).delimiter
        number = _first_full_line(file, tables[delimiter], has_header=names is None)
    table, wrapped = tables[delimiter], lines[number].splitlines()
    if names is not None:
        return Head(Dialect(file, delimiter, len(names)), list(names), number + 1 - len(wrapped))
    dialect = Dialect(file, delimiter, len(table[number]))
    refuse_swallowed_rows(wrapped, number + 2 - len(wrapped), dialect)
    _refuse_rows_above(file, table, number)
    return Head(dialect, table[number], number + 1)


def _keys_of(cells: list[str]) -> set[str]:
    """Reduce a line's cells to names, of which an empty one is called by its position."""
    return {column_key(cell or f"column {at}") for at, cell in enumerate(cells, start=1)}


def _filled(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _first_full_line(file: str, table: list[list[str]], has_header: bool) -> int:
    widths = Counter(len(cells) for cells in table if len(cells) > 1)
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    for number, cells in enumerate(table):
        if has_header:
            is_full = len(cells) >= usual and 2 * sum(map(bool, cells)) > usual
        else:  # The first row may end in empty cells.
            is_full = len(cells) >= usual or (len(cells) > 1 and bool(NUMBER.fullmatch(cells[0])))
        if is_full:
            return number
    raise InputError(f"{file}: no header found. Put the column names in the first row.")


def _refuse_rows_above(file: str, table: list[list[str]], header: int) -> None:
    """Stop at a row of data above the header, where sorting a sheet may have put it."""
    below = [cells for cells in table[header + 1 :] if len(cells) >= min(3, len(table[header]))]
    shapes = {_shape(cells) for cells in below}
    values = {cell for cells in below for cell in enumerate(cells) if cell[1]}
    names = {cell for cell in enumerate(table[header]) if cell[1]}
    for number, cells in enumerate(table[:header]):
        own, shape = set(enumerate(cells)), _shape(cells)
        is_alike = shape in shapes and (own & values or len(cells) > 3)
        if is_alike and "number" in shape and not own & names:
            raise InputError(
                f"{file}, row {number + 1}: this looks like a row of data, but the header is in "
                f"row {header + 1}. Move the header above all the rows, or remove this one."
            )


def _shape(cells: list[str]) -> tuple[str, ...]:
    return tuple(cell and ("number" if NUMBER.fullmatch(cell) else "text") for cell in cells)
