"""Tables whose header has several rows, and may come again further down with other labels."""

from collections import Counter
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._sources import watch
from oncoburden._sources.files import column_key, read_grid, require_columns

BETWEEN_ROWS = " | "

_HEAD_LINES = 100


def read_blocks(
    path: Path, encoding: str | None, height: int, columns: Collection[str]
) -> list[pd.DataFrame]:
    """Each part of a table that has a header of `height` rows, as `read_rows` would give it."""
    grid = read_grid(path, encoding)
    starts = _header_starts(grid, height, columns)
    watch.note(grid.attrs["file"], header_row=int(grid.index[starts[0]]), header_rows=height)
    blocks = []
    for start, end in zip(starts, [*starts[1:], len(grid)], strict=True):
        rows = block_of(grid.iloc[start:end], height)
        if len(rows):
            blocks.append(require_columns(watch.passed(rows), columns))
    if not blocks:
        raise InputError(f"{grid.attrs['file']} has no rows below its header. Correct header_rows.")
    return blocks


def block_of(grid: pd.DataFrame, height: int) -> pd.DataFrame:
    """The rows under a grid's first `height`, without empty columns and the notes below them."""
    names = joined_names(grid.iloc[:height])
    rows = grid.iloc[height:].set_axis(names, axis="columns")
    is_alone = (rows != "").sum(axis="columns") == 1
    lone = pd.Series(["".join(cells) for cells in rows[is_alone].to_numpy()], dtype="str")
    is_note = rows.index.isin(rows.index[is_alone][lone.str.contains(r"[^\W\d]{3}")])
    rows = rows[np.maximum.accumulate(~is_note[::-1])[::-1]]
    is_filled = (rows != "").any() | (grid.iloc[height - 1] != "").to_numpy()
    rows = rows.loc[:, is_filled.to_numpy()]
    if repeated := [name for name, times in Counter(rows.columns).items() if times > 1]:
        raise InputError(
            f"{grid.attrs['file']}, row {grid.index[0]}: several columns are named "
            f'"{repeated[0]}". Correct header_rows.'
        )
    rows.attrs = grid.attrs
    return rows


def joined_names(header: pd.DataFrame) -> list[str]:
    """A label in an upper row spans the empty cells to its right, as far as the row below does."""
    lines = [[" ".join(cell.split()) for cell in line] for line in header.to_numpy().tolist()]
    for upper, lower in zip(lines[-2::-1], lines[:0:-1], strict=True):
        for column in range(1, len(upper)):
            if not upper[column] and lower[column] and lower[column - 1]:
                upper[column] = upper[column - 1]
    return [
        BETWEEN_ROWS.join(dict.fromkeys(filter(None, parts))) or f"column {number}"
        for number, parts in enumerate(zip(*lines, strict=True), start=1)
    ]


def _header_starts(grid: pd.DataFrame, height: int, columns: Collection[str]) -> list[int]:
    wanted = set(map(column_key, columns))
    reaches_right = (grid.iloc[:, 1:] != "").any(axis="columns").to_numpy()
    for first in range(min(len(grid) - height, _HEAD_LINES)):
        names = joined_names(grid.iloc[first : first + height])
        if reaches_right[first : first + height].all() and wanted <= set(map(column_key, names)):
            break
    else:
        named = ", ".join(f'"{name}"' for name in columns)
        raise InputError(
            f"{grid.attrs['file']}: no header of {height} rows has the columns {named}. Correct "
            "header_rows or columns."
        )
    # A later header has the first one's words over the labels, and its first word over the numbers.
    at = [place for place, name in enumerate(names) if column_key(name) in wanted]
    is_header = pd.Series(True, grid.index)
    for offset in range(height):
        line = grid.iloc[first + offset]
        compared = at if (grid.iloc[first : first + height, at] != "").any(axis=None) else []
        if not compared and offset == height - 1:
            compared = [*at, int((line != "").to_numpy().argmax())]
        is_alike = (grid.iloc[:, compared] == line.iloc[compared]).all(axis="columns")
        is_header &= is_alike.shift(-offset, fill_value=False)
    return [
        first,
        *(int(row) for row in is_header.to_numpy().nonzero()[0] if row >= first + height),
    ]
