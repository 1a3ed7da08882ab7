"""Opening a user's file as text, whatever its format, packing or encoding."""

import codecs
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._sources import eurostat, json_stat, parquet, pc_axis, watch, workbooks
from oncoburden._sources.archives import explaining, open_bytes, zip_members
from oncoburden._sources.signatures import START_BYTES, Format, encoding_shown, format_shown
from oncoburden._sources.typed_cells import CsvWriter

__all__ = ["file_name", "has_numeric_cells", "open_text", "zip_members"]

_BUFFER_BYTES = 1 << 18
_NO_TABLE = {
    Format.HTML: "is a web page, not a table. Download the file again, or if a spreadsheet opens "
    "it, save it as xlsx.",
    Format.XML: "is XML, which is not read. Export the table as CSV, or if a spreadsheet opens "
    "it, save it as xlsx.",
    Format.GZIP: "is packed twice. Unpack it once.",
}


class _Converted(io.TextIOWrapper):
    """The comma-separated text of a file in another format."""

    has_fractions = False


class _ShortLines(io.RawIOBase):
    """Passes bytes on, and stops at a line that is too long before it fills the memory."""

    def __init__(self, name: str, raw: IO[bytes]) -> None:
        self._name, self._raw = name, raw
        self._line, self._length = 1, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        block = self._raw.read(min(len(buffer), _BUFFER_BYTES))
        end = max(block.rfind(b"\n"), block.rfind(b"\r"))
        self._length = self._length + len(block) if end < 0 else len(block) - end
        self._line += block.count(b"\n") or block.count(b"\r")
        if self._length > limits.LINE_BYTES:
            raise InputError(
                f"{self._name}, row {self._line}: the line is over {limits.LINE_BYTES / 1e6:g} MB "
                "long, the limit. Check that it is the right file, with a line for each row."
            )
        buffer[: len(block)] = block
        return len(block)


def file_name(path: str | Path, member: str | None = None) -> str:
    """Name a file, or a member of an archive, as messages do."""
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
    """Open a file as text, which for any format but plain text is its table, comma-separated.

    A byte-order mark comes before `encoding`, and that before UTF-8. `usual_encoding` is the
    publisher's known code page, for a file that is not valid UTF-8. `is_header` tells the wanted
    sheet of a workbook by one of its rows.
    """
    name = file_name(path, member)
    with explaining(name), open_bytes(path, member) as (raw, sheet):
        kind = format_shown(_start(raw))
        is_workbook = kind in (Format.ZIP, Format.XLS)
        if sheet and not is_workbook:
            raise InputError(f"{name} is no workbook, and has no sheets. Remove #{sheet}.")
        if kind in _NO_TABLE:
            raise InputError(f"{name} {_NO_TABLE[kind]}")
        if kind == Format.TEXT:
            with _decoded(name, raw, encoding, usual_encoding) as text:
                yield text
            return
        with TemporaryFile() as converted:
            out = CsvWriter(name, converted)
            if is_workbook:
                workbooks.write_sheet(raw, sheet, is_header, out)
            else:
                watch.note(name, format=str(kind))
                _convert(raw, kind, encoding, out)
            converted.seek(0)
            table = _Converted(_lines(name, converted), encoding="utf-8")
            table.has_fractions = out.has_fractions
            yield table


def _convert(raw: IO[bytes], kind: Format, encoding: str | None, out: CsvWriter) -> None:
    if kind == Format.PARQUET:
        parquet.write_parquet(raw, out)
    elif kind == Format.JSON:
        json_stat.write_json_stat(_whole_text(out.name, raw, encoding, "utf-8"), out)
    elif kind == Format.PC_AXIS:
        usual = pc_axis.code_page(_start(raw))
        pc_axis.write_pc_axis(_whole_text(out.name, raw, encoding, usual), out)
    elif kind == Format.EUROSTAT:
        with _decoded(out.name, raw, encoding, None) as text:
            eurostat.write_eurostat(text, out)
    else:
        from oncoburden._sources.statistical_files import write_statistical

        write_statistical(raw, kind, encoding, out)


def _start(raw: IO[bytes]) -> bytes:
    start = raw.read(START_BYTES)
    raw.seek(0)
    return start


def _lines(name: str, raw: IO[bytes]) -> io.BufferedReader:
    raw.seek(0)
    return io.BufferedReader(_ShortLines(name, raw), _BUFFER_BYTES)


@contextmanager
def _decoded(
    name: str, raw: IO[bytes], encoding: str | None, usual_encoding: str | None
) -> Iterator[IO[str]]:
    start = _start(raw)[:1024]
    chosen = encoding_shown(start) or encoding
    if not chosen and b"\0\0" in start:
        raise InputError(f"{name} is no table that we read. Save it as CSV, xlsx or Parquet.")
    if not chosen:
        is_usual = usual_encoding and _undecodable(_lines(name, raw), "utf-8")
        chosen = usual_encoding if usual_encoding and is_usual else "utf-8"
    watch.note(name, encoding=chosen)
    try:
        text = io.TextIOWrapper(_lines(name, raw), encoding=chosen)
    except LookupError:
        raise _unknown_encoding(name, chosen) from None
    try:
        yield text
    except UnicodeError:
        raise _wrong_encoding(name + _undecodable(_lines(name, raw), chosen), chosen) from None


def _whole_text(name: str, raw: IO[bytes], encoding: str | None, usual_encoding: str) -> str:
    """Decode a file whose format is not one of lines."""
    content = raw.read(limits.CUBE_BYTES + 1)
    limits.check_size(name, len(content), limits.CUBE_BYTES)
    known = encoding_shown(content[:1024]) or encoding
    for chosen in [known] if known else ["utf-8", usual_encoding]:
        try:
            return io.TextIOWrapper(io.BytesIO(content), encoding=chosen).read()
        except LookupError:
            raise _unknown_encoding(name, chosen) from None
        except UnicodeError:
            continue
    raise _wrong_encoding(name, chosen)


def _unknown_encoding(name: str, encoding: str) -> InputError:
    return InputError(f'{name}: "{encoding}" is no known encoding. Try `encoding: cp1252`.')


def _wrong_encoding(where: str, encoding: str) -> InputError:
    remedy = "correct the source's `encoding`"
    if encoding == "utf-8":
        remedy = "give the source an `encoding`, such as cp1252 for Western European Windows"
    return InputError(f"{where} is not {encoding} text. Save the file as UTF-8, or {remedy}.")


def _undecodable(lines: IO[bytes], encoding: str) -> str:
    """Say where the first bytes that `encoding` cannot read are; empty if there are none."""
    decoder = codecs.getincrementaldecoder(encoding)()
    for number, line in enumerate(lines, start=1):
        try:
            decoder.decode(line)
        except UnicodeError:
            return f', row {number}: "{line[:80].decode("ascii", "backslashreplace").strip()}"'
    return ""
