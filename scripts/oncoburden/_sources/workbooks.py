"""Spreadsheets and Parquet files as comma-separated text, so that one reader serves all.

Each row of a sheet is one line, so messages name the row that the user sees.
"""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._sources import watch
from oncoburden._sources.archives import OLD_EXCEL, ZIP, explaining, open_bytes, zip_members

Rows = list[list[Any]]

_HEAD_ROWS = 100
_DIMENSION = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_DECIMAL_COMMA = re.compile(r"[\d .]*\d,\d+")


def sheet_names(path: str | Path) -> list[str]:
    """List the visible sheets that hold anything. A file that is no workbook has none."""
    if len(zip_members(path)) > 1 and not split_part(path)[1]:
        return []
    with explaining(path), open_bytes(path, None) as (raw, _):
        if not raw.read(4).startswith((ZIP, OLD_EXCEL)):
            return []
        _check_sizes(str(path), raw)
        try:
            book = CalamineWorkbook.from_filelike(io.BytesIO(raw.read()))
            return [sheet.name for sheet in _filled_sheets(book)]
        except CalamineError:
            return []


def write_sheet(
    name: str,
    raw: IO[bytes],
    sheet: str | None,
    is_header: Callable[[list[str]], bool],
    out: IO[bytes],
) -> None:
    """Without `sheet`, the only visible one that has data, or the only one with the header."""
    _check_sizes(name, raw)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw.read()))
        chosen = _named(name, book, sheet) if sheet else _only(name, book, is_header)
        rows = chosen.to_python(skip_empty_area=False)
    except CalamineError as error:
        raise InputError(
            f"{name} cannot be read as a spreadsheet ({error}). If it has a password, remove that; "
            "otherwise save it again as xlsx."
        ) from None
    watch.note(name, sheet=chosen.name)
    _fill_merged(rows, chosen.merged_cell_ranges or [])
    text = io.TextIOWrapper(out, "utf-8", newline="")
    csv.writer(text, lineterminator="\n").writerows(
        zip(*map(_texts, zip(*rows, strict=True)), strict=True)
    )
    text.detach()


def _check_sizes(name: str, raw: IO[bytes]) -> None:
    limits.check_size(name, raw.seek(0, io.SEEK_END), limits.WORKBOOK_BYTES)
    if zipfile.is_zipfile(raw):
        archive = zipfile.ZipFile(raw)
        size = sum(member.file_size for member in archive.infolist())
        limits.check_size(name, size, limits.WORKBOOK_BYTES, "unpacks to")
        for member in archive.namelist():
            with archive.open(member) as part:
                corner = _DIMENSION.search(part.read(4096))
            if corner:
                width = sum((c - 64) * 26**n for n, c in enumerate(reversed(corner[1])))
                if width * int(corner[2]) > limits.SHEET_CELLS:
                    raise InputError(
                        f"{name} has a sheet that reaches to {(corner[1] + corner[2]).decode()}, "
                        f"and the limit is {limits.SHEET_CELLS:,} cells. Copy the table to a new "
                        "workbook, or save it as CSV."
                    )
    raw.seek(0)


def _named(name: str, book: CalamineWorkbook, sheet: str) -> CalamineSheet:
    for own in book.sheet_names:
        if own.strip().casefold() == sheet.strip().casefold():
            return book.get_sheet_by_name(own)
    raise InputError(
        f'{name}: no sheet "{sheet}" among {", ".join(book.sheet_names)}. Correct the path.'
    )


def _filled_sheets(book: CalamineWorkbook) -> list[CalamineSheet]:
    visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    return [sheet for sheet in map(book.get_sheet_by_name, visible) if sheet.height]


def _only(
    name: str, book: CalamineWorkbook, is_header: Callable[[list[str]], bool]
) -> CalamineSheet:
    sheets = _filled_sheets(book)
    if not sheets:
        raise InputError(f"{name} is empty. Export it again.")
    likely = [
        sheet
        for sheet in sheets
        if any(is_header(_texts(row)) for row in islice(sheet.iter_rows(), _HEAD_ROWS))
    ] or sheets
    if len(likely) > 1:
        raise InputError(
            f"{name} has several sheets that could be the table "
            f"({', '.join(sheet.name for sheet in likely)}). Name one in the source's `path`, by "
            f"adding #{likely[0].name} to it."
        )
    return likely[0]


def _fill_merged(rows: Rows, ranges: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A label that is merged down a column is that of each row. A count never is."""
    of_years: dict[int, bool] = {}
    for (top, column), (bottom, last_column) in ranges:
        if column != last_column or top >= len(rows) or column >= len(rows[top]):
            continue
        if column not in of_years:
            numbers = [row[column] for row in rows if isinstance(row[column], int | float)]
            of_years[column] = all(1900 <= number <= 2100 for number in numbers)
        value = rows[top][column]
        is_label = isinstance(value, str) and re.search(r"[^\W\d]|\d[-–]\d", value)
        if is_label or (of_years[column] and not isinstance(value, str)):
            for row in rows[top + 1 : bottom + 1]:
                row[column] = value


def _texts(cells: Iterable[Any]) -> list[str]:
    cells = list(cells)
    has_commas = any(isinstance(cell, str) and _DECIMAL_COMMA.fullmatch(cell) for cell in cells)
    return [_text(cell, has_commas) for cell in cells]


def _text(cell: Any, among_commas: bool) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # Beside a typed 12,5 the number 1.234 must not pass for a thousand.
        return text + "0" if among_commas and re.search(r"\.\d{3}$", text) else text
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return " ".join(str(cell).split())


def write_parquet(name: str, raw: IO[bytes], out: IO[bytes]) -> None:
    try:
        file = pq.ParquetFile(raw)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        size = sum(group.total_byte_size for group in groups)
        # As text, a cell takes at least its delimiter, however well it was packed.
        size = max(size, file.metadata.num_rows * file.metadata.num_columns)
        limits.check_size(name, size, limits.UNPACKED_BYTES, "unpacks to")
        flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        for number, batch in enumerate(file.iter_batches(columns=flat)):
            table = pa.table(list(map(_plain, batch.columns)), batch.schema.names)
            pyarrow.csv.write_csv(table, out, pyarrow.csv.WriteOptions(include_header=not number))
            limits.check_size(name, out.tell(), limits.UNPACKED_BYTES, "unpacks to")
    except (pa.ArrowException, OSError):
        raise InputError(f"{name} is damaged or cut short. Export it again.") from None


def _plain(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type):
        return pc.if_else(pc.is_nan(column), None, column)
    return column.cast(pa.date32(), safe=False) if pa.types.is_timestamp(column.type) else column
