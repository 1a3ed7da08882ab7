"""The SHA-256 of a file or folder, by which its content is known whatever its date."""

import hashlib
import json
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

_WORTH_REMEMBERING = 4_000_000
# Some file systems date files this coarsely, so a second write within it might not show.
_TICK_SECONDS = 2


def staging_folder(output_dir: Path) -> Path:
    """Where jobs write what is to be published, laid out as it will be."""
    return output_dir / "work" / "results"


def staged_report(output_dir: Path) -> Path:
    """Pictures and workbooks do not stay in work/: once published, that copy stands for them."""
    return staging_folder(output_dir) / "report"


def digest_of(value: Any) -> str:
    """The SHA-256 of a value that JSON can hold, in which the order of keys counts."""
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def files_in(path: Path) -> list[Path]:
    """A folder's files at any depth, without hidden ones, or else the file itself."""
    found = sorted(path.rglob("[!.]*")) if path.is_dir() else [path]
    return [file for file in found if file.is_file()]


class Digests:
    """Gives the digest of a path, or None if it is absent.

    Large files under `output_dir` are read once. Their digests are remembered in work/digests by
    inode, size and both change times, of which no copy or restore can keep all.
    """

    def __init__(self, output_dir: Path, may_write: bool = True) -> None:
        self._output_dir, self._folder = output_dir, output_dir / "work" / "digests"
        self._known: dict[str, str] = {}
        self.may_write = may_write

    def __call__(self, path: str | Path) -> str | None:
        path = Path(path)
        if path.is_relative_to(staged_report(self._output_dir)) and not path.exists():
            path = self._output_dir / path.relative_to(staging_folder(self._output_dir))
        if path.is_dir():
            return digest_of({f.relative_to(path).as_posix(): self(f) for f in files_in(path)})
        try:
            status = path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return None
        identity = _identity(status)
        is_large = status.st_size > _WORTH_REMEMBERING and path.is_relative_to(self._output_dir)
        digest = self._known.get(identity) or (self._remembered(identity) if is_large else None)
        if digest is None:
            is_settled = abs(time.time() - status.st_mtime) > _TICK_SECONDS
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            if not is_settled:
                return digest
            if is_large:
                self.remember(path, digest, identity)
        self._known[identity] = digest
        return digest

    def remember(self, path: Path, digest: str, identity: str | None = None) -> None:
        """Note the digest of a large file, once its content would survive a power cut."""
        if self.may_write and path.stat().st_size > _WORTH_REMEMBERING:
            note = self._folder / f"{identity or _identity(path.stat())}.txt"
            with suppress(OSError):
                flush(path)
                self._folder.mkdir(exist_ok=True)
                note.write_text(digest)
                self._known[note.stem] = digest

    def forget_others(self) -> None:
        """Delete the notes of all files that this run has not asked about."""
        for note in self._folder.glob("*-*-*-*.txt"):
            if note.stem not in self._known:
                note.unlink()

    def _remembered(self, identity: str) -> str | None:
        with suppress(OSError):
            digest = (self._folder / f"{identity}.txt").read_text(errors="replace")
            return digest if len(digest) == 64 and digest.isalnum() else None
        return None


def flush(path: Path) -> None:
    """Wait until a file is on the disk, where the system allows that for one that is only read."""
    with path.open("rb") as file, suppress(OSError):
        os.fsync(file.fileno())


def _identity(status: os.stat_result) -> str:
    return f"{status.st_ino}-{status.st_size}-{status.st_mtime_ns}-{status.st_ctime_ns}"
