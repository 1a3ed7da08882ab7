"""Opening a user's file as text, whatever it is packed or encoded in."""

import codecs
import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryFile
from typing import IO, cast

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._sources import watch

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZIP, _GZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"PAR1"
_GREATEST_GZIP_RATIO = 1032


def file_name(path: str | Path, member: str | None = None) -> str:
    return f"{path} ({member})" if member else str(path)


def zip_members(path: str | Path) -> list[str]:
    """The files in a zip archive, less those that macOS adds. Empty for any other file."""
    with _explaining(path), Path(split_part(path)[0]).open("rb") as file:
        limits.check_size(path, file.seek(0, io.SEEK_END), limits.FILE_BYTES)
        file.seek(0)
        if file.read(4) != _ZIP:
            return []
        archive = zipfile.ZipFile(file)
    names = archive.namelist()
    # xlsx and ods files are zip archives too.
    if "[Content_Types].xml" in names or "mimetype" in names:
        return []
    size = sum(member.file_size for member in archive.infolist())
    limits.check_size(path, size, limits.UNPACKED_BYTES, "unpacks to")
    return [
        name
        for name in names
        if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
    ]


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
    with _explaining(name), ExitStack() as stack:
        raw, sheet = stack.enter_context(_open_bytes(path, member))
        start = raw.read(1024)
        raw.seek(0)
        if start.startswith((_ZIP, _OLD_EXCEL, _PARQUET)):
            from oncoburden._sources import workbooks

            converted = stack.enter_context(TemporaryFile())
            if start.startswith(_PARQUET):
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


@contextmanager
def _open_bytes(path: str | Path, member: str | None) -> Iterator[tuple[IO[bytes], str | None]]:
    """The unpacked bytes, and the sheet if `path` names one. Nothing is unpacked onto the disk."""
    members, (file, part) = zip_members(path), split_part(path)
    if members and part:
        wanted, part = split_part(part)
        member = _member_named(file, wanted, members)
    if member is None and len(members) > 1:
        raise InputError(
            f"{path} holds {len(members)} files ({', '.join(members[:5])}). "
            f"Name one in the source's `path`, by adding #{members[0]} to it."
        )
    with ExitStack() as stack:
        raw: IO[bytes] = stack.enter_context(Path(file).open("rb"))
        if members:
            try:
                raw = stack.enter_context(zipfile.ZipFile(raw).open(member or members[0]))
            except RuntimeError:
                raise InputError(
                    f"{path} has a password, or is packed in a way that we cannot read. Unpack it."
                ) from None
        is_gzip = raw.read(2) == _GZIP
        raw.seek(0)
        if is_gzip:
            raw = cast(IO[bytes], stack.enter_context(gzip.open(raw)))
            # Gzip does not state sizes over 4 GB, so a file that might be too large is tried.
            if members or Path(file).stat().st_size * _GREATEST_GZIP_RATIO > limits.UNPACKED_BYTES:
                while raw.read(1 << 22):
                    limits.check_size(path, raw.tell(), limits.UNPACKED_BYTES, "unpacks to")
                raw.seek(0)
        yield raw, part


def _member_named(file: str, wanted: str, members: list[str]) -> str:
    found = [name for name in members if name == wanted]
    found = found or [name for name in members if PurePosixPath(name).name == wanted]
    if len(found) != 1:
        raise InputError(
            f'{file}: not one file "{wanted}" among {", ".join(members[:10])}. Correct the path.'
        )
    return found[0]


@contextmanager
def _explaining(name: str | Path) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError):
        raise InputError(f"{name} is damaged or cut short. Download it again.") from None
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"{name} cannot be read: {error.strerror}. Check its path.") from None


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
