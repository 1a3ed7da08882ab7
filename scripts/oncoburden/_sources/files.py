"""The one place that reads users' tables: all text, indexed by line number in the file.

A table remembers its file in `attrs`, so that `fault` can name it after rows were selected.
"""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from oncoburden._core.errors import InputError
from oncoburden._core.formats import format_of
from oncoburden._sources import watch
from oncoburden._sources.numerals import numbers
from oncoburden._sources.seerstat import read_dictionary
from oncoburden._sources.text import file_name, open_text

__all__ = ["numbers", "read_chunks", "read_rows", "require_columns"]

_DELIMITERS = (",", ";", "\t", "|")
_HEAD_LINES = 100
_CHUNK_CHARACTERS = 1 << 24
_TOTAL = re.compile(r"(?:grand )?totals?:?|sum", re.IGNORECASE)
_NOTE = re.compile(r"#.*|```|.*[^\W\d_].*\s.*")


@dataclass(frozen=True)
class _Layout:
    file: str
    delimiter: str
    header: list[str]
    lines_above: int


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
        head = list(islice(stream, _HEAD_LINES))
        layout = _find_layout(file, head, columns, names)
        watch.note(file, delimiter=layout.delimiter, header_row=0 if names else layout.lines_above)
        line = layout.lines_above + 1
        for text in _blocks("".join(head[layout.lines_above :]), stream):
            rows = _regular_rows(text, line, layout)
            if rows is None:
                rows = _irregular_rows(text, line, layout)
            line += text.count("\n")
            rows = _tidy(rows, layout)
            rows.attrs = rows.attrs | dict(format_of(path))
            if len(rows):
                is_empty = False
                yield require_columns(watch.passed(rows), columns)
    if is_empty:
        raise InputError(f"{file} has no rows of data. Export it again.")


def require_columns(rows: pd.DataFrame, columns: Collection[str]) -> pd.DataFrame:
    """`rows`, with `columns` spelled as given here."""
    renamed = {}
    for wanted in columns:
        found = [name for name in rows.columns if name == wanted]
        found = found or [name for name in rows.columns if column_key(name) == column_key(wanted)]
        if len(found) != 1:
            raise InputError(
                f"{rows.attrs.get('file')}: {'several columns' if found else 'no column'} named "
                f'"{wanted}" among {", ".join(map(str, rows.columns))}. '
                "Correct the header, or the source's settings."
            )
        renamed[found[0]] = wanted
    return rows.rename(columns=renamed)


def column_key(name: object) -> str:
    return re.sub(r"[\s_]+|(?<=[^\W\d])-", "", str(name)).casefold()


def _split(line: str, delimiter: str) -> list[str]:
    """One line's cells, up to the last that is filled."""
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    cells = [" ".join(cell.split()) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _find_layout(
    file: str, head: list[str], columns: Collection[str], names: Sequence[str] | None
) -> _Layout:
    lines = ["" if re.match(r'"?(sep=.\W*$|#\s|```)', line) else line for line in head]
    splits = {delimiter: [_split(line, delimiter) for line in lines] for delimiter in _DELIMITERS}
    if not any(splits[","]):
        raise InputError(f"{file} is empty. Export it again.")
    wanted = {column_key(name) for name in columns}
    hits = [
        (len(wanted & set(map(column_key, cells))), -number, len(cells), delimiter)
        for delimiter, table in splits.items()
        for number, cells in enumerate(table)
        if wanted and names is None
    ]
    if hits and 2 * max(hits)[0] > len(wanted):
        _, above, _, delimiter = max(hits)
        return _Layout(file, delimiter, splits[delimiter][-above], 1 - above)
    # Decimal commas may outnumber semicolons, but only the delimiter splits every line.
    delimiter = max(_DELIMITERS, key=lambda m: (sum(len(c) > 1 for c in splits[m]), m != ","))
    widths = Counter(len(cells) for cells in splits[delimiter] if len(cells) > 1)
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    for number, cells in enumerate(splits[delimiter]):
        if names is not None and len(cells) >= usual:
            return _Layout(file, delimiter, list(names), number)
        if len(cells) >= usual and 2 * sum(map(bool, cells)) > usual:
            return _Layout(file, delimiter, cells, number + 1)
    raise InputError(f"{file}: no header found. Put the column names in the first row.")


def _blocks(start: str, stream: IO[str]) -> Iterator[str]:
    """Whole lines, ending outside quotes."""
    while text := start + stream.read(_CHUNK_CHARACTERS) + stream.readline():
        start = ""
        if text.count('"') % 2:
            for line in islice(stream, _HEAD_LINES):
                text += line
                if line.count('"') % 2:
                    break
        if not text.isascii():
            # Names that look alike must be alike, because populations are paired by name.
            text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
        yield text.rstrip("\n\x1a") + "\n" * max(1, len(text) - len(text.rstrip("\n")))


def _regular_rows(text: str, first_line: int, layout: _Layout) -> pd.DataFrame | None:
    """The quick way, where each line is one row and all are equally long."""
    width = len(layout.header)
    first = text[: text.index("\n")]
    surplus = 0 if '"' in first else max(0, first.count(layout.delimiter) + 1 - width)
    names = [str(position) for position in range(width + surplus)]
    if f'{layout.delimiter} "' in text:
        return None
    try:
        table = pyarrow.csv.read_csv(
            io.BytesIO(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=layout.delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != text.count("\n"):
        return None
    rows = pa.table([pc.utf8_trim_whitespace(cells) for cells in table.columns], names).to_pandas()
    if (rows.iloc[:, width:] != "").any(axis=None):
        return None
    return rows.iloc[:, :width].set_axis(np.arange(len(rows)) + first_line)


def _irregular_rows(text: str, first_line: int, layout: _Layout) -> pd.DataFrame:
    reader = csv.reader(io.StringIO(text), delimiter=layout.delimiter, skipinitialspace=True)
    width, line, rows = len(layout.header), first_line, {}
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if cells[:1] == ["---"]:  # CDC WONDER's notes follow
                break
            is_note = not any(cells[1:]) or cells[0].startswith("# ")
            if is_note and any(cells) and width > 1:
                cells = cells[:1] + [""] * (width - 1)
            if any(cells) and (len(cells) < width or any(cells[width:])):
                raise InputError(
                    f"{layout.file}, row {line}: {len(cells)} cells, but the table has {width} "
                    "columns. Complete or remove the row, and put quotes round any value that "
                    f"contains {layout.delimiter!r}."
                )
            if any(cells):
                rows[line] = cells[:width]
            line = first_line + reader.line_num
    except csv.Error:
        raise InputError(f"{layout.file}, row {line}: a quote is never closed. Close it.") from None
    return pd.DataFrame(list(rows.values()), list(rows), range(width), dtype="str")


def _tidy(rows: pd.DataFrame, layout: _Layout) -> pd.DataFrame:
    header = [name or f"column {position + 1}" for position, name in enumerate(layout.header)]
    if repeated := [name for name, times in Counter(header).items() if times > 1]:
        raise InputError(f'{layout.file}: several columns are named "{repeated[0]}". Rename one.')
    rows = rows.set_axis(header, axis="columns").rename_axis("row")
    rows = rows[(rows != "").any(axis="columns")]
    end = len(rows)
    while end and len(header) > 2 and _is_note(rows.iloc[end - 1].tolist()):
        end -= 1
    rows = rows.iloc[: end - _ends_in_a_sum(rows.iloc[:end])]
    rows.attrs = {"file": layout.file, "delimiter": layout.delimiter}
    return rows


def _ends_in_a_sum(rows: pd.DataFrame) -> bool:
    """A spreadsheet's last line, `Total`, lacks labels that every other row has."""
    if len(rows) < 3 or not _TOTAL.fullmatch(rows.iat[-1, 0]):  # type: ignore[arg-type]
        return False
    if not rows.iat[-2, 0]:  # A column of notes, as in CDC WONDER, whose reader books the total.
        return False
    above = rows.iloc[:-1].loc[:, rows.iloc[-1] == ""]
    return any(cells.str.contains(r"[^\W\d]{2}|^[MFmf]$").all() for _, cells in above.items())


def _is_note(cells: list[str]) -> bool:
    return not any(cells[1:]) and bool(_NOTE.fullmatch(cells[0]))
