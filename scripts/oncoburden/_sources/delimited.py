"""Splitting delimited text into cells, so that no line is lost without a word."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from oncoburden._core import limits
from oncoburden._core.errors import InputError

DELIMITERS = (",", ";", "\t", "|")
NUMBER = re.compile(r"[-+]?\d[\d.,/-]*")
_FOOTER_MARK = re.compile(r'\n"?---"?[,;|\t ]*(?=\n)')
_QUOTED = re.compile(r'"[^"]+"')
_END = "\x1a"


@dataclass(frozen=True)
class Dialect:
    file: str
    delimiter: str
    width: int
    """The number of cells in a row of the table."""


@dataclass(frozen=True)
class Piece:
    cells: pd.DataFrame
    """Trimmed, padded with "", and indexed by line number. Empty lines are left out."""
    lengths: pd.Series
    """The number of cells that each line had."""
    footer: pd.Series
    """The lines from a `---` that no row follows, as in CDC WONDER's notes, each as one text."""
    is_last: bool


def split_line(line: str, delimiter: str) -> list[str]:
    """Split one line into its cells, with single spaces within them."""
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [" ".join(cell.split()) for cell in cells]


def guess_dialect(file: str, lines: Sequence[str]) -> Dialect:
    """Find the delimiter that splits the most lines alike, and then into the most cells."""
    usual = {}
    for delimiter in DELIMITERS:
        table = (split_line(line, delimiter) for line in lines)
        widths = Counter(len(cells) for cells in table if any(cells[1:]))
        usual[delimiter] = max(((times, width) for width, times in widths.items()), default=(0, 1))
    most = max(times for times, _ in usual.values())
    if not most:
        return Dialect(file, ",", 1)
    # Decimal commas may split every row too, but not into more cells than the delimiter does.
    likely = [mark for mark, (times, _) in usual.items() if times >= 0.7 * most]
    delimiter = max(likely, key=lambda mark: (usual[mark][1], usual[mark][0], mark != ","))
    return Dialect(file, delimiter, usual[delimiter][1])


def pieces(start: str, stream: IO[str], line: int, dialect: Dialect, size: int) -> Iterator[Piece]:
    """Split `start`, which begins at `line`, and then `stream`, about `size` characters at a time.

    The last piece is a full one, so that it holds the whole foot of the table.
    """
    text = start + _block(stream, size)
    while text:
        following = _block(stream, size)
        is_last = len(following) < size
        if is_last:
            text, following = (text + following).rstrip(f"\n{_END}") + "\n", ""
        text = _normal(text)
        text, footer = _cut_footer(text, line, dialect) if is_last else (text, _texts({}))
        cells, lengths, unfinished = _even_cells(text, line, dialect) or _cells(text, line, dialect)
        line += text.count("\n") - unfinished.count("\n")
        if unfinished and is_last:
            raise _open_quote(dialect, line)
        is_filled = (cells != "").any(axis="columns")
        yield Piece(cells[is_filled], lengths[is_filled], footer, is_last)
        text = unfinished + following


def refuse_swallowed_rows(lines: Sequence[str], line: int, dialect: Dialect) -> None:
    """Stop if the `lines` that quotes join into one row look like several rows."""
    if sum(_is_like_a_row(text, dialect.delimiter, dialect.width) for text in lines) > 1:
        raise InputError(
            f"{dialect.file}, row {line}: a quote opens a cell that runs on to row "
            f"{line + len(lines) - 1}, and would hide the rows between. Remove the stray quotes "
            '(write out what a ditto mark " stands for), or the line breaks in that cell.'
        )


def _block(stream: IO[str], size: int) -> str:
    return stream.read(size) + stream.readline()


def _normal(text: str) -> str:
    """Make names that look alike be alike, because populations are paired by name."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def _is_like_a_row(line: str, delimiter: str, width: int) -> bool:
    """Tell a row from prose, whose commas are followed by spaces and part no bare numbers."""
    cells = line.split(delimiter)
    if len(cells) < width or sum(bool(cell.strip()) for cell in cells) < min(2, width):
        return False
    is_tight = sum(not cell.startswith(" ") for cell in cells[1:]) >= width - 1
    return is_tight or any(NUMBER.fullmatch(cell.strip()) for cell in cells)


def _cut_footer(text: str, line: int, dialect: Dialect) -> tuple[str, pd.Series]:
    """Divide `text` at the first `---` below its last row."""
    marks = [mark.start() + 1 for mark in _FOOTER_MARK.finditer(text)] if "---" in text else []
    cut = len(text)
    for mark in reversed(marks):
        bare = (_QUOTED.sub("x", own) for own in text[mark:cut].split("\n"))
        if any(_is_like_a_row(own, dialect.delimiter, dialect.width) for own in bare):
            break
        if text.count('"', 0, mark) % 2 == 0:
            cut = mark
    lines = enumerate(text[cut:].split("\n"), line + text.count("\n", 0, cut))
    notes = {number: own.strip(f'" {dialect.delimiter}') for number, own in lines}
    return text[:cut], _texts({number: note for number, note in notes.items() if note})


def _texts(by_line: dict[int, str]) -> pd.Series:
    return pd.Series(list(by_line.values()), pd.Index(list(by_line), dtype="int64"), dtype="str")


def _even_cells(
    text: str, line: int, dialect: Dialect
) -> tuple[pd.DataFrame, pd.Series, str] | None:
    """Split the quick way, which needs each line to be one row and all to be equally long."""
    first, last = text[: text.index("\n")], text[text.rfind("\n", 0, -1) + 1 :]
    names = [str(position) for position in range(len(split_line(first, dialect.delimiter)))]
    is_open = '"' in last and bool(_cells(last, line + text.count("\n") - 1, dialect)[2])
    if not names or is_open or f'{dialect.delimiter} "' in text or '\n "' in f"\n{text}":
        return None
    try:
        table = pyarrow.csv.read_csv(
            io.BytesIO(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(
                delimiter=dialect.delimiter, newlines_in_values=True, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != text.count("\n"):
        return None
    index = np.arange(len(table)) + line
    return _frame(table.columns, index), pd.Series(len(names), index), ""


def _cells(text: str, line: int, dialect: Dialect) -> tuple[pd.DataFrame, pd.Series, str]:
    """Split any text. The lines of a last row whose quote is still open are given back."""
    lines = text.split("\n")[:-1]
    # Only an open quote makes a row reach into the line that is added.
    ended = chain((own + "\n" for own in lines), [_END])
    reader = csv.reader(ended, delimiter=dialect.delimiter, skipinitialspace=True)
    rows, starts, start = [], [], 0
    try:
        for cells in reader:
            end = reader.line_num
            if end > len(lines):
                break
            if end - start > 1:
                refuse_swallowed_rows(lines[start:end], line + start, dialect)
            rows.append(tuple(cells))
            starts.append(start)
            start = end
    except csv.Error:
        raise _open_quote(dialect, line + start) from None
    index = np.array(starts, dtype="int64") + line
    lengths = pd.Series(list(map(len, rows)), index, dtype="int64")
    if len(rows) and len(rows) * lengths.max() > limits.SHEET_CELLS:
        raise _too_wide(dialect, lengths)
    columns = [pa.array(cells, pa.string()) for cells in zip_longest(*rows, fillvalue="")]
    return _frame(columns, index), lengths, "".join(own + "\n" for own in lines[start:])


def _frame(columns: Sequence[pa.Array], index: np.ndarray) -> pd.DataFrame:
    trimmed = (pc.utf8_trim_whitespace(cells).to_pandas().array for cells in columns)
    return pd.DataFrame(dict(enumerate(trimmed)), index)


def _open_quote(dialect: Dialect, line: int) -> InputError:
    return InputError(f"{dialect.file}, row {line}: a quote is never closed. Close or remove it.")


def _too_wide(dialect: Dialect, lengths: pd.Series) -> InputError:
    return InputError(
        f"{dialect.file}, row {lengths.idxmax()}: {lengths.max():,} cells, but the table has "
        f"{dialect.width} columns. Remove the row, or restore its line breaks."
    )
