"""Reading a sheet of a workbook. Each row is a line, so messages name the row that users see."""

import io
import re
import zipfile
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import IO, Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._sources import watch
from oncoburden._sources.archives import explaining, open_bytes, zip_members
from oncoburden._sources.signatures import Format, format_shown
from oncoburden._sources.typed_cells import CsvWriter

Rows = list[list[Any]]

_HEAD_ROWS = 100
_DIMENSION = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')


def sheet_names(path: str | Path) -> list[str]:
    """List the visible sheets that hold anything. A file that is no workbook has none."""
    if len(zip_members(path)) > 1 and not split_part(path)[1]:
        return []
    with explaining(path), open_bytes(path, None) as (raw, _):
        if format_shown(raw.read(4)) not in (Format.ZIP, Format.XLS):
            return []
        _check_sizes(str(path), raw)
        try:
            book = CalamineWorkbook.from_filelike(io.BytesIO(raw.read()))
            return [sheet.name for sheet in _filled_sheets(book)]
        except CalamineError:
            return []


def write_sheet(
    raw: IO[bytes], sheet: str | None, is_header: Callable[[list[str]], bool], out: CsvWriter
) -> None:
    """Write `sheet`, or else the only visible one with data, or the only one with the header."""
    name = out.name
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
    out.write_rows(rows)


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
        if any(is_header(_names(row)) for row in islice(sheet.iter_rows(), _HEAD_ROWS))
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


def _names(row: list[Any]) -> list[str]:
    return [f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip() for cell in row]
