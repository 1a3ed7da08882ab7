"""Judging whether what a server sent is a whole file of data."""

import gzip
import io
import zipfile
import zlib
from pathlib import Path
from typing import IO, cast

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._sources.json_stat import datasets_in
from oncoburden._sources.signatures import START_BYTES, Format, format_shown

_ZIPPED = (".zip", ".xlsx", ".xlsm", ".xlsb", ".ods")
_SHOW_THEIR_END = (Format.ZIP, Format.GZIP, Format.PARQUET, Format.JSON)
_BLOCK = 1 << 22


def refuse_message(path: Path) -> None:
    """Stop if the file, once it is unpacked, is empty, a web page, or an error in XML or JSON."""
    with path.open("rb") as file:
        is_packed = format_shown(file.read(START_BYTES)) == Format.GZIP
        file.seek(0)
        content = cast(IO[bytes], gzip.open(file)) if is_packed else file  # noqa: SIM115
        try:
            start = content.read(START_BYTES)
            kind = format_shown(start)
            whole = start + content.read(limits.CUBE_BYTES) if kind == Format.JSON else b""
        except (gzip.BadGzipFile, zlib.error, EOFError):
            raise _cut_short() from None
    if not start.strip():
        raise InputError("the server sent nothing.")
    if kind == Format.HTML:
        raise InputError("the server sent a web page.")
    if kind == Format.XML or (kind == Format.JSON and not datasets_in("what it sent", whole)):
        raise _message(start)


def refuse_cut_file(path: Path, end_is_known: bool) -> None:
    """Stop unless the file is shown to be whole: by its format, or as `end_is_known`."""
    with path.open("rb") as file:
        start = file.read(START_BYTES)
        kind = format_shown(start)
        file.seek(0)
        if kind == Format.TEXT and len(start.strip().splitlines()) < 2 < START_BYTES - len(start):
            raise _message(start)
        if path.suffix.lower() in _ZIPPED and kind not in (Format.ZIP, Format.GZIP, Format.XLS):
            raise InputError(f"what the server sent is no {path.suffix} file.")
        try:
            _read_to_the_end(path.name, file, kind)
        except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError):
            raise _cut_short() from None
    if not end_is_known and kind not in _SHOW_THEIR_END:
        raise InputError(
            "the server did not say how long the file is, so it may be cut short. A `sha256` "
            "under `download` would show that it is whole."
        )


def _read_to_the_end(name: str, file: IO[bytes], kind: Format) -> None:
    if kind == Format.GZIP:
        with gzip.open(file) as content:
            while content.read(_BLOCK):
                limits.check_size(name, content.tell(), limits.UNPACKED_BYTES, "unpacks to")
    elif kind == Format.ZIP:
        archive = zipfile.ZipFile(file)
        size = sum(member.file_size for member in archive.infolist())
        limits.check_size(name, size, limits.UNPACKED_BYTES, "unpacks to")
        try:
            if archive.testzip():
                raise EOFError
        except RuntimeError:  # A password, or a rare packing: the reader will say so.
            return
    elif kind == Format.PARQUET:
        file.seek(-4, io.SEEK_END)
        if file.read() != b"PAR1":
            raise EOFError


def _message(start: bytes) -> InputError:
    words = start[:200].decode("utf-8", "replace").split()
    shown = "".join(filter(str.isprintable, " ".join(words)))
    return InputError(f"the server sent a message in place of a table: {shown}")


def _cut_short() -> InputError:
    return InputError("what the server sent is damaged or cut short.")
