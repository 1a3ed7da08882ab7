"""Opening a user's file as bytes, whatever it is packed in."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, cast

from oncoburden._core import limits
from oncoburden._core.errors import InputError
from oncoburden._core.formats import split_part
from oncoburden._sources.signatures import Format, format_shown

_GREATEST_GZIP_RATIO = 1032


def zip_members(path: str | Path) -> list[str]:
    """The files in a zip archive, less those that macOS adds. Empty for any other file."""
    with explaining(path), Path(split_part(path)[0]).open("rb") as file:
        limits.check_size(path, file.seek(0, io.SEEK_END), limits.FILE_BYTES)
        file.seek(0)
        if format_shown(file.read(4)) != Format.ZIP:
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
def open_bytes(path: str | Path, member: str | None) -> Iterator[tuple[IO[bytes], str | None]]:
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
        is_gzip = format_shown(raw.read(2)) == Format.GZIP
        raw.seek(0)
        if is_gzip:
            raw = cast(IO[bytes], stack.enter_context(gzip.open(raw)))
            # Gzip does not state sizes over 4 GB, so a file that might be too large is tried.
            if members or Path(file).stat().st_size * _GREATEST_GZIP_RATIO > limits.UNPACKED_BYTES:
                _try_size(path, raw)
        yield raw, part


def _try_size(path: str | Path, raw: IO[bytes]) -> None:
    unbroken = 0
    while block := raw.read(1 << 22):
        limits.check_size(path, raw.tell(), limits.UNPACKED_BYTES, "unpacks to")
        unbroken = 0 if b"\n" in block or b"\r" in block else unbroken + len(block)
        # Only a JSON file is rightly one long line.
        limits.check_size(path, unbroken, limits.CUBE_BYTES, "has a line of")
    raw.seek(0)


def _member_named(file: str, wanted: str, members: list[str]) -> str:
    found = [name for name in members if name == wanted]
    found = found or [name for name in members if PurePosixPath(name).name == wanted]
    if len(found) != 1:
        raise InputError(
            f'{file}: not one file "{wanted}" among {", ".join(members[:10])}. Correct the path.'
        )
    return found[0]


@contextmanager
def explaining(name: str | Path) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError):
        raise InputError(f"{name} is damaged or cut short. Download it again.") from None
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"{name} cannot be read: {error.strerror}. Check its path.") from None
