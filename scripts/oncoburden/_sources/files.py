"""The one place that reads users' tables: all text, indexed by line number in the file.

A table remembers its file in `attrs`, so that `fault` can name it after rows were selected.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import IO, Any

import pandas as pd

from oncoburden._core.errors import InputError
from oncoburden._core.formats import format_of
from oncoburden._sources import watch
from oncoburden._sources.delimited import Dialect, Piece, guess_dialect, pieces
from oncoburden._sources.numerals import numbers
from oncoburden._sources.seerstat import read_dictionary
from oncoburden._sources.table_foot import without_foot
from oncoburden._sources.table_head import Head, column_key, find_head, joined_lines
from oncoburden._sources.text import file_name, has_numeric_cells, open_text

__all__ = ["column_key", "numbers", "read_chunks", "read_grid", "read_rows", "require_columns"]

_HEAD_LINES = 100
_CHUNK_CHARACTERS = 1 << 24
_GLIMPSE_CHARACTERS = 1 << 16
_RULE = r"|:?[-=_]{3,}:?"


def read_rows(
    path: str | Path,
    encoding: str | None = None,
    *,
    columns: Collection[str] = (),
    member: str | None = None,
    names: Sequence[str] | None = None,
    usual_encoding: str | None = None,
) -> pd.DataFrame:
    """A table: text, a sheet or Parquet; packed or not; or a SEER*Stat export by its `.dic`.

    `columns` are required. They tell the header from titles above it, and take the spelling given
    here whatever their case and spacing in the file. `names` is for a file without a header.
    Cells are trimmed, an empty cell is "", and empty rows and notes below the table are left out.
    """
    if Path(path).suffix.lower() == ".dic":
        export = read_dictionary(path, encoding)
        rows = read_rows(
            export.data, encoding, names=None if export.has_header else export.names, columns=()
        )
        rows.attrs = rows.attrs | dict(format_of(path))
        return require_columns(export.labelled(rows), columns)
    chunks = read_chunks(
        path, encoding, columns=columns, member=member, names=names, usual_encoding=usual_encoding
    )
    return pd.concat(list(chunks))


def read_chunks(
    path: str | Path,
    encoding: str | None = None,
    *,
    columns: Collection[str] = (),
    member: str | None = None,
    names: Sequence[str] | None = None,
    usual_encoding: str | None = None,
) -> Iterator[pd.DataFrame]:
    """`read_rows` in pieces, for a file too large to hold as text."""
    file, is_empty = file_name(path, member), True
    wanted = set(map(column_key, columns))

    def is_header(cells: list[str]) -> bool:
        return 2 * len(wanted & set(map(column_key, cells))) > len(wanted)

    with open_text(path, encoding, member, usual_encoding, is_header) as stream:
        lines = list(islice(stream, _HEAD_LINES))
        head = find_head(file, lines, columns, names)
        above, dialect = head.lines_above, head.dialect
        watch.note(file, delimiter=dialect.delimiter, header_row=0 if names else above)
        for piece in pieces("".join(lines[above:]), stream, above + 1, dialect, _CHUNK_CHARACTERS):
            rows = _table_rows(piece, head)
            if piece.is_last:
                rows, below = without_foot(rows, piece.footer, file)
                watch.note(file, rows_below=below)
            rows.attrs = _attrs(path, stream, dialect)
            if len(rows):
                is_empty = False
                yield require_columns(watch.passed(rows), columns)
    if is_empty:
        raise InputError(f"{file} has no rows of data. Export it again.")


def read_grid(
    path: str | Path, encoding: str | None = None, limit: int | None = None
) -> pd.DataFrame:
    """Read each line that is not empty, or the first `limit` of them, as trimmed text.

    No line is taken for a header or a note. The columns count from 0, and short rows end in "".
    The names of a SEER*Stat export's columns are its row 0.
    """
    if Path(path).suffix.lower() == ".dic":
        rows = read_rows(path, encoding)
        grid = pd.concat([pd.DataFrame([rows.columns], columns=rows.columns, dtype="str"), rows])
        grid = grid.set_axis(range(rows.shape[1]), axis="columns").iloc[:limit].rename_axis("row")
        grid.attrs = rows.attrs
        return grid
    file, parts = file_name(path), []
    with open_text(path, encoding) as stream:
        lines = list(islice(stream, _HEAD_LINES))
        dialect = guess_dialect(file, joined_lines(lines))
        watch.note(file, delimiter=dialect.delimiter)
        size = _CHUNK_CHARACTERS if limit is None else _GLIMPSE_CHARACTERS
        for piece in pieces("".join(lines), stream, 1, dialect, size):
            parts += [piece.cells, piece.footer.to_frame(0)]
            if limit is not None and sum(map(len, parts)) >= limit:
                break
        if not any(map(len, parts)):
            raise InputError(f"{file} is empty. Export it again.")
        grid = pd.concat(parts).iloc[:limit].fillna("").astype("str").rename_axis("row")
        filled = (grid != "").any().to_numpy().nonzero()[0]
        grid = grid.iloc[:, : max(filled, default=0) + 1]
        grid.attrs = _attrs(path, stream, dialect)
    return grid


def require_columns(rows: pd.DataFrame, columns: Collection[str]) -> pd.DataFrame:
    """`rows`, with `columns` spelled as given here."""
    renamed, present = {}, set(map(column_key, rows.columns))
    if absent := [f'"{name}"' for name in columns if column_key(name) not in present]:
        raise InputError(
            f"{rows.attrs.get('file')}: no column named {' or '.join(absent)} among "
            f"{', '.join(map(str, rows.columns))}. Correct the header, or the source's settings."
        )
    for wanted in columns:
        found = [name for name in rows.columns if name == wanted]
        found = found or [name for name in rows.columns if column_key(name) == column_key(wanted)]
        if len(found) != 1:
            raise InputError(
                f"{rows.attrs.get('file')}: several columns named "
                f'"{wanted}" among {", ".join(map(str, rows.columns))}. '
                "Correct the header, or the source's settings."
            )
        renamed[found[0]] = wanted
    return rows.rename(columns=renamed)


def _attrs(path: str | Path, stream: IO[str], dialect: Dialect) -> dict[Any, Any]:
    numeric = {"numeric_cells": True} if has_numeric_cells(stream) else {}
    return {"file": dialect.file, "delimiter": dialect.delimiter, **numeric, **format_of(path)}


def _table_rows(piece: Piece, head: Head) -> pd.DataFrame:
    """Name the columns of `piece`, or stop at a row that does not fit them."""
    file, width = head.dialect.file, len(head.names)
    header = [name or f"column {position + 1}" for position, name in enumerate(head.names)]
    if repeated := [name for name, times in Counter(header).items() if times > 1]:
        raise InputError(f'{file}: several columns are named "{repeated[0]}". Rename one.')
    cells = piece.cells
    for position in range(cells.shape[1], width):
        cells[position] = pd.Series("", cells.index, dtype="str")
    ruled = cells[cells[0].str.startswith(("---", "===", "___", ":--"))]
    cells = cells.drop(ruled.index[ruled.apply(lambda own: own.str.fullmatch(_RULE)).all(axis=1)])
    is_odd = (piece.lengths[cells.index] < width) | (cells.iloc[:, width:] != "").any(axis=1)
    odd = cells[is_odd]
    is_note = (odd.iloc[:, 1:] == "").all(axis="columns") | odd[0].str.startswith("# ")
    for line in odd.index[~is_note | (width == 1)][:1]:
        raise InputError(
            f"{file}, row {line}: {piece.lengths[line]} cells, but the table has {width} columns. "
            "Complete or remove the row, and put quotes round any value that contains "
            f"{head.dialect.delimiter!r}."
        )
    if len(odd):
        cells.loc[odd.index, cells.columns[1:]] = ""
    return cells.iloc[:, :width].set_axis(header, axis="columns").rename_axis("row")
