"""Opening a user's file as text, whatever it is packed or encoded in."""

import codecs
import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from oncoburden._core.errors import InputError
from oncoburden._sources import watch
from oncoburden._sources.archives import (
    OLD_EXCEL,
    PARQUET,
    ZIP,
    explaining,
    open_bytes,
    zip_members,
)

__all__ = ["file_name", "has_numeric_cells", "open_text", "zip_members"]

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class _Converted(io.TextIOWrapper):
    """The comma-separated text of a file in another format."""

    has_fractions = False


def file_name(path: str | Path, member: str | None = None) -> str:
    return f"{path} ({member})" if member else str(path)


def has_numeric_cells(stream: IO[str]) -> bool:
    """Tell whether some fractions in the text were stored as numbers, and not typed."""
    return isinstance(stream, _Converted) and stream.has_fractions


@contextmanager
def open_text(
    path: str | Path,
    encoding: str | None = None,
    member: str | None = None,
    usual_encoding: str | None = None,
    is_header: Callable[[list[str]], bool] = any,
) -> Iterator[IO[str]]:
    """A byte-order mark comes before `encoding`, and that before UTF-8.

    `usual_encoding` is the publisher's known code page, for a file that is not valid UTF-8.
    `is_header` tells the wanted sheet of a workbook by one of its rows.
    """
    name = file_name(path, member)
    with explaining(name), ExitStack() as stack:
        raw, sheet = stack.enter_context(open_bytes(path, member))
        start = raw.read(1024)
        raw.seek(0)
        if start.startswith((ZIP, OLD_EXCEL, PARQUET)):
            from oncoburden._sources import workbooks

            converted = stack.enter_context(TemporaryFile())
            if start.startswith(PARQUET):
                watch.note(name, format="Parquet")
                workbooks.write_parquet(name, raw, converted)
            else:
                workbooks.write_sheet(name, raw, sheet, is_header, converted)
            converted.seek(0)
            yield io.TextIOWrapper(converted, encoding="utf-8")
            return
        if sheet:
            raise InputError(f"{name} is plain text, and has no sheets. Remove #{sheet}.")
        if start.lstrip().lower().startswith((b"<!doctype html", b"<html")):
            raise InputError(
                f"{name} is a web page, not a table. Download the file again, or if a "
                "spreadsheet opens it, save it as xlsx."
            )
        chosen = _marked_encoding(start) or encoding
        if not chosen and b"\0\0" in start:
            raise InputError(f"{name} is no table that we read. Save it as CSV, xlsx or Parquet.")
        if not chosen:
            raw.seek(0)
            chosen = usual_encoding if usual_encoding and _undecodable(raw, "utf-8") else "utf-8"
        raw.seek(0)
        watch.note(name, encoding=chosen)
        try:
            text = io.TextIOWrapper(raw, encoding=chosen)
        except LookupError:
            raise InputError(f'{name}: "{chosen}" is no known encoding. Try cp1252.') from None
        try:
            yield text
        except UnicodeError:
            raw.seek(0)
            raise InputError(
                f"{name}{_undecodable(raw, chosen)} is not {chosen} text. Save the file as UTF-8, "
                "or give the source an `encoding`, such as cp1252 for Western European Windows."
            ) from None


def _marked_encoding(start: bytes) -> str | None:
    for byte_order_mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(byte_order_mark):
            return encoding
    # Digits and delimiters in unmarked UTF-16 have a zero in every other byte.
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None


def _undecodable(raw: IO[bytes], encoding: str) -> str:
    """Where the first bytes that `encoding` cannot read are; empty if there are none."""
    decoder = codecs.getincrementaldecoder(encoding)()
    for number, line in enumerate(raw, start=1):
        try:
            decoder.decode(line)
        except UnicodeError:
            return f', row {number}: "{line[:80].decode("ascii", "backslashreplace").strip()}"'
    return ""
